// The value of a least-cost flow to one sink, by successive shortest paths. It builds no paths.
//
// Each search runs backwards from the sink on costs reduced by the source's distances, and so
// stays close to the answer. Where vertices may fail, v is entered at node 2 v and left at node
// 2 v + 1. Where paths may share, every use of an arc after the first costs REPEAT more.
#pragma once

#include <algorithm>

#include "distances.hpp"

namespace checks {

template <class Graph> class Flow {
 public:
  struct Value {
    int32_t units;
    Wide cost;
  };

  Flow(const Graph &graph, const Distances &paths, bool vertices_fail, bool may_share)
      : graph(graph), paths(paths), split(vertices_fail), may_share(may_share) {}

  Value solve(int32_t sink, int32_t most) {
    if (paths.to[sink] == ABSENT) return {0, 0};
    nodes.resize(size_t(graph.n) << split);
    for (int32_t v = sink; v != paths.source; v = paths.last[v].other) {
      const Arc &arc = paths.last[v];
      send({exit(arc.other), entry(v), arc.edge, arc.cost}, 1);
      if (split && v != sink) send({entry(v), exit(v), -1, 0}, 1);
    }
    Value value{1, 0};
    for (; value.units < most && search(entry(sink)); ++value.units) {
      for (int32_t x = exit(paths.source); x != entry(sink);) {
        const Step step = nodes[x].step;
        const bool forwards = step.tail == x;
        send(step, forwards ? 1 : -1);
        x = forwards ? step.head : step.tail;
      }
    }
    for (const Used &use : used) {
      value.cost += Wide(use.units) * use.step.cost + std::max(use.units - 1, 0) * REPEAT;
      nodes[use.step.head].used_in = nodes[use.step.tail].used_out = -1;
    }
    for (int32_t x : raised) nodes[x].raise = 0;
    used.clear(), raised.clear();
    return value;
  }

 private:
  struct Step {
    int32_t tail, head, edge;
    int64_t cost;
  };
  struct Used {
    Step step;
    int32_t units, next_in, next_out;
  };
  struct Node {
    Wide left = FAR;  // to the sink, in the current search
    Wide raise = 0;   // of the potential, above the distance from the source
    Step step{};      // towards the sink
    int32_t used_in = -1, used_out = -1;
  };

  const Graph &graph;
  const Distances &paths;
  const int split;
  const bool may_share;
  std::vector<Node> nodes;
  std::vector<Used> used;
  std::vector<int32_t> seen, raised, level;
  std::vector<std::pair<Wide, int32_t>> heap;

  int32_t entry(int32_t v) const { return v << split; }
  int32_t exit(int32_t v) const { return v << split | split; }
  Wide potential(int32_t x) const { return paths.to[x >> split] + nodes[x].raise; }

  Used *use_of(const Step &step) {
    for (int32_t u = nodes[step.head].used_in; u >= 0; u = used[u].next_in)
      if (used[u].step.tail == step.tail && used[u].step.edge == step.edge) return &used[u];
    return nullptr;
  }

  void send(const Step &step, int32_t units) {
    if (Used *use = use_of(step)) return void(use->units += units);
    used.push_back({step, units, nodes[step.head].used_in, nodes[step.tail].used_out});
    nodes[step.head].used_in = nodes[step.tail].used_out = int32_t(used.size()) - 1;
  }

  // Calls visit(node, cost, step) for each arc of the residual network that leads to y.
  template <class Visit> void for_residual_arcs(int32_t y, Visit visit) {
    const auto unless_full = [&](const Step &step) {
      const Used *use = use_of(step);
      if (!use || !use->units) visit(step.tail, step.cost, step);
      else if (may_share) visit(step.tail, step.cost + REPEAT, step);
    };
    const int32_t v = y >> split;
    if (y != entry(v)) unless_full({entry(v), y, -1, 0});
    else
      for (size_t i = 0, degree = graph.in_degree(v); i < degree; ++i)
        if (const Arc arc = graph.in(v, i); arc.cost != ABSENT && paths.open[arc.other])
          unless_full({exit(arc.other), y, arc.edge, arc.cost});
    for (int32_t u = nodes[y].used_out; u >= 0; u = used[u].next_out)
      if (const Used &use = used[u]; use.units)
        visit(use.step.head, -use.step.cost - (use.units > 1 ? REPEAT : 0), use.step);
  }

  bool search(int32_t sink) {
    const Wide &whole_way = nodes[exit(paths.source)].left;
    seen.assign(1, sink), level.assign(1, sink), heap.clear();
    // Most reduced costs are 0, so nodes at the current distance wait in `level`, not in the heap.
    for (Wide left = nodes[sink].left = 0; left < whole_way;) {
      if (level.empty()) {
        if (heap.empty()) break;
        std::pop_heap(heap.begin(), heap.end(), std::greater<>());
        left = heap.back().first;
        if (nodes[heap.back().second].left == left) level.push_back(heap.back().second);
        heap.pop_back();
        continue;
      }
      const int32_t y = level.back();
      level.pop_back();
      const Wide base = left - potential(y);
      for_residual_arcs(y, [&](int32_t x, Wide cost, const Step &step) {
        const Wide offer = base + cost + potential(x);
        if (offer >= nodes[x].left || offer >= whole_way) return;
        if (nodes[x].left == FAR) seen.push_back(x);
        nodes[x].left = offer, nodes[x].step = step;
        if (offer == left) return level.push_back(x);
        heap.emplace_back(offer, x);
        std::push_heap(heap.begin(), heap.end(), std::greater<>());
      });
    }
    const Wide total = whole_way;
    for (int32_t x : seen) {
      if (total != FAR && nodes[x].left < total)
        nodes[x].raise += total - nodes[x].left, raised.push_back(x);
      nodes[x].left = FAR;
    }
    return total != FAR;
  }
};

}  // namespace checks
