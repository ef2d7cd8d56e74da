#include "checks/equation_check.hpp"

#include <iomanip>
#include <numeric>

#include "checks/typical_states.hpp"
#include "math/eigenvalues.hpp"
#include "setup/problem.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using Columns = std::vector<Point>;

/// The share of a sum's terms that rounding may leave, with a wide margin.
constexpr double rounding_share = 1e-10;

/// An equation near one state, along one axis.
struct Linearization {
  Point state;
  int axis;
  MemberSample members;
  Columns jacobian;     ///< f′(q) + B(q), without the columns of coefficients.
  Columns diffusion;    ///< The same for the diffusive flux's derivative by ∂q/∂x, with diffusivities of one.
  Columns left, right;  ///< `right[k]` is the eigenvector of wave k, and `left[v][k]` is entry v of its left one.
  std::vector<std::complex<double>> speeds;  ///< The Jacobian's eigenvalues, ascending.
  double fastest = 0.0;
  Point shown{};  ///< The state that messages name.
  bool is_from_data = false;
};

Linearization linearized(const Model& model, const Point& q, int axis) {
  Linearization at{q, axis, {}, {}, {}, {}, {}, {}};
  for (int v = 0; v < model.description().size(); ++v) {
    Point unit{};
    unit[v] = 1.0;
    at.members = model.sample(q, unit, axis);
    if (v < model.variables()) at.jacobian.push_back(at.members.flux_change + at.members.product);
    if (v < model.variables()) at.diffusion.push_back(at.members.diffusive_flux);
    if (at.members.to_waves) at.left.push_back(*at.members.to_waves);
    if (at.members.from_waves) at.right.push_back(*at.members.from_waves);
  }
  at.speeds = eigenvalues(at.jacobian);
  for (const auto speed : at.speeds) at.fastest = std::max(at.fastest, std::abs(speed));
  return at;
}

/// A matrix times a vector, and the same with the magnitudes of both, which bounds its rounding.
std::pair<Point, Point> product_and_bound(const Columns& matrix, const Point& vector) {
  Point product{};
  Point bound{};
  for (std::size_t j = 0; j < matrix.size(); ++j) {
    for (int i = 0; i < max_variables; ++i) {
      product[i] += matrix[j][i] * vector[j];
      bound[i] += abs(matrix[j][i] * vector[j]);
    }
  }
  return {product, bound};
}

std::complex<double> most_unstable_speed(const Linearization& at) {
  return std::ranges::max(at.speeds, {}, [](std::complex<double> one) { return one.imag(); });
}

std::string as_percent(double share) { return concat(std::setprecision(3), 100.0 * share, " %"); }

/// How far a member is off at one state. The size is relative, so units do not matter.
struct Mismatch {
  double size = 0.0;
  std::function<std::string()> details{};
  bool is_fatal = false;

  /// Keeps the larger. A size that is NaN counts for nothing.
  void raise(double other_size, std::function<std::string()> other_details) {
    if (other_size > size) *this = {other_size, std::move(other_details)};
  }
};

class EquationJudge {
 public:
  EquationJudge(const Model& model, const std::vector<Point>& data, const RunConditions& run)
      : model_(model), equation_(model.description()), run_(run) {
    std::vector<Point> states = states_between(model, data);
    for (const Point& q : data) add_state(off_any_kink(q, states), q, true);
    for (const Point& q : states) add_state(q, q, false);
    states.insert(states.end(), data.begin(), data.end());
    largest_ = largest_entries(states);
    for (const Linearization& at : samples_) fastest_ = std::max(fastest_, at.fastest);
    drop_empty_states(states);
    find_units();
    // A driven run may start with all its cells nearly empty, and fill them later. With no fuller state to compare
    // them to, such states look like any other.
    const auto [least, most] = std::ranges::minmax(data, {}, [](const Point& q) { return q[0]; });
    may_be_nearly_empty_ = run.is_driven && model.variables() > 1 && least[0] > 0.0 && most[0] < 1.001 * least[0];
  }

