// Public interface: explicit multiderivative Runge–Kutta methods as a PETSc TS type, for any ODE u′ = F(t, u).
// examples/ode shows its use. It steps as -ts_type rk -ts_adapt_type none does, and that includes
// TSSetExactFinalTime, TSSetTimeSpan, events, TSRollBack, TSGetStages, the stage functions and the checks of a
// stage. If a post-stage function changes a stage's value, all its derivatives are taken at the new value. These
// differ:
//
// - TSInterpolate takes a shorter step from the start of the last one. So it has the method's full order, and calls
//   the derivatives and stage functions again. Call it before an event changes the equation.
// - Before PETSc 3.20, TSSolve(ts, NULL) cannot interpolate. So with TS_EXACTFINALTIME_INTERPOLATE, if the program
//   holds the TS's solution vector, the last step is shortened to end on the final time. The solution is the same.
// - A solution that is not finite ends TSSolve with TS_DIVERGED_STEP_REJECTED, and the last finite one is kept.
// - The step may be negative.
#pragma once

#include <petscts.h>

#define TSMDRK "mdrk"

/// Writes a total time derivative of the solution through (t, u) to `derivative`.
using TSMDRKDerivativeFn = PetscErrorCode(TS ts, PetscReal t, Vec u, Vec derivative, void* context);

/// Makes TSMDRK known to TSSetType and -ts_type. Call it after PetscInitialize.
PetscErrorCode TSMDRKRegister();

/// Chooses a method by name, as -ts_mdrk_type does. The default is "tdrk4". Other TS types ignore this call.
PetscErrorCode TSMDRKSetType(TS ts, const char* name);

/// Supplies u″, u‴ or u⁗, for `order` 2, 3 or 4. The first derivative is that of TSSetRHSFunction.
/// Call it once the type is set. Other TS types ignore this call.
PetscErrorCode TSMDRKSetDerivative(TS ts, PetscInt order, TSMDRKDerivativeFn* function, void* context);
