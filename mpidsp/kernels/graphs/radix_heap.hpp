// A priority queue for Dijkstra's algorithm: no key is pushed below the last one popped.
//
// An entry waits at the level of the highest 6-bit digit in which it differs from that last key,
// in the bucket of that digit. It only ever moves down, typically once or twice, and nothing is
// compared on the way but to find one bucket's least key.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

class RadixHeap {
 public:
  struct Entry {
    int64_t key;
    int32_t vertex;
  };

  bool empty() const { return !levels; }

  // Starts again, with no key below `key`. The heap must be empty.
  void restart(int64_t key) { last = key; }

  void push(int64_t key, int32_t vertex) {
    const int level = (63 - __builtin_clzll((key ^ last) | 1)) / BITS;
    const int digit = (key >> level * BITS) & (WIDTH - 1);
    buckets[level][digit].push_back({key, vertex});
    filled[level] |= uint64_t(1) << digit;
    levels |= 1u << level;
  }

  Entry pop() {
    const int level = __builtin_ctz(levels), digit = __builtin_ctzll(filled[level]);
    std::vector<Entry> &bucket = buckets[level][digit];
    if (level > 0)
      std::iter_swap(bucket.end() - 1, std::min_element(bucket.begin(), bucket.end(), by_key));
    const Entry least = bucket.back();
    bucket.pop_back();
    last = least.key;
    if (level > 0) {
      for (const Entry &entry : bucket) push(entry.key, entry.vertex);
      bucket.clear();
    }
    filled[level] ^= uint64_t(bucket.empty()) << digit;
    levels ^= unsigned(!filled[level]) << level;
    return least;
  }

 private:
  static constexpr int BITS = 6, WIDTH = 1 << BITS, LEVELS = 11;
  static constexpr auto by_key = [](const Entry &a, const Entry &b) { return a.key < b.key; };

  std::vector<Entry> buckets[LEVELS][WIDTH];
  uint64_t filled[LEVELS] = {};  // a bit for each bucket in use
  unsigned levels = 0;           // a bit for each level in use
  int64_t last = 0;
};
