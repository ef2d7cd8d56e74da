cmake_minimum_required(VERSION 3.21)
project(mdflux VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "Multiderivative Runge-Kutta solver for hyperbolic conservation laws")

set(MDFLUX_ARCH native CACHE STRING
  "The -march of the compute nodes, such as x86-64-v3; empty for the compiler's own; portable to choose as a job starts")
set(MDFLUX_PYTHON "" CACHE STRING "The Python of the installed commands, and of the tests")
option(MDFLUX_NETCDF "Read tables in NetCDF, if that library is found" ON)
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
include(cmake/unity.cmake)
include(cmake/instruction_sets.cmake)
include(cmake/targets.cmake)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
# Our matrices are tiny, and plain loops give them the same bits and alignment on every instruction set.
set_property(TARGET Eigen3::Eigen APPEND PROPERTY INTERFACE_COMPILE_DEFINITIONS EIGEN_DONT_VECTORIZE)

if(MDFLUX_NETCDF AND MDFLUX_NETCDF_C_FOUND)
  # Debian's netcdf-mpi.pc names the wrong folder for the header, which is under its prefix.
  set_source_files_properties(src/table/netcdf_table.cpp PROPERTIES COMPILE_DEFINITIONS MDFLUX_HAS_NETCDF
    INCLUDE_DIRECTORIES ${MDFLUX_NETCDF_C_PREFIX}/include)
else()
  set(MDFLUX_NETCDF OFF)
  message(STATUS "Building without NetCDF, so tables in that format will be refused")
endif()

if(MDFLUX_ARCH STREQUAL "portable" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  set(has_launcher TRUE)
  foreach(set IN LISTS mdflux_instruction_sets)
    mdflux_add_library(mdflux_library_${set} ${set})
    set_target_properties(mdflux_library_${set} PROPERTIES OUTPUT_NAME mdflux-${set})
  endforeach()
  list(SUBLIST mdflux_instruction_sets 1 -1 modules)
  foreach(set IN LISTS modules)
    mdflux_add_module(${set} mdflux_library_${set})
  endforeach()
  add_library(mdflux::mdflux ALIAS mdflux_library_x86-64)
  mdflux_add_launcher(mdflux)
  add_dependencies(mdflux ${modules})
else()
  set(has_launcher FALSE)
  # Other architectures have one SIMD width here, so the compiler's default is their portable build.
  string(REGEX REPLACE "^portable$" "" arch "${MDFLUX_ARCH}")
  mdflux_add_library(mdflux_library "${arch}")
  add_library(mdflux::mdflux ALIAS mdflux_library)
  add_executable(mdflux src/app/main.cpp)
  target_link_libraries(mdflux PRIVATE mdflux::mdflux)
endif()

# Delays and counts MPI's messages, for the tests and for mdflux-scaling.
add_library(mdflux_mpi_shim SHARED tests/shim/mpi_shim.cpp)
target_link_libraries(mdflux_mpi_shim PRIVATE MPI::MPI_C)

include(cmake/install.cmake)

find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(mdflux_benchmarks benchmarks/kernels.cpp)
  target_include_directories(mdflux_benchmarks PRIVATE src tests/support)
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
