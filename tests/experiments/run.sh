#!/usr/bin/env bash
# Installs what is missing, runs the experiments, and rewrites the tables and plots of
# docs/accuracy.md. It fails, naming the target, if one is missed.
#
#   tests/experiments/run.sh [--quick | --soak | --only NAME | --drive SEED]
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../scripts/common.sh"

install_dependencies
configure -DRADARCAL_BUILD_BENCHMARKS=ON
compile experiments
"$build/tests/experiments/experiments" "$@"
