// Step 3: which of the non-tree arcs into one part's vertices go into G′.
//
// On a graph with many arcs for each vertex, few of them matter. G′ starts with each head's
// cheapest, and after a search it gets those that would lower a label, until there are none. This
// is column generation, and like there the arcs are said to be priced.
#pragma once

#include <tuple>

#include "in_arcs.hpp"
#include "tree.hpp"

struct Chosen {
  uint32_t tail, head;
  int64_t reduced_cost, edge;

  bool operator<(const Chosen &other) const {
    return std::tie(head, reduced_cost, edge) < std::tie(other.head, other.reduced_cost, other.edge);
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

  Choice(const Tree &tree, uint32_t first, uint32_t count, const int64_t *tree_edge)
      : tree(tree), first(first), count(count), tree_edge(tree_edge), ceiling(count) {}

  // For each head, the few of least reduced cost. Returns whether any other is left.
  template <class Word> bool take_cheapest(const InArcs<Word> &arcs) {
    Buffer<Chosen> lists(size_t(FEW) * count);
    std::vector<uint8_t> lengths(count);
    std::fill_n(ceiling.data(), count, ANY);
    const auto list_of = [&](const Chosen &arc) { return &lists[size_t(FEW) * (arc.head - first)]; };
    bool is_any_left = false;
    const auto insert = [&](const Chosen &arc) {
      Chosen *const list = list_of(arc);
      uint8_t &length = lengths[arc.head - first];
      is_any_left |= length == FEW;
      if (length == FEW && list[FEW - 1] < arc) return;
      int at = length < FEW ? length++ : FEW - 1;
      for (; at > 0 && arc < list[at - 1]; --at) list[at] = list[at - 1];
      list[at] = arc;
      if (length == FEW) allow(arc.head, list[FEW - 1].reduced_cost);
    };
    const auto prepare = [&](const Chosen &arc) {
      __builtin_prefetch(list_of(arc)), __builtin_prefetch(list_of(arc) + FEW - 1);
    };
    const bool skipped_any = scan(arcs, no_allowance, prepare, insert);
    chosen.reserve(std::accumulate(lengths.begin(), lengths.end(), size_t(count) / 4));
    for (uint32_t i = 0; i < count; ++i)
      chosen.insert(chosen.end(), &lists[size_t(FEW) * i], &lists[size_t(FEW) * i] + lengths[i]);
    return is_any_left || skipped_any;
  }

  // For each head, the few that would lower its label most. `least` is from `least_towards`.
  //
  // The tree path from x to y lies within those from x and from y to the centre. So no label on it
  // is below least[y] - (least[centre] - least[x]), which rules out most arcs without a walk.
  template <class Word>
  void take_improving(const InArcs<Word> &arcs, const Label *labels, const Label *least,
                      uint32_t centre) {
    for (uint32_t y = first; y < first + count; ++y) allow(y, excess(labels[2 * y], least[y]) - 1);
    std::vector<std::tuple<uint32_t, Label, Chosen>> offers;
    const auto allowance = [&](uint32_t x) { return excess(least[centre], least[x]); };
    const auto prepare = [&](const Chosen &arc) {
      __builtin_prefetch(&labels[2 * arc.head]), __builtin_prefetch(&tree.vertices[arc.head]);
    };
    scan(arcs, allowance, prepare, [&](const Chosen &arc) {
      Label lowest = NO_LABEL;
      tree.walk(arc.tail, arc.head, [&](uint32_t node) { lowest = std::min(lowest, labels[node]); });
      const Label price = without_arcs(lowest) + label_of(0, arc.reduced_cost, 0);
      if (price < without_arcs(labels[2 * arc.head])) offers.emplace_back(arc.head, price, arc);
    });
    std::sort(offers.begin(), offers.end());
    latest = chosen.size(), is_first = false;
    for (size_t i = 0; i < offers.size(); ++i)
      if (i < FEW || std::get<0>(offers[i - FEW]) != std::get<0>(offers[i]))
        chosen.push_back(std::get<2>(offers[i]));
    std::sort(chosen.begin() + latest, chosen.end());
  }

  // All that could ever lower a label, however low the labels on their tree paths become.
  template <class Word> void take_possible(const InArcs<Word> &arcs, const Label *labels) {
    for (uint32_t y = first; y < first + count; ++y) allow(y, excess(labels[2 * y], 0) - 1);
    latest = chosen.size(), is_first = false;
    scan(arcs, no_allowance, [](const Chosen &) {}, [&](const Chosen &arc) { chosen.push_back(arc); });
    std::sort(chosen.begin() + latest, chosen.end());
  }

 private:
  static constexpr int FEW = 3;  // all the non-tree arcs of a grid
  static constexpr int64_t ANY = UNREACHED;

  Buffer<int64_t> ceiling;  // on the distance at which an arc reaches its head

  static int64_t no_allowance(uint32_t) { return 0; }
  static Label without_arcs(Label label) { return label >> 32 << 32; }

  static int64_t excess(Label label, Label over) {
    return bridges_of(label) == bridges_of(over) ? cost_of(label) - cost_of(over) : ANY;
  }

  void allow(uint32_t y, int64_t reduced_cost) { ceiling[y - first] = tree.distance[y] + reduced_cost; }

  // Visits the non-tree arcs that keep to their heads' ceilings, but for their tails' allowances.
  // They wait in a queue while `prepare` fetches what they need. Returns whether it skipped any.
  template <class Word, class Allowance, class Prepare, class Visit>
  bool scan(const InArcs<Word> &arcs, Allowance allowance, Prepare prepare, Visit visit) const {
    constexpr int QUEUE = 64, AHEAD = InArcs<Word>::LOOK_AHEAD;
    const int64_t *const limit = ceiling.data();
    Chosen queue[QUEUE];
    int64_t waiting = 0, skipped = 0;
    const auto drain = [&] {
      for (int i = 0; i < waiting; ++i) __builtin_prefetch(&tree.distance[queue[i].head]), prepare(queue[i]);
      for (int i = 0; i < waiting; ++i) {
        Chosen &arc = queue[i];
        arc.reduced_cost -= tree.distance[arc.head];
        const bool is_in_tree = !arc.reduced_cost && arc.edge == tree_edge[arc.head - first];
        if (!is_in_tree && arc.head != tree.source) visit(arc);
      }
      skipped -= waiting, waiting = 0;
    };
    arcs.for_each_tail([&](uint32_t x, auto run) {
      if (!tree.is_reached(x)) return;
      const int64_t distance = tree.distance[x], slack = allowance(x);
      skipped += run.end - run.begin;
      for (auto *arc = run.begin; arc < run.end; ++arc) {
        __builtin_prefetch(limit + (arc[AHEAD].head - first));
        queue[waiting] = {x, arc->head, distance + arc->cost, arc->edge};
        waiting += distance + arc->cost - slack <= limit[arc->head - first];
        if (waiting == QUEUE) drain();
      }
    });
    drain();
    return skipped > 0;
  }
};
