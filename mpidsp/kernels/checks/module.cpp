// The loops of `verify`. They share no code with the engines, so that no bug can be in both.

#include "../gil.hpp"
#include "certificate.hpp"
#include "dominators.hpp"
#include "flow.hpp"
#include "weighted.hpp"

namespace checks {
namespace {

template <class T> using Table = nb::ndarray<const T, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

// The true answers for one source at a time. It serves one thread.
template <class Graph> class Referee {
 public:
  Referee(Graph &&moved, In<bool> transit, bool vertices_fail, bool may_share)
      : graph(std::move(moved)), transit(transit), vertices_fail(vertices_fail),
        may_share(may_share), flow(graph, paths, vertices_fail, may_share) {
    require_size(graph.n, transit);
    require(graph.n < 1 << 30, "there are too many vertices");
  }

  nb::tuple reach(int32_t source, In<int32_t> sinks) {
    std::vector<int64_t> distances;
    std::vector<int32_t> counts;
    without_gil([&] {
      start(source, sinks);
      for (size_t i = 0; i < sinks.size(); ++i)
        distances.push_back(paths.to[sinks(i)]), counts.push_back(dominators.cuts[sinks(i)]);
    });
    return nb::make_tuple(to_numpy(std::move(distances)), to_numpy(std::move(counts)));
  }

  nb::tuple cuts(int32_t source, In<int32_t> sinks) {
    std::vector<int32_t> tails, heads, edges;
    without_gil([&] {
      start(source, sinks);
      for (size_t i = sinks.size(); i-- > 0;)
        dominators.climb(paths, sinks(i), [&](Dominators::Cut cut) {
          tails.push_back(cut.tail), heads.push_back(cut.head), edges.push_back(cut.edge);
        });
      for (auto *column : {&tails, &heads, &edges}) std::reverse(column->begin(), column->end());
    });
    return nb::make_tuple(to_numpy(std::move(tails)), to_numpy(std::move(heads)),
                          to_numpy(std::move(edges)));
  }

  bool certify(int32_t source, In<int64_t> h) {
    nb::gil_scoped_release unlocked;
    start(source);
    require_size(graph.n, h);
    if (!is_certified)
      is_certified =
          certificate.holds(graph, paths, dominators.cuts, h.data(), vertices_fail, may_share);
    return is_certified;
  }

  bool admits(In<int32_t> tail, In<int32_t> head, In<int64_t> cost) const {
    nb::gil_scoped_release unlocked;
    require(is_certified, "there is no certificate");
    require_size(tail.size(), head, cost);
    require_below(tail, graph.n), require_below(head, graph.n);
    for (size_t i = 0; i < tail.size(); ++i)
      if (!certificate.admits(paths, tail(i), head(i), cost(i))) return false;
    return true;
  }

  nb::tuple optimum(int32_t source, In<int32_t> sinks, Table<int64_t> claimed) {
    require(claimed.shape(0) == sinks.size(), "an array has the wrong length");
    std::vector<int64_t> found, repeats;
    std::vector<double> excess;
    without_gil([&] {
      start(source, sinks);
      for (size_t i = 0; i < sinks.size(); ++i) {
        Wide total = 0;
        for (size_t j = 0; j < claimed.shape(1); ++j) total += claimed(i, j);
        const auto best = best_flow(sinks(i), int32_t(claimed.shape(1)), total);
        found.push_back(best.units), repeats.push_back(int64_t(best.cost / REPEAT));
        excess.push_back(double(total - best.cost % REPEAT));
      }
    });
    return nb::make_tuple(to_numpy(std::move(found)), to_numpy(std::move(repeats)),
                          to_numpy(std::move(excess)));
  }

 private:
  Graph graph;
  In<bool> transit;
  bool vertices_fail, may_share;
  Distances paths;
  Dominators dominators;
  Flow<Graph> flow;
  Certificate certificate;
  bool is_certified = false;

  // Paths that meet a proven bound need no search, if they are valid: the caller checks that.
  typename Flow<Graph>::Value best_flow(int32_t sink, int32_t k, Wide claimed) {
    const bool has_pair = paths.to[sink] != ABSENT && !dominators.cuts[sink];
    if (is_certified && k == 2 && has_pair &&
        claimed == 2 * Wide(paths.to[sink]) + certificate.h(sink))
      return {2, claimed};
    return flow.solve(sink, has_pair || may_share ? k : 1);
  }

  void start(int32_t source, const In<int32_t> &sinks) {
    require_below(sinks, graph.n);
    start(source);
  }

  void start(int32_t source) {
    require(source >= 0 && source < graph.n, "the source is out of range");
    if (source == paths.source) return;
    is_certified = false;
    paths.find(graph, transit.data(), source);
    dominators.find(graph, paths, vertices_fail);
  }
};

template <class Graph> auto define_referee(nb::module_ &m, const char *name) {
  return nb::class_<Referee<Graph>>(m, name)
      .def("reach", &Referee<Graph>::reach)
      .def("cuts", &Referee<Graph>::cuts)
      .def("certify", &Referee<Graph>::certify)
      .def("admits", &Referee<Graph>::admits)
      .def("optimum", &Referee<Graph>::optimum);
}

template <class T> void define_matrix_referee(nb::module_ &m, const char *name) {
  const auto make = [](Referee<Matrix<T>> *self, Table<T> cost, bool directed, In<bool> transit,
                       bool vertices_fail, bool may_share) {
    require(cost.shape(0) == cost.shape(1), "the matrix is not square");
    new (self) Referee<Matrix<T>>({int32_t(cost.shape(0)), directed, cost.data()}, transit,
                                  vertices_fail, may_share);
  };
  define_referee<Matrix<T>>(m, name).def("__init__", make, nb::arg().noconvert(), nb::arg(),
                                         nb::arg(), nb::arg(), nb::arg(), nb::keep_alive<1, 2>());
}

// For each run of values, how many equal an earlier one of the run. Negative values never do.
std::vector<int64_t> count_repeats(const In<int64_t> &offsets, const In<int64_t> &values) {
  require_below(offsets, values.size() + 1);
  std::vector<int64_t> counts, table;
  for (size_t run = 0; run + 1 < offsets.size(); ++run) {
    int bits = 2;
    while (int64_t(1) << bits < 4 * (offsets(run + 1) - offsets(run))) ++bits;
    table.assign(size_t(1) << bits, -1);
    int64_t count = 0;
    for (int64_t i = offsets(run); i < offsets(run + 1); ++i) {
      const int64_t value = values(i);
      if (value < 0) continue;
      size_t slot = uint64_t(value) * 0x9E3779B97F4A7C15 >> (64 - bits);
      while (table[slot] >= 0 && table[slot] != value) slot = (slot + 1) & (table.size() - 1);
      count += table[slot] == value;
      table[slot] = value;
    }
    counts.push_back(count);
  }
  return counts;
}

// The distances from `origin` along arcs, and the arc into each vertex.
nb::tuple weighted_tree(int32_t n, In<int32_t> tail, In<int32_t> head, In<double> weight,
                        int32_t origin) {
  require(origin >= 0 && origin < n, "the origin is out of range");
  require_size(tail.size(), head, weight);
  WeightedTree tree = without_gil([&] {
    require_below(tail, n), require_below(head, n);
    const double *weights = weight.data();
    require(std::all_of(weights, weights + weight.size(), [](double w) { return w >= 0; }),
            "a weight is negative");
    const std::vector<int64_t> no_costs(tail.size(), 0);
    const Lists graph(n, true, tail.size(), tail.data(), head.data(), no_costs.data());
    return WeightedTree(graph, weights, origin);
  });
  return nb::make_tuple(to_numpy(std::move(tree.to)), to_numpy(std::move(tree.via)));
}

}  // namespace
}  // namespace checks

KERNEL_MODULE(MODULE_NAME, m) {
  using namespace checks;
  define_referee<Lists>(m, "ListReferee")
      .def("__init__", [](Referee<Lists> *self, In<int32_t> tail, In<int32_t> head,
                          In<int64_t> cost, bool directed, In<bool> transit, bool vertices_fail,
                          bool may_share) {
        const size_t n = transit.size();
        require_size(tail.size(), head, cost);
        Lists lists = without_gil([&] {
          require_below(tail, n), require_below(head, n);
          return Lists(int32_t(n), directed, tail.size(), tail.data(), head.data(), cost.data());
        });
        new (self) Referee<Lists>(std::move(lists), transit, vertices_fail, may_share);
      });
  define_matrix_referee<int32_t>(m, "NarrowMatrixReferee");
  define_matrix_referee<int64_t>(m, "WideMatrixReferee");
  m.def("count_repeats", [](In<int64_t> offsets, In<int64_t> values) {
    return to_numpy(without_gil([&] { return count_repeats(offsets, values); }));
  });
  m.def("weighted_tree", weighted_tree);
}
