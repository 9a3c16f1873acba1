// Proves at once, for every sink t, that no disjoint pair costs less than 2 d(t) + h(t).
//
// Take any h >= 0 with h(source) = 0 such that h(b) <= h(w) + r(a, b) for each arc (a, b) outside
// the shortest path tree and each w != b on the tree path between a and b, where r is the reduced
// cost. Once t's tree path is reversed, the least h between v and t is a feasible potential for v,
// so a second path has a reduced cost of at least h(t). The numbers h need not be trusted.
//
// Where vertices may fail, h belongs to their entries, and a tree path turns at an exit.
#pragma once

#include <algorithm>
#include <limits>

#include "distances.hpp"

namespace checks {

class Certificate {
 public:
  // Sinks with `cuts` have no pair, and their h is taken to be infinite.
  template <class Graph>
  bool holds(const Graph &graph, const Distances &paths, const std::vector<int32_t> &cuts,
             const int64_t *h, bool vertices_fail) {
    nodes.resize(graph.n);
    nodes[paths.source] = {paths.source, paths.source, 0, 0, NO_PAIR};
    for (int32_t v : paths.order) {
      if (v == paths.source) continue;
      if (!cuts[v] && h[v] < 0) return false;
      attach(v, paths.last[v].other, cuts[v] ? NO_PAIR : h[v]);
    }
    for (int32_t b : paths.order)
      for (size_t i = 0, degree = graph.in_degree(b); i < degree && b != paths.source; ++i) {
        const auto [a, edge, cost] = graph.in(b, i);
        if (cost == ABSENT || !paths.open[a]) continue;
        if (a == paths.last[b].other && edge == paths.last[b].edge) continue;
        const int64_t reduced = cost + paths.to[a] - paths.to[b], own = nodes[b].h;
        if (own <= reduced) continue;
        if (least_between(a, b, vertices_fail) < (own == NO_PAIR ? own : own - reduced))
          return false;
      }
    return true;
  }

  int64_t h(int32_t v) const { return nodes[v].h; }

 private:
  static constexpr int64_t NO_PAIR = std::numeric_limits<int64_t>::max();

  struct Node {  // with Myers' jump pointers, which reach any ancestor in O(log n) steps
    int32_t parent, jump, depth;
    int64_t h, least;  // the least h from here up to, but without, `jump`
  };
  std::vector<Node> nodes;

  void attach(int32_t v, int32_t parent, int64_t h) {
    const Node &near = nodes[parent], &far = nodes[near.jump];
    nodes[v] = {parent, parent, near.depth + 1, h, h};
    if (near.depth - far.depth == far.depth - nodes[far.jump].depth)
      nodes[v].jump = far.jump, nodes[v].least = std::min({h, near.least, far.least});
  }

  int64_t least_between(int32_t a, int32_t b, bool vertices_fail) const {
    int64_t least = NO_PAIR;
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
    return vertices_fail && nodes[a].depth > 0 ? least : std::min(least, nodes[a].h);
  }
};

}  // namespace checks
