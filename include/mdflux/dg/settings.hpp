#pragma once

#include <functional>
#include <memory>

#include "mdflux/stage/stencil.hpp"

namespace mdflux {
class Sweep;
}

namespace mdflux::dg {

class Passengers;

enum class Riemann { llf, hlle };
enum class Limiter { moment, none, troubled };
enum class Dissipation { stage, time_averaged };

inline constexpr int max_order = 6;

/// stage/passengers.hpp says what passengers are.
struct PassengerPlan {
  int count = 0;
  std::function<std::unique_ptr<Passengers>(const Sweep&)> make{};
};

struct Settings {
  int order = 4;
  Riemann riemann = Riemann::llf;
  Limiter limiter = Limiter::troubled;
  Dissipation dissipation = Dissipation::stage;
  PassengerPlan passengers{};
};

/// Time derivatives are found within each cell. The limiter needs its neighbours' updates, and they need theirs.
constexpr StageStencil stencil(const Settings& settings) {
  return settings.limiter == Limiter::none ? StageStencil::of<1, 0>(1, 0) : StageStencil::of<2, 0>(2, 0);
}

}  // namespace mdflux::dg
