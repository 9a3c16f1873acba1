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

// Into an ordered list of fixed length, whose last item drops out.
template <class T> void insert_in_order(T *list, size_t length, const T &item) {
  size_t at = length - 1;
  if (list[at] < item) return;
  for (; at > 0 && item < list[at - 1]; --at) list[at] = list[at - 1];
  list[at] = item;
}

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
        rough(first, count, shift) {}

  // For each head, the few of least reduced cost. Returns whether any other is left.
  //
  // A head's list has one more place, for its tree arc. With 32-bit words that fills a cache line.
  template <class Word> bool take_cheapest(const InArcs<Word> &arcs) {
    struct Offer {
      int64_t distance;
      uint32_t tail;
      Word edge;
      bool operator<(const Offer &other) const {
        return std::tie(distance, edge) < std::tie(other.distance, other.edge);
      }
    };
    constexpr int64_t NONE = INT64_MAX;
    const size_t length = few + 1;
    Buffer<Offer> lists(length * count);
    std::fill_n(lists.data(), length * count, Offer{NONE, 0, 0});
    const auto list_of = [&](uint32_t head) { return &lists[length * (head - first)]; };
    const auto prepare = [&](const auto &arc) { __builtin_prefetch(list_of(arc.head), 1); };
    int64_t left = scan(arcs, no_allowance, prepare, [&](uint32_t x, const auto &arc) {
      Offer *const list = list_of(arc.head);
      insert_in_order(list, length, {tree.distance[x] + arc.cost, x, arc.edge});
      rough.set(arc.head, list[few].distance);
    });
    chosen.reserve(std::min<size_t>(left, few * count) + count / 4);
    for (uint32_t y = first; y < first + count; ++y) {
      const size_t end = chosen.size() + few;
      left -= tree.vertices[y].depth > 0;
      for (const Offer *it = list_of(y); it < list_of(y + 1) && it->distance != NONE; ++it) {
        const Chosen arc{it->tail, y, it->distance - tree.distance[y], it->edge};
        left -= y == tree.source;
        if (can_matter(arc) && chosen.size() < end) chosen.push_back(arc);
      }
    }
    return left > int64_t(chosen.size());
  }

  // Pricing takes, for each head, the few that would lower its label most.
  //
  // `least` is from `least_towards`. The tree path from x to y lies within those from x and from y
  // to the centre. So no label on it is below both least[x] and least[y], which rules out most arcs
  // without a walk.
  struct Prices {
    const Label *labels, *least;
    uint32_t centre;
  };

  // Looks only for labels below `cap`, and only at the tails that such a label cuts off.
  template <class Word> void take_below(const InArcs<Word> &arcs, Prices prices, Label cap) {
    Offers offers(count);
    const auto is_cut_off = [&](uint32_t x) { return prices.least[x] < cap; };
    scan_promising(arcs, prices, cap, cap, is_cut_off,
                   [&](const Chosen &arc) { price(arc, prices, cap, offers); });
    take_best(offers);
  }

  // The first call makes a shortlist, to which later ones keep unless it grew too long. It holds
  // while no entry of `least` falls to below `floor`.
  template <class Word> void take_improving(const InArcs<Word> &arcs, Prices prices, Label floor) {
    Offers offers(count);
    if (has_shortlist) {
      for (size_t i = 0; i < shortlist.size(); ++i) {
        if (i + 16 < shortlist.size()) prefetch_head(shortlist[i + 16].head, prices);
        price(shortlist[i], prices, NO_LABEL, offers);
      }
    } else {
      const size_t room = SHORTLIST * count;
      shortlist.reserve(room);
      const auto any = [](uint32_t) { return true; };
      scan_promising(arcs, prices, NO_LABEL, floor, any, [&](const Chosen &arc) {
        if (shortlist.size() < room) shortlist.push_back(arc);
        price(arc, prices, NO_LABEL, offers);
      });
      has_shortlist = shortlist.size() < room;
      if (!has_shortlist) drop_shortlist();
    }
    take_best(offers);
  }

  void drop_shortlist() { shortlist = std::vector<Chosen>(), has_shortlist = false; }

  // All that could ever lower a label, however low the labels on their tree paths become.
  template <class Word> void take_possible(const InArcs<Word> &arcs, const Label *labels) {
    const auto limit = [&](uint32_t y) { return excess(labels[2 * y], 0); };
    for (uint32_t y = first; y < first + count; ++y) allow(y, limit(y) - 1);
    latest = chosen.size(), is_first = false;
    scan(arcs, no_allowance, [](const auto &) {}, [&](uint32_t x, const auto &given) {
      const Chosen arc = reduced(x, given);
      if (arc.reduced_cost < limit(arc.head) && can_matter(arc)) chosen.push_back(arc);
    });
    std::sort(chosen.begin() + latest, chosen.end());
  }

 private:
  static constexpr int64_t ANY = UNREACHED, SKIP = -1;
  static constexpr size_t SHORTLIST = 3;  // arcs for each vertex

  // A head gets a list of `few` prices, each with its arc, when it is first offered one.
  struct Offers {
    std::vector<std::pair<Label, Chosen>> lists;
    std::vector<uint32_t> number;  // of each head's list, from 1
    explicit Offers(uint32_t heads) : number(heads) {}
  };

  const size_t few;
  RoughBounds rough;  // on the distance at which an arc reaches its head
  std::vector<Chosen> shortlist;
  bool has_shortlist = false;

  static int64_t no_allowance(uint32_t) { return 0; }
  static Label without_arcs(Label label) { return label >> 32 << 32; }

  static int64_t excess(Label label, Label over) {
    return bridges_of(label) == bridges_of(over) ? cost_of(label) - cost_of(over) : ANY;
  }

  void allow(uint32_t y, int64_t reduced_cost) { rough.set(y, tree.distance[y] + reduced_cost); }

  template <class Arc> Chosen reduced(uint32_t x, const Arc &arc) const {
    return {x, arc.head, tree.distance[x] + arc.cost - tree.distance[arc.head], arc.edge};
  }

  bool can_matter(const Chosen &arc) const {
    const bool is_in_tree = !arc.reduced_cost && arc.edge == tree_edge[arc.head - first];
    return !is_in_tree && arc.head != tree.source;
  }

  static Label price_at(Label on_path, const Chosen &arc) {
    return without_arcs(on_path) + label_of(0, arc.reduced_cost, 0);
  }
  static bool lowers(const Chosen &arc, Label on_path, Label label) {
    return price_at(on_path, arc) < without_arcs(label);
  }

  static void prefetch_head(uint32_t y, Prices prices) {
    __builtin_prefetch(&prices.least[y]), __builtin_prefetch(&prices.labels[2 * y]);
  }

  // Offers the arc if it lowers its head's label to below `cap`.
  void price(const Chosen &arc, Prices prices, Label cap, Offers &offers) const {
    const uint32_t x = arc.tail, y = arc.head;
    const Label to_beat = std::min(prices.labels[2 * y], cap);
    const Label bound = std::min(prices.least[x], prices.least[y]);
    if (!lowers(arc, bound, to_beat)) return;
    uint32_t &number = offers.number[y - first];
    if (number && offers.lists[few * number - 1].first < price_at(bound, arc)) return;
    Label lowest = NO_LABEL;
    tree.walk(x, y, [&](uint32_t node) { lowest = std::min(lowest, prices.labels[node]); });
    if (!lowers(arc, lowest, to_beat)) return;
    if (!number) {
      offers.lists.insert(offers.lists.end(), few, {NO_LABEL, {}});
      number = uint32_t(offers.lists.size() / few);
    }
    insert_in_order(&offers.lists[few * (number - 1)], few, {price_at(lowest, arc), arc});
  }

  void take_best(const Offers &offers) {
    latest = chosen.size(), is_first = false;
    for (const auto &[price, arc] : offers.lists)
      if (price != NO_LABEL) chosen.push_back(arc);
    std::sort(chosen.begin() + latest, chosen.end());
  }

  // Visits the arcs that might give a label below `cap`, were all of `least` to fall to `floor`.
  // The sieve takes least[y] - (least[centre] - least[x]) for the lower of least[x] and least[y].
  template <class Word, class IsWanted, class Visit>
  void scan_promising(const InArcs<Word> &arcs, Prices prices, Label cap, Label floor,
                      IsWanted is_wanted, Visit visit) {
    const auto least = [&](uint32_t v) { return std::min(prices.least[v], floor); };
    const auto to_beat = [&](uint32_t y) { return std::min(prices.labels[2 * y], cap); };
    for (uint32_t y = first; y < first + count; ++y) allow(y, excess(to_beat(y), least(y)) - 1);
    const auto allowance = [&](uint32_t x) {
      return is_wanted(x) ? excess(least(prices.centre), least(x)) : SKIP;
    };
    const auto prepare = [&](const auto &arc) {
      __builtin_prefetch(&tree.distance[arc.head]), prefetch_head(arc.head, prices);
    };
    scan(arcs, allowance, prepare, [&](uint32_t x, const auto &given) {
      const Chosen arc = reduced(x, given);
      if (lowers(arc, std::min(least(x), least(arc.head)), to_beat(arc.head)) && can_matter(arc))
        visit(arc);
    });
  }

  // Visits at least the arcs that keep to their heads' bounds, but for their tails' allowances.
  // `prepare` fetches what a visit needs. Returns how many arcs went into the sieve.
  template <class Word, class Allowance, class Prepare, class Visit>
  int64_t scan(const InArcs<Word> &arcs, Allowance allowance, Prepare prepare, Visit visit) const {
    Sieve<Word> sieve(rough);
    int64_t poured = 0;
    arcs.for_each_tail([&](uint32_t x, auto run) {
      if (!tree.is_reached(x) || allowance(x) == SKIP) return;
      sieve.pour(x, run, tree.distance[x] - allowance(x), prepare, visit);
      poured += run.end - run.begin;
    });
    sieve.drain(prepare, visit);
    return poured;
  }
};