  [[nodiscard]] EquationVerdict verdict() const {
    constexpr double never = Scales::infinity;
    // Where waves nearly coincide, rounding alone moves an eigenvalue by a root of the rounding error. So the
    // checks that rest on eigenvalues are the coarsest.
    static constexpr std::array checks{
        Check{&EquationJudge::check_conversions, 1e-6, 1e-3, "to_conserved and to_primitive are not inverses"},
        Check{&EquationJudge::check_primitives, 0.0, never, "to_primitive is not finite"},
        Check{&EquationJudge::check_finiteness, 0.0, never, "a member is not finite where the flux is"},
        Check{&EquationJudge::check_inverse, 1e-6, 1e-3, "the left and right eigenvectors are not inverses"},
        Check{&EquationJudge::check_max_speed, 1e-2, never, "max_speed is too small"},
        Check{&EquationJudge::check_hyperbolicity, 1e-2, never, "the flux is not hyperbolic"},
        Check{&EquationJudge::check_wave_speeds, 1e-2, never,
              "wave_speeds are not the ascending speeds of the flux"},
        Check{&EquationJudge::check_speeds_between, 1e-2, never, "speeds_between leaves out a wave"},
        Check{&EquationJudge::check_eigenvectors, 1e-3, never, "the eigenvectors are not those of the flux"},
        Check{&EquationJudge::check_order, 2e-2, never, "the eigenvectors are not in the order of wave_speeds"},
        Check{&EquationJudge::check_rest, 1e-3, never,
              "a state of rest will not stay at rest where a coefficient jumps"},
        Check{&EquationJudge::check_roe_average, 1e-2, never, "roe_average of a state with itself has other waves"},
        Check{&EquationJudge::check_two_point_flux, 1e-6, 1e-6,
              "two_point_flux is not a symmetric form of the flux"},
        Check{&EquationJudge::check_sign_of_diffusion, 1e-2, 1e-2, "diffusive_flux makes short waves grow"},
        Check{&EquationJudge::check_max_diffusivity, 1e-2, 0.2, "max_diffusivity is too small"},
        Check{&EquationJudge::check_wall, 1e-3, never,
              "the flux has no mirror image with these wall_signs or vectors"}};
    EquationVerdict verdict;
    // A flux that returns no entry at all leaves everything to a nonconservative product.
    if (flux_entries_ > 0 && flux_entries_ < model_.variables()) {
      verdict.warnings.push_back(concat(equation_.name, ": flux returns too few entries, so the flux of ",
                                        name_of(flux_entries_),
                                        " is taken to be zero; if that is meant, write 0.0 for it"));
    }
    for (const Check& check : checks) apply(check, verdict);
    return verdict;
  }

 private:
  struct Check {
    Mismatch (EquationJudge::*measure)(const Linearization&) const;
    double warn_above;
    double refuse_above;  ///< At a quarter of the states or more. A few states may be special on purpose.
    const char* complaint;
  };

  /// Data often lie just on a kink of abs, min or max, where the Jacobian and a member may take different sides.
  [[nodiscard]] Point off_any_kink(const Point& q, const std::vector<Point>& others) const {
    Point moved = q;
    for (const Point& other : others) moved = moved + 1e-13 * (other - q);
    return model_.defect(moved).empty() ? moved : q;
  }

  void add_state(const Point& q, const Point& shown, bool is_from_data) {
    for (int axis = 0; axis < equation_.dimensions; ++axis) {
      Linearization at = linearized(model_, q, axis);
      at.shown = shown;
      at.is_from_data = is_from_data;
      flux_entries_ = std::max(flux_entries_, at.members.flux_entries);
      if (!at.speeds.empty()) samples_.push_back(std::move(at));
    }
  }

  /// In nearly empty states, a system's members are expected to be inexact, so that they do not divide by zero.
  void drop_empty_states(const std::vector<Point>& states) {
    if (model_.variables() == 1 || std::ranges::any_of(states, [](const Point& q) { return q[0] < 0.0; })) return;
    const double least = std::max(0.01 * largest_[0], 1e-90);
    std::erase_if(samples_, [&](const Linearization& at) {
      return at.state[0] < least && (equation_.has_positive || largest_[0] > 0.0 || fastest_ == 0.0);
    });
  }

