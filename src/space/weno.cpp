#include "math/complex_matrix.hpp"
#include "space/space.hpp"
#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux::weno {
namespace {

const Option weights{"weno_weights", "z|js|linear|hybrid|central", "z",
                     "hybrid is linear where the flow is smooth; central is z only at shocks and contacts"};
const Option splitting{"weno_splitting", "global|local", "global",
                       "one splitting speed, or one for each face and wave"};
const Option average{"weno_average", "arithmetic|roe", "arithmetic", "the state whose eigenvectors a face uses"};
const Option epsilon{"weno_epsilon", "NUMBER", "", "absolute; by default it follows the jumps near each face"};
const Option power{"weno_power", "NUMBER", "2", "the weights' exponent"};

double sixth_order_wavenumber(double theta) {
  return 1.5 * std::sin(theta) - 0.3 * std::sin(2.0 * theta) + std::sin(3.0 * theta) / 30.0;
}

/// For the linear weights, which smooth data get. The time derivatives read `width` cells on each side. The
/// waves move at a `speed`, and diffusion damps them at a `rate`.
Symbol upwind_symbol(int width, double speed = 1.0, double rate = 0.0) {
  return [=](int m, double theta) {
    const auto shift = [theta](int cells) { return std::polar(1.0, cells * theta); };
    const auto from_left = (2.0 * shift(-2) - 13.0 * shift(-1) + 47.0 + 27.0 * shift(1) - 3.0 * shift(2)) / 60.0;
    const auto from_right = shift(1) * std::conj(from_left);
    const auto flux = 0.5 * (1.0 + splitting_factor) * from_left + 0.5 * (1.0 - splitting_factor) * from_right;
    const auto centred = width == central_width ? std::complex(0.0, sixth_order_wavenumber(theta))
                                                : (shift(-2) - 8.0 * shift(-1) + 8.0 * shift(1) - shift(2)) / 12.0;
    auto value = speed * (shift(-1) - 1.0) * flux - rate;
    for (int k = 1; k < m; ++k) value *= -speed * centred - rate;
    return ComplexMatrix::Constant(1, 1, value);
  };
}

/// The central flux does not damp a small wave at all.
Symbol central_symbol(double speed = 1.0, double rate = 0.0) {
  return [=](int m, double theta) {
    std::complex value = 1.0;
    for (int k = 0; k < m; ++k) value *= std::complex(-rate, -speed * sixth_order_wavenumber(theta));
    return ComplexMatrix::Constant(1, 1, value);
  };
}

/// At a strong shock the weights leave little more than Lax and Friedrichs's first-order damping. The centred time
/// derivatives know nothing of it, so a method integrates it with its first-derivative weights alone.
Symbol symbol_at_shocks() {
  return [](int m, double theta) { return ComplexMatrix::Constant(1, 1, m == 1 ? std::cos(theta) - 1.0 : 0.0); };
}

}  // namespace

Option weights_option() { return weights; }

std::vector<Option> options() { return {weights, splitting, average, epsilon, power}; }

Space read_space(Options& options, const Description* equation, int /*dimensions*/) {
  Settings settings;
  settings.weights = options.choice_as<Weights>(weights);
  if (settings.weights == Weights::central && equation != nullptr && !equation->has_central_flux) {
    world::warn(concat("-weno_weights central would disturb the states of rest of ", equation->name,
                       ", which has coefficients or a product, so it gets WENO-Z on every face"));
    settings.weights = Weights::z;
    options.resolve(weights, "z");
  }
  const bool is_central = settings.weights == Weights::central;
  settings.splitting = options.choice_as<Splitting>(splitting);
  if (equation == nullptr || equation->has_roe_average) settings.average = options.choice_as<Average>(average);
  if (settings.weights != Weights::linear) {
    if (options.has(epsilon)) settings.epsilon = options.number_above(epsilon, 0.0);
    settings.power = options.number_above(power, 0.0);
  }
  const int width = stencil(settings).derivative.width;
  const auto with_diffusion = [width](bool of_central_flux, double cfl, double diffusion) {
    const double rate = fastest_diffusion * diffusion;
    return of_central_flux ? central_symbol(cfl, rate) : upwind_symbol(width, cfl, rate);
  };
  return {.settings = settings,
          .name = is_central ? "the central flux and WENO5" : "WENO5",
          .stencil = stencil(settings),
          .uses_global_speed = settings.splitting == Splitting::global,
          .symbols = {upwind_symbol(width)},
          .central_symbols = is_central ? std::vector{central_symbol()} : std::vector<Symbol>{},
          .symbols_at_shocks = {symbol_at_shocks()},
          .with_diffusion = with_diffusion,
          .share_of_cfl_limit = 0.5};  // WENO needs this much room to stay accurate at shocks.
}

}  // namespace mdflux::weno
