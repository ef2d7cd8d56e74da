// A stage of characteristic finite-difference WENO5, with the flux's time derivatives by centred differences.
#pragma once

#include "mdflux/stage/sweep.hpp"
#include "mdflux/stage/update.hpp"
#include "mdflux/weno/reconstruction.hpp"

namespace mdflux::weno {

template <class Eq>
class Kernel final : public mdflux::Kernel {
 public:
  Kernel(const Eq& eq, const Settings& settings, const Scales& scales, bool keep_positive)
      : eq_(eq), settings_(settings), update_(eq, scales, keep_positive) {
    const double speed = scales.speed > 0.0 ? scales.speed : 1.0;
    unit_ = speed * *std::max_element(scales.waves.begin(), scales.waves.begin() + n);
    for (std::size_t k = 0; k < n; ++k) {
      const double size = speed * scales.waves[k] / unit_;
      epsilon_[k] = 0.75 * (settings.epsilon ? *settings.epsilon / unit_ / unit_ : 1e-12 * size * size);
      // The rules without division raise ε to the sixth power.
      moderate_epsilon_ = moderate_epsilon_ && epsilon_[k] > 1e-40 && epsilon_[k] < 1e40;
      epsilon_[k] = std::clamp(epsilon_[k], 1e-300, 1e300);
    }
  }

