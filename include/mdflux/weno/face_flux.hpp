// The numerical flux of characteristic WENO5 along one axis, a line at a time.
#pragma once

#include <bit>

#include "mdflux/equations/axes.hpp"
#include "mdflux/stage/face_rule.hpp"
#include "mdflux/stage/prefetcher.hpp"
#include "mdflux/stage/ring.hpp"
#include "mdflux/weno/carbuncle.hpp"
#include "mdflux/weno/cold_flow.hpp"
#include "mdflux/weno/epsilon.hpp"
#include "mdflux/weno/nonconvex.hpp"
#include "mdflux/weno/smooth_faces.hpp"

namespace mdflux::weno {

inline constexpr Index lines_in_a_tile = 32;
inline constexpr Index lines_in_a_plane = lines_in_a_tile + 2 * Index{reach(max_derivatives)};

/// Each line of cells goes through `split`. Once that has reached the third line beyond a line of faces,
/// `reconstruct` gives their flux. It is in the order of `along(eq, axis)`.
///
/// The loops are never inlined. So every axis runs the same instructions, and rounds alike.
template <class Eq>
class FaceFlux {
 public:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr std::size_t n = size_of<Eq>;

  FaceFlux(const Eq& eq, int axis, const Settings& settings, const Scales& scales, const Sweep& sweep,
           const Prefetcher<n>& prefetcher, const HCorrection<Eq>& h_correction)
      : eq_(along(eq, axis)),
        axis_(axis),
        settings_(settings),
        inflections_(scales.inflections[axis]),
        guards_entropy_(settings.weights != Weights::linear && has_several_inflections(scales)),
        cold_below_(scales.cold_below()),
        epsilon_(settings, scales),
        sweep_(sweep),
        prefetcher_(prefetcher),
        h_correction_(h_correction) {
    if (settings.weights == Weights::hybrid) settings_.weights = Weights::z;
    is_hybrid_ = settings.weights == Weights::hybrid && !HasCoefficients<Eq>;
  }

  /// For lines of faces that mostly begin at `column`.
  void make_rings(Index column) {
    const auto ring = [&](int rows) {
      return Ring<D>(rows, moved({}, axis_, 4), lines_in_a_plane).aligned_at(axis_ == 0 ? column - 3 : column);
    };
    cell_flux_ = ring(n);
    jumps_ = ring(2 * n);
  }

  /// `is_first` says that the line has none before it along y or z.
  void split(const Cell& line, Span span, bool is_first) {
    if (settings_.splitting == Splitting::global) return split<Splitting::global>(line, span, is_first);
    split<Splitting::local>(line, span, is_first);
  }

  void reconstruct(const Cell& line, Span span, Strip<D> flux) {
    if (settings_.splitting == Splitting::global) {
      reconstruct<Splitting::global>(line, span, flux);
    } else {
      find_local_speeds(line, span);
      h_correction_.raise(axis_, line, span, alpha_);
      reconstruct<Splitting::local>(line, span, flux);
    }
    if constexpr (n == 1) {
      if (guards_entropy_) guard_entropy(line, span, flux);
    }
  }

 private:
  using Q = StateOf<Eq>;
  using Waves = decltype(eigenvectors(std::declval<Along<Eq>>(), Q{}));

  [[nodiscard]] State<double*, n> input(const Cell& line, Index offset = 0) const {
    const int axis = D == 1 ? 0 : axis_;
    return reordered(sweep_.at(sweep_.task().input, moved(line, axis, offset)), orders_of<Eq>[axis]);
  }

  template <int Count>
  [[nodiscard]] Neighbours<D, Count> neighbours(const Ring<D>& values, const Cell& line, int first) const {
    return values.template neighbours<Count>(line, D == 1 ? 0 : axis_, first);
  }

