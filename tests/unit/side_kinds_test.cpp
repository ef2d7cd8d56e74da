// What each kind of side makes of its ghosts and its faces, with no kernel and no step.
#include <gmock/gmock.h>

#include "solve.hpp"
#include "solver/discretization.hpp"

namespace mdflux::test {
namespace {

using testing::DoubleNear, testing::ElementsAre, testing::Pointwise;

/// Eight cells of gas on [0, 8]. The sides start with ρ = 1, u = 2 and p = 3, and then the density of cell i
/// becomes 10 + i.
class SideKinds : public testing::Test {
 protected:
  void start(const std::string& sides) {
    problem_ =
        problem_of("-equation euler -domain 0,8 -da_grid_x 8 -initial_rho 1 -initial_u 2 -initial_p 3 " + sides);
    Scheme scheme;
    scheme.space.stencil = weno::stencil({});
    scheme.ts_type = "mdrk";
    scheme.tableau = named_tableau("ssprk3");
    scheme.plan = make_plan(scheme.tableau);
    system_.emplace(problem_, scheme, Grid(problem_.domain, {{8, 1, 1}, {1, 1, 1}}));
    system_->forcing().begin_step(0.5, 0.0);
    fill([](double) { return 1.0; });
    system_->arrays().boundaries().end_start();
    fill([](double i) { return 10.0 + i; });
  }

  /// One primitive variable in three ghosts, from the side outward.
  Values ghosts(int side, int variable) {
    Values values;
    for (const Index depth : {0, 1, 2}) {
      const Point q = point_at(system_->solution().origin, {3}, side == 0 ? -1 - depth : 8 + depth);
      values.push_back(problem_.model->to_primitive(q)[variable]);
    }
    return values;
  }

  /// What the left side makes of a flux of −1 in each variable.
  Values constrained_flux(int derivative) {
    Values flux(3, -1.0);
    const std::array order{0, 1, 2};
    if (Boundaries& sides = system_->arrays().boundaries(); sides.constrained()[0][0])
      sides.constrain(0, {0, {}, {0, 1}, {flux.data(), 1}, order.data()}, derivative, system_->solution());
    return flux;
  }

  static auto are(const Values& expected) { return Pointwise(DoubleNear(1e-12), expected); }

 private:
  void fill(double (*density)(double)) {
    for (int i = 0; i < 8; ++i) {
      const Point q = problem_.model->to_conserved({density(i), 2.0, 3.0});
      for (int v = 0; v < 3; ++v) system_->solution().origin[v][i] = q[v];
    }
    system_->arrays().start_ghosts(0, true, 3)();
  }

  Problem problem_;
  std::optional<Discretization> system_;
};

TEST_F(SideKinds, PeriodicWrapsAround) {
  start("-boundary periodic");
  EXPECT_THAT(ghosts(0, 0), are({17, 16, 15}));
  EXPECT_THAT(ghosts(1, 0), are({10, 11, 12}));
  EXPECT_THAT(constrained_flux(0), are({-1, -1, -1}));
}

TEST_F(SideKinds, AWallMirrorsAndPassesOnlyMomentum) {
  start("-boundary wall");
  EXPECT_THAT(ghosts(0, 0), are({10, 11, 12}));
  EXPECT_THAT(ghosts(1, 0), are({17, 16, 15}));
  EXPECT_THAT(ghosts(1, 1), are({-2, -2, -2}));
  for (const int derivative : {0, 1}) EXPECT_THAT(constrained_flux(derivative), ElementsAre(0, -1, 0));
}

TEST_F(SideKinds, OutflowRepeatsTheLastCellAndFixedKeepsTheInitialData) {
  start("-boundary_left outflow -boundary_right fixed");
  EXPECT_THAT(ghosts(0, 0), are({10, 10, 10}));
  EXPECT_THAT(ghosts(0, 1), are({2, 2, 2}));
  EXPECT_THAT(ghosts(1, 0), are({1, 1, 1}));
  EXPECT_THAT(constrained_flux(0), are({-1, -1, -1}));
}

TEST_F(SideKinds, GivenEvaluatesItsFormulasInTheGhostsAtTheStagesTime) {
  start("-boundary_left wall -boundary_right given -boundary_rho x+t -boundary_u -9 -boundary_p 1");
  EXPECT_THAT(ghosts(1, 0), are({9, 10, 11}));
  EXPECT_THAT(ghosts(1, 1), are({-9, -9, -9}));
}

TEST_F(SideKinds, AnInletDictatesTheFluxOfMass) {
  start("-boundary_left given -boundary_right outflow -boundary_rho 10 -boundary_u 0.25+t/10");
  EXPECT_NEAR(constrained_flux(0)[0], 3.0, 1e-12);
}

}  // namespace
}  // namespace mdflux::test