  StageReport run(const StageTask& task) override {
    StageReport report;
    sweep_.run(task, reach(task.derivatives), [&](Index first, Index count) {
      const Rows q = task.input.from_cell(first);
      const Index extra = 2 * Index{task.derivatives - 1};
      if (task.derivatives > 0) weno_flux(q, -extra, count + extra + 1, task.speed);
      if (task.derivatives > 1) flux_derivative<1>(q, -extra, count + extra, task.lambda);
      if (task.derivatives > 2) flux_derivative<2>(q, 2 - extra, count + extra - 2, task.lambda);
      if (task.derivatives > 3) flux_derivative<3>(q, 4 - extra, count + extra - 4, task.lambda);
      update_.difference(task, first, 0, count, sweep_.base(), sweep_.modified_flux(), sweep_.output(), report);
      update_.inspect(task, first, count, sweep_.output(), report);
    });
    return report;
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  using Q = StateOf<Eq>;
  using Waves = decltype(eigenvectors(std::declval<Eq>(), Q{}));

  /// The numerical flux on the faces [begin, end).
  void weno_flux(Rows q, Index begin, Index end, double speed) {
    if (settings_.splitting == Splitting::global) {
      split<Splitting::global>(q, begin, end, splitting_factor * speed);
      find_waves(q, begin, end);
      reconstruct<Splitting::global>(begin, end);
    } else {
      split<Splitting::local>(q, begin, end, 0.0);
      find_waves(q, begin, end);
      find_local_speeds(q, begin, end);
      reconstruct<Splitting::local>(begin, end);
    }
  }

  /// Evaluates f, and stores jumps across the faces in units of `unit_`: those of g± = (f ± αq)/2 if α is
  /// global, and else those of f/2 and q/2.
  template <Splitting splitting>
  [[gnu::flatten]] void split(Rows q, Index begin, Index end, double alpha) {
    const Eq eq = eq_;
    const double half = 0.5 / unit_;
    for (Index i = begin - 3; i < end + 2; i += simd_width) store(cell_flux_, i, eq.flux(load<n>(q, i)));
    for (Index i = begin - 2; i < end + 2; i += simd_width) {
      const Q f_jump = half * (load<n>(cell_flux_, i) - load<n>(cell_flux_, i - 1));
      const Q q_jump = load<n>(q, i) - load<n>(q, i - 1);
      if constexpr (splitting == Splitting::global) {
        store(jumps_[0], i, f_jump + (half * alpha) * q_jump);
        store(jumps_[1], i, f_jump - (half * alpha) * q_jump);
      } else {
        store(jumps_[0], i, f_jump);
        store(jumps_[1], i, half * q_jump);
      }
    }
  }

  /// The eigenvectors at each face. Their long chain of divisions would stall the reconstruction's loop.
  [[gnu::flatten]] void find_waves(Rows q, Index begin, Index end) {
    const Eq eq = eq_;
    const auto at_each_face = [&](auto average) {
      auto waves = waves_.begin();
      for (Index i = begin; i < end; i += simd_width) {
        *waves++ = eigenvectors(eq, average(load<n>(q, i - 1), load<n>(q, i)));
      }
    };
    if constexpr (HasRoeAverage<Eq>) {
      if (settings_.average == Average::roe) {
        return at_each_face([&](const Q& left, const Q& right) { return eq.roe_average(left, right); });
      }
    }
    at_each_face([](const Q& left, const Q& right) { return 0.5 * (left + right); });
  }

  /// The splitting speed of each wave at each face.
  [[gnu::flatten]] void find_local_speeds(Rows q, Index begin, Index end) {
    const Eq eq = eq_;
    if constexpr (HasSpeedsBetween<Eq>) {
      for (Index i = begin; i < end; i += simd_width) {
        const auto range = eq.speeds_between(load<n>(q, i - 1), load<n>(q, i));
        Q alpha;
        alpha.fill(splitting_factor * max(-range.slowest, range.fastest));
        store(alpha_, i, alpha);
      }
    } else {
      for (Index i = begin - 1; i < end; i += simd_width) store(speeds_, i, speed_of_each_wave(eq, load<n>(q, i)));
      for (Index i = begin; i < end; i += simd_width) {
        for (std::size_t k = 0; k < n; ++k) {
          (splitting_factor * max(Pack::load(speeds_[k] + i - 1), Pack::load(speeds_[k] + i))).store(alpha_[k] + i);
        }
      }
    }
  }

  template <Splitting splitting>
  void reconstruct(Index begin, Index end) {
    const auto is = [this](Weights weights, double power) {
      return moderate_epsilon_ && settings_.weights == weights && settings_.power == power;
    };
    if (is(Weights::z, 2.0)) return reconstruct<splitting>(begin, end, ZWeights<2>{});
    if (is(Weights::z, 1.0)) return reconstruct<splitting>(begin, end, ZWeights<1>{});
    if (is(Weights::js, 2.0)) return reconstruct<splitting>(begin, end, JsWeights{});
    reconstruct<splitting>(begin, end, AnyWeights{settings_.weights, settings_.power});
  }

  /// Projects the jumps onto each face's waves, reconstructs each wave from upwind, and projects back.
  template <Splitting splitting, class Rule>
  [[gnu::flatten, gnu::noinline]] void reconstruct(Index begin, Index end, Rule rule) {
    const auto epsilon = epsilon_;
    const double unit = unit_;
    const Tile flux = sweep_.term(0);
    auto waves = waves_.begin();
    for (Index i = begin; i < end; i += simd_width, ++waves) {
      sweep_.prefetch(i);
      // Entry j belongs to face i + j − 2.
      std::array<Q, 5> rightward;
      std::array<Q, 5> leftward;
#pragma GCC unroll 5
      for (int j = 0; j < 5; ++j) {
        const Q first = waves->to_waves(load<n>(jumps_[0], i + j - 2));
        const Q second = waves->to_waves(load<n>(jumps_[1], i + j - 2));
        for (std::size_t k = 0; k < n; ++k) {
          if constexpr (splitting == Splitting::global) {
            rightward[j][k] = first[k];
            leftward[j][k] = second[k];
          } else {
            const Pack alpha = Pack::load(alpha_[k] + i);
            rightward[j][k] = first[k] + alpha * second[k];
            leftward[j][k] = first[k] - alpha * second[k];
          }
        }
      }
      Q upwinding;
#pragma GCC unroll 4
      for (std::size_t k = 0; k < n; ++k) {
        upwinding[k] =
            correction(leftward[4][k], leftward[3][k], leftward[2][k], leftward[1][k], epsilon[k], rule) -
            correction(rightward[0][k], rightward[1][k], rightward[2][k], rightward[3][k], epsilon[k], rule);
      }
      store(flux, i, (1.0 / 12.0) * (centred_at(i) + unit * waves->from_waves(upwinding)));
    }
  }

  /// The coefficient m of the flux's series in t/Δt. That of q follows from q_t = −F_x on the cells [begin, end),
  /// that of f from Taylor arithmetic, and its face values from the paper's centred difference.
  template <int m>
  [[gnu::flatten]] void flux_derivative(Rows q, Index begin, Index end, double lambda) {
    const Eq eq = eq_;
    const std::array terms{sweep_.term(0), sweep_.term(1), sweep_.term(2), sweep_.term(3)};
    for (Index i = begin; i < end; i += simd_width) {
      std::array<Q, m + 1> series;
      series[0] = load<n>(q, i);
      for (int k = 1; k <= m; ++k) {
        series[k] = (lambda / k) * (load<n>(terms[k - 1], i) - load<n>(terms[k - 1], i + 1));
      }
      store(cell_flux_, i, flux_coefficient(eq, series));
    }
    for (Index i = begin + 2; i < end - 1; i += simd_width) store(terms[m], i, (1.0 / 12.0) * centred_at(i));
  }

  [[nodiscard]] Q centred_at(Index i) const {
    return centred(load<n>(cell_flux_, i - 2), load<n>(cell_flux_, i - 1), load<n>(cell_flux_, i),
                   load<n>(cell_flux_, i + 1));
  }

  Eq eq_;
  Settings settings_;
  double unit_;  // The size of the split fluxes in the initial data.
  std::array<double, n> epsilon_{};
  bool moderate_epsilon_ = true;
  Scratch scratch_;
  Sweep sweep_{n, 0};
  Update<Eq> update_;
  Tile cell_flux_ = scratch_.allocate(n);
  std::array<Tile, 2> jumps_{scratch_.allocate(n), scratch_.allocate(n)};
  Tile speeds_ = scratch_.allocate(n);
  Tile alpha_ = scratch_.allocate(n);
  std::vector<Waves> waves_ = std::vector<Waves>(Tile::stride / simd_width);
};

}  // namespace mdflux::weno
