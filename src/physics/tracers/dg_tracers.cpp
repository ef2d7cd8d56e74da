// With DG a tracer has its own flux within a cell. On a face it gets the flux of mass times its concentration
// upwind, so a constant concentration stays so. Its bounds are kept as positivity is: by a limit on each face's
// mean flux, and by Zhang and Shu's scaling.
#include "mdflux/dg/basis.hpp"
#include "physics/tracers/transport.hpp"

namespace mdflux {
namespace {

class DgTracers final : public Transport<dg::Passengers> {
 public:
  DgTracers(const Tracers& tracers, const Sweep& sweep, int order, const Limiting& limiting)
      : Transport(tracers, sweep, limiting),
        size_(tracers.fluid->description().size() + count_),
        basis_(dg::Basis::create(order, dimensions_, 2)) {}

  void set_fluxes(int axis, SeriesRows series, Span span, Rows flux) const override {
    constexpr std::array for_coefficient{&DgTracers::find_at_nodes<0>, &DgTracers::find_at_nodes<1>,
                                         &DgTracers::find_at_nodes<2>, &DgTracers::find_at_nodes<3>};
    (this->*for_coefficient[series.size() - 1])(axis, series, span, flux);
  }

  [[gnu::flatten]] void solve_faces(const FaceNode& given, Span span, double weight, Rows mean) const override {
    const FaceNode node = given;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto on = [i](const std::array<Rows, 2>& sides, int row) {
        return State<Pack, 2>{Pack::load(sides[0][row] + i), Pack::load(sides[1][row] + i)};
      };
      const auto mixed = [](Pack left_share, Pack left, Pack right) {
        return no_fma(left_share * left) + no_fma((1.0 - left_share) * right);
      };
      const Pack of_mass = Pack::load(node.flux + i);
      const Pack first = Pack::load(node.first_flux + i);
      const Pack upwind = select(first > 0.0, 1.0, select(first < 0.0, 0.0, 0.5));
      const auto [left, right] = on(node.states, 0);
      const Pack per_left = per_mass(left);
      const Pack per_right = per_mass(right);
      const Mask is_first_order = is_thin(min(left, right), max(left, right));
      const auto own_mass = State<Pack, 2>{of_mass, of_mass} - on(node.fluxes, 0);
      for (int v = first_; v < first_ + count_; ++v) {
        const Pack c = mixed(upwind, per_left * on(node.states, v)[0], per_right * on(node.states, v)[1]);
        const auto own = on(node.fluxes, v);
        const auto excess = own - c * own_mass;
        const Pack flux =
            of_mass * c + select(is_first_order, 0.0, mixed(node.dissipates ? upwind : 0.5, excess[0], excess[1]));
        for (const int side : {0, 1}) (flux - own[side]).store(node.fluxes[side][v] + i);
        (Pack::load(mean[v] + i) + weight * flux).store(mean[v] + i);
      }
    }
  }

  /// A cell's new state is a mean of partial updates, each of which depends on one face, as for positivity. Both of
  /// a face's are within the bounds if its flux lies between two values.
  [[gnu::flatten]] void follow_limited_flux(const BetweenCells& between, const double* unlimited) override {
    const BetweenCells faces = between;
    const StageTask& task = sweep_.task();
    const FacesOnSides sides(sweep_, faces.axis, faces.line, faces.span);
    const double pace = 0.5 / (task.lambda[0] + task.lambda[1] + task.lambda[2]);
    for (Index i = faces.span.begin; i < faces.span.end; i += simd_width) {
      const Upwind upwind(*this, faces, sides, unlimited, i);
      const auto at = [i](Rows rows, int row) { return Pack::load(rows[row] + i); };
      const Pack of_mass = at(faces.flux, 0);
      // The most mass that each side can give.
      const Pack from_left =
          no_fma(pace * at(faces.before, 0)) + task.step_share * at(faces.before, 1 + faces.axis);
      const Pack from_right = no_fma(pace * at(faces.after, 0)) - task.step_share * at(faces.after, 1 + faces.axis);
      const Pack per_left = per_any_mass(at(faces.before, 0));
      const Pack per_right = per_any_mass(at(faces.after, 0));
      for (int k = 0, v = first_; k < count_; ++k, ++v) {
        const Bound limits = bounds_[k];
        const auto [low, excess] = upwind.parts(v, limits);
        Pack flux = select(upwind.is_changed, low + excess, at(faces.flux, v));
        if (holds(limits)) {
          const Pack left = no_fma(per_left * at(faces.before, v));
          const Pack right = no_fma(per_right * at(faces.after, v));
          const Pack lowest = min(min(left, right), limits.lowest);
          const Pack highest = max(max(left, right), limits.highest);
          Pack least = no_fma(lowest * of_mass) - from_right * (right - lowest);
          Pack most = no_fma(lowest * of_mass) + from_left * (left - lowest);
          if (!limits.has_source) {
            least = max(least, no_fma(highest * of_mass) - from_left * (highest - left));
            most = min(most, no_fma(highest * of_mass) + from_right * (highest - right));
          }
          // Where there is none yet, the flux is that of what a source brings in this step.
          const Mask is_new = limits.has_source ? abs(left) + abs(right) <= 0.0 : Mask{};
          const Mask is_free = is_new | upwind.enters | (min(per_left, per_right) <= 0.0);
          flux = select(is_free, select(upwind.enters, low, flux),
                        select(least <= most, min(max(flux, least), most), low));
          const Pack rounding = 1e-13 * limits.size;
          const Mask has_no_flux = (least - most > rounding * (abs(from_left) + abs(from_right))) &
                                   (abs(left - right) > 100.0 * rounding) & !is_free;
          if (!limits.has_source && any(has_no_flux))
            fail_in(has_no_flux, faces.line, i, sweep_.counted(faces.line), faces.after);
        }
        flux.store(faces.flux[v] + i);
      }
    }
  }

