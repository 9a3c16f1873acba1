// Shortest paths and least-cost flows into one sink, in a network from which arcs are left out.
//
// Searches run backwards, on costs reduced by the distances from the source. That steers them
// straight at the source. All count their work in arcs, which is the same on every machine.
#pragma once

#include <array>

#include "network.hpp"

namespace risks {

using Pair = std::array<Arcs, 2>;

class Searches {
 public:
  const Network &network;
  int32_t source = -1, sink = -1;
  int64_t work = 0;
  Marks<int32_t> closed;  // how much of each arc's capacity is taken; CLOSED for all of it
  static constexpr int32_t CLOSED = 2;

  explicit Searches(const Network &network)
      : network(network), closed(network.m, 0), label(network.n, NEVER), shift(network.n, 0),
        flow(network.m, 0), carriers(network.n, 0), excess(network.n, 0), via(network.n) {}

  void start(int32_t from, int32_t to) {
    if (from != source) from_source = distances(from, false, [&](int32_t a) { return cost(a); });
    source = from, sink = to, work = 0;
  }

  // From `root` to every vertex, or `backwards` from every vertex to it.
  template <class Weight> std::vector<Value> distances(int32_t root, bool backwards, Weight weight) {
    dijkstra(root, [](int32_t) { return false; }, [&](int32_t v) {
      for (int32_t a : backwards ? network.entering(v) : network.leaving(v))
        reach(v, backwards ? network.tail[a] : network.head[a], weight(a), a);
    });
    std::vector<Value> all(network.n, NEVER);
    for (int32_t v : label.marked()) all[v] = label[v];
    return all;
  }

  // The path to the sink of least cost plus extra(arc), without closed arcs; empty if none.
  template <class Extra> Arcs path(Extra extra) {
    shift.clear();
    const int32_t end = dijkstra(sink, [&](int32_t v) { return v == source; }, [&](int32_t v) {
      for (int32_t a : network.entering(v))
        if (!closed[a]) reach(v, network.tail[a], reduced(a) + extra(a), a);
    });
    Arcs arcs;
    for (int32_t v = source; end >= 0 && v != sink; v = network.head[via[v]]) arcs.push_back(via[v]);
    return arcs;
  }

  // The least cost of two units of flow that take in every chain from its first tail to its last
  // head, or NEVER. A chain may come to lie on a cycle, so this is only a bound for such pairs.
  template <class Capacity> Value route(const std::vector<Arcs> &chains, Capacity capacity) {
    shift.clear(), flow.clear(), carriers.clear(), excess.clear();
    excess.set(source, 2);
    std::vector<int32_t> deficits{sink, sink};
    Value total = 0;
    for (const Arcs &chain : chains) {
      const int32_t end = network.head[chain.back()];
      excess.set(end, excess[end] + 1), deficits.push_back(network.tail[chain.front()]);
      total += network.cost_of(chain);
      for (int32_t a : chain) {
        if (closed[a] >= capacity(a)) return NEVER;
        closed.set(a, closed[a] + 1);
      }
    }
    for (int32_t deficit : deficits) {
      int32_t v = dijkstra(deficit, [&](int32_t v) { return excess[v] > 0; }, [&](int32_t v) {
        for (int32_t a : network.entering(v))
          if (!(flow[a] | closed[a]) || flow[a] + closed[a] < capacity(a))
            reach(v, network.tail[a], reduced(a), a);
        if (carriers[v])
          for (int32_t a : network.leaving(v))
            if (flow[a]) reach(v, network.head[a], -reduced(a), ~a);
      });
      if (v < 0) return NEVER;
      for (int32_t u : label.marked())
        if (label[u] < label[v]) shift.set(u, shift[u] + label[v] - label[u]);
      for (excess.set(v, excess[v] - 1); v != deficit;) {
        const int32_t a = via[v] < 0 ? ~via[v] : via[v], units = via[v] < 0 ? -1 : 1;
        flow.set(a, flow[a] + units), carriers.set(network.tail[a], true);
        total += units * cost(a), v = units < 0 ? network.tail[a] : network.head[a];
      }
    }
    return total;
  }

  // Takes the last flow apart into two walks.
  Pair walks(std::vector<Arcs> chains) {
    Pair pair;
    for (Arcs &walk : pair)
      for (int32_t v = source; v != sink; v = network.head[walk.back()]) {
        const auto chain = std::find_if(chains.begin(), chains.end(),
                                        [&](const Arcs &c) { return network.tail[c[0]] == v; });
        if (chain != chains.end()) {
          walk.insert(walk.end(), chain->begin(), chain->end());
          chains.erase(chain);
        } else {
          const Items arcs = network.leaving(v);
          walk.push_back(*std::find_if(arcs.first, arcs.last, [&](int32_t a) { return flow[a]; }));
          flow.set(walk.back(), flow[walk.back()] - 1);
        }
      }
    return pair;
  }

  // Under the last flow's potentials. A pair costs at least that flow, plus its positive ones.
  Value reduced(int32_t a) const {
    const int32_t u = network.tail[a], v = network.head[a];
    if (from_source[u] == NEVER) return NEVER;
    return cost(a) + from_source[u] + shift[u] - from_source[v] - shift[v];
  }

  Value cost(int32_t a) const { return network.cost[a]; }
  Value distance(int32_t v) const { return from_source[v]; }

 private:
  using Entry = std::pair<Value, int32_t>;

  std::vector<Value> from_source;
  Marks<Value> label, shift;
  Marks<int32_t> flow, carriers, excess;
  std::vector<int32_t> via;  // the arc towards the root; complemented, if it is taken backwards
  std::vector<Entry> heap;

  template <class IsGoal, class Scan> int32_t dijkstra(int32_t root, IsGoal is_goal, Scan scan) {
    label.clear(), label.set(root, 0);
    for (heap.assign(1, {0, root}); !heap.empty();) {
      std::pop_heap(heap.begin(), heap.end(), std::greater<>());
      const auto [distance, v] = heap.back();
      heap.pop_back();
      if (distance != label[v]) continue;
      if (is_goal(v)) return v;
      scan(v);
    }
    return -1;
  }

  void reach(int32_t from, int32_t v, Value weight, int32_t arc) {
    ++work;
    if (const Value distance = label[from] + weight; distance < label[v]) {
      label.set(v, distance), via[v] = arc;
      heap.emplace_back(distance, v);
      std::push_heap(heap.begin(), heap.end(), std::greater<>());
    }
  }
};

}  // namespace risks
