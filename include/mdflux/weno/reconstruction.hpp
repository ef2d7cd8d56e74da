// Fifth-order WENO, written as a correction to the centred fourth-order flux (the form of Jiang and Wu). It takes
// the four jumps a, b, c, d across the upwind stencil; the face is the one that c crosses.
#pragma once

#include "mdflux/stage/rows.hpp"
#include "mdflux/weno/settings.hpp"

namespace mdflux::weno {

/// Three numbers in proportion to ω_k/γ_k. Every rule below makes them from 3(β_k + ε)/4.
using Ratios = State<Pack, 3>;

/// Each of three numbers' reciprocals, times the product of all.
inline Ratios product_of_the_others(const Ratios& x) { return {x[1] * x[2], x[0] * x[2], x[0] * x[1]}; }

/// WENO-Z with p = 1 or 2: 1 + (τ/(β_k + ε))^p, over a common denominator so that nothing is divided.
/// With p = 2 this has the data to the twelfth power, which is why the kernel brings them to order one first.
template <int power>
struct ZWeights {
  Ratios operator()(const Ratios& beta) const {
    const Ratios rough = power == 1 ? beta : Ratios{beta[0] * beta[0], beta[1] * beta[1], beta[2] * beta[2]};
    const Pack tau = power == 1 ? abs(beta[0] - beta[2]) : (beta[0] - beta[2]) * (beta[0] - beta[2]);
    const Ratios others = product_of_the_others(rough);
    const Pack all = others[0] * rough[0];
    return {all + tau * others[0], all + tau * others[1], all + tau * others[2]};
  }
};

/// Jiang and Shu's weights with p = 2: 1/(β_k + ε)², likewise.
struct JsWeights {
  Ratios operator()(const Ratios& beta) const {
    return product_of_the_others({beta[0] * beta[0], beta[1] * beta[1], beta[2] * beta[2]});
  }
};

/// Either of those, with any power and ε. Only numbers up to one are raised to the power, so none can overflow.
struct AnyWeights {
  Weights weights;
  double power;

  [[gnu::noinline]] Ratios operator()(const Ratios& beta) const {
    const Pack least = min(min(beta[0], beta[1]), beta[2]);
    const Ratios js{pow(least / beta[0], power), pow(least / beta[1], power), pow(least / beta[2], power)};
    if (weights == Weights::js) return js;
    const Pack tau = abs(beta[0] - beta[2]);
    const Pack one = pow(least / max(least, tau), power);
    const Pack rough = pow(tau / max(least, tau), power);
    return {one + rough * js[0], one + rough * js[1], one + rough * js[2]};
  }
};

/// Twelve times the amount by which the upwind value falls short of the centred one. `epsilon` is 3ε/4.
/// The processor's rate of multiplication limits its speed, so the sums are grouped to need the fewest products.
template <class Rule>
Pack correction(Pack a, Pack b, Pack c, Pack d, Pack epsilon, const Rule& rule) {
  const Pack ab = a - b;
  const Pack bc = b - c;
  const Pack cd = c - d;
  const auto [w0, w1, w2] = rule({ab * ab + (0.75 * b * (b - ab) + epsilon),  //
                                  bc * bc + (0.75 * b * c + epsilon),         //
                                  cd * cd + (0.75 * c * (c + cd) + epsilon)});
  // The linear weights γ are as 1 : 6 : 3.
  const Pack upwind = w0 + 6.0 * w1;
  return (4.0 * w0 * (ab - bc) + (3.0 * w2 - upwind) * (bc - cd)) / (3.0 * w2 + upwind);
}

/// With linear weights, `correction` is 0.4 times this.
inline Pack third_difference(Pack a, Pack b, Pack c, Pack d) { return (a - d) + 3.0 * (c - b); }

/// Twelve times the centred fourth-order face value, from the two cells each side.
template <class Cells>
Pack centred(const Cells& cells, std::size_t row, Index i) {
  const auto cell = [&](int k) { return Pack::load(cells[k][row] + i); };
  return 7.0 * (cell(1) + cell(2)) - (cell(0) + cell(3));
}

template <std::size_t N, class Cells>
State<Pack, N> centred(const Cells& cells, Index i) {
  State<Pack, N> faces;
  for (std::size_t row = 0; row < N; ++row) faces[row] = centred(cells, row, i);
  return faces;
}

}  // namespace mdflux::weno