  /// A tracer's departures are what its higher modes have beyond those of the mass, times its mean concentration.
  void note_unlimited(Rows modes, Index count) override {
    for (int k = 0; k < count_; ++k) {
      for (Index i = 0; i < count; i += simd_width) {
        const Pack c = mean_concentration(modes, k, i);
        for (Index mode = 1; mode < basis_->nodes(); ++mode) {
          (Pack::load(modes[mode * size_ + first_ + k] + i) - c * Pack::load(modes[mode * size_] + i))
              .store(departures_[mode * count_ + k] + i);
        }
      }
    }
  }

  void limit_modes(Rows modes, Index count) override {
    for (int k = 0; k < count_; ++k) {
      const Bound limits = bounds_[k];
      for (Index i = 0; i < count; i += simd_width) {
        const Pack c = mean_concentration(modes, k, i);
        const Pack kept = keep_bounds_ ? share_within(limits, c, modes, k, i) : 1.0;
        for (Index mode = 1; mode < basis_->nodes(); ++mode) {
          const Pack departure = select(kept > 0.0, kept * Pack::load(departures_[mode * count_ + k] + i), 0.0);
          (c * Pack::load(modes[mode * size_] + i) + departure).store(modes[mode * size_ + first_ + k] + i);
        }
      }
    }
  }

 private:
  [[nodiscard]] bool holds(const Bound& limits) const { return keep_bounds_ && limits.lowest > -Bound::none; }

  template <int m>
  [[gnu::flatten]] void find_at_nodes(int axis, SeriesRows series, Span span, Rows flux) const {
    for (Index row = 0; row < basis_->nodes() * size_; row += size_) {
      for (Index i = span.begin; i < span.end; i += simd_width) {
        const auto at = [&](int v) {
          Taylor<Pack, m + 1> found;
          for (int k = 0; k <= m; ++k)
            found.c[k] = no_fma((1.0 / std::max(k, 1)) * Pack::load(series[k][row + v] + i));
          return found;
        };
        const auto mass = at(0);
        const auto momentum = at(1 + axis);
        const auto volume = per_mass(mass);
        // A node that more than doubles its mass in a step has no useful series.
        const Mask is_frozen = m > 0 && may_vanish_ ? abs(mass.c[std::min(m, 1)]) > mass.c[0] : Mask{};
        for (int v = first_; v < first_ + count_; ++v) {
          const auto c = volume * at(v);
          select(is_frozen, momentum.c[m] * c.c[0], (momentum * c).c[m]).store(flux[row + v] + i);
        }
      }
    }
  }

  [[nodiscard]] Pack mean_concentration(Rows modes, int k, Index i) const {
    return no_fma(per_any_mass(Pack::load(modes[0] + i)) * Pack::load(modes[first_ + k] + i));
  }

  /// How much of its departures a tracer can keep, and be within its bounds at the nodes and on the faces.
  [[gnu::flatten]] Pack share_within(const Bound& limits, Pack c, Rows modes, int k, Index i) {
    const Pack above = max(limits.highest - c, 0.0);
    const Pack below = max(c - limits.lowest, 0.0);
    Pack least_mass = Pack::load(modes[0] + i);
    Pack departure = 0.0;
    for (Index mode = 1; mode < basis_->nodes(); ++mode) {
      least_mass -= basis_->mode_peaks()[mode] * abs(Pack::load(modes[mode * size_] + i));
      departure += basis_->mode_peaks()[mode] * abs(Pack::load(departures_[mode * count_ + k] + i));
    }
    // At a shore, a ratio of two polynomials could be anything that the bounds allow.
    const Mask is_shore = may_vanish_ ? least_mass < 0.5 * Pack::load(modes[0] + i) : Mask{};
    const Mask is_whole = (departure <= least_mass * min(above, below)) & !is_shore;
    const Mask is_flat = is_shore | (min(above, below) <= 1e-14 * limits.size);
    if (all(is_whole | is_flat)) return select(is_whole, 1.0, 0.0);

    const Rows values{reinterpret_cast<double*>(points_.data()), simd_width};
    for (Index mode = 0; mode < basis_->nodes(); ++mode) {
      points_[2 * mode] = Pack::load(modes[mode * size_] + i);
      points_[2 * mode + 1] = mode == 0 ? 0.0 : Pack::load(departures_[mode * count_ + k] + i);
    }
    basis_->to_nodes(values, {0, 1}, values);
    for (int axis = 0; axis < dimensions_; ++axis)
      basis_->to_traces(axis, values, {0, 1},
                        values.from_row(2 * (basis_->nodes() + Index{2} * axis * basis_->face_nodes())));
    Pack share = 1.0;
    for (std::size_t p = 0; p < points_.size(); p += 2)
      share = min(max(points_[p], 0.0) * select(points_[p + 1] > 0.0, above, below) / abs(points_[p + 1]), share);
    return select(is_whole, 1.0, select(is_flat, 0.0, share));
  }

  Index size_;                        // Of a mode.
  std::unique_ptr<dg::Basis> basis_;  // For the mass and one departure.
  std::vector<Pack> points_ =
      std::vector<Pack>(2 * (basis_->nodes() + Index{2} * dimensions_ * basis_->face_nodes()));
  Scratch<1> scratch_;
  Rows departures_ = scratch_.allocate(Index{basis_->nodes()} * count_);
};

}  // namespace

std::unique_ptr<dg::Passengers> dg_tracers(const Tracers& tracers, const Sweep& sweep, int order,
                                           const Limiting& limiting) {
  return std::make_unique<DgTracers>(tracers, sweep, order, limiting);
}

}  // namespace mdflux
