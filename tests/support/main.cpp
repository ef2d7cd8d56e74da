#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>

#include "mdflux/ts.hpp"
#include "support/petsc.hpp"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  // Open MPI starts sooner without its daemon, but then needs a session folder that no other test shares.
  const auto session = std::filesystem::temp_directory_path() / ("mdflux-test-" + std::to_string(getpid()));
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
  setenv("OMPI_MCA_orte_tmpdir_base", session.c_str(), 1);
  mdflux::petsc::check(PetscInitializeNoArguments());
  mdflux::petsc::keep_errors();
  mdflux::petsc::check(TSMDRKRegister());
  const int status = RUN_ALL_TESTS();
  mdflux::petsc::check(PetscFinalize());
  std::filesystem::remove_all(session);
  return status;
}
