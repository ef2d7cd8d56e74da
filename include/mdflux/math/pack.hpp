// The SIMD number type. This is the only file that knows the instruction set.
//
// It rests on the vector extension of GCC and Clang rather than on std::experimental::simd, whose AVX-512
// masks give wrong results when Clang 14 compiles libstdc++ 12.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#if defined(__AVX__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace mdflux {

using Index = std::ptrdiff_t;

#if defined(__AVX512F__)
inline constexpr int simd_width = 8;
#elif defined(__AVX__)
inline constexpr int simd_width = 4;
#else
inline constexpr int simd_width = 2;
#endif

inline constexpr std::size_t simd_registers = simd_width == 8 ? 32 : 16;

inline constexpr Index cache_line = 8;  ///< In doubles.
inline constexpr Index packs_in_a_cache_line = cache_line / simd_width;

/// Rounds a count of doubles up to whole cache lines.
constexpr Index whole_lines(Index count) { return (count + cache_line - 1) / cache_line * cache_line; }

/// The same, to an odd number of them. Rows that lie so far apart do not crowd into a few sets of the cache.
constexpr Index odd_lines(Index count) { return whole_lines(count) | cache_line; }

using Lanes = double __attribute__((vector_size(simd_width * sizeof(double))));

/// One truth value for each lane of a Pack.
struct Mask {
  decltype(Lanes{} < Lanes{}) lanes;

  friend Mask operator&(Mask a, Mask b) { return {a.lanes & b.lanes}; }
  friend Mask operator|(Mask a, Mask b) { return {a.lanes | b.lanes}; }
  friend Mask operator!(Mask a) { return {~a.lanes}; }
};

/// `simd_width` doubles that behave as one.
struct Pack {
  Lanes lanes;

  Pack() = default;
  Pack(double value) : lanes(value - Lanes{}) {}
  explicit Pack(Lanes values) : lanes(values) {}

  static Pack load(const double* from) { return Pack(*reinterpret_cast<const Unaligned*>(from)); }
  void store(double* to) const { *reinterpret_cast<Unaligned*>(to) = lanes; }
  void store_first(Index count, double* to) const {
#if defined(__AVX512F__)
    _mm512_mask_storeu_pd(to, static_cast<__mmask8>((1U << count) - 1), lanes);
#else
    for (int lane = 0; lane < count; ++lane) to[lane] = lanes[lane];
#endif
  }
  double operator[](int lane) const { return lanes[lane]; }

  friend Pack operator-(Pack a) { return Pack(-a.lanes); }
  friend Pack operator+(Pack a, Pack b) { return Pack(a.lanes + b.lanes); }
  friend Pack operator-(Pack a, Pack b) { return Pack(a.lanes - b.lanes); }
  friend Pack operator*(Pack a, Pack b) { return Pack(a.lanes * b.lanes); }
  friend Pack operator/(Pack a, Pack b) { return Pack(a.lanes / b.lanes); }
  Pack& operator+=(Pack other) { return *this = *this + other; }
  Pack& operator-=(Pack other) { return *this = *this - other; }
  Pack& operator*=(Pack other) { return *this = *this * other; }
  Pack& operator/=(Pack other) { return *this = *this / other; }

  friend Mask operator<(Pack a, Pack b) { return {a.lanes < b.lanes}; }
  friend Mask operator>(Pack a, Pack b) { return {a.lanes > b.lanes}; }
  friend Mask operator<=(Pack a, Pack b) { return {a.lanes <= b.lanes}; }
  friend Mask operator>=(Pack a, Pack b) { return {a.lanes >= b.lanes}; }

 private:
  // Clang lowers a vector's alignment only through a typedef.
  typedef Lanes Unaligned __attribute__((aligned(sizeof(double))));  // NOLINT(modernize-use-using)
};

/// Bit k is set where lane k is true.
inline unsigned bits(Mask mask) {
#if defined(__AVX512F__)
  return _mm512_test_epi64_mask(reinterpret_cast<__m512i>(mask.lanes), reinterpret_cast<__m512i>(mask.lanes));
#elif defined(__AVX__)
  return _mm256_movemask_pd(reinterpret_cast<__m256d>(mask.lanes));
#elif defined(__SSE2__)
  return _mm_movemask_pd(reinterpret_cast<__m128d>(mask.lanes));
#else
  return (mask.lanes[0] != 0 ? 1U : 0U) | (mask.lanes[1] != 0 ? 2U : 0U);
#endif
}

inline bool any(Mask mask) { return bits(mask) != 0; }
inline bool all(Mask mask) { return bits(mask) == (1U << simd_width) - 1; }

/// True in the lanes numbered below `count`.
inline Mask lanes_below(Index count) {
  Lanes numbers;
  for (int lane = 0; lane < simd_width; ++lane) numbers[lane] = lane;
  return Pack(numbers) < static_cast<double>(count);
}

