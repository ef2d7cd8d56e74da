#include "physics/tracers/weno_bounds.hpp"

namespace mdflux {

void BoundedTracers::make_rings(int /*derivatives*/, Index lines) {
  const Cell lag{0, dimensions_ > 1 ? 1 : 0, dimensions_ > 2 ? 1 : 0};
  for (int axis = 0; axis < dimensions_; ++axis) excess_[axis] = ring(count_, lag, lines).aligned_at(-1);
  shares_ = ring(2 * Index{count_}, lag, lines).aligned_at(-1);
}

/// In a bounded stage this leaves the first-order flux, until `limit_flux` adds to it.
[[gnu::flatten]] void BoundedTracers::follow_limited_flux(const BetweenCells& between, const double* unlimited) {
  const BetweenCells faces = between;
  const bool is_split = is_bounded();
  const FacesOnSides sides(sweep_, faces.axis, faces.line, faces.span);
  const Rows excesses = excess_[faces.axis].rows_at(faces.line);
  for (Index i = faces.span.begin; i < faces.span.end; i += simd_width) {
    if (!is_split && !may_vanish_ && all(abs(Pack::load(faces.flux[0] + i) - Pack::load(unlimited + i)) <= 0.0))
      continue;
    const Upwind upwind(*this, faces, sides, unlimited, i);
    for (int k = 0; k < count_ && (is_split || any(upwind.is_changed)); ++k) {
      double* flux = faces.flux[first_ + k] + i;
      const auto [low, excess] = upwind.parts(first_ + k, bounds_[k]);
      (is_split ? low : select(upwind.is_changed, low + excess, Pack::load(flux))).store(flux);
      if (is_split) excess.store(excesses[k] + i);
    }
  }
}

/// Where the mass changes by half in a step, its series means nothing. A tracer's source then follows the mass's.
void BoundedTracers::mend_source(Rows state, Rows rate, Span span, Rows change) const {
  for (int k = 0, v = first_; may_vanish_ && k < count_; ++k, ++v) {
    for (Index i = span.begin; bounds_[k].reacts && i < span.end; i += simd_width) {
      const Pack mass = Pack::load(state[0] + i);
      const Pack with_mass = (per_mass(mass) * Pack::load(state[v] + i)) * Pack::load(change[0] + i);
      select(abs(Pack::load(rate[0] + i)) < 0.5 * mass, Pack::load(change[v] + i), with_mass).store(change[v] + i);
    }
  }
}

void BoundedTracers::weigh_cells(const Cell& line, Span span, Rows base, const Faces& faces, Rows change) {
  constexpr std::array in_dimension{&BoundedTracers::weigh<1>, &BoundedTracers::weigh<2>,
                                    &BoundedTracers::weigh<3>};
  if (is_bounded()) (this->*in_dimension[dimensions_ - 1])(line, span, base, faces, change);
}

template <int D>
[[gnu::flatten]] void BoundedTracers::weigh(const Cell& line, Span span, Rows base, Faces faces, Rows change) {
  const PerAxis lambda = sweep_.task().lambda;
  const double step_share = sweep_.task().step_share;
  Faces excesses;
  for (int axis = 0; axis < D; ++axis)
    excesses[axis] = {excess_[axis].rows_at(line), excess_[axis].rows_at(moved(line, axis, 1))};
  const Rows shares = shares_.rows_at(line);
  for (int k = 0, v = first_; k < count_; ++k, ++v) {
    const Bound limits = bounds_[k];
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto summed = [&](const Faces& of, int row, auto combine) {
        Pack sum = 0.0;
        for (int axis = 0; axis < D; ++axis)
          sum += no_fma(lambda[axis] * combine(Pack::load(of[axis][0][row] + i), Pack::load(of[axis][1][row] + i)));
        return sum;
      };
      const auto entering = [](Pack lower, Pack upper) { return max(lower, 0.0) - min(upper, 0.0); };
      const auto leaving = [](Pack lower, Pack upper) { return max(upper, 0.0) - min(lower, 0.0); };
      const Pack mass = Pack::load(base[0] + i) + summed(faces, 0, std::minus{});
      Pack amount = Pack::load(base[v] + i) + summed(faces, v, std::minus{});
      if (limits.has_source) amount += step_share * Pack::load(change[v] + i);
      const Pack above = limits.highest * mass - amount;
      const Pack below = amount - limits.lowest * mass;
      // The factor leaves a little room, so that rounding cannot take a tracer below zero.
      const auto share = [](Pack room, Pack wanted) { return min((1.0 - 1e-14) * max(room, 0.0) / wanted, 1.0); };
      share(above, summed(excesses, k, entering)).store(shares[2 * k] + i);
      share(below, summed(excesses, k, leaving)).store(shares[2 * k + 1] + i);

      const Mask is_beyond = min(above, below) < (-1e-13 * limits.size) * mass;
      if (limits.has_source || !any(is_beyond)) [[likely]]
        continue;
      const Mask is_overdrawn = summed(faces, 0, leaving) > (1.0 + 1e-12) * Pack::load(base[0] + i);
      fail_in(is_beyond & is_overdrawn & (per_mass(mass) > 0.0), line, i, sweep_.counted(line), base);
    }
  }
}

[[gnu::flatten]] void BoundedTracers::limit_flux(int axis, const Cell& line, Span span, Rows flux) {
  if (!is_bounded()) return;
  const Rows excesses = excess_[axis].rows_at(line);
  const Rows before = shares_.rows_at(moved(line, axis, -1));
  const Rows after = shares_.rows_at(line);
  const FacesOnSides sides(sweep_, axis, line, span);
  for (int k = 0; k < count_; ++k) {
    double* fluxes = flux[first_ + k];
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto shares_in = [&](Rows cells, int side) {
        const auto shares = load<2>(cells.from_row(2 * Index{k}), i);
        return sides.has_any(i) ? select(sides.on(side, i), {1.0, 1.0}, shares) : shares;  // A ghost takes any.
      };
      const auto [raised_before, lowered_before] = shares_in(before, 0);
      const auto [raised_after, lowered_after] = shares_in(after, 1);
      const Pack excess = Pack::load(excesses[k] + i);
      const Pack limited =
          Pack::load(fluxes + i) +
          select(excess > 0.0, min(raised_after, lowered_before), min(raised_before, lowered_after)) * excess;
      limited.store(fluxes + i);
    }
  }
}

}  // namespace mdflux
