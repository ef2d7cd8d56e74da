// DG's default limiter leaves smooth flow alone, and still acts at jumps of any size.
#include <gtest/gtest.h>

#include "solve.hpp"
#include "support/text.hpp"

namespace mdflux::test::troubled_cells_test {
namespace {

TEST(TroubledCells, SmoothFlowIsNearlyAsAccurateAsWithoutALimiter) {
  const std::string wave = "-equation euler -initial_u 1 -initial_p 1 -exact_rho 2+sin(2*pi*(s-t)) ";
  for (const std::string& flow :
       {std::string("-problem vortex -da_grid_x 32 -ts_max_time 1"),
        wave + "-initial_rho 2+sin(2*pi*s) -let_s x -da_grid_x 20 -dg_order 3 -ts_max_time 1",
        wave + "-initial_rho 2+sin(2*pi*s) -let_s x+y+z -domain 0,1,0,1,0,1 -da_grid_x 6 -ts_max_time 0.03"}) {
    const auto error = [&](const char* limiter) {
      return solve(concat(flow, " -space dg -dg_limiter ", limiter)).error("rho");
    };
    EXPECT_LT(error("troubled"), 1.1 * error("none")) << flow;
  }
}

TEST(TroubledCells, JumpsOfAnySizeHardlyOscillate) {
  // The density of each falls all the way from left to right. The jump starts in the middle of a cell.
  for (const auto& [right, fall] : {std::pair{"0.125,0,0.1", 0.875}, {"0.9999,0,0.9999", 1e-4}}) {
    for (const int order : {2, 3, 4, 5, 6}) {
      const std::string tube = concat("-problem sod -space dg -da_grid_x 61 -ts_mdrk_type ssprk104 -riemann_right ",
                                      right, " -dg_order ", order);
      EXPECT_LT(total_variation(solve(tube).rows[0]), 1.04 * fall) << tube;
    }
  }
}

}  // namespace
}  // namespace mdflux::test::troubled_cells_test
