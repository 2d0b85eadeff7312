# shellcheck shell=bash disable=SC2120 # the functions' arguments are optional
# What tests/run.sh, examples/run.sh and the checks under .ci/ share. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${RADARCAL_BUILD_DIR:-$root/build}
# A folder's one file lies in the build folder, whose place must not matter to the compiler cache.
export CCACHE_BASEDIR=$build
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

# A package that cannot be installed may be optional, or be there by other means: CMake decides.
install_dependencies() {
  "$root/scripts/install-dependencies.sh" "$@" || echo "Trying to build with what is there." >&2
}

# CMake reads these variables only when a build folder is new, so an existing one keeps its choices.
configure() {
  if command -v ninja >/dev/null; then
    export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
  fi
  if command -v ccache >/dev/null; then
    export CMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER:-ccache}
  fi
  cmake -S "$root" -B "$build" --log-level=WARNING "$@"
}

compile() {
  cmake --build "$build" --parallel "$jobs" --target "$@"
}
