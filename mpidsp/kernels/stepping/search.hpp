// One part's side of a search for shortest paths, in G or in G′.
//
// It is Δ-stepping (Meyer and Sanders, 2003) with Dijkstra's order inside each round. The part
// expands its own vertices up to a limit, and passes on the labels of those that are tails in other
// parts. So what travels is a label for each vertex, never one for each arc. A label that arrives
// late may improve vertices that were expanded already, and they are then expanded again.
//
// Of equal offers the one by the lowest edge number counts. The labels and origins at the end are
// therefore the same however the vertices are divided, and wherever the rounds end.
#pragma once

#include <variant>

#include "../graphs/radix_heap.hpp"
#include "../graphs/trees.hpp"
#include "in_arcs.hpp"
#include "label.hpp"
#include "rough.hpp"

class Search {
 public:
#pragma pack(push, 4)
  struct News {
    Label label;
    uint32_t vertex;
  };
  struct Origin {
    uint32_t tail;
    int64_t edge;
  };
#pragma pack(pop)
  struct Round {
    std::vector<News> news;
    int64_t expanded = 0, repeated = 0;
    bool is_full = false;
    Label least = NO_LABEL;  // of the news, and of the vertices that wait
    Label furthest = 0;      // of those that were expanded
  };

  const uint32_t first, count;
  Buffer<Origin> origins;

  // Of `labels`, which has an entry for every vertex, it touches only its own.
  Search(Label *labels, uint32_t first, uint32_t count, uint32_t source, int shift)
      : first(first),
        count(count),
        origins(count),
        labels(labels),
        rough(first, count, shift),
        is_wanted(count / 64),
        was_expanded(count) {
    std::fill_n(labels + first, count, NO_LABEL);
    std::fill_n(origins.data(), count, Origin{source, -1});
    if (source - first < count) labels[source] = 0;
  }

  // Adds arcs, also to a search that has ended. `wanted` marks the tails of those that other parts
  // add.
  template <class Word> void extend(const InArcs<Word> &arcs, const uint64_t *wanted) {
    lists.push_back(&arcs);
    heap.rewind(0);
    was_expanded.assign(count, false);
    for (uint32_t i = first / 64; i < (first + count) / 64; ++i) {
      is_wanted[i - first / 64] |= wanted[i];
      for (uint64_t word = wanted[i] | arcs.is_tail[i]; word; word &= word - 1)
        if (const uint32_t v = 64 * i + __builtin_ctzll(word); labels[v] != NO_LABEL)
          heap.push(labels[v], v);
    }
  }

  // Takes in all parts' news, and expands up to `limit` or until about `budget` arcs are scanned.
  Round advance(const News *news, size_t size, Label limit, int64_t budget) {
    batch.clear();
    Label lowest = NO_LABEL;
    for (size_t i = 0; i < size; ++i)
      if (news[i].vertex - first >= count && is_tail(news[i].vertex))
        batch.push_back(news[i]), lowest = std::min(lowest, Label(news[i].label));
    heap.rewind(lowest);
    relax_batch();

    Round round;
    while (!heap.empty()) {
      const auto [label, v] = heap.pop();
      if (label > limit || budget <= 0) {
        heap.push(label, v), round.least = std::min(round.least, label);
        break;
      }
      take_ties(label, v, round);
      budget -= relax_batch() + batch.size();
    }
    round.is_full = budget <= 0;
    return round;
  }

 private:
  Label *const labels;
  RoughBounds rough;  // on the labels' costs; no bound behind a bridge
  std::vector<std::variant<const InArcs<int32_t> *, const InArcs<int64_t> *>> lists;
  std::vector<uint64_t> is_wanted;
  std::vector<bool> was_expanded;
  RadixHeapOf<Label> heap;
  std::vector<News> batch;

  bool is_tail(uint32_t v) const {
    for (const auto &list : lists)
      if (std::visit([&](auto *arcs) { return arcs->has(v); }, list)) return true;
    return false;
  }

  // Vertices with one label are expanded together, so that their cache misses overlap.
  void take_ties(Label label, uint32_t one, Round &round) {
    batch.assign(1, {label, one});
    heap.pop_ties([&](uint32_t v) {
      batch.push_back({label, v});
      __builtin_prefetch(&labels[v]);
    });
    size_t kept = 0;
    for (const News item : batch) batch[kept] = item, kept += labels[item.vertex] == label;
    batch.resize(kept);
    for (const News &item : batch) {
      const uint32_t own = item.vertex - first;
      round.repeated += was_expanded[own], was_expanded[own] = true;
      if (is_wanted[own / 64] >> own % 64 & 1)
        round.news.push_back(item), round.least = std::min(round.least, label);
    }
    round.expanded += kept, round.furthest = label;
  }

  // Returns how many arcs it scanned.
  int64_t relax_batch() {
    int64_t scanned = 0;
    for (const auto &list : lists)
      scanned += std::visit([&](auto *arcs) { return relax(*arcs); }, list);
    return scanned;
  }

  template <class Word> int64_t relax(const InArcs<Word> &arcs) {
    int64_t scanned = 0;
    Sieve<Word> sieve(rough);
    const auto prepare = [&](const auto &arc) {
      __builtin_prefetch(&labels[arc.head]), __builtin_prefetch(&origins[arc.head - first], 1);
    };
    const auto offer = [&](size_t i, const auto &arc) {
      const Label label = batch[i].label + step_of<Word>(arc.cost);
      if (label <= labels[arc.head]) accept(arc.head, label, {batch[i].vertex, arc.edge});
    };
    for (size_t i = 0, size = batch.size(); i < size; ++i) {
      if (i + 12 < size) arcs.prefetch_index(batch[i + 12].vertex);
      if (i + 4 < size) {
        const char *start = reinterpret_cast<const char *>(arcs.from(batch[i + 4].vertex).begin);
        __builtin_prefetch(start), __builtin_prefetch(start + 64), __builtin_prefetch(start + 128);
      }
      const auto run = arcs.from(batch[i].vertex);
      sieve.pour(i, run, rough_cost(batch[i].label), prepare, offer);
      scanned += run.end - run.begin;
    }
    sieve.drain(prepare, offer);
    return scanned;
  }

  static int64_t rough_cost(Label label) {
    return int64_t(std::min<Label>(label >> 32, UNREACHED));
  }

  void accept(uint32_t head, Label offer, Origin origin) {
    Origin &held = origins[head - first];
    if (offer < labels[head])
      labels[head] = offer, held = origin, heap.push(offer, head),
      rough.set(head, rough_cost(offer));
    else if (origin.edge < held.edge)
      held = origin;
  }
};
