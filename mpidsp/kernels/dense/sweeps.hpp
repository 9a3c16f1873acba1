// Single passes over a block of costs. Labels are 64-bit whatever the block's type.
#pragma once

#include <vector>

#include "lanes.hpp"

constexpr int64_t UNREACHED = NONE<int64_t>;

// Copies to another type; a cost that the new type cannot hold becomes "no edge".
template <class From, class To> void convert(View<const From> from, View<To> to) {
  constexpr From limit = From(std::min<int64_t>(NONE<From>, NONE<To>));
  for (Index i = 0; i < from.rows; ++i) {
    const From *__restrict in = from[i];
    To *__restrict out = to[i];
    for (Index j = 0; j < from.columns; ++j) out[j] = in[j] < limit ? To(in[j]) : NONE<To>;
  }
}

// best[j] = min(best[j], labels[r] + costs[rows[r]][j]) over the edges in the given rows.
// Without ADD_COST, the label alone is offered along each edge.
template <bool ADD_COST, class T>
void relax(View<const T> costs, const int64_t *rows, const int64_t *labels, Index count,
           int64_t *__restrict best) {
  for (Index r = 0; r < count; ++r) {
    const T *__restrict row = costs[rows[r]];
    const int64_t label = labels[r];
    for (Index j = 0; j < costs.columns; ++j) {
      const int64_t cost = row[j];
      const int64_t offer = cost == NONE<T> ? UNREACHED : label + (ADD_COST ? cost : 0);
      best[j] = std::min(best[j], offer);
    }
  }
}

// Calls visit(i, j) for each edge with from[i] + cost = to[j], row by row, while it returns true.
// The low bits are compared first, in the block's own narrow lanes.
template <class T, class Visit>
bool for_tight_edges(View<const T> costs, const int64_t *from, const int64_t *to, Visit visit) {
  using Bits = std::make_unsigned_t<T>;
  constexpr Index RUN = 256 / sizeof(T);
  const std::vector<Bits> low_bits(to, to + costs.columns);
  for (Index i = 0; i < costs.rows; ++i) {
    if (from[i] == UNREACHED) continue;
    const T *row = costs[i];
    const Bits start = Bits(from[i]);
    for (Index first = 0; first < costs.columns; first += RUN) {
      if (first + RUN <= costs.columns) {
        Bits closest = ~Bits(0);
        for (Index j = first; j < first + RUN; ++j)
          closest = std::min(closest, Bits(Bits(start + Bits(row[j])) ^ low_bits[j]));
        if (closest) continue;
      }
      for (Index j = first; j < std::min(first + RUN, costs.columns); ++j)
        if (from[i] + row[j] == to[j] && row[j] != NONE<T> && to[j] != UNREACHED && !visit(i, j))
          return false;
    }
  }
  return true;
}
