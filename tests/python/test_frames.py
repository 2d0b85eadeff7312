"""Mounts in other frames than the vehicle's."""

from pathlib import Path

import numpy as np
import pytest

import radarcal


@pytest.fixture(scope="module")
def truth(drive):
    return radarcal.read_mounts(drive / "reference/mounts.csv")


def write_links(path, root, mounts):
    lines = [
        f"  {m.name}: {{x: {m.x}, y: {m.y}, z: {m.z}, roll: 0, pitch: 0, "
        f"yaw: {np.radians(m.yaw_deg)}}}\n"
        for m in mounts
    ]
    path.write_text(f"{root}:\n" + "".join(lines))
    return path


def test_link_and_frame_name_the_sensor(drive, truth, tmp_path):
    poses = drive / "reference/poses.csv"
    links = [*truth, radarcal.Mount("ins", 0, 0, 0), radarcal.Mount("lidar", 1, 0, 90)]
    car = write_links(tmp_path / "car.yaml", "base_link", links)
    result = radarcal.calibrate(drive / "left.csv", poses=poses, frame="poses")
    with pytest.raises(radarcal.InputError, match="--link poses=LINK"):
        radarcal.compare(car, result)
    assert radarcal.compare(car, result, link={"poses": "ins"}).verdict == "holds"
    assert radarcal.compare(car, result, link={"poses": "lidar"}).verdict == "moved"
    assert radarcal.check(car, drive, poses=poses, link={"poses": "lidar"}).verdict == "moved"
    assert radarcal.check(truth, drive, poses=poses, frame="poses").verdict == "holds"
    with pytest.raises(radarcal.InputError, match="a dict"):
        radarcal.compare(car, result, link="ins")
    with pytest.raises(TypeError, match="axle_at"):
        radarcal.compare(car, result, axle=1)


def test_axle_at_is_the_cure_of_an_origin_off_the_axle(drive, truth, tmp_path):
    car = write_links(tmp_path / "car.yaml", "hull", [m._replace(x=m.x - 0.4) for m in truth])
    yaw_rate = drive / "reference/yaw_rate.csv"
    recording = radarcal.read_recording(drive, yaw_rate=yaw_rate, nominal=car)
    link = {"vehicle": "hull"}

    def findings(**options):
        result = radarcal.calibrate(recording, frame="vehicle", **options)
        return {finding.code: finding for finding in result.findings}

    assert "nominal_not_on_vehicle" in findings()
    cure = findings(link=link)["origin_off_axle"].cure
    assert cure == {"axle_at": pytest.approx(-0.4, abs=0.05)}
    assert not {"origin_off_axle", "nominal_not_on_vehicle"} & set(findings(link=link, **cure))
    left = drive / "left.csv"
    assert radarcal.check(car, left, yaw_rate=yaw_rate, link=link).verdict == "moved"
    assert radarcal.check(car, left, yaw_rate=yaw_rate, link=link, **cure).verdict == "holds"


def test_a_lidar_takes_the_place_of_the_poses(tmp_path):
    drive = radarcal.simulate(rig="pair", duration=3)
    with pytest.raises(radarcal.InputError, match="holds no PCD or .bin file"):
        radarcal.calibrate(drive.radars, lidar=tmp_path, frame="lidar")
    with pytest.raises(radarcal.InputError, match="both given"):
        radarcal.calibrate(radarcal.Drive(drive.radars, poses=drive.poses, lidar=tmp_path))


def test_a_simulated_lidar_lasts_as_long_as_its_path():
    drive = radarcal.simulate(
        rig="pair", trajectory="figure-of-eight", duration=12, detections=40, with_lidar=True
    )
    found = radarcal.calibrate(drive.radars, lidar=drive.lidar, frame="lidar").radars["left"]
    true = drive.mounts_in_lidar[0]
    assert true.x == pytest.approx(2.1)
    assert (found.x_m.value, found.y_m.value) == pytest.approx((true.x, true.y), abs=0.05)
    folder = Path(drive.lidar)
    assert len(list(folder.glob("*.pcd"))) == 120
    del drive
    assert not folder.exists()
