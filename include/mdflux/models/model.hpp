// An equation with its type erased. Everything outside the kernels sees equations this way.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "mdflux/dg/settings.hpp"
#include "mdflux/equations/setup.hpp"
#include "mdflux/stage/kernel.hpp"
#include "mdflux/weno/settings.hpp"

namespace mdflux {

using SpaceSettings = std::variant<weno::Settings, dg::Settings>;

/// An optional member that is not as the manual describes it.
struct UnusableMember {
  const char* name;
  const char* expected;
};

struct Description {
  std::string name;
  std::vector<std::string> conserved_names;
  std::vector<std::string> primitive_names;
  std::vector<std::string> parameter_names;
  std::vector<Coefficient> coefficients;
  std::vector<Coefficient> diffusivities;  ///< There are some if, and only if, it has a diffusive flux.
  std::vector<Derived> derived;
  int dimensions = 1;
  /// For each axis, the factor by which a wall across it multiplies each variable. Empty if there are no walls.
  std::array<std::vector<double>, max_dimensions> wall_signs;
  std::vector<int> vectors;  ///< The place of each vector's x component.
  std::vector<UnusableMember> unusable_members;
  /// How many of the last variables are passengers, and the option that makes those diffuse, if they do.
  int passengers = 0;
  std::string passengers_diffuse_by;
  int optional = 0;              ///< How many of the last variables are zero unless given, as passengers are.
  std::optional<int> auxiliary;  ///< A variable that is no part of the physics, and is zero beyond a given side.
  bool takes_axis = false;       ///< If so, it may have a preferred direction.
  bool has_positive = false;
  bool may_vanish = false;
  bool has_roe_average = false;
  bool has_central_flux = false;
  bool has_source = false;
  bool has_product = false;
  bool has_stiff_source = false;  ///< Known once the parameters are set.

  /// How many entries a state has: the variables, and then the coefficients.
  [[nodiscard]] int size() const { return static_cast<int>(conserved_names.size() + coefficients.size()); }

  /// How many variables there are before the passengers.
  [[nodiscard]] int own_variables() const { return static_cast<int>(conserved_names.size()) - passengers; }

  /// The name of the option that gives a coefficient or a diffusivity.
  [[nodiscard]] std::string option_of(const Coefficient& one) const {
    return one.option != nullptr ? one.option : name + "_" + one.name;
  }

  /// Whether a variable is a vector's component along y or z.
  [[nodiscard]] bool is_transverse(int variable) const {
    return std::ranges::any_of(vectors,
                               [&](int first) { return first < variable && variable < first + dimensions; });
  }
};

/// The series in τ of the states at a row of points. Entry k has coefficient k, with a row for each variable.
using SeriesRows = std::span<const Rows>;

/// Where and when those points are: a row for each axis, and t = time + time_rate × τ.
struct Events {
  Rows places;
  double time;
  double time_rate;
};

/// What an equation's members say of one state q and one vector d, along one axis, so that they can be checked
/// against each other. What the equation lacks is left empty.
struct MemberSample {
  Point flux_change{};   ///< f′(q) d, by Taylor arithmetic.
  Point product{};       ///< B(q) d.
  int flux_entries = 0;  ///< How many entries the flux gives, up to the last to which it gives any value.
  double max_speed = 0.0;
  std::vector<double> wave_speeds;
  std::optional<SpeedRange<double>> speeds_between;    ///< Of q and q.
  std::optional<Point> roe_average;                    ///< Of q and q.
  std::optional<std::array<Point, 2>> two_point_flux;  ///< Of q and q + d, and the other way round.
  std::optional<Point> to_waves, from_waves;           ///< The left and the right eigenvectors, applied to d.
  /// If every diffusivity is one: the diffusive flux where q changes at the rate d along the axis, and its bound.
  Point diffusive_flux{};
  double max_diffusivity = 0.0;
};

class Model {
 public:
  class Physics;

  virtual ~Model() = default;

  [[nodiscard]] const Description& description() const { return description_; }
  [[nodiscard]] Description& description() { return description_; }
  [[nodiscard]] int variables() const { return static_cast<int>(description().conserved_names.size()); }

  /// The parameters point into this model. Call `prepare` once they are set.
  virtual std::vector<Parameter> parameters() = 0;
  virtual void prepare() = 0;

  [[nodiscard]] virtual Point to_conserved(const Point& primitive) const = 0;
  [[nodiscard]] virtual Point to_primitive(const Point& q) const = 0;
  [[nodiscard]] virtual Point flux(const Point& q, int axis = 0) const = 0;

  /// (f′(q) + B(q)) d, where B is the matrix of any product.
  [[nodiscard]] virtual Point jacobian_times(const Point& q, const Point& d, int axis) const = 0;

  /// f′(q) of a scalar law.
  [[nodiscard]] virtual double flux_slope(double q, int axis = 0) const = 0;

  [[nodiscard]] virtual MemberSample sample(const Point& q, const Point& d, int axis) const = 0;

  /// What is wrong with a state, such as "the pressure is not positive". Empty if nothing is.
  [[nodiscard]] virtual std::string defect(const Point& q) const = 0;

  /// The equation's own exact Riemann solver, if it has one.
  [[nodiscard]] virtual std::optional<RiemannSolution> riemann_solution(const Point& left,
                                                                        const Point& right) const = 0;

  /// A quick form of `defect`: whether the state is finite and physical.
  [[nodiscard]] virtual bool admits(const Point& q) const = 0;

  /// Raises `scales` to cover a row of states, but for those whose first variable is below `least`.
  virtual void measure(Rows states, Index count, double least, Scales& scales) const = 0;

  /// These return false, and do nothing, if the equation can convert only single states.
  virtual bool to_primitive(Rows q, Index count, Rows primitive) const = 0;
  virtual bool to_primitive(SeriesRows q, Index count, SeriesRows primitive) const = 0;

  /// Adds the last coefficient of the series of the equation's own source.
  virtual void add_source(SeriesRows q, const Events& events, Index count, Rows sum) const = 0;

  /// How the coefficients go on beyond a side that leaves the first variable open, from the jump next to that side.
  [[nodiscard]] virtual Point slope_beyond(const Point& outward_jump) const = 0;

  /// Only some built-in equations have one. Call `physics_of` instead, which is never null.
  [[nodiscard]] virtual std::shared_ptr<const Physics> physics() const { return nullptr; }

  /// From a DG cell's weighted samples, the flat state that it should start from, if it needs the fallback flux.
  [[nodiscard]] virtual std::optional<Point> fallback_mean(
      std::span<const std::pair<double, Point>> samples) const = 0;

  [[nodiscard]] virtual std::unique_ptr<Kernel> kernel(const SpaceSettings& space, const Scales& scales,
                                                       bool keep_positive) const = 0;

  /// The cells that this kernel reads.
  [[nodiscard]] virtual StageStencil stencil(const SpaceSettings& space) const = 0;

 protected:
  Description description_;
};

using Models = std::vector<std::shared_ptr<Model>>;
using ModelFactory = std::unique_ptr<Model> (*)();

}  // namespace mdflux
