#pragma once

#include "mdflux/mdflux.hpp"
#include "mdflux/physics/plasma/central_rule.hpp"
#include "mdflux/physics/plasma/divergence.hpp"
#include "physics/builtin.hpp"
#include "physics/plasma/plasma.hpp"

namespace mdflux {

/// Sets the cleaning for each step, and then runs a scheme's kernel.
struct CleaningKernel final : Kernel {
  /// An error fades by this share while it crosses a cell. Mignone and Tzeferacos (J. Comput. Phys. 229, 2010)
  /// found the least error from 0.2 to 0.8.
  static constexpr double fading_in_a_cell = 0.4;

  explicit CleaningKernel(int axes) : dimensions(axes) {}

  /// The cleaning is as fast as it can be without shortening the step.
  StageReport run(const StageTask& task) override {
    cleaning.speed = *std::min_element(task.step_speed.begin(), task.step_speed.begin() + dimensions);
    cleaning.rate = fading_in_a_cell * cleaning.speed * std::ranges::max(task.cells_per_length);
    return scheme->run(task);
  }

  [[nodiscard]] Cell largest_tile() const override { return scheme->largest_tile(); }

  int dimensions;
  Cleaning cleaning;
  std::unique_ptr<Kernel> scheme;
};

template <int D>
class MhdModel final : public ModelOf<Mhd<D>> {
 public:
  MhdModel() {
    this->description().optional = Mhd<D>::psi + 1 - Mhd<D>::bx;
    this->description().auxiliary = Mhd<D>::psi;
  }

  [[nodiscard]] std::shared_ptr<const Physics> physics() const override {
    return plasma_physics(D, this->equation().gamma);
  }

  [[nodiscard]] std::unique_ptr<Kernel> kernel(const SpaceSettings& space, const Scales& scales,
                                               bool keep_positive) const override {
    auto kernel = std::make_unique<CleaningKernel>(D);
    kernel->scheme = this->kernel_of({this->equation().gamma, &kernel->cleaning}, space, scales, keep_positive);
    return kernel;
  }
};

}  // namespace mdflux
