cmake_minimum_required(VERSION 3.21)
project(mdflux VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Multiderivative Runge-Kutta solver for hyperbolic conservation laws")

set(MDFLUX_ARCH native CACHE STRING "The -march of the compute nodes, such as x86-64-v3; empty for the compiler's own")
set(MDFLUX_PYTHON "" CACHE STRING "The Python that runs the tests of the command line and of the plots")
option(MDFLUX_TESTS "Build the tests, if GoogleTest is found" ON)
option(MDFLUX_WARNINGS_AS_ERRORS "Fail on any compiler warning" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${MDFLUX_WARNINGS_AS_ERRORS}>:-Werror>)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/bundle_runs.cmake)
find_package(nlohmann_json 3.9 REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS src/*/*.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(mdflux_library STATIC ${sources})
add_library(mdflux::mdflux ALIAS mdflux_library)
set_target_properties(mdflux_library PROPERTIES OUTPUT_NAME mdflux EXPORT_NAME mdflux POSITION_INDEPENDENT_CODE ON)
target_compile_features(mdflux_library PUBLIC cxx_std_20)
target_compile_definitions(mdflux_library PRIVATE MDFLUX_VERSION="${PROJECT_VERSION}")
target_include_directories(mdflux_library
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src ${PROJECT_BINARY_DIR}/generated)
# A user's kernels must have the library's SIMD width, so these flags are part of the interface.
target_compile_options(mdflux_library PUBLIC
  $<$<BOOL:${MDFLUX_ARCH}>:-march=${MDFLUX_ARCH}> -ffp-contract=fast -fno-math-errno)
# Without these GCC keeps states of packs on the stack and runs the reconstructions one after another, which makes
# the kernels a third slower.
set(gcc_tuning --param=sra-max-scalarization-size-Ospeed=8192 -fschedule-insns -fsched-pressure)
target_compile_options(mdflux_library PUBLIC "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:${gcc_tuning}>")
target_link_libraries(mdflux_library
  PUBLIC PkgConfig::MDFLUX_PETSC MPI::MPI_C
  PRIVATE mdflux_hdf5 PkgConfig::MDFLUX_PARSERS $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

add_executable(mdflux src/app/main.cpp)
target_link_libraries(mdflux PRIVATE mdflux::mdflux)

include(cmake/install.cmake)

find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(mdflux_benchmarks benchmarks/kernels.cpp)
  target_include_directories(mdflux_benchmarks PRIVATE src)
  target_link_libraries(mdflux_benchmarks PRIVATE mdflux::mdflux benchmark::benchmark)
endif()

if(MDFLUX_TESTS)
  find_package(GTest QUIET)
  if(GTest_FOUND)
    enable_testing()
    add_subdirectory(tests)
  else()
    message(STATUS "GoogleTest was not found, so the tests are left out")
  endif()
endif()
