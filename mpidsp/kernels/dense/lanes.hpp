// The three cost types, a view of a matrix, and the vector operations of the (min, +) semiring.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#if defined(__AVX2__)
#include <immintrin.h>
#endif

using Index = std::ptrdiff_t;

// "No edge" is half of the type's range, so the sum of any two values fits.
template <class T> constexpr T NONE = 0;
template <> inline constexpr uint16_t NONE<uint16_t> = (1 << 15) - 1;
template <> inline constexpr int32_t NONE<int32_t> = (1 << 30) - 1;
template <> inline constexpr int64_t NONE<int64_t> = (int64_t(1) << 62) - 1;

template <class T> struct View {
  T *data;
  Index rows, columns, stride;
  T *operator[](Index row) const { return data + row * stride; }
};

// The register tile is MR rows of NV vectors: as many accumulators as leave room for the operands.
#if defined(__AVX512F__)
constexpr int VECTOR_BYTES = 64, MR = 6, NV = 4;
#elif defined(__AVX2__)
constexpr int VECTOR_BYTES = 32, MR = 6, NV = 2;
#elif defined(__aarch64__)
constexpr int VECTOR_BYTES = 16, MR = 6, NV = 4;
#else
constexpr int VECTOR_BYTES = 16, MR = 4, NV = 2;
#endif

template <class T> struct Lanes {
  typedef T Vector __attribute__((vector_size(VECTOR_BYTES)));
  static constexpr int COUNT = VECTOR_BYTES / sizeof(T);

  // Only words of 32 bits or more broadcast straight from memory, so 16-bit values come doubled.
  using Word = std::conditional_t<sizeof(T) == 2, uint32_t, T>;
  static Word word(T value) { return sizeof(T) == 2 ? Word(value) * 0x10001 : value; }

  static Vector broadcast(Word value) {
    typedef Word Words __attribute__((vector_size(VECTOR_BYTES)));
    return Vector(Words{} + value);
  }

  static Vector load(const T *from) {
    Vector values;
    std::memcpy(&values, from, sizeof values);
    return values;
  }

  static void store(T *to, Vector values) { std::memcpy(to, &values, sizeof values); }

  // `best` is at most NONE; `sum` may be up to twice that.
  static Vector min(Vector sum, Vector best) { return sum < best ? sum : best; }

  // best = min(best, a + b), the one operation of the product.
  //
  // On x86 it is written out as two instructions, or the compiler spills accumulators. AVX-512
  // broadcasts `a` within the addition, which spares Intel's front end. AVX2 takes both terms from
  // registers, as a load for each update is more than AMD's cores can supply. Two 16-bit sums may
  // share a 32-bit addition, as neither can carry.
  static void update(Vector &best, const Word &a, const Vector &b) {
#define MINPLUS(ADD, MIN, SUFFIX, OPERAND)                                               \
  asm volatile(ADD " %2" SUFFIX ", %3, %1\n\t" MIN " %0, %1, %0" : "+v"(best), "=v"(sum) \
      : OPERAND, "v"(b))
    Vector sum;
#if defined(__AVX512F__)
    if constexpr (sizeof(T) == 2) MINPLUS("vpaddd", "vpminuw", "%{1to16%}", "m"(a));
    if constexpr (sizeof(T) == 4) MINPLUS("vpaddd", "vpminsd", "%{1to16%}", "m"(a));
    if constexpr (sizeof(T) == 8) MINPLUS("vpaddq", "vpminsq", "%{1to8%}", "m"(a));
#elif defined(__AVX2__)
    // There is no 64-bit integer minimum, but non-negative integers order as the doubles with the
    // same bits do. A sum may look like NaN; the instruction then gives `best`, as it should.
    if constexpr (sizeof(T) == 2) MINPLUS("vpaddd", "vpminuw", "", "v"(broadcast(a)));
    if constexpr (sizeof(T) == 4) MINPLUS("vpaddd", "vpminsd", "", "v"(broadcast(a)));
    if constexpr (sizeof(T) == 8) MINPLUS("vpaddq", "vminpd", "", "v"(broadcast(a)));
#else
    sum = broadcast(a) + b;
    best = min(sum, best);
#endif
#undef MINPLUS
  }

  // Emits nothing, but makes the compiler give the value a register of its own at this point.
  static void pin([[maybe_unused]] Vector &value) {
#if defined(__AVX2__)
    asm volatile("" : "+v"(value));
#endif
  }
};

// Small integers look like subnormal doubles, which any library in the process may have told the
// CPU to read as zero. Lanes::update is exact while one of these lives.
class ExactMinimum {
#if defined(__AVX2__)
  static constexpr unsigned DEFAULT_MODE = 0x1F80;
  unsigned saved = _mm_getcsr();

 public:
  ExactMinimum() { _mm_setcsr(DEFAULT_MODE); }
  ~ExactMinimum() { _mm_setcsr(saved); }
#endif
};
