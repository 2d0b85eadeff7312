#!/usr/bin/env bash
# Uses radarcal as another project would, from a folder outside the tree.
#
#   tests/packaging/check.sh installed|deb|shared|subdirectory|fetched BUILD_FOLDER
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$(cd "$2" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp -r "$root/tests/packaging/consumer" .

# With the settings of the main build, ccache already has every object.
mapfile -t as_main_build < <(sed -nE \
  's/^(CMAKE_(BUILD_TYPE|GENERATOR|CXX_COMPILER|CXX_COMPILER_LAUNCHER|CXX_FLAGS)|RADARCAL_WARN[A-Z_]+):[A-Z]+=/-D\1=/p' \
  "$build/CMakeCache.txt")
without_io_libraries=(-DCMAKE_DISABLE_FIND_PACKAGE_{fmt,ZLIB,nlohmann_json,CLI11,GTest}"=ON")

run_consumer() {
  rm -rf consumer-build
  cmake -S consumer -B consumer-build --log-level=WARNING --no-warn-unused-cli "$@"
  cmake --build consumer-build
  ctest --test-dir consumer-build --output-on-failure --no-tests=error | grep -v 'tests passed'
}

run_main_job() {
  "$1" simulate --rig pair --duration 60 --output drive
  "$1" calibrate drive/left.csv drive/right.csv --output result.json
  grep -q '"status": "ok"' result.json
}

# The prefix is moved after installing, so nothing may depend on where it was.
install_from() {
  cmake --install "$1" --prefix "$scratch/first-prefix" >/dev/null
  mv first-prefix prefix
}

check_installed() {
  install_from "$build"
  run_main_job prefix/bin/radarcal
  run_consumer -DCMAKE_PREFIX_PATH="$scratch/prefix" "${without_io_libraries[@]}" \
    -DOWN_EIGEN=ON -DCMAKE_CXX_FLAGS=-march=native
  run_consumer -DCMAKE_PREFIX_PATH="$scratch/prefix" -DWITH_IO=ON -DOWN_CERES=ON
}

# The package is unpacked and not installed, so that the test leaves the machine as it was.
check_deb() {
  cpack --config "$build/CPackConfig.cmake" -B "$scratch/package"
  dpkg-deb --field package/radarcal_*.deb Depends | tee depends
  grep -q 'libstdc++6' depends
  dpkg-checkbuilddeps -I -d "$(<depends)" /dev/null
  dpkg-deb --extract package/radarcal_*.deb unpacked
  run_main_job unpacked/usr/bin/radarcal
  run_consumer -DCMAKE_PREFIX_PATH="$scratch/unpacked/usr" -DWITH_IO=ON
}

# Also shows that the plain build needs neither GoogleTest nor pybind11.
check_shared() {
  cmake -S "$root" -B shared-build --log-level=WARNING --no-warn-unused-cli "${as_main_build[@]}" \
    -DBUILD_SHARED_LIBS=ON -DCMAKE_DISABLE_FIND_PACKAGE_{GTest,pybind11}=ON
  CCACHE_BASEDIR=$scratch/shared-build cmake --build shared-build
  install_from shared-build
  rm -rf shared-build
  ldd prefix/bin/radarcal | grep "$scratch/prefix/.*libradarcal_io"
  run_main_job prefix/bin/radarcal
  run_consumer -DCMAKE_PREFIX_PATH="$scratch/prefix" -DWITH_IO=ON "${without_io_libraries[@]}" \
    -DCMAKE_DISABLE_FIND_PACKAGE_Ceres=ON
}

# With no build type, which compiles soonest.
check_subdirectory() {
  run_consumer -DSUBDIRECTORY="$root" -DWITH_IO=ON -DOWN_CERES=ON
}

# The last commit, for this processor and with no build type: without inlining, every function of
# Eigen's is a symbol that the linker could confuse.
check_fetched() {
  if [[ ! -e $root/.git ]]; then
    echo "Skipped: this is not a git checkout."
    exit 77
  fi
  run_consumer -DGIT_URL="file://$root" -DGIT_TAG="$(git -C "$root" rev-parse HEAD)" \
    "${without_io_libraries[@]}" -DOWN_EIGEN=ON -DCMAKE_CXX_FLAGS=-march=native
}

"check_$1"
