// Holds the (min, +) product to three plain loops, for every cost type. It needs no Python, so
// scripts/check_arm can run it on an emulated CPU.
#include <cstdio>
#include <random>
#include <vector>

#include "../../mpidsp/kernels/dense/minplus.hpp"

struct Shape {
  Index rows, inner, columns;
};

// Each row is followed by entries that are no part of the matrix, and must stay as they are.
template <class T> struct Matrix {
  static constexpr Index MARGIN = 3;
  Index rows, columns;
  std::vector<T> values;

  Matrix(Index rows, Index columns, unsigned percent_edges, std::mt19937_64 &random)
      : rows(rows), columns(columns), values(rows * (columns + MARGIN), NONE<T>) {
    for (T &value : values)
      if (random() % 100 < percent_edges) value = random() % NONE<T>;
  }

  T &at(Index i, Index j) { return values[i * (columns + MARGIN) + j]; }
  template <class Item> View<Item> view() { return {values.data(), rows, columns, columns + MARGIN}; }
};

template <class T> bool is_right(MinPlus<T> &kernel, Shape shape, unsigned percent_edges) {
  static std::mt19937_64 random(1);
  Matrix<T> a(shape.rows, shape.inner, percent_edges, random);
  Matrix<T> b(shape.inner, shape.columns, percent_edges, random);
  Matrix<T> c(shape.rows, shape.columns, 50, random);

  Matrix<T> expected = c;
  for (Index i = 0; i < shape.rows; ++i)
    for (Index k = 0; k < shape.inner; ++k)
      for (Index j = 0; j < shape.columns; ++j)
        expected.at(i, j) = std::min<int64_t>(expected.at(i, j), int64_t(a.at(i, k)) + b.at(k, j));

  const bool must_change = expected.values != c.values;
  const bool changed = kernel.multiply(c.template view<T>(), a.template view<const T>(),
                                       b.template view<const T>());
  return c.values == expected.values && changed == must_change;
}

template <class T> int count_faults() {
  // These pass the cache blocks MC, KC and NC. The rest lie around the edges of a register tile.
  std::vector<Shape> shapes = {{2119, 3, 5}, {7, 1031, 35}, {7, 3, 1061}, {13, 515, 261}};
  constexpr Index NR = NV * Lanes<T>::COUNT;
  for (Index rows : {1, MR - 1, MR, MR + 1, 2 * MR + 1})
    for (Index inner : {0, 1, 5, 23})
      for (Index columns : {Index(1), NR - 1, NR, NR + 1, 3 * NR - 1})
        shapes.push_back({rows, inner, columns});

  MinPlus<T> kernel;
  int faults = 0;
  for (Shape shape : shapes)
    for (unsigned percent_edges : {0, 3, 100})
      if (!is_right(kernel, shape, percent_edges) && ++faults == 1)
        std::printf("wrong product: %zu-bit costs, %td x %td x %td, %u%% edges\n", 8 * sizeof(T),
                    shape.rows, shape.inner, shape.columns, percent_edges);
  return faults;
}

int main() {
  const int faults = count_faults<uint16_t>() + count_faults<int32_t>() + count_faults<int64_t>();
  std::printf("%d wrong products, with tiles of %d x %d vectors of %d bytes\n", faults, MR, NV,
              VECTOR_BYTES);
  return faults != 0;
}
