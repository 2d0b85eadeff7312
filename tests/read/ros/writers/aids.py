"""Usage: OUT. Writes a circle of 10 m, at 5 m/s and 0.5 rad/s, as drivers of aids publish it."""

import math
import sys
from pathlib import Path

import bags
from bags import CLOUD, header, plain_cloud, xyz
from trajectories import EPOCH, TF, link

IMU = "sensor_msgs/msg/Imu"
REPORT = "autoware_vehicle_msgs/msg/VelocityReport"
DEFINITIONS = {
    TF: "geometry_msgs/TransformStamped[] transforms",
    REPORT: "std_msgs/Header header; float32 longitudinal_velocity; float32 lateral_velocity; "
    "float32 heading_rate",
    "acme/msg/Header": "uint16 counter",
    "acme/msg/Echo": "float32 x; float32 y; byte doppler",
    "acme/msg/Echoes": "Echo[] echoes",
    "acme/msg/Cycle": "acme/Header header; float32[] x; float32[] y; float32[] doppler",
}
ABSENT = [-1]
STEP = 100_000_000


def turned(yaw):
    return xyz((0, 0, math.sin(yaw / 2), math.cos(yaw / 2)))


def circle(time):
    """The position and the yaw."""
    yaw = 0.5 * (time - EPOCH) / 1e9
    return (10 * math.sin(yaw), -10 * math.cos(yaw), 0), yaw


def frames():
    """The lidar is 1 m ahead of base_link and turned by 90 degrees. base_link rises at 1 cm/s."""
    yield EPOCH, "/tf_static", TF, dict(transforms=[
        link(0, "rack", "radar", xyz((3, 0, 0)), turned(0))])
    for step in range(-1, 21):
        time = EPOCH + step * STEP + STEP // 2
        yield time, "/tf", TF, dict(transforms=[
            link(time, "base_footprint", "base_link", xyz((0, 0, 0.001 * (step + 0.5))), turned(0)),
            link(time, "base_link", "lidar", xyz((1, 0, 0)), turned(math.pi / 2)),
            link(time, "base_link", "rack", xyz((0, 0.4, 2)), turned(0)),
            link(time, "base_link", "ins", xyz((0, 0.5, 0)), turned(0)),
            link(time, "base_link", "wheel", xyz((0, 1, 0)), turned(step)),
            link(time, "map", "odom", xyz((step // 5, 0, 0)), turned(0))])
    for step in range(20):
        time = EPOCH + step * STEP
        place, yaw = circle(time)
        yield time, "/tf", TF, dict(transforms=[
            link(time, "odom", "base_footprint", xyz(place), turned(yaw))])
        yield time, "/other/tf", TF, dict(transforms=[
            link(time, "world", name, xyz((step, 0, 0)), turned(0)) for name in ("a", "b")])
        yield time, "/marks", "visualization_msgs/msg/Marker", dict(
            header=header(time, "radar"), pose=dict(position={"x": step}, orientation=turned(1)))
        for name in ("ins", "loose"):
            twist = dict(linear={"x": 4.75}, angular={"z": 0.5})
            yield time, "/" + name, "geometry_msgs/msg/TwistStamped", dict(
                header=header(time, name), twist=twist)
        yield time, "/velocity_status", REPORT, dict(
            header=header(time, "base_link"), longitudinal_velocity=5, heading_rate=0.5)
    yield EPOCH, "/points", CLOUD, plain_cloud(header(EPOCH, "lidar"), [(1, 2, 3, 4)], "intensity")


def imus():
    """The acceleration along x is the number of tenths of a second."""
    for half in range(21):
        time = EPOCH + half * STEP // 2
        gyro = dict(angular_velocity={"z": 0.5})
        force = dict(linear_acceleration=xyz((half / 2, 0, 9.8)))
        if half % 2:
            marked = dict(linear_acceleration={"x": 77}, linear_acceleration_covariance=ABSENT)
            messages = [("/both", "both", gyro | marked), ("/camera/gyro", "camera_gyro", gyro),
                        ("/lone", "lone", gyro)]
        else:
            marked = dict(angular_velocity={"z": 77}, angular_velocity_covariance=ABSENT)
            messages = [("/both", "both", force | marked), ("/camera/accel", "camera_accel", force)]
        for topic, frame, values in messages:
            yield time, topic, IMU, dict(header=header(time, frame), **values)


def fixes(with_imu):
    """At 48 degrees north. The antenna is 1 m ahead of the IMU. The first message has no fix."""
    latitude, squared_eccentricity = math.radians(48), 0.00669438
    w = 1 - squared_eccentricity * math.sin(latitude) ** 2
    meridian, normal = 6378137 * (1 - squared_eccentricity) / w**1.5, 6378137 / math.sqrt(w)
    yield EPOCH, "/tf_static", TF, dict(transforms=[
        link(0, "imu", "antenna", xyz((1, 0, 0)), turned(0))])
    for step in range(-1, 20):
        time = EPOCH + step * STEP
        (x, y, _), yaw = circle(time)
        east, north = x + math.cos(yaw), y + math.sin(yaw)
        yield time, "/fix", "sensor_msgs/msg/NavSatFix", dict(
            header=header(time, "antenna"), status={"status": -1 if step < 0 else 2},
            latitude=48 + math.degrees(north / meridian), altitude=0.0,
            longitude=11 + math.degrees(east / normal / math.cos(latitude)))
    for step in range(-2, 21):
        time = EPOCH + step * STEP + STEP // 2
        values = dict(header=header(time, "imu"), orientation=turned(circle(time)[1]))
        yield time, "/imu_raw", IMU, dict(values, orientation_covariance=ABSENT)
        if with_imu:
            yield time, "/imu", IMU, values


def main(out):
    for name, messages in (("frames", frames()), ("imus", imus()), ("fixes", fixes(True)),
                           ("fixes_alone", fixes(False))):
        bags.write_ros2(out / f"{name}.mcap", messages, "STORAGE", DEFINITIONS)
    echoes = dict(echoes=[dict(x=3, y=4, doppler=-2)])
    bags.write_ros1(out / "byte.bag", [(EPOCH, "/radar", "acme/msg/Echoes", echoes)], "BZ2",
                    DEFINITIONS)
    later = EPOCH + 3600 * 10**9
    cycle = dict(header={"counter": 9}, x=[3], y=[4], doppler=[-2])
    bags.write_ros2(out / "own_header.mcap", [(later, "/radar", "acme/msg/Cycle", cycle)], None,
                    DEFINITIONS)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
