"""Uses every Python name and keyword of release 1.0, and the files that it wrote."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import radarcal

OLD = Path(__file__).parent / "written_by_1.0"

READING = dict(
    doppler_sign=1,
    azimuth_sign={"left": 1},
    axes="x-forward",
    upside_down=[],
    column={"left": {"t": "t"}},
    unit={"t": "s"},
    rate=10,
    window=0,
    min_range={"left": np.float32(0.5)},
    inlier_threshold=0.2,
    nominal=OLD / "mounts.csv",
    paper=False,
    seed=np.int64(3),
    threads=1,
)
SOLVING = dict(
    reference="right",
    frame="vehicle",
    require="position",
    limit={"yaw": 2, "axis": 20, "position": 0.5, "time": 0.1},
    baseline=("left", "right", 1.603),
    centre_between=["left", "right"],
    time_offset={"left": 0},
)
SIMULATING = dict(
    rig="pair",
    mounts=[radarcal.Mount("left", 3.5, 0.8, 40), radarcal.Mount("right", 3.4, -0.8, -50)],
    trajectory="figure-of-eight",
    duration=30,
    start_time=5,
    outliers=0.1,
    tyre_slip=0,
    reversing=False,
    elevation=False,
    velocities=False,
    seed=1,
    rate=10,
    detections={"left": 50},
    azimuth_noise=0.3,
    doppler_noise=0.03,
    doppler_step=0.01,
    velocity_noise=0.02,
    slow_error=0,
    time_offset=None,
    roll=0,
    pitch={"left": 0},
    knock={"right": (0, 10)},
)


@pytest.fixture(scope="module")
def drive():
    return radarcal.simulate(**SIMULATING)


def within(old, new):
    """Whether `new` has all that `old` has."""
    if isinstance(old, dict):
        return all(key in new and within(old[key], new[key]) for key in old)
    if isinstance(old, list):
        return len(old) == len(new) and all(map(within, old, new))
    return new == (pytest.approx(old) if isinstance(old, float) else old)


def keys_of(document):
    return set(document) | {f"radars.{key}" for key in document["radars"][0]}


def test_the_types_of_options_have_the_keywords():
    aiding, checking = {"yaw_rate", "poses"}, {"tolerance", "time_offset"}
    for options, keywords in [
        (radarcal.InputOptions, {*READING}),
        (radarcal.ReadOptions, {*READING, *aiding}),
        (radarcal.CalibrateOptions, {*READING, *aiding, *SOLVING, "report"}),
        (radarcal.CheckOptions, {*READING, *aiding, *checking, "report"}),
        (radarcal.MonitorOptions, {*READING, *SOLVING, *checking, "history"}),
        (radarcal.SimulateOptions, {*SIMULATING}),
    ]:
        assert keywords <= options.__annotations__.keys()
    assert issubclass(radarcal.InputError, ValueError) and radarcal.__version__[0].isdigit()


def test_values_keep_their_fields_in_order():
    code, radar, message = finding = radarcal.Finding("a", "b", "c")
    assert (finding.code, finding.radar, finding.message) == (code, radar, message) == finding
    assert radarcal.Estimate._fields == ("value", "low", "high")
    assert radarcal.Mount._fields == ("name", "x", "y", "yaw_deg", "z", "roll_deg", "pitch_deg")
    for kind, names in [
        (radarcal.RadarCalibration, "name yaw_deg axis_deg x_m y_m time_offset_s speed_factor"),
        (radarcal.RadarCheck, "name verdict yaw_change_deg x_change_m y_change_m"),
        (radarcal.Drive, "radars yaw_rate poses"),
        (radarcal.Simulation, "radars mounts yaw_rate poses"),
        (radarcal.EgoEstimate, "velocity covariance inliers failure"),
        (radarcal.Motion, "time vx vy yaw_rate covariance"),
    ]:
        names = tuple(names.split())
        value = kind(*names)
        assert tuple(getattr(value, name) for name in names) == names


def test_calibrate(drive, tmp_path):
    aiding = dict(yaw_rate=drive.yaw_rate, poses=drive.poses)
    result = radarcal.calibrate(drive.radars, **aiding, **READING, **SOLVING, report=True)
    assert isinstance(result, radarcal.Calibration) and isinstance(result.advice, list)
    assert (result.status, result.reference, result.frame) == ("ok", "right", "vehicle")
    assert result.radars["left"].yaw_deg.value == pytest.approx(40, abs=0.5)
    assert result.to_pandas().loc["right", "y_m"] == pytest.approx(-0.8, abs=0.05)
    assert result.mean_velocity_error < 0.2 and "<svg" in result.report
    assert result.motion.dtype.names[:4] == ("t", "vx", "vy", "yaw_rate")
    assert all(isinstance(finding, radarcal.Finding) for finding in result.findings)
    assert len({*result.radars.values()}) == 2 and "left" in result._repr_html_()
    result.save(tmp_path / "result.json")
    assert (tmp_path / "result.json").read_text() == result.to_json()
    assert keys_of(json.loads((OLD / "result.json").read_text())) <= keys_of(result.to_dict())


def test_check(drive, tmp_path):
    recording = radarcal.read_recording([radarcal.Drive(drive.radars, drive.yaw_rate)], **READING)
    assert isinstance(recording, radarcal.Recording)
    assert "rate_unused" in [finding.code for finding in recording.findings]
    assert recording.velocities["left"].dtype.names[:3] == ("t", "vx", "vy")
    options = dict(tolerance={"yaw": 1, "position": 0.5}, time_offset={"right": 0}, report=True)
    check = radarcal.check(OLD / "result.json", recording, **options)
    assert isinstance(check, radarcal.Check) and pickle.loads(pickle.dumps(check)) == check
    assert check.verdict == check.radars["left"].verdict == "holds" and "<svg" in check.report
    assert abs(check.to_pandas().loc["right", "yaw_change_deg"]) < 1
    assert keys_of(json.loads((OLD / "check.json").read_text())) <= keys_of(check.to_dict())


def test_scan_by_scan(drive):
    with pytest.warns(UserWarning, match="rate"):
        scans = radarcal.read_scans(drive.radars, **READING)["left"]
    scan = scans[scans["t"] == scans["t"][-1]]
    estimate = radarcal.estimate_ego_velocity(scan, inlier_threshold=0.2, paper=False, seed=1)
    assert estimate.covariance.shape == (2, 2) and len(estimate.inliers) > 10

    options = dict(READING, **SOLVING, tolerance={"yaw": 1}, history=60)
    options.update(frame="reference", centre_between=None)
    monitor = radarcal.Monitor(calibration=radarcal.read_result(OLD / "result.json"), **options)
    old = radarcal.read_scans(OLD / "velocities.csv")
    for time, radar, vx, vy in sorted((t, r, *v[:2]) for r in old for t, *v in old[r].tolist()):
        monitor.add_velocity(radar=radar, time=time, vx=vx, vy=vy, covariance=np.eye(2) * 1e-3)
    state = monitor.solve()
    assert isinstance(state, radarcal.MonitorState)
    assert isinstance(monitor.motion(), radarcal.Motion)
    assert state.enough_driven and state.time == time and state.alarms == {} and not state.advice
    assert list(state.radars) == ["left", "right"]
    assert state.to_dict() == json.loads(state.to_json())
    monitor.add_scan(radar="left", time=time + 0.1, scan=scan)


def test_the_releases_files_open_whole():
    written = json.loads((OLD / "result.json").read_text())
    del written["radarcal_version"]
    assert within(written, radarcal.read_result(OLD / "result.json").to_dict())
    mounts = {mount.name: mount for mount in radarcal.read_mounts(OLD / "mounts.urdf")}
    for radar in written["radars"][1:]:
        assert mounts[radar["name"]].yaw_deg == pytest.approx(radar["yaw_deg"]["value"], abs=1e-3)
    assert "right" in radarcal.inspect(OLD / "velocities.csv", threads=1)
