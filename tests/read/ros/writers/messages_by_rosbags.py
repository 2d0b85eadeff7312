"""Usage: DRIVE OUT. Writes the small drive as each kind of radar message, and some aiding."""

import math
import sys
from pathlib import Path

import bags
from bags import CLOUD, cloud, header, plain_cloud, xyz
from drive import EPOCH, read_drive

HEADER = "std_msgs/Header header; "
MOVING = ("uint8 id; geometry_msgs/PoseWithCovariance position; "
          "geometry_msgs/TwistWithCovariance relative_velocity; int8 invalid_state")
DEFINITIONS = {
    "tf2_msgs/msg/TFMessage": "geometry_msgs/TransformStamped[] transforms",
    "radar_msgs/msg/RadarReturn":
        "float32 range; float32 azimuth; float32 elevation; float32 doppler_velocity; "
        "float32 amplitude",
    "radar_msgs/msg/RadarScan": HEADER + "RadarReturn[] returns",
    "early/msg/RadarScan": HEADER + "radar_msgs/RadarReturn[] points",
    "ti_mmwave_rospkg/msg/RadarScan":
        HEADER + "uint16 point_id; float32 x; float32 y; float32 z; float32 range; "
        "float32 velocity; uint16 doppler_bin; float32 bearing; float32 intensity",
    "ars_40X/msg/Cluster": MOVING,
    "ars_40X/msg/ClusterList": HEADER + "Cluster[] clusters",
    "ars_40X/msg/ObjectList": HEADER + "Cluster[] objects",
    "ars430/msg/RadarDetection":
        "float32 f_Range; float32 f_VrelRad; float32[] a_AzAng_hyp; float32[] a_Prob_hyp",
    "ars430/msg/RadarDetectionImage":
        HEADER + "uint32 u_NofDetections; RadarDetection[] a_RadarDetectionList",
    "ars548/msg/Detection":
        "float32 f_azimuthangle; float32 f_azimuthanglestd; uint8 u_invalidflags; "
        "float32 f_elevationangle; float32 f_range; float32 f_rangerate; int8 s_rcs",
    "ars548/msg/DetectionList":
        HEADER + "Detection[20] list_detections; uint32 list_numofdetections",
    "acme/msg/Sweep":
        "uint8 NEAR=1; string[] notes; float64[] unused; " + HEADER
        + "float64[] range; uint8 mode; float64[] azimuth_deg; float32[] radial_speed",
    "acme/msg/Waypoint": "float64 x; float64 y; float64 speed",
    "acme/msg/Route": HEADER + "Waypoint[] waypoints",
}


def polar(point):
    x, y, z, doppler = point
    return math.hypot(x, y, z), math.atan2(y, x), math.atan2(z, math.hypot(x, y)), doppler


def returns(points, angle=float):
    return [dict(range=r, azimuth=angle(a), elevation=angle(e), doppler_velocity=d)
            for r, a, e, d in map(polar, points)]


def velocity(point):
    """A relative velocity with this Doppler, and a part across the line of sight."""
    x, y, _, doppler = point
    return (doppler * x - 2 * y) / math.hypot(x, y), (doppler * y + 2 * x) / math.hypot(x, y), 0


def ti_points(head, points):
    # The ids skip, as they do where the driver drops points, and the bearing is left unset.
    return [dict(header=head, point_id=2 * i, velocity=point[3], **xyz(point[:3]))
            for i, point in enumerate(points)]


