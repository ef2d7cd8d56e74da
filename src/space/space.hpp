#pragma once

#include <map>

#include "math/symbol.hpp"
#include "mdflux/models/model.hpp"
#include "options/options.hpp"

namespace mdflux {

struct Tableau;

/// All that the rest of the program knows of a spatial scheme. Each scheme has a `read_space` that fills
/// it in, and an `options` that lists what that reads.
struct Space {
  struct CflPair {
    double cfl;
    double cfl_max;
  };

  SpaceSettings settings;  ///< For `Model::kernel`.
  std::string name;        ///< Such as "WENO5" or "DG of order 4".
  int modes = 1;           ///< How many numbers a cell holds for each variable.
  bool modal = false;      ///< Whether they are Legendre modes, and not the value at the centre.

  StageStencil stencil;            ///< An equation's further terms may widen it.
  bool uses_global_speed = false;  ///< Whether its fluxes depend on the fastest wave anywhere.
  /// The option that chose a limiter, if there is one. It acts on a whole stage, and "none" turns it off.
  std::optional<Option> limiter{};

  std::vector<Symbol> symbols;
  /// If there are any, the flux is central, and `symbols` hold only where a sensor finds a shock.
  std::vector<Symbol> central_symbols{};
  /// What the scheme becomes at a strong shock, if that is less stable. In 2D and 3D it bounds the default step.
  std::vector<Symbol> symbols_at_shocks{};
  /// The symbol of the upwind or the central flux for a step with a CFL number and a diffusion number, ν Δt/Δx².
  /// Each wave is damped as fast as the shortest, since it may be that short along another axis.
  std::function<Symbol(bool is_central, double cfl, double diffusion)> with_diffusion{};
  /// The stability limit on the sum of the axes' CFL numbers, for the worst direction of flow.
  std::function<double(const Tableau&, double along_axis)> oblique_limit = [](const Tableau&, double along_axis) {
    return along_axis;
  };
  double share_of_cfl_limit = 0.0;                 ///< The default CFL number, over the linear stability limit.
  std::map<std::string, CflPair> published_cfl{};  ///< By the method's name. It comes before that share.
};

// `equation` is null when only the method is asked about.
namespace weno {
Option weights_option();
std::vector<Option> options();
Space read_space(Options& options, const Description* equation, int dimensions);
}  // namespace weno
namespace dg {
std::vector<Option> options();
Space read_space(Options& options, const Description* equation, int dimensions);
}  // namespace dg

}  // namespace mdflux
