#pragma once

#include <cstdint>

namespace mdflux {

/// Scrambles the bits of a number. It is the output function of SplitMix64, by Steele, Lea and Flood.
inline std::uint64_t splitmix64(std::uint64_t z) {
  z += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

}  // namespace mdflux
