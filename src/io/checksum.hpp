#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <string_view>

#include "math/hash.hpp"

namespace mdflux {

/// A sum of hashed (place, value) pairs. Ranks add up their shares, so it does not depend on their number.
class Checksum {
 public:
  void add(std::uint64_t place, double value) {
    sum_ += splitmix64(splitmix64(place) ^ std::bit_cast<std::uint64_t>(value));
  }

  void add(std::uint64_t first_place, std::span<const double> values) {
    for (const double value : values) add(first_place++, value);
  }

  void add(std::string_view text) {
    std::uint64_t hash = 0;
    for (const unsigned char c : text) hash = splitmix64(hash ^ c);
    sum_ += hash;
  }

  [[nodiscard]] std::uint64_t value() const { return sum_; }

 private:
  std::uint64_t sum_ = 0;
};

/// What a checkpoint stores of a table, so that a restart can tell whether the table has changed.
struct TableStamp {
  std::uint64_t checksum = 0;
  std::size_t size = 0;  ///< The number of its values. It is 0 in a checkpoint of release 2.
};

}  // namespace mdflux
