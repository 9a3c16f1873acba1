// The two shapes of a graph with integer costs. Both number the arcs at a vertex from 0.
#pragma once

#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace checks {

constexpr int64_t ABSENT = -1;  // in place of a cost or a distance

// The cost of a flow, in which a second use of an arc outweighs any path.
__extension__ using Wide = __int128;
constexpr Wide REPEAT = Wide(1) << 90, FAR = Wide(1) << 125;

struct Arc {
  int32_t other, edge;  // the far end; the edge's number, which in a matrix is 0
  int64_t cost;
};

class Lists {
 public:
  int32_t n;

  Lists(int32_t n, bool directed, size_t m, const int32_t *tail, const int32_t *head,
        const int64_t *cost)
      : n(n), directed(directed) {
    const auto fill = [&](Side &side, const int32_t *near, const int32_t *far) {
      const auto for_arcs = [&](auto visit) {
        for (size_t e = 0; e < m; ++e) {
          if (cost[e] == ABSENT) continue;
          visit(near[e], Arc{far[e], int32_t(e), cost[e]});
          if (!directed) visit(far[e], Arc{near[e], int32_t(e), cost[e]});
        }
      };
      side.first.assign(size_t(n) + 1, 0);
      for_arcs([&](int32_t v, Arc) { ++side.first[v]; });
      std::partial_sum(side.first.begin(), side.first.end(), side.first.begin());
      side.arcs.resize(side.first[n]);
      for_arcs([&](int32_t v, Arc arc) { side.arcs[--side.first[v]] = arc; });
    };
    fill(sides[0], head, tail);
    if (directed) fill(sides[1], tail, head);
  }

  size_t in_degree(int32_t v) const { return sides[0].degree(v); }
  size_t out_degree(int32_t v) const { return sides[directed].degree(v); }
  Arc in(int32_t v, size_t i) const { return sides[0].at(v, i); }
  Arc out(int32_t v, size_t i) const { return sides[directed].at(v, i); }

 private:
  struct Side {
    std::vector<size_t> first;
    std::vector<Arc> arcs;
    size_t degree(int32_t v) const { return first[v + 1] - first[v]; }
    Arc at(int32_t v, size_t i) const { return arcs[first[v] + i]; }
  };
  bool directed;
  Side sides[2];
};

// Row = head, since most searches run backwards.
template <class T> struct Matrix {
  int32_t n;
  bool directed;
  const T *cost;

  size_t in_degree(int32_t) const { return n; }
  size_t out_degree(int32_t) const { return n; }
  Arc in(int32_t v, size_t i) const { return {int32_t(i), 0, cost[size_t(v) * n + i]}; }
  Arc out(int32_t v, size_t i) const {
    return directed ? Arc{int32_t(i), 0, cost[i * n + v]} : in(v, i);
  }
};

}  // namespace checks
