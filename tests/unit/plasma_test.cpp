// Magnetohydrodynamics, beside exact solutions, published ones, and the gas that it becomes without a field.
#include <gmock/gmock.h>

#include "mdflux/physics/plasma/central_rule.hpp"
#include "random.hpp"
#include "solve.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::plasma_test {
namespace {

enum Variable { rho, rho_u, rho_v, rho_w, energy, bx, by, bz, psi };
using Plasma = Mhd<3>;
using Q = StateOf<Plasma>;

/// Of WENO's points, or of DG's means.
template <class Value>
Values in_cells(const Result& result, Value value) {
  Values values;
  for (std::size_t i = 0; i < result.rows[0].size(); ++i)
    values.push_back(value([&](int v) { return result.rows[v][i]; }));
  return values;
}

double mean(const Values& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

const auto magnetic = [](auto q) { return 0.5 * (q(bx) * q(bx) + q(by) * q(by) + q(bz) * q(bz)); };
const auto kinetic = [](auto q) {
  return 0.5 * (q(rho_u) * q(rho_u) + q(rho_v) * q(rho_v) + q(rho_w) * q(rho_w)) / q(rho);
};
const auto heat = [](auto q) { return q(energy) - kinetic(q) - magnetic(q) - 0.5 * q(psi) * q(psi); };
const auto speed = [](auto q) { return std::sqrt(2.0 * kinetic(q) / q(rho)); };

double budget_entry(const Result& result, int variable, const std::string& name) {
  const auto& amounts = result.figures.budget[variable].amounts;
  return std::ranges::find(amounts, name, &std::pair<std::string, double>::first)->second;
}

double share_of_powells_term(const Result& result) {
  return budget_entry(result, energy, "source") / budget_entry(result, energy, "final");
}

/// Any state, or one in which waves coincide: with no field, one along x or across it, or at the triple point.
StateOf<Plasma, double> random_primitives(Random& random, double gamma, double decades, double along) {
  const double density = random.decades(-decades, decades);
  const double p = random.decades(-decades, decades);
  const double size = std::sqrt(p) * random.decades(-decades, decades);
  const double c = std::sqrt((gamma * p + along * along) / density);
  const auto flow = [&] { return c * random.pick<double>({-1, 0, 1}) * random.decades(-1, decades / 3); };
  StateOf<Plasma, double> w{density, flow(), flow(), flow(), p, along};
  if (random.chance(0.6))
    std::tie(w[by], w[bz]) = std::pair(size * random.uniform(-1, 1), size * random.uniform(-1, 1));
  if (along != 0.0 && random.chance(0.25)) w = {density, flow(), flow(), flow(), along * along / gamma, along};
  return w;
}

Q as_packs(const StateOf<Plasma, double>& values) {
  Q q;
  std::ranges::copy(values, q.begin());
  return q;
}

TEST(MhdWaves, AreTheFluxsOwnAndStayInversesWhereWavesCoincide) {
  const Plasma eq;
  Random random(1);
  for (int trial = 0; trial < random_cases(400); ++trial) {
    const auto w = random_primitives(random, eq.gamma, 1.0, random.pick<double>({0.0, 1.0, -0.3, 5.0}));
    const Q q = as_packs(eq.to_conserved(w));
    const MhdWaves waves = eq.eigenvectors(q);
    const Q speeds = eq.wave_speeds(q);
    const double fastest = eq.max_speed(q)[0];
    SCOPED_TRACE(testing::PrintToString(w));
    for (int k = 0; k <= psi; ++k) {
      Q unit{};
      unit[k] = 1.0;
      const Q right = waves.from_waves(unit);
      const Q back = waves.to_waves(right);
      const Q moved = waves.to_waves(along(eq, 0).flux_change(q, right));
      for (int j = 0; j <= psi; ++j) {
        ASSERT_NEAR(back[j][0], j == k ? 1.0 : 0.0, 1e-9);
        if (k == 0 || k == psi) continue;  // The cleaning's waves are approximate.
        ASSERT_NEAR(moved[j][0], j == k ? speeds[k][0] : 0.0, 1e-6 * fastest);
      }
    }
  }
}

TEST(MhdCentralFlux, IsASymmetricFormOfTheFlux) {
  const Cleaning cleaning{2.0, 0.0};
  const Plasma eq{1.4, &cleaning};
  const weno::CentralRule<Plasma> rule(eq, 0, StageTask{});
  const Q a = as_packs(eq.to_conserved({1.2, 0.3, -0.4, 0.5, 0.9, 0.7, -0.2, 0.6, 0.1}));
  const Q b = as_packs(eq.to_conserved({0.8, -0.1, 0.2, 0.9, 1.4, 0.3, 0.5, -0.8, -0.2}));
  const auto between = [&](const Q& left, const Q& right) {
    return rule.two_point_flux(rule.variables(left), rule.variables(right));
  };
  for (int v = 0; v <= psi; ++v) {
    EXPECT_NEAR(between(a, a)[v][0], eq.flux(a)[v][0], 1e-14);
    EXPECT_NEAR(between(a, b)[v][0], between(b, a)[v][0], 1e-14);
  }
}

TEST(Plasma, WithoutAFieldIsAGas) {
  for (const std::string more : {"", "-weno_weights central -cfl 0.4"}) {
    const std::string flow = concat("-problem vortex -da_grid_x 40 -ts_max_time 0.3 -weno_weights linear ", more);
    const Result gas = solve(flow), plasma = solve(flow + " -equation mhd -mhd_gamma 1.4");
    EXPECT_LT(largest_difference(gas.rows[rho], plasma.rows[rho]), 1e-12) << more;
  }
  const std::string wall =
      "-problem couette -da_grid_x 6 -da_grid_y 12 -ts_max_time 1 -weno_weights linear -ts_dt 0.005 ";
  const Result gas = solve(wall + "-euler_viscosity 0.05 -euler_prandtl 0.7");
  const Result plasma = solve(wall + "-equation mhd -mhd_gamma 1.4 -mhd_viscosity 0.05 -mhd_conductivity 0.25");
  EXPECT_LT(largest_difference(gas.rows[3], plasma.rows[energy]), 1e-12);
}

TEST(Plasma, RyuAndJonessTubeHasTheExactStates) {
  // The density between the waves, from the exact solution that comes with GAMER (Schive and others, 2018).
  const Values places{0.308432, 0.551938, 0.615077, 0.680425, 0.952758};
  const Values densities{1.08, 1.490337, 1.634300, 1.473453, 1.308951, 1.0};
  for (const std::string scheme :
       {"", "-weno_splitting local", "-preset shocks", "-preset turbulence", "-space dg"}) {
    const Result result = solve("-problem ryu_jones " + scheme);
    Values errors;
    for (std::size_t i = 0; i < result.x.size(); ++i)
      errors.push_back(
          abs(result.rows[rho][i] - densities[std::ranges::lower_bound(places, result.x[i]) - places.begin()]));
    EXPECT_LT(mean(errors), 4e-3) << scheme;
    EXPECT_LT(std::ranges::max(result.rows[rho]), 1.01 * densities[2]) << scheme;
    EXPECT_GT(std::ranges::min(result.rows[rho]), 0.99) << scheme;
  }
}

TEST(Plasma, BrioAndWusPlateausAreLevel) {
  const Result result = solve("-problem brio_wu");
  for (const auto& [from, to] : {std::pair{202, 212}, {234, 252}, {268, 312}}) {
    for (const int v : {rho, by}) {
      const auto [least, most] = std::minmax_element(&result.rows[v][from], &result.rows[v][to]);
      EXPECT_LT(*most - *least, 0.005) << "variable " << v << " from cell " << from;
    }
  }
}

TEST(Plasma, AnObliqueAlfvenWaveHasTheSchemesOrder) {
  EXPECT_NEAR(observed_order("-problem alfven_wave", 32, "By"), 5.0, 0.15);
  EXPECT_NEAR(observed_order("-problem alfven_wave -weno_weights central -cfl 0.1", 32, "By"), 6.0, 0.3);
  EXPECT_NEAR(observed_order("-problem alfven_wave -space dg -ts_max_time 0.3", 12, "By"), 4.0, 0.2);
  const std::string in_3d =
      "-problem alfven_wave -domain 0,2.23606797749979,0,1,0,1.118033988749895 -da_grid_y 8 -ts_max_time 0.2 "
      "-let_along (x+2*z)/sqrt(5) -initial_w -swing -initial_v -0.1*cos(2*pi*along) -initial_Bz 2/sqrt(5)+swing "
      "-initial_By 0.1*cos(2*pi*along) -exact_By 0.1*cos(2*pi*(along-t)) -exact_rho_v -0.1*cos(2*pi*(along-t))";
  EXPECT_NEAR(observed_order(in_3d, 24, "By"), 5.0, 0.2);
}

TEST(Plasma, EveryMethodCarriesTheWave) {
  std::vector<std::string> methods{"-ts_type rk -positivity false", "-ts_type ssp -positivity false"};
  for (const std::string& name : method_names()) methods.push_back("-ts_mdrk_type " + name);
  for (const std::string& method : methods) {
    for (const std::string scheme : {" -da_grid_x 32", " -space dg -da_grid_x 10"}) {
      const Result result = solve(concat("-problem alfven_wave -ts_max_time 0.1 ", method, scheme));
      EXPECT_LT(result.error("Bz", "linf"), 2e-4) << method << scheme;
      EXPECT_LT(result.drift(), 1e-13) << method << scheme;
    }
  }
}

/// The wave's amplitude obeys a″ + (ν + η) k² a′ + (k² + ν η k⁴) a = 0.
TEST(Plasma, AnAlfvenWaveDecaysAsItsDispersionRelationSays) {
  constexpr double k = 2.0 * std::numbers::pi;
  for (const auto& [nu, eta] : {std::pair{0.0, 0.01}, {0.01, 0.0}, {0.004, 0.02}}) {
    const std::complex<double> i(0.0, 1.0);
    const double skew = 0.5 * (nu - eta) * k * k;
    const double omega = std::sqrt(k * k - skew * skew);
    const double expected = 0.1 * std::exp(-0.5 * (nu + eta) * k * k * 0.7) *
                            std::abs(std::cos(0.7 * omega) + (skew - i * k) / omega * std::sin(0.7 * omega));
    const Result result = solve(concat("-problem alfven_wave -da_grid_x 48 -ts_max_time 0.7 -mhd_viscosity ", nu,
                                       " -mhd_resistivity ", eta));
    const double amplitude = std::sqrt(2.0 * mean(in_cells(result, [](auto q) { return q(bz) * q(bz); })));
    EXPECT_NEAR(amplitude / expected, 1.0, 1e-3) << nu << " " << eta;
    EXPECT_LT(result.drift(), 1e-13);
  }
}

/// A force drives the flow between two insulating walls, across a field. Hartmann's number is 5.
TEST(Plasma, HartmannsFlowHasItsProfile) {
  const auto error = [](int cells) {
    const Result result = solve(concat(
        "-equation mhd -domain -1,1 -boundary no_slip -initial_rho 1 -initial_u 0 -initial_p 10 -initial_Bx 1 "
        "-mhd_viscosity 0.2 -mhd_resistivity 0.2 -source_rho_w 0.01 -source_E 0.01*w -ts_max_time 25 -da_grid_x ",
        cells));
    Values exact;
    for (const double x : result.x)
      exact.push_back(0.01 / std::tanh(5.0) * (1.0 - std::cosh(5.0 * x) / std::cosh(5.0)));
    return largest_difference(in_cells(result, [](auto q) { return q(rho_w) / q(rho); }), exact) / 0.01;
  };
  EXPECT_LT(error(32), 3e-3);
  EXPECT_LT(error(64), 4e-4);
}

TEST(Plasma, TheFieldLoopKeepsItsEnergy) {
  const double first = mean(in_cells(solve("-problem field_loop -ts_max_time 0"), magnetic));
  const Result result = solve("-problem field_loop");
  EXPECT_GT(mean(in_cells(result, magnetic)), 0.85 * first);
  EXPECT_LT(mean(in_cells(result, [](auto q) { return abs(q(bz)); })), 5e-6);
}

TEST(Plasma, BlastsInAStrongFieldStayPositiveAndKeepTheirEnergy) {
  const std::string moving =
      "-initial_Bx 20 -initial_By 20 -initial_u 10 -initial_v 3 -boundary periodic -ts_max_time 0.02 ";
  for (const std::string& blast : {std::string(), moving, std::string("-initial_Bx 280 -ts_max_time 0.001 ")}) {
    for (const std::string scheme :
         {"-da_grid_x 64", "-da_grid_x 48 -preset turbulence", "-da_grid_x 20 -space dg -dg_order 3"}) {
      const Result result = solve(concat("-problem mhd_blast ", blast, scheme));
      EXPECT_GT(std::ranges::min(in_cells(result, heat)), 0.0) << blast << scheme;
      EXPECT_LT(abs(share_of_powells_term(result)), 5e-4) << blast << scheme;
      EXPECT_LT(result.drift(), 1e-12) << "the budget must count Powell's term";
      EXPECT_LT(result.figures.rejected_steps, result.figures.steps / 5) << blast << scheme;
    }
  }
}

/// The energies are those of Athena++ (commit ed4d1e3e) on the same grid, with HLLD, WENO-Z and RK3.
TEST(Plasma, OrszagAndTangsVortexHasAthenasEnergiesAndStaysSymmetric) {
  const Result result = solve("-problem orszag_tang -preset shocks");
  EXPECT_NEAR(mean(in_cells(result, kinetic)) / 0.0457402, 1.0, 0.01);
  EXPECT_NEAR(mean(in_cells(result, magnetic)) / 0.0617022, 1.0, 0.01);
  EXPECT_LT(largest_difference(result.rows[rho], {result.rows[rho].rbegin(), result.rows[rho].rend()}), 1e-8);
  const Result later = solve("-problem orszag_tang -da_grid_x 48 -ts_max_time 5");
  EXPECT_EQ(share_of_powells_term(later), 0.0);
  EXPECT_LT(later.drift(), 1e-12);
}

TEST(Plasma, CleaningRemovesADivergence) {
  for (const std::string scheme :
       {"-da_grid_x 32", "-da_grid_x 16 -space dg", "-da_grid_x 32 -ts_type rk -positivity false"}) {
    const Result result = solve(
        "-equation mhd -initial_rho 1 -initial_u 0 -initial_p 1 -initial_Bx 1+0.01*sin(2*pi*x) -ts_max_time 3 " +
        scheme);
    EXPECT_LT(largest_difference(result.rows[bx], Values(result.x.size(), 1.0)), 1e-5) << scheme;
    EXPECT_LT(result.drift(), 1e-13) << scheme;
  }
}

/// Half of a symmetric flow, between walls, is the same as the whole of it.
TEST(Plasma, AWallIsTheMirrorThatTheFieldCallsFor) {
  for (const std::string field : {"-initial_By 1+0.3*cos(pi*x)", "-initial_Bx 1 -initial_By 0.3*sin(pi*x)"}) {
    const std::string flow =
        concat("-equation mhd -initial_rho 1 -initial_u 0.2*sin(pi*x) -initial_v 0.1*cos(pi*x) ",
               "-initial_p 1 -ts_max_time 1 -ts_dt 0.005 ", field);
    const Result half = solve(flow + " -domain 0,1 -boundary wall -da_grid_x 32");
    const Result whole = solve(flow + " -domain 0,2 -da_grid_x 64");
    EXPECT_LT(largest_difference(half.rows[by], whole.rows[by]), 1e-9) << field;
    EXPECT_EQ(budget_entry(half, energy, "left"), 0.0);
  }
}

TEST(Plasma, AFaintPulseLeavesThroughEveryOpenSide) {
  const std::string pulse =
      "-equation mhd -domain 0,1,0,1 -initial_rho 1 -initial_u 0 -initial_p 1+1e-3*exp(-50*((x-0.4)^2+(y-0.55)^2)) "
      "-initial_Bx 0.6 -initial_By 0.8 -initial_Bz 0.3 -ts_max_time 15 -boundary ";
  for (const std::string side : {"outflow", "fixed", "given -boundary_p 1",
                                 "given -boundary_rho 1 -boundary_u 0 -boundary_v 0 -boundary_w 0 -boundary_p 1 "
                                 "-boundary_Bx 0.6 -boundary_By 0.8 -boundary_Bz 0.3"}) {
    for (const std::string scheme : {" -da_grid_x 16", " -da_grid_x 5 -space dg -dg_order 3"})
      EXPECT_LT(std::ranges::max(in_cells(solve(concat(pulse, side, scheme)), speed)), 5e-5) << side << scheme;
  }
}

TEST(Plasma, AnAtmosphereInAFieldRests) {
  const std::string air =
      "-equation mhd -domain 0,3 -initial_rho exp(-x) -initial_p exp(-x)*(1+1e-5*exp(-20*(x-1.5)^2)) -initial_u 0 "
      "-source_rho_u -rho -source_E -rho_u -boundary_left wall -ts_max_time 60 ";
  for (const std::string field : {"-initial_Bx 1", "-initial_By 1"}) {
    for (const std::string top : {" -boundary_right wall", " -boundary_right outflow"}) {
      for (const std::string scheme : {" -da_grid_x 40", " -da_grid_x 15 -space dg -dg_order 3"})
        EXPECT_LT(std::ranges::max(in_cells(solve(concat(air, field, top, scheme)), speed)), 5e-5)
            << field << top << scheme;
    }
  }
}

TEST(Plasma, AnInletDeliversItsMass) {
  const Result result = solve(
      "-equation mhd -initial_rho 1 -initial_u 0.1 -initial_p 1 -initial_Bx 0.5 -initial_By 0.3 "
      "-boundary_left given -boundary_left_rho 1 -boundary_left_rho_u 0.2 -boundary_left_By 0.3 "
      "-boundary_right fixed -ts_max_time 2");
  EXPECT_NEAR(budget_entry(result, rho, "left"), 0.4, 1e-12);
  EXPECT_LT(largest_difference(result.rows[bx], Values(result.x.size(), 0.5)), 1e-12);
}

TEST(Plasma, WhatCannotWorkIsRefusedByName) {
  using testing::HasSubstr;
  EXPECT_THAT(complaint("-problem brio_wu -space dg -mhd_resistivity 0.1"), HasSubstr("-mhd_resistivity"));
  EXPECT_THAT(complaint("-problem brio_wu -boundary no_slip -mhd_resistivity 0.1"), HasSubstr("-mhd_viscosity"));
  EXPECT_THAT(complaint("-problem brio_wu -boundary no_slip -mhd_viscosity 0.1 -boundary_T 1"),
              HasSubstr("-mhd_conductivity"));
  EXPECT_THAT(complaint("-problem brio_wu -riemann_left 1,0,1"), HasSubstr("rho,u,v,w,p,Bx,By,Bz"));
}

std::string random_tube(int seed) {
  Random random(seed);
  const double gamma = random.pick<double>({1.1, 1.4, 5.0 / 3, 5.0 / 3, 2.0});
  const double along = random.pick<double>({-1, 0, 1, 1}) * random.decades(-2, 2);
  std::string options = concat("-equation mhd -mhd_gamma ", exact_text(gamma));
  double fastest = 0.0;
  for (const std::string side : {"left", "right"}) {
    const auto w = random_primitives(random, gamma, 3.0, along);
    std::vector<std::string> numbers(psi);
    for (int v = 0; v < psi; ++v) numbers[v] = exact_text(w[v]);
    options += concat(" -riemann_", side, " ", joined(numbers, ","));
    const Plasma eq{gamma};
    fastest = std::max(fastest, eq.max_speed(as_packs(eq.to_conserved(w)))[0] + std::hypot(w[rho_v], w[rho_w]));
  }
  options += concat(" -ts_max_time ", 0.4 / fastest, " -riemann_x ", random.uniform(0.3, 0.7));
  options += " -boundary " + random.pick<std::string>({"outflow", "outflow", "wall", "periodic", "fixed"});
  options += " -ts_mdrk_type " + (random.chance(0.3) ? "tdrk4" : random.pick(method_names()));
  if (random.chance(0.3))
    return concat(options, " -da_grid_x 24 -space dg -dg_order ", random.pick<int>({1, 2, 3, 4, 4, 5}),
                  " -dg_riemann ", random.pick<std::string>({"llf", "hlle"}));
  options += " -da_grid_x 64 -weno_splitting " + random.pick<std::string>({"global", "local"});
  return options + " -weno_weights " + random.pick<std::string>({"z", "z", "js", "hybrid", "central"});
}

TEST(RandomPlasmaTubes, StayPositiveAndConservative) {
  for (int seed = 0; seed < random_cases(1000); ++seed) {
    // A run whose step has collapsed meets this limit, and does not finish.
    const std::string options = random_tube(seed) + " -ts_max_steps 20000";
    SCOPED_TRACE(options);
    EXPECT_NO_THROW({
      const Result result = solve(options);
      EXPECT_EQ(result.figures.status, "finished");
      EXPECT_LT(result.drift(), 1e-11);
      EXPECT_GT(std::ranges::min(result.rows[rho]), 0.0);
      EXPECT_GT(std::ranges::min(in_cells(result, heat)), 0.0);
      EXPECT_LT(abs(share_of_powells_term(result)), 1e-12);
    });
  }
}

}  // namespace
}  // namespace mdflux::test::plasma_test
