// What this build is, for -version and the summary.
#pragma once

namespace mdflux {

inline constexpr auto version = MDFLUX_VERSION;

/// What this code was compiled for. On x86-64 it is the highest standard level whose vector instructions it may
/// use.
#if defined(__AVX512F__)
inline constexpr auto instruction_set = "x86-64-v4";
#elif defined(__AVX2__)
inline constexpr auto instruction_set = "x86-64-v3";
#elif defined(__SSE4_2__)
inline constexpr auto instruction_set = "x86-64-v2";
#elif defined(__x86_64__)
inline constexpr auto instruction_set = "x86-64";
#elif defined(__aarch64__)
inline constexpr auto instruction_set = "aarch64";
#else
inline constexpr auto instruction_set = "other";
#endif

}  // namespace mdflux
