#!/usr/bin/env bash
# The quick checks, which need no build: format, includes, shell and Python.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

status=0
# check PATTERN... -- COMMAND... runs the command on the tracked files that match.
check() {
  local patterns=()
  while [[ $1 != -- ]]; do
    patterns+=("$1")
    shift
  done
  shift
  git ls-files -z -- "${patterns[@]}" | xargs -0 --no-run-if-empty "$@" || status=1
}

check '*.cpp' '*.hpp' -- clang-format --dry-run --Werror
check 'src/*.[ch]pp' 'include/*.hpp' 'examples/*.[ch]pp' -- python3 .ci/check_includes.py
# Each public header by itself, as C++17.
check 'include/*.hpp' -- -I{} "${CXX:-c++}" -std=c++17 -pedantic-errors -fsyntax-only -Iinclude \
  -isystem /usr/include/eigen3 -include {} -x c++ /dev/null
check '*.sh' .ci/run -- shellcheck --external-sources
check '*.py' '*.pyi' -- flake8 --max-line-length 100 --extend-ignore E203 \
  --per-file-ignores '*.pyi:E301,E302'
check '*.py' '*.pyi' ':!tests' -- mypy
exit $status
