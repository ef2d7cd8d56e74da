#pragma once

#include "mdflux/weno/face_flux.hpp"
#include "mdflux/weno/flux_derivatives.hpp"

namespace mdflux::weno {

/// The flux f(q), by characteristic WENO5 on every face.
template <class Eq>
class AdvectiveTerm : public Term<Eq> {
 public:
  using Term<Eq>::D, Term<Eq>::work;

  static bool is_on(const Eq& /*eq*/, const Settings& settings) { return settings.weights != Weights::central; }
  static StageStencil stencil(const Eq& /*eq*/, const Settings& settings) { return weno::stencil(settings); }

  explicit AdvectiveTerm(Workspace<Eq>& workspace)
      : Term<Eq>(workspace), h_correction_(workspace), derivatives_(workspace, centred_width) {
    for (int axis = 0; axis < D; ++axis) weno_.emplace_back(workspace, axis);
  }

  void make_rings() {
    for (FaceFlux<Eq>& weno : weno_) weno.split_flux().make_rings();
    h_correction_.make_rings();
    derivatives_.make_rings();
  }

  template <int m>
  void look_ahead(int axis, const Cell& line, const Box& cells) {
    if constexpr (m == 0) {
      if (axis == 0) h_correction_.measure_ahead(cells, line);
      if_line_in_box(cells.grown_along(axis, upwind_width, upwind_width), line, axis, upwind_width,
                     [&](const Cell& at, Span span) { weno_[axis].split_flux().split(at, span); });
    } else {
      derivatives_.template look_ahead<m>(axis, line, cells);
    }
  }

  template <int m>
  void add_flux(const LineOfFaces<D>& faces) {
    if (m > 0) return derivatives_.template set_flux<centred_width>(m, faces);
    const auto& [axis, line, whole, span, flux] = faces;
    weno_[axis].reconstruct(line, span, h_correction_, flux);
    // The reconstruction prefetches only the columns that it passes.
    for (Index i = whole.begin; i < span.begin; i += simd_width) work.prefetcher.fetch(i, axis, D);
    for (Index i = span.end; i < whole.end; i += simd_width) work.prefetcher.fetch(i, axis, D);
  }

 private:
  HCorrection<Eq> h_correction_;
  std::vector<FaceFlux<Eq>> weno_;  // For each axis.
  FluxDerivatives<Eq> derivatives_;
};

}  // namespace mdflux::weno
