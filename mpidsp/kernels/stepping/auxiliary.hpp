// Step 4: the arcs of G′ into one part's nodes. tree.hpp says what the nodes are.
//
// An arc's `edge` here decides ties, and leads back to the arc of G: it is the position of that arc
// among the chosen, and then that of the node on its tree path. Both have the same order for one
// head however the vertices are divided.
#pragma once

#include <memory>

#include "choice.hpp"

class Auxiliary {
 public:
  // For the arcs that were chosen last. The first choice also gets the runs and the tree edges'
  // copies.
  static std::unique_ptr<InArcs<int64_t>> arcs(const Choice &choice) {
    Auxiliary found(choice);
    found.find_tails();
    const uint32_t nodes = 2 * choice.tree.size;
    const int shift = bucket_shift(nodes);
    std::vector<int64_t> sizes(bucket_count(nodes));
    found.for_each_arc([&](uint32_t tail, Arc) { ++sizes[tail >> shift]; });
    auto arcs = std::make_unique<InArcs<int64_t>>(nodes, sizes.data());
    found.for_each_arc([&](uint32_t tail, Arc arc) { arcs->add(tail, arc); });
    arcs->sort();
    return arcs;
  }

  // The arc of G behind one of G′ into a vertex, or none for the copy of its tree edge.
  static const Chosen *behind(const Choice &choice, int64_t edge) {
    return edge < 0 ? nullptr : &choice.chosen[edge >> NODE_BITS];
  }

 private:
  using Arc = InArcs<int64_t>::Arc;
  static constexpr int NODE_BITS = 8;       // a tree path has at most 5 log₂ n nodes
  static constexpr size_t REMEMBERED = 32;  // nodes, among which a head's repeats are looked for

  const Choice &choice;
  const Tree &tree;
  std::vector<uint32_t> tails;
  std::vector<uint8_t> lengths;     // how many of those each arc has
  std::vector<bool> has_way_round;  // its tree edge, for each of the part's vertices

  explicit Auxiliary(const Choice &choice)
      : choice(choice),
        tree(choice.tree),
        lengths(choice.chosen.size() - choice.latest),
        has_way_round(choice.count) {}

  // A head's arcs come cheapest first, so a node that an earlier one had is of no use. Nor is any
  // node beside the source, whose label is 0.
  void find_tails() {
    const Chosen *const arcs = choice.chosen.data() + choice.latest;
    tails.reserve(4 * lengths.size());
    size_t of_head = 0;
    bool has_source = false;
    for (size_t i = 0; i < lengths.size(); ++i) {
      if (i + 16 < lengths.size()) __builtin_prefetch(&tree.vertices[arcs[i + 16].tail]);
      if (i + 8 < lengths.size())
        tree.prefetch_above(arcs[i + 8].tail), tree.prefetch_above(arcs[i + 8].head);
      const uint32_t x = arcs[i].tail, y = arcs[i].head;
      if (i == 0 || y != arcs[i - 1].head) of_head = tails.size(), has_source = false;
      if (has_source) continue;
      const size_t start = tails.size(),
                   earliest = std::max(of_head, start - std::min(start, REMEMBERED));
      const auto add = [&](uint32_t node) {
        const auto end = tails.begin() + start;
        if (std::find(tails.begin() + earliest, end, node) == end) tails.push_back(node);
      };
      has_source = tree.vertices[x].branch != tree.vertices[y].branch;
      if (has_source) add(2 * tree.source);
      if (has_source || tree.walk(x, y, add)) has_way_round[y - choice.first] = true;
      lengths[i] = uint8_t(tails.size() - start);
    }
  }

  template <class Take> void for_each_arc(Take take) const {
    const uint32_t *tail = tails.data();
    for (size_t i = choice.latest; i < choice.chosen.size(); ++i)
      for (int j = 0; j < lengths[i - choice.latest]; ++j)
        take(*tail++, {2 * choice.chosen[i].head, choice.chosen[i].reduced_cost,
                       int64_t(i) << NODE_BITS | j});
    for (uint32_t v = choice.first; choice.is_first && v < choice.first + choice.count; ++v) {
      if (tree.vertices[v].depth < 1) continue;
      const uint32_t parent = tree.vertices[v].parent;
      if (!has_way_round[v - choice.first]) take(2 * parent, {2 * v, AGAIN, -1});
      if (!tree.has_run(v)) continue;
      take(2 * v, {2 * v + 1, FREE, 0});
      take(tree.run(parent), {2 * v + 1, FREE, 1});
      take(tree.run(tree.vertices[parent].jump), {2 * v + 1, FREE, 2});
    }
  }
};
