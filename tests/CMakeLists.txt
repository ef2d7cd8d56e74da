include(GoogleTest)

option(MDFLUX_FUZZER "Build the fuzzer; it needs Clang" OFF)

# Debian's Python packages belong to /usr/bin/python3, which need not be the first on the PATH.
foreach(candidate python3 /usr/bin/python3)
  execute_process(COMMAND ${candidate} -c "import h5py, pytest" RESULT_VARIABLE missing OUTPUT_QUIET ERROR_QUIET)
  if(NOT MDFLUX_PYTHON AND (NOT missing OR candidate STREQUAL /usr/bin/python3))
    set(MDFLUX_PYTHON ${candidate})
  endif()
endforeach()

# Tests run on one machine, so Open MPI need not probe for networks, and they may have more ranks than cores.
set(environment
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_orte_execute_quiet=1 OMPI_MCA_odls_base_sigkill_timeout=0
  PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OPENBLAS_NUM_THREADS=1)

if(CMAKE_CXX_FLAGS MATCHES "sanitize=address")
  # Open MPI leaks at exit, and the shim is loaded before the sanitizer's library.
  list(APPEND environment ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0)
endif()

add_library(mdflux_test_support STATIC support/solve.cpp support/fuzz.cpp)
target_include_directories(mdflux_test_support PUBLIC support ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(mdflux_test_support PUBLIC mdflux::mdflux Eigen3::Eigen PRIVATE mdflux_hdf5)

file(GLOB unit_tests CONFIGURE_DEPENDS unit/*.cpp)
add_executable(mdflux_tests support/main.cpp ${unit_tests})
compile_by_folder(mdflux_tests)
target_link_libraries(mdflux_tests PRIVATE mdflux_test_support GTest::gtest GTest::gmock)
# The work is done in the library, so optimising the tests would only slow the build.
target_compile_options(mdflux_tests PRIVATE -O0)
set_target_properties(mdflux_tests PROPERTIES CROSSCOMPILING_EMULATOR "${CMAKE_COMMAND};-E;env;${environment}")
gtest_discover_tests(mdflux_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 900)

add_executable(mdflux_fingerprints support/fingerprints.cpp)
target_link_libraries(mdflux_fingerprints PRIVATE mdflux_test_support)

add_library(mdflux_file_shim SHARED shim/file_shim.cpp)
target_link_libraries(mdflux_file_shim PRIVATE ${CMAKE_DL_LIBS})
add_library(mdflux_names_shim SHARED shim/names_shim.cpp)
set_target_properties(mdflux_file_shim mdflux_names_shim PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# A portable build takes three times as long, so its launcher is tested with this one library, and a stub.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  mdflux_add_launcher(mdflux_launcher)
  mdflux_add_module(mdflux_module mdflux::mdflux)
  add_library(mdflux_stub_module MODULE shim/stub_module.cpp)
  target_include_directories(mdflux_stub_module PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(mdflux_stub_module PRIVATE ${CMAKE_DL_LIBS})
endif()

# The tests build the examples against an installation, with these settings. The targets here are for the linters.
file(CONFIGURE OUTPUT toolchain.cmake CONTENT [[
set(CMAKE_CXX_COMPILER "@CMAKE_CXX_COMPILER@" CACHE STRING "")
set(CMAKE_CXX_FLAGS "@CMAKE_CXX_FLAGS@ -Wall -Wextra -Werror" CACHE STRING "")
set(CMAKE_CXX_FLAGS_RELEASE "@CMAKE_CXX_FLAGS_RELEASE@" CACHE STRING "")
]] @ONLY)
foreach(example aquifer isothermal kpp layered ode)
  add_executable(example_${example} EXCLUDE_FROM_ALL ../examples/${example}/${example}.cpp)
  target_link_libraries(example_${example} PRIVATE mdflux::mdflux)
endforeach()
file(GLOB released_programs RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} released/release*/*/*.cpp)
foreach(program IN LISTS released_programs)
  string(MAKE_C_IDENTIFIER ${program} name)
  add_executable(${name} EXCLUDE_FROM_ALL ${program})
  target_link_libraries(${name} PRIVATE mdflux::mdflux)
endforeach()

if(MDFLUX_FUZZER)
  add_executable(mdflux_fuzzer support/fuzz.cpp)
  target_link_libraries(mdflux_fuzzer PRIVATE mdflux_test_support)
  target_link_options(mdflux_fuzzer PRIVATE -fsanitize=fuzzer)
endif()

file(GLOB python_tests CONFIGURE_DEPENDS cli/test_*.py ${PROJECT_SOURCE_DIR}/python/tests/test_*.py)
list(APPEND environment MDFLUX=$<TARGET_FILE:mdflux> MDFLUX_BUILD=${PROJECT_BINARY_DIR} MDFLUX_PYTHON=${MDFLUX_PYTHON}
  MPIEXEC=${MPIEXEC_EXECUTABLE} PYTHONPATH=${PROJECT_SOURCE_DIR}/python PYTHONDONTWRITEBYTECODE=1)
foreach(file IN LISTS python_tests)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${file})
  add_test(NAME ${name} COMMAND ${MDFLUX_PYTHON} -m pytest -q -p no:cacheprovider ${file})
  # Open MPI jobs that start and end at once trip over each other's session folders.
  string(MAKE_C_IDENTIFIER ${name} folder)
  set_tests_properties(${name} PROPERTIES TIMEOUT 1800 COST 10
    ENVIRONMENT "${environment};OMPI_MCA_orte_tmpdir_base=${CMAKE_CURRENT_BINARY_DIR}/sessions/${folder}")
endforeach()

# These take minutes each, so `scripts/test` leaves them to `.ci/run`.
set_tests_properties(tests/cli/test_ranks.py tests/cli/test_installed.py tests/cli/test_file_faults.py
  tests/cli/test_restart.py tests/cli/test_regrid.py tests/cli/test_options_files.py tests/cli/test_docs.py
  PROPERTIES LABELS slow)
