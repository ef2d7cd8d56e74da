// Public interface: mdflux with equations of your own.
//
//     int main(int argc, char** argv) { return mdflux::run<MyEquation>(argc, argv); }
//
// Besides `run`, an equation may rely on State, Parameter, Eigenvectors, SpeedRange, and the arithmetic that
// docs/architecture.md lists. Everything else that this header brings in may change between releases.
#pragma once

#include "mdflux/models/model_of.hpp"
#include "mdflux/models/program.hpp"

namespace mdflux {

/// Runs the mdflux program, in which -equation also offers these. Starts and ends MPI and PETSc, and returns the
/// exit status.
template <Equation... Equations>
int run(int argc, char** argv) {
  return run_program(argc, argv, {&ModelOf<Equations>::create...});
}

}  // namespace mdflux