inline Pack select(Mask mask, Pack yes, Pack no) { return Pack(mask.lanes ? yes.lanes : no.lanes); }
inline double select(bool condition, double yes, double no) { return condition ? yes : no; }

// Where either is NaN these give b. GCC would often compile the general form to a comparison and a blend.
#if defined(__AVX512F__)
inline Pack min(Pack a, Pack b) { return Pack(_mm512_maskz_min_pd(0xff, a.lanes, b.lanes)); }
inline Pack max(Pack a, Pack b) { return Pack(_mm512_maskz_max_pd(0xff, a.lanes, b.lanes)); }
#elif defined(__AVX__)
inline Pack min(Pack a, Pack b) { return Pack(_mm256_min_pd(a.lanes, b.lanes)); }
inline Pack max(Pack a, Pack b) { return Pack(_mm256_max_pd(a.lanes, b.lanes)); }
#else
inline Pack min(Pack a, Pack b) { return Pack(a.lanes < b.lanes ? a.lanes : b.lanes); }
inline Pack max(Pack a, Pack b) { return Pack(a.lanes > b.lanes ? a.lanes : b.lanes); }
#endif

/// The one nearer to zero, or zero if their signs differ.
inline Pack minmod(Pack a, Pack b) { return max(min(a, b), min(max(a, b), 0.0)); }

inline Pack abs(Pack a) {
  using Bits = decltype(Mask::lanes);
  return Pack(reinterpret_cast<Lanes>(reinterpret_cast<Bits>(a.lanes) & 0x7fffffffffffffff));
}

template <class Function>
Pack for_each_lane(Pack a, Function function) {
  for (int lane = 0; lane < simd_width; ++lane) a.lanes[lane] = function(a[lane]);
  return a;
}

inline Pack sqrt(Pack a) {
#if defined(__AVX512F__)
  return Pack(_mm512_maskz_sqrt_pd(0xff, a.lanes));  // The unmasked form draws a false warning from GCC 12.
#elif defined(__AVX__)
  return Pack(_mm256_sqrt_pd(a.lanes));
#elif defined(__SSE2__)
  return Pack(_mm_sqrt_pd(a.lanes));
#else
  return for_each_lane(a, [](double x) { return std::sqrt(x); });
#endif
}

inline Pack exp(Pack a) {
  return for_each_lane(a, [](double x) { return std::exp(x); });
}
inline Pack log(Pack a) {
  return for_each_lane(a, [](double x) { return std::log(x); });
}
inline Pack sin(Pack a) {
  return for_each_lane(a, [](double x) { return std::sin(x); });
}
inline Pack cos(Pack a) {
  return for_each_lane(a, [](double x) { return std::cos(x); });
}
inline Pack pow(Pack a, double power) {
  return for_each_lane(a, [power](double x) { return std::pow(x, power); });
}

/// For positive normal numbers. A third of the bits gives it to 4 %, and each round raises the error to its fourth
/// power.
inline Pack inverse_cube_root(Pack a) {
  using Bits = std::uint64_t __attribute__((vector_size(sizeof(Lanes))));
  Bits third = reinterpret_cast<Bits>(a.lanes) >> 2;
  for (const int shift : {2, 4, 8}) third += third >> shift;
  Pack root(reinterpret_cast<Lanes>(0x553ed00000000000 - third));
  for (int round = 0; round < 2; ++round) {
    const Pack error = 1.0 - (a * root) * (root * root);
    root += root * error * (1.0 / 3 + error * (2.0 / 9 + error * (14.0 / 81)));
  }
  return root;
}

/// The greatest power of two that is not above a positive normal number, and its inverse.
inline std::pair<Pack, Pack> power_of_two_in(Pack a) {
  using Bits = decltype(Mask::lanes);
  const Bits exponent = reinterpret_cast<Bits>(a.lanes) & 0x7ff0000000000000;
  return {Pack(reinterpret_cast<Lanes>(exponent)), Pack(reinterpret_cast<Lanes>(0x7fe0000000000000 - exponent))};
}

/// The same number, which the compiler may not fuse into a later addition. The sum of two such products is then the
/// same whichever comes first.
template <class Number>
Number kept_apart(Number a) {
#if defined(__SSE2__)
  asm("" : "+v"(a));
#elif defined(__aarch64__)
  asm("" : "+w"(a));
#else
  asm("" : "+m"(a));
#endif
  return a;
}
inline Pack no_fma(Pack a) { return Pack(kept_apart(a.lanes)); }
inline double no_fma(double a) { return kept_apart(a); }

/// Makes the compiler load again what it has loaded so far. Left to itself it keeps such values for later use, and
/// when the registers run out, copies them to the stack.
inline void forget_loads() { asm volatile("" ::: "memory"); }

inline double largest_lane(Pack a) {
  double largest = a[0];
  for (int lane = 1; lane < simd_width; ++lane) largest = a[lane] > largest ? a[lane] : largest;
  return largest;
}

using std::abs, std::cos, std::exp, std::log, std::pow, std::sin, std::sqrt;

}  // namespace mdflux
