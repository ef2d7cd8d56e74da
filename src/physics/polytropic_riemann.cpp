#include "physics/polytropic_riemann.hpp"

#include <algorithm>

#include "math/bisect.hpp"

namespace mdflux {
namespace {

FluidState mirrored(const FluidState& w) { return {w[0], -w[1], w[2]}; }

/// The wave that runs left into the state `ahead`. The other wave is its mirror image.
class LeftWave {
 public:
  LeftWave(PolytropicFluid fluid, const FluidState& ahead)
      : fluid_(std::move(fluid)),
        ahead_(ahead),
        c_(ahead[0] > 0.0 ? std::sqrt(fluid_.gamma * ahead[2] / ahead[0]) : 0.0) {}

  [[nodiscard]] bool is_vacuum() const { return c_ == 0.0; }

  /// The state that the wave leaves behind it at the pressure p.
  [[nodiscard]] FluidState behind(double p) const {
    if (p <= ahead_[2]) return expanded(sound_speed_at(p));
    const ShockJump jump = fluid_.shock(ahead_, p);
    return {jump.density, ahead_[1] - jump.velocity, p};
  }

  [[nodiscard]] double front_speed(double p) const {
    // A shock too weak to measure moves with the sound.
    if (p <= ahead_[2] * (1.0 + 1e-8)) return ahead_[1] - c_;
    return ahead_[1] - (p - ahead_[2]) / (ahead_[0] * fluid_.shock(ahead_, p).velocity);
  }

  [[nodiscard]] FluidState at(double xi, double p) const {
    if (is_vacuum()) return {};
    if (xi < front_speed(p)) return ahead_;
    if (p > ahead_[2]) return behind(p);
    const double c_in_fan = (2.0 * c_ + (fluid_.gamma - 1.0) * (ahead_[1] - xi)) / (fluid_.gamma + 1.0);
    return expanded(std::max(c_in_fan, sound_speed_at(p)));
  }

 private:
  [[nodiscard]] double sound_speed_at(double p) const {
    return c_ * std::pow(p / ahead_[2], 0.5 - 0.5 / fluid_.gamma);
  }

  /// The state of a rarefaction where the speed of sound has fallen to c.
  [[nodiscard]] FluidState expanded(double c) const {
    const double exponent = 2.0 / (fluid_.gamma - 1.0);
    const double ratio = std::pow(c / c_, exponent);
    return {ahead_[0] * ratio, ahead_[1] + exponent * (c_ - c), ahead_[2] * std::pow(ratio, fluid_.gamma)};
  }

  PolytropicFluid fluid_;
  FluidState ahead_;
  double c_;
};

}  // namespace

RiemannSolution solve_riemann(const PolytropicFluid& fluid, const FluidState& left, const FluidState& right) {
  const LeftWave to_left(fluid, left);
  const LeftWave to_right(fluid, mirrored(right));
  const auto colliding = [&](double p) { return to_left.behind(p)[1] + to_right.behind(p)[1] > 0.0; };

  double p = 0.0;  // Between the waves. It stays zero if they leave a vacuum.
  if (!to_left.is_vacuum() && !to_right.is_vacuum() && colliding(0.0)) {
    double high = std::max(left[2], right[2]);
    while (colliding(high)) high *= 2.0;
    p = bisect(0.0, high, colliding, 2000);
  }
  double contact = 0.0;
  if (!to_right.is_vacuum()) contact = -to_right.behind(p)[1];
  if (!to_left.is_vacuum()) contact = to_left.behind(p)[1];

  const SpeedRange<double> fan{to_left.is_vacuum() ? contact : to_left.front_speed(p),
                               to_right.is_vacuum() ? contact : -to_right.front_speed(p)};
  return {fan, [=](double xi) {
            return xi < contact ? fluid.to_conserved(to_left.at(xi, p), 0)
                                : fluid.to_conserved(mirrored(to_right.at(-xi, p)), 1);
          }};
}

}  // namespace mdflux
