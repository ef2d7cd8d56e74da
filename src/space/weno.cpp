#include "math/complex_matrix.hpp"
#include "space/space.hpp"

namespace mdflux::weno {
namespace {

const Option weights{"weno_weights", "z|js|linear|hybrid", "z",
                     "hybrid is linear where the flow is smooth, and z elsewhere"};
const Option splitting{"weno_splitting", "global|local", "global",
                       "one splitting speed, or one for each face and wave"};
const Option average{"weno_average", "arithmetic|roe", "arithmetic", "the state whose eigenvectors a face uses"};
const Option epsilon{"weno_epsilon", "NUMBER", "", "absolute; by default it follows the jumps near each face"};
const Option power{"weno_power", "NUMBER", "2", "the weights' exponent"};

/// For the linear weights, which smooth data get.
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

/// At a strong shock the weights leave little more than Lax and Friedrichs's first-order damping. The centred time
/// derivatives know nothing of it, so a method integrates it with its first-derivative weights alone.
Symbol symbol_at_shocks() {
  return [](int m, double theta) { return ComplexMatrix::Constant(1, 1, m == 1 ? std::cos(theta) - 1.0 : 0.0); };
}

}  // namespace

std::vector<Option> options() { return {weights, splitting, average, epsilon, power}; }

Space read_space(Options& options, const Description* equation, int /*dimensions*/) {
  Settings settings;
  settings.weights = options.choice_as<Weights>(weights);
  settings.splitting = options.choice_as<Splitting>(splitting);
  if (equation == nullptr || equation->has_roe_average) settings.average = options.choice_as<Average>(average);
  if (settings.weights != Weights::linear) {
    if (options.has(epsilon)) settings.epsilon = options.number_above(epsilon, 0.0);
    settings.power = options.number_above(power, 0.0);
  }
  return {.settings = settings,
          .name = "WENO5",
          .stencil = stencil(settings),
          .uses_global_speed = settings.splitting == Splitting::global,
          .symbols = {symbol()},
          .symbols_at_shocks = {symbol_at_shocks()},
          .share_of_cfl_limit = 0.5};  // WENO needs this much room to stay accurate at shocks.
}

}  // namespace mdflux::weno
