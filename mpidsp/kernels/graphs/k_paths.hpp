// k disjoint paths to one sink, by successive shortest paths on the residual graph.
//
// The source's tree gives the first path and the first potentials. Each later search runs
// backwards from the sink: the potentials then steer it straight at the source, and it visits
// little beyond the paths themselves. With sharing, each use of an arc after the first costs a
// penalty that outweighs every path.
#pragma once

#include <queue>

#include "dijkstra.hpp"
#include "routes.hpp"

class KPaths {
  using Cost = __int128;
  static constexpr Cost PENALTY = Cost(1) << 80, NEVER = Cost(1) << 120;

 public:
  KPaths(const Network &network, const ShortestPathTree &tree)
      : network(network), tree(tree), states(network.n), flow(network.m),
        entering(network.n, network.m, [&](int64_t a) { return network.arcs[a].head; }) {}

  // Returns how many paths there are, and sets how many uses of arcs are repeats.
  size_t solve(int32_t sink, size_t k, bool allow_shared, std::vector<Path> &paths,
               int32_t &repeats) {
    repeats = 0;
    if (tree.vertices[sink].arc < 0) return 0;
    for (int32_t v = sink; v != tree.source; v = network.arcs[tree.vertices[v].arc].tail)
      send(tree.vertices[v].arc);
    const size_t exits = network.first[tree.source + 1] - network.first[tree.source];
    const size_t most = allow_shared ? k : std::min(k, exits);
    size_t found = 1;
    for (; found < most && search(sink, allow_shared); ++found) augment(sink);
    for (const Carrier &carrier : carriers) repeats += std::max(flow[carrier.arc] - 1, 0);
    paths.resize(std::max(paths.size(), found));
    for (size_t j = 0; j < found; ++j) take_path(sink, paths[j]);
    reset();
    return found;
  }

 private:
  struct State {
    Cost shift = 0;         // the potential, less the distance in T
    Cost distance = NEVER;  // to the sink, in the current search
    int32_t arc = 0;        // the first on that way; complemented, if it is taken backwards
    int32_t carriers = -1;  // a list of the arcs out of here that have carried flow
  };
  struct Carrier {
    int32_t arc, next;
  };
  using Entry = std::pair<Cost, int32_t>;

  const Network &network;
  const ShortestPathTree &tree;
  std::vector<State> states;
  std::vector<int32_t> flow, seen, shifted;
  const Groups entering;
  std::vector<Carrier> carriers;

  Cost potential(int32_t v) const { return tree.vertices[v].distance + states[v].shift; }

  void send(int32_t arc) {
    ++flow[arc];
    int32_t &list = states[network.arcs[arc].tail].carriers;
    for (int32_t c = list; c >= 0; c = carriers[c].next)
      if (carriers[c].arc == arc) return;
    carriers.push_back({arc, list});
    list = int32_t(carriers.size()) - 1;
  }

  bool search(int32_t sink, bool allow_shared) {
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
    seen.assign(1, sink);
    states[sink].distance = 0;
    heap.emplace(0, sink);
    while (!heap.empty() && heap.top().first < states[tree.source].distance) {
      const Entry top = heap.top();
      const int32_t b = top.second;
      heap.pop();
      if (top.first != states[b].distance) continue;
      const auto reach = [&](int32_t a, Cost cost, int32_t arc) {
        const Cost distance = top.first + cost + potential(a) - potential(b);
        if (distance >= states[a].distance) return;
        if (states[a].distance == NEVER) seen.push_back(a);
        states[a].distance = distance, states[a].arc = arc;
        heap.emplace(distance, a);
      };
      for (int64_t i = entering.first[b]; i < entering.first[b + 1]; ++i) {
        const int32_t arc = entering.items[i], a = network.arcs[arc].tail;
        if (tree.vertices[a].distance != UNREACHED && (allow_shared || !flow[arc]))
          reach(a, network.arcs[arc].cost + (flow[arc] ? PENALTY : 0), arc);
      }
      for (int32_t c = states[b].carriers; c >= 0; c = carriers[c].next)
        if (const int32_t arc = carriers[c].arc; flow[arc])
          reach(network.arcs[arc].head, -network.arcs[arc].cost - (flow[arc] > 1 ? PENALTY : 0), ~arc);
    }
    const Cost total = states[tree.source].distance;
    for (int32_t v : seen) {
      if (total != NEVER && states[v].distance < total)
        states[v].shift += total - states[v].distance, shifted.push_back(v);
      states[v].distance = NEVER;
    }
    return total != NEVER;
  }

  void augment(int32_t sink) {
    for (int32_t v = tree.source; v != sink;)
      if (const int32_t arc = states[v].arc; arc < 0)
        --flow[~arc], v = network.arcs[~arc].tail;
      else
        send(arc), v = network.arcs[arc].head;
  }

  void take_path(int32_t sink, Path &path) {
    path.clear();
    for (int32_t v = tree.source; v != sink;) {
      int32_t c = states[v].carriers;
      while (!flow[carriers[c].arc]) c = carriers[c].next;
      const int32_t arc = carriers[c].arc;
      --flow[arc], v = network.arcs[arc].head;
      path.push_back({v, network.edges[arc], network.arcs[arc].cost});
    }
    std::reverse(path.begin(), path.end());
  }

  void reset() {
    for (const Carrier &carrier : carriers)
      flow[carrier.arc] = 0, states[network.arcs[carrier.arc].tail].carriers = -1;
    for (int32_t v : shifted) states[v].shift = 0;
    carriers.clear(), shifted.clear();
  }
};
