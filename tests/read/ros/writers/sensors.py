"""Usage: OUT. Writes bags whose topics are not simply one radar each."""

import math
import random
import sys
from pathlib import Path

import bags
from bags import CLOUD, cloud, header, plain_cloud, xyz
from messages_by_rosbags import DEFINITIONS, HEADER, polar, returns, ti_points
from trajectories import EPOCH, TF, link

KINDS = dict(DEFINITIONS, **{
    "acme/msg/Half": "float64 radial_distance; float64 radial_velocity; float64 azimuth_angle",
    "acme/msg/Spread": "float64 radial_distance_std",
    "acme/msg/Target": "Half a; Spread b",
    "acme/msg/Targets": HEADER + "Target[] targets",
})
SCAN = "radar_msgs/msg/RadarScan"
RANDOM = random.Random(1)


def scan(course=0.0):
    """Eight stationary targets of a radar that moves at 8 m/s, in this direction of its own."""
    points = []
    for slot in range(8):
        distance, azimuth = RANDOM.uniform(4, 30), 0.3 * (slot - 4 + RANDOM.random())
        points.append((distance * math.cos(azimuth), distance * math.sin(azimuth), 0,
                       -8 * math.cos(azimuth - course)))
    return points


def modes(head, step):
    """One sensor's near and far lists take turns; two others share a frame."""
    points = scan()
    mode = "/front/near" if step % 2 else "/front/far"
    yield mode, CLOUD, plain_cloud(head("front"), points)
    if step % 2:
        yield "/front/filtered", CLOUD, plain_cloud(head("front"), points[::2])
    else:
        yield "/umrr/a", CLOUD, plain_cloud(head("umrr"), scan())
        yield "/umrr/b", CLOUD, plain_cloud(head("umrr"), scan(0.1))


def quirks(head, step):
    hsv = [(name, "f") for name in "xyzhsv"]
    yield "/altos", CLOUD, cloud(head("a"), hsv, [(*point, 7.5, step % 2) for point in scan()])
    targets = [dict(a=dict(radial_distance=r, azimuth_angle=a, radial_velocity=d))
               for r, a, _, d in map(polar, scan())]
    yield "/nested", "acme/msg/Targets", dict(header=head("b"), targets=targets)
    yield "/degrees", SCAN, dict(header=head("c"), returns=returns(scan(), math.degrees))
    yield "/radar/objects", CLOUD, plain_cloud(head("d"), scan())
    stale = [dict(f_range=5, f_rangerate=1)] * 20
    yield "/stale", "ars548/msg/DetectionList", dict(header=head("e"), list_detections=stale)
    moved = [(3 - y, 1 + x, 0, doppler) for x, y, _, doppler in scan()]
    yield "/left/points", CLOUD, plain_cloud(head("base_link"), moved)
    yield "/rear/points", CLOUD, plain_cloud(head("base_link"), scan())
    for pair in zip(ti_points(head("f"), scan()), ti_points(head("g"), scan(1))):
        for values in pair:
            yield "/ti", "ti_mmwave_rospkg/msg/RadarScan", values


def on_topics(*feeds):
    def kinds(head, step):
        points = {frame: scan() for _, frame in feeds}
        for topic, frame in feeds:
            yield topic, CLOUD, plain_cloud(head(frame), points[frame])
    return kinds


def write(path, kinds, steps, extra=(), first=0):
    times = [EPOCH + step * 50_000_000 for step in range(first, first + steps)]
    messages = [(time, *message) for step, time in enumerate(times)
                for message in kinds(lambda frame, time=time: header(time, frame), step)]
    bags.write_ros2(path, messages + list(extra), "STORAGE", KINDS)


def main(out):
    write(out / "modes.mcap", modes, 50)
    half = math.sqrt(0.5)
    write(out / "quirks.mcap", quirks, 8, [(EPOCH, "/tf_static", TF, dict(transforms=[
        link(0, "base_link", "left_link", xyz((3, 1, 0.5)), xyz((0, 0, half, half))),
        link(0, "base_link", "rear_link", xyz((-3, 2, 0.5)), xyz((0, 0, 1, 0)))]))])
    write(out / "monday.mcap", on_topics(("/all", "b"), ("/all", "a"), ("/c/cloud", "c"),
                                         ("/c/list", "c")), 3)
    write(out / "tuesday.mcap", on_topics(("/all", "b"), ("/c/list", "c")), 3)
    write(out / "friday.mcap", on_topics(("/all", "a"), ("/c/returns", "c")), 3, first=100)
    write(out / "objects.mcap", on_topics(("/radar/objects", "a")), 1)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
