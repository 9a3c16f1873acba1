// A network whose arcs use resources that two paths may not both have.
#pragma once

#include "../graphs/trees.hpp"

namespace risks {

// A pair's value: the groups that it shares, each of which outweighs any path, and then its cost.
using Value = __int128;
constexpr Value GROUP = Value(1) << 80, NEVER = Value(1) << 124;

using Arcs = std::vector<int32_t>;
using Resources = std::vector<int32_t>;

struct Items {
  const int32_t *first, *last;
  const int32_t *begin() const { return first; }
  const int32_t *end() const { return last; }
};

// Resources below `groups` are risk groups. Each of the others is a link, which has an arc for
// each direction, or the arc inside a split vertex. An arc's link is the last of its resources.
struct Network {
  int32_t n, m, groups, resources;
  std::vector<int32_t> tail, head;
  std::vector<int64_t> cost;

  // Arc user[i] uses resource used[i], and `used` ascends for each arc.
  Network(int32_t n, int32_t groups, int32_t resources, std::vector<int32_t> tails,
          std::vector<int32_t> heads, std::vector<int64_t> costs, const Arcs &user,
          const Resources &used)
      : n(n), m(int32_t(tails.size())), groups(groups), resources(resources),
        tail(std::move(tails)), head(std::move(heads)), cost(std::move(costs)),
        by_tail(n, m, [&](int64_t a) { return tail[a]; }),
        by_head(n, m, [&](int64_t a) { return head[a]; }),
        by_arc(m, user.size(), [&](int64_t i) { return user[i]; }),
        by_resource(resources, user.size(), [&](int64_t i) { return used[i]; }) {
    for (int32_t &i : by_arc.items) i = used[i];
    for (int32_t &i : by_resource.items) i = user[i];
  }

  Items leaving(int32_t v) const { return items(by_tail, v); }
  Items entering(int32_t v) const { return items(by_head, v); }
  Items resources_of(int32_t arc) const { return items(by_arc, arc); }
  Items arcs_of(int32_t resource) const { return items(by_resource, resource); }
  int32_t link_of(int32_t arc) const { return resources_of(arc).last[-1]; }

  Value cost_of(const Arcs &arcs) const {
    Value total = 0;
    for (int32_t arc : arcs) total += cost[arc];
    return total;
  }

 private:
  Groups by_tail, by_head, by_arc, by_resource;

  static Items items(const Groups &lists, int32_t key) {
    return {lists.items.data() + lists.first[key], lists.items.data() + lists.first[key + 1]};
  }
};

// Values by index, all of which can be set back at once.
template <class T> class Marks {
  std::vector<T> values;
  std::vector<int32_t> changed;
  T usual;

 public:
  Marks(size_t size, T usual) : values(size, usual), usual(usual) {}
  const T &operator[](int32_t i) const { return values[i]; }
  const std::vector<int32_t> &marked() const { return changed; }

  void set(int32_t i, T value) {
    if (values[i] == usual) changed.push_back(i);
    values[i] = value;
  }
  void clear() {
    for (int32_t i : changed) values[i] = usual;
    changed.clear();
  }
};

}  // namespace risks
