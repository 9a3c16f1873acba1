// Branch and bound on who owns a resource, where each path has caps or the first path goes first.
#pragma once

#include <deque>
#include <map>

#include "constrained.hpp"
#include "row.hpp"

namespace risks {

inline int knob(const char *name, int usual) { const char *v = getenv(name); return v ? atoi(v) : usual; }

class ByLimits {
 public:
  static constexpr Value FIRST = Value(1) << 62;
  Value best = NEVER, bound = 0;
  Pair best_pair;

  ByLimits(Row &row, Constrained &constrained) : row(row), constrained(constrained) {}

  int64_t least_total() const { return int64_t(std::min(is_ranked ? std::max(floor, bound / FIRST * 2) : bound, Value(FAR))); }

  bool solve(const Pair &known, Value plain_cost, bool shortest_first) {
    open = {}, choices.clear(), best = NEVER, best_pair = {}, steps = 0;
    floor = plain_cost, is_ranked = shortest_first, bound = value(0, 0);
    if (!known[0].empty() && constrained.is_within(known[0]) && constrained.is_within(known[1])) offer(known);
    try {
      Choice *root = choose({}, NEVER);
      open.push(node(root, root), best);
      while ((bound = open.bound()) < best) step(open.pop());
    } catch (OutOfWork) {
    }
    return bound >= best;
  }

 private:
  struct Choice {
    Resources lost;
    Arcs path;
    Value cost;
    std::map<int32_t, Choice *> without;
  };
  struct Node {
    Value bound;
    std::array<Choice *, 2> sides;
  };
  size_t TRIED = knob("TRIED", 8), GUESS_EVERY = knob("GUESS", 4), SCORE = knob("SCORE", 0);

  Row &row;
  Constrained &constrained;
  Frontier<Node> open;
  std::deque<Choice> choices;
  Value floor = 0;
  bool is_ranked = false;
  size_t steps = 0;

  Value value(Value first, Value second) const {
    if (first >= NEVER || second >= NEVER) return NEVER;
    if (!is_ranked) return std::max(first + second, floor);
    return first * FIRST + std::max({second, first, floor - first});
  }

  Node node(Choice *first, Choice *second) const { return {value(first->cost, second->cost), {first, second}}; }

  void offer(Pair pair) {
    if (row.network.cost_of(pair[1]) < row.network.cost_of(pair[0])) std::swap(pair[0], pair[1]);
    const Value own = value(row.network.cost_of(pair[0]), row.network.cost_of(pair[1]));
    if (own < best) best = own, best_pair = std::move(pair);
  }

  Choice *choose(Resources lost, Value cutoff) {
    Arcs path = constrained.path_without(lost, cutoff);
    const Value cost = path.empty() ? NEVER : row.network.cost_of(path);
    return &choices.emplace_back(Choice{std::move(lost), std::move(path), cost, {}});
  }

  Choice *without(Choice *choice, int32_t resource) {
    Choice *&child = choice->without[resource];
    if (child) return child;
    Resources lost = choice->lost;
    lost.push_back(resource);
    return child = choose(std::move(lost), is_ranked ? NEVER : best - choices[0].cost);
  }

  void guess(const Arcs &path) {
    Resources lost;
    for (int32_t a : path)
      for (int32_t r : row.network.resources_of(a)) lost.push_back(r);
    const Arcs other = constrained.path_without(lost, is_ranked ? NEVER : best - row.network.cost_of(path));
    if (!other.empty()) offer({path, other});
  }

  void step(const Node &parent) {
    const auto [first, second] = parent.sides;
    const Pair pair{first->path, second->path};
    const Resources shared = row.shared(pair);
    constrained.budget.spend(pair[0].size() + pair[1].size());
    if (shared.empty()) return offer(pair);
    if (steps++ % GUESS_EVERY == 0) guess(pair[0]), guess(pair[1]);

    std::array<Node, 2> children;
    std::pair<Value, Value> score{-1, -1};
    const size_t count = shared.size();
    for (size_t i = 0; i < std::min(count, TRIED) && score.first < best; ++i) {
      const int32_t resource = shared[i % 2 ? count - 1 - i / 2 : i / 2];
      const std::array<Node, 2> tried{node(without(first, resource), second), node(first, without(second, resource))};
      const auto [low, high] = std::minmax(tried[0].bound, tried[1].bound);
      std::pair<Value, Value> mine{std::min(low, best), std::min(high, best)};
      if (SCORE == 1 && low < best) mine = {high >= best, low + std::min(high, best)};
      if (SCORE == 2 && low < best) mine = {0, low + std::min(high, best)};
      if (mine > score) score = mine, children = tried;
    }
    const bool is_symmetric = first == second && !is_ranked;
    for (int side = is_symmetric; side < 2; ++side) open.push(children[side], best);
  }
};

}  // namespace risks
