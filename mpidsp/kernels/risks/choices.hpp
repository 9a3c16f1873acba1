// The cheapest paths within the caps that do without some resources. Each is searched for only once.
#pragma once

#include <deque>
#include <map>

#include "constrained.hpp"

namespace risks {

struct Choice {
  Resources lost;
  Arcs path;             // empty if none is worth having
  Value cost;            // and then NEVER
  const Choice *parent;  // has lost all of these but the last
  std::map<int32_t, Choice *> without;
};

class Choices {
 public:
  Value cutoff = NEVER;  // only cheaper paths are worth having; it may fall, but not rise

  explicit Choices(Constrained &constrained) : constrained(constrained) {}

  void clear() { all.clear(), cutoff = NEVER; }

  Choice *make(const Resources &lost) {
    return keep(lost, constrained.path_without(lost, cutoff), nullptr);
  }

  // The parent's way round this resource still serves, unless it uses the one that was lost since.
  Choice *without(Choice *choice, int32_t resource) {
    if (Choice *known = found(choice, resource)) return known;
    Resources lost = choice->lost;
    lost.push_back(resource);
    const Choice *before = choice->parent ? found(choice->parent, resource) : nullptr;
    const bool serves = before && !uses(*before, choice->lost.back());
    Arcs path = serves ? before->path : constrained.path_without(lost, cutoff);
    return choice->without[resource] = keep(lost, std::move(path), choice);
  }

  bool uses(const Choice &choice, int32_t resource) const {
    for (int32_t a : choice.path)
      for (int32_t r : constrained.network.resources_of(a))
        if (r == resource) return true;
    return false;
  }

 private:
  Constrained &constrained;
  std::deque<Choice> all;

  static Choice *found(const Choice *choice, int32_t resource) {
    const auto known = choice->without.find(resource);
    return known == choice->without.end() ? nullptr : known->second;
  }

  Choice *keep(const Resources &lost, Arcs path, const Choice *parent) {
    constrained.budget.spend(lost.size() + path.size());
    const Value cost = path.empty() ? NEVER : constrained.network.cost_of(path);
    return &all.emplace_back(Choice{lost, std::move(path), cost, parent, {}});
  }
};

}  // namespace risks
