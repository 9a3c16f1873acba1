// The search by owners (by_owners.hpp) where each path has caps, or where the first path goes first.
//
// A node gives each path the cheapest way within the caps among the resources left to it. If both
// use one, it is taken from the first or from the second. The flow that bounds the other searches
// does not know which path has which arc, so here it only gives a floor for the whole row.
#pragma once

#include "choices.hpp"
#include "row.hpp"

namespace risks {

class ByLimits {
 public:
  Pair best_pair;

  ByLimits(Row &row, Constrained &constrained)
      : row(row), network(row.network), constrained(constrained), of_first(constrained),
        of_second(constrained), on_detour(network.resources, 0) {}

  // `known` is a disjoint pair or empty, and none costs less than `least`. True if it finishes.
  bool solve(const Pair &known, Value least, bool shortest_first) {
    open = {}, of_first.clear(), of_second.clear(), best = NEVER, best_pair = {}, steps = 0;
    floor = least, is_ranked = shortest_first, bound = value(0, 0), cheapest = 0;
    if (!known[0].empty() && constrained.is_within(known[0]) && constrained.is_within(known[1]))
      offer(known);
    try {
      Choice *const root = of_first.make({});
      cheapest = root->cost;
      open.push(node(root, is_ranked ? of_second.make({}) : root), best);
      while ((bound = open.bound()) < best) step(open.pop());
    } catch (OutOfWork) {  // `bound` is still that of the node in hand
    }
    return bound >= best;
  }

  // The two paths of the truly best pair cost at least this much.
  int64_t least_total() const {
    return int64_t(std::min(is_ranked ? std::max(floor, bound / FIRST * 2) : bound, Value(FAR)));
  }

 private:
  struct Node {
    Value bound;
    Choice *first, *second;
  };
  static constexpr Value FIRST = Value(1) << 62;  // outweighs any cost of the second path
  static constexpr size_t TRIED = 8, GUESS_EVERY = 4;

  Row &row;
  const Network &network;
  Constrained &constrained;
  Choices of_first, of_second;  // unless the paths are ranked, both take theirs from the first
  Marks<char> on_detour;
  Frontier<Node> open;
  Value best = NEVER, bound = 0, floor = 0, cheapest = 0;
  bool is_ranked = false;
  size_t steps = 0;

  // A bound for pairs whose paths cost at least this much. A ranked second is never the cheaper.
  Value value(Value first, Value second) const {
    if (first >= NEVER || second >= NEVER) return NEVER;
    if (is_ranked) return first * FIRST + std::max({second, first, floor - first});
    return std::max(first + second, floor);
  }

  Node node(Choice *first, Choice *second) const {
    return {value(first->cost, second->cost), first, second};
  }

  void offer(Pair pair) {
    if (network.cost_of(pair[1]) < network.cost_of(pair[0])) std::swap(pair[0], pair[1]);
    const Value own = value(network.cost_of(pair[0]), network.cost_of(pair[1]));
    if (own >= best) return;
    best = own, best_pair = std::move(pair);
    of_first.cutoff = is_ranked ? best / FIRST + 1 : best - cheapest;
  }

  Resources resources_on(const Arcs &path) const {
    Resources used;
    for (int32_t a : path)
      for (int32_t r : network.resources_of(a)) used.push_back(r);
    return used;
  }

  // Keeps one path, and gives it its best backup.
  void guess(const Arcs &path) {
    const Value cutoff = is_ranked ? NEVER : best - network.cost_of(path);
    const Arcs backup = constrained.path_without(resources_on(path), cutoff);
    if (!backup.empty()) offer({path, backup});
  }

  void step(const Node &parent) {
    const Pair pair{parent.first->path, parent.second->path};
    const Resources shared = row.shared(pair);
    constrained.budget.spend(pair[0].size() + pair[1].size());
    if (shared.empty()) return offer(pair);
    if (steps++ % GUESS_EVERY == 0) guess(pair[is_ranked ? 0 : steps / GUESS_EVERY % 2]);
    if (!is_ranked || !give_way(parent, shared)) branch(parent, shared);
  }

  // The second path loses at once all that the first cannot do without. False if that is no news.
  bool give_way(const Node &parent, const Resources &shared) {
    const auto is_needed = [&](int32_t r) {
      return of_first.without(parent.first, r)->cost >= of_first.cutoff;
    };
    if (!is_needed(shared.front()) && !is_needed(shared.back())) return false;
    Resources lost = parent.second->lost;
    for (int32_t r : resources_on(parent.first->path))
      if (!std::count(lost.begin(), lost.end(), r) && is_needed(r)) lost.push_back(r);
    open.push(node(parent.first, of_second.make(lost)), best);
    return true;
  }

  // Of a few shared resources, from the ends inwards, takes the one that costs most to give up.
  void branch(const Node &parent, Resources shared) {
    std::array<Node, 2> children;
    Value score = -1;
    for (size_t i = 0; i < TRIED && !shared.empty() && score < 2 * best; ++i) {
      const int32_t resource = i % 2 ? shared.back() : shared.front();
      shared.erase(i % 2 ? shared.end() - 1 : shared.begin());
      Choice *const first = of_first.without(parent.first, resource);
      Choice *const second = (is_ranked ? of_second : of_first).without(parent.second, resource);
      const Value own = pain(first, parent.second) + pain(parent.first, second);
      if (own > score)
        score = own, children = {node(first, parent.second), node(parent.first, second)};
      if (first->cost < NEVER && second->cost < NEVER) keep_only_those_on(*first, *second, shared);
    }
    const bool is_symmetric = parent.first == parent.second;
    for (int side = is_symmetric; side < 2; ++side) open.push(children[side], best);
  }

  // As a node's bound, but it also tells apart those that lie below the floor.
  Value pain(const Choice *first, const Choice *second) const {
    const Value own = is_ranked ? value(first->cost, second->cost) : first->cost + second->cost;
    return std::min(own, best);
  }

  // A resource that both detours avoid costs no more to give up than the one that they go round.
  void keep_only_those_on(const Choice &one, const Choice &other, Resources &resources) {
    on_detour.clear();
    for (const Choice *choice : {&one, &other})
      for (int32_t a : choice->path)
        for (int32_t r : network.resources_of(a)) on_detour.set(r, true);
    const auto is_avoided = [&](int32_t r) { return !on_detour[r]; };
    resources.erase(std::remove_if(resources.begin(), resources.end(), is_avoided), resources.end());
  }
};

}  // namespace risks
