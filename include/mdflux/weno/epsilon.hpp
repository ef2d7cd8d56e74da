#pragma once

#include <algorithm>

#include "mdflux/stage/kernel.hpp"
#include "mdflux/weno/settings.hpp"

namespace mdflux::weno {

/// WENO's ε: a wave whose jumps are below √ε counts as smooth.
///
/// By default √ε is a hundredth of the largest jump of any wave near the face, and at most the paper's 1e-6 of the
/// data's size. So a small signal is treated like a large one, whatever it rides on and whatever lies elsewhere. A
/// fixed ε near rounding would do that too, but it costs an order wherever one wave is the faint echo of another.
template <std::size_t N>
class Epsilon {
 public:
  Epsilon(const Settings& settings, const Scales& scales) {
    const double largest = *std::max_element(scales.waves.begin(), scales.waves.begin() + N);
    const double size_of_fluxes = (scales.speed() > 0.0 ? scales.speed() : 1.0) * largest;
    unit_ = std::ldexp(1.0, std::ilogb(size_of_fluxes));
    for (std::size_t k = 0; k < N; ++k) {
      const double size = scales.waves[k] / largest * (size_of_fluxes / unit_);
      most_[k] = std::clamp(0.75 * (settings.epsilon ? *settings.epsilon / unit_ / unit_ : 1e-12 * size * size),
                            1e-270, 1e300);
      to_share_[k] = 1e-2 / (1e-6 * size);
    }
    const auto [lowest, highest] = std::ranges::minmax(most_);
    is_moderate_ = lowest > 1e-40 && highest < 1e40;
    least_share_ = settings.epsilon ? 1.0 : is_moderate_ ? std::max(1e-24, 1e-48 / lowest) : 1e-24;
  }

  /// A power of two near the size of the split fluxes in the data. Jumps and ε are measured in this unit.
  [[nodiscard]] double unit() const { return unit_; }

  /// Whether ε can be raised to the sixth power, as the weights without division do.
  [[nodiscard]] bool is_moderate() const { return is_moderate_; }

  /// 3ε/4 for each wave, from the waves' jumps at the faces before and after this one.
  [[nodiscard]] State<Pack, N> at_face(const State<Pack, N>& before, const State<Pack, N>& after) const {
    Pack jump = 0.0;
    for (std::size_t k = 0; k < N; ++k) jump = max(jump, to_share_[k] * max(abs(before[k]), abs(after[k])));
    const Pack share = min(max(jump * jump, least_share_), 1.0);
    State<Pack, N> epsilon;
    // `no_fma` stops the compiler from repeating this product in six smoothness indicators.
    for (std::size_t k = 0; k < N; ++k) epsilon[k] = no_fma(most_[k] * share);
    return epsilon;
  }

 private:
  double unit_;
  std::array<double, N> most_{};
  std::array<double, N> to_share_{};  // Turns a jump into the square root of the share of `most_` that it allows.
  double least_share_;
  bool is_moderate_;
};

}  // namespace mdflux::weno
