#include "math/exact_sum.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <limits>

#include "random.hpp"

namespace mdflux::test::exact_sum_test {
namespace {

using Limits = std::numeric_limits<double>;

ExactSum sum_of(std::span<const double> terms) {
  ExactSum sum;
  EXPECT_TRUE(sum.add(terms));
  return sum;
}

TEST(ExactSum, RandomTermsThatCancelLeaveTheSmallestOfThem) {
  Random random(1);
  for (int trial = 0; trial < random_cases(200); ++trial) {
    const double decades = random.pick<double>({0.1, 20, 308});
    const double left = random.pick<double>({0.0, Limits::denorm_min(), -1e-300, 0.1, -Limits::max()});
    std::vector<double> terms{left};
    while (!random.chance(0.002)) {
      const double term = random.decades(-decades, decades);
      terms.insert(terms.end(), {term, -term});
    }
    std::ranges::sort(terms);
    const auto cut = static_cast<std::size_t>(random.uniform(0, static_cast<double>(terms.size())));
    ExactSum sum = sum_of(std::span(terms).first(cut));
    const ExactSum other = sum_of(std::span(terms).subspan(cut));
    sum += other;
    ASSERT_EQ(sum.value(), left) << "trial " << trial;
  }
}

TEST(ExactSum, AddsWholeNumbersAsIntegersDo) {
  Random random(2);
  std::vector<double> terms;
  std::int64_t total = 0;
  for (int k = 0; k < 1000; ++k)
    total += static_cast<std::int64_t>(terms.emplace_back(std::floor(random.uniform(0x1p52, 0x1p53))));
  EXPECT_EQ(sum_of(terms).value(), static_cast<double>(total));
}

TEST(ExactSum, NoticesWhatIsNotFinite) {
  for (const double bad : {Limits::quiet_NaN(), Limits::infinity(), -Limits::infinity()}) {
    for (const int place : {0, 7, 299}) {
      std::vector<double> terms(300);
      terms[place] = bad;
      EXPECT_FALSE(ExactSum().add(terms));
    }
  }
  EXPECT_EQ(sum_of(std::vector(2, Limits::max())).value(), Limits::infinity());
}

}  // namespace
}  // namespace mdflux::test::exact_sum_test