  /// Stores f, and the jumps across the cells' lower faces in units of `Epsilon::unit`: those of g± = (f ± αq)/2 if
  /// α is global, and else those of f/2 and q/2. The first cell along the axis gets no jumps that mean anything.
  template <Splitting splitting>
  [[gnu::flatten, gnu::noinline]] void split(const Cell& line, Span span, bool is_first) {
    const Along<Eq> eq = eq_;
    const bool along_x = D == 1 || axis_ == 0;
    const double half = 0.5 / epsilon_.unit();
    const double alpha = splitting_factor * sweep_.task().speed[axis_];
    const auto before = input(line, is_first ? 0 : -1);
    const auto cells = input(line);
    const auto flux = neighbours<2>(cell_flux_, line, -1);
    const Strip<D> jumps = jumps_.at(line);
    Q f{};
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Q q = load<n>(cells, i);
      Q f_before = std::exchange(f, eq.flux(q));
      for (std::size_t v = 0; v < n; ++v) {
        f[v] = no_fma(f[v]);
        f_before[v] = along_x ? shifted_in(f_before[v], f[v]) : Pack::load(flux[0][v] + i);
      }
      const Q q_jump = q - load<n>(before, i);
      Q f_jump = f - f_before;
      if constexpr (HasProduct<Along<Eq>>) f_jump = f_jump + eq.product(0.5 * (q + load<n>(before, i)), q_jump);
      f_jump = half * f_jump;
      store_leading<evolving_of<Eq>>(flux[1], i, f);
      if constexpr (splitting == Splitting::global) {
        store(jumps, i, f_jump + (half * alpha) * q_jump);
        store(jumps.from_row(n), i, f_jump - (half * alpha) * q_jump);
      } else {
        store(jumps, i, f_jump);
        store(jumps.from_row(n), i, half * q_jump);
      }
    }
  }

  /// The states of the six cells around the faces from i on. A stage may have overwritten the first of them by now,
  /// so they are recovered from the jumps.
  [[nodiscard]] std::array<Q, 6> states_around(const Cell& line, Index i) const {
    const auto jumps = neighbours<5>(jumps_, line, -2);
    const auto q_jump = [&](int face) {
      const Q second = load<n>(jumps[face].from_row(n), i);
      if (settings_.splitting == Splitting::local) return (2.0 * epsilon_.unit()) * second;
      return (epsilon_.unit() / (splitting_factor * sweep_.task().speed[axis_])) *
             (load<n>(jumps[face], i) - second);
    };
    const Q left = load<n>(input(line, -1), i);
    const Q right = load<n>(input(line), i);
    return {left - q_jump(1) - q_jump(0), left - q_jump(1), left, right, right + q_jump(3),
            right + q_jump(3) + q_jump(4)};
  }

  /// Calls `use(i, state)` for each pack of faces, with the average of the cells beside them.
  template <class Use>
  void for_each_average(const Cell& line, Span span, Use use) const {
    const Along<Eq> eq = eq_;
    const auto left = input(line, -1);
    const auto right = input(line);
    const auto at_each_face = [&](auto average) {
      for (Index i = span.begin; i < span.end; i += simd_width)
        use(i, average(load<n>(left, i), load<n>(right, i)));
    };
    if constexpr (HasRoeAverage<Eq>) {
      if (settings_.average == Average::roe) {
        return at_each_face([&](const Q& a, const Q& b) { return eq.roe_average(a, b); });
      }
    }
    at_each_face([](const Q& a, const Q& b) { return 0.5 * (a + b); });
  }

  /// The eigenvectors at each face. Their long chain of divisions would stall the reconstruction's loop.
  [[gnu::flatten, gnu::noinline]] void find_waves(const Cell& line, Span span) {
    const Along<Eq> eq = eq_;
    Waves* waves = waves_.data();
    if constexpr (CanBeCold<Along<Eq>>) {
      Pack coldest = Scales::infinity;
      for_each_average(line, span, [&](Index /*i*/, const Q& state) {
        *waves++ = eq.eigenvectors(state, [&](Pack c2) {
          coldest = min(c2, coldest);
          return c2;
        });
      });
      if (any(coldest < cold_below_)) warm_cold_faces(line, span);
    } else {
      for_each_average(line, span, [&](Index /*i*/, const Q& state) { *waves++ = eigenvectors(eq, state); });
    }
  }

