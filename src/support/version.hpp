#pragma once

namespace mdflux {

inline constexpr auto version = MDFLUX_VERSION;

}  // namespace mdflux
