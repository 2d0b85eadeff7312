"""One scan at a time: ego-velocity and the monitor."""

import pickle

import numpy as np
import pandas as pd
import pytest

import radarcal


def test_ego_velocity_of_a_polar_scan_with_traffic():
    azimuth = np.linspace(-1, 1, 30)
    doppler = -8 * np.cos(azimuth) + 2 * np.sin(azimuth)
    doppler[[4, 17]] += 5
    scan = pd.DataFrame({"range": 20.0, "azimuth": azimuth, "doppler": doppler})

    estimate = pickle.loads(pickle.dumps(radarcal.estimate_ego_velocity(scan)))

    assert estimate.velocity == pytest.approx([8, -2, 0], abs=1e-4)
    assert sorted(set(range(30)) - set(estimate.inliers)) == [4, 17]
    assert np.all(np.linalg.eigvalsh(estimate.covariance) > 0) and estimate.failure is None


def test_ego_velocity_in_three_dimensions():
    points = np.random.default_rng(1).uniform([5, -20, -5], [30, 20, 5], (40, 3))
    distance = np.linalg.norm(points, axis=1)
    x, y, z = points.T
    doppler = -points @ [3, 1, 0.5] / distance
    polar = {"range": distance, "azimuth": np.arctan2(y, x), "elevation": np.arcsin(z / distance)}
    for place in {"x": x, "y": y, "z": z}, polar:
        estimate = radarcal.estimate_ego_velocity({**place, "doppler": doppler})
        assert estimate.velocity == pytest.approx([3, 1, 0.5], abs=0.01)
        assert np.all(np.linalg.eigvalsh(estimate.covariance_3d) > 0)


def test_a_scan_without_a_velocity_says_why():
    estimate = radarcal.estimate_ego_velocity({"x": [], "y": [], "doppler": []})
    assert (estimate.velocity, estimate.failure) == (None, "too_few_detections")
    with pytest.raises(radarcal.InputError, match="needs the columns"):
        radarcal.estimate_ego_velocity({"x": [1.0], "y": [1.0]})


def in_time_order(drive):
    frames = [pd.DataFrame(rows).assign(radar=name) for name, rows in drive.radars.items()]
    return pd.concat(frames).sort_values("t", kind="stable")


def test_the_monitor_calibrates_from_scans():
    drive = radarcal.simulate(rig="pair", trajectory="figure-of-eight", duration=40, detections=40)
    monitor = radarcal.Monitor(reference="left")
    assert monitor.motion() is None and not monitor.solve().enough_driven

    for (time, radar), scan in in_time_order(drive).groupby(["t", "radar"]):
        monitor.add_scan(radar, time, scan)
    state = pickle.loads(pickle.dumps(monitor.solve()))

    left, right = drive.mounts
    assert state.enough_driven and not state.alarms
    assert state.radars["right"].yaw_deg.value == pytest.approx(right.yaw_deg - left.yaw_deg, abs=1)
    assert "<td>right</td>" in state._repr_html_()


def test_the_monitor_fuses_velocities_and_names_a_knocked_radar():
    drive = radarcal.simulate(duration=60, velocities=True, knock={"rear_left": (3, 0)})
    monitor = radarcal.Monitor(drive.mounts, tolerance={"yaw": 1})
    for row in in_time_order(drive).itertuples():
        monitor.add_velocity(row.radar, row.t, row.vx, row.vy, np.diag([row.cov_xx, row.cov_yy]))

    motion = monitor.motion()
    speed = np.interp(motion.time, drive.yaw_rate["t"], drive.yaw_rate["speed"])
    assert motion.vx == pytest.approx(speed, abs=0.5) and motion.covariance.shape == (3, 3)
    assert list(monitor.solve().alarms) == ["rear_left"]


def test_the_monitor_warns_of_a_radar_that_it_does_not_watch():
    monitor = radarcal.Monitor(
        [radarcal.Mount("left", 3, 1, 45), radarcal.Mount("right", 3, -1, -45)]
    )
    with pytest.warns(UserWarning, match="no radar named lfet"):
        monitor.add_velocity("lfet", 0.0, 5.0, 0.0)
