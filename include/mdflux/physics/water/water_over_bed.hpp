#pragma once

#include <optional>
#include <span>

#include "mdflux/equations/nonconservative.hpp"
#include "mdflux/physics/water/shallow_water.hpp"
#include "mdflux/stage/shortcuts.hpp"

namespace mdflux {

/// Shallow water over a bed b, with Manning's friction:
///
///     h_t + ∇·(h𝐮) = 0,     (h𝐮)_t + ∇·(h𝐮𝐮) + gh∇(h + b) = −g n² |𝐮| 𝐮 / h^(1/3).
///
/// The pressure is in the product and not in the flux, so in a lake at rest every term is zero on its own.
template <int D>
struct WaterOverBed {
  using Flat = ShallowWater<D>;
  static constexpr auto name = Flat::name;
  static constexpr int dimensions = D;
  static constexpr auto conserved_names = Flat::conserved_names;
  static constexpr auto primitive_names = Flat::primitive_names;
  static constexpr std::array coefficients{
      Coefficient{"b", "the height of the bed, positive upward", "bathymetry", "bathymetry"}};
  static constexpr std::array derived{Derived{"level", "h + b"}};
  static constexpr auto vectors = Flat::vectors;
  static constexpr std::array<std::size_t, 1> product_rows{1};
  static constexpr auto positive_names = Flat::positive_names;
  static constexpr bool may_vanish = true;
  static constexpr bool converts_series = true;
  static constexpr bool takes_stiff_factors = true;  ///< A map of n sets `manning` to one, and gives n² as such.
  Flat flat;
  double manning = 0.0;

  static constexpr int bed = D + 1;
  template <class Real>
  using Q = State<Real, D + 2>;

  auto parameters() {
    return std::array{flat.parameters()[0],
                      Parameter{"manning", &manning, "Manning's friction n", Parameter::not_negative}};
  }

  template <class Real>
  static State<Real, D + 1> water(const Q<Real>& q) {
    State<Real, D + 1> part;
    for (int v = 0; v <= D; ++v) part[v] = q[v];
    return part;
  }

  template <class Real>
  static Q<Real> over(const std::type_identity_t<Real>& b, const State<Real, D + 1>& part) {
    Q<Real> q;
    for (int v = 0; v <= D; ++v) q[v] = part[v];
    q[bed] = b;
    return q;
  }

  template <class Real>
  Q<Real> flux(const Q<Real>& q) const {
    Q<Real> f = over<Real>(0.0, flat.flux(water(q)));
    f[1] = q[1] * Flat::velocity(water(q));
    return f;
  }

  template <class Real>
  Q<Real> product(const Q<Real>& q, const Q<Real>& jump) const {
    Q<Real> force;
    force.fill(0.0);
    force[1] = flat.gravity * q[0] * (jump[0] + jump[bed]);
    return force;
  }

  /// Those of a flat bed, in the level, and a standing wave in which the depth makes up for the bed.
  struct Waves {
    typename Flat::template Waves<Pack> moving;

    [[nodiscard]] Q<Pack> to_waves(Q<Pack> q) const {
      q[0] += q[bed];
      return over<Pack>(q[bed], moving.to_waves(water(q)));
    }
    [[nodiscard]] Q<Pack> from_waves(const Q<Pack>& w) const {
      Q<Pack> q = over<Pack>(w[bed], moving.from_waves(water(w)));
      q[0] -= w[bed];
      return q;
    }
  };

  [[nodiscard]] Waves eigenvectors(const Q<Pack>& q) const { return {flat.eigenvectors(water(q))}; }
  [[nodiscard]] Q<Pack> wave_speeds(const Q<Pack>& q) const { return over<Pack>(0.0, flat.wave_speeds(water(q))); }
  [[nodiscard]] Pack max_speed(const Q<Pack>& q) const { return flat.max_speed(water(q)); }
  [[nodiscard]] Q<Pack> roe_average(const Q<Pack>& left, const Q<Pack>& right) const {
    return over<Pack>(0.5 * (left[bed] + right[bed]), flat.roe_average(water(left), water(right)));
  }

  [[nodiscard]] State<Pack, 1> positive(const Q<Pack>& q) const { return {q[0]}; }
  [[nodiscard]] Pack velocity_bound(const Q<Pack>& q) const { return flat.velocity_bound(water(q)); }
  [[nodiscard]] Pack velocity_margin(const Q<Pack>& q, double bound) const {
    return flat.velocity_margin(water(q), bound);
  }

  /// For DG, thin water is a sheet if the tilt that it follows is over this share of its cell's relief. Without
  /// friction, the film that a wave leaves on a shore would race down it and shorten the step.
  [[nodiscard]] double least_tilt_of_sheet() const { return has_friction() ? 0.2 : 0.9; }

