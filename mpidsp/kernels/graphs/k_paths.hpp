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
      : network(network), tree(tree), states(network.n), flow(network.m) {}

  // Returns how many paths there are, and sets how many uses of arcs are repeats.
  size_t solve(int32_t sink, size_t k, bool allow_shared, std::vector<Path> &paths,
               int32_t &repeats) {
    repeats = 0;
    if (tree.vertices[sink].parent < 0) return 0;
    for (int32_t v = sink; v != tree.source; v = tree.vertices[v].parent) send(tree_arc(v), v);
    const auto exits = network.out[tree.source];
    const size_t most = allow_shared ? k : std::min<size_t>(k, exits.end() - exits.begin());
    size_t found = 1;
    for (; found < most && search(sink, allow_shared); ++found) augment(sink);
    for (const Carrier &carrier : carriers) repeats += std::max(flow[number(carrier.arc)] - 1, 0);
    paths.resize(std::max(paths.size(), found));
    for (size_t j = 0; j < found; ++j) take_path(sink, paths[j]);
    reset();
    return found;
  }

 private:
  struct State {
    Cost shift = 0;         // the potential, less the distance in T
    Cost distance = NEVER;  // to the sink, in the current search
    const Arc *arc = nullptr;
    int32_t next = -1;      // the search reached this vertex from `next`, by `arc`
    int32_t carriers = -1;  // a list of the arcs out of here that have carried flow
    bool reversed = false;
  };
  struct Carrier {
    const Arc *arc;  // as its head sees it
    int32_t head, next;
  };
  using Entry = std::pair<Cost, int32_t>;

  const Network &network;
  const ShortestPathTree &tree;
  std::vector<State> states;
  std::vector<int32_t> flow, seen, shifted;
  std::vector<Carrier> carriers;

  size_t number(const Arc *arc) const { return arc - network.in[0].begin(); }
  Cost potential(int32_t v) const { return tree.vertices[v].distance + states[v].shift; }

  const Arc *tree_arc(int32_t v) const {
    const auto &vertex = tree.vertices[v];
    return std::find_if(network.in[v].begin(), network.in[v].end(), [&](const Arc &arc) {
      return arc.other == vertex.parent && arc.edge == vertex.edge;
    });
  }

  void send(const Arc *arc, int32_t head) {
    ++flow[number(arc)];
    int32_t &list = states[arc->other].carriers;
    for (int32_t c = list; c >= 0; c = carriers[c].next)
      if (carriers[c].arc == arc) return;
    carriers.push_back({arc, head, list});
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
      const auto reach = [&](int32_t a, Cost cost, const Arc *arc, bool reversed) {
        const Cost distance = top.first + cost + potential(a) - potential(b);
        State &state = states[a];
        if (distance >= state.distance) return;
        if (state.distance == NEVER) seen.push_back(a);
        state.distance = distance, state.arc = arc, state.next = b, state.reversed = reversed;
        heap.emplace(distance, a);
      };
      for (const Arc &arc : network.in[b]) {
        const bool used = flow[number(&arc)] > 0;
        if (tree.vertices[arc.other].distance != UNREACHED && (allow_shared || !used))
          reach(arc.other, arc.cost + (used ? PENALTY : 0), &arc, false);
      }
      for (int32_t c = states[b].carriers; c >= 0; c = carriers[c].next)
        if (const int32_t units = flow[number(carriers[c].arc)])
          reach(carriers[c].head, -(carriers[c].arc->cost + (units > 1 ? PENALTY : 0)),
                carriers[c].arc, true);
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
    for (int32_t v = tree.source; v != sink; v = states[v].next)
      if (states[v].reversed)
        --flow[number(states[v].arc)];
      else
        send(states[v].arc, states[v].next);
  }

  void take_path(int32_t sink, Path &path) {
    path.clear();
    for (int32_t v = tree.source; v != sink;) {
      int32_t c = states[v].carriers;
      while (!flow[number(carriers[c].arc)]) c = carriers[c].next;
      --flow[number(carriers[c].arc)];
      v = carriers[c].head;
      path.push_back({v, carriers[c].arc->edge, carriers[c].arc->cost});
    }
    std::reverse(path.begin(), path.end());
  }

  void reset() {
    for (const Carrier &carrier : carriers)
      flow[number(carrier.arc)] = 0, states[carrier.arc->other].carriers = -1;
    for (int32_t v : shifted) states[v].shift = 0;
    carriers.clear(), shifted.clear();
  }
};
