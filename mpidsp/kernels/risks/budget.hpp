// Counts the work on one row, which is the same on every machine, and ends a search that runs out.
#pragma once

#include <cstdint>
#include <functional>

namespace risks {

struct OutOfWork {};

struct Budget {
  int64_t left = INT64_MAX;
  std::function<void(int64_t)> on_work;
  size_t most_labels = (1 << 21) + left / 256;  // in one search, which would else fill the memory

  void spend(int64_t work) {
    on_work(work);
    if ((left -= work) < 0) throw OutOfWork();
  }
};

}  // namespace risks
