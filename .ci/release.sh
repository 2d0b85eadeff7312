#!/usr/bin/env bash
# The checks that are too slow for every change. It needs micromamba, for other versions of Python and
# of the libraries from conda-forge, and tests the last commit.
#
#   .ci/release.sh [pip|ceres|jammy|colcon|embedded]...
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
git clone --quiet "$root" src/radarcal
export CMAKE_BUILD_PARALLEL_LEVEL=$jobs

create_environment() {
  micromamba create --yes --quiet --prefix "$scratch/$1" --channel conda-forge "${@:2}"
}

# Both ways to install, each tested from outside the checkout and with nothing else on the path.
check_pip() {
  create_environment python python pip scikit-build-core pybind11 numpy pandas pytest distributed
  for source in "$scratch/src/radarcal" "git+file://$scratch/src/radarcal"; do
    python/bin/pip install --no-build-isolation --no-index "$source"
    env -i PATH="$scratch/python/bin" python -m pytest -q src/radarcal/tests/python
    python/bin/pip uninstall --yes radarcal
  done
}

check_ceres() {
  create_environment ceres 'ceres-solver=2.2=cpu*'
  # That Ceres needs the C++ runtime that comes with it.
  LDFLAGS="-L$scratch/ceres/lib -Wl,-rpath,$scratch/ceres/lib" \
    cmake -S src/radarcal -B ceres-build -DCMAKE_PREFIX_PATH="$scratch/ceres" \
    -DRADARCAL_BUILD_IO=OFF -DRADARCAL_BUILD_TESTS=ON | grep 'Ceres version: 2.2'
  cmake --build ceres-build
  ctest --test-dir ceres-build --parallel "$jobs" --output-on-failure --no-tests=error
}

# Ubuntu 22.04's compiler, CMake, Python and libraries; its CLI11 is the same as Debian 12's. All is
# compiled, but without optimisation, so only the parts that use those libraries are tested.
check_jammy() {
  command -v g++-11 >/dev/null || { echo "The check jammy needs g++-11." >&2 && return 1; }
  # Apart from the libraries, since it brings a libcurl that the system's HDF5 cannot link.
  create_environment cmake cmake=3.22
  create_environment jammy ceres-solver=2.0 eigen=3.4 fmt=8.1 geographiclib-cpp=1.52 \
    gmock=1.11 gtest=1.11 icu=70 nlohmann_json=3.10 pybind11=2.9 python=3.10 tinyxml2=9 \
    yaml-cpp=0.7 numpy pandas pytest
  CC=gcc-11 CXX=g++-11 LDFLAGS="-L$scratch/jammy/lib -Wl,-rpath,$scratch/jammy/lib" \
    cmake/bin/cmake -S src/radarcal -B jammy-build -DCMAKE_PREFIX_PATH="$scratch/jammy" \
    -DCMAKE_BUILD_TYPE=None -DRADARCAL_WARNINGS_AS_ERRORS=ON -DRADARCAL_BUILD_TESTS=ON \
    -DRADARCAL_BUILD_PYTHON=ON -DPython_EXECUTABLE="$scratch/jammy/bin/python" |
    grep 'Ceres version: 2.0'
  cmake/bin/cmake --build jammy-build
  for folder in solve read/input read/files read/ros write/output write/export; do
    cmake/bin/ctest --test-dir "jammy-build/tests/$folder" --parallel "$jobs" --output-on-failure \
      --no-tests=error
  done
  jammy-build/radarcal simulate --output jammy-drive --duration 30
  PYTHONPATH=jammy-build/python jammy/bin/python -c \
    'import radarcal; result = radarcal.calibrate("jammy-drive"); assert result.status == "ok", result'
}

check_colcon() {
  create_environment colcon colcon-common-extensions
  colcon/bin/colcon build --base-paths src
  bash -c 'source install/setup.bash && radarcal simulate --output drive && radarcal calibrate drive'
}

# As a part of another project's build.
check_embedded() {
  cmake -S src/radarcal -B configured --log-level=WARNING
  src/radarcal/tests/packaging/check.sh subdirectory configured
  src/radarcal/tests/packaging/check.sh fetched configured
}

(($# > 0)) || set -- pip ceres jammy colcon embedded
for check in "$@"; do
  "check_$check"
done
