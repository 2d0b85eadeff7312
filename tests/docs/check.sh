#!/usr/bin/env bash
# Runs the commands of the README and of the tour in empty folders, and the manual's programs on what
# they wrote. Then it follows every link of the manual.
#
#   check.sh SOURCE_DIR BUILD_DIR PROGRAM...
set -euo pipefail
source_dir=$1
build_dir=$2
shift 2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The lines of a page's fenced blocks of one language; with a third argument, of that block alone.
blocks() {
  awk -v fence="\`\`\`$2" -v only="${3:-0}" '
    /^```/ { inside = ($0 == fence); count += inside; next }
    inside && (only == 0 || only == count)' "$source_dir/$1"
}

# Inputs are recognised by their content, so a simulated folder stands in for the reader's bag.
mkdir "$work/readme"
cd "$work/readme"
ln -s "$build_dir" build
build/radarcal simulate --output drive.mcap --rig pair --duration 60
blocks README.md sh >commands.sh
bash -e commands.sh | tee output.txt
for file in result.json report.html mounts.urdf; do
  test -s $file
done
grep -q 'rear_left.*moved' output.txt
grep -q 'exit status 1' output.txt

test $# -ge 2
for program in "$@"; do
  "$program"
done

# The tour's car, whose angles differ from its drawing. Only the last command may fail, and it must
# name the knocked radar alone, which it does only if the export corrected the others.
mkdir -p "$work/tour/config"
cd "$work/tour"
export PATH=$build_dir:$PATH
blocks docs/walk-through.md yaml 1 >config/sensors_calibration.yaml
blocks docs/walk-through.md yaml 2 >config/sensor_kit_calibration.yaml
cat >car.csv <<'END'
name,x,y,z,roll_deg,pitch_deg,yaw_deg
back,-0.9,-0.25,0.55,0,0,177
front,3.7,0.05,0.5,0.87,-2.5,1.5
left,3.3,0.75,0.65,-1.9,2.9,52
END
radarcal simulate --output drive.mcap --mounts car.csv --elevation
radarcal simulate --output later --mounts car.csv --elevation --seed 1 --knock left=1.5
blocks docs/walk-through.md console |
  awk 'sub(/^\$ /, "") || continued { print; continued = /\\$/ }' >commands.sh
status=0
bash -e commands.sh | tee output.txt || status=$?
test $status -eq 1
grep -q 'no longer holds: “left” has moved' output.txt

# A page's headings, as the anchors that GitHub makes of them.
anchors() {
  grep -E '^#+ ' "$1" | sed -E 's/^#+ //; s/[^[:alnum:] _-]//g; s/ /-/g' | tr '[:upper:]' '[:lower:]'
}

for page in "$source_dir"/{README,CHANGELOG}.md "$source_dir"/docs/*.md; do
  while IFS='#' read -r path anchor; do
    target=$page
    [[ -z $path ]] || target=$(dirname "$page")/$path
    if [[ ! -e $target ]] || { [[ -n $anchor ]] && ! grep -qxF -- "$anchor" <(anchors "$target"); }; then
      echo "$page: no $path#$anchor"
      exit 1
    fi
  done < <(grep -oP '(\]\(|src=")\K[^):"]+(?=[)"])' "$page")
done