  /// A variable's unit is its own size, or what the others could bring to it.
  void find_units() {
    units_ = largest_;
    for (const Linearization& at : samples_) {
      const Point carried = product_and_bound(at.jacobian, at.state).second;
      for (int v = 0; v < model_.variables() && fastest_ > 0.0; ++v)
        units_[v] = std::max(units_[v], carried[v] / fastest_);
    }
    const double largest = std::ranges::max(units_);
    std::ranges::replace(units_, 0.0, largest > 0.0 ? largest : 1.0);
  }

  void apply(const Check& check, EquationVerdict& verdict) const {
    std::vector<std::pair<Mismatch, const Linearization*>> found;
    std::size_t large_errors = 0;
    for (const Linearization& at : samples_) {
      const Mismatch mismatch = (this->*check.measure)(at);
      if (mismatch.size > check.warn_above) found.emplace_back(mismatch, &at);
      if (mismatch.size > check.refuse_above) ++large_errors;
    }
    if (found.empty()) return;
    // The user knows the states of the data best, so they come first.
    const auto [worst, at] = std::ranges::max(found, {}, [&](const auto& one) {
      const auto& [mismatch, where] = one;
      return std::tuple(mismatch.is_fatal, mismatch.size > check.refuse_above, where->is_from_data, mismatch.size);
    });
    std::string message = concat(equation_.name, ": ", check.complaint, ". ", describe(*at), ", ", worst.details());
    if (!may_be_nearly_empty_ && (worst.is_fatal || 4 * large_errors >= samples_.size())) {
      if (verdict.refusal.empty()) verdict.refusal = std::move(message);
    } else {
      verdict.warnings.push_back(std::move(message));
    }
  }

  /// Names the state by its conserved variables, since the conversions may be wrong.
  [[nodiscard]] std::string describe(const Linearization& at) const {
    std::vector<std::string> parts(equation_.size());
    for (int v = 0; v < equation_.size(); ++v) parts[v] = concat(name_of(v), " = ", at.shown[v]);
    return concat("At ", joined(parts),
                  at.is_from_data ? "" : " (a state that waves in the initial data can bring)",
                  equation_.dimensions > 1 ? concat(", along ", axis_names[at.axis]) : "");
  }

  [[nodiscard]] std::string name_of(int v) const {
    return v < model_.variables() ? equation_.conserved_names[v]
                                  : equation_.coefficients[v - model_.variables()].name;
  }

  /// The size of a change of state, in the variables' units.
  [[nodiscard]] double norm(const Point& change) const {
    double largest = 0.0;
    for (int v = 0; v < equation_.size(); ++v) largest = std::max(largest, abs(change[v]) / units_[v]);
    return largest;
  }

  /// An error in a speed as a share of the state's fastest wave, unless that all but stands still.
  [[nodiscard]] double share_of_speed(double error, const Linearization& at) const {
    return fastest_ > 0.0 ? error / std::max(at.fastest, 1e-2 * fastest_) : 0.0;
  }

  [[nodiscard]] Mismatch check_conversions(const Linearization& at) const {
    const Point back = model_.to_conserved(model_.to_primitive(at.state));
    Mismatch worst;
    for (int v = 0; v < equation_.size(); ++v) {
      const double error = abs(back[v] - at.state[v]);
      const double share = error / (largest_[v] > 0.0 ? largest_[v] : units_[v]);
      if (!(error > 10.0 * rounding_share * units_[v]) || std::isinf(error)) continue;
      worst.raise(share, [=, this] {
        return concat("converting there and back gives ", name_of(v), " = ", back[v], ", which is off by ",
                      as_percent(share));
      });
    }
    return worst;
  }

  [[nodiscard]] Mismatch check_primitives(const Linearization& at) const {
    const Point w = model_.to_primitive(at.state);
    for (int v = 0; v < model_.variables() && at.is_from_data; ++v) {
      if (!std::isfinite(w[v]))
        return {1.0, [=, this] { return concat("it gives ", equation_.primitive_names[v], " = ", w[v]); }};
    }
    return {};
  }

