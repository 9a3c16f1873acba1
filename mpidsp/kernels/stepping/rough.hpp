// A 16-bit copy of an upper bound for each of a part's vertices.
//
// Most arcs offer their heads far too much. This says so from the cache, where the bounds
// themselves would each be a miss.
#pragma once

#include "../graphs/trees.hpp"
#include "in_arcs.hpp"
#include "label.hpp"

class RoughBounds {
 public:
  // `shift` drops the low bits of a distance, so that the largest cost is a few thousand units.
  RoughBounds(uint32_t first, uint32_t count, int shift)
      : first(first), shift(shift), bounds(count) {
    std::fill_n(bounds.data(), count, UINT16_MAX);
  }

  void set(uint32_t v, int64_t bound) {
    bounds[v - first] = uint16_t(std::clamp<int64_t>(bound >> shift, 0, UINT16_MAX));
  }

 private:
  template <class> friend class Sieve;
  const uint32_t first;
  const int shift;
  Buffer<uint16_t> bounds;
};

// Lets through the arcs that may keep to their heads' bounds. They wait in a queue, so that what
// they need can be fetched for many at once, and the test needs no branch, which would be
// unpredictable.
template <class Word> class Sieve {
 public:
  explicit Sieve(const RoughBounds &rough) : rough(rough) {}

  // For arcs that start at this distance. Calls prepare(arc), and later visit(tag, arc).
  template <class Prepare, class Visit> void pour(uint32_t tag, typename InArcs<Word>::Run run,
                                                  int64_t distance, Prepare prepare, Visit visit) {
    const uint16_t *const bound = rough.bounds.data();
    const uint32_t first = rough.first;
    size_t count = waiting;
    for (auto *arc = run.begin; arc < run.end; ++arc) {
      __builtin_prefetch(arc + 96), __builtin_prefetch(&bound[arc->head - first]);
      queue[count++] = {arc, distance + arc->cost, arc->head - first, tag};
      if (count == QUEUE) waiting = count, count = 0, drain(prepare, visit);
    }
    waiting = count;
  }

  template <class Prepare, class Visit> void drain(Prepare prepare, Visit visit) {
    const uint16_t *const bound = rough.bounds.data();
    const int shift = rough.shift;
    const int64_t highest = std::min<int64_t>(UINT16_MAX, UNREACHED >> shift);
    uint16_t passed[QUEUE];
    size_t count = 0;
    for (size_t i = 0; i < waiting; ++i) {
      passed[count] = i;
      count += std::min(queue[i].offer >> shift, highest) <= bound[queue[i].own];
    }
    for (size_t i = 0; i < count; ++i) prepare(*queue[passed[i]].arc);
    for (size_t i = 0; i < count; ++i) visit(queue[passed[i]].tag, *queue[passed[i]].arc);
    waiting = 0;
  }

 private:
  static constexpr size_t QUEUE = 256;
  struct Waiting {
    const typename InArcs<Word>::Arc *arc;
    int64_t offer;
    uint32_t own, tag;
  };
  const RoughBounds &rough;
  Waiting queue[QUEUE];
  size_t waiting = 0;
};
