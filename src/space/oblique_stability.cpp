// A step's matrix for one Fourier mode has up to 216 rows in 3D, which is too many to find its spectral radius for
// hundreds of modes. So the step is applied again and again, one axis at a time and to a pack of modes at once.

#include <algorithm>
#include <numbers>

#include "mdflux/stage/box.hpp"
#include "space/dg_stability.hpp"

namespace mdflux::dg {
namespace {

/// One complex number for each Fourier mode of the pack.
struct Complex {
  Pack real = 0.0;
  Pack imaginary = 0.0;
};

using Vector = std::vector<Complex>;

/// A sum over the axes of a matrix that acts on the degree along each.
class AxisSum {
 public:
  /// `matrix(axis, lane)` gives each of them.
  template <class MatrixOf>
  AxisSum(int order, int dimensions, const PerAxis& shares, MatrixOf matrix) : order_(order) {
    for (int axis = 0, step = 1; axis < dimensions; ++axis, step *= order) {
      Vector entries(Index{order} * order);
      for (int lane = 0; lane < simd_width; ++lane) {
        ComplexMatrix one = matrix(axis, lane);
        for (int k = 0; k < order * order; ++k) {
          entries[k].real.lanes[lane] = shares[axis] * one(k / order, k % order).real();
          entries[k].imaginary.lanes[lane] = shares[axis] * one(k / order, k % order).imag();
        }
      }
      axes_.emplace_back(step, entries);
    }
  }

  /// The loops unroll only if the order is a constant.
  template <Index order = 1>
  void apply(const Vector& from, Vector& to) const {
    if constexpr (order < max_order) {
      if (order < order_) return apply<order + 1>(from, to);
    }
    std::ranges::fill(to, Complex{});
    for (const auto& [step, entries] : axes_) {
      for (Index outer = 0; outer < std::ssize(from); outer += step * order) {
        for (Index first = outer; first < outer + step; ++first) {
          std::array<Complex, order> x;
          for (Index k = 0; k < order; ++k) x[k] = from[first + k * step];
          for (Index j = 0; j < order; ++j) {
            Complex sum = to[first + j * step];
            for (Index k = 0; k < order; ++k) {
              const Complex& a = entries[j * order + k];
              sum = {sum.real + a.real * x[k].real - a.imaginary * x[k].imaginary,
                     sum.imaginary + a.real * x[k].imaginary + a.imaginary * x[k].real};
            }
            to[first + j * step] = sum;
          }
        }
      }
    }
  }

 private:
  Index order_;
  std::vector<std::pair<Index, Vector>> axes_;
};

/// The symbols of `symbols`, for a pack of Fourier modes of a flow that crosses several axes.
struct Symbols {
  AxisSum within_cell, of_flux, of_derivatives;
};

class Iteration {
 public:
  Iteration(const Tableau& tableau, const Symbols& symbols, Index size)
      : tableau_(tableau),
        symbols_(symbols),
        stages_(tableau.size() + 1, Vector(size)),
        series_(size),
        work_(size) {}

  /// Whether no mode grows by 30 % in the second half of a run. The first lets transients die away. Low orders
  /// become unstable gently, and can afford more steps.
  bool is_stable(double cfl) {
    Vector& state = stages_.back();
    for (std::size_t k = 0; k < state.size(); ++k)
      state[k] = {std::sin(1.0 + static_cast<double>(k * k)), std::cos(3.0 * static_cast<double>(k))};
    const int steps = std::clamp(8192 / static_cast<int>(state.size()), 128, 2048);
    const Pack halfway = squared_size_after(steps, cfl);
    return all(halfway < 1e100) && all(squared_size_after(steps, cfl) <= 1.69 * halfway);
  }

 private:
  Pack squared_size_after(int steps, double cfl) {
    for (int k = 0; k < steps; ++k) step(cfl);
    Pack sum = 1e-200;
    for (const auto& [real, imaginary] : stages_.back()) sum += real * real + imaginary * imaginary;
    return sum;
  }

