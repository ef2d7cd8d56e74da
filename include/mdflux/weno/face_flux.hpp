#pragma once

#include "mdflux/weno/carbuncle.hpp"
#include "mdflux/weno/characteristic.hpp"
#include "mdflux/weno/face_waves.hpp"
#include "mdflux/weno/hybrid.hpp"
#include "mdflux/weno/nonconvex.hpp"

namespace mdflux::weno {

/// The numerical flux of WENO5 along one axis. It chooses which reconstruction each face gets.
template <class Eq>
class FaceFlux {
 public:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr std::size_t n = size_of<Eq>;

  /// SplitFlux says what `packed` stencils are.
  FaceFlux(const Workspace<Eq>& work, int axis, const Slots* packed = nullptr)
      : settings_(work.settings),
        is_hybrid_(settings_.weights == Weights::hybrid && !HasCoefficients<Eq>),
        guards_entropy_(settings_.weights != Weights::linear && has_several_inflections(work.scales)),
        epsilon_(settings_, work.scales),
        split_(work, axis, epsilon_.unit(), packed) {
    if (settings_.weights == Weights::hybrid || settings_.weights == Weights::central)
      settings_.weights = Weights::z;
  }

  [[nodiscard]] SplitFlux<Eq>& split_flux() { return split_; }

  /// Gives the flux on the lower faces of a line, whose stencils must have been split.
  void reconstruct(const Cell& line, Span span, const HCorrection<Eq>& h_correction, Strip<D> flux) {
    if (settings_.splitting == Splitting::global) {
      choose_scheme(line, split_.template around<Splitting::global>(line), span, flux);
    } else {
      const auto around = split_.template around<Splitting::local>(line);
      split_.find_local_speeds(line, span);
      h_correction.raise(around.eq.axis, split_.stencil_axis(), line, span, around.alpha);
      choose_scheme(line, around, span, flux);
    }
    if constexpr (n == 1) {
      if (guards_entropy_) guard_entropy(split_, line, span, flux);
    }
  }

 private:
  /// With hybrid weights each face decides for itself, so the bits do not depend on which faces share a pack.
  template <Splitting splitting>
  void choose_scheme(const Cell& line, const SplitLine<Eq, splitting>& around, Span span, Strip<D> flux) {
    if (!is_hybrid_) return choose_weights(line, around, span, flux);
    if (span.begin >= span.end || reconstruct_componentwise(around, span, flux, is_smooth_.data())) return;
    const auto is_smooth = [&](Index i) { return is_smooth_[(i - span.begin) / simd_width]; };
    for (Index begin = span.begin; begin < span.end; begin += simd_width) {
      Index end = begin;
      while (end < span.end && !all(is_smooth(end))) end += simd_width;
      if (end > begin) choose_weights(line, around, {begin, end}, nonlinear_);
      for (; begin < end; begin += simd_width)
        store(flux, begin, select(is_smooth(begin), load<n>(flux, begin), load<n>(nonlinear_, begin)));
    }
  }

  template <Splitting splitting>
  void choose_weights(const Cell& line, const SplitLine<Eq, splitting>& around, Span span, Strip<D> flux) {
    using Loops = Characteristic<Eq, splitting>;
    Hooks<Eq>::find_waves(split_, line, span, waves_.data());
    if (settings_.weights == Weights::linear) return Loops::linear(around, waves_.data(), span, flux);
    const auto is = [this](Weights weights, double power) {
      return epsilon_.is_moderate() && settings_.weights == weights && settings_.power == power;
    };
    const auto use = [&](auto rule) { Loops::nonlinear(around, waves_.data(), span, epsilon_, rule, flux); };
    if (is(Weights::z, 2.0)) return use(ZWeights<2>{});
    if (is(Weights::z, 1.0)) return use(ZWeights<1>{});
    if (is(Weights::js, 2.0)) return use(JsWeights{});
    use(AnyWeights{settings_.weights, settings_.power});
  }

  Settings settings_;
  bool is_hybrid_;
  bool guards_entropy_;
  Epsilon<n> epsilon_;
  SplitFlux<Eq> split_;
  Scratch<D> scratch_;
  Strip<D> nonlinear_ = scratch_.allocate(n);
  std::vector<Mask> is_smooth_ = std::vector<Mask>(Strip<D>::stride / simd_width);
  std::vector<WavesOf<Eq>> waves_ = std::vector<WavesOf<Eq>>(Strip<D>::stride / simd_width);
};

}  // namespace mdflux::weno
