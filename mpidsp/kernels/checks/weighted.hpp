// Dijkstra's algorithm on weights in floating point. SciPy's would hold the interpreter's lock.
#pragma once

#include <cmath>
#include <queue>

#include "graphs.hpp"

namespace checks {

struct WeightedTree {
  std::vector<double> to;    // infinite where a vertex is not reached
  std::vector<int32_t> via;  // the edge into each vertex, or -1

  // `weight` is by edge, and stands in place of the graph's costs.
  WeightedTree(const Lists &graph, const double *weight, int32_t origin)
      : to(graph.n, INFINITY), via(graph.n, -1) {
    using Entry = std::pair<double, int32_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
    to[origin] = 0;
    for (heap.emplace(0, origin); !heap.empty();) {
      const auto [distance, v] = heap.top();
      heap.pop();
      if (distance > to[v]) continue;
      for (size_t i = 0; i < graph.out_degree(v); ++i) {
        const Arc arc = graph.out(v, i);
        if (const double further = distance + weight[arc.edge]; further < to[arc.other]) {
          to[arc.other] = further, via[arc.other] = arc.edge;
          heap.emplace(further, arc.other);
        }
      }
    }
  }
};

}  // namespace checks
