// The eigenvectors onto which each face projects its stencil.
#pragma once

#include "mdflux/weno/split_flux.hpp"

namespace mdflux::weno {

template <class Eq>
using WavesOf = decltype(std::declval<Along<Eq>>().eigenvectors(StateOf<Eq>{}));

/// Calls `use(i, state)` for each pack of faces, with the average of the cells beside them.
template <class Eq, class Use>
void for_each_average(const SplitFlux<Eq>& split, const Cell& line, Span span, Use use) {
  using Q = StateOf<Eq>;
  const Along<Eq> eq = split.equation();
  const auto left = split.input(line, -1);
  const auto right = split.input(line);
  const auto at_each_face = [&](auto average) {
    for (Index i = span.begin; i < span.end; i += simd_width)
      use(i, average(load<size_of<Eq>>(left, i), load<size_of<Eq>>(right, i)));
  };
  if constexpr (Along<Eq>::has_roe_average) {
    if (split.settings().average == Average::roe)
      return at_each_face([&](const Q& a, const Q& b) { return eq.roe_average(a, b); });
  }
  at_each_face([](const Q& a, const Q& b) { return 0.5 * (a + b); });
}

/// A physics may specialise this in its own folder.
template <class Eq>
struct Hooks {
  /// Writes the eigenvectors of each pack of faces. Their long chain of divisions would stall a reconstruction's
  /// loop, so they have a loop of their own.
  [[gnu::flatten, gnu::noinline]] static void find_waves(const SplitFlux<Eq>& split, const Cell& line, Span span,
                                                         WavesOf<Eq>* waves) {
    const Along<Eq> eq = split.equation();
    for_each_average(split, line, span, [&](Index /*i*/, const StateOf<Eq>& q) { *waves++ = eq.eigenvectors(q); });
  }
};

}  // namespace mdflux::weno
