#!/usr/bin/env bash
# Installs what is missing, builds radarcal, and calibrates a simulated car's five radars from CSV.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../scripts/common.sh"

install_dependencies
configure
compile radarcal_cli 03_compare

drive=$build/example-drive
result=$build/example-result.json
show() {
  printf '\n$ radarcal %s\n' "$*"
  "$build/radarcal" "$@"
}

show simulate --rig car --output "$drive"
show calibrate "$drive" --output "$result"

printf '\nThe answer beside the truth:\n'
"$build/examples/03_compare" "$result" "$drive/reference/mounts.csv"
