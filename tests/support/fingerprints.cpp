// Prints a checksum of the solution for many configurations, so that runs on different numbers of ranks can be
// compared. Each line is "options: checksum".
#include "mdflux/ts.hpp"
#include "solve.hpp"
#include "support/petsc.hpp"
#include "support/world.hpp"
#include "time/tableau.hpp"

namespace mdflux::test {
namespace {

void print(const std::string& options) {
  const Result result = solve(options);
  world::print(concat(options, ": ", result.checksum, " after ", result.figures.steps, " steps, ",
                      result.figures.limited_faces, " limited\n"));
}

void print_all() {
  for (const std::string& space : both_schemes) {
    // The jumps lie on a boundary between ranks for 2, 3 and 7 of them in turn.
    for (const char* jump : {"51/101", "34/101", "30/101"}) {
      print(concat(space, "-problem sod -da_grid_x 101 -ts_max_steps 30 -riemann_x ", jump));
    }
    for (const char* problem : {"jiang_shu", "burgers_sine", "buckley_leverett", "dry_dam_break", "blast_wave",
                                "leblanc -boundary fixed"}) {
      print(concat(space, "-da_grid_x 101 -ts_max_steps 40 -problem ", problem));
    }
    print(space + "-problem density_wave -ts_max_steps 10 -positivity false -ts_type rk");
  }
  // Long enough for several tiles on a rank, and with waves that cross every boundary between ranks.
  const std::string rough =
      "-equation euler -initial_rho 1 -initial_u 0 -initial_p sin(300*x)>0?1000:0.01 -ts_max_steps 4 ";
  for (const char* space : {"-weno_splitting local ", "-weno_splitting global ", "-space dg "}) {
    for (const std::string& method : method_names()) {
      for (const char* halo : {"stage", "stage -halo_overlap false", "step"}) {
        const char* grid =
            method.size() % 2 == 0 ? "-boundary wall -da_grid_x 1109" : "-boundary periodic -da_grid_x 741";
        print(concat(rough, grid, " ", space, "-ts_mdrk_type ", method, " -halo ", halo));
      }
    }
  }
}

}  // namespace
}  // namespace mdflux::test

int main() {
  mdflux::petsc::check(PetscInitializeNoArguments());
  mdflux::petsc::check(TSMDRKRegister());
  mdflux::test::print_all();
  return PetscFinalize();
}
