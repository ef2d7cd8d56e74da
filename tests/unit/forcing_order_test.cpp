// Orders of accuracy with sources and given sides, against manufactured and exact solutions.
#include <gtest/gtest.h>

#include "solve.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::drive_order_test {
namespace {

/// A wave along the diagonal, with the phase `a`, which is `a0` at the start.
std::string diagonal_wave(int dimensions) {
  const std::array sums{"x", "x+y", "x+y+z"};
  const std::array domains{"0,1", "0,1,0,1", "0,1,0,1,0,1"};
  return concat("-domain ", domains[dimensions - 1], " -let_n ", dimensions, " -let_a0 2*pi*(",
                sums[dimensions - 1], ") -let_a a0-20*t -dg_limiter none -ts_max_time ",
                dimensions == 1 ? 0.1 : 0.02, " ");
}

/// The first terms of each source make the wave exact. The others vanish on it, but not in a method's stages.
std::string burgers(int dimensions) {
  return diagonal_wave(dimensions) +
         "-equation burgers -initial_q 1+0.3*sin(a0) -let_Q 1+0.3*sin(a) -exact_q Q "
         "-source_q 0.3*cos(a)*(2*pi*n*q-20)+exp(Q)-exp(q) ";
}

/// R, U and P are the density, each velocity and the pressure. A trailing 1 marks a derivative by the phase.
std::string gas(int dimensions) {
  std::string options =
      diagonal_wave(dimensions) +
      "-equation euler -initial_rho 2+0.3*sin(a0) -initial_p 1+0.2*cos(a0) -exact_rho R -exact_p P "
      "-let_R 2+0.3*sin(a) -let_R1 0.3*cos(a) -let_U 0.5+0.2*sin(a) -let_U1 0.2*cos(a) "
      "-let_P 1+0.2*cos(a) -let_P1 -0.2*sin(a) -let_M1 R1*U+R*U1 -let_W1 2.5*P1+n*(R1*U^2/2+R*U*U1) "
      "-source_rho 2*pi*n*M1-20*R1+3*(p-P) "
      "-source_E 2*pi*n*(U1*(E+p)+u*(W1+P1))-20*W1+R*U-rho_u ";
  for (int axis = 0; axis < dimensions; ++axis) {
    const char name = "uvw"[axis];
    options += concat("-initial_", name, " 0.5+0.2*sin(a0) -exact_", name, " U -source_rho_", name, " 2*pi*(n*(M1*",
                      name, "+rho*U*U1)+P1)-20*M1 ");
  }
  return options;
}

/// Each method's options, with its order.
std::map<std::string, int> methods() {
  std::map<std::string, int> all;
  for (const std::string& name : method_names()) all[" -ts_mdrk_type " + name] = 0;
  for (const char* petsc : {"rk -ts_rk_type 4", "rk -ts_rk_type 5dp", "ssp -ts_ssp_type rk104"})
    all[concat(" -positivity false -ts_type ", petsc)] = 0;
  for (auto& [options, order] : all) order = method_info(options).order;
  return all;
}

const std::string weno = " -weno_weights linear ";
const std::string dg = " -space dg -dg_order 5 ";

void expect_orders(const std::string& problem, const std::string& variable, int most = 5) {
  for (const auto& [method, order] : methods()) {
    const double least = std::min(order, most) - 0.35;
    EXPECT_GT(observed_order(concat(problem, weno, method), 80, variable), least) << method;
    EXPECT_GT(observed_order(concat(problem, dg, method), 16, variable), least) << method << dg;
  }
}

TEST(ForcingOrder, EveryMethodKeepsItWithASourceInAScalarLaw) { expect_orders(burgers(1), "q"); }

TEST(ForcingOrder, EveryMethodKeepsItWithASourceInPrimitiveVariables) { expect_orders(gas(1), "E"); }

TEST(ForcingOrder, SourcesKeepItIn2dAnd3d) {
  for (const char* method : {"-ts_mdrk_type tdrk4", "-ts_mdrk_type taylor4", "-ts_mdrk_type thdrk5"}) {
    EXPECT_GT(observed_order(gas(2) + weno + method, 24, "E"), 3.8) << method;
    EXPECT_GT(observed_order(gas(2) + "-space dg " + method, 8, "E"), 3.6) << method;
  }
  EXPECT_GT(observed_order(gas(3) + weno, 14, "E"), 3.8);
  EXPECT_GT(observed_order(burgers(3) + "-space dg -dg_order 3", 6, "q"), 2.6);
}

TEST(ForcingOrder, EveryMethodKeepsItWithALinearWaveGivenAtASide) {
  expect_orders(
      "-equation advection -initial_q sin(2*pi*x) -exact_q sin(2*pi*(x-t)) -boundary given "
      "-boundary_q sin(2*pi*(x-t)) -ts_max_time 0.5 -dg_limiter none",
      "q");
}

TEST(ForcingOrder, EveryMethodKeepsItWithANonlinearWaveGivenAtASide) {
  std::string q = "1";  // The fixed point of q = q₀(x − qt).
  for (int k = 0; k < 14; ++k) q = concat("(1+0.05*sin(2*pi*(x-t*", q, ")))");
  expect_orders(concat("-equation burgers -initial_q 1+0.05*sin(2*pi*x) -let_Q ", q,
                       " -exact_q Q -boundary given -boundary_q Q -ts_max_time 0.3 -dg_limiter none"),
                "q");
}

TEST(ForcingOrder, SourcesAndGivenSidesKeepItTogether) {
  const std::string sides = "-boundary given -boundary_rho R -boundary_p P -boundary_u U ";
  for (const std::string& space : {weno, std::string("-space dg")}) {
    const bool is_weno = space == weno;
    EXPECT_GT(observed_order(concat(gas(1), sides, space), is_weno ? 80 : 20, "E"), 3.7) << space;
    EXPECT_GT(observed_order(concat(gas(2), sides, "-boundary_v U ", space), is_weno ? 24 : 8, "E"), 3.6) << space;
  }
  const std::string beside_periodic =
      "-boundary given -boundary_back periodic -boundary_front periodic -boundary_q Q";
  EXPECT_GT(observed_order(burgers(3) + beside_periodic + weno, 14, "q"), 3.8);
}

TEST(ForcingOrder, AFormulaInTimeAloneIsFirstOrder) {
  const std::string wave =
      "-equation advection -initial_q sin(2*pi*x) -exact_q sin(2*pi*(x-t)) -boundary outflow -boundary_left given "
      "-boundary_q -sin(2*pi*t) -ts_max_time 0.5 ";
  EXPECT_NEAR(observed_order(wave, 80, "q", "l1"), 1.0, 0.25);
}

}  // namespace
}  // namespace mdflux::test::drive_order_test