  /// The other checks ignore NaN and infinity, and the limiters may hide them by falling to first order.
  [[nodiscard]] Mismatch check_finiteness(const Linearization& at) const {
    // Where all waves coincide, as when a pressure is lost in rounding, there may be no eigenvectors.
    if (at.speeds.size() > 1 && std::abs(at.speeds.back() - at.speeds.front()) <= 1e-3 * fastest_) return {};
    const MemberSample& members = at.members;
    const auto range = members.speeds_between.value_or(SpeedRange<double>{});
    const auto sum = [](const auto& terms) { return std::accumulate(terms.begin(), terms.end(), 0.0); };
    double of_waves = 0.0;
    for (std::size_t k = 0; k < at.right.size(); ++k) of_waves += sum(at.left[k]) + sum(at.right[k]);
    for (const auto& one : {std::pair{"eigenvectors", of_waves},
                            {"wave_speeds", sum(members.wave_speeds)},
                            {"speeds_between", range.slowest + range.fastest},
                            {"roe_average", sum(members.roe_average.value_or(Point{}))}}) {
      if (!std::isfinite(one.second)) return {1.0, [one] { return concat(one.first, " gives NaN or infinity"); }};
    }
    return {};
  }

  /// Splitting wave k into waves must give that wave alone. The size is that of any other change, beside the
  /// wave's.
  [[nodiscard]] Mismatch check_inverse(const Linearization& at) const {
    const Point left_norms = product_and_bound(at.left, units_).second;
    Mismatch worst;
    for (std::size_t k = 0; k < at.right.size(); ++k) {
      const Point waves = product_and_bound(at.left, at.right[k]).first;
      for (std::size_t j = 0; j < at.right.size(); ++j) {
        const double expected = j == k ? 1.0 : 0.0;
        const double error = abs(waves[j] - expected) - rounding_share * left_norms[j] * norm(at.right[k]) - 1e-14;
        if (!(error > 0.0) || std::isinf(error)) continue;
        worst.raise(j == k ? error : error * norm(at.right[j]) / norm(at.right[k]), [=, found = waves[j]] {
          return concat("left[", j, "] . right[", k, "] is ", found, " and must be ", expected,
                        "; left[k] and right[k] are the two vectors of wave k");
        });
      }
    }
    return worst;
  }

  [[nodiscard]] Mismatch check_max_speed(const Linearization& at) const {
    const double given = at.members.max_speed;
    const bool is_fatal = at.is_from_data && at.fastest > 1.5 * given && at.fastest > run_.unstable_speed[at.axis];
    return {share_of_speed(at.fastest - given, at),
            [=, fastest = at.fastest] {
              return concat("it is ", given, ", but the flux has a wave of speed ", fastest,
                            is_fatal ? ", for which the time step would be unstable" : "");
            },
            is_fatal};
  }

  /// A flux of mixed type may be meant, as for a change of phase. One that is hyperbolic nowhere has no solution.
  [[nodiscard]] Mismatch check_hyperbolicity(const Linearization& at) const {
    const auto speed = most_unstable_speed(at);
    const bool is_fatal = std::ranges::all_of(samples_, [&](const Linearization& other) {
      return other.axis != at.axis || share_of_speed(most_unstable_speed(other).imag(), other) > 0.1;
    });
    const double real = abs(speed.real()) > 1e-12 * at.fastest ? speed.real() : 0.0;
    return {share_of_speed(speed.imag(), at),
            [=] {
              return concat("its Jacobian has the eigenvalue ", real, " + ", speed.imag(),
                            "i, so short waves grow without bound");
            },
            is_fatal};
  }

  /// An equation without eigenvectors may give fewer speeds than it has waves.
  [[nodiscard]] Mismatch check_wave_speeds(const Linearization& at) const {
    const std::vector<double>& given = at.members.wave_speeds;
    const std::size_t count = std::min(given.size(), at.speeds.size());
    Mismatch worst;
    for (std::size_t k = 0; k < count; ++k) {
      if (at.right.empty() && k > 0 && k + 1 < count) continue;
      const double speed = (k + 1 == count ? at.speeds.back() : at.speeds[k]).real();
      worst.raise(share_of_speed(abs(given[k] - speed), at), [=, found = given[k]] {
        return concat("entry ", k, " is ", found, ", but that wave's speed is ", speed);
      });
    }
    return worst;
  }