  /// The potential energy of a unit mass on the bed, and on the surface if there is water.
  [[nodiscard]] State<Pack, 2> potentials(const Q<Pack>& q) const {
    const double none = -std::numeric_limits<double>::infinity();
    return {flat.gravity * q[bed], select(q[0] > 0.0, flat.gravity * (q[0] + q[bed]), none)};
  }

  /// Keeps the velocity within the bound, and the Froude number within 200. Only a film comes near either.
  [[nodiscard]] Q<Pack> settled(Q<Pack> q, double bound) const {
    const Pack h = max(q[0], 0.0);
    const Pack most = h * min(200.0 * sqrt(flat.gravity * h), bound);
    for (int d = 1; d <= D; ++d) q[d] = max(-most, min(most, q[d]));
    return q;
  }

  /// A shore: the water that stands over the higher bed is under a tenth as deep, on one side, as either cell's.
  [[nodiscard]] Mask is_rough(const Q<Pack>& left, const Q<Pack>& right) const {
    const Pack step = right[bed] - left[bed];
    return min(left[0] - max(step, 0.0), right[0] + min(step, 0.0)) <= 0.1 * max(left[0], right[0]);
  }

  /// The second-order hydrostatic reconstruction of Audusse, Bouchut, Bristeau, Klein and Perthame (2004), with the
  /// HLL flux, from the two cells on each side of a face.
  [[nodiscard]] FaceTerms<Q<Pack>> rough_face(const std::array<Q<Pack>, 4>& cells) const {
    const Mask dry = (cells[1][0] <= 0.0) & (cells[2][0] <= 0.0);
    if (all(dry)) return {};
    const Edge left = edge_of(cells[0], cells[1], cells[2]);
    const Edge right = edge_of(cells[3], cells[2], cells[1]);
    const Pack step = (cells[2][bed] - cells[1][bed]) + (right.bed_rise - left.bed_rise);
    const Pack h_left = max(left.h - max(step, 0.0), 0.0);
    const Pack h_right = max(right.h + min(step, 0.0), 0.0);
    const Pack c_left = sqrt(flat.gravity * h_left);
    const Pack c_right = sqrt(flat.gravity * h_right);
    const Pack slowest = min(min(left.u[0] - c_left, right.u[0] - c_right), 0.0);
    const Pack fastest = max(max(left.u[0] + c_left, right.u[0] + c_right), 0.0);
    const Pack per_width = Flat::inverse_if_wet(fastest - slowest);
    // In this form rounding cannot draw water from a dry side.
    const Pack from_left = no_fma(h_left * (fastest * (left.u[0] - slowest) * per_width));
    const Pack from_right = no_fma(h_right * (slowest * (fastest - right.u[0]) * per_width));
    const Pack push = 0.5 * flat.gravity * (h_left + h_right) * (h_right - h_left);

    FaceTerms<Q<Pack>> face{};
    face.flux[0] = from_left + from_right;
    for (int d = 0; d < D; ++d) face.flux[1 + d] = no_fma(from_left * left.u[d]) + no_fma(from_right * right.u[d]);
    face.flux[1] += 0.5 * ((left.push + right.push) - push * (fastest + slowest) * per_width);
    face.product[1] = push + (left.push - right.push);
    return {select(dry, Q<Pack>{}, face.flux), select(dry, Q<Pack>{}, face.product)};
  }

  [[nodiscard]] bool has_friction() const { return manning > 0.0; }

  /// Δt times the friction, where `change` is Δt times all other terms. In water so thin that this is stiff, it is
  /// the friction of a backward Euler step. That keeps the balance of the two, and can stop the flow but not
  /// reverse it.
  [[nodiscard]] Q<Pack> friction(const Q<Pack>& q, const Q<Pack>& change, Pack dt) const {
    Q<Pack> drag{};
    if (!has_friction()) return drag;
    const Pack strength = strength_of_friction(max(q[0], change[0]), dt);
    const Pack rate = strength * discharge(q);
    for (int d = 1; d <= D; ++d) drag[d] = no_fma(-rate * q[d]);
    const Mask is_stiff = 2.0 * rate + strength * Flat::largest_discharge(water(change)) > 1.0;
    if (!any(is_stiff)) return drag;
    const Q<Pack> pushed = q + change;
    const Pack at_end = strength_of_friction(max(pushed[0], 0.5 * q[0]), dt);
    const Pack kept = 2.0 / (1.0 + sqrt(1.0 + 4.0 * at_end * discharge(pushed)));
    for (int d = 1; d <= D; ++d) drag[d] = select(is_stiff, (kept - 1.0) * pushed[d], drag[d]);
    return drag;
  }

