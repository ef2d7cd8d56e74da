# How the library, and the parts of a portable build, are made.

# The static library, compiled with this -march.
function(mdflux_add_library target arch)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/src/(app/main|launcher/[^/]*)\\.cpp$")
  add_library(${target} STATIC ${sources})
  compile_by_folder(${target})
  target_precompile_headers(${target} PRIVATE
    <filesystem> <iomanip> <map> <sstream> ${PROJECT_SOURCE_DIR}/include/mdflux/models/model.hpp)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME mdflux EXPORT_NAME mdflux POSITION_INDEPENDENT_CODE ON)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_definitions(${target} PRIVATE MDFLUX_VERSION="${PROJECT_VERSION}")
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_BINARY_DIR}/generated)
  # A user's kernels must have the library's SIMD width, so these flags are part of the interface.
  target_compile_options(${target} PUBLIC $<$<BOOL:${arch}>:-march=${arch}> -ffp-contract=fast -fno-math-errno)
  # Without these GCC keeps states of packs on the stack and runs the reconstructions one after another, which makes
  # the kernels a third slower.
  set(gcc_tuning --param=sra-max-scalarization-size-Ospeed=8192 -fschedule-insns -fsched-pressure)
  target_compile_options(${target} PUBLIC "$<$<COMPILE_LANG_AND_ID:CXX,GNU>:${gcc_tuning}>")
  set(is_gcc_12 "$<AND:$<COMPILE_LANG_AND_ID:CXX,GNU>,$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,12>>")
  set(is_gcc_16 "$<AND:$<COMPILE_LANG_AND_ID:CXX,GNU>,$<VERSION_GREATER_EQUAL:$<CXX_COMPILER_VERSION>,16>>")
  # For most processors GCC copies a pack in halves, and a load of the whole then stalls until both are in the cache.
  # In GCC 16 the first of these flags does the work of both.
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    target_compile_options(${target} PUBLIC
      "$<${is_gcc_12}:-mmove-max=512>" "$<$<AND:${is_gcc_12},$<NOT:${is_gcc_16}>>:-mstore-max=512>")
    # Unless it tunes for AMD's processors, GCC may clear a state of packs with `rep stos`, which is slow to start.
    set(clear_by_packs -mmemset-strategy=vector_loop:1024:noalign,libcall:-1:noalign)
    target_compile_options(${target} PUBLIC "$<${is_gcc_12}:${clear_by_packs}>")
  endif()
  # GCC 16.2 crashes in this pass on the masks of DG's scaling. The pass leaves floating-point sums alone anyway.
  target_compile_options(${target} PUBLIC "$<${is_gcc_16}:-fno-tree-reassoc>")
  target_link_libraries(${target}
    PUBLIC PkgConfig::MDFLUX_PETSC MPI::MPI_C
    PRIVATE mdflux_hdf5 PkgConfig::MDFLUX_PARSERS $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
      $<BUILD_INTERFACE:Eigen3::Eigen>)
  if(MDFLUX_NETCDF)
    target_link_libraries(${target} PRIVATE PkgConfig::MDFLUX_NETCDF_C)
  endif()
  if(MDFLUX_GEOTIFF)
    target_link_libraries(${target} PRIVATE mdflux_geotiff)
  endif()
endfunction()

# TARGET.so: the whole solver of one library, for the launcher to load. The library's symbols stay private to it.
function(mdflux_add_module target library)
  add_library(${target} MODULE ${PROJECT_SOURCE_DIR}/src/launcher/module.cpp)
  set_target_properties(${target} PROPERTIES PREFIX "")
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${target} PRIVATE ${library})
  target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL)
endfunction()

# The solver of mdflux::mdflux, as a program that hands over to a module where the processors allow.
function(mdflux_add_launcher target)
  add_executable(${target} ${PROJECT_SOURCE_DIR}/src/launcher/main.cpp)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(${target} PRIVATE mdflux::mdflux ${CMAKE_DL_LIBS})
endfunction()
