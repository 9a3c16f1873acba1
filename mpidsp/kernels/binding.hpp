// NumPy arrays in and out, for every module.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <vector>

namespace nb = nanobind;

template <class T> using In = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class T> using Out = nb::ndarray<T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// NB_MODULE pastes its argument, so a name that comes from the build needs one more expansion.
#define KERNEL_MODULE(name, variable) NB_MODULE(name, variable)

inline void require(bool condition, const char *what) {
  if (!condition) throw std::invalid_argument(what);
}

template <class... Arrays> void require_size(size_t size, const Arrays &...arrays) {
  require(((arrays.size() == size) && ...), "an array has the wrong length");
}

template <class T> void require_below(const In<T> &indices, size_t limit) {
  using Unsigned = std::make_unsigned_t<T>;
  const Unsigned end = Unsigned(std::min<size_t>(limit, std::numeric_limits<Unsigned>::max()));
  const T *const index = indices.data();
  Unsigned outside = 0;
  for (size_t i = 0, size = indices.size(); i < size; ++i) outside |= -(Unsigned(index[i]) >= end);
  require(!outside, "an index is out of range");
}

// Hands a vector's memory to a NumPy array.
template <class T> nb::object to_numpy(std::vector<T> &&values) {
  auto *kept = new std::vector<T>(std::move(values));
  kept->reserve(1);  // an empty array still needs an address
  nb::capsule owner(kept, [](void *p) noexcept { delete static_cast<std::vector<T> *>(p); });
  return nb::ndarray<nb::numpy, T, nb::ndim<1>>(kept->data(), {kept->size()}, owner).cast();
}
