// Python's view of the loops of the stepping engine. protocols.py documents each function.
#include <nanobind/stl/unique_ptr.h>

#include "../gil.hpp"
#include "auxiliary.hpp"
#include "search.hpp"

namespace {

using Vertices = In<int32_t>;
using Words = In<uint64_t>;  // bits, or labels as their low and high halves

template <class Array> Label *labels_in(const Array &words, size_t count) {
  require_size(2 * count, words);
  require(reinterpret_cast<uintptr_t>(words.data()) % alignof(Label) == 0,
          "labels must be aligned");
  return reinterpret_cast<Label *>(const_cast<uint64_t *>(words.data()));
}

template <class Word> void define_routing(nb::class_<Placement> &placement) {
  placement.def(
      "route",
      [](const Placement &self, Vertices tail, Vertices head, In<int64_t> cost, In<Word> edge,
         Out<int64_t> next, Out<Word> out) {
        require_size(tail.size(), head, cost, edge), require_size(self.parts, next);
        nb::gil_scoped_release unlocked;
        require_below(tail, self.vertices), require_below(head, self.vertices);
        self.route(tail.size(), tail.data(), head.data(), cost.data(), edge.data(), next.data(),
                   out.data(), out.size() / 4);
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().noconvert(), nb::arg().noconvert());
  placement.def(
      "by_vertex",
      [](const Placement &self, In<Word> by_place, Out<Word> out) {
        require_size(self.places(), by_place), require_size(self.vertices, out);
        without_gil([&] { self.by_vertex(by_place.data(), out.data()); });
      },
      nb::arg().noconvert(), nb::arg().noconvert());
}

void define_placement(nb::module_ &m) {
  nb::class_<Placement> placement(m, "Placement");
  placement.def(nb::init<uint32_t, uint32_t>())
      .def_ro("vertices", &Placement::vertices)
      .def_ro("width", &Placement::width)
      .def_prop_ro("buckets", [](const Placement &self) { return bucket_count(self.places()); })
      .def("place",
           [](const Placement &self, uint32_t v) {
             require(v < self.vertices, "no such vertex");
             return self.place(v);
           })
      .def("count", [](const Placement &self, Vertices tail, Vertices head, Out<int64_t> by_part,
                       Out<int64_t> by_bucket) {
        require_size(tail.size(), head), require_size(self.parts, by_part);
        require_size(size_t(self.parts) * bucket_count(self.places()), by_bucket);
        nb::gil_scoped_release unlocked;
        require_below(tail, self.vertices), require_below(head, self.vertices);
        self.count(tail.size(), tail.data(), head.data(), by_part.data(), by_bucket.data());
      });
  define_routing<int32_t>(placement), define_routing<int64_t>(placement);
}

template <class Word> void define_arcs(nb::module_ &m, const char *name, nb::class_<Search> &search,
                                       nb::class_<Choice> &choice) {
  using Arcs = InArcs<Word>;
  nb::class_<Arcs>(m, name)
      .def("__init__",
           [](Arcs *self, uint32_t tails, In<int64_t> sizes) {
             require_size(bucket_count(tails), sizes);
             new (self) Arcs(tails, sizes.data());
           })
      .def("__len__", &Arcs::size)
      .def("add",
           [](Arcs &self, In<Word> routed) {
             nb::gil_scoped_release unlocked;
             for (const Word *w = routed.data(), *end = w + routed.size(); w < end; w += 4)
               self.add(uint32_t(w[0]), {uint32_t(w[1]), w[2], w[3]});
           })
      .def("sort", [](Arcs &self) { without_gil([&] { self.sort(); }); })
      .def("tails", [](const Arcs &self) { return to_numpy(std::vector<uint64_t>(self.is_tail)); });

  search.def(
      "extend",
      [](Search &self, const Arcs &arcs, Words wanted) {
        require_size(arcs.is_tail.size(), wanted);
        without_gil([&] { self.extend(arcs, wanted.data()); });
      },
      nb::keep_alive<1, 2>());

  choice.def("take_cheapest", [](Choice &self, const Arcs &arcs) {
    return without_gil([&] { return self.take_cheapest(arcs); });
  });
  const auto pricing = [](auto take) {
    return [take](Choice &self, const Arcs &arcs, Words labels, Words least, uint32_t centre,
                  int64_t bridges, uint64_t cost) {
      const Choice::Prices prices{labels_in(labels, 2 * self.tree.size),
                                  labels_in(least, self.tree.size), centre};
      without_gil([&] { (self.*take)(arcs, prices, label_of(bridges, cost, 0)); });
    };
  };
  choice.def("take_below", pricing(&Choice::take_below<Word>));
  choice.def("take_improving", pricing(&Choice::take_improving<Word>));
  choice.def("take_possible", [](Choice &self, const Arcs &arcs, Words labels) {
    const Label *of_nodes = labels_in(labels, 2 * self.tree.size);
    without_gil([&] { self.take_possible(arcs, of_nodes); });
  });
}

void define_search(nb::class_<Search> &search) {
  search
      .def(
          "__init__",
          [](Search *self, Out<uint64_t> labels, uint32_t first, uint32_t count, uint32_t source,
             int shift) {
            require(size_t(first) + count <= labels.size() / 2, "the part lies outside the labels");
            Label *all = labels_in(labels, labels.size() / 2);
            without_gil([&] { new (self) Search(all, first, count, source, shift); });
          },
          nb::keep_alive<1, 2>())
      .def("advance",
           [](Search &self, In<uint32_t> news, int64_t bridges, uint64_t cost, int64_t budget) {
             const auto *items = reinterpret_cast<const Search::News *>(news.data());
             const size_t size = news.nbytes() / sizeof *items;
             const auto round = without_gil([&] {
               return self.advance(items, size, label_of(bridges, cost, UINT32_MAX), budget);
             });
             std::vector<uint32_t> words(round.news.size() * sizeof *items / 4);
             std::copy(round.news.begin(), round.news.end(),
                       reinterpret_cast<Search::News *>(words.data()));
             return nb::make_tuple(to_numpy(std::move(words)), round.expanded, round.repeated,
                                   round.is_full, bridges_of(round.least), cost_of(round.least),
                                   bridges_of(round.furthest), cost_of(round.furthest));
           })
      .def("origins", [](const Search &self, Out<int32_t> tail, Out<int64_t> edge) {
        require_size(self.count, tail, edge);
        nb::gil_scoped_release unlocked;
        for (uint32_t i = 0; i < self.count; ++i)
          tail.data()[i] = self.origins[i].tail, edge.data()[i] = self.origins[i].edge;
      });
}

void define_tree(nb::module_ &m) {
  nb::class_<Tree>(m, "Tree")
      .def("__init__",
           [](Tree *self, uint32_t source, Words labels, Vertices parent) {
             require_below(parent, parent.size());
             const Label *all = labels_in(labels, parent.size());
             without_gil(
                 [&] { new (self) Tree(uint32_t(parent.size()), source, all, parent.data()); });
           })
      .def_ro("total_depth", &Tree::total_depth)
      .def("centroid",
           [](const Tree &self) { return without_gil([&] { return self.centroid(); }); })
      .def("cutting_off",
           [](const Tree &self, size_t count, uint32_t centre, Words least) {
             const Label *towards = labels_in(least, self.size);
             const Label label =
                 without_gil([&] { return self.cutting_off(count, centre, towards); });
             return nb::make_tuple(bridges_of(label), uint64_t(cost_of(label)));
           })
      .def("least_towards",
           [](const Tree &self, uint32_t centre, Words labels, Out<uint64_t> least) {
             const Label *of_nodes = labels_in(labels, 2 * self.size);
             Label *out = labels_in(least, self.size);
             const Label lowest =
                 without_gil([&] { return self.least_towards(centre, of_nodes, out); });
             return nb::make_tuple(bridges_of(lowest), uint64_t(cost_of(lowest)));
           });
}

template <class T> T *column(nb::handle trees, const char *name, size_t size) {
  const auto array = nb::cast<Out<T>>(trees.attr(name), false);
  require_size(size, array);
  return array.data();
}

// Fills the part's slice of each column of the trees. Places become vertices again.
void store(const Choice &choice, const Placement &placement, Words labels, Vertices origin,
           In<int64_t> by, nb::handle out) {
  const Tree &tree = choice.tree;
  const uint32_t count = choice.count;
  const Label *const label = labels_in(labels, 2 * tree.size);
  require_size(2 * tree.size, origin), require_size(2 * count, by);
  const auto narrow = [&](const char *name) { return column<int32_t>(out, name, count); };
  const auto wide = [&](const char *name) { return column<int64_t>(out, name, count); };
  int32_t *parent = narrow("parent"), *q = narrow("second_parent"), *p = narrow("second_tail");
  int32_t *bridges = narrow("bridges");
  int64_t *edge = wide("edge"), *second_edge = wide("second_edge");
  int64_t *distance = wide("distance"), *second_distance = wide("second_distance");
  nb::gil_scoped_release unlocked;
  for (uint32_t i = 0; i < count; ++i) {
    const uint32_t v = choice.first + i;
    distance[i] = tree.distance[v];
    if (tree.vertices[v].depth < 1) {
      parent[i] = q[i] = p[i] = edge[i] = second_edge[i] = -1, second_distance[i] = bridges[i] = 0;
      continue;
    }
    uint32_t node = origin.data()[2 * v];
    while (node % 2) node = origin.data()[node];  // from a run to its vertex with the least label
    const Chosen *const arc = Auxiliary::behind(choice, by.data()[2 * i]);
    parent[i] = placement.vertex(tree.vertices[v].parent), edge[i] = choice.tree_edge[i];
    q[i] = placement.vertex(node / 2);
    p[i] = arc ? placement.vertex(arc->tail) : parent[i],
    second_edge[i] = arc ? arc->edge : edge[i];
    second_distance[i] = cost_of(label[2 * v]), bridges[i] = bridges_of(label[2 * v]);
  }
}

void define_choice(nb::class_<Choice> &choice) {
  choice
      .def(
          "__init__",
          [](Choice *self, const Tree &tree, uint32_t first, In<int64_t> tree_edge, int shift,
             int few) {
            require(first + tree_edge.size() <= tree.size, "the part lies outside the tree");
            new (self)
                Choice(tree, first, uint32_t(tree_edge.size()), tree_edge.data(), shift, few);
          },
          nb::arg(), nb::arg(), nb::arg().noconvert(), nb::arg(), nb::arg(), nb::keep_alive<1, 2>(),
          nb::keep_alive<1, 4>())
      .def("auxiliary_arcs",
           [](const Choice &self) { return without_gil([&] { return Auxiliary::arcs(self); }); })
      .def("drop_shortlist", &Choice::drop_shortlist)
      .def("store", store);
}

}  // namespace

KERNEL_MODULE(MODULE_NAME, m) {
  nb::class_<Search> search(m, "Search");
  nb::class_<Choice> choice(m, "Choice");
  define_placement(m);
  define_tree(m);
  define_search(search);
  define_choice(choice);
  define_arcs<int32_t>(m, "NarrowArcs", search, choice);
  define_arcs<int64_t>(m, "WideArcs", search, choice);
}
