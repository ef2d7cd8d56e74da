#pragma once

#include "options/options.hpp"
#include "setup/problem.hpp"

namespace mdflux {

class Balance;
struct Settings;
struct Site;

/// Values in each cell that sum up the run so far, such as a maximum over time. Every frame holds them.
class Maps {
 public:
  virtual ~Maps() = default;

  virtual void update(const Block& solution, double time) = 0;

  /// Gives one of the maps along one of this rank's lines, where the solution is `cells`.
  virtual void read(int map, Rows cells, const Cell& line, std::span<double> values) const = 0;

  [[nodiscard]] virtual Block storage() const = 0;

  /// For the output file, by name.
  [[nodiscard]] virtual std::map<std::string, std::string> attributes() const = 0;
};

/// The maps that the options ask for.
struct MapPlan {
  std::vector<std::string> names;
  int rows;        ///< Of their storage.
  int saved_rows;  ///< A checkpoint must hold this many of those, from the first.
  /// Takes the initial data, also on a restart. All ranks must call it together.
  std::function<std::unique_ptr<Maps>(const Grid&, const Block& initial)> start;
};

/// How an equation meets a solid.
enum class Surfaces {
  oblique,  ///< It slips along the true surface, and so may leak a little where that does not follow the grid.
  tight,    ///< It meets the faces of the solid cells, which are empty.
  none      ///< It cannot.
};

/// An old cell's part in a cell of another grid, if the first variable is a height above the last coefficient.
struct Height {
  double weight;
  double height;
  double base;
};

/// The height in the new cell, which has a base of its own. One of the old heights is positive.
using HeightRule = double (*)(std::span<const Height> old, double base);

/// What a built-in equation adds to a run outside the kernels. By default that is nothing.
class Model::Physics {
 public:
  virtual ~Physics() = default;

  /// The options that add passengers to the equation. The first names them.
  [[nodiscard]] virtual std::vector<Option> passenger_options() const { return {}; }

  /// The equation's `model` with the passengers that those ask for. The program has `all` these equations.
  [[nodiscard]] virtual std::shared_ptr<Model> with_passengers(Options& /*options*/,
                                                               const std::shared_ptr<Model>& model,
                                                               const Models& /*all*/) const {
    return model;
  }

  /// Whether a run should check the equation's members against each other.
  [[nodiscard]] virtual bool needs_check() const { return true; }

  /// May choose the walls' mirror images to suit the initial data, and warn of those data.
  virtual void fit_to_data(const Problem& /*problem*/, Description& /*equation*/) const {}

  /// How the flow goes on beyond a side. Null asks for a general rule.
  [[nodiscard]] virtual std::shared_ptr<const Balance> balance() const { return nullptr; }

  /// Null asks for the primitive variables.
  [[nodiscard]] virtual std::shared_ptr<const WallVariables> wall_variables() const { return nullptr; }

  [[nodiscard]] virtual Surfaces surfaces() const { return Surfaces::oblique; }

  /// The pressure in a state, if the equation's product holds that in place of its flux.
  [[nodiscard]] virtual std::function<double(const Point&)> pressure_in_product() const { return {}; }

  /// Null unless the first variable is a height.
  [[nodiscard]] virtual HeightRule height_rule() const { return nullptr; }

  /// The name of a parameter that may be a formula of the place. The stiff source must go with its square.
  [[nodiscard]] virtual std::string mapped_parameter() const { return ""; }

  /// The option, if any, that gives the total flow through a side in place of the momentum across it.
  [[nodiscard]] virtual std::optional<Option> total_flow_option(int /*axis*/, int /*side*/) const {
    return std::nullopt;
  }

  /// Makes a side that has that total in the momentum's place share it among its faces.
  virtual void spread_total_flow(const Model& /*model*/, int /*axis*/, int /*side*/, GivenState& /*given*/) const {}

  /// The option, if any, that sets up a problem of this equation from a file, and how it does so.
  struct SiteReader {
    Option option;
    Site (*read)(Options&);
  };
  [[nodiscard]] virtual std::optional<SiteReader> site_reader() const { return std::nullopt; }

  /// Names that formulas know besides the variables, each with its formula in those.
  [[nodiscard]] virtual std::map<std::string, std::string> formulas() const { return {}; }

  /// Warns of settings that do not suit the equation.
  virtual void check_settings(const Settings& /*settings*/) const {}

  /// Refuses initial data that make no sense. It may return a check of the solution at the end time. All ranks
  /// call both together.
  [[nodiscard]] virtual std::function<void(const Block&)> check_start(const Problem& /*problem*/,
                                                                      const Grid& /*grid*/,
                                                                      const Block& /*solution*/) const {
    return {};
  }

  /// What a probe reports where DG's polynomial has the value q.
  [[nodiscard]] virtual Point probed_state(const Point& q) const { return q; }

  /// May change a probe's samples before they are interpolated. `nearest` is the part of `samples` that comes from
  /// the cell nearest to the probe.
  virtual void adjust_samples(std::span<double> /*samples*/, std::span<const double> /*nearest*/) const {}

  /// The options for maps. The first is the flag that asks for them, and the second names a raster for them.
  [[nodiscard]] virtual std::vector<Option> map_options() const { return {}; }
  [[nodiscard]] virtual std::optional<MapPlan> read_maps(Options& /*options*/,
                                                         const Description& /*equation*/) const {
    return std::nullopt;
  }
};

using Physics = Model::Physics;

/// Returns the equation's own Physics, or else the default.
inline std::shared_ptr<const Physics> physics_of(const Model& model) {
  const std::shared_ptr<const Physics> own = model.physics();
  return own ? own : std::make_shared<Physics>();
}

}  // namespace mdflux
