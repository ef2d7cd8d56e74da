// Tells the author of an equation which of its members are not as docs/equations.md describes them. A required
// member is a compile error. An optional one is left out, and named in a warning.
#pragma once

#include "mdflux/equations/along.hpp"
#include "mdflux/models/model.hpp"

namespace mdflux {

template <class Eq>
concept HasName = requires {
  { Eq::name } -> std::convertible_to<const char*>;
  requires IsStatic<decltype(&Eq::name)>;
};

template <class Eq>
concept HasConservedNames = IsStatic<decltype(&Eq::conserved_names)> && requires {
  std::integral_constant<std::size_t, Eq::conserved_names.size()>{};
  std::string(*Eq::conserved_names.begin());
};

/// `Axis` is int for a flux that takes an axis, and otherwise nothing.
template <class Eq, class Real, class... Axis>
concept HasFluxOn = requires(const Eq eq, const StateOf<Eq, Real> q, Axis... axis) {
  { eq.flux(q, axis...) } -> std::same_as<StateOf<Eq, Real>>;
};

template <class Eq, class... Axis>
concept HasFlux = HasFluxOn<Eq, Pack, Axis...> && HasFluxOn<Eq, Taylor<Pack, 2>, Axis...>;

template <class Eq, class... Axis>
concept HasMaxSpeed = requires(const Eq eq, const StateOf<Eq> q, Axis... axis) {
  { eq.max_speed(q, axis...) } -> std::convertible_to<Pack>;
};

template <class Eq>
concept Equation = HasName<Eq> && HasConservedNames<Eq> &&
    ((TakesAxis<Eq> && HasFlux<Eq, int> && (HasMaxSpeed<Eq> || HasMaxSpeed<Eq, int>)) ||
     (HasFlux<Eq> && HasMaxSpeed<Eq>));

template <class Eq>
constexpr bool vectors_fit() {
  if constexpr (HasVectors<Eq>) {
    for (const int first : Eq::vectors) {
      if (first < 0 || static_cast<int>(size_of<Eq>) < first + dimensions_of<Eq>) return false;
    }
  }
  return true;
}

/// Does not compile if a required member is amiss. Its return type is deduced so that the compiler reports that
/// before anything else.
template <class Eq>
constexpr auto check_required_members() {
  static_assert(HasName<Eq>, "an equation needs the member `name`, as in: static constexpr auto name = \"sound\";");
  static_assert(HasConservedNames<Eq>,
                "an equation needs the member `conserved_names`, as in: "
                "static constexpr std::array conserved_names{\"p\", \"u\"};");
  static_assert(
      requires { Eq{}; }, "an equation needs a default constructor; take its constants through `parameters`");
  if constexpr (HasConservedNames<Eq>) {
    static_assert(size_of<Eq> >= 1 && 16 >= size_of<Eq>,
                  "`conserved_names` must have from 1 to 16 entries, counting any coefficients");
    static_assert(dimensions_of<Eq> >= 1 && max_dimensions >= dimensions_of<Eq>, "`dimensions` must be 1, 2 or 3");
    static_assert(TakesAxis<Eq> || HasFlux<Eq> || !HasFlux<Eq, int>,
                  "an equation needs the member `dimensions` if its flux takes an axis, as in: "
                  "static constexpr int dimensions = 2;");
    static_assert(
        HasFlux<Eq, int> || (!TakesAxis<Eq> && HasFlux<Eq>),
        "an equation needs the member `flux`, as a const template that returns an entry for each of its N "
        "variables and coefficients: "
        "template <class Real> State<Real, N> flux(const State<Real, N>& q) const. "
        "It may take an int axis after q if the equation has static constexpr int dimensions");
    static_assert(HasMaxSpeed<Eq> || (TakesAxis<Eq> && HasMaxSpeed<Eq, int>),
                  "an equation needs the member `max_speed`, which is const and returns one number: "
                  "template <class Real> Real max_speed(const State<Real, N>& q) const. "
                  "It may take an int axis after q if the flux does");
    static_assert(!TakesAxis<Eq> || !adapter::Nonconservative<Eq>::has_product || Along<Eq>::has_product,
                  "the member `product` must take an int axis as its last argument, since the flux does");
    static_assert((!HasSource<Eq> || HasSourceOn<const Eq, Taylor<Pack, 2>>),
                  "the member `source` must be a const template: "
                  "template <class Real> State<Real, N> source(const State<Real, N>& q) const");
    static_assert(vectors_fit<Eq>(), "each entry of `vectors` must leave room for one variable for each axis");
  }
  return std::bool_constant<Equation<Eq>>{};
}

/// In a class that derives from both this and an equation, the names that the equation also has are ambiguous. That
/// reveals a member whatever its kind: a template, private, or of any signature.
struct OptionalNames {
  int dimensions, vectors, wall_signs, parameters, prepare, primitive_names, to_conserved, to_primitive,
      converts_series, eigenvectors, wave_speeds, speeds_between, roe_average, two_point_flux, riemann_solution,
      source, positive, positive_names, may_vanish, energy_bounds_speed, velocity_bound, velocity_margin,
      coefficients, derived, product, is_rough, rough_face, rough_mean, settled, potentials, friction, has_friction,
      slope_beyond, diffusivities, diffused, diffusive_flux, max_diffusivity;
};

template <class Eq>
struct WithOptionalNames : std::conditional_t<std::is_final_v<Eq>, std::false_type, Eq>, OptionalNames {};

// A name cannot be a template's argument, so these are macros. Nothing can derive from a final class, so its
// members are sought by their addresses, and by calls. A number that has a function's name, such as `friction`, is
// no mistake.
// clang-format off
#define MDFLUX_HAS(member) (!requires { &WithOptionalNames<Eq>::member; } || requires { &Final::member; })
#define MDFLUX_TAKES(member, ...) requires(Final eq, StateOf<Eq> q) { eq.member(__VA_ARGS__); }
#define MDFLUX_HAS_FUNCTION(member) \
  ((MDFLUX_HAS(member) || MDFLUX_TAKES(member, q) || MDFLUX_TAKES(member, q, q) || MDFLUX_TAKES(member, q, 0)) && \
   !requires(Eq eq) { requires std::is_arithmetic_v<decltype(eq.member)>; })
#define MDFLUX_DATA(member, is_usable, expected) \
  Optional { #member, MDFLUX_HAS(member) && !(is_usable), expected }
#define MDFLUX_FUNCTION(member, is_usable, expected) \
  Optional { #member, MDFLUX_HAS_FUNCTION(member) && !(is_usable), expected }
// clang-format on

/// The optional members that an equation has, and that cannot be used.
template <class Eq>
std::vector<UnusableMember> unusable_members() {
  struct Optional {
    const char* name;
    bool is_unusable;
    const char* expected;
  };
  using Final = std::conditional_t<std::is_final_v<Eq>, Eq, std::false_type>;
  constexpr bool has_numbers_as_coefficients = requires(Eq eq) { static_cast<double>(eq.coefficients[0]); };
  constexpr bool has_any_primitive =
      MDFLUX_HAS(primitive_names) || MDFLUX_HAS(to_conserved) || MDFLUX_HAS(to_primitive);
  constexpr bool has_any_diffusion = HasDiffusivities<Eq> || MDFLUX_HAS_FUNCTION(diffusive_flux);
  // clang-format off
  constexpr std::array members{
      MDFLUX_DATA(dimensions, HasDimensions<Eq>, "static constexpr int dimensions"),
      MDFLUX_DATA(vectors, HasVectors<Eq>, "a static constexpr std::array of int, together with dimensions"),
      MDFLUX_DATA(wall_signs, HasWallSigns<Eq>, "a static constexpr std::array with a number for each variable"),
      MDFLUX_FUNCTION(parameters, HasParameters<Eq>,
          "auto parameters(), returning a std::array of mdflux::Parameter"),
      MDFLUX_FUNCTION(prepare, HasPrepare<Eq>, "void prepare()"),
      Optional{"primitive_names", has_any_primitive && !HasPrimitiveNames<Eq>,
          "a static constexpr std::array with a name for each variable; primitive variables need it"},
      Optional{"to_conserved", has_any_primitive && !HasToConserved<Eq>,
          "State<double, N> to_conserved(const State<double, N>& w) const; primitive variables need it"},
      Optional{"to_primitive", has_any_primitive && !HasToPrimitive<Eq, double>,
          "State<double, N> to_primitive(const State<double, N>& q) const; primitive variables need it"},
      MDFLUX_DATA(converts_series, ConvertsSeries<Eq> || (SetsConvertsSeries<Eq, false>),
          "static constexpr bool converts_series, together with a to_primitive that is a template on Real"),
      MDFLUX_FUNCTION(eigenvectors, Along<Eq>::has_eigenvectors,
          "template <class Real> Eigenvectors<Real, N> eigenvectors(const State<Real, N>& q) const, "
          "with an axis if and only if the flux has one"),
      MDFLUX_FUNCTION(wave_speeds, Along<Eq>::has_wave_speeds,
          "template <class Real> State<Real, N> wave_speeds(const State<Real, N>& q) const, "
          "with an axis if and only if the flux has one"),
      MDFLUX_FUNCTION(speeds_between, Along<Eq>::has_speeds_between,
          "template <class Real> SpeedRange<Real> speeds_between(const State<Real, N>& left, "
          "const State<Real, N>& right) const, with an axis if and only if the flux has one"),
      MDFLUX_FUNCTION(roe_average, Along<Eq>::has_roe_average,
          "template <class Real> State<Real, N> roe_average(const State<Real, N>& left, "
          "const State<Real, N>& right) const"),
      MDFLUX_FUNCTION(two_point_flux, Along<Eq>::has_two_point_flux,
          "template <class Real> State<Real, N> two_point_flux(const State<Real, N>& left, "
          "const State<Real, N>& right) const, with an axis if and only if the flux has one"),
      MDFLUX_FUNCTION(riemann_solution, HasRiemannSolution<Eq>,
          "RiemannSolution riemann_solution(const State<double, N>& left, const State<double, N>& right) const"),
      MDFLUX_FUNCTION(source, HasSource<Eq>,
          "template <class Real> State<Real, N> source(const State<Real, N>& q) const, "
          "or the same with const State<Real, 3>& place and const Real& time"),
      Optional{"positive", (MDFLUX_HAS_FUNCTION(positive) || MDFLUX_HAS(positive_names)) && !Along<Eq>::has_positive,
          "template <class Real> State<Real, K> positive(const State<Real, N>& q) const"},
      MDFLUX_DATA(positive_names, HasPositiveNames<Eq> || !Along<Eq>::has_positive,
          "a static constexpr std::array with a name for each entry that positive returns"),
      MDFLUX_DATA(may_vanish, Along<Eq>::has_may_vanish, "static constexpr bool may_vanish"),
      MDFLUX_DATA(energy_bounds_speed, requires { requires IsStatic<decltype(&Eq::energy_bounds_speed)>; },
          "static constexpr bool energy_bounds_speed"),
      MDFLUX_FUNCTION(velocity_bound, Along<Eq>::has_velocity_bound,
          "template <class Real> Real velocity_bound(const State<Real, N>& q) const, "
          "together with velocity_margin"),
      MDFLUX_FUNCTION(velocity_margin, Along<Eq>::has_velocity_bound,
          "template <class Real> Real velocity_margin(const State<Real, N>& q, double bound) const, "
          "together with velocity_bound"),
      MDFLUX_DATA(coefficients, HasCoefficients<Eq> || has_numbers_as_coefficients,
          "a static constexpr std::array of mdflux::Coefficient"),
      MDFLUX_DATA(derived, HasDerived<Eq> || !HasCoefficients<Eq>,
          "a static constexpr std::array of mdflux::Derived"),
      MDFLUX_FUNCTION(product, Along<Eq>::has_product,
          "template <class Real> State<Real, N> product(const State<Real, N>& q, "
          "const State<Real, N>& jump) const, with an axis if and only if the flux has one"),
      MDFLUX_FUNCTION(is_rough, Along<Eq>::has_fallback_flux,
          "Mask is_rough(const State<Pack, N>& left, const State<Pack, N>& right) const, "
          "together with rough_face and product"),
      MDFLUX_FUNCTION(rough_face, Along<Eq>::has_fallback_flux,
          "FaceTerms<State<Pack, N>> rough_face(const std::array<State<Pack, N>, 4>& cells) const, "
          "together with is_rough and product"),
      MDFLUX_FUNCTION(rough_mean, Along<Eq>::has_fallback_mean,
          "std::optional<State<double, N>> rough_mean(std::span<const std::pair<double, State<double, N>>>) const"),
      MDFLUX_FUNCTION(settled, Along<Eq>::can_clamp_velocity,
          "State<Pack, N> settled(const State<Pack, N>& q, double bound) const"),
      MDFLUX_FUNCTION(potentials, Along<Eq>::has_potentials, "State<Pack, 2> potentials(const State<Pack, N>& q) const"),
      MDFLUX_FUNCTION(friction, Along<Eq>::has_stiff_source,
          "State<Pack, N> friction(const State<Pack, N>& q, const State<Pack, N>& change, double dt) const, "
          "together with product"),
      MDFLUX_FUNCTION(has_friction, Along<Eq>::has_stiff_source && requires(Eq eq) { eq.has_friction(); },
          "bool has_friction() const, together with friction"),
      MDFLUX_FUNCTION(slope_beyond, HasSlopeBeyond<Eq>,
          "State<Pack, N> slope_beyond(const State<Pack, N>& outward_jump) const"),
      Optional{"diffusivities", has_any_diffusion && !HasDiffusivities<Eq>,
          "a static constexpr std::array of mdflux::Coefficient; a diffusive flux needs it"},
      Optional{"diffusive_flux", HasDiffusivities<Eq> && !Along<Eq>::has_diffusive_flux,
          "template <class Real> State<Real, N> diffusive_flux(const State<Real, N>& w, "
          "const std::array<State<Real, N>, D>& gradient, const State<Real, M>& diffusivities) const, "
          "with an axis if and only if the flux has one"},
      Optional{"max_diffusivity", HasDiffusivities<Eq> && !Along<Eq>::has_max_diffusivity,
          "template <class Real> Real max_diffusivity(const State<Real, N>& w, "
          "const State<Real, M>& diffusivities) const; a diffusive flux needs it"}};
  // clang-format on
  static_assert(!HasDiffusivities<Eq> || Along<Eq>::has_diffused || !MDFLUX_HAS_FUNCTION(diffused),
                "the member `diffused` must be a const template: "
                "template <class Real> State<Real, N> diffused(const State<Real, N>& q) const");
  std::vector<UnusableMember> unusable;
  for (const Optional& one : members) {
    if (one.is_unusable) unusable.push_back({one.name, one.expected});
  }
  return unusable;
}

#undef MDFLUX_HAS
#undef MDFLUX_TAKES
#undef MDFLUX_HAS_FUNCTION
#undef MDFLUX_DATA
#undef MDFLUX_FUNCTION

}  // namespace mdflux