  void step(double cfl) {
    std::fill(stages_.begin(), stages_.end() - 1, stages_.back());
    for (int j = 0; j < tableau_.size(); ++j) {
      series_ = stages_[j];
      double power = cfl;
      for (int m = 0; m < tableau_.derivatives(); ++m, power *= cfl) {
        if (m > 0) {
          symbols_.within_cell.apply(series_, work_);
          std::swap(series_, work_);
        }
        (m == 0 ? symbols_.of_flux : symbols_.of_derivatives).apply(series_, work_);
        for (int i = j + 1; i <= tableau_.size(); ++i) add(power * tableau_.a[m][i][j], stages_[i]);
      }
    }
  }

  void add(double weight, Vector& sum) const {
    for (std::size_t k = 0; weight != 0.0 && k < sum.size(); ++k) {
      sum[k] = {sum[k].real + weight * work_[k].real, sum[k].imaginary + weight * work_[k].imaginary};
    }
  }

  const Tableau& tableau_;
  const Symbols& symbols_;
  std::vector<Vector> stages_;
  Vector series_;
  Vector work_;
};

/// Phase angles for each axis. A mode grows as its conjugate does, and as those with the angles of two equal shares
/// swapped, so only the first of each such family is listed.
std::vector<PerAxis> fourier_modes(int dimensions, const PerAxis& shares) {
  const Index count = dimensions == 2 ? 16 : 6;
  const auto has_earlier_twin = [&](const Cell& mode) {
    std::array axes{0, 1, 2};
    do {
      if (PerAxis{shares[axes[0]], shares[axes[1]], shares[axes[2]]} != shares) continue;
      const Cell twin{mode[axes[0]], mode[axes[1]], mode[axes[2]]};
      const Cell conjugate{(count - twin[0]) % count, (count - twin[1]) % count, (count - twin[2]) % count};
      if (std::min(twin, conjugate) < mode) return true;
    } while (std::ranges::next_permutation(axes).found);
    return false;
  };
  std::vector<PerAxis> modes;
  Box{{}, {count, count, dimensions == 2 ? 1 : count}}.for_each_cell([&](const Cell& k) {
    if (has_earlier_twin(k)) return;
    modes.push_back((2.0 * std::numbers::pi / static_cast<double>(count)) *
                    PerAxis{static_cast<double>(k[0]), static_cast<double>(k[1]), static_cast<double>(k[2])});
  });
  return modes;
}

}  // namespace

double limit_in_direction(const Settings& settings, const Tableau& tableau, const PerAxis& shares, double most) {
  const int order = settings.order;
  const int dimensions = shares[2] > 0.0 ? 3 : 2;
  const std::vector<PerAxis> modes = fourier_modes(dimensions, shares);
  // A fixed ladder of CFL numbers makes the result the same for any width of a pack.
  constexpr int rungs = 1000;
  int rung = rungs;
  for (const double upwind : upwind_shares(settings)) {
    for (std::size_t first = 0; first < modes.size(); first += simd_width) {
      const auto weak = [&](double share) {
        return AxisSum(order, dimensions, shares, [&](int axis, int lane) {
          return weak_slope(order, share, modes[(first + lane) % modes.size()][axis]);
        });
      };
      const Symbols symbols{
          {order, dimensions, shares, [&](int, int) { return local_slope(order); }}, weak(1.0), weak(upwind)};
      Iteration iteration(tableau, symbols,
                          Cell{1, Index{order} * order, Index{order} * order * order}[dimensions - 1]);
      const auto is_stable = [&](int trial) { return iteration.is_stable(most * trial / rungs); };
      if (is_stable(rung)) continue;
      int stable = 1;
      for (int unstable = rung; unstable - stable > 1;) {
        const int middle = (stable + unstable) / 2;
        (is_stable(middle) ? stable : unstable) = middle;
      }
      rung = stable;
    }
  }
  return rung == rungs ? most : most * rung / rungs;
}

double limit_over_directions(const Settings& settings, const Tableau& tableau, int dimensions, double along_axis) {
  double limit = along_axis;
  for (const PerAxis& shares :
       {PerAxis{0.5, 0.5}, {0.75, 0.25}, {0.9, 0.1}, {1.0 / 3, 1.0 / 3, 1.0 / 3}, {0.6, 0.2, 0.2}}) {
    if (dimensions > (shares[2] > 0.0 ? 2 : 1)) limit = limit_in_direction(settings, tableau, shares, limit);
  }
  return limit;
}

}  // namespace mdflux::dg
