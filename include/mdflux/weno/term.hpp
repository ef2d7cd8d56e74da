#pragma once

#include "mdflux/weno/workspace.hpp"

namespace mdflux::weno {

/// Faces across one axis. Column i is the face between cell i of `line` and the cell before it along that axis.
template <int D>
struct LineOfFaces {
  int axis;
  Cell line;
  Span span;
  Span unclaimed;  ///< The part of `span` whose flux no term will replace. The rest may be skipped.
  Strip<D> flux;   ///< In the order of `along(eq, axis)`.
};

/// A term of the equation, as WENO discretises it. A term derives from this, redefines the members that it needs,
/// and is listed in terms.hpp. The kernel calls each member on all terms, in the order of that list.
///
/// A term finds coefficient m of its own series in t/Δt; see Workspace. It may read the state's coefficients up to
/// m, as far from a face as its stencil says. Δx is `dt / lambda[axis]` of `work.sweep.task()`.
template <class Eq>
struct Term {
  static constexpr int D = dimensions_of<Eq>;
  static constexpr bool applies = true;  ///< To this equation. If not, the term is not compiled.

  // A stage may overwrite its input behind the sweep, and keeps the state's later coefficients only if need be. So
  // a term says what it reads, besides the input from the present line on.
  static constexpr bool reads_series = false;        ///< Anything in its stencil, with `Workspace::series_at`.
  static constexpr bool reads_changes = false;       ///< The state's later coefficients, from the present line on.
  static constexpr bool reads_input_behind = false;  ///< For coefficient 0, with `Workspace::input`.

  /// A term that the parameters turn off is never called, and widens no stencil.
  static bool is_on(const Eq& /*eq*/, const Settings& /*settings*/) { return true; }

  static StageStencil stencil(const Eq& /*eq*/, const Settings& /*settings*/) { return {}; }

  explicit Term(Workspace<Eq>& workspace) : work(workspace) {}

  /// Called whenever `Workspace::derivatives` has grown.
  void make_rings() {}

  /// The kernel's next faces lie between `line` and the one after it along the axis. A term may work here on lines
  /// up to its stencil's width further on, and keep the results in rings. `cells` are all whose faces are wanted.
  template <int m>
  void look_ahead(int /*axis*/, const Cell& /*line*/, const Box& /*cells*/) {}

  /// Narrows `unclaimed`, if this term will replace the flux at the ends of the line.
  void claim(LineOfFaces<D>& /*faces*/) const {}

  /// The advective flux comes first, and sets the flux. Other terms add to it.
  template <int m>
  void add_flux(const LineOfFaces<D>& /*faces*/) {}

  /// The same for the faces whose stencils meet a solid, which `add_flux` does not get. Their `flux` is packed, as
  /// are the states in `Workspace::near_series`.
  template <int m>
  void add_near_flux(const NearFaces& /*faces*/, Strip<D> /*flux*/) {}

  /// Whether it has a part that is no divergence. The answer must be the same in every stage.
  [[nodiscard]] bool changes_cells(const StageTask& /*task*/) const { return false; }

  /// Adds Δt times that part to `change`. If no earlier term has one, `is_first`, it sets `change` instead.
  template <int m>
  void add_change(const Cell& /*line*/, Span /*span*/, Strip<D> /*change*/, bool /*is_first*/) {}

  /// Sees the states that the stage has made in a line, and later adds what it found to the stage's report.
  void inspect(Span /*span*/, Strip<D> /*states*/) {}
  void end_stage(StageReport& /*report*/) {}

  Workspace<Eq>& work;
};

}  // namespace mdflux::weno
