// Public interface: mdflux with equations of your own.
//
//     int main(int argc, char** argv) { return mdflux::run<MyEquation>(argc, argv); }
//
// Besides `run`, an equation may rely on State, Parameter, Coefficient, Eigenvectors, SpeedRange, and the
// arithmetic that docs/equations.md lists. Everything else that this header brings in may change between releases.
#pragma once

#include "mdflux/models/model_of.hpp"
#include "mdflux/models/program.hpp"
// Any equation that has the members for these hooks gets them.
#include "mdflux/physics/gas/cold_flow.hpp"
#include "mdflux/physics/water/sheet_flow.hpp"

namespace mdflux {

/// Runs the mdflux program, in which -equation also offers these. Several may share a name if their dimensions
/// differ. Starts and ends MPI and PETSc, and returns the exit status.
template <class... Equations>
int run(int argc, char** argv) {
  // After a member's error, the kernels would only add a thousand lines more.
  if constexpr ((decltype(check_required_members<Equations>())::value && ...)) {
    return run_program(argc, argv, {&ModelOf<Equations>::create...});
  } else {
    return 1;
  }
}

}  // namespace mdflux
