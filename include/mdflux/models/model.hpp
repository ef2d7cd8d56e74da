// An equation with its type erased. Everything outside the kernels sees equations this way.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "mdflux/dg/settings.hpp"
#include "mdflux/equations/equation.hpp"
#include "mdflux/stage/kernel.hpp"
#include "mdflux/weno/settings.hpp"

namespace mdflux {

using SpaceSettings = std::variant<weno::Settings, dg::Settings>;

struct Description {
  std::string name;
  std::vector<std::string> conserved_names;
  std::vector<std::string> primitive_names;
  std::vector<double> wall_signs;  ///< Empty if the equation has no walls.
  bool has_positive = false;
  bool has_roe_average = false;
};

class Model {
 public:
  virtual ~Model() = default;

  [[nodiscard]] virtual const Description& description() const = 0;
  [[nodiscard]] int variables() const { return static_cast<int>(description().conserved_names.size()); }

  /// The parameters point into this model. Call `prepare` once they are set.
  virtual std::vector<Parameter> parameters() = 0;
  virtual void prepare() = 0;

  [[nodiscard]] virtual Point to_conserved(const Point& primitive) const = 0;
  [[nodiscard]] virtual Point to_primitive(const Point& q) const = 0;
  [[nodiscard]] virtual Point flux(const Point& q) const = 0;

  /// f′(q) of a scalar law.
  [[nodiscard]] virtual double flux_slope(double q) const = 0;

  /// What is wrong with a state, such as "the pressure is not positive". Empty if nothing is.
  [[nodiscard]] virtual std::string defect(const Point& q) const = 0;

  /// The equation's own exact Riemann solver, if it has one.
  [[nodiscard]] virtual std::optional<RiemannSolution> riemann_solution(const Point& left,
                                                                        const Point& right) const = 0;

  /// Raises `scales` to cover one more state.
  virtual void measure(const Point& q, Scales& scales) const = 0;

  [[nodiscard]] virtual std::unique_ptr<Kernel> kernel(const SpaceSettings& space, const Scales& scales,
                                                       bool keep_positive) const = 0;
};

using ModelFactory = std::unique_ptr<Model> (*)();

}  // namespace mdflux
