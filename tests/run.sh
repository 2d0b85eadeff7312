#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests.
#
#   tests/run.sh [CMAKE_OPTION...]
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_dependencies test
configure -DRADARCAL_BUILD_TESTS=ON "$@"
compile all
ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error
