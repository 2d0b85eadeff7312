#!/usr/bin/env bash
# Runs each example program on a simulated drive, and checks what it prints against the truth.
set -euo pipefail

build=$(cd "$1" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# expect DESCRIPTION AWK_PROGRAM fails unless the program sets `ok` from its input.
expect() {
  tee output | awk "$2 END { exit !ok }" && return
  echo "Expected $1, but got:"
  tail -n 20 output
  return 1
}

"$build/radarcal" simulate --output drive --trajectory figure-of-eight --duration 40 --detections 50
"$build/radarcal" calibrate drive --output result.json

# shellcheck disable=SC2016 # the fields are awk's
{
  "$build/examples/01_ego_velocity" drive/front.csv |
    expect "a forward velocity from most scans" '$4 == "vx" && $5 > 0 { ok = ++solved > 450 }'
  "$build/examples/02_calibrate" drive/*.csv |
    expect "five whole mounts" '/yaw.*x.*y/ && !/undetermined/ { ok = ++radars == 5 }'
  "$build/examples/03_compare" result.json drive/reference/mounts.csv |
    expect "five mounts within 0.2 degrees and 0.1 m of the truth" \
      'NR > 1 && !/nan/ && ($3 - $4)^2 < 0.04 && ($6 - $7)^2 + ($9 - $10)^2 < 0.01 { ok = ++n == 5 }'
  "$build/examples/04_monitor" drive/*.csv |
    expect "a calibration and no alarm" \
      '/calibrated/ { done = 1 } /has moved/ { alarm = 1 } /last velocity/ { ok = done && !alarm }'
  "$build/examples/05_eigen" drive/*.csv |
    expect "1.5 m between the rear radars, known to centimetres" \
      '$1 == "rear_left" { ok = ($3 - 1.5)^2 < 0.01 && $6 > 0 && $6 < 0.1 }'
  "$build/examples/07_pair" drive/front_left.csv drive/front_right.csv |
    expect "107 degrees between the front corners" '$1 == "batch" { ok = ($5 - 1.8675)^2 < 1e-4 }'
  "$build/examples/06_ceres" drive/front_left.csv drive/reference/yaw_rate.csv |
    expect "a yaw of 55 degrees at (3.4, 0.8)" \
      '$1 == "yaw" { ok = ($2 - 0.96)^2 < 1e-4 && ($5 - 3.4)^2 + ($8 - 0.8)^2 < 0.01 }'
}
