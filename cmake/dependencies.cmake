# The libraries that mdflux links. The installed CMake package reads this file too.

# Only the C interfaces of MPI and HDF5 are used, and CMake needs that language to find them.
enable_language(C)
find_package(MPI REQUIRED COMPONENTS C)
set_property(TARGET MPI::MPI_C APPEND PROPERTY INTERFACE_COMPILE_DEFINITIONS OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

# A cluster's PETSc module sets PETSC_DIR, and perhaps PETSC_ARCH.
if(NOT PETSC_DIR AND DEFINED ENV{PETSC_DIR})
  set(PETSC_DIR "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}")
endif()
if(PETSC_DIR)
  set(ENV{PKG_CONFIG_PATH} "${PETSC_DIR}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
find_package(PkgConfig REQUIRED)
pkg_check_modules(MDFLUX_PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18)
pkg_check_modules(MDFLUX_PARSERS REQUIRED IMPORTED_TARGET yaml-cpp)

# The C library has iconv. But where GNU's libiconv shares a prefix with PETSc, as in conda, its header comes first.
find_library(MDFLUX_ICONV iconv HINTS ${MDFLUX_PETSC_LIBRARY_DIRS} ${MDFLUX_PARSERS_LIBRARY_DIRS})
if(MDFLUX_ICONV)
  set_property(TARGET PkgConfig::MDFLUX_PARSERS APPEND PROPERTY INTERFACE_LINK_LIBRARIES ${MDFLUX_ICONV})
endif()

set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C HL)
# CMake 3.25 takes every HDF5 2 for a serial one, so the library's own header is asked too.
find_file(MDFLUX_HDF5_SETTINGS H5pubconf.h PATHS ${HDF5_INCLUDE_DIRS} NO_DEFAULT_PATH NO_CACHE)
if(MDFLUX_HDF5_SETTINGS)
  file(STRINGS ${MDFLUX_HDF5_SETTINGS} MDFLUX_HDF5_HAS_MPI REGEX "^#define H5_HAVE_PARALLEL ")
endif()
if(NOT HDF5_IS_PARALLEL AND NOT MDFLUX_HDF5_HAS_MPI)
  message(FATAL_ERROR "mdflux needs an HDF5 built with MPI. Point HDF5_ROOT at one.")
endif()
if(NOT TARGET mdflux_hdf5)
  add_library(mdflux_hdf5 INTERFACE IMPORTED)
  target_include_directories(mdflux_hdf5 INTERFACE ${HDF5_INCLUDE_DIRS})
  target_link_libraries(mdflux_hdf5 INTERFACE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
endif()

# NetCDF must use the same HDF5, and Debian's build that does is called netcdf-mpi.
if(MDFLUX_NETCDF)
  pkg_search_module(MDFLUX_NETCDF_C IMPORTED_TARGET netcdf-mpi netcdf)
endif()

# Debian's libgeotiff comes with no file for pkg-config or CMake.
if(MDFLUX_GEOTIFF AND NOT TARGET mdflux_geotiff)
  pkg_check_modules(MDFLUX_TIFF IMPORTED_TARGET libtiff-4>=4.1)
  find_path(MDFLUX_GEOTIFF_INCLUDE geotiffio.h HINTS ${MDFLUX_TIFF_PREFIX}/include PATH_SUFFIXES geotiff libgeotiff)
  find_library(MDFLUX_GEOTIFF_LIBRARY geotiff HINTS ${MDFLUX_TIFF_LIBRARY_DIRS})
  if(MDFLUX_TIFF_FOUND AND MDFLUX_GEOTIFF_INCLUDE AND MDFLUX_GEOTIFF_LIBRARY)
    add_library(mdflux_geotiff INTERFACE IMPORTED)
    target_include_directories(mdflux_geotiff INTERFACE ${MDFLUX_GEOTIFF_INCLUDE})
    target_compile_definitions(mdflux_geotiff INTERFACE MDFLUX_HAS_GEOTIFF)
    target_link_libraries(mdflux_geotiff INTERFACE ${MDFLUX_GEOTIFF_LIBRARY} PkgConfig::MDFLUX_TIFF)
  endif()
endif()