def spatial_kinds(head, points):
    """Yields (topic, type, values); `head` makes the header for a frame."""
    layout = [("Doppler", "d"), ("", "3x"), ("z", "f"), ("id", "H"), ("y", "d"), ("x", "f")]
    shuffled = [(d, z, 7, y, x) for x, y, z, d in points]
    yield "/front/shuffled", CLOUD, cloud(head("a"), layout, shuffled, ">", rows=2)
    layout = [("x_cm", "H"), ("y_cm", "h"), ("z_mm", "h"), ("v_r_mmps", "i")]
    whole = [(round(x * 100), round(y * 100), round(z * 1e3), round(d * 1e3))
             for x, y, z, d in points]
    yield "/front/integers", CLOUD, cloud(head("b"), layout, whole)
    channels = [dict(name="rcs", values=[1] * len(points)),
                dict(name="velocity", values=[point[3] for point in points])]
    yield "/front/channels", "sensor_msgs/msg/PointCloud", dict(
        header=head("c"), points=[xyz(point[:3]) for point in points], channels=channels)
    yield "/front/returns", "radar_msgs/msg/RadarScan", dict(
        header=head("d"), returns=returns(points))
    yield "/front/early", "early/msg/RadarScan", dict(header=head("e"), points=returns(points))
    for values in ti_points(head("f"), points):
        yield "/front/ti", "ti_mmwave_rospkg/msg/RadarScan", values
    with_stale = [dict(f_range=r, f_azimuthangle=a, f_elevationangle=e, f_rangerate=d)
                  for r, a, e, d in map(polar, points + points[:4])]
    yield "/front/ars548", "ars548/msg/DetectionList", dict(
        header=head("g"), list_detections=with_stale, list_numofdetections=len(points))


def planar_kinds(head, points):
    layout = [(name, "f") for name in ("x", "y", "z", "vx_comp", "vy_comp", "vx", "vy")]
    yield "/left/nuscenes", CLOUD, cloud(
        head("h"), layout, [(*point[:3], 0, 0, *velocity(point)[:2]) for point in points])
    clusters = [dict(position={"pose": {"position": xyz(point[:3])}},
                     relative_velocity={"twist": {"linear": xyz(velocity(point))}})
                for point in points]
    yield "/left/clusters", "ars_40X/msg/ClusterList", dict(header=head("i"), clusters=clusters)
    yield "/objects", "ars_40X/msg/ObjectList", dict(header=head("i"), objects=clusters[:1])
    detections = [dict(f_Range=r, f_VrelRad=d, a_AzAng_hyp=[a, 1] if i % 4 else [1, a],
                       a_Prob_hyp=[0.8, 0.2] if i % 4 else [0.3, 0.7])
                  for i, (r, a, _, d) in enumerate(map(polar, points))]
    yield "/left/ars430", "ars430/msg/RadarDetectionImage", dict(
        header=head("j"), u_NofDetections=len(points), a_RadarDetectionList=detections)
    distance, azimuth, _, doppler = zip(*map(polar, points))
    yield "/left/arrays", "acme/msg/Sweep", dict(
        notes=["near", "far"], header=head("k"), range=distance, radial_speed=doppler,
        azimuth_deg=[math.degrees(angle) for angle in azimuth])


def no_radars(head, points):
    yield "/lidar", CLOUD, dict(plain_cloud(head("l"), points[:2], "intensity"), height=9)
    yield "/radar_compensated", CLOUD, plain_cloud(head("m"), points[:2], "v_r_compensated")
    yield "/camera", "sensor_msgs/msg/Image", dict(header=head("n"), data=[9] * 30)
    yield "/route", "acme/msg/Route", dict(header=head("o"), waypoints=[dict(x=1, y=2, speed=3)])


def traps(head, points):
    yield "/degrees", "radar_msgs/msg/RadarScan", dict(
        header=head("a"), returns=returns(points, math.degrees))
    yield "/odd_name", CLOUD, plain_cloud(head("b"), points, "w")
    yield "/unstamped", CLOUD, plain_cloud(header(0, "c"), points)
    for frame in ("d", "e"):
        yield "/shared", CLOUD, plain_cloud(head(frame), points)
    yield "/overrun", CLOUD, dict(plain_cloud(head("f"), points), width=17)


def twice(head, points):
    for values in ti_points(head("ti"), points):
        yield "/ti/radar_scan", "ti_mmwave_rospkg/msg/RadarScan", values
    yield "/ti/radar_scan_pcl", CLOUD, plain_cloud(head("ti"), points, "velocity")


def in_idl(head, points):
    echoes = [dict(valid=True, range_rate=point[3], id=-1, **xyz(point[:3])) for point in points]
    yield "/front", "acme/msg/Frame", dict(label="near", header=head("a"), echoes=echoes)


