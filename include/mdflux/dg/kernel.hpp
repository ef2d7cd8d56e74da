// A stage of the paper's multiderivative discontinuous Galerkin method.
#pragma once

#include "mdflux/dg/basis.hpp"
#include "mdflux/dg/limiter.hpp"
#include "mdflux/dg/riemann.hpp"
#include "mdflux/stage/sweep.hpp"
#include "mdflux/stage/update.hpp"

namespace mdflux::dg {

template <class Eq>
class Kernel final : public mdflux::Kernel {
 public:
  Kernel(const Eq& eq, const Settings& settings, const Scales& scales, bool keep_positive)
      : eq_(eq), settings_(settings), scales_(scales), update_(eq, scales, keep_positive) {
    for (Tile& coefficient : series_) coefficient = scratch_.allocate(points_ * n);
  }

  StageReport run(const StageTask& task) override {
    StageReport report;
    sweep_.run(task, reach(settings_), [&](Index first, Index count) {
      const Index begin = -rim_;
      const Index end = count + rim_;
      if (task.derivatives > 0) {
        basis_->evaluate(task.input.from_cell(first), begin - 1, end + 1, true, series_[0]);
        choose_face_rules(begin, end + 1);
        flux_term<0>(task, begin, end);
      }
      if (task.derivatives > 1) flux_term<1>(task, begin, end);
      if (task.derivatives > 2) flux_term<2>(task, begin, end);
      if (task.derivatives > 3) flux_term<3>(task, begin, end);

      const Rows base = sweep_.base();
      const Tile flux = sweep_.modified_flux();
      const Tile output = sweep_.output();
      const Tile updated = rim_ > 0 ? unlimited_ : output;
      update_.difference(task, first, begin, end, base, flux, updated, report);
      basis_->advance(base, flux, task.lambda, begin, end, updated);
      if (rim_ > 0) limit_moments(eq_, settings_.order, scales_, updated, count, output);

      basis_->evaluate(output, 0, count, update_.keeps_positive(), series_[0]);
      if (update_.keeps_positive()) report.limited += scale_toward_means(task, first, count, output);
      update_.inspect(task, first, count, output, report);
      for (int side = 0; side < Basis::ends; ++side) {
        update_.inspect(task, first, count, at(series_[0], side), report);
      }
    });
    return report;
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  using Q = StateOf<Eq>;

  static Tile at(Tile values, Index point) { return values.from_row(point * n); }

  /// The values just left and just right of face i.
  static std::array<Q, 2> traces(Tile values, Index i) {
    return {load<n>(at(values, 1), i - 1), load<n>(at(values, 0), i)};
  }

  [[gnu::flatten]] void choose_face_rules(Index begin, Index end) {
    const Eq eq = eq_;
    auto rule = rules_.begin();
    for (Index i = begin; i < end; i += simd_width) {
      const auto [left, right] = traces(series_[0], i);
      *rule++ = face_rule(settings_.riemann, speeds_between(eq, left, right));
    }
  }

  /// Procedure 1.1 for the coefficient m of the flux's series in t/Δt, and its Riemann problems, for the update
  /// of the cells [begin, end). It leaves the state's next coefficient, from q_t = −f_x inside each cell.
  template <int m>
  [[gnu::flatten]] void flux_term(const StageTask& task, Index begin, Index end) {
    const Eq eq = eq_;
    for (int node = Basis::ends; node < points_; ++node) {
      for (Index i = begin - 1; i < end + 1; i += simd_width) {
        std::array<Q, m + 1> series;
        for (int k = 0; k <= m; ++k) series[k] = load<n>(at(series_[k], node), i);
        store(at(flux_, node), i, flux_coefficient(eq, series));
      }
    }
    const Tile term = sweep_.term(m);
    const double factor = m + 1 < task.derivatives ? -task.lambda / (m + 1) : 0.0;
    basis_->project(flux_, begin - 1, end + 1, term, factor, series_[(m + 1) % max_derivatives]);

    const bool dissipate = m == 0 || settings_.dissipation == Dissipation::time_averaged;
    auto rule = rules_.begin();
    for (Index i = begin; i < end + 1; i += simd_width, ++rule) {
      const auto [f_left, f_right] = traces(flux_, i);
      Q face = rule->flux(f_left, f_right);
      if (dissipate) {
        const auto [left, right] = traces(series_[m], i);
        face = face - rule->viscosity * (right - left);
      }
      store(term, i, face);
    }
  }

  /// Zhang and Shu's scaling: shrinks a cell's higher modes until it is admissible at every point where it will
  /// be evaluated. Returns the number of owned cells that changed.
  [[gnu::flatten]] int scale_toward_means(const StageTask& task, Index first, Index count, Tile modes) {
    const Positivity<Eq> positivity = update_.positivity();
    const Tile values = series_[0];
    int scaled = 0;
    for (Index i = 0; i < count; i += simd_width) {
      const Q mean = load<n>(modes, i);
      Mask fine = !Mask{};
      for (int p = 0; p < points_; ++p) fine = fine & positivity.allows(mean, load<n>(at(values, p), i) - mean);
      const Mask changed = lanes_below(count - i) & !fine;
      if (!any(changed)) [[likely]]
        continue;

      Pack theta = 1.0;
      for (int p = 0; p < points_; ++p) {
        theta = min(theta, positivity.allowed_fraction(mean, load<n>(at(values, p), i) - mean));
      }
      const auto shrink = [&](Tile rows, const Q& centre) {
        const Q old = load<n>(rows, i);
        store(rows, i, select(changed, select(theta > 0.0, centre + theta * (old - centre), centre), old));
      };
      for (int k = 1; k < settings_.order; ++k) shrink(at(modes, k), Q{});
      for (int side = 0; side < Basis::ends; ++side) shrink(at(values, side), mean);
      scaled += std::popcount(bits(changed & lanes_below(task.owned - first - i) & !lanes_below(-first - i)));
    }
    return scaled;
  }

  Eq eq_;
  Settings settings_;
  Scales scales_;
  int points_ = Basis::ends + settings_.order;
  int rim_ = reach(settings_) - 1;
  std::unique_ptr<Basis> basis_ = Basis::create(settings_.order, n);
  Scratch scratch_;
  Sweep sweep_{static_cast<int>(settings_.order * n), rim_};
  Update<Eq> update_;
  std::array<Tile, max_derivatives> series_;  // The state's series in t/Δt, at the points.
  Tile flux_ = scratch_.allocate(points_ * n);
  Tile unlimited_ = scratch_.allocate(settings_.order * n);
  std::vector<FaceRule> rules_ = std::vector<FaceRule>(Tile::stride / simd_width);
};

}  // namespace mdflux::dg
