#pragma once

#include "mdflux/weno/workspace.hpp"

namespace mdflux::weno {

/// The diffusive flux on faces near a solid, from the two cells of each face and their neighbours along it.
template <class Eq>
class NearDiffusion {
 public:
  static constexpr int D = dimensions_of<Eq>;

  explicit NearDiffusion(const Workspace<Eq>& work) : work_(work) {
    for (Slots& cells : cells_)
      cells = {scratch_.allocate(work.settings.has_solids ? slots::count(D) * rows : 0), rows};
  }

  /// Returns coefficient m, packed. The rings have the coefficients of the diffused variables, and then of the
  /// diffusivities.
  template <int m>
  Strip<D> find(const NearFaces& faces, std::span<const Ring<D>> rings) {
    constexpr unsigned wanted = slots::within(1) | slots::all_beside(D);
    for (int k = 0; k <= m; ++k) {
      faces.pack_slots(
          wanted, [&](const Cell& cell) { return rings[k].rows_at(cell); }, cells_[k]);
      faces.mirror(wanted, cells_[k], k);
    }
    faces.find_places(places_);
    find_on_faces<m>(faces.axis, faces.span());
    return flux_;
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr Index rows = n + diffusivities_of<Eq>;

  template <int m>
  [[gnu::flatten, gnu::noinline]] void find_on_faces(int axis, Span span) {
    using Series = Taylor<Pack, m + 1>;
    const StageTask& task = work_.sweep.task();
    const Along<Eq> eq = along(work_.eq, axis);
    const Point* constants = task.diffusivities->constants();
    for (Index i = 0; i < span.end; i += simd_width) {
      const auto at = [&](int slot, Index row) {
        Series series;
        for (int k = 0; k <= m; ++k) series.c[k] = Pack::load(cells_[k][slot][row] + i);
        return series;
      };
      const Pack place = Pack::load(places_ + i);
      const auto on_face = [&](auto of) {
        Series value = of(slots::before);
        const Series after = of(slots::after);
        for (int k = 0; k <= m; ++k) value.c[k] = no_fma((1.0 - place) * value.c[k]) + no_fma(place * after.c[k]);
        return value;
      };
      StateOf<Eq, Series> w;
      std::array<StateOf<Eq, Series>, D> gradient;
#pragma GCC unroll 1
      for (std::size_t v = 0; v < n; ++v) {
        const int row = orders_of<Eq>[axis][v];
        w[v] = on_face([&](int middle) { return at(middle, row); });
        gradient[TakesAxis<Eq> ? axis : 0][v] =
            task.cells_per_length[axis] * (at(slots::after, row) - at(slots::before, row));
        for (int turn = 1; turn < D; ++turn) {
          const int other = (axis + turn) % D;
          gradient[other == 0 && !TakesAxis<Eq> ? axis : other][v] =
              (0.5 * task.cells_per_length[other]) * on_face([&](int middle) {
                return at(slots::beside(middle, turn, 1), row) - at(slots::beside(middle, turn, 0), row);
              });
        }
      }
      State<Series, diffusivities_of<Eq>> mu;
      for (Index k = 0; k < std::ssize(mu); ++k) {
        mu[k] = constants != nullptr ? Series((*constants)[k])
                                     : on_face([&](int middle) { return at(middle, Index{n} + k); });
      }
      store_leading<evolving_of<Eq>>(flux_, i, coefficient_of<m>(eq.diffusive_flux(w, gradient, mu)));
    }
  }

  const Workspace<Eq>& work_;
  Scratch<D> scratch_;
  std::array<Slots, max_derivatives> cells_;
  double* places_ = scratch_.allocate(1)[0];
  Strip<D> flux_ = scratch_.allocate(work_.places.rows());
};

}  // namespace mdflux::weno
