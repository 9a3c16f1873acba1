// The arcs into one part's vertices, grouped by their tails, which may belong to any part.
//
// A hub's outgoing arcs are thus spread over all parts. With many parts, most vertices are the tail
// of none of these arcs, so the index has a bit for each vertex and an offset only for the tails.
#pragma once

#include <stdexcept>

#include "../graphs/buffer.hpp"
#include "placement.hpp"

template <class Word> class InArcs {
 public:
#pragma pack(push, 4)
  struct Arc {
    uint32_t head;
    Word cost, edge;
  };
#pragma pack(pop)
  struct Run {
    const Arc *begin, *end;
  };

  std::vector<uint64_t> is_tail;

  // `sizes` says how many arcs each bucket will get.
  InArcs(uint32_t tails, const int64_t *sizes)
      : is_tail(tails / 64),
        shift(bucket_shift(tails)),
        starts(offsets(sizes, bucket_count(tails))),
        next(starts),
        arcs(size()),
        tail_of(size()) {}

  int64_t size() const { return starts.back(); }

  void add(uint32_t tail, Arc arc) {
    const uint32_t bucket = tail >> shift;
    if (next[bucket] == starts[bucket + 1]) throw std::invalid_argument("more arcs than counted");
    const int64_t at = next[bucket]++;
    arcs[at] = arc, tail_of[at] = uint16_t(tail - (bucket << shift));
    __builtin_prefetch(&arcs[at] + 8, 1), __builtin_prefetch(&tail_of[at] + 32, 1);
  }

  // After the last `add`.
  void sort() {
    std::vector<int64_t> at(size_t(1) << shift);
    std::vector<Arc> unsorted;
    for (uint32_t bucket = 0; bucket + 1 < starts.size(); ++bucket) {
      const int64_t begin = starts[bucket], end = starts[bucket + 1];
      if (next[bucket] != end) throw std::invalid_argument("fewer arcs than counted");
      if (begin == end) continue;
      const uint32_t lowest = bucket << shift;
      std::fill(at.begin(), at.end(), 0);
      for (int64_t i = begin; i < end; ++i) ++at[tail_of[i]];
      int64_t start = begin;
      for (uint32_t i = 0; i < at.size(); ++i)
        if (const int64_t count = at[i]) {
          is_tail[(lowest + i) / 64] |= uint64_t(1) << i % 64;
          first.push_back(at[i] = start), start += count;
        }
      unsorted.assign(&arcs[begin], &arcs[end]);
      for (int64_t i = begin; i < end; ++i) arcs[at[tail_of[i]]++] = unsorted[i - begin];
    }
    first.push_back(size());
    uint32_t count = 0;
    for (uint64_t word : is_tail) tails_before.push_back(count), count += bits_in(word);
    tail_of = Buffer<uint16_t>(0);
  }

  bool has(uint32_t tail) const { return is_tail[tail / 64] >> tail % 64 & 1; }

  Run from(uint32_t tail) const { return has(tail) ? run(number(tail)) : Run{&arcs[0], &arcs[0]}; }

  void prefetch_index(uint32_t tail) const { __builtin_prefetch(&first[number(tail)]); }

  // Calls visit(tail, run) in the order in which the arcs lie.
  template <class Visit> void for_each_tail(Visit visit) const {
    uint32_t count = 0;
    for (uint32_t i = 0; i < is_tail.size(); ++i)
      for (uint64_t word = is_tail[i]; word; word &= word - 1)
        visit(64 * i + __builtin_ctzll(word), run(count++));
  }

 private:
  const int shift;
  std::vector<int64_t> starts, next;  // of the buckets
  Buffer<Arc> arcs;
  Buffer<uint16_t> tail_of;  // within its bucket, until the arcs are sorted
  std::vector<int64_t> first;
  std::vector<uint32_t> tails_before;  // each word of `is_tail`

  static std::vector<int64_t> offsets(const int64_t *sizes, uint32_t count) {
    std::vector<int64_t> found{0};
    for (uint32_t i = 0; i < count; ++i) found.push_back(found.back() + sizes[i]);
    return found;
  }

  // The builtin is a call to the library, unless the build may assume a newer CPU.
  static uint32_t bits_in(uint64_t word) {
    word -= word >> 1 & 0x5555555555555555;
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
    return ((word + (word >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
  }

  uint32_t number(uint32_t tail) const {
    return tails_before[tail / 64] + bits_in(is_tail[tail / 64] & ((uint64_t(1) << tail % 64) - 1));
  }

  Run run(uint32_t number) const { return {&arcs[first[number]], &arcs[first[number + 1]]}; }
};
