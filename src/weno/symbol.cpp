#include "weno/symbol.hpp"

#include "math/complex_matrix.hpp"
#include "mdflux/weno/settings.hpp"

namespace mdflux::weno {

Symbol symbol() {
  return [](int m, double theta) {
    const auto shift = [theta](int cells) { return std::polar(1.0, cells * theta); };
    const auto from_left = (2.0 * shift(-2) - 13.0 * shift(-1) + 47.0 + 27.0 * shift(1) - 3.0 * shift(2)) / 60.0;
    const auto from_right = shift(1) * std::conj(from_left);
    const auto flux = 0.5 * (1.0 + splitting_factor) * from_left + 0.5 * (1.0 - splitting_factor) * from_right;
    const auto centred = (shift(-2) - 8.0 * shift(-1) + 8.0 * shift(1) - shift(2)) / 12.0;
    auto value = (shift(-1) - 1.0) * flux;
    for (int k = 1; k < m; ++k) value *= -centred;
    return ComplexMatrix::Constant(1, 1, value);
  };
}

Symbol symbol_at_shocks() {
  return [](int m, double theta) { return ComplexMatrix::Constant(1, 1, m == 1 ? std::cos(theta) - 1.0 : 0.0); };
}

}  // namespace mdflux::weno
