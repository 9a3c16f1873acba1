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
      : first(first), shift(shift), bounds(count, UINT16_MAX) {}

  void set(uint32_t v, int64_t bound) {
    bounds[v - first] = uint16_t(std::clamp<int64_t>(bound >> shift, 0, UINT16_MAX));
  }

 private:
  template <class> friend class Sieve;
  const uint32_t first;
  const int shift;
  std::vector<uint16_t> bounds;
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
    const int shift = rough.shift;
    const int64_t highest = int64_t(std::min<Label>(Label(UINT16_MAX) << shift, UNREACHED));
    size_t count = waiting;
    for (auto *arc = run.begin; arc < run.end; ++arc) {
      arcs[count] = arc, tags[count] = tag;
      count += std::min(distance + arc->cost, highest) >> shift <= bound[arc->head - first];
      if (count == QUEUE) waiting = count, count = 0, drain(prepare, visit);
    }
    waiting = count;
  }

  template <class Prepare, class Visit> void drain(Prepare prepare, Visit visit) {
    for (size_t i = 0; i < waiting; ++i) prepare(*arcs[i]);
    for (size_t i = 0; i < waiting; ++i) visit(tags[i], *arcs[i]);
    waiting = 0;
  }

 private:
  static constexpr size_t QUEUE = 48;
  const RoughBounds &rough;
  const typename InArcs<Word>::Arc *arcs[QUEUE];
  uint32_t tags[QUEUE];
  size_t waiting = 0;
};
