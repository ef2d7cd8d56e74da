// What the tracers of both schemes share.
#pragma once

#include <bit>

#include "physics/tracers/tracers.hpp"

namespace mdflux {

/// What a limiter keeps a concentration within. A source lifts the upper bound, and moves the lower one to zero.
struct Bound {
  static constexpr double none = 1e200;

  double lowest = -none;
  double highest = none;
  double size = 0.0;  ///< Of the concentration.
  bool has_source = false;

  explicit Bound(const PassengerRange& range) : has_source(range.has_source) {
    const bool is_known = range.lowest <= range.highest;
    if (is_known) size = std::max(-range.lowest, range.highest);
    if (is_known && !has_source) std::tie(lowest, highest) = std::pair(range.lowest, range.highest);
    if (has_source && range.lowest >= -0.05 * size) lowest = 0.0;  // Otherwise it is meant to have both signs.
  }

  /// Where a source has taken it well below zero, nothing should hold it back.
  [[nodiscard]] Mask is_lifted(Pack mass, Pack amount) const {
    return has_source ? amount < (-1e-3 * size) * mass : Mask{};
  }
};

template <class Scheme>
class Transport : public Scheme {
 public:
  Transport(const Tracers& tracers, const Sweep& sweep, bool keep_bounds)
      : sweep_(sweep),
        dimensions_(tracers.fluid->description().dimensions),
        first_(tracers.first()),
        count_(tracers.count()),
        may_vanish_(tracers.fluid->description().may_vanish),
        keep_bounds_(keep_bounds) {}

  /// A sink that takes a tracer with the fluid takes no more of it than of the fluid.
  void follow_sink(Pack wanted, Index i, Rows change) const override {
    const Pack taken = Pack::load(change[0] + i);
    for (int v = first_; v < first_ + count_; ++v) {
      const Pack amount = Pack::load(change[v] + i);
      select(taken > wanted, amount * (taken / wanted), amount).store(change[v] + i);
    }
  }

  void end_stage(StageReport& report) override {
    if (!report.bad) report.bad = overdrawn_;
    overdrawn_.reset();
  }

 protected:
  /// Beside a cell that is nearly empty, only a first-order flux makes sense.
  [[nodiscard]] Mask is_thin(Pack least, Pack most) const { return may_vanish_ ? least <= 0.01 * most : Mask{}; }

  [[nodiscard]] Bound bound(int tracer) const { return Bound(sweep_.task().ranges[tracer]); }

  /// The modified flux of a tracer at a pack of faces, as that of the mass times the base's concentration upwind,
  /// and the excess over that.
  class Upwind {
   public:
    Upwind(const Transport& transport, const BetweenCells& faces, const double* unlimited, Index i)
        : faces_(faces), i_(i), flux_(Pack::load(faces.flux[0] + i)), unlimited_(Pack::load(unlimited + i)) {
      const Pack before = Pack::load(faces.before[0] + i);
      const Pack after = Pack::load(faces.after[0] + i);
      volume_ = per_mass(select(flux_ > 0.0, before, after));
      const Mask is_thin = transport.is_thin(min(before, after), max(before, after));
      is_changed = is_thin | !(abs(flux_ - unlimited_) <= 0.0);
      if (!any(is_changed)) [[likely]]
        return;
      // A face keeps as much of its excess as of its flux of mass.
      kept_ = select(is_changed, select((flux_ * unlimited_ > 0.0) & !is_thin, min(flux_ / unlimited_, 1.0), 0.0), 1.0);
    }

    [[nodiscard]] std::pair<Pack, Pack> parts(int v) const {
      const Pack c = no_fma(volume_ * select(flux_ > 0.0, Pack::load(faces_.before[v] + i_), Pack::load(faces_.after[v] + i_)));
      const Pack high = Pack::load(faces_.flux[v] + i_);
      const Pack excess = kept_ * (high - no_fma(unlimited_ * c));
      // Only a side of the domain lets fluid out of an empty cell, and it knows best what that carries.
      const Mask is_dictated = (volume_ <= 0.0) & (abs(flux_) > 0.0) & (abs(flux_ - unlimited_) <= 0.0);
      return {select(is_dictated, high, no_fma(flux_ * c)),
              select((abs(excess) <= std::numeric_limits<double>::max()) & !is_dictated, excess, 0.0)};
    }

    Mask is_changed;  ///< Elsewhere the two parts add up to the flux as it is.

   private:
    const BetweenCells& faces_;
    Index i_;
    Pack flux_, unlimited_, volume_;
    Pack kept_ = 1.0;
  };

  /// No flux can keep the bounds of a cell that loses more fluid than it has. So the step fails, and is tried again
  /// shorter. `states` has the line's cells.
  void fail_in(Mask overdrawn, const Cell& line, Index i, Span counted, Rows states) {
    const unsigned lanes = bits(overdrawn & lanes_below(counted.end - i) & !lanes_below(counted.begin - i));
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

 private:
  std::optional<BadCell> overdrawn_;
};

}  // namespace mdflux
