"""`radarcal monitor` on a bag that this process is writing, and on a terminal."""

import json
import os
import pty
import sqlite3
import struct
import subprocess
import threading

import numpy as np
import pytest

import radarcal

START = 1_772_438_400
CLOUD = "sensor_msgs/msg/PointCloud2"
TOPICS = ["/left", "/right"]


def sized(data):
    data = data.encode() if isinstance(data, str) else data
    return struct.pack("<I", len(data)) + data


def cloud(nanoseconds, frame, points):
    out = bytearray()

    def put(kind, *values):
        for value in values:
            out.extend(bytes(-len(out) % struct.calcsize(kind)))
            out.extend(struct.pack("<" + kind, value))

    def put_text(text):
        put("I", len(text) + 1)
        out.extend(text.encode() + b"\0")

    put("I", *divmod(nanoseconds, 10**9))
    put_text(frame)
    put("I", 1, len(points), 3)
    for place, name in enumerate(["x", "y", "doppler"]):
        put_text(name)
        put("I", 4 * place)
        put("B", 7)
        put("I", 1)
    put("B", 0)
    put("I", 12, points.nbytes, points.nbytes)
    return b"\0\1\0\0" + out + points.tobytes() + b"\1"


class Sqlite:
    def __init__(self, stem):
        self.database = sqlite3.connect(f"{stem}.db3")
        self.database.executescript(
            "PRAGMA journal_mode = WAL;"
            "CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type, serialization_format);"
            "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);"
        )
        for number, topic in enumerate(TOPICS):
            row = number, topic, CLOUD
            self.database.execute("INSERT INTO topics VALUES(?, ?, ?, 'cdr')", row)
        self.flush, self.close = self.database.commit, self.database.close

    def write(self, topic, time, data):
        self.database.execute("INSERT INTO messages VALUES(NULL, ?, ?, ?)", (topic, time, data))


class Mcap:
    MAGIC = b"\x89MCAP0\r\n"

    def __init__(self, stem):
        self.file = open(f"{stem}.mcap", "wb")
        self.flush = self.file.flush
        self.file.write(self.MAGIC)
        self.record(1, sized("ros2") + sized(""))
        self.record(3, b"\1\0" + sized(CLOUD) + sized("ros2msg") + sized(""))
        for number, topic in enumerate(TOPICS):
            self.record(4, struct.pack("<HH", number, 1) + sized(topic) + sized("cdr") + sized(""))

    def record(self, opcode, body):
        self.file.write(struct.pack("<BQ", opcode, len(body)) + body)

    def write(self, topic, time, data):
        self.record(5, struct.pack("<HIQQ", topic, 0, time, time) + data)

    def close(self):
        self.record(15, bytes(4))
        self.record(2, bytes(20))
        self.file.write(self.MAGIC)
        self.file.close()


def messages_of(drive):
    messages = []
    for topic, name in enumerate(TOPICS):
        rows = radarcal.read_scans(drive / f"{name[1:]}.csv")[name[1:]]
        for time in np.unique(rows["t"]):
            scan = rows[rows["t"] == time]
            points = np.stack([scan["x"], scan["y"], scan["doppler"]], 1).astype("<f4")
            stamp = START * 10**9 + round(time * 1e9)
            messages.append((topic, stamp, cloud(stamp, name[1:], points)))
    return sorted(messages, key=lambda message: message[1])


@pytest.mark.parametrize("recorder", [Sqlite, Mcap])
def test_follows_a_recorder_across_its_splits(command, drive, tmp_path, recorder):
    messages = messages_of(drive)
    line = ["radarcal", "monitor", tmp_path, "--interval", "9"]
    lines = []
    with subprocess.Popen([*line, "--follow"], stdout=subprocess.PIPE, text=True) as monitor:
        watchdog = threading.Timer(120, monitor.kill)
        watchdog.start()
        for quarter, indices in enumerate(np.array_split(range(len(messages)), 4)):
            if quarter % 2 == 0:
                part = recorder(tmp_path / f"drive_{quarter // 2}")
            for index in indices:
                part.write(*messages[index])
            part.flush()
            # Each line comes while its part is still open.
            lines.append(monitor.stdout.readline())
            if quarter % 2 == 1:
                part.close()
        (tmp_path / "metadata.yaml").touch()
        lines += monitor.stdout.readlines()
        watchdog.cancel()
    assert monitor.returncode == 0
    assert json.loads(lines[-1])["enough_driven"]
    assert "".join(lines) == command(*line[1:]).stdout


def test_a_terminal_gets_lines_that_update_in_place(drive):
    screen, terminal = pty.openpty()
    subprocess.run(["radarcal", "monitor", drive, "--interval", "25"], stdout=terminal, check=True)
    first, second = os.read(screen, 4096).decode().split("A\x1b[J")
    os.close(screen)
    os.close(terminal)
    assert first.endswith(f"\x1b[{first.count(chr(10))}")
    assert "enough driven" in second and "0.75 m" in second and "{" not in second


def test_one_stamp_far_ahead_does_not_silence_a_stream(command, drive):
    header, *rows = command("velocity", drive).stdout.splitlines(keepends=True)
    rows[200] = "1000000" + rows[200][rows[200].index(",") :]
    done = subprocess.run(
        ["radarcal", "monitor", "--interval", "9"],
        input="".join([header, *rows]),
        capture_output=True,
        text=True,
    )
    times = [round(json.loads(line)["time"]) for line in done.stdout.splitlines()]
    assert times == [9, 18, 27, 36, 40]