  /// The last coefficient of its series, beside that of the other terms. Where it is stiff, or a step changes the
  /// flow by half, it has no series, and only takes its share of what the other terms bring.
  template <int K>
  [[nodiscard]] Q<Pack> friction(const Q<Taylor<Pack, K>>& q, const Q<Pack>& change, Pack dt) const {
    Q<Pack> drag{};
    if (!has_friction()) return drag;
    const Pack h = q[0].c[0];
    const Pack strength = strength_of_friction(h, dt);
    const auto size = discharge(q);
    const Pack stiffness = 2.0 * strength * size.c[0];
    Pack first_change = 0.0;
    for (int d = 1; d <= D; ++d) first_change = max(first_change, abs(q[d].c[1]));
    const Mask is_smooth = (stiffness < 1.0) & (abs(q[0].c[1]) < 0.5 * h) & (first_change < 0.5 * size.c[0]);
    Taylor<Pack, K> rise(0.0);
    for (int k = 1; k < K; ++k) rise.c[k] = q[0].c[k] * (1.0 / h);
    const auto rate = size * (1.0 + rise * (-7.0 / 3 + rise * (35.0 / 9 - rise * (455.0 / 81))));
    const Pack share = stiffness / (1.0 + stiffness);
    for (int d = 1; d <= D; ++d) drag[d] = -select(is_smooth, strength * (rate * q[d]).c[K - 1], share * change[d]);
    return drag;
  }

  /// For DG, the mean of a cell that is dry in places, from weighted samples. The water keeps its level, over the
  /// mean of the bed, so a lake starts at rest.
  [[nodiscard]] std::optional<Q<double>> rough_mean(std::span<const std::pair<double, Q<double>>> samples) const;

  [[nodiscard]] Q<double> to_conserved(const Q<double>& w) const {
    return over<double>(w[bed], Flat::to_conserved(water(w)));
  }
  template <class Real>
  Q<Real> to_primitive(const Q<Real>& q) const {
    return over<Real>(q[bed], Flat::to_primitive(water(q)));
  }

 private:
  /// The water at one edge of a cell.
  struct Edge {
    Pack h;
    State<Pack, D> u;
    Pack bed_rise;  ///< From the centre.
    Pack push;      ///< The product, from the centre.
  };

  [[nodiscard]] Edge edge_of(const Q<Pack>& behind, const Q<Pack>& q, const Q<Pack>& ahead) const {
    const auto half_slope = [](Pack a, Pack b) { return minmod(0.25 * (a + b), 0.75 * minmod(a, b)); };
    const Pack h = max(q[0], 0.0);
    const Pack before = h - max(behind[0], 0.0);
    const Pack after = max(ahead[0], 0.0) - h;
    const Pack deepening = half_slope(before, after);
    const Pack bed_before = q[bed] - behind[bed];
    const Pack bed_after = ahead[bed] - q[bed];
    // With a steeper slope the levels at two edges could cross, and make a dam that traps a film.
    const Pack level_rise = 0.5 * minmod(before + bed_before, after + bed_after);
    // Where the bed curves, that slope leaves steps that are higher than a thin sheet. So a sheet follows its bed.
    const Mask is_sheet = max(abs(before), abs(after)) < 0.25 * abs(minmod(bed_before, bed_after));
    const Pack rise = select(is_sheet, deepening + minmod(bed_before, 0.5 * bed_after), level_rise);
    Edge edge{h + deepening, {}, rise - deepening, no_fma(flat.gravity * (h + 0.5 * deepening) * rise)};
    for (int d = 0; d < D; ++d) {
      const Pack u = no_fma(Flat::velocity(water(q), d));
      edge.u[d] = u + half_slope(u - Flat::velocity(water(behind), d), Flat::velocity(water(ahead), d) - u);
    }
    return edge;
  }

  template <class Real>
  static Real discharge(const Q<Real>& q) {
    if constexpr (D == 1) return abs(q[1]);
    return sqrt(no_fma(q[1] * q[1]) + no_fma(q[D] * q[D]));
  }

  /// Δt g n² / h^(7/3).
  [[nodiscard]] Pack strength_of_friction(Pack h, Pack dt) const {
    const Pack root = inverse_cube_root(max(h, 1e-30));
    const Pack cube = root * root * root;
    return (dt * flat.gravity * manning * manning) * root * (cube * cube);
  }
};

template <int D>
struct Shortcuts<WaterOverBed<D>> {
  static constexpr bool rests_where_empty = true;
};

}  // namespace mdflux
