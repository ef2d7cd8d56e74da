#include "math/exact_sum.hpp"

#include <algorithm>
#include <bit>

#include "mdflux/math/pack.hpp"

namespace mdflux {
namespace {

using Digits = ExactSum::Digits;

constexpr int digit_bits = 32;
constexpr std::int64_t digit_mask = (std::int64_t{1} << digit_bits) - 1;
constexpr int fraction_bits = 52;
constexpr int lowest_exponent = -1074;  // That of the smallest double.

constexpr int batch_bits = 8;
constexpr std::size_t batch_size = std::size_t{1} << batch_bits;
constexpr double largest_in_batch = 0x1p1000;

int biased_exponent(double number) {
  return static_cast<int>(std::bit_cast<std::uint64_t>(number) >> fraction_bits) & 0x7ff;
}

/// Leaves every digit but the highest in [0, 2³²).
void carry(Digits& digits) {
  for (std::size_t k = 0; k + 1 < digits.size(); ++k) {
    digits[k + 1] += digits[k] >> digit_bits;
    digits[k] &= digit_mask;
  }
}

/// Adding and subtracting a large power of two rounds terms to multiples of one unit, and these add up without
/// rounding. It is the extraction of Rump, Ogita and Oishi.
struct Extractor {
  Pack large;
  Pack sum = 0.0;

  /// Returns what is left of the term.
  Pack take_from(Pack term) {
    const Pack leading = (large + term) - large;
    sum += leading;
    return term - leading;
  }

  [[nodiscard]] double total() const {
    double all = 0.0;
    for (int lane = 0; lane < simd_width; ++lane) all += sum[lane];
    return all;
  }
};

}  // namespace

void ExactSum::add_one(double term) {
  if (term == 0.0) return;
  constexpr std::int64_t hidden_bit = std::int64_t{1} << fraction_bits;
  const int exponent = biased_exponent(term);
  const std::int64_t size =
      (std::bit_cast<std::int64_t>(term) & (hidden_bit - 1)) | (exponent > 0 ? hidden_bit : 0);
  const std::int64_t mantissa = term < 0.0 ? -size : size;
  const int position = std::max(exponent - 1, 0);
  const std::int64_t low = (mantissa & digit_mask) << (position % digit_bits);
  const std::int64_t high = (mantissa >> digit_bits) << (position % digit_bits);
  const auto digit = std::span(digits_).subspan(position / digit_bits);
  digit[0] += low & digit_mask;
  digit[1] += (low >> digit_bits) + (high & digit_mask);
  digit[2] += high >> digit_bits;
  count_additions(1);
}

void ExactSum::count_additions(std::int64_t count) {
  additions_ += count;
  if (additions_ < (1 << 28)) return;
  carry(digits_);
  additions_ = 1;
}

bool ExactSum::add_batch(std::span<const double> terms, double factor) {
  std::array<Pack, batch_size / simd_width> storage;
  const auto packs = std::span(storage).first(terms.size() / simd_width);
  Pack magnitude = 0.0;
  for (std::size_t k = 0; k < packs.size(); ++k) {
    packs[k] = no_fma(factor * Pack::load(&terms[k * simd_width]));
    magnitude += abs(packs[k]);
  }
  const bool is_moderate = all(magnitude <= largest_in_batch);
  while (is_moderate && any(magnitude > 0.0)) {
    const std::int64_t exponent = biased_exponent(largest_lane(magnitude)) + batch_bits + 2;
    const auto large = std::bit_cast<double>(exponent << fraction_bits);
    Extractor first{large};
    Extractor second{large * 0x1p-43};  // Above the sum of what the first leaves, as 43 = 53 − batch_bits − 2.
    magnitude = 0.0;
    for (Pack& term : packs) {
      term = second.take_from(first.take_from(term));
      magnitude = max(magnitude, abs(term));
    }
    add_one(first.total());
    add_one(second.total());
  }
  for (const double term : terms.subspan(is_moderate ? packs.size() * simd_width : 0)) {
    if (!std::isfinite(factor * term)) return false;
    add_one(factor * term);
  }
  return true;
}

bool ExactSum::add(std::span<const double> terms, double factor) {
  for (std::size_t first = 0; first < terms.size(); first += batch_size) {
    if (!add_batch(terms.subspan(first, std::min(batch_size, terms.size() - first)), factor)) return false;
  }
  return true;
}

ExactSum& ExactSum::operator+=(const ExactSum& other) {
  if (other.additions_ == 0) return *this;
  for (std::size_t k = 0; k < digits_.size(); ++k) digits_[k] += other.digits_[k];
  count_additions(other.additions_);
  return *this;
}

void ExactSum::clear() {
  if (additions_ > 0) *this = {};
}

std::vector<std::int64_t> ExactSum::to_digits(std::span<const ExactSum> sums) {
  std::vector<std::int64_t> all;
  for (ExactSum sum : sums) {
    carry(sum.digits_);
    all.insert(all.end(), sum.digits_.begin(), sum.digits_.end());
  }
  return all;
}

void ExactSum::from_digits(std::span<const std::int64_t> digits, std::span<ExactSum> sums) {
  for (auto next = digits.begin(); ExactSum & sum : sums) {
    for (std::int64_t& digit : sum.digits_) digit = *next++;
    carry(sum.digits_);
    sum.additions_ = 1;
  }
}

double ExactSum::value() const {
  Digits magnitude = digits_;
  carry(magnitude);
  const bool is_negative = magnitude.back() < 0;
  if (is_negative) {
    for (std::int64_t& digit : magnitude) digit = -digit;
    carry(magnitude);
  }
  int top = static_cast<int>(magnitude.size()) - 1;
  while (top > 2 && magnitude[top] == 0) --top;
  long double leading = 0.0;
  for (int k = top; k >= top - 2; --k) leading = leading * 0x1p32L + magnitude[k];
  const auto size = static_cast<double>(std::ldexp(leading, (top - 2) * digit_bits + lowest_exponent));
  return is_negative ? -size : size;
}

}  // namespace mdflux
