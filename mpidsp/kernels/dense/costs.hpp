// Costs as the user stored them: one pass learns about them, another makes them exact integers.
#pragma once

#include <cmath>
#include <limits>

#include "sweeps.hpp"

constexpr int MAX_DECIMALS = 22;  // the largest power of ten that a double holds exactly

// A rectangle of values. Entry (i, j) is item first + i * order + j of the whole input.
template <class T> struct Stored {
  View<const T> values;
  Index diagonal;  // entry (i, i + diagonal) is ignored
  bool has_marker;
  T marker;

  bool is_edge(T value) const {
    const bool marked = has_marker & (value == marker);
    if constexpr (std::is_floating_point_v<T>)
      return !marked & (value != std::numeric_limits<T>::infinity());
    return !marked;
  }

  // Calls visit(i, first column, end column) on each side of the diagonal.
  template <class Visit> void for_runs(Visit visit) const {
    for (Index i = 0; i < values.rows; ++i) {
      visit(i, 0, std::clamp<Index>(i + diagonal, 0, values.columns));
      visit(i, std::clamp<Index>(i + diagonal + 1, 0, values.columns), values.columns);
    }
  }
};

struct Survey {
  int64_t edges = 0, zeros = 0, bad = 0;
  double largest = 0;
  int decimals = 0;     // places that write every value exactly; above MAX_DECIMALS if none do
  uint64_t digest = 0;  // a sum over the edges, so any split of the input gives the same total
};

inline uint64_t bits_of(double value) {
  uint64_t bits;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

inline double power_of_ten(int exponent) { return exponent ? 10 * power_of_ten(exponent - 1) : 1; }

template <class T>
bool has_decimals(const Stored<T> &stored, const T *values, Index count, int decimals) {
  const double scale = power_of_ten(decimals);
  int64_t misfits = 0;
  for (Index first = 0; first < count && !misfits; first += 256)
    for (Index j = first; j < std::min(first + 256, count); ++j)
      misfits += stored.is_edge(values[j]) & (std::rint(values[j] * scale) / scale != values[j]);
  return !misfits;
}

template <class T> Survey survey(const Stored<T> &stored, uint64_t first, uint64_t order) {
  constexpr uint64_t STEP = 0x9E3779B97F4A7C15, MIX = 0xD6E8FEB86659FD93;
  Survey total;
  uint64_t largest = 0;  // non-negative doubles order as their bits do
  stored.for_runs([&](Index i, Index begin, Index end) {
    const Stored<T> local = stored;
    const T *__restrict values = local.values[i];
    int64_t edges = 0, zeros = 0, bad = 0, fractions = 0;
    uint64_t digest = 0, top = largest, place = (first + i * order + begin) * STEP;
    for (Index j = begin; j < end; ++j) {
      const T value = values[j];
      const int64_t edge = local.is_edge(value);
      const uint64_t bits = bits_of(double(value) + 0.0) & -edge;
      edges += edge;
      zeros += edge & (bits == 0);
      bad += bits > bits_of(std::numeric_limits<double>::infinity());  // negative or NaN
      top = std::max(top, bits);
      uint64_t hash = bits ^ (place += STEP);
      if constexpr (std::is_same_v<T, int64_t>) hash += value >> 53 ? value & 1023 : 0;
      if constexpr (std::is_floating_point_v<T>) fractions += edge & (std::rint(value) != value);
      hash = (hash ^ hash >> 32) * MIX;
      digest += (hash ^ hash >> 29) & -edge;
    }
    total.edges += edges, total.zeros += zeros, total.bad += bad, total.digest += digest;
    largest = top;
    while (fractions && total.decimals <= MAX_DECIMALS &&
           !has_decimals(local, values + begin, end - begin, total.decimals))
      ++total.decimals;
  });
  std::memcpy(&total.largest, &largest, sizeof largest);
  return total;
}

// out = round(value * scale), or "no edge". Costs that `out` cannot hold become "no edge" too.
template <class T, class R> void quantize(const Stored<T> &stored, double scale, View<R> out) {
  stored.for_runs([&](Index i, Index begin, Index end) {
    const Stored<T> local = stored;
    const T *__restrict values = local.values[i];
    R *__restrict to = out[i];
    if (begin > 0 && begin - 1 == i + stored.diagonal) to[begin - 1] = NONE<R>;
    if (std::is_integral_v<T> && scale == 1) {
      for (Index j = begin; j < end; ++j) {
        const bool fits = local.is_edge(values[j]) & (values[j] < NONE<R>);
        to[j] = fits ? R(values[j]) : NONE<R>;
      }
      return;
    }
    for (Index j = begin; j < end; ++j) {
      const double scaled = std::rint(values[j] * scale);
      const bool fits = local.is_edge(values[j]) & (scaled >= 0) & (scaled < double(NONE<R>));
      const R whole = R(fits ? scaled : 0);
      to[j] = fits ? whole : NONE<R>;
    }
  });
}

// The largest part of itself by which quantize moves a cost.
template <class T> double largest_move(const Stored<T> &stored, double scale) {
  double largest = 0;
  stored.for_runs([&](Index i, Index begin, Index end) {
    for (Index j = begin; j < end; ++j) {
      const T value = stored.values[i][j];
      const double scaled = value * scale, moved = std::abs(std::rint(scaled) - scaled);
      if (stored.is_edge(value) && moved > largest * scaled) largest = moved / scaled;
    }
  });
  return largest;
}
