// What the tracers of both schemes share.
#pragma once

#include <bit>

#include "mdflux/stage/tile_solids.hpp"
#include "physics/tracers/tracers.hpp"

namespace mdflux {

/// What a limiter keeps a concentration within.
struct Bound {
  static constexpr double none = 1e200;

  double lowest = -none;
  double highest = none;
  double size = 0.0;  ///< Of the concentration, if it has both bounds.
  bool has_source, reacts, is_released;

  explicit Bound(const PassengerRange& range)
      : has_source(range.has_source), reacts(range.reacts), is_released(range.is_released) {
    if (range.lowest > range.highest) return;  // There is no fluid yet, and no side says what will come.
    lowest = std::max(range.lowest, -none);
    highest = std::min(range.highest, none);
    if (!has_source) size = std::max(-lowest, highest);
  }
};

/// The faces of a line that lie on the sides of the domain.
class FacesOnSides {
 public:
  FacesOnSides(const Sweep& sweep, int axis, const Cell& line, Span span) {
    for (const int side : {0, 1}) {
      if (sweep.task().is_boundary[axis][side]) columns_[side] = sweep.faces_on_side(axis, side, line, span);
    }
  }

  [[nodiscard]] bool has_any(Index i) const { return has(0, i) || has(1, i); }

  /// Of the pack from i on.
  [[nodiscard]] Mask on(int side, Index i) const { return lanes_in(columns_[side], i); }

 private:
  [[nodiscard]] bool has(int side, Index i) const {
    return i < columns_[side].end && columns_[side].begin < i + simd_width;
  }

  std::array<Span, 2> columns_{};
};

/// 1/ρ for a flux or a limiter, which must carry even what is too little to be shown.
inline Pack per_any_mass(Pack mass) { return select(mass > 1e-290, 1.0 / mass, 0.0); }

template <class Scheme>
class Transport : public Scheme {
 public:
  Transport(const Tracers& tracers, const Sweep& sweep, const Limiting& limiting)
      : sweep_(sweep),
        dimensions_(tracers.fluid->description().dimensions),
        first_(tracers.first()),
        count_(tracers.count()),
        may_vanish_(tracers.fluid->description().may_vanish),
        keep_bounds_(limiting.keep_bounds),
        has_sources_(std::ranges::any_of(limiting.ranges, &PassengerRange::has_source)),
        near_empty_(limiting.near_empty),
        bounds_(limiting.ranges.begin(), limiting.ranges.end()) {}

  void add_sources(const Cell& line, Span span, const double* before, Rows change, Rows output) const override {
    for (int k = 0, v = first_; k < count_; ++k, ++v) {
      const bool may_freeze = may_vanish_ && bounds_[k].reacts && sweep_.task().output_is_state;
      for (Index i = span.begin; i < span.end; i += simd_width) {
        const Pack amount = Pack::load(output[v] + i);
        Pack result = amount + Pack::load(change[v] + i);
        if (may_freeze) {
          result =
              frozen_at_shores(line, v, i, {Pack::load(before + i), amount}, {Pack::load(output[0] + i), result});
          (result - amount).store(change[v] + i);
        }
        result.store(output[v] + i);
      }
    }
  }

  void end_stage(StageReport& report) override {
    if (!report.bad) report.bad = overdrawn_;
    overdrawn_.reset();
  }

 protected:
  /// Beside a cell that is nearly empty, only a first-order flux makes sense.
  [[nodiscard]] Mask is_thin(Pack least, Pack most) const { return may_vanish_ ? least <= 0.1 * most : Mask{}; }

  /// Splits the modified flux of a tracer at a pack of faces in two: a safe part, which is the flux of mass times
  /// the base's concentration upwind, and the excess over that.
  class Upwind {
   public:
    Upwind(const Transport& transport, const BetweenCells& faces, const FacesOnSides& sides,
           const double* unlimited, Index i)
        : flux_(Pack::load(faces.flux[0] + i)), unlimited_(Pack::load(unlimited + i)), faces_(faces), i_(i) {
      const Pack before = Pack::load(faces.before[0] + i);
      const Pack after = Pack::load(faces.after[0] + i);
      volume_ = per_any_mass(select(flux_ > 0.0, before, after));
      is_changed = !(abs(flux_ - unlimited_) <= 0.0);
      // A face keeps as much of its excess as of its flux of mass.
      if (any(is_changed)) [[unlikely]]
        kept_ = select(is_changed, select(flux_ / unlimited_ > 0.0, min(flux_ / unlimited_, 1.0), 0.0), 1.0);
      has_side_ = sides.has_any(i);
      if (has_side_) enters = (sides.on(0, i) & (flux_ > 0.0)) | (sides.on(1, i) & (flux_ < 0.0));
      if (!transport.may_vanish_) return;
      // Where the mass doubles from cell to cell, or most of it passes in a step, nothing is resolved.
      const Pack passing = transport.sweep_.task().lambda[faces.axis] * abs(flux_);
      const Mask is_rough = (min(before, after) <= max(0.5 * max(before, after), passing)) & !enters;
      kept_ = select(is_rough, 0.0, kept_);
      is_changed = is_changed | is_rough;
      if (!transport.has_sources_) return;
      is_shallow_ = (min(before, after) < transport.near_empty_) & !enters;
      per_lambda_ = 1.0 / transport.sweep_.task().lambda[faces.axis];
      is_changed = is_changed | is_shallow_;
    }