def aiding(head, points):
    """The vehicle drives at 8 m/s and turns at 0.25 rad/s, at (3, 4) and heading 0.5 rad."""
    yield "/front", CLOUD, plain_cloud(head("front_link"), points)
    on_its_side = dict(angular_velocity={"y": 0.25}, linear_acceleration={"y": 9.8})
    days_late = head("imu_link")
    days_late["stamp"]["sec"] -= 300_000
    yield "/imu", "sensor_msgs/msg/Imu", dict(header=days_late, **on_its_side)
    yield "/loose_imu", "sensor_msgs/msg/Imu", dict(header=head("loose"), **on_its_side)
    twist = dict(linear={"x": 8}, angular={"z": 0.25})
    pose = dict(position=xyz((3, 4, 0)), orientation=xyz((0, 0, math.sin(0.25), math.cos(0.25))))
    yield "/twist", "geometry_msgs/msg/TwistStamped", dict(header=head("base_link"), twist=twist)
    yield "/twist_covariance", "geometry_msgs/msg/TwistWithCovarianceStamped", dict(
        header=head("base_link"), twist={"twist": twist})
    yield "/cmd_vel", "geometry_msgs/msg/Twist", twist
    yield "/pose", "geometry_msgs/msg/PoseStamped", dict(header=head("map"), pose=pose)
    # Of a body 2 m to the left of the vehicle's origin.
    beside = dict(pose, position=xyz((3 - 2 * math.sin(0.5), 4 + 2 * math.cos(0.5), 0)))
    yield "/odom", "nav_msgs/msg/Odometry", dict(
        header=head("odom"), child_frame_id="wheel", pose={"pose": beside},
        twist={"twist": dict(twist, linear={"x": 7.5})})


def tf_static(time):
    def link(parent, child, translation, rotation):
        transform = dict(translation=xyz(translation), rotation=xyz(rotation))
        return dict(header=header(0, parent), child_frame_id=child, transform=transform)

    half = math.sqrt(0.5)
    return time, "/tf_static", "tf2_msgs/msg/TFMessage", dict(transforms=[
        link("base_link", "imu_link", (0, 0, 1), (half, 0, 0, half)),
        link("base_link", "wheel", (0, 2, 0), (0, 0, 0, 1)),
        link("base_link", "bumper", (3, 0, 0.5), (0, 0, half, half)),
        link("bumper", "front_link", (1, 0, 0), (0, 0, 0, 1))])


def over(scans, kinds):
    return [(time + bags.LATENCY, *message) for time, points in scans
            for message in kinds(lambda frame, time=time: header(time, frame), points)]


def main(drive, out):
    front, left = (drive[name][:3] for name in ("front", "left"))
    kinds = over(front, spatial_kinds) + over(left, planar_kinds) + over(front, no_radars)
    bags.write_ros1(out / "kinds.bag", kinds, "BZ2", DEFINITIONS)
    bags.write_ros2(out / "kinds.mcap", kinds, "STORAGE", DEFINITIONS)
    bags.write_ros2(out / "traps.mcap", over(front, traps), "STORAGE", DEFINITIONS)
    both = over(front, twice)
    bags.write_ros2(out / "twice.mcap", both, "STORAGE", DEFINITIONS)
    both.remove(next(message for message in both if message[2] == CLOUD))
    bags.write_ros2(out / "twice_cloud_late.mcap", both, "STORAGE", DEFINITIONS)
    idl = {"acme/msg/Frame": Path(__file__).with_name("Frame.idl").read_text()}
    bags.write_ros2(out / "idl.mcap", over(front, in_idl), None, idl)
    motion = over(front, aiding) + [tf_static((EPOCH + 1) * 10**9)]
    bags.write_ros1(out / "aiding.bag", motion, "BZ2", DEFINITIONS)
    bags.write_ros2(out / "aiding.mcap", motion, "STORAGE", DEFINITIONS)


if __name__ == "__main__":
    main(read_drive(sys.argv[1]), Path(sys.argv[2]))
