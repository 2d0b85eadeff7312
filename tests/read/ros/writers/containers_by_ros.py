"""Usage: OUT. Has ROS 1's own `rosbag` rewrite OUT/rosbags_plain.bag in small chunks."""

import shutil
import sys
from pathlib import Path

import rosbag


def write(path, messages, compression, killed_copy=None):
    with rosbag.Bag(str(path), "w", compression, chunk_threshold=2000) as bag:
        for message in messages:
            bag.write(*message)
        if killed_copy:
            bag._file.flush()
            shutil.copy(path, killed_copy)


def main(out):
    with rosbag.Bag(str(out / "rosbags_plain.bag")) as bag:
        messages = list(bag.read_messages())
    write(out / "ros_lz4.bag", messages, "lz4")
    write(out / "ros_bz2.bag", messages, "bz2")
    write(out / "ros_plain.bag", messages, "none", killed_copy=out / "ros_unindexed.bag.active")
    (out / "ros_plain.bag").unlink()

    half = len(messages) // 2
    with rosbag.Bag(str(out / "ros_unsorted.bag"), "w", "lz4") as bag:
        for part in (messages[half:], messages[:half]):
            for message in part:
                bag.write(*message)
            bag.flush()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