    [[nodiscard]] std::pair<Pack, Pack> parts(int v, const Bound& limits) const {
      const Pack c = no_fma(
          volume_ * select(flux_ > 0.0, Pack::load(faces_.before[v] + i_), Pack::load(faces_.after[v] + i_)));
      const Pack safe = no_fma(flux_ * c);
      Pack excess = no_fma(kept_ * (Pack::load(faces_.flux[v] + i_) - no_fma(unlimited_ * c)));
      excess = select(abs(excess) <= std::numeric_limits<double>::max(), excess, 0.0);
      if (limits.has_source && any(is_shallow_)) excess = select(is_shallow_, within_jump(v, excess), excess);
      if (!has_side_) [[likely]]
        return {safe, excess};
      // What enters the domain drains no cell, so it is safe with any concentration within the bounds.
      const Pack entering = no_fma(flux_ * min(max((safe + excess) / flux_, limits.lowest), limits.highest));
      return {select(enters, entering, safe), select(enters, (safe + excess) - entering, excess)};
    }

    Mask is_changed;  ///< Elsewhere the two parts add up to the flux as it is.
    Mask enters{};    ///< Through a side of the domain.

   private:
    /// With no upper bound, only this keeps a poor series in shallow fluid from making any concentration at all.
    [[nodiscard]] Pack within_jump(int v, Pack excess) const {
      const auto at = [&](Rows rows, int row) { return Pack::load(rows[row] + i_); };
      const auto share = [&](Rows rows) { return no_fma(per_any_mass(at(rows, 0)) * at(rows, v)); };
      const Pack most = (0.25 * per_lambda_) * min(at(faces_.before, 0), at(faces_.after, 0)) *
                        abs(share(faces_.after) - share(faces_.before));
      return min(max(excess, -most), most);
    }

    Mask is_shallow_{};
    Pack flux_, unlimited_, volume_;
    Pack kept_ = 1.0;
    const BetweenCells& faces_;
    Index i_;
    double per_lambda_ = 0.0;
    bool has_side_;
  };

  /// No flux can keep the bounds of a cell that loses more fluid than it has. So the step fails, and is tried again
  /// shorter. `states` has the line's cells.
  void fail_in(Mask overdrawn, const Cell& line, Index i, Span counted, Rows states) {
    unsigned lanes = 0;
    for (const Span run : TileSolids(sweep_).fluid(line, counted)) lanes |= bits(overdrawn & lanes_in(run, i));
    if (lanes == 0 || overdrawn_) return;
    const Index column = i + std::countr_zero(lanes);
    overdrawn_ = BadCell{sweep_.on_rank(moved(line, 0, column)), {}};
    for (int v = 0; v < first_ + count_; ++v) overdrawn_->state[v] = states[v][column];
  }

  const Sweep& sweep_;
  int dimensions_;
  int first_;
  int count_;
  bool may_vanish_;
  bool keep_bounds_;
  bool has_sources_;
  double near_empty_;
  std::vector<Bound> bounds_;

 private:
  struct Load {
    Pack mass, amount;
  };

  /// A source that depends on the state was found for the fluid of earlier stages. Where that has since halved, or
  /// a sink takes fluid that they never saw, it would leave any concentration at all. So there the concentration
  /// stays as the fluxes left it, but for a release that is more than all the tracer which the cell has had.
  [[nodiscard]] Pack frozen_at_shores(const Cell& line, int v, Index i, const Load& moved,
                                      const Load& wanted) const {
    const StageTask& task = sweep_.task();
    Pack least = Bound::none, most = moved.mass, seen = moved.amount;
    const auto look_at = [&](const Block& state) {
      const Pack mass = Pack::load(sweep_.at(state, line)[0] + i);
      std::tie(least, most) = std::pair(min(least, mass), max(most, mass));
      seen += Pack::load(sweep_.at(state, line)[v] + i);
    };
    look_at(task.input);
    for (const WeightedBlock& part : task.base) look_at(part.block);
    const Pack gain = wanted.amount - moved.amount;
    const bool is_released = bounds_[v - first_].is_released;
    Mask is_frozen = (wanted.mass < 0.5 * most) | ((wanted.mass < moved.mass) & (least < 0.5 * moved.mass));
    // A film may be the trace of a stage that is gone. And a source that vanishes with the tracer keeps its sign.
    const Mask flips = (wanted.mass < near_empty_) & (wanted.amount * moved.amount < 0.0);
    if (!is_released) is_frozen = is_frozen | (wanted.mass < 5e-5 * near_empty_) | flips;
    const Mask is_loss = ((gain < 0.0) & (seen > 0.0)) | ((gain > 0.0) & (seen < 0.0));
    const Pack release = is_released ? select(is_loss, 0.0, gain - minmod(gain, seen)) : 0.0;
    return select(is_frozen, no_fma(wanted.mass * (moved.amount * per_any_mass(moved.mass))) + release,
                  wanted.amount);
  }

  std::optional<BadCell> overdrawn_;
};

}  // namespace mdflux
