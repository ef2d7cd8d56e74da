#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace mdflux {

/// A sum of doubles that is rounded only when it is read, so it does not depend on the order of its terms.
class ExactSum {
 public:
  /// A fixed-point number in base 2³² that spans all doubles, lowest digit first.
  using Digits = std::array<std::int64_t, 70>;

  /// Adds each term times `factor`. Returns false, and leaves the sum without a meaning, if one is not finite.
  [[nodiscard]] bool add(std::span<const double> terms, double factor = 1.0);
  ExactSum& operator+=(const ExactSum& other);
  void clear();

  /// Within a unit in the last place. It is infinite if the sum is too large for a double.
  [[nodiscard]] double value() const;

  /// The digits of sums, one after another. Equal sums give equal digits, each under 2³² in size. Adding the digits
  /// of two lists adds their sums.
  static std::vector<std::int64_t> to_digits(std::span<const ExactSum> sums);
  static void from_digits(std::span<const std::int64_t> digits, std::span<ExactSum> sums);

 private:
  void add_one(double term);
  void count_additions(std::int64_t count);
  bool add_batch(std::span<const double> terms, double factor);

  Digits digits_{};
  std::int64_t additions_ = 0;  // No digit is above this many times 2³³.
};

}  // namespace mdflux
