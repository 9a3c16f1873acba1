// Each head's cheapest arcs, as a network of their own. paths/narrowing.py says what they are for.
#pragma once

#include "network.hpp"
#include "trees.hpp"

// For each head, the highest bound that at most `width` of its arcs cost less than. It is UNREACHED
// where the head has no more arcs than that.
inline std::vector<int64_t> cost_bounds(const Network &network, size_t width) {
  const size_t room = width + 1;
  std::vector<int64_t> bounds(network.n, UNREACHED), heaps(network.n * room, UNREACHED);
  for (int32_t a = 0; a < network.m; ++a)
    if (const Arc arc = network.arcs[a]; arc.cost < bounds[arc.head]) {
      int64_t *const heap = &heaps[arc.head * room];  // the least costs so far, the highest on top
      std::pop_heap(heap, heap + room);
      heap[width] = arc.cost;
      std::push_heap(heap, heap + room);
      bounds[arc.head] = heap[0];
    }
  return bounds;
}

// The arcs that cost less than their heads' bounds, in the same order.
inline Network arcs_below(const Network &network, const int64_t *bounds) {
  std::vector<int32_t> tails, heads, edges;
  std::vector<int64_t> costs;
  for (int32_t a = 0; a < network.m; ++a)
    if (const Arc arc = network.arcs[a]; arc.cost < bounds[arc.head]) {
      tails.push_back(arc.tail), heads.push_back(arc.head);
      costs.push_back(arc.cost), edges.push_back(network.edges[a]);
    }
  return Network(network.n, {{int32_t(tails.size()), tails.data(), heads.data(), costs.data(), edges.data()}});
}
