// The limit of a (min, +) product: best = min(a + b, best) on registers alone, with enough
// independent accumulators to hide all latency.
//
//   limit uint16|int32|int64 SECONDS
//
// Non-negative integers order as the floats with the same bits do, and a CPU may have more ports
// for the float minimum, or no integer one at all. Both run for SECONDS, and the output is the
// updates per second of the faster. `objdump -d` should show nothing in the loops of `spin` but
// the additions, the minima and the counter.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <type_traits>

#if defined(__AVX512F__)
constexpr int VECTOR_BYTES = 64, ACCUMULATORS = 24;
#elif defined(__AVX2__)
constexpr int VECTOR_BYTES = 32, ACCUMULATORS = 12;
#else
constexpr int VECTOR_BYTES = 16, ACCUMULATORS = 12;
#endif
constexpr int STEPS = 1 << 14;

// No instruction, but the compiler must hold the value in a register and assume that it changed.
#if defined(__aarch64__)
#define OPAQUE(value) asm volatile("" : "+w"(value))
#else
#define OPAQUE(value) asm volatile("" : "+v"(value))
#endif

// Left to itself, the compiler may turn a float minimum into a comparison and a masked addition.
template <class Order, class Keys> Keys minimum(Keys best, Keys sum) {
#if defined(__AVX2__)
  if constexpr (std::is_same_v<Order, float>) asm("vminps %1, %0, %0" : "+v"(best) : "v"(sum));
  if constexpr (std::is_same_v<Order, double>) asm("vminpd %1, %0, %0" : "+v"(best) : "v"(sum));
  if constexpr (std::is_floating_point_v<Order>) return best;
#endif
  return best < sum ? best : sum;
}

// Adds as T and compares as Order.
template <class T, class Order> __attribute__((noinline)) void spin() {
  typedef T Terms __attribute__((vector_size(VECTOR_BYTES)));
  typedef Order Keys __attribute__((vector_size(VECTOR_BYTES)));
  Terms a = Terms{} + 1000, b = Terms{} + 2000;
  Keys best[ACCUMULATORS];
#pragma GCC unroll 32
  for (int i = 0; i < ACCUMULATORS; ++i) best[i] = Keys(b + b);
  OPAQUE(b);
  for (int step = 0; step < STEPS; ++step) {
#pragma GCC unroll 32
    for (int i = 0; i < ACCUMULATORS; ++i) {
      OPAQUE(a);
      Keys least = minimum<Order>(best[i], Keys(a + b));
      OPAQUE(least);
      best[i] = least;
    }
  }
}

template <class T, class Order> double rate(double seconds) {
  const auto started = std::chrono::steady_clock::now();
  double updates = 0, elapsed = 0;
  while (elapsed < seconds) {
    spin<T, Order>();
    updates += double(STEPS) * ACCUMULATORS * (VECTOR_BYTES / sizeof(T));
    elapsed = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  }
  return updates / elapsed;
}

template <class T, class... Orders> double fastest(double seconds) {
  rate<T, T>(seconds / 4);  // wide vector units take a while to wake, and then change the clock
  return std::max({rate<T, Orders>(seconds)...});
}

int main(int count, char **arguments) {
  const std::string type = count == 3 ? arguments[1] : "";
  const double seconds = count == 3 ? std::atof(arguments[2]) : 0;
  if (seconds <= 0 || (type != "uint16" && type != "int32" && type != "int64")) {
    std::fputs("usage: limit uint16|int32|int64 SECONDS\n", stderr);
    return 2;
  }
  std::printf("%.0f\n", type == "uint16"  ? fastest<uint16_t, uint16_t>(seconds)
                        : type == "int32" ? fastest<int32_t, int32_t, float>(seconds)
                                          : fastest<int64_t, int64_t, double>(seconds));
}
