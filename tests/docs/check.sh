#!/usr/bin/env bash
# Runs the README's commands in an empty folder, then the manual's programs on what they wrote.
#
#   check.sh SOURCE_DIR BUILD_DIR PROGRAM...
set -euo pipefail
source_dir=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
ln -s "$2" "$work/build"
shift 2
cd "$work"

awk '/^```/ { inside = ($0 == "```sh"); next } inside' "$source_dir/README.md" >commands.sh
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

# Every relative link of the manual leads somewhere.
for page in "$source_dir"/README.md "$source_dir"/docs/*.md; do
  while read -r link; do
    test -e "$(dirname "$page")/$link" || { echo "$page: no $link"; exit 1; }
  done < <(grep -oP '\]\(\K[^):#]+(?=[)#])' "$page")
done
