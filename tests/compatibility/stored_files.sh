#!/usr/bin/env bash
# Opens the results, exports and options that a release wrote for one simulated drive.
#
#   stored_files.sh PROGRAM FOLDER
set -euo pipefail
trap 'echo "line $LINENO fails: $BASH_COMMAND" >&2' ERR
program=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$2"/* "$scratch"
cd "$scratch"
radarcal() { "$program" "$@"; }

radarcal simulate --output drive --mounts mounts.csv --trajectory figure-of-eight --duration 40 \
  --elevation --seed 1
for stored in result.json mounts.urdf mounts.yaml autoware.yaml; do
  radarcal compare result.json $stored
  radarcal check drive --calibration $stored --config rig.yaml
done
radarcal compare poses.json in_lidar.yaml
for stored in poses.json in_lidar.yaml; do
  radarcal check drive/left.csv --poses drive/reference/poses.csv --calibration $stored
done

# The options have `urdf:`, which is now `update:`.
radarcal export result.json --config rig.yaml | cmp - mounts.urdf

# These results have no covariance. They give the same numbers, and replace the earlier exports.
transforms() { grep -E 'xyz[=:]|rpy:|"--(x|roll)"|^ +(x|y|z|roll|pitch|yaw):' "$1"; }
for export in urdf=mounts.urdf yaml=mounts.yaml launch=mounts.launch.py.txt autoware=autoware.yaml; do
  file=${export#*=}
  transforms "$file" >before.txt
  radarcal export result.json --format "${export%=*}" --output "$file"
  transforms "$file" | diff before.txt -
done
grep -q 'covariance: null' mounts.yaml

# An earlier verdict may be replaced inside an input folder.
mv check.json drive/
radarcal check drive --calibration result.json --output drive/check.json
