#!/usr/bin/env bash
# clang-tidy, with Clang's own warnings, on every source file. The build folder must have been
# configured with CMAKE_EXPORT_COMPILE_COMMANDS. Files that are compiled as one are checked as one.
# A file that is not built gets the flags of its nearest neighbour.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"
cd "$root"

mapfile -t units < <(sed -n 's/^ *"file": "\(.*\.cxx\)",\?$/\1/p' "$build/compile_commands.json")
mapfile -t single < <(git ls-files '*.cpp' |
  grep -vxF -f <(sed -n "s|^#include \"$root/\(.*\)\"|\1|p" /dev/null "${units[@]}"))

printf '%s\0' "${units[@]}" "${single[@]}" |
  xargs -0 -n 1 -P "$jobs" clang-tidy -p "$build" --config-file=.clang-tidy --quiet \
    --extra-arg=-fno-caret-diagnostics --extra-arg=-Wno-unknown-warning-option \
    --extra-arg=-Wno-ignored-optimization-argument
