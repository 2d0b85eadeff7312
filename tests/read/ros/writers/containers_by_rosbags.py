"""Usage: DRIVE OUT. Writes the drive in each container that `rosbags` knows."""

import base64
import json
import sqlite3
import sys
from pathlib import Path

import bags
from drive import read_drive


def radar_messages(folder):
    return bags.in_order(
        (time + bags.LATENCY, f"/{name}", bags.CLOUD,
         bags.plain_cloud(bags.header(time, f"{name}_link"), points))
        for name, scans in read_drive(folder).items() for time, points in scans)


def write_as_humble(path, messages):
    """Up to Humble, a database holds no definitions."""
    bags.write_ros2(path, messages)
    database = sqlite3.connect(path)
    database.executescript("DROP TABLE message_definitions; PRAGMA page_size = 512; VACUUM")
    database.close()


def write_split(folder, messages):
    """The parts' names sort wrongly as text."""
    folder.mkdir()
    half = len(messages) // 2
    for number, part in ((0, messages[:3]), (9, messages[3:half]), (10, messages[half:])):
        bags.write_ros2(folder / f"drive_{number}.mcap", part, "STORAGE")


def write_for_node(path, messages):
    store = bags.make_store(False)
    rows = [[str(time), topic,
             base64.b64encode(store.serialize_cdr(bags.build(store, name, values), name)).decode()]
            for time, topic, name, values in messages]
    definition = store.generate_msgdef(bags.CLOUD, ros_version=2)[0]
    path.write_text(json.dumps(dict(type=bags.CLOUD, definition=definition, messages=rows)))


def main(drive, out):
    messages = radar_messages(drive)
    bags.write_ros1(out / "rosbags_plain.bag", messages)
    bags.write_ros1(out / "rosbags_lz4.bag", messages, "LZ4")
    bags.write_ros2(out / "rosbags_plain.mcap", messages)
    bags.write_ros2(out / "rosbags_big_endian.mcap", messages, "STORAGE", little_endian=False)
    bags.write_ros2(out / "rosbags_by_message.mcap", messages, "MESSAGE")
    bags.write_ros2(out / "rosbags_whole.mcap.zstd", messages, "FILE")
    bags.write_ros2(out / "rosbags_whole.db3.zstd", messages, "FILE")
    write_as_humble(out / "rosbags_humble.db3", messages)
    write_split(out / "rosbags_split", messages)
    write_for_node(out / "messages.json", messages)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
