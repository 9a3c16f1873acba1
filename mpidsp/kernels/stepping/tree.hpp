// T, which every rank holds whole, with jump pointers in place of the paper's path matrix.
//
// A vertex jumps over a run of 2^k - 1 vertices, from itself upwards (Myers, 1983). Any tree path
// is then O(log length) runs. G′ has two nodes for each vertex v: 2 v is the vertex, and 2 v + 1 is
// its run, whose label is the least in the run. A run of one vertex needs no node of its own.
#pragma once

#include "../graphs/buffer.hpp"
#include "../graphs/trees.hpp"
#include "label.hpp"

class Tree {
 public:
  struct Vertex {
    uint32_t parent, jump;
    int32_t depth;    // -1 if it is not reached
    uint32_t branch;  // the child of the source above it; for the source, itself
  };

  const uint32_t size, source;
  Buffer<Vertex> vertices;
  Buffer<int64_t> distance;
  int64_t total_depth = 0;

  Tree(uint32_t size, uint32_t source, const Label *labels, const int32_t *parent)
      : size(size), source(source), vertices(size), distance(size) {
    int32_t deepest = 0;
    for (uint32_t v = 0; v < size; ++v) {
      const bool is_reached = labels[v] != NO_LABEL;
      vertices[v] = {uint32_t(parent[v]), source, is_reached ? arcs_of(labels[v]) : -1, source};
      distance[v] = is_reached ? cost_of(labels[v]) : UNREACHED;
      deepest = std::max(deepest, vertices[v].depth);
    }
    Groups levels(deepest + 1, size, [&](int64_t v) { return vertices[v].depth; });
    levels.items.resize(levels.first[deepest + 1]);
    top_down = std::move(levels.items);
    for (size_t i = 1; i < top_down.size(); ++i) attach(top_down[i]);
  }

  bool is_reached(uint32_t v) const { return vertices[v].depth >= 0; }
  bool has_run(uint32_t v) const { return vertices[v].jump != vertices[v].parent; }
  uint32_t run(uint32_t v) const { return 2 * v + has_run(v); }

  void prefetch_above(uint32_t v) const {
    __builtin_prefetch(&vertices[vertices[v].parent]),
        __builtin_prefetch(&vertices[vertices[v].jump]);
  }

  // Visits nodes that together stand for the tree path from x to y, without y.
  // Returns whether that path comes down into y from its parent.
  template <class Visit> bool walk(uint32_t x, uint32_t y, Visit visit) const {
    const auto climb = [&](uint32_t &v, bool jumps) {
      visit(jumps ? run(v) : 2 * v);
      v = jumps ? vertices[v].jump : vertices[v].parent;
    };
    const auto lift = [&](uint32_t &v, int32_t depth) {
      for (int32_t at = vertices[v].depth; at > depth;) {
        const bool jumps = jump_depth[at] >= depth;
        climb(v, jumps), at = jumps ? jump_depth[at] : at - 1;
      }
    };
    lift(x, vertices[y].depth);
    if (x == y) return false;
    y = vertices[y].parent;
    lift(x, vertices[y].depth), lift(y, vertices[x].depth);
    while (x != y) {
      const bool jumps = vertices[x].jump != vertices[y].jump;
      climb(x, jumps), climb(y, jumps);
    }
    visit(2 * x);
    return true;
  }

  // The deepest vertex with more than half of the tree below it. Most tree paths pass it.
  uint32_t centroid() const {
    std::vector<uint32_t> below(size);
    for (size_t i = top_down.size(); --i > 0;) {
      const uint32_t v = top_down[i];
      if (++below[v] > top_down.size() / 2) return v;
      below[vertices[v].parent] += below[v];
    }
    return source;
  }

  // For each vertex, the least label in G′ on the tree path from it to `centre`. That label is said
  // to cut the vertex off. Returns the lowest entry that it changed.
  Label least_towards(uint32_t centre, const Label *labels, Label *least) const {
    Label lowest = NO_LABEL;
    const auto set = [&](uint32_t v, Label above) {
      const Label label = std::min(labels[2 * v], above);
      if (label != least[v]) least[v] = label, lowest = std::min(lowest, label);
      return label;
    };
    std::vector<bool> is_above_centre(size);
    Label so_far = NO_LABEL;
    for (uint32_t v = centre; !is_above_centre[source]; v = vertices[v].parent)
      so_far = set(v, so_far), is_above_centre[v] = true;
    for (const uint32_t v : top_down)
      if (!is_above_centre[v]) set(v, least[vertices[v].parent]);
    return lowest;
  }

  // The lowest label by which more than `count` vertices are cut off, or else the centre.
  Label cutting_off(size_t count, uint32_t centre, const Label *least) const {
    std::vector<Label> lower;
    Label bound = least[centre];
    const auto shorten = [&] {
      std::nth_element(lower.begin(), lower.begin() + count, lower.end());
      bound = lower[count], lower.resize(count);
    };
    for (uint32_t v = 0; v < size; ++v) {
      if (is_reached(v) && least[v] < bound) lower.push_back(least[v]);
      if (lower.size() > 2 * count) shorten();
    }
    if (lower.size() > count) shorten();
    return bound;
  }

 private:
  std::vector<int32_t> top_down;
  std::vector<int32_t> jump_depth{0};  // by depth, which is all that it depends on

  void attach(uint32_t v) {
    Vertex &own = vertices[v];
    total_depth += own.depth;
    const int32_t above = own.depth - 1, near = jump_depth[above], far = jump_depth[near];
    const bool joins_runs = above > 0 && above - near == near - far;
    if (size_t(own.depth) == jump_depth.size()) jump_depth.push_back(joins_runs ? far : above);
    own.jump = joins_runs ? vertices[vertices[own.parent].jump].jump : own.parent;
    own.branch = above ? vertices[own.parent].branch : v;
  }
};
