// What every path from the source must cross, by Lengauer and Tarjan's simple algorithm (1979).
//
// The vertices on every path to t are its ancestors in the dominator tree. An arc into v is on
// every path to v, and so to all that v dominates, if v dominates the tail of every other one.
#pragma once

#include <algorithm>

#include "distances.hpp"

namespace checks {

class Dominators {
 public:
  struct Cut {
    int32_t tail, head, edge;  // a vertex is its own tail and head, with edge -1
  };
  std::vector<int32_t> cuts;  // how many each vertex has

  template <class Graph> void find(const Graph &graph, const Distances &paths, bool vertices_fail) {
    this->vertices_fail = vertices_fail;
    search(graph, paths);
    dominate(graph, paths);
    find_bridges(graph, paths);
  }

  // Calls visit(cut) for each of the sink's, from the sink back to the source.
  template <class Visit> void climb(const Distances &paths, int32_t sink, Visit visit) const {
    for (int32_t i = number[sink]; i > 0; i = nodes[i].dominator) {
      const int32_t v = nodes[i].vertex;
      if (vertices_fail && v != sink) visit(Cut{v, v, -1});
      if (nodes[i].has_bridge) visit(Cut{paths.last[v].other, v, paths.last[v].edge});
    }
  }

 private:
  struct Node {  // in depth-first order, and referring to each other by it
    int32_t vertex, parent, semi, best;
    int32_t ancestor = -1, dominator = 0, bucket = -1, next_in_bucket = -1;
    int32_t size = 1, first = 0, taken = 1;  // its span in a preorder of the dominator tree
    bool has_bridge = false;
  };
  std::vector<Node> nodes;
  std::vector<int32_t> number, chain;
  bool vertices_fail = false;

  template <class Graph> void search(const Graph &graph, const Distances &paths) {
    number.assign(graph.n, -1), nodes.clear();
    std::vector<std::pair<int32_t, size_t>> stack;
    const auto enter = [&](int32_t v, int32_t parent) {
      const int32_t i = number[v] = int32_t(nodes.size());
      nodes.push_back({v, parent, i, i});
      if (paths.open[v]) stack.emplace_back(v, 0);
    };
    for (enter(paths.source, 0); !stack.empty();) {
      const int32_t v = stack.back().first;
      if (stack.back().second == graph.out_degree(v)) {
        stack.pop_back();
        continue;
      }
      const Arc arc = graph.out(v, stack.back().second++);
      if (number[arc.other] < 0 && arc.cost != ABSENT) enter(arc.other, number[v]);
    }
  }

  template <class Graph, class Visit>
  void for_tails(const Graph &graph, const Distances &paths, int32_t v, Visit visit) const {
    for (size_t i = 0, degree = graph.in_degree(v); i < degree; ++i)
      if (const Arc arc = graph.in(v, i); arc.cost != ABSENT && paths.open[arc.other])
        visit(number[arc.other]);
  }

  // The node of least semidominator on the way up the linked forest.
  int32_t evaluate(int32_t i) {
    for (int32_t j = i; nodes[j].ancestor >= 0 && nodes[nodes[j].ancestor].ancestor >= 0;)
      chain.push_back(j), j = nodes[j].ancestor;
    for (; !chain.empty(); chain.pop_back()) {
      Node &node = nodes[chain.back()];
      const Node &above = nodes[node.ancestor];
      if (nodes[above.best].semi < nodes[node.best].semi) node.best = above.best;
      node.ancestor = above.ancestor;
    }
    return nodes[i].best;
  }

  template <class Graph> void dominate(const Graph &graph, const Distances &paths) {
    for (int32_t i = int32_t(nodes.size()) - 1; i > 0; --i) {
      Node &node = nodes[i], &parent = nodes[node.parent];
      for_tails(graph, paths, node.vertex,
                [&](int32_t j) { node.semi = std::min(node.semi, nodes[evaluate(j)].semi); });
      node.next_in_bucket = nodes[node.semi].bucket, nodes[node.semi].bucket = i;
      node.ancestor = node.parent;
      for (int32_t j = parent.bucket; j >= 0; j = nodes[j].next_in_bucket) {
        const int32_t best = evaluate(j);
        nodes[j].dominator = nodes[best].semi < nodes[j].semi ? best : node.parent;
      }
      parent.bucket = -1;
    }
    for (Node &node : nodes)
      if (node.dominator != node.semi) node.dominator = nodes[node.dominator].dominator;
  }

  template <class Graph> void find_bridges(const Graph &graph, const Distances &paths) {
    for (size_t i = nodes.size() - 1; i > 0; --i) nodes[nodes[i].dominator].size += nodes[i].size;
    for (size_t i = 1; i < nodes.size(); ++i) {
      Node &above = nodes[nodes[i].dominator];
      nodes[i].first = above.first + above.taken, above.taken += nodes[i].size;
    }
    cuts.assign(graph.n, 0);
    for (size_t i = 1; i < nodes.size(); ++i) {
      Node &node = nodes[i];
      size_t from_outside = 0;
      if (node.dominator == node.parent)  // as the tail of a bridge is both
        for_tails(graph, paths, node.vertex, [&](int32_t j) {
          from_outside += nodes[j].first < node.first || nodes[j].first >= node.first + node.size;
        });
      node.has_bridge = from_outside == 1;
      cuts[node.vertex] = cuts[nodes[node.dominator].vertex] + node.has_bridge +
                          (vertices_fail && node.dominator != 0);
    }
  }
};

}  // namespace checks
