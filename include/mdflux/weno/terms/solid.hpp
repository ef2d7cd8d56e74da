#pragma once

#include "mdflux/weno/face_flux.hpp"
#include "mdflux/weno/flux_derivatives.hpp"

namespace mdflux::weno {

/// The flux f(q) on faces near a solid, by characteristic WENO5 on their mirrored stencils.
template <class Eq>
class SolidTerm : public Term<Eq> {
 public:
  using Term<Eq>::D, Term<Eq>::work;
  static constexpr bool applies = D > 1;

  static bool is_on(const Eq& /*eq*/, const Settings& settings) { return settings.has_solids; }

  explicit SolidTerm(Workspace<Eq>& workspace)
      : Term<Eq>(workspace),
        h_correction_(workspace),
        derivatives_(workspace, weno::stencil(workspace.settings).derivative.width) {
    for (int axis = 0; axis < D; ++axis) weno_.emplace_back(workspace, axis, &workspace.near_series[0]);
  }

  void make_rings() {
    for (FaceFlux<Eq>& weno : weno_) weno.split_flux().make_rings();
    h_correction_.make_rings();
  }

  template <int m>
  void add_near_flux(const NearFaces& faces, Strip<D> flux) {
    if constexpr (Along<Eq>::has_fallback_flux) return;  // That flux takes this one's place.
    if constexpr (m == 0) {
      for (int cell = -upwind_width; cell < upwind_width; ++cell)
        weno_[faces.axis].split_flux().split({0, cell, 0}, faces.span());
      h_correction_.measure_packed(faces, work.near_series[0]);
      weno_[faces.axis].reconstruct({}, faces.span(), h_correction_, flux);
    } else {
      derivatives_.template set_packed_flux<m>(faces.axis, faces.span(), flux);
    }
    faces.block(flux, work.places.order(faces.axis));
  }

 private:
  HCorrection<Eq> h_correction_;
  std::vector<FaceFlux<Eq>> weno_;  // For each axis.
  FluxDerivatives<Eq> derivatives_;
};

}  // namespace mdflux::weno
