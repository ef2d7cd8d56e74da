// What a plasma adds to a run outside the kernels. Its gas does what any gas does, and its field stays as it is.
#include "physics/plasma/plasma.hpp"

#include "boundary/balance_of_part.hpp"
#include "physics/gas/gas.hpp"
#include "physics/tracers/tracers.hpp"
#include "settings/settings.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using Plasma = Mhd<3>;
constexpr int energy_place = Plasma::energy_place;

class PlasmaBalance final : public BalanceOfPart {
 public:
  explicit PlasmaBalance(const Gas& gas) : BalanceOfPart(gas_balance(gas)) {}

  [[nodiscard]] bool is_carried(int variable) const override { return variable < Plasma::bx; }

  /// Three kinds of wave may enter, and not only sound. The scheme's upwinding picks them out of the far field.
  [[nodiscard]] Point with_incoming_waves(const Column& /*column*/, const FarField& far,
                                          const Point& edge) const override {
    return edge + far.balanced * (far.state - edge);
  }

 private:
  static double field_energy(const Point& q) {
    StateOf<Plasma, double> own;
    std::copy_n(q.begin(), own.size(), own.begin());
    return Plasma::field_energy(own);
  }

  [[nodiscard]] Point part(const Point& q) const override {
    return {q[0], q[1], q[2], q[3], q[energy_place] - field_energy(q)};
  }

  [[nodiscard]] Point whole(const Point& of_part, const Point& like) const override {
    Point q = like;
    std::copy_n(of_part.begin(), Plasma::bx, q.begin());
    q[energy_place] += field_energy(q);
    return q;
  }
};

class PlasmaAtWall final : public WallVariables {
 public:
  explicit PlasmaAtWall(const Gas& gas) : of_gas_(make_physics(gas)->wall_variables()) {}

  void from_states(Rows values, Index count) const override {
    add_field_energy(-1.0, values, count);
    of_gas_->from_states(values, count);
  }

  void to_states(Rows values, Index count) const override {
    of_gas_->to_states(values, count);
    add_field_energy(1.0, values, count);
  }

  [[nodiscard]] std::optional<int> energy() const override { return energy_place; }

 private:
  static void add_field_energy(double sign, Rows values, Index count) {
    for (Index i = 0; i < count; i += simd_width) {
      const auto q = load<size_of<Plasma>>(values, i);
      (q[energy_place] + sign * Plasma::field_energy(q)).store(values[energy_place] + i);
    }
  }

  std::shared_ptr<const WallVariables> of_gas_;
};

class PlasmaPhysics final : public Fluid {
 public:
  PlasmaPhysics(int dimensions, double gamma) : dimensions_(dimensions), gas_{3, gamma} {}

  /// The eigenvectors of the cleaning's waves are approximate on purpose.
  [[nodiscard]] bool needs_check() const override { return false; }
  [[nodiscard]] Surfaces surfaces() const override { return Surfaces::none; }

  [[nodiscard]] std::shared_ptr<const Balance> balance() const override {
    return std::make_shared<PlasmaBalance>(gas_);
  }
  [[nodiscard]] std::shared_ptr<const WallVariables> wall_variables() const override {
    return std::make_shared<PlasmaAtWall>(gas_);
  }

  [[nodiscard]] std::map<std::string, std::string> formulas() const override {
    const std::array divergence{"ddx(Bx)", "ddx(Bx) + ddy(By)", "ddx(Bx) + ddy(By) + ddz(Bz)"};
    return {{"gamma", exact_text(gas_.gamma)}, {"T", "p/rho"}, {"div_B", divergence[dimensions_ - 1]}};
  }

  void check_settings(const Settings& settings) const override {
    const Problem& problem = settings.problem();
    const auto has = [&](std::size_t k) { return problem.diffusivities && !problem.diffusivities->is_zero(k); };
    for (int side = 0; side < 2 * dimensions_; ++side) {
      const std::optional<NoSlipWall>& wall = problem.no_slip[side / 2][side % 2];
      if (wall && wall->temperature && !has(2))
        refuse("the ", side_names.at(side),
               " wall has a temperature, which needs -mhd_conductivity to take effect");
    }
  }

  void fit_to_data(const Problem& problem, Description& equation) const override {
    choose_mirrors(problem, equation);
    warn_of_divergence(problem);
  }

 private:
  int dimensions_;
  Gas gas_;
};

}  // namespace

std::shared_ptr<const Physics> plasma_physics(int dimensions, double gamma) {
  return std::make_shared<PlasmaPhysics>(dimensions, gamma);
}

}  // namespace mdflux
