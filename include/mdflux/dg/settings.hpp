#pragma once

namespace mdflux::dg {

enum class Riemann { llf, hlle };
enum class Limiter { moment, none, troubled };
enum class Dissipation { stage, time_averaged };

inline constexpr int max_order = 6;

struct Settings {
  int order = 4;
  Riemann riemann = Riemann::llf;
  Limiter limiter = Limiter::troubled;
  Dissipation dissipation = Dissipation::stage;
};

/// How many cells a stage reads on each side. The limiter needs its neighbours' updates, and they need theirs.
constexpr int reach(const Settings& settings) { return settings.limiter == Limiter::none ? 1 : 2; }

}  // namespace mdflux::dg
