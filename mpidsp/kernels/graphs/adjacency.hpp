// The arcs that leave and enter each vertex.
#pragma once

#include <algorithm>
#include <cstdint>

#include "buffer.hpp"

struct Arc {
  int32_t other;  // the far end
  int32_t edge;
  int64_t cost;
};

template <class T> struct Range {
  T *first, *last;
  T *begin() const { return first; }
  T *end() const { return last; }
};

// Arcs grouped by one of their ends, in input order.
class Adjacency {
  Buffer<int32_t> first;
  Buffer<Arc> arcs;

 public:
  Adjacency(int32_t n, int32_t m, const int32_t *end, const int32_t *other, const int64_t *cost,
            const int32_t *edge)
      : first(n + 2), arcs(m) {
    std::fill_n(first.data(), n + 2, 0);
    for (int32_t e = 0; e < m; ++e) ++first[end[e] + 2];
    for (int32_t v = 1; v < n + 2; ++v) first[v] += first[v - 1];
    for (int32_t e = 0; e < m; ++e) arcs[first[end[e] + 1]++] = {other[e], edge[e], cost[e]};
  }

  Range<const Arc> operator[](int32_t v) const { return {&arcs[first[v]], &arcs[first[v + 1]]}; }
  void prefetch_index(int32_t v) const { __builtin_prefetch(&first[v]); }
  void prefetch_arcs(int32_t v) const {
    __builtin_prefetch(&arcs[first[v]]);
    __builtin_prefetch(&arcs[first[v + 1]] - 1);
  }
};

struct Network {
  int32_t n, m;
  Adjacency out, in;

  Network(int32_t n, int32_t m, const int32_t *tail, const int32_t *head, const int64_t *cost,
          const int32_t *edge)
      : n(n), m(m), out(n, m, tail, head, cost, edge), in(n, m, head, tail, cost, edge) {}
};
