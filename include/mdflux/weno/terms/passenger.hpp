#pragma once

#include "mdflux/weno/term.hpp"

namespace mdflux::weno {

/// The passengers' flux, which follows that of the first variable. It reads as far as the equation's own.
template <class Eq>
struct PassengerTerm : Term<Eq> {
  using Term<Eq>::Term, Term<Eq>::D, Term<Eq>::work;
  static constexpr bool reads_changes = true;

  static bool is_on(const Eq& /*eq*/, const Settings& settings) { return settings.passengers.count > 0; }

  static StageStencil stencil(const Eq& /*eq*/, const Settings& settings) {
    return {{upwind_width, 1}, {settings.passengers.derivative_width, 1}};
  }

  void make_rings() { work.passengers->make_rings(work.derivatives, work.lines_in_a_plane()); }

  template <int m>
  void look_ahead(int axis, const Cell& line, const Box& cells) {
    const int width = m == 0 ? upwind_width : work.settings.passengers.derivative_width;
    if_line_in_box(cells.grown_along(axis, width, width), line, axis, width, [&](const Cell& at, Span span) {
      work.passengers->take_in(axis, at, span, work.template series_up_to<m>(at));
    });
  }

  template <int m>
  void add_flux(const LineOfFaces<D>& faces) {
    work.passengers->set_flux(m, faces.axis, faces.line, faces.span, faces.flux,
                              work.flux[0][faces.axis].at(faces.line));
  }

  template <int m>
  void add_near_flux(const NearFaces& faces, Strip<D> flux) {
    if (m > 0) faces.pack(work.flux[0][faces.axis].at(faces.line), 1, packed_first);
    work.passengers->set_packed_flux(faces.axis, std::span(work.near_series).first(m + 1), faces.span(), flux,
                                     packed_first);
  }

  Scratch<D> scratch;
  Strip<D> packed_first = scratch.allocate(1);
};

}  // namespace mdflux::weno
