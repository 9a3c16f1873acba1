// Proves at once, for every sink t, that no disjoint pair costs less than 2 d(t) + h(t).
//
// Take any h >= 0 with h(source) = 0 such that h(b) <= h(w) + r(a, b) for each arc (a, b) outside
// the shortest path tree and each w != b on the tree path between a and b, where r is the reduced
// cost. Once t's tree path is reversed, the least h between v and t is a feasible potential for v,
// so a second path has a reduced cost of at least h(t). The numbers h need not be trusted.
//
// Every arc has a copy that costs REPEAT more, and h(t) includes REPEAT for each of t's cuts. So
// the bound also proves that those cuts are real, and holds for pairs that share just them.
//
// Where vertices may fail, h belongs to their entries, and a tree path turns at an exit.
#pragma once

#include <algorithm>

#include "distances.hpp"

namespace checks {

class Certificate {
 public:
  // `extra` is h without the repeats. Behind a cut, it is taken to be 0 unless paths `may_share`.
  template <class Graph>
  bool holds(const Graph &graph, const Distances &paths, const std::vector<int32_t> &cuts,
             const int64_t *extra, bool vertices_fail, bool may_share) {
    this->vertices_fail = vertices_fail;
    nodes.resize(graph.n);
    nodes[paths.source] = {paths.source, paths.source, 0, 0, FAR};
    for (int32_t v : paths.order) {
      if (v == paths.source) continue;
      const int64_t own = cuts[v] && !may_share ? 0 : extra[v];
      attach(v, paths.last[v].other, cuts[v] * REPEAT + own);
      if (own < 0 || nodes[v].h > at_exit(nodes[v].parent) + REPEAT) return false;
    }
    for (int32_t b : paths.order)
      for (size_t i = 0, degree = graph.in_degree(b); i < degree && b != paths.source; ++i) {
        const auto [a, edge, cost] = graph.in(b, i);
        if (a == paths.last[b].other && edge == paths.last[b].edge) continue;
        if (!admits(paths, a, b, cost)) return false;
      }
    return true;
  }

  // Whether the distances and the bound hold for an arc outside the tree, or outside the graph.
  bool admits(const Distances &paths, int32_t a, int32_t b, int64_t cost) const {
    if (cost == ABSENT || !paths.open[a] || b == paths.source) return true;
    const int64_t reduced = cost + paths.to[a] - paths.to[b];
    if (paths.to[b] == ABSENT || reduced < 0) return false;
    return nodes[b].h <= reduced || nodes[b].h <= reduced + least_between(a, b);
  }

  Wide h(int32_t v) const { return nodes[v].h; }

 private:
  struct Node {  // with Myers' jump pointers, which reach any ancestor in O(log n) steps
    int32_t parent, jump, depth;
    Wide h, least;  // the least h from here up to, but without, `jump`
  };
  std::vector<Node> nodes;
  bool vertices_fail = false;

  Wide at_exit(int32_t v) const {
    return vertices_fail && nodes[v].depth > 0 ? nodes[v].h + REPEAT : nodes[v].h;
  }

  void attach(int32_t v, int32_t parent, Wide h) {
    const Node &near = nodes[parent], &far = nodes[near.jump];
    nodes[v] = {parent, parent, near.depth + 1, h, h};
    if (near.depth - far.depth == far.depth - nodes[far.jump].depth)
      nodes[v].jump = far.jump, nodes[v].least = std::min({h, near.least, far.least});
  }

  Wide least_between(int32_t a, int32_t b) const {
    Wide least = FAR;
    const auto climb = [&](int32_t &v, bool jumps) {
      least = std::min(least, jumps ? nodes[v].least : nodes[v].h);
      v = jumps ? nodes[v].jump : nodes[v].parent;
    };
    const auto lift = [&](int32_t &v, int32_t depth) {
      while (nodes[v].depth > depth) climb(v, nodes[nodes[v].jump].depth >= depth);
    };
    lift(a, nodes[b].depth);
    if (a == b) return least;
    b = nodes[b].parent;
    lift(a, nodes[b].depth), lift(b, nodes[a].depth);
    while (a != b) {
      const bool jumps = nodes[a].jump != nodes[b].jump;
      climb(a, jumps), climb(b, jumps);
    }
    return std::min(least, at_exit(a));
  }
};

}  // namespace checks
