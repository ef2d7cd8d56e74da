// Fifth-order WENO, written as a correction to the mean of the two cells beside a face. It takes the four jumps
// a, b, c, d across the upwind stencil; the face is the one that c crosses.
#pragma once

#include "mdflux/stage/rows.hpp"
#include "mdflux/weno/settings.hpp"

namespace mdflux::weno {

/// Three numbers in proportion to ω_k/γ_k. Every rule below makes them from 3(β_k + ε)/4.
using Ratios = State<Pack, 3>;

/// WENO-Z with p = 1 or 2: 1 + (τ/(β_k + ε))^p, over a common denominator so that nothing is divided.
/// With p = 2 this has the data to the twelfth power, which is why the kernel brings them to order one first.
template <int power>
struct ZWeights {
  Ratios operator()(const Ratios& beta) const {
    const Pack tau = power == 1 ? abs(beta[0] - beta[2]) : beta[0] - beta[2];
    const Pack last_two = beta[1] * beta[2];
    const Pack all = no_fma(beta[0] * last_two);
    const Pack with_first = tau * beta[0];
    if constexpr (power == 1) return {all + tau * last_two, all + with_first * beta[2], all + with_first * beta[1]};
    const Pack one = no_fma(all * all);
    const auto ratio = [&](Pack rough) { return one + rough * rough; };
    return {ratio(tau * last_two), ratio(with_first * beta[2]), ratio(with_first * beta[1])};
  }
};

/// Jiang and Shu's weights with p = 2: 1/(β_k + ε)², likewise.
struct JsWeights {
  Ratios operator()(const Ratios& beta) const {
    const auto square = [](Pack x) { return x * x; };
    return {square(beta[1] * beta[2]), square(beta[0] * beta[2]), square(beta[0] * beta[1])};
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

/// Six times the amount by which the upwind value falls short of that mean. `epsilon` is 3ε/4.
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
  const Pack downwind = no_fma(3.0 * w2);
  const Pack bend = ab - bc;
  return (w0 * (bend + bend) + downwind * (bc - cd)) / ((w0 + 6.0 * w1) + downwind) - bc;
}

template <class Value>
Value third_difference(const Value& a, const Value& b, const Value& c, const Value& d) {
  return (a - d) + 3.0 * (c - b);
}

/// `correction` with linear weights.
template <class Value>
Value linear_correction(const Value& a, const Value& b, const Value& c, const Value& d) {
  return 0.2 * third_difference(a, b, c, d) - 0.5 * (b - d);
}

}  // namespace mdflux::weno
