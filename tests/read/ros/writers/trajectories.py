"""Usage: OUT. Writes one circle, at 5 m/s and 0.5 rad/s, in the messages that can hold it."""

import math
import sys
from pathlib import Path

import bags
from bags import header, xyz

EPOCH = 1_700_000_000 * 10**9
TF = "tf2_msgs/msg/TFMessage"
DEFINITIONS = {TF: "geometry_msgs/TransformStamped[] transforms"}


def link(time, parent, child, position, orientation):
    transform = dict(translation=position, rotation=orientation)
    return dict(header=header(time, parent), child_frame_id=child, transform=transform)


def messages():
    upright = xyz((0, 0, 0, 1))
    lidar = link(0, "base_link", "lidar", xyz((0, 0, 2)), upright)
    yield EPOCH, "/tf_static", TF, dict(transforms=[lidar])
    path = []
    for step in range(20):
        time, yaw = EPOCH + step * 200_000_000, 0.1 * step
        c, s = math.cos(yaw / 2), math.sin(yaw / 2)
        rolled = (c * math.sin(0.05), s * math.sin(0.05), s * math.cos(0.05), c * math.cos(0.05))
        pose = dict(position=xyz((10 * math.sin(yaw), -10 * math.cos(yaw), 1)),
                    orientation=xyz(rolled))
        path = path + [dict(header=header(time, "odom"), pose=pose)]
        if step % 10 == 9:
            yield time, "/path", "nav_msgs/msg/Path", dict(header=header(time, "odom"), poses=path)
        yield time, "/tf", TF, dict(transforms=[
            link(time, "odom", "base_link", **pose),
            link(time, "base_link", "wheel", xyz((0, 1, 0)), upright)])
        for axes, angle in (("/body", 0), ("/world", yaw)):
            twist = dict(linear=xyz((5 * math.cos(angle), 5 * math.sin(angle))), angular={"z": 0.5})
            for topic, own in ((axes, pose), (axes + "_without_pose", {})):
                yield time, topic, "nav_msgs/msg/Odometry", dict(
                    header=header(time, "odom"), child_frame_id="base_link", pose={"pose": own},
                    twist={"twist": twist})


if __name__ == "__main__":
    bags.write_ros2(Path(sys.argv[1]) / "trajectories.mcap", messages(), "STORAGE", DEFINITIONS)
