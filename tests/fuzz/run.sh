#!/usr/bin/env bash
# Usage: run.sh [SECONDS [NAME...]]. Builds the fuzzers with Clang, under ASan and UBSan, and runs
# each (NAME is that of NAME_fuzzer.cpp) for ten minutes. The corpora, the logs and any input
# that failed stay in build/fuzz. It needs Debian's clang and libclang-rt-dev.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=${RADARCAL_FUZZ_BUILD:-$root/build/fuzz}
programs=$build/tests/fuzz
bags=$root/tests/read/ros/fixtures

seconds=${1:-600}
names=("${@:2}")
if ((${#names[@]} == 0)); then
  for source in "$root"/tests/fuzz/*_fuzzer.cpp; do
    names+=("$(basename "$source" _fuzzer.cpp)")
  done
fi

# Fills the folder $2 with sound inputs for the fuzzer $1.
seed() {
  case $1 in
    mcap) cp "$bags"/*.mcap "$bags"/containers/*.mcap "$2" ;;
    ros1_bag) cp "$bags"/containers/*.bag* "$2" ;;
    lidar) cp "$root"/tests/read/files/data/*.pcd "$2" ;;
    mounts) cp "$root"/tests/compatibility/*/*.{urdf,yaml} "$2" --backup=numbered ;;
    nuscenes)
      for table in sensor calibrated_sensor sample_data ego_pose log; do
        cat "$root/tests/read/input/nuscenes/v1.0-mini/$table.json"
        printf '\0'
      done > "$2/tables"
      ;;
    ros_message)
      cmake --build "$build" --target ros_message_seeds
      "$programs/ros_message_seeds" "$2" "$bags"/*.mcap "$bags"/*.bag "$bags"/containers/*.db3
      ;;
    *) find "$root/tests" -type f -name "*.$1" -size -64k -exec cp {} "$2" \; ;;
  esac
  if [[ -d $root/tests/fuzz/$1_seeds ]]; then
    cp "$root/tests/fuzz/$1_seeds"/* "$2"
  fi
}

cmake -S "$root" -B "$build" -G Ninja -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
  -DCMAKE_BUILD_TYPE=None -DRADARCAL_BUILD_FUZZERS=ON > /dev/null

status=0
for name in "${names[@]}"; do
  cmake --build "$build" --target "${name}_fuzzer"
  corpus=$build/corpus/$name
  mkdir -p "$corpus"
  seed "$name" "$corpus"
  if "$programs/${name}_fuzzer" "$corpus" -max_total_time="$seconds" -timeout=20 \
    -malloc_limit_mb=600 -artifact_prefix="$build/$name-" 2> "$build/$name.log"; then
    echo "$name: $(tail -n 1 "$build/$name.log")"
  else
    echo "$name: FAILED; see $build/$name.log"
    status=1
  fi
done
exit $status
