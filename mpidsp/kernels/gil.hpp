// A loop whose length grows with the graph runs without the interpreter's lock. Otherwise the
// watchdog's thread could not answer the other nodes, which would give this one up.
#pragma once

#include "binding.hpp"

// Returns work(), which must not touch a Python object.
template <class Work> auto without_gil(Work work) {
  nb::gil_scoped_release unlocked;
  return work();
}
