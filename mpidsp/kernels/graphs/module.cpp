// Python's view of the loops over trees and sparse graphs. protocols.py documents each function.
#include <optional>

#include "../gil.hpp"
#include "cheapest_arcs.hpp"
#include "corridor.hpp"
#include "k_paths.hpp"
#include "router.hpp"
#include "suurballe_tarjan.hpp"
#include "tracing.hpp"

namespace {

using Vertices = In<int32_t>;

template <class T> T *column(nb::handle trees, const char *name, size_t size) {
  const auto array = nb::cast<Out<T>>(trees.attr(name), false);
  require_size(size, array);
  return array.data();
}

Trees trees_of(nb::handle trees, size_t size) {
  return {int32_t(size),
          column<int32_t>(trees, "parent", size),
          column<int32_t>(trees, "edge", size),
          column<int64_t>(trees, "distance", size),
          column<int32_t>(trees, "second_parent", size),
          column<int32_t>(trees, "second_tail", size),
          column<int32_t>(trees, "second_edge", size),
          column<int64_t>(trees, "second_distance", size)};
}

void require_vertex(int32_t v, size_t size) { require(size_t(v) < size, "no such vertex"); }

// Routes sinks in order until the paths hold `budget` vertices. find(sink, paths) says how many
// paths it made.
template <class Find>
nb::tuple route_sinks(const Vertices &original, int32_t source, const Vertices &sinks, size_t k,
                      size_t budget, Find find) {
  require_below(original, original.size());
  require_below(sinks, original.size());
  require_vertex(source, original.size());
  Routes routes(original.data(), int32_t(original.size()));
  {
    nb::gil_scoped_release unlocked;
    std::vector<Path> paths(2);
    for (size_t i = 0; i < sinks.size() && routes.vertices.size() < budget; ++i)
      routes.add(paths, find(sinks.data()[i], paths), k, source);
  }
  return nb::make_tuple(to_numpy(std::move(routes.lengths)), to_numpy(std::move(routes.costs)),
                        to_numpy(std::move(routes.vertices)), to_numpy(std::move(routes.edges)));
}

// The work arrays of one thread. The network never changes, so any number may share it.
struct Workspace {
  const Network &network;
  ShortestPathTree tree;
  std::optional<SuurballeTarjan> pairs;
  std::optional<Corridors> corridors;
  std::optional<KPaths> k_paths;

  explicit Workspace(const Network &network) : network(network), tree(network) {}

  const ShortestPathTree &grow(int32_t source) {
    require_vertex(source, network.n);
    tree.grow(source);
    return tree;
  }

