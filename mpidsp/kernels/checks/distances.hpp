// Dijkstra's algorithm as in a textbook: the distances from one source, and a tree.
#pragma once

#include <functional>
#include <queue>

#include "graphs.hpp"

namespace checks {

template <class Key>
using Heap = std::priority_queue<std::pair<Key, int32_t>, std::vector<std::pair<Key, int32_t>>,
                                 std::greater<>>;

struct Distances {
  int32_t source = -1;
  std::vector<int64_t> to;
  std::vector<Arc> last;       // of a shortest path
  std::vector<uint8_t> open;   // whether a path from the source can leave the vertex
  std::vector<int32_t> order;  // those reached, each after its parent

  template <class Graph> void find(const Graph &graph, const bool *transit, int32_t from) {
    source = from;
    to.assign(graph.n, ABSENT), open.assign(graph.n, false), last.resize(graph.n), order.clear();
    Heap<int64_t> heap;
    heap.emplace(to[source] = 0, source);
    while (!heap.empty()) {
      const auto [distance, v] = heap.top();
      heap.pop();
      if (distance != to[v]) continue;
      order.push_back(v);
      if (!transit[v] && v != source) continue;
      open[v] = true;
      for (size_t i = 0, degree = graph.out_degree(v); i < degree; ++i) {
        const auto [w, edge, cost] = graph.out(v, i);
        if (cost == ABSENT || (to[w] != ABSENT && to[w] <= distance + cost)) continue;
        last[w] = {v, edge, cost};
        heap.emplace(to[w] = distance + cost, w);
      }
    }
  }
};

}  // namespace checks
