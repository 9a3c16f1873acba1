// What a search minimises, as one number: bridges crossed again, then cost, then arcs.
//
// Counting the arcs makes a tree even where cycles cost nothing, and gives T′ the fewest edges.
#pragma once

#include <cstdint>

using Label = __int128;

constexpr Label NO_LABEL = Label(1) << 126;

constexpr Label label_of(int64_t bridges, uint64_t cost, uint32_t arcs) {
  return Label(bridges) << 96 | Label(cost) << 32 | arcs;
}
constexpr int32_t bridges_of(Label label) { return int32_t(label >> 96); }
constexpr int64_t cost_of(Label label) { return int64_t(label >> 32); }
constexpr int32_t arcs_of(Label label) { return int32_t(label); }

// The costs of two kinds of arc in G′: one that adds nothing, and the copy of a tree edge.
constexpr int64_t FREE = -1, AGAIN = -2;

template <class Word> Label step_of(Word cost) {
  if constexpr (sizeof cost == sizeof FREE)
    if (cost < 0) return cost == FREE ? 0 : label_of(1, 0, 1);
  return label_of(0, cost, 1);
}
