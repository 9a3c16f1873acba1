// Python's view of the loops over dense blocks. protocols.py documents each function.
#include "../binding.hpp"
#include "contraction.hpp"
#include "costs.hpp"
#include "minplus.hpp"

namespace {

using Matrix = nb::ndarray<nb::ndim<2>, nb::device::cpu>;
using ConstMatrix = nb::ndarray<nb::ro, nb::ndim<2>, nb::device::cpu>;
using Labels = In<int64_t>;

template <class T, class Array> View<T> view(const Array &array) {
  require(array.dtype() == nb::dtype<std::remove_const_t<T>>(), "a matrix has the wrong type");
  require(array.size() == 0 || array.shape(1) == 1 || array.stride(1) == 1,
          "a matrix's rows must be contiguous");
  return {static_cast<T *>(array.data()), Index(array.shape(0)), Index(array.shape(1)),
          Index(array.stride(0))};
}

// Calls body with a view of the array in whichever of the types it has.
template <class T, class... Rest, class Array, class Body>
auto typed(const Array &array, Body body) {
  if constexpr (sizeof...(Rest) > 0)
    if (array.dtype() != nb::dtype<std::remove_const_t<T>>()) return typed<Rest...>(array, body);
  return body(view<T>(array));
}

template <class Body> auto with_costs(const Matrix &array, Body body) {
  return typed<uint16_t, int32_t, int64_t>(array, body);
}

template <class Body> auto with_costs(const ConstMatrix &array, Body body) {
  return typed<const uint16_t, const int32_t, const int64_t>(array, body);
}

template <class Body>
auto with_stored(const ConstMatrix &array, Index diagonal, nb::handle marker, Body body) {
  return typed<const int32_t, const int64_t, const double>(array, [&](auto values) {
    using T = std::remove_const_t<std::remove_pointer_t<decltype(values.data)>>;
    const bool marked = !marker.is_none();
    const Stored<T> stored{values, diagonal, marked, marked ? nb::cast<T>(marker) : T()};
    nb::gil_scoped_release unlocked;
    return body(stored);
  });
}

template <class A, class B> void require_same_shape(const A &a, const B &b) {
  require(a.shape(0) == b.shape(0) && a.shape(1) == b.shape(1), "two matrices differ in shape");
}

template <class T> bool multiply(View<T> c, const ConstMatrix &a, const ConstMatrix &b) {
  thread_local MinPlus<T> product;
  nb::gil_scoped_release unlocked;
  return product.multiply(c, view<const T>(a), view<const T>(b));
}

template <bool ADD_COST>
void relax_rows(ConstMatrix costs, Labels rows, Labels labels, Out<int64_t> best) {
  require_size(rows.size(), labels);
  require_size(costs.shape(1), best);
  require_below(rows, costs.shape(0));
  nb::gil_scoped_release unlocked;
  with_costs(costs, [&](auto block) {
    relax<ADD_COST>(block, rows.data(), labels.data(), rows.size(), best.data());
  });
}

template <class Visit>
bool visit_tight(const ConstMatrix &costs, const Labels &from, const Labels &to, Visit visit) {
  require_size(costs.shape(0), from);
  require_size(costs.shape(1), to);
  nb::gil_scoped_release unlocked;
  return with_costs(costs, [&](auto c) { return for_tight_edges(c, from.data(), to.data(), visit); });
}

template <class Visit>
bool visit_tight_in_groups(const ConstMatrix &costs, const Labels &from, const Labels &to,
                           const Labels &row_group, const Labels &column_group, Visit visit) {
  require_size(from.size(), row_group);
  require_size(to.size(), column_group);
  return visit_tight(costs, from, to, [&](Index i, Index j) {
    return row_group.data()[i] != column_group.data()[j] || visit(i, j);
  });
}

void define_products(nb::module_ &m) {
  m.def("multiply", [](Matrix c, ConstMatrix a, ConstMatrix b) {
    require(a.shape(0) == c.shape(0) && a.shape(1) == b.shape(0) && b.shape(1) == c.shape(1),
            "the shapes do not make a product");
    return with_costs(c, [&](auto product) { return multiply(product, a, b); });
  }, nb::arg().noconvert(), nb::arg(), nb::arg());

  m.def("close_tile", [](Matrix tile) {
    require(tile.shape(0) == tile.shape(1), "the tile must be square");
    nb::gil_scoped_release unlocked;
    with_costs(tile, [](auto d) { close_tile(d); });
  });

  m.def("convert", [](ConstMatrix from, Matrix to) {
    require_same_shape(from, to);
    nb::gil_scoped_release unlocked;
    with_costs(from, [&](auto in) { with_costs(to, [&](auto out) { convert(in, out); }); });
  });

  m.def("relax", relax_rows<true>, nb::arg(), nb::arg(), nb::arg(), nb::arg().noconvert());
  m.def("least_label", relax_rows<false>, nb::arg(), nb::arg(), nb::arg(), nb::arg().noconvert());
}

void define_trees(nb::module_ &m) {
  m.def("tight_edges", [](ConstMatrix costs, Labels from, Labels to, Labels row_group,
                          Labels column_group, size_t limit) -> nb::object {
    std::vector<int32_t> rows, columns;
    const auto collect = [&](Index i, Index j) {
      rows.push_back(int32_t(i)), columns.push_back(int32_t(j));
      return rows.size() <= limit;
    };
    if (!visit_tight_in_groups(costs, from, to, row_group, column_group, collect)) return nb::none();
    return nb::make_tuple(to_numpy(std::move(rows)), to_numpy(std::move(columns)));
  });

  m.def("mark_tight", [](ConstMatrix costs, Labels from, Labels to, Labels row_group,
                         Labels column_group, Matrix marks) {
    require_same_shape(costs, marks);
    const View<uint16_t> out = view<uint16_t>(marks);
    visit_tight_in_groups(costs, from, to, row_group, column_group,
                          [&](Index i, Index j) { return out[i][j] = 1; });
  });

  m.def("first_tight", [](ConstMatrix costs, Labels from, Labels to, In<int32_t> key,
                          In<int32_t> low, In<int32_t> high, In<int32_t> except) {
    require_size(costs.shape(0), key);
    require_size(costs.shape(1), low, high, except);
    std::vector<int32_t> first(costs.shape(1), -1);
    visit_tight(costs, from, to, [&](Index i, Index j) {
      const uint32_t start = low.data()[j];
      const bool inside = key.data()[i] - start < high.data()[j] - start;  // the range may wrap
      if (first[j] < 0 && inside && key.data()[i] != except.data()[j]) first[j] = int32_t(i);
      return true;
    });
    return to_numpy(std::move(first));
  });

  m.def("auxiliary_columns", [](ConstMatrix costs, Labels heads, In<int32_t> parent,
                                In<int32_t> enter, In<int32_t> leave, In<int32_t> order,
                                Labels distance, Labels spare, Matrix columns) {
    require_same_shape(costs, columns);
    require_size(costs.shape(0), parent, enter, leave, distance, spare);
    require_size(costs.shape(1), heads);
    require_below(heads, costs.shape(0));
    const TreeView tree{parent.data(),       enter.data(),    leave.data(), order.data(),
                        Index(order.size()), distance.data(), spare.data()};
    nb::gil_scoped_release unlocked;
    with_costs(costs, [&](auto in) {
      with_costs(columns, [&](auto out) { auxiliary_columns(in, heads.data(), tree, out); });
    });
  });
}

void define_costs(nb::module_ &m) {
  m.def("survey", [](ConstMatrix values, Index diagonal, nb::handle marker, uint64_t first,
                     uint64_t order) {
    const Survey s = with_stored(values, diagonal, marker,
                                 [&](auto stored) { return survey(stored, first, order); });
    return nb::make_tuple(s.edges, s.zeros, s.bad, s.largest, s.decimals, s.digest);
  }, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());

  m.def("quantize", [](ConstMatrix values, Index diagonal, nb::handle marker, double scale,
                       Matrix costs) {
    require_same_shape(values, costs);
    with_stored(values, diagonal, marker, [&](auto stored) {
      with_costs(costs, [&](auto out) { quantize(stored, scale, out); });
    });
  }, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());

  m.def("largest_move", [](ConstMatrix values, Index diagonal, nb::handle marker, double scale) {
    return with_stored(values, diagonal, marker,
                       [&](auto stored) { return largest_move(stored, scale); });
  }, nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace

KERNEL_MODULE(MODULE_NAME, m) {
  define_products(m);
  define_trees(m);
  define_costs(m);
}
