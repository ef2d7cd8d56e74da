// The optional members that set up a problem. Only `Model` calls them, and no kernel.
#pragma once

#include <functional>
#include <limits>
#include <optional>

#include "mdflux/equations/waves.hpp"

namespace mdflux {

/// A constant of an equation. It becomes the option -EQUATION_NAME.
struct Parameter {
  const char* name;
  double* value;
  const char* help;
  double above = -std::numeric_limits<double>::infinity();  ///< Values up to this one are refused.
  bool per_axis = false;  ///< Whether `value` points at one number for each of the equation's dimensions.

  static constexpr double not_negative = -std::numeric_limits<double>::denorm_min();  ///< For `above`.
};

/// A name for a formula of the variables and coefficients.
struct Derived {
  const char* name;
  const char* formula;
};

/// The conserved state at x/t = ξ. Outside `fan` it is the left or the right state.
struct RiemannSolution {
  SpeedRange<double> fan;
  std::function<Point(double xi)> at;
};

template <class Eq>
concept HasParameters = requires(Eq eq) {
  { *eq.parameters().begin() } -> std::convertible_to<Parameter>;
};

template <class Eq>
concept HasPrepare = requires(Eq eq) {
  eq.prepare();
};

/// A list whose length the compiler cannot know, such as a std::vector, is taken on trust.
template <auto* list, std::size_t count>
concept IsShorterThan = requires {
  requires std::bool_constant<(std::size(*list) < count)>::value;
};

template <auto* list, std::size_t count>
concept HasEntries = !IsShorterThan<list, count> && requires {
  std::begin(*list);
};

template <class Eq>
concept HasWallSigns = IsStatic<decltype(&Eq::wall_signs)> && HasEntries<&Eq::wall_signs, evolving_of<Eq>>;

template <class Eq>
concept HasToConserved = requires(const Eq eq, const StateOf<Eq, double> w) {
  { eq.to_conserved(w) } -> std::convertible_to<StateOf<Eq, double>>;
};

template <class Eq, class Real>
concept HasToPrimitive = requires(const Eq eq, const StateOf<Eq, Real> q) {
  { eq.to_primitive(q) } -> std::convertible_to<StateOf<Eq, Real>>;
};

template <class Eq>
concept HasPrimitiveNames =
    IsStatic<decltype(&Eq::primitive_names)> && HasEntries<&Eq::primitive_names, evolving_of<Eq>>;

template <class Eq>
concept HasPrimitives = HasPrimitiveNames<Eq> && HasToConserved<Eq> && HasToPrimitive<Eq, double>;

template <class Eq, bool value>
concept SetsConvertsSeries = IsStatic<decltype(&Eq::converts_series)> &&(Eq::converts_series == value);

template <class Eq>
concept ConvertsSeries = HasPrimitives<Eq> && SetsConvertsSeries<Eq, true> && HasToPrimitive<Eq, Taylor<Pack, 2>>;

template <class Eq>
concept HasPositiveNames = requires(const Eq eq, const StateOf<Eq> q) {
  requires IsStatic<decltype(&Eq::positive_names)>;
  requires HasEntries<&Eq::positive_names, sizeof(eq.positive(q)) / sizeof(Pack)>;
};

template <class Eq>
concept HasRiemannSolution = requires(const Eq eq, const StateOf<Eq, double> q) {
  { eq.riemann_solution(q, q) } -> std::convertible_to<std::optional<RiemannSolution>>;
};

template <class Eq, class... Arguments>
concept SourceTakes = requires(Eq eq, const Arguments... arguments) {
  eq.source(arguments...);
};

template <class Eq, class Real>
concept HasSourceOn =
    SourceTakes<Eq, StateOf<Eq, Real>> || SourceTakes<Eq, StateOf<Eq, Real>, State<Real, max_dimensions>, Real>;

/// Looser than what a run needs, so that a source which is nearly right fails to compile, and is not left out.
template <class Eq>
concept HasSource = HasSourceOn<Eq, Pack>;

template <class Eq>
concept HasDerived = HasCoefficients<Eq> && requires {
  requires IsStatic<decltype(&Eq::derived)>;
  { *Eq::derived.begin() } -> std::convertible_to<Derived>;
};

template <class Eq>
concept HasSlopeBeyond = requires(const Eq eq, const StateOf<Eq> jump) {
  { eq.slope_beyond(jump) } -> std::same_as<StateOf<Eq>>;
};

}  // namespace mdflux
