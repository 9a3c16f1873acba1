// Step 3: which of the non-tree arcs into one part's vertices go into G′.
//
// On a graph with many arcs for each vertex, few of them matter. G′ starts with each head's
// cheapest, and after a search it gets those that would lower a label, until there are none. This
// is column generation, and like there the arcs are said to be priced.
#pragma once

#include <tuple>

#include "rough.hpp"
#include "tree.hpp"

struct Chosen {
  uint32_t tail, head;
  int64_t reduced_cost, edge;

  bool operator<(const Chosen &other) const {
    return std::tie(head, reduced_cost, edge) <
           std::tie(other.head, other.reduced_cost, other.edge);
  }
};

class Choice {
 public:
  const Tree &tree;
  const uint32_t first, count;
  const int64_t *const tree_edge;  // into each of the part's vertices
  std::vector<Chosen> chosen;
  size_t latest = 0;  // the last call chose from here on, in order
  bool is_first = true;

  Choice(const Tree &tree, uint32_t first, uint32_t count, const int64_t *tree_edge, int shift,
         int few)
      : tree(tree),
        first(first),
        count(count),
        tree_edge(tree_edge),
        few(few),
        ceiling(count),
        rough(first, count, shift) {}

  // For each head, the few of least reduced cost. Returns whether any other is left.
  template <class Word> bool take_cheapest(const InArcs<Word> &arcs) {
    Buffer<Chosen> lists(few * count);
    std::vector<uint8_t> lengths(count);
    std::fill_n(ceiling.data(), count, ANY);
    const auto list_of = [&](uint32_t head) { return &lists[few * (head - first)]; };
    bool is_any_left = false;
    const auto insert = [&](const Chosen &arc) {
      Chosen *const list = list_of(arc.head);
      uint8_t &length = lengths[arc.head - first];
      is_any_left |= length == few;
      if (length == few && list[few - 1] < arc) return;
      int at = length < few ? length++ : few - 1;
      for (; at > 0 && arc < list[at - 1]; --at) list[at] = list[at - 1];
      list[at] = arc;
      if (length == few) allow(arc.head, list[few - 1].reduced_cost);
    };
    const auto prepare = [&](uint32_t head) {
      __builtin_prefetch(list_of(head)), __builtin_prefetch(list_of(head) + few - 1);
    };
    const bool skipped_any = scan(arcs, no_allowance, prepare, insert);
    chosen.reserve(std::accumulate(lengths.begin(), lengths.end(), size_t(count) / 4));
    for (uint32_t i = 0; i < count; ++i)
      chosen.insert(chosen.end(), &lists[few * i], &lists[few * i] + lengths[i]);
    return is_any_left || skipped_any;
  }

  // For each head, the few that would lower its label most. `least` is from `least_towards`.
  //
  // The tree path from x to y lies within those from x and from y to the centre. So no label on it
  // is below least[y] - (least[centre] - least[x]), which rules out most arcs without a walk.
  //
  // A `cap` looks only for labels below it, and only at the tails that such a label cuts off.
  template <class Word> void take_improving(const InArcs<Word> &arcs, const Label *labels,
                                            const Label *least, uint32_t centre, Label cap) {
    const auto to_beat = [&](uint32_t y) { return without_arcs(std::min(labels[2 * y], cap)); };
    for (uint32_t y = first; y < first + count; ++y)
      allow(y, excess(to_beat(y), std::min(least[y], cap)) - 1);
    std::vector<std::tuple<uint32_t, Label, Chosen>> offers;
    const auto allowance = [&](uint32_t x) {
      return least[x] < cap ? excess(std::min(least[centre], cap), least[x]) : SKIP;
    };
    const auto prepare = [](uint32_t) {};
    scan(arcs, allowance, prepare, [&](const Chosen &arc) {
      Label lowest = NO_LABEL;
      tree.walk(arc.tail, arc.head,
                [&](uint32_t node) { lowest = std::min(lowest, labels[node]); });
      const Label price = without_arcs(lowest) + label_of(0, arc.reduced_cost, 0);
      if (price < to_beat(arc.head)) offers.emplace_back(arc.head, price, arc);
    });
    std::sort(offers.begin(), offers.end());
    latest = chosen.size(), is_first = false;
    for (size_t i = 0; i < offers.size(); ++i)
      if (i < few || std::get<0>(offers[i - few]) != std::get<0>(offers[i]))
        chosen.push_back(std::get<2>(offers[i]));
    std::sort(chosen.begin() + latest, chosen.end());
  }

  // All that could ever lower a label, however low the labels on their tree paths become.
  template <class Word> void take_possible(const InArcs<Word> &arcs, const Label *labels) {
    for (uint32_t y = first; y < first + count; ++y) allow(y, excess(labels[2 * y], 0) - 1);
    latest = chosen.size(), is_first = false;
    scan(arcs, no_allowance, [](uint32_t) {}, [&](const Chosen &arc) { chosen.push_back(arc); });
    std::sort(chosen.begin() + latest, chosen.end());
  }

 private:
  static constexpr int64_t ANY = UNREACHED, SKIP = -1;

  const size_t few;
  Buffer<int64_t> ceiling;  // on the distance at which an arc reaches its head
  RoughBounds rough;

  static int64_t no_allowance(uint32_t) { return 0; }
  static Label without_arcs(Label label) { return label >> 32 << 32; }

  static int64_t excess(Label label, Label over) {
    return bridges_of(label) == bridges_of(over) ? cost_of(label) - cost_of(over) : ANY;
  }

  void allow(uint32_t y, int64_t reduced_cost) {
    rough.set(y, ceiling[y - first] = tree.distance[y] + reduced_cost);
  }

  // Visits the non-tree arcs that keep to their heads' ceilings, but for their tails' allowances.
  // `prepare` fetches what a visit needs of a head. Returns whether it skipped any.
  template <class Word, class Allowance, class Prepare, class Visit>
  bool scan(const InArcs<Word> &arcs, Allowance allowance, Prepare prepare, Visit visit) const {
    Sieve<Word> sieve(rough);
    int64_t skipped = 0;
    const auto fetch = [&](const auto &arc) {
      __builtin_prefetch(&ceiling[arc.head - first]), __builtin_prefetch(&tree.distance[arc.head]);
      prepare(arc.head);
    };
    const auto look_at = [&](uint32_t x, const auto &arc) {
      const uint32_t y = arc.head;
      const int64_t distance = tree.distance[x] + arc.cost,
                    reduced_cost = distance - tree.distance[y];
      if (distance - allowance(x) > ceiling[y - first]) return;
      const bool is_in_tree = !reduced_cost && arc.edge == tree_edge[y - first];
      if (!is_in_tree && y != tree.source) visit({x, y, reduced_cost, arc.edge});
      --skipped;
    };
    arcs.for_each_tail([&](uint32_t x, auto run) {
      if (!tree.is_reached(x) || allowance(x) == SKIP) return;
      sieve.pour(x, run, tree.distance[x] - allowance(x), fetch, look_at);
      skipped += run.end - run.begin;
    });
    sieve.drain(fetch, look_at);
    return skipped > 0;
  }
};
