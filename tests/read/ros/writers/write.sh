#!/usr/bin/env bash
# Has other programs write bags. Without arguments it rewrites ../fixtures. With DRIVE OUT it writes
# a folder of canonical CSV files, such as `radarcal simulate` makes, in every container.
#
# It needs conda-forge's rosbags (ROSBAGS_PYTHON names its Python), Debian's python3-rosbag, lz4 and
# zstd, and npm's @mcap/core (NODE_PATH names its node_modules).
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
python=${ROSBAGS_PYTHON:-python3}
export PYTHONDONTWRITEBYTECODE=1

write_containers() {
  mkdir "$2"
  "$python" "$here/containers_by_rosbags.py" "$1" "$2"
  /usr/bin/python3 "$here/containers_by_ros.py" "$2"
  node "$here/containers_by_mcap.cjs" "$2"
  rm "$2/messages.json"
}

if (($# == 2)); then
  write_containers "$1" "$2"
  exit
fi
fixtures=$here/../fixtures
rm -rf "$fixtures"
"$python" "$here/drive.py" "$fixtures/drive"
write_containers "$fixtures/drive" "$fixtures/containers"
"$python" "$here/messages_by_rosbags.py" "$fixtures/drive" "$fixtures"
"$python" "$here/trajectories.py" "$fixtures"
"$python" "$here/aids.py" "$fixtures"
"$python" "$here/sensors.py" "$fixtures"
