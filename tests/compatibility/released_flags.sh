#!/usr/bin/env bash
# Gives every flag of release 1.0 to every command that had it, but for --urdf, which is --update.
#
#   released_flags.sh PROGRAM FOLDER
set -euo pipefail
trap 'echo "line $LINENO fails: $BASH_COMMAND" >&2' ERR
program=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r "$2" "$scratch/old"
cd "$scratch"
radarcal() { "$program" "$@"; }

radarcal --version | grep '^radarcal [0-9]'
radarcal --help >/dev/null
radarcal help calibrate >/dev/null
radarcal check -h >/dev/null

simulation=(--rig pair --mounts old/mounts.csv --trajectory figure-of-eight --duration 30
  --outliers 0.1 --tyre-slip 0 --reversing --rate 10 --detections left=50 --azimuth-noise 0.3
  --doppler-noise 0.03 --doppler-step 0.01 --velocity-noise 0.02 --slow-error 0
  --time-offset right=0.02 --roll 0 --pitch left=0 --knock right=0@10)
radarcal simulate --output a "${simulation[@]}"
radarcal simulate --output b "${simulation[@]}" --start-time 100 --seed 1 --velocities
radarcal simulate --output c --duration 1 --elevation
head -n 1 c/front.csv | grep elevation

reading=(--doppler-sign 1 --azimuth-sign left=1 --axes x-forward --column left=t=t --unit t=s
  --rate 10 --window 0 --min-range left=0.5 --inlier-threshold 0.2 --nominal old/mounts.csv
  --seed 3 --threads 1)
solving=(--reference right --frame vehicle --require position --limit "yaw=2,axis=20,position=0.5"
  --limit time=0.1 --baseline "left,right=1.603" --centre-between "left,right"
  --time-offset left=-0.02)
drives=(a --yaw-rate a/reference/yaw_rate.csv --drive b --poses b/reference/poses.csv)

radarcal calibrate "${drives[@]}" "${reading[@]}" "${solving[@]}" \
  --output result.json --report report.html --motion motion.csv
grep '"reference": "right"' result.json
grep -q '<svg' report.html
grep '^t,vx,vy,yaw_rate,cov_xx' motion.csv
radarcal check "${drives[@]}" "${reading[@]}" --calibration old/result.json \
  --tolerance yaw=1,position=0.5 --time-offset right=0.02 --output check.json --report check.html
grep -m 1 '"verdict": "holds"' check.json
radarcal monitor a "${reading[@]}" "${solving[@]}" --calibration old/result.json \
  --tolerance yaw=1 --interval 100 --history 60 | grep -c '"enough_driven":true'
radarcal velocity a "${reading[@]}" --output velocities.csv
test "$(head -n 1 velocities.csv)" = "$(head -n 1 old/velocities.csv)"
radarcal inspect a "${reading[@]}" | grep 'radarcal calibrate a'

# These two change the answer, which need not then be a good one.
for command in calibrate "check --calibration old/mounts.csv" "monitor --interval 100" velocity inspect; do
  # shellcheck disable=SC2086 # a command and its options
  radarcal $command old/velocities.csv --paper --upside-down left >/dev/null || [[ $? == [13] ]]
done

radarcal export old/result.json --format launch --link left=port | grep port
radarcal export old/result.json --parent left | grep 'parent_frame.*left'
radarcal export old/result.json --update old/mounts.urdf --output new.urdf
diff <(grep '<origin' old/mounts.urdf) <(grep '<origin' new.urdf)