  /// The other faces keep their eigenvectors as they are, so no bit depends on which faces share a line.
  [[gnu::flatten, gnu::noinline]] void warm_cold_faces(const Cell& line, Span span) {
    using Packs = State<Pack, sizeof(Waves) / sizeof(Pack)>;
    for_each_average(line, span, [&](Index i, const Q& state) {
      const Pack c2 = eq_.acoustics(state).second;
      if (!any(c2 < cold_below_)) return;
      const Pack warm = warmed(eq_, c2, states_around(line, i));
      // The margin makes sure that `find_waves` saw each of these faces as cold too.
      const Mask changed = (c2 < 0.999 * cold_below_) & (warm > c2);
      if (!any(changed)) return;
      Waves& waves = waves_[(i - span.begin) / simd_width];
      const Waves warmer = eq_.eigenvectors(state, [&](Pack /*own*/) { return warm; });
      waves = std::bit_cast<Waves>(select(changed, std::bit_cast<Packs>(warmer), std::bit_cast<Packs>(waves)));
    });
  }

  /// The splitting speed of each wave at each face.
  [[gnu::flatten, gnu::noinline]] void find_local_speeds(const Cell& line, Span span) {
    const Along<Eq> eq = eq_;
    const auto left = input(line, -1);
    const auto right = input(line);
    const bool by_range = HasSpeedsBetween<Along<Eq>> || (n == 1 && !inflections_.empty());
    for (Index i = span.begin; i < span.end; i += simd_width) {
      Q alpha;
      if (by_range) {
        const auto range = speeds_between(eq, inflections_, load<n>(left, i), load<n>(right, i));
        alpha.fill(max(-range.slowest, range.fastest));
      } else {
        const Q other = speed_of_each_wave(eq, load<n>(right, i));
        alpha = speed_of_each_wave(eq, load<n>(left, i));
        for (std::size_t k = 0; k < n; ++k) alpha[k] = max(alpha[k], other[k]);
      }
      store(alpha_, i, splitting_factor * alpha);
    }
  }