  [[nodiscard]] Mismatch check_speeds_between(const Linearization& at) const {
    if (!at.members.speeds_between) return {};
    const SpeedRange<double> given = *at.members.speeds_between;
    const SpeedRange<double> range{at.speeds.front().real(), at.speeds.back().real()};
    return {share_of_speed(std::max(given.slowest - range.slowest, range.fastest - given.fastest), at), [=] {
              return concat("it gives ", given.slowest, " to ", given.fastest,
                            " for this state on both sides, but the speeds run from ", range.slowest, " to ",
                            range.fastest);
            }};
  }

  struct WaveFit {
    double speed;     ///< The λ for which λ r comes nearest to the Jacobian times r.
    double residual;  ///< What is left, as a share of the fastest wave's speed times r.
  };

  [[nodiscard]] WaveFit fit(const Linearization& at, const Point& r) const {
    const auto [image, bound] = product_and_bound(at.jacobian, r);
    const double size = norm(r);
    double along = 0.0;
    double square = 0.0;
    for (int v = 0; v < model_.variables(); ++v) {
      along += (r[v] / units_[v] / size) * (image[v] / units_[v] / size);
      square += (r[v] / units_[v] / size) * (r[v] / units_[v] / size);
    }
    const double speed = along / square;
    return {speed, share_of_speed((norm(image - speed * r) - rounding_share * norm(bound)) / size, at)};
  }

  [[nodiscard]] Mismatch check_eigenvectors(const Linearization& at) const {
    Mismatch worst;
    for (int k = 0; k < model_.variables() && !at.right.empty(); ++k) {
      const double residual = fit(at, at.right[k]).residual;
      worst.raise(residual, [=] {
        return concat("the Jacobian times right[", k, "] misses every multiple of right[", k, "] by ",
                      as_percent(residual), " or so. That is safe only if they are meant to be approximate");
      });
    }
    return worst;
  }

  /// Checks the order only where the eigenvectors and the wave speeds are each right on their own.
  [[nodiscard]] Mismatch check_order(const Linearization& at) const {
    if (at.right.empty() || at.members.wave_speeds.empty()) return {};
    if (check_eigenvectors(at).size > 1e-3 || check_wave_speeds(at).size > 1e-2) return {};
    Mismatch worst;
    for (int k = 0; k < model_.variables(); ++k) {
      const double speed = fit(at, at.right[k]).speed;
      const double given = at.members.wave_speeds[k];
      worst.raise(share_of_speed(abs(speed - given), at), [=] {
        return concat("right[", k, "] moves at ", speed, ", but entry ", k, " of wave_speeds is ", given);
      });
    }
    return worst;
  }

  /// If a coefficient's jump changes the flux or the product, then at rest the variables must jump too. The schemes
  /// damp every jump of theirs that the left eigenvectors do not put down to the coefficient.
  [[nodiscard]] Mismatch check_rest(const Linearization& at) const {
    Mismatch worst;
    for (int c = model_.variables(); c < equation_.size(); ++c) {
      const auto is_zero = [](double entry) { return entry == 0.0; };
      if (!at.left.empty() && !std::all_of(at.left[c].begin(), at.left[c].begin() + model_.variables(), is_zero))
        continue;
      Point jump{};
      jump[c] = run_.coefficient_jumps[c];
      const MemberSample members = model_.sample(at.state, jump, at.axis);
      worst.raise(share_of_speed(norm(members.flux_change + members.product), at), [=, this] {
        return concat("the variables must jump with ", name_of(c),
                      ", and the scheme damps their jumps. Choose variables that stay continuous and write the "
                      "terms as a product, or give eigenvectors with a standing wave for ",
                      name_of(c));
      });
    }
    return worst;
  }

