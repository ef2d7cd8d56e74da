# shellcheck shell=bash
# The set-up that the scripts share. Source it.
set -euo pipefail

root=$(cd -P "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${MDFLUX_BUILD:-$root/build}
export MDFLUX=${MDFLUX:-$build/mdflux}
export PYTHONPATH=$root/python${PYTHONPATH:+:$PYTHONPATH}

if [[ $EUID -eq 0 ]]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi

# Where PETSc comes from a cluster's modules, so does everything else.
uses_debian_packages() {
  command -v apt-get >/dev/null && [[ -z ${PETSC_DIR:-} ]] &&
    [[ $(pkg-config --variable=prefix PETSc 2>/dev/null || echo /usr/lib/petsc) == /usr/lib/petsc* ]]
}

python=${MDFLUX_PYTHON:-$(uses_debian_packages && echo /usr/bin/python3 || echo python3)}

# Installs those of the named Debian packages that are missing.
need() {
  uses_debian_packages || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0
  if [[ $EUID -ne 0 ]]; then
    if ! command -v sudo >/dev/null; then
      echo "Ask an administrator to run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  quietly "${as_root[@]}" apt-get update
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    return 1
  }
}

need_python() {
  need python3 python3-h5py python3-matplotlib python3-numpy python3-pil
}

need_solver_packages() {
  need g++ make cmake pkg-config openmpi-bin libopenmpi-dev libpetsc-real-dev libhdf5-openmpi-dev \
    libyaml-cpp-dev nlohmann-json3-dev libeigen3-dev libnetcdf-mpi-dev libgeotiff-dev
}

need_test_packages() {
  need_solver_packages
  need_python
  need libgtest-dev libgmock-dev libbenchmark-dev gdal-bin \
    python3-pytest python3-scipy python3-xarray python3-h5netcdf python3-netcdf4 \
    python3-paraview python3-pip python3-setuptools python3-wheel
}

# A compiler process needs about a gigabyte, and a login node is shared.
parallel_jobs() {
  local cores
  cores=$(getconf _NPROCESSORS_ONLN)
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < 8 ? cores : 8))}"
}

# Arguments go to CMake.
configure() {
  quietly cmake -S "$root" -B "$build" -DMDFLUX_PYTHON="$python" "$@"
}

build_solver() {
  need_solver_packages
  if [[ ! -x $build/mdflux ]]; then
    echo "Building mdflux in $build. This takes a few minutes." >&2
    configure -DMDFLUX_TESTS=OFF
  fi
  quietly cmake --build "$build" --target mdflux --parallel "$(parallel_jobs)"
}
