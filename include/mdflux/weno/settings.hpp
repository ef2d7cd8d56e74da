#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "mdflux/stage/stencil.hpp"

namespace mdflux {
class Sweep;
}

namespace mdflux::weno {

class Passengers;

enum class Weights { z, js, linear, hybrid, central };
enum class Splitting { global, local };
enum class Average { arithmetic, roe };

/// The paper splits the flux with this multiple of the fastest wave speed.
inline constexpr double splitting_factor = 1.1;

/// stage/passengers.hpp says what passengers are.
struct PassengerPlan {
  int count = 0;
  int derivative_width = 0;  ///< How many cells on each side of a face their flux's time derivatives read.
  std::function<std::unique_ptr<Passengers>(const Sweep&)> make{};
};

struct Settings {
  Weights weights = Weights::z;
  Splitting splitting = Splitting::global;
  Average average = Average::arithmetic;
  std::optional<double> epsilon{};  ///< Absolute. Without it, ε follows the jumps near each face.
  double power = 2.0;
  bool diffuses = false;  ///< Whether the equation's diffusive flux is on.
  bool has_solids = false;
  PassengerPlan passengers{};
};

/// How many cells on each side of a face WENO5 reads, and the centred formula for the time derivatives.
inline constexpr int upwind_width = 3;
inline constexpr int centred_width = 2;

/// The same for the central flux, and for its time derivatives. With fewer cells those would fall short of the
/// flux's own, which makes short waves grow.
inline constexpr int central_width = 3;

/// The same for a diffusive flux and its time derivatives.
inline constexpr int diffusive_width = 3;

/// The rate at which that flux damps the shortest wave, over ν/Δx². It damps no other wave faster.
inline constexpr double fastest_diffusion = (28.0 / 12.0) * (28.0 / 12.0);

/// That of the advective flux. The H-correction of local splitting looks sideways, and so may the shock sensor.
constexpr StageStencil stencil(const Settings& settings) {
  if (settings.weights == Weights::central) return StageStencil::of<central_width, central_width>(2, 1);
  return StageStencil::of<upwind_width, centred_width>(settings.splitting == Splitting::local ? 2 : 1, 1);
}

/// How many cells beside the row across a face any term reads.
constexpr int width_beside(const Settings& settings) {
  return settings.diffuses ? diffusive_width - 1 : stencil(settings).flux.axes - 1;
}

}  // namespace mdflux::weno