  /// The average may differ from the state in a variable on which the wave speeds do not depend.
  [[nodiscard]] Mismatch check_roe_average(const Linearization& at) const {
    if (!at.members.roe_average) return {};
    const auto speeds = linearized(model_, *at.members.roe_average, at.axis).speeds;
    Mismatch worst;
    for (std::size_t k = 0; k < speeds.size(); ++k) {
      worst.raise(share_of_speed(abs(speeds[k].real() - at.speeds[k].real()), at),
                  [k, found = speeds[k].real(), speed = at.speeds[k].real()] {
                    return concat("wave ", k, " has the speed ", speed, ", but in the average it has ", found);
                  });
    }
    return worst;
  }

  [[nodiscard]] Mismatch check_two_point_flux(const Linearization& at) const {
    if (!run_.has_central_flux || !at.members.two_point_flux) return {};
    const Point flux = model_.flux(at.state, at.axis);
    const Point of_one_state = model_.sample(at.state, {}, at.axis).two_point_flux.value()[0];
    Point step{};
    for (int v = 0; v < model_.variables(); ++v) step[v] = 0.01 * (at.state[v] + 0.1 * (v + 1) * units_[v]);
    const std::array swapped = model_.sample(at.state, step, at.axis).two_point_flux.value();
    Mismatch worst;
    for (int v = 0; v < model_.variables(); ++v) {
      const auto compare = [&](double found, double expected, const char* when) {
        worst.raise(share_of_speed(abs(found - expected) / units_[v], at),
                    [=, this] { return concat("its entry for ", name_of(v), " is ", found, when, expected); });
      };
      compare(of_one_state[v], flux[v], " if both states are this one, but that of flux is ");
      compare(swapped[0][v], swapped[1][v], " beside a nearby state, but with the two swapped it is ");
    }
    return worst;
  }

  [[nodiscard]] Mismatch check_sign_of_diffusion(const Linearization& at) const {
    const auto rates = eigenvalues(at.diffusion);
    if (!run_.diffuses || rates.empty()) return {};
    const double least = rates.front().real();
    return {-least / std::max(abs(least), rates.back().real()), [=] {
              return concat("diffusivities of 1 make it diffuse at the rate ", least,
                            ". It stands on the right of the equation, so it must be +nu grad q");
            }};
  }

  [[nodiscard]] Mismatch check_max_diffusivity(const Linearization& at) const {
    if (!run_.diffuses) return {};
    double largest = 0.0;
    for (const auto rate : eigenvalues(at.diffusion)) largest = std::max(largest, std::abs(rate));
    const double given = at.members.max_diffusivity;
    return {1.0 - given / largest, [=] {
              return concat("it is ", given, " for diffusivities of 1, but diffusive_flux then has one of ",
                            largest);
            }};
  }

  /// With signs S, the mirror image of a solution is a solution if f′(Sq) = −S f′(q) S.
  [[nodiscard]] Mismatch check_wall(const Linearization& at) const {
    const std::vector<double>& signs = equation_.wall_signs[at.axis];
    if (!run_.has_wall[at.axis] || signs.empty()) return {};
    const Columns mirrored = linearized(model_, reflected(model_, at.state, at.axis), at.axis).jacobian;
    Mismatch worst;
    for (int j = 0; j < model_.variables(); ++j) {
      for (int i = 0; i < model_.variables(); ++i) {
        const double expected = -signs[i] * at.jacobian[j][i] * signs[j];
        const double error = abs(mirrored[j][i] - expected) - rounding_share * abs(expected);
        worst.raise(share_of_speed(error * units_[j] / units_[i], at), [=, this, found = mirrored[j][i]] {
          return concat("the derivative of the flux of ", name_of(i), " by ", name_of(j), " is ", found,
                        " in the reflected state, and must be ", expected, " for a wall to act as a mirror");
        });
      }
    }
    return worst;
  }

  const Model& model_;
  const Description& equation_;
  RunConditions run_;
  std::vector<Linearization> samples_;
  Point largest_{};  // Of each variable, in any of the states.
  Point units_{};
  double fastest_ = 0.0;
  int flux_entries_ = 0;
  bool may_be_nearly_empty_ = false;
};

}  // namespace

EquationVerdict judge_equation(const Model& model, const std::vector<Point>& data, const RunConditions& run) {
  return EquationJudge(model, data, run).verdict();
}

}  // namespace mdflux
