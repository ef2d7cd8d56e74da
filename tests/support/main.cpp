#include <gtest/gtest.h>

#include "mdflux/ts.hpp"
#include "support/petsc.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  mdflux::petsc::check(PetscInitializeNoArguments());
  mdflux::petsc::keep_errors();
  mdflux::petsc::check(TSMDRKRegister());
  const int status = RUN_ALL_TESTS();
  mdflux::petsc::check(PetscFinalize());
  return status;
}
