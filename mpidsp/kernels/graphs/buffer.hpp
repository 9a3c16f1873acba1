// A large work array: not initialised, and on huge pages where the system gives them on request.
// On a million vertices, faulting in small pages and missing the TLB costs as much as a search.
#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>

template <class T> class Buffer {
  struct Free {
    void operator()(T *memory) const { std::free(memory); }
  };
  std::unique_ptr<T[], Free> items;

 public:
  explicit Buffer(size_t count) {
    constexpr size_t HUGE_PAGE = 2 << 20;
    const size_t bytes = count * sizeof(T) + 1;
    const bool large = bytes >= HUGE_PAGE;
    void *memory = nullptr;
    if (posix_memalign(&memory, large ? HUGE_PAGE : 64, bytes)) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    if (large) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    items.reset(static_cast<T *>(memory));
  }

  T &operator[](size_t i) const { return items[i]; }
  T *data() const { return items.get(); }
};
