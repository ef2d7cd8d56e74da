// Prints a checksum of the solution for many configurations, so that runs on different numbers of ranks can be
// compared. Each line is "options: checksum". With two arguments, the problems are in 2D and 3D.
#include "mdflux/ts.hpp"
#include "solve.hpp"
#include "support/petsc.hpp"
#include "support/world.hpp"
#include "time/tableau.hpp"

namespace mdflux::test {
namespace {

void print(const std::string& options, const std::string& cut = "") {
  const Result result = solve(options + " " + cut);
  world::print(concat(options, ": ", result.checksum, " after ", result.figures.steps, " steps, ",
                      result.figures.limited_faces, " limited\n"));
}

/// Sources that switch, and sides of every kind that vary in place and time and outgrow the initial data.
void print_driven(int dimensions, const std::string& cut = "") {
  const std::array domains{"0,1 -let_s 0.3", "0,1,0,1 -let_s y -boundary_bottom \"x<0.4?given:x<0.7?wall:fixed\"",
                           "0,1,0,1,0,1 -let_s y*z -boundary_bottom periodic -boundary_top periodic "
                           "-boundary_front \"x+y<0.9?wall:given\""};
  const std::string gas = concat(
      "-equation euler -initial_rho 1+x -initial_u 0 -initial_p 1 -domain ", domains[dimensions - 1],
      " -source_rho_u \"-rho*(1+s)\" -source_E \"t>0.001?-20*max(p-1,0):x\" -boundary given -boundary_p 1+s*t "
      "-boundary_left_rho 2 -boundary_left_u 300*t*(1+s)-9*x -boundary_right \"s<0.5?wall:outflow\" "
      "-weno_splitting local -ts_max_time 0.1 -ts_max_steps ",
      dimensions == 1 ? 40 : 5, " ");
  const int cells = std::array{101, 40, 20}[dimensions - 1];
  for (const char* halo : {"stage", "stage -halo_overlap false", "step"}) {
    print(concat(gas, "-da_grid_x ", cells, " -halo ", halo), cut);
    print(concat(gas, "-space dg -dg_order 2 -da_grid_x ", cells / 2, " -halo ", halo), cut);
    if (dimensions < 3) print(concat(gas, "-ts_mdrk_type ssprk3 -da_grid_x ", cells, " -halo ", halo), cut);
  }
  print(concat(gas, "-ts_type rk -positivity false -da_grid_x ", cells), cut);
  print(concat(gas, "-weno_weights hybrid -da_grid_x ", cells), cut);
  if (dimensions == 3) return;
  const std::string flood = concat(
      "-equation shallow_water -domain 0,1", dimensions == 2 ? ",0,1 -let_s y" : " -let_s 0",
      " -bathymetry 0.4*x+0.1*sin(30*x+20*s) -initial_h max(0,0.2-b) -initial_u 0.3 -shallow_water_manning 0.1 "
      "-boundary wall -boundary_left given -boundary_hu 0.1+t -ts_max_steps 20 -weno_splitting local ");
  for (const char* halo : {"stage", "stage -halo_overlap false", "step"}) {
    print(concat(flood, "-ts_mdrk_type ", dimensions == 1 ? "thdrk5" : "tdrk4", " -da_grid_x ", cells, " -halo ",
                 halo),
          cut);
    print(concat(flood, "-space dg -dg_order 3 -da_grid_x ", cells / 2, " -halo ", halo), cut);
  }
  print(concat("-equation buckley_leverett -initial_q 0 -boundary given -boundary_q x<0&&t>0.001 -ts_max_time 0.1 "
               "-da_grid_x ",
               cells, " -domain 0,1", dimensions == 2 ? ",0,1" : ""),
        cut);
}

/// A viscosity that varies, and walls that move, are heated, or end along a side, with and without gravity.
void print_viscous(int dimensions, const std::string& cut = "") {
  const std::array domains{
      "0,1 -da_grid_x 141 -let_s 0.3",
      "0,1,0,1 -da_grid_x 52 -da_grid_y 100 -let_s y -boundary_top_u x*(1+99*t) -boundary_right_v y "
      "-boundary_bottom x<0.4?outflow:x<0.7?no_slip:wall",
      "0,1,0,1,0,1 -da_grid_x 26 -da_grid_y 50 -da_grid_z 26 -let_s y*z -boundary_back periodic "
      "-boundary_front periodic -boundary_top_w x*(1+99*t) -boundary_bottom x+z<0.9?outflow:no_slip"};
  const std::string gas = concat(
      "-equation euler -domain ", domains[dimensions - 1],
      " -initial_rho 1+x -initial_u s -initial_p 1+9*(x+s<0.6) ",
      "-euler_viscosity 0.01*sqrt(T)*(1+s+t) -boundary no_slip -boundary_left_T 1+s+t -weno_splitting local ",
      "-ts_max_steps ", dimensions == 1 ? 30 : 2, " ");
  for (const char* halo : {"stage", "stage -halo_overlap false", "step"}) {
    print(concat(gas, "-halo ", halo), cut);
    print(concat(gas, "-source_rho_u -rho -weno_weights central -ts_mdrk_type taylor3 -halo ", halo), cut);
  }
  print(gas + "-preset turbulence", cut);
}

void print_all() {
  print_driven(1);
  print_viscous(1);
  for (const std::string& space : both_schemes) {
    // The jumps lie on a boundary between ranks for 2, 3 and 7 of them in turn.
    for (const char* jump : {"51/101", "34/101", "30/101"}) {
      print(concat(space, "-problem sod -da_grid_x 101 -ts_max_steps 30 -riemann_x ", jump));
    }
    for (const char* problem : {"jiang_shu", "burgers_sine", "buckley_leverett", "dry_dam_break", "blast_wave",
                                "leblanc -boundary fixed"}) {
      print(concat(space, "-da_grid_x 101 -ts_max_steps 40 -problem ", problem));
    }
    print(space + "-equation buckley_leverett -riemann_left 2 -riemann_right -1 -ts_max_time 0.1 -da_grid_x 101");
    print(space + "-problem density_wave -ts_max_steps 10 -positivity false -ts_type rk");
  }
  for (const char* problem : {"shu_osher", "jiang_shu", "dry_dam_break", "blast_wave", "density_wave"})
    print(concat("-preset turbulence -da_grid_x 101 -ts_max_steps 40 -problem ", problem));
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

/// Their limiter looks one cell beyond each tile, and beyond the boxes that hold the water.
void print_tracers(const std::array<std::string, 2>& cuts) {
  const std::string dye = "-tracers a,c -initial_a sin(40*x+23*y)>0 -initial_c cos(9*x-7*y) ";
  const std::string water =
      "-equation shallow_water -domain 0,4,0,1 -da_grid_x 400 -da_grid_y 80 -bathymetry 0.2*x+0.01*sin(30*y) "
      "-boundary wall -initial_h 0.1*((x-2.1)^2+(y-0.4)^2<0.01) -initial_u 0 -ts_max_steps 40 ";
  const std::string plasma =
      "-equation mhd -domain 0,1,0,1,0,1 -da_grid_x 29 -da_grid_y 41 -da_grid_z 29 -ts_max_steps 2 "
      "-initial_rho 1+0.5*sin(40*x+30*y) -initial_u 9*y -initial_w -x -initial_p sin(20*x)*sin(25*z)>0.1?100:0.01 "
      "-initial_Bx 9 -initial_Bz 5 -boundary_top fixed -boundary_bottom wall ";
  for (const char* method :
       {"tdrk4", "tdrk3 -tracers_diffusivity 1e-4", "ssptdrk3", "tdrk4 -space dg -dg_order 2"}) {
    for (const char* halo : {"stage", "stage -halo_overlap false", "step"}) {
      const std::string common = concat(dye, "-weno_splitting local -ts_mdrk_type ", method, " -halo ", halo);
      print(water + common, cuts[0]);
      // DG would spend a minute on integrating so many jumps.
      if (common.find("-space dg") == std::string::npos) print(plasma + common, cuts[1]);
    }
  }
}

/// `cuts` are the options that cut a 2D and a 3D grid among the ranks. They are not printed.
void print_boxes(const std::array<std::string, 2>& cuts) {
  const std::string rough =
      "-equation euler -initial_rho 1+0.5*sin(40*x+30*y) -initial_u y -initial_v -x -ts_max_steps 2 ";
  // Each is large enough for several tiles, and for work to overlap an exchange.
  const std::array boxes{rough + "-initial_p sin(90*x)*sin(70*y)>0.3?100:0.01 -domain 0,1,0,1 ",
                         rough + "-initial_p sin(20*x)*sin(30*y)*sin(25*z)>0.1?100:0.01 -domain 0,1,0,1,0,1 "};
  const std::array sides{
      "-boundary periodic", "-boundary wall -boundary_top fixed -boundary_right outflow",
      "-boundary fixed -boundary_left periodic -boundary_right periodic -boundary_bottom outflow"};
  int turn = 0;
  for (const std::string& method : method_names()) {
    const std::string common = concat(sides[turn % 3], " -weno_splitting ", turn / 3 % 2 == 0 ? "local" : "global",
                                      " -ts_mdrk_type ", method);
    for (const char* halo : {"stage", "stage -halo_overlap false", "step"}) {
      print(concat(boxes[0], "-da_grid_x ", turn % 2 == 0 ? 790 : 97, " -da_grid_y 151 ", common, " -halo ", halo),
            cuts[0]);
      if (turn % 2 == 0 && method != "taylor4") continue;
      if (method == "ssprk104" && halo == std::string("step")) continue;  // Its halo is 30 cells deep.
      print(concat(boxes[1], "-da_grid_x 33 -da_grid_y ", method == "tdrk4" ? 131 : 37, " -da_grid_z ",
                   method == "tdrk4" ? 83 : 35, " ", common, " -halo ", halo),
            cuts[1]);
    }
    ++turn;
  }
  // A cube of hot gas and a contact in a shear flow, so that the sensor gives each of its verdicts.
  for (const int d : {0, 1}) {
    const std::string box =
        concat(boxes[d], "-initial_rho 1+0.3*(x+y<0.8) -initial_p 1+9*(abs(x-0.5)+abs(y-0.5)<0.2) ",
               d == 0 ? "-da_grid_x 421 -da_grid_y 63 " : "-da_grid_x 21 -da_grid_y 67 -da_grid_z 19 ",
               "-preset turbulence ");
    print(box + sides[d], cuts[d]);  // Its five stages would need a deeper halo than these boxes hold.
    for (const char* method : {"tdrk3", "ssprk3 -weno_splitting global", "taylor3"}) {
      for (const char* halo : {"stage", "stage -halo_overlap false", "step"})
        print(concat(box, sides[turn % 3], " -ts_mdrk_type ", method, " -halo ", halo), cuts[d]);
      ++turn;
    }
    ++turn;
  }
  turn = 0;
  for (const char* dg : {"-dg_order 2 -ts_mdrk_type tdrk5", "-dg_order 3 -dg_riemann hlle",
                         "-dg_order 2 -ts_mdrk_type ssptdrk4 -dg_limiter none"}) {
    for (const char* halo : {"stage", "stage -halo_overlap false", "step"}) {
      const std::string common = concat("-space dg -initial_rho 1+x*y ", dg, " ", sides[turn], " -halo ", halo);
      print(concat(boxes[0], "-da_grid_x ", turn == 0 ? 400 : 30,
                   " -da_grid_y 35 -initial_p 0.01+50*(x<9*dx&&y<17*dy) ", common),
            cuts[0]);
      print(concat(boxes[1], "-da_grid_x 13 -da_grid_y ", turn == 0 ? 37 : 12, " -da_grid_z ", turn == 0 ? 33 : 12,
                   " -initial_p 0.01+z+50*(x<6*dx&&y<7*dy&&z<6*dz) ", common),
            cuts[1]);
    }
    ++turn;
  }
  print_tracers(cuts);
  print("-equation buckley_leverett -space dg -initial_q x+y<1 -ts_max_steps 20 -da_grid_x 24 -domain 0,1,0,1",
        cuts[0]);
  for (const int d : {0, 1}) {
    print_driven(d + 2, cuts[d]);
    print_viscous(d + 2, cuts[d]);
    print(boxes[d] + "-da_grid_x 24 -initial_p 1 -ts_type rk -positivity false", cuts[d]);
    print(concat("-equation buckley_leverett -initial_q x+y<1 -ts_max_steps 3 -da_grid_x 24 -domain 0,1,0,1",
                 d == 1 ? ",0,1" : ""),
          cuts[d]);
  }
  print(
      "-equation shallow_water -domain -1,1,-1,1 -boundary wall -initial_h x^2+y^2<0.2 -initial_u 0 -da_grid_x 40 "
      "-ts_max_steps 30",
      cuts[0]);
}

}  // namespace
}  // namespace mdflux::test

int main(int argc, char** argv) {
  mdflux::petsc::check(PetscInitializeNoArguments());
  mdflux::petsc::check(TSMDRKRegister());
  argc == 3 ? mdflux::test::print_boxes({argv[1], argv[2]}) : mdflux::test::print_all();
  return PetscFinalize();
}
