#!/usr/bin/env bash
# clang-tidy, with Clang's own warnings, on the given files or on all. The build folder must have
# been configured with CMAKE_EXPORT_COMPILE_COMMANDS. A file that it does not build, such as a
# fuzzer, gets the flags of its nearest neighbour, and the tests' include path.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

files=("$@")
if ((${#files[@]} == 0)); then
  cd "$root"
  mapfile -t files < <(git ls-files '*.cpp')
fi

printf '%s\0' "${files[@]}" |
  xargs -0 -n 1 -P "$jobs" clang-tidy -p "$build" --quiet --extra-arg=-fno-caret-diagnostics \
    --extra-arg=-Wno-unknown-warning-option --extra-arg=-Wno-ignored-optimization-argument \
    --extra-arg=-I"$root/tests"
