#!/usr/bin/env bash
# The checks that are too slow for every change. It needs micromamba, for a current Python and for
# Ceres 2.2 from conda-forge, and tests the last commit.
#
#   .ci/release.sh [pip|ceres|colcon|embedded]...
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

(($# > 0)) || set -- pip ceres colcon embedded
for check in "$@"; do
  "check_$check"
done
