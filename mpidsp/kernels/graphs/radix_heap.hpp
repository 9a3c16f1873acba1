// A priority queue for Dijkstra's algorithm: no key is pushed below the last one popped.
//
// An entry waits at the level of the highest 6-bit digit in which it differs from that last key,
// in the bucket of that digit. It only ever moves down, typically once or twice, and nothing is
// compared on the way but to find one bucket's least key.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

template <class Key> class RadixHeapOf {
 public:
  struct Entry {
    Key key;
    int32_t vertex;
  };

  bool empty() const { return !levels; }

  Key last_key() const { return last; }

  // Starts again, with no key below `key`. The heap must be empty.
  void restart(Key key) { last = key; }

  // Lets keys down to `key` be pushed. The entries nearest the last key go back into one bucket.
  void rewind(Key key) {
    if (key >= last) return;
    const int top = highest_bit(key ^ last) / BITS, digit = (last >> top * BITS) & (WIDTH - 1);
    std::vector<Entry> &merged = buckets[top][digit];
    for (int level = 0; level < top; ++level)
      for (; filled[level]; filled[level] &= filled[level] - 1) {
        std::vector<Entry> &bucket = buckets[level][__builtin_ctzll(filled[level])];
        merged.insert(merged.end(), bucket.begin(), bucket.end());
        bucket.clear();
      }
    levels = levels >> top << top, last = key;
    if (!merged.empty()) filled[top] |= uint64_t(1) << digit, levels |= 1u << top;
  }

  // Empties it, and starts again from 0.
  void clear() {
    for (; levels; levels &= levels - 1)
      for (const int level = __builtin_ctz(levels); filled[level]; filled[level] &= filled[level] - 1)
        buckets[level][__builtin_ctzll(filled[level])].clear();
    last = 0;
  }

  void push(Key key, int32_t vertex) {
    const int level = highest_bit(key ^ last) / BITS;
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

  // Whether any entry has the key that was popped last; and the vertices of all that do.
  bool has_tie() const { return filled[0] >> (last & (WIDTH - 1)) & 1; }
  template <class Take> void pop_ties(Take take) {
    if (!has_tie()) return;
    std::vector<Entry> &bucket = buckets[0][last & (WIDTH - 1)];
    for (const Entry &entry : bucket) take(entry.vertex);
    bucket.clear();
    filled[0] &= filled[0] - 1;
    levels ^= unsigned(!filled[0]);
  }

 private:
  static constexpr int BITS = 6, WIDTH = 1 << BITS, LEVELS = 8 * sizeof(Key) / BITS + 1;
  static constexpr auto by_key = [](const Entry &a, const Entry &b) { return a.key < b.key; };

  static int highest_bit(int64_t bits) { return 63 - __builtin_clzll(bits | 1); }
  static int highest_bit(__int128 bits) {
    return bits >> 64 ? 64 + highest_bit(int64_t(bits >> 64)) : highest_bit(int64_t(bits));
  }

  std::vector<Entry> buckets[LEVELS][WIDTH];
  uint64_t filled[LEVELS] = {};  // a bit for each bucket in use
  unsigned levels = 0;           // a bit for each level in use
  Key last = 0;
};

using RadixHeap = RadixHeapOf<int64_t>;