  void solve(int32_t source, const int32_t *sinks, size_t count, const Trees &trees, int32_t *bridges) {
    require_vertex(source, network.n);
    if (Corridors::are_worth_trying(count)) {
      if (!corridors) corridors.emplace(network, tree);
      if (corridors->solve(source, sinks, count, trees, bridges)) return;
    }
    if (!pairs) pairs.emplace(network, tree);
    tree.grow(source);
    pairs->solve(trees, bridges, sinks, count);
  }
};

void define_searches(nb::module_ &m) {
  nb::class_<Network>(m, "Network")
      .def("__init__", [](Network *self, int32_t n, nb::args columns) {
        require(columns.size() % 4 == 0, "a list of arcs has four columns");
        std::vector<ArcList> lists;
        std::vector<Vertices> kept;  // a column may be a converted copy
        std::vector<In<int64_t>> costs;
        for (size_t i = 0; i < columns.size(); i += 4) {
          const auto keep = [&](size_t j) { return kept.emplace_back(nb::cast<Vertices>(columns[i + j])); };
          const Vertices tail = keep(0), head = keep(1), edge = keep(3);
          const auto cost = costs.emplace_back(nb::cast<In<int64_t>>(columns[i + 2]));
          require_size(tail.size(), head, cost, edge);
          require_below(tail, n), require_below(head, n);
          lists.push_back({int32_t(tail.size()), tail.data(), head.data(), cost.data(), edge.data()});
        }
        without_gil([&] { new (self) Network(n, lists); });
      });
  m.def("cheapest_arcs", [](const Network &network, uint16_t width) {
    std::vector<int64_t> bounds = without_gil([&] { return cost_bounds(network, width); });
    Network narrow = without_gil([&] { return arcs_below(network, bounds.data()); });
    return nb::make_tuple(nb::cast(std::move(narrow)), to_numpy(std::move(bounds)));
  });
  nb::class_<Workspace>(m, "Workspace")
      .def(nb::init<const Network &>(), nb::keep_alive<1, 2>())
      .def("mean_depth", [](Workspace &self, int32_t source) {
        return without_gil([&] { return self.grow(source).mean_depth(); });
      })
      .def("trees",
           [](Workspace &self, Vertices sources, nb::handle out, Vertices sinks, In<int64_t> starts) {
             require_size(sources.size() + 1, starts);
             require_below(sinks, self.network.n), require_below(starts, sinks.size() + 1);
             const int64_t *start = starts.data();
             require(std::is_sorted(start, start + starts.size()), "the starts must ascend");
             const size_t n = self.network.n, size = n * sources.size();
             const Trees all = trees_of(out, size);
             int32_t *bridges = column<int32_t>(out, "bridges", size);
             nb::gil_scoped_release unlocked;
             for (size_t i = 0; i < sources.size(); ++i)
               self.solve(sources.data()[i], sinks.data() + start[i], start[i + 1] - start[i],
                          all.part(i * n, int32_t(n)), bridges + i * n);
           })
      .def("k_paths", [](Workspace &self, Vertices original, int32_t source, Vertices sinks, size_t k,
                         bool allow_shared, size_t budget) {
        require_size(self.network.n, original);
        without_gil([&] {
          if (!self.k_paths) self.k_paths.emplace(self.network, self.tree);
          self.grow(source);
        });
        std::vector<int32_t> repeats;
        nb::tuple routes = route_sinks(original, source, sinks, k, budget, [&](int32_t t, auto &paths) {
          return self.k_paths->solve(t, k, allow_shared, paths, repeats.emplace_back());
        });
        return nb::make_tuple(routes, to_numpy(std::move(repeats)));
      });
}

void define_router(nb::module_ &m) {
  nb::class_<Router>(m, "Router")
      .def(nb::init<const Network &, nb::handle, size_t, bool, double, bool, nb::callable>(),
           nb::keep_alive<1, 2>())
      .def("pair", &Router::pair);
}

void define_tracing(nb::module_ &m) {
  m.def("trace", [](nb::handle columns, Vertices original, int32_t source, Vertices sinks,
                    bool allow_shared, size_t budget) {
    const Trees trees = trees_of(columns, original.size());
    Tracer tracer(trees, source);
    return route_sinks(original, source, sinks, 2, budget, [&](int32_t sink, auto &paths) {
      return tracer.pair(sink, allow_shared, paths);
    });
  });

  m.def("bridges", [](nb::handle columns, size_t size, int32_t source, Vertices sinks) {
    require_below(sinks, size);
    const Trees trees = trees_of(columns, size);
    const Tracer tracer(trees, source);
    std::vector<int32_t> counts, heads;
    without_gil([&] {
      for (size_t i = 0; i < sinks.size(); ++i) {
        const size_t first = heads.size();
        if (trees.parent[sinks.data()[i]] >= 0)
          tracer.climb_second_tree(sinks.data()[i], [&](int32_t v) {
            if (trees.is_bridge(v)) heads.push_back(v);
          });
        std::reverse(heads.begin() + first, heads.end());
        counts.push_back(int32_t(heads.size() - first));
      }
    });
    return nb::make_tuple(to_numpy(std::move(counts)), to_numpy(std::move(heads)));
  });
}

void define_trees(nb::module_ &m) {
  m.def("breadth_first", [](int32_t n, Vertices tail, Vertices head, Vertices roots) {
    require_size(tail.size(), head);
    require_below(tail, n), require_below(head, n), require_below(roots, n);
    return to_numpy(without_gil([&] {
      return breadth_first(n, tail.data(), head.data(), tail.size(),
                           {roots.data(), roots.data() + roots.size()});
    }));
  });

  m.def("preorder", [](Vertices parent, int32_t root) {
    require_vertex(root, parent.size());
    Preorder tree = without_gil([&] { return Preorder(int32_t(parent.size()), parent.data(), root); });
    return nb::make_tuple(to_numpy(std::move(tree.order)), to_numpy(std::move(tree.enter)),
                          to_numpy(std::move(tree.leave)));
  });

  m.def("sum_to_root", [](Vertices parent, In<int64_t> value) {
    require_size(parent.size(), value);
    const int32_t n = int32_t(parent.size());
    return to_numpy(without_gil([&] { return sum_to_root(n, parent.data(), value.data()); }));
  });
}

nb::list instruction_sets() {
  nb::list names;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
    names.append("avx512");
  if (__builtin_cpu_supports("avx2")) names.append("avx2");
#endif
  names.append("portable");
  return names;
}

}  // namespace

KERNEL_MODULE(MODULE_NAME, m) {
  define_searches(m);
  define_router(m);
  define_tracing(m);
  define_trees(m);
  m.def("instruction_sets", instruction_sets);
}
