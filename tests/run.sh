#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests.
#
#   tests/run.sh [CMAKE_OPTION...]
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_dependencies test

# The packages above are for the system's Python, which need not be the first on the path.
python=${PYTHON:-/usr/bin/python3}
with_python=ON
if ! "$python" -c 'import distributed, numpy, pandas, pytest'; then
  echo "The Python package is left out. Set PYTHON to an interpreter with those modules." >&2
  with_python=OFF
fi

configure -DRADARCAL_BUILD_TESTS=ON -DRADARCAL_BUILD_PYTHON=$with_python \
  -DPython_EXECUTABLE="$python" "$@"
compile all
ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error
