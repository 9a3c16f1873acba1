// Columns of the auxiliary graph G′ by tree contraction and prefix minima (section 5 of the paper).
// The tree is walked once per pass, and the vector lanes run across the heads.
#pragma once

#include <vector>

#include "sweeps.hpp"

struct TreeView {
  const int32_t *parent, *enter, *leave;
  const int32_t *order;  // the reachable vertices in preorder
  Index reachable;
  const int64_t *distance;
  const int64_t *spare;  // reduced cost of the best non-tree edge from the parent
};

// costs and out have a row for every vertex and a column for each of `heads`.
template <class T, class R>
void auxiliary_columns(View<const T> costs, const int64_t *heads, TreeView tree, View<R> out) {
  using Bits = std::make_unsigned_t<R>;  // terms may wrap; a reduced cost always fits
  const Index width = out.columns;
  std::vector<Bits> head_distance(width);
  std::vector<int32_t> head_enter(width);
  for (Index j = 0; j < width; ++j) {
    head_distance[j] = Bits(tree.distance[heads[j]]);
    head_enter[j] = tree.enter[heads[j]];
  }

  // r(a, b) = c(a, b) + d(a) - d(b), without the tree edge.
  for (Index a = 0; a < out.rows; ++a) {
    const T *__restrict cost = costs[a];
    R *__restrict value = out[a];
    const Bits from = Bits(tree.distance[a]), *__restrict to = head_distance.data();
    if (tree.distance[a] == UNREACHED)
      std::fill_n(value, width, NONE<R>);
    else
      for (Index j = 0; j < width; ++j) {
        const R reduced = R(Bits(cost[j]) + from - to[j]);
        value[j] = cost[j] == NONE<T> ? NONE<R> : reduced;
      }
  }
  for (Index j = 0; j < width; ++j)
    if (const int32_t parent = tree.parent[heads[j]]; parent >= 0)
      out[parent][j] = R(std::min<int64_t>(tree.spare[heads[j]], NONE<R>));

  // to = min(to, from), in the lanes where v lies on the head's root path, or in the others.
  const auto merge = [&](int32_t v, bool on_path, const R *__restrict from, R *__restrict to) {
    const uint32_t first = tree.enter[v], size = tree.leave[v] - first;
    const int32_t *__restrict enter = head_enter.data();
    for (Index j = 0; j < width; ++j) {
      const R least = std::min(to[j], from[j]);
      to[j] = (uint32_t(enter[j]) - first < size) == on_path ? least : to[j];
    }
  };
  // Rake every detached subtree into the path vertex that it hangs from.
  for (Index i = tree.reachable - 1; i > 0; --i) {
    const int32_t v = tree.order[i];
    merge(v, false, out[v], out[tree.parent[v]]);
  }
  // Prefix minima down the path. A leaf lies on no path but its own.
  for (Index i = 1; i < tree.reachable; ++i) {
    const int32_t v = tree.order[i];
    if (tree.leave[v] - tree.enter[v] > 1) merge(v, true, out[tree.parent[v]], out[v]);
  }
  for (Index j = 0; j < width; ++j) out[heads[j]][j] = NONE<R>;
}