  /// Puts a first-order flux on the faces where the solution jumps across an inflection.
  [[gnu::flatten, gnu::noinline]] void guard_entropy(const Cell& line, Span span, Strip<D> flux) {
    const auto cell_flux = neighbours<2>(cell_flux_, line, -1);
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const auto q = states_around(line, i);
      const Mask across = jumps_across(inflections_, q);
      if (!any(across)) continue;
      const FaceRule rule = hll_rule(speeds_between(eq_, inflections_, q[2], q[3]));
      const Q monotone =
          rule.flux(load<n>(cell_flux[0], i), load<n>(cell_flux[1], i)) - rule.viscosity * (q[3] - q[2]);
      store(flux, i, select(across, monotone, load<n>(flux, i)));
    }
  }

  /// With hybrid weights each face decides for itself, so the bits do not depend on which faces share a pack.
  template <Splitting splitting>
  void reconstruct(const Cell& line, Span span, Strip<D> flux) {
    if (!is_hybrid_) return choose_weights<splitting>(line, span, flux);
    reconstruct_linearly<splitting>(line, span, flux);
    const auto is_smooth = [&](Index i) { return is_smooth_[(i - span.begin) / simd_width]; };
    for (Index begin = span.begin; begin < span.end; begin += simd_width) {
      Index end = begin;
      while (end < span.end && !all(is_smooth(end))) end += simd_width;
      if (end > begin) choose_weights<splitting>(line, {begin, end}, nonlinear_);
      for (; begin < end; begin += simd_width)
        store(flux, begin, select(is_smooth(begin), load<n>(flux, begin), load<n>(nonlinear_, begin)));
    }
  }

  /// With local splitting, all waves get the speed of the face's fastest.
  template <Splitting splitting>
  [[gnu::flatten, gnu::noinline]] void reconstruct_linearly(const Cell& line, Span span, Strip<D> flux) {
    const double unit = epsilon_.unit();
    const double floor = hidden_share / 12.0 / unit;
    const auto jumps = neighbours<5>(jumps_, line, -2);
    const auto cell_flux = neighbours<4>(cell_flux_, line, -2);
    Pack alpha = 0.0;
    auto is_smooth = is_smooth_.begin();
    for (Index i = span.begin; i < span.end; i += simd_width) {
      prefetcher_.fetch(i, D == 1 ? 0 : axis_, D);
      for (std::size_t k = 0; splitting == Splitting::local && k < n; ++k)
        alpha = max(k == 0 ? 0.0 : alpha, Pack::load(alpha_[k] + i));
      const auto jump = [&](int direction, int j, std::size_t v) {
        if constexpr (splitting == Splitting::global) return Pack::load(jumps[j][direction > 0 ? v : n + v] + i);
        return Pack::load(jumps[j][v] + i) + (direction * alpha) * Pack::load(jumps[j][n + v] + i);
      };
      Q size;
      Mask smooth = !Mask{};
#pragma GCC unroll 5
      for (std::size_t v = 0; v < n; ++v) {
        const Pack centre = centred(cell_flux, v, i);
        size[v] = first_component<Eq>(v) == v ? abs(centre) : max(abs(centre), size[first_component<Eq>(v)]);
        const LinearFace face =
            linear_face([&](int direction, int j) { return jump(direction, j, v); }, floor * size[v]);
        ((1.0 / 12.0) * centre + (0.4 / 12.0 * unit) * face.third_difference).store(flux[v] + i);
        smooth = smooth & face.is_smooth;
      }
      *is_smooth++ = smooth;
    }
    const Index last_lanes = (span.end - span.begin) % simd_width;
    if (last_lanes > 0) is_smooth[-1] = is_smooth[-1] | !lanes_below(last_lanes);
  }

  template <Splitting splitting>
  void choose_weights(const Cell& line, Span span, Strip<D> flux) {
    find_waves(line, span);
    if (settings_.weights == Weights::linear) return upwind_linearly<splitting>(line, span, flux);
    const auto is = [this](Weights weights, double power) {
      return epsilon_.is_moderate() && settings_.weights == weights && settings_.power == power;
    };
    if (is(Weights::z, 2.0)) return reconstruct<splitting>(line, span, flux, ZWeights<2>{});
    if (is(Weights::z, 1.0)) return reconstruct<splitting>(line, span, flux, ZWeights<1>{});
    if (is(Weights::js, 2.0)) return reconstruct<splitting>(line, span, flux, JsWeights{});
    reconstruct<splitting>(line, span, flux, AnyWeights{settings_.weights, settings_.power});
  }

  /// Linear weights commute with the projection onto the waves, so it can wait until the jumps are summed.
  template <Splitting splitting>
  [[gnu::flatten, gnu::noinline]] void upwind_linearly(const Cell& line, Span span, Strip<D> flux) {
    const double unit = epsilon_.unit();
    const auto jumps = neighbours<5>(jumps_, line, -2);
    const auto cell_flux = neighbours<4>(cell_flux_, line, -2);
    auto waves = waves_.begin();
    for (Index i = span.begin; i < span.end; i += simd_width, ++waves) {
      prefetcher_.fetch(i, D == 1 ? 0 : axis_, D);
      const auto differences = [&](int direction, std::size_t row) {
        const auto jump = [&](int j, std::size_t v) {
          return Pack::load(jumps[direction > 0 ? j : 4 - j][row + v] + i);
        };
        Q third;
        for (std::size_t v = 0; v < n; ++v)
          third[v] = third_difference(jump(0, v), jump(1, v), jump(2, v), jump(3, v));
        return third;
      };
      Q upwinding = waves->to_waves(differences(-1, splitting == Splitting::global ? n : 0) - differences(1, 0));
      if constexpr (splitting == Splitting::local) {
        const Q of_state = waves->to_waves(differences(-1, n) + differences(1, n));
        for (std::size_t k = 0; k < n; ++k) upwinding[k] -= Pack::load(alpha_[k] + i) * of_state[k];
      }
      for (std::size_t k = evolving_of<Eq>; k < n; ++k) upwinding[k] = 0.0;
      store_leading<evolving_of<Eq>>(
          flux, i, (1.0 / 12.0) * (centred<n>(cell_flux, i) + (0.4 * unit) * waves->from_waves(upwinding)));
    }
  }

  /// Projects the jumps onto each face's waves, reconstructs each wave from upwind, and projects back.
  template <Splitting splitting, class Rule>
  [[gnu::flatten, gnu::noinline]] void reconstruct(const Cell& line, Span span, Strip<D> flux, Rule rule) {
    const Epsilon<n> epsilon_rule = epsilon_;
    const double unit = epsilon_.unit();
    const auto jumps = neighbours<5>(jumps_, line, -2);
    const auto cell_flux = neighbours<4>(cell_flux_, line, -2);
    // The jump of the flux that moves in a direction, 1 or −1, across face i + j − 2.
    const auto wave_jumps = [&](const Waves& waves, int direction, int j, Index i) {
      if constexpr (splitting == Splitting::global) {
        return waves.to_waves(load<n>(jumps[j].from_row(direction > 0 ? 0 : n), i));
      } else {
        Q sum = waves.to_waves(load<n>(jumps[j], i));
        const Q of_state = waves.to_waves(load<n>(jumps[j].from_row(n), i));
        for (std::size_t k = 0; k < n; ++k) sum[k] += direction * Pack::load(alpha_[k] + i) * of_state[k];
        return sum;
      }
    };
    const auto corrections = [&](const Waves& waves, int direction, Index i, const Q& epsilon) {
      std::array<Q, 4> upwind;
#pragma GCC unroll 4
      for (int j = 0; j < 4; ++j) upwind[j] = wave_jumps(waves, direction, direction > 0 ? j : 4 - j, i);
      Q result{};
#pragma GCC unroll 5
      for (std::size_t k = 0; k < evolving_of<Eq>; ++k) {
        result[k] = correction(upwind[0][k], upwind[1][k], upwind[2][k], upwind[3][k], epsilon[k], rule);
      }
      return result;
    };
    // With more than three waves, the two directions together would not fit in the registers.
    constexpr bool in_two_passes = 3 < evolving_of<Eq>;
    const Strip<D> epsilons = epsilons_;
    const auto find_epsilon = [&](const Waves& waves, Index i) {
      return epsilon_rule.at_face(wave_jumps(waves, 1, 1, i), wave_jumps(waves, -1, 3, i));
    };
    const auto in_one_pass = [&](const Waves& waves, Index i) {
      std::array<Q, 5> right;
      std::array<Q, 5> left;
#pragma GCC unroll 5
      for (int j = 0; j < 5; ++j) {
        right[j] = wave_jumps(waves, 1, j, i);
        left[j] = wave_jumps(waves, -1, j, i);
      }
      const Q epsilon = epsilon_rule.at_face(right[1], left[3]);
      Q result{};
#pragma GCC unroll 5
      for (std::size_t k = 0; k < evolving_of<Eq>; ++k) {
        result[k] = correction(left[4][k], left[3][k], left[2][k], left[1][k], epsilon[k], rule) -
                    correction(right[0][k], right[1][k], right[2][k], right[3][k], epsilon[k], rule);
      }
      return result;
    };
    auto waves = waves_.begin();
    for (Index i = span.begin; in_two_passes && i < span.end; i += simd_width, ++waves) {
      prefetcher_.fetch(i, 2 * axis_, 2 * D);
      const Q epsilon = find_epsilon(*waves, i);
      store(epsilons, i, epsilon);
      store(flux, i, corrections(*waves, 1, i, epsilon));
    }
    waves = waves_.begin();
    for (Index i = span.begin; i < span.end; i += simd_width, ++waves) {
      Q upwinding;
      if constexpr (in_two_passes) {
        prefetcher_.fetch(i, 2 * axis_ + 1, 2 * D);
        upwinding = corrections(*waves, -1, i, load<n>(epsilons, i)) - load<n>(flux, i);
      } else {
        prefetcher_.fetch(i, D == 1 ? 0 : axis_, D);
        upwinding = in_one_pass(*waves, i);
      }
      store_leading<evolving_of<Eq>>(
          flux, i, (1.0 / 12.0) * (centred<n>(cell_flux, i) + unit * waves->from_waves(upwinding)));
    }
  }

  Along<Eq> eq_;
  int axis_;
  Settings settings_;
  bool is_hybrid_;
  Inflections inflections_;
  bool guards_entropy_;
  double cold_below_;
  Epsilon<n> epsilon_;
  const Sweep& sweep_;
  const Prefetcher<n>& prefetcher_;
  const HCorrection<Eq>& h_correction_;
  Ring<D> cell_flux_;
  Ring<D> jumps_;
  Scratch<D> scratch_;
  Strip<D> epsilons_ = scratch_.allocate(n);
  Strip<D> nonlinear_ = scratch_.allocate(n);
  std::vector<Mask> is_smooth_ = std::vector<Mask>(Strip<D>::stride / simd_width);
  Strip<D> alpha_ = scratch_.allocate(n);
  std::vector<Waves> waves_ = std::vector<Waves>(Strip<D>::stride / simd_width);
};

}  // namespace mdflux::weno
