// Which part owns each vertex. A part is one thread of one rank.
//
// Blocks of neighbouring vertices go to the parts in turn, so a search that sweeps across a road
// network keeps all parts busy and seldom crosses between them. The vertices are then renumbered
// part by part, which makes each part's entries one slice of any array. The new number is a place.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <vector>

// Arcs are first sorted coarsely by their tails, into buckets that fit the cache.
inline int bucket_shift(uint32_t tails) {
  int shift = 6;
  while (tails >> shift > 512 && shift < 16) ++shift;
  return shift;
}
inline uint32_t bucket_count(uint32_t tails) { return (tails >> bucket_shift(tails)) + 1; }

class Placement {
 public:
  const uint32_t vertices, parts;
  uint32_t width;  // the places of each part, some of them unused; a multiple of 64

  Placement(uint32_t vertices, uint32_t parts) : vertices(vertices), parts(parts) {
    while (vertices >> shift > uint64_t(2) * BLOCKS_PER_PART * parts) ++shift;
    const uint32_t count = (vertices >> shift) + 1;
    width = ((((count - 1) / parts + 1) << shift) + 63) / 64 * 64;
    for (uint32_t b = 0; b < count; ++b)
      blocks.push_back({b % parts, b % parts * width + (b / parts << shift)});
  }

  uint32_t places() const { return parts * width; }
  uint32_t place(uint32_t v) const { return table().place(v); }
  uint32_t vertex(uint32_t place) const {
    const uint32_t own = place % width;
    return (((own >> shift) * parts + place / width) << shift) + (own & ((1u << shift) - 1));
  }

  // These two pass over loops.

  void count(size_t size, const int32_t *tail, const int32_t *head, int64_t *by_part,
             int64_t *by_bucket) const {
    const Table self = table();
    const size_t buckets = bucket_count(places()), bits = bucket_shift(places());
    for (size_t i = 0; i < size; ++i) {
      const uint32_t x = tail[i], y = head[i], part = self.part(y);
      if (x != y) ++by_part[part], ++by_bucket[part * buckets + (self.place(x) >> bits)];
    }
  }

  // A routed arc is a row of four words: the places of its tail and head, its cost and its edge.
  template <class Word> void route(size_t size, const int32_t *tail, const int32_t *head,
                                   const int64_t *cost, const Word *edge, int64_t *next, Word *out,
                                   size_t rows) const {
    const Table self = table();
    std::vector<int64_t> at(next, next + parts);
    for (size_t i = 0; i < size; ++i) {
      const uint32_t x = tail[i], y = head[i];
      if (x == y) continue;
      const size_t row = at[self.part(y)]++;
      if (row >= rows) throw std::invalid_argument("more arcs than counted");
      const Word words[] = {Word(self.place(x)), Word(self.place(y)), Word(cost[i]), edge[i]};
      std::copy_n(words, 4, out + 4 * row);
    }
    std::copy(at.begin(), at.end(), next);
  }

  // Copies each block from its places to its vertices.
  template <class T> void by_vertex(const T *by_place, T *out) const {
    for (uint32_t v = 0; v < vertices; v += 1u << shift)
      std::copy_n(by_place + place(v), std::min(1u << shift, vertices - v), out + v);
  }

 private:
  static constexpr uint32_t BLOCKS_PER_PART = 16;
  struct Block {
    uint32_t part, first;
  };
  std::vector<Block> blocks;
  int shift = 0;

  // A loop works with a copy of this, which stays in registers.
  struct Table {
    const Block *blocks;
    int shift;
    uint32_t part(uint32_t v) const { return blocks[v >> shift].part; }
    uint32_t place(uint32_t v) const {
      return blocks[v >> shift].first + (v & ((1u << shift) - 1));
    }
  };
  Table table() const { return {blocks.data(), shift}; }
};
