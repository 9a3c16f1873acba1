// The cheapest path whose sums are within some caps, in a network from which arcs are left out.
//
// It is A* over labels, backwards from the sink. A label's estimate is the least cost from the source
// with what is left of a cap. That is read off the source's Pareto fronts, which all its sinks and
// all their searches share, and it is exact as long as no arc that is left out gets in the way.
#pragma once

#include <queue>

#include "budget.hpp"
#include "searches.hpp"

namespace risks {

using Sums = std::vector<int64_t>;

constexpr int64_t FAR = INT64_MAX;

// From the source to each vertex, or FAR.
inline Sums least_sums(Searches &searches, const Sums &weight, int32_t source) {
  Sums least;
  for (Value sum : searches.distances(source, false, [&](int32_t a) { return Value(weight[a]); }))
    least.push_back(int64_t(std::min(sum, Value(FAR))));
  return least;
}

// For one sum: at each vertex, the paths from a source that no other beats in both sum and cost.
class Fronts {
 public:
  // Cheap paths come first, and only so many are kept.
  Fronts(Searches &searches, const Sums &weight, int32_t source, Budget &budget)
      : least(least_sums(searches, weight, source)), points(searches.network.n) {
    const Network &network = searches.network;
    using Entry = std::tuple<int64_t, int64_t, int32_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
    const auto is_new = [&](int32_t v, int64_t sum) {
      return points[v].empty() || sum < points[v].back().sum;
    };
    int64_t room = MOST_SCANS + 4 * int64_t(network.m);
    for (heap.push({0, 0, source}); !heap.empty() && room > 0;) {
      const auto [cost, sum, v] = heap.top();
      heap.pop(), beyond = cost;
      if (!is_new(v, sum)) continue;
      points[v].push_back({sum, cost});
      for (int32_t a : network.leaving(v)) {
        const int32_t next = network.head[a];
        if (is_new(next, sum + weight[a])) heap.push({cost + network.cost[a], sum + weight[a], next});
        --room, budget.on_work(1);
      }
    }
  }

  // No path to v with a sum of at most `cap` costs less. FAR if there is none.
  int64_t cost(int32_t v, int64_t cap) const {
    if (least[v] > cap) return FAR;
    const auto within = std::partition_point(points[v].begin(), points[v].end(),
                                             [&](const Point &point) { return point.sum > cap; });
    return within == points[v].end() ? beyond : within->cost;
  }

 private:
  struct Point {
    int64_t sum, cost;
  };
  static constexpr int64_t MOST_SCANS = 1 << 21;
  Sums least;
  std::vector<std::vector<Point>> points;
  int64_t beyond = 0;  // the paths that were not kept cost at least this
};

class Constrained {
 public:
  const Network &network;
  const std::vector<Sums> &weights;  // for each sum, by arc
  Budget &budget;
  Sums caps;

  Constrained(Searches &searches, const std::vector<Sums> &weights, Budget &budget)
      : network(searches.network), weights(weights), budget(budget), searches(searches),
        settled(network.n, -1) {}

  // After `searches.start`.
  void start(Sums own_caps) {
    caps = std::move(own_caps);
    if (source == searches.source) return;
    source = -1, fronts.clear();
    for (const Sums &weight : weights) fronts.emplace_back(searches, weight, searches.source, budget);
    source = searches.source;
  }

  bool is_within(const Arcs &path) const {
    for (size_t j = 0; j < caps.size(); ++j) {
      int64_t sum = 0;
      for (int32_t a : path) sum += weights[j][a];
      if (sum > caps[j]) return false;
    }
    return true;
  }

  // Empty if there is none that costs less than `cutoff`.
  Arcs path_without(const Resources &lost, Value cutoff) {
    searches.closed.clear();
    for (int32_t r : lost)
      for (int32_t a : network.arcs_of(r)) searches.closed.set(a, Searches::CLOSED);
    budget.spend(searches.closed.marked().size());
    const size_t count = caps.size();
    labels.clear(), heap.clear(), settled.clear();
    left = caps;
    add({0, searches.sink, -1, -1}, cutoff);
    while (!heap.empty()) {
      std::pop_heap(heap.begin(), heap.end());
      const int32_t id = heap.back().label;
      heap.pop_back();
      const Label label = labels[id];
      if (label.vertex == source) return arcs_from(id);
      int64_t work = 1;
      if (!is_beaten(id, work)) {
        labels[id].next = settled[label.vertex], settled.set(label.vertex, id);
        for (int32_t a : network.entering(label.vertex)) {
          if (++work, searches.closed[a]) continue;
          for (size_t j = 0; j < count; ++j) left.push_back(left[id * count + j] - weights[j][a]);
          add({label.cost + network.cost[a], network.tail[a], a, id}, cutoff);
        }
      }
      budget.spend(work);
      if (labels.size() > budget.most_labels) throw OutOfWork();
    }
    return {};
  }

 private:
  struct Label {
    int64_t cost;
    int32_t vertex, arc, parent, next = -1;  // `next` was settled before it at its vertex
  };
  struct Entry {
    int64_t bound, cost;
    int32_t label;
    // Among equal bounds, the one that has come furthest. Every tie is settled.
    bool operator<(const Entry &other) const {
      return std::tie(other.bound, cost, label) < std::tie(bound, other.cost, other.label);
    }
  };

  Searches &searches;
  int32_t source = -1;
  std::vector<Fronts> fronts;
  std::vector<Label> labels;
  Sums left;  // of each cap, for each label
  std::vector<Entry> heap;
  Marks<int32_t> settled;

  // What it leaves of the caps stands at the end of `left`.
  void add(Label label, Value cutoff) {
    const int32_t id = int32_t(labels.size());
    Value rest = searches.distance(label.vertex);
    for (size_t j = 0; j < caps.size(); ++j)
      rest = std::max(rest, Value(fronts[j].cost(label.vertex, left[id * caps.size() + j])));
    if (rest >= FAR || label.cost + rest >= cutoff) return left.resize(id * caps.size());
    labels.push_back(label), heap.push_back({label.cost + int64_t(rest), label.cost, id});
    std::push_heap(heap.begin(), heap.end());
  }

  bool is_beaten(int32_t id, int64_t &work) const {
    const size_t count = caps.size();
    for (int32_t other = settled[labels[id].vertex]; other >= 0; other = labels[other].next) {
      bool beats = labels[other].cost <= labels[id].cost;
      for (size_t j = 0; j < count; ++j) beats &= left[other * count + j] >= left[id * count + j];
      if (++work, beats) return true;
    }
    return false;
  }

  Arcs arcs_from(int32_t id) const {
    Arcs arcs;
    for (; labels[id].parent >= 0; id = labels[id].parent) arcs.push_back(labels[id].arc);
    return arcs;
  }
};

}  // namespace risks
