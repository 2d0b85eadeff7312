#!/usr/bin/env bash
# Builds and runs the benchmarks, and prints the table of docs/performance.md.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"

install_dependencies test lint
configure -DRADARCAL_BUILD_BENCHMARKS=ON
compile radarcal_cli radarcal_bench
"${PYTHON:-/usr/bin/python3}" "$root/tests/bench/table.py" "$build"
