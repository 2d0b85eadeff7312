#!/usr/bin/env bash
# The tests under AddressSanitizer and UndefinedBehaviorSanitizer, or others, such as "thread".
# It builds everything again, so it runs before a release and not on every change.
#
#   .ci/sanitize.sh [SANITIZERS [CTEST_OPTION...]]
set -euo pipefail
sanitizers=${1:-address,undefined}
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"
build=$root/build-${sanitizers/,/-}

install_dependencies test
configure -DRADARCAL_BUILD_TESTS=ON -DRADARCAL_SANITIZE="$sanitizers" \
  -DCMAKE_BUILD_TYPE=RelWithDebInfo -DCMAKE_CXX_FLAGS_RELWITHDEBINFO="-O1 -g1 -D_GLIBCXX_ASSERTIONS"
compile all
ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error "${@:2}"
