import copy
import inspect
import json
import pickle
import re
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import radarcal

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def result(drive):
    return radarcal.calibrate(drive)


def test_finds_the_simulated_mounts(drive, result):
    left, right = radarcal.read_mounts(drive / "reference/mounts.csv")
    found = result.radars["right"]
    assert (result.status, result.reference, result.frame) == ("ok", "left", "reference")
    assert found.yaw_deg.value == pytest.approx(right.yaw_deg - left.yaw_deg, abs=0.3)
    assert found.yaw_deg.low < found.yaw_deg.value < found.yaw_deg.high
    assert np.hypot(found.x_m.value, found.y_m.value) == pytest.approx(left.y - right.y, abs=0.1)
    assert result.radars["left"].axis_deg is None


def test_equals_the_command_line(command, drive, tmp_path):
    gyro = drive / "reference/yaw_rate.csv"
    done = command(
        "calibrate",
        drive,
        "--output",
        tmp_path / "result.json",
        "--reference",
        "right",
        "--yaw-rate",
        gyro,
        "--time-offset",
        "left=0",
        "--min-range",
        "left=2.5",
        "--frame",
        "vehicle",
        "--centre-between",
        "left,right",
        "--limit",
        "yaw=2",
        "--motion",
        tmp_path / "motion.csv",
    )
    result = radarcal.calibrate(
        drive,
        reference="right",
        yaw_rate=gyro,
        time_offset={"left": 0},
        min_range={"left": 2.5},
        frame="vehicle",
        centre_between=("left", "right"),
        limit={"yaw": 2},
    )

    assert done.returncode == 0, done.stderr
    assert result.to_dict() == json.loads((tmp_path / "result.json").read_text())
    assert str(result) in done.stdout
    motion = np.genfromtxt(tmp_path / "motion.csv", delimiter=",", names=True)
    assert len(motion) > 100 and np.array_equal(result.motion, motion)


def test_results_pickle_and_are_saved(result, tmp_path):
    for other in pickle.loads(pickle.dumps(result)), copy.deepcopy(result):
        assert other == result
        assert np.array_equal(other.motion, result.motion)
    result.save(tmp_path / "result.json")
    assert radarcal.read_result(tmp_path / "result.json").to_dict() == result.to_dict()


def test_shows_as_a_table_in_which_names_stay_text(drive):
    result = radarcal.calibrate({"<b>": drive / "left.csv", "r": drive / "right.csv"}, report=True)
    table = result._repr_html_()
    assert table.count("<tr>") == 3 and "&lt;b&gt;" in table and "<b>" not in table
    assert f"{result.radars['r'].yaw_deg.value:.3f}" in table
    assert "<svg" in result.report

    frame = result.to_pandas()
    assert frame.loc["r", "yaw_deg_low"] == result.radars["r"].yaw_deg.low
    assert np.isnan(frame.loc["<b>", "axis_deg"])


def test_a_straight_road_is_a_result_and_no_error():
    straight = radarcal.simulate(rig="pair", trajectory="straight", duration=20, velocities=True)
    result = radarcal.calibrate(straight.radars)
    assert result.status != "ok" and result.advice
    assert result.radars["right"].axis_deg is None


def test_a_recording_is_read_once_for_many_calibrations(drive, result):
    recording = radarcal.read_recording(drive)
    assert radarcal.calibrate(recording) == result
    assert radarcal.calibrate(recording, reference="right").reference == "right"
    with pytest.raises(TypeError, match="already read.*doppler_sign"):
        radarcal.calibrate(recording, doppler_sign=-1)


def test_drives_keep_their_own_aiding():
    drives = [radarcal.simulate(rig="pair", duration=40, velocities=True, seed=n) for n in (1, 2)]
    result = radarcal.calibrate(
        [
            radarcal.Drive(drives[0].radars),
            radarcal.Drive(drives[1].radars, yaw_rate=drives[1].yaw_rate),
        ]
    )
    aided = [drive["gyro_time_offset_s"] is not None for drive in result.to_dict()["drives"]]
    assert aided == [False, True]


def test_check_equals_the_command_line(command, drive, result, tmp_path):
    result.save(tmp_path / "result.json")
    command(
        "check",
        "--calibration",
        tmp_path / "result.json",
        drive,
        "--tolerance",
        "yaw=1",
        "--output",
        tmp_path / "check.json",
    )
    verdicts = radarcal.check(result, drive, tolerance={"yaw": 1})
    assert verdicts.verdict == "holds"
    assert verdicts.to_dict() == json.loads((tmp_path / "check.json").read_text())
    assert pickle.loads(pickle.dumps(verdicts)) == verdicts


def test_check_names_a_knocked_radar():
    knocked = radarcal.simulate(duration=40, detections=40, knock={"front_left": 2})
    verdicts = radarcal.check(knocked.mounts, knocked.radars)
    assert [r.name for r in verdicts.radars.values() if r.verdict == "moved"] == ["front_left"]
    assert verdicts.to_pandas().loc["front_left", "yaw_change_deg"] == pytest.approx(2, abs=0.3)
    assert "<td>moved</td>" in verdicts._repr_html_()


@pytest.mark.parametrize(
    "name, keywords, flags",
    [
        ("absent.csv", {}, []),
        ("left.csv", {"doppler_sign": 2}, ["--doppler-sign", 2]),
        ("left.csv", {"column": {"doppler": "v"}}, ["--column", "doppler=v"]),
        ("", {"reference": "rear"}, ["--reference", "rear"]),
        ("", {"baseline": ("left", "left", 1)}, ["--baseline", "left,left=1"]),
    ],
)
def test_errors_have_the_command_lines_messages(command, drive, name, keywords, flags):
    with pytest.raises(ValueError) as caught:
        radarcal.calibrate(drive / name, **keywords)
    assert command("calibrate", drive / name, *flags).stderr == f"radarcal: error: {caught.value}\n"
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), radarcal.InputError)


def test_compare_names_the_radar_that_differs(drive, result):
    left, right = radarcal.read_mounts(drive / "reference/mounts.csv")
    assert radarcal.compare([left, right], result).verdict == "holds"
    turned = right._replace(yaw_deg=right.yaw_deg + 2)
    assert radarcal.compare(result, [left, turned]).verdict == "moved"
    assert radarcal.compare(result, [left, turned], tolerance={"yaw": 3}).verdict == "holds"


@pytest.mark.parametrize("aid", ["poses", "imu"])
def test_a_mount_in_space_against_another_sensor(aid):
    mount = radarcal.Mount("radar", 0.2, -0.1, 30, z=0.15, roll_deg=10, pitch_deg=-20)
    drive = radarcal.simulate(
        mounts=[mount], trajectory="carried", duration=40, elevation=True, velocities=True
    )
    result = radarcal.calibrate(drive.radars, frame=aid, **{aid: getattr(drive, aid)})
    radar = result.radars["radar"]
    assert (result.status, result.frame, result.solver.termination) == ("ok", aid, "converged")
    angles = [radar.yaw_deg.value, radar.roll_deg.value, radar.pitch_deg.value]
    assert angles == pytest.approx([30, 10, -20], abs=1)
    assert radar.z_m.value == pytest.approx(0.15, abs=0.05)
    assert max(radar.rotation.half_widths_deg) < 2
    half_width = radar.z_m.high - radar.z_m.value
    assert 2 * np.sqrt(result.covariance[2, 2]) == pytest.approx(half_width, rel=0.3)


def test_a_findings_cure_can_be_passed_back(drive):
    tables = radarcal.read_scans(drive)
    tables["right"]["doppler"] *= -1
    cures = [finding.cure for finding in radarcal.calibrate(tables).findings if finding.cure]
    assert cures == [{"doppler_sign": {"right": -1}}]
    assert radarcal.calibrate(tables, **cures[0], refine=False).status == "ok"


def test_a_part_of_a_drive(drive):
    times = radarcal.read_recording(drive, start=10, end=15).velocities["left"]["t"]
    assert (times.min(), times.max()) == pytest.approx((10, 15), abs=0.1)


def test_a_cure_is_keywords():
    steps = [
        ("unit", "left", "doppler=km/h"),
        ("unit", "poses", "t=ms"),
        ("doppler-sign", "left", "-1"),
        ("upside-down", "a", ""),
        ("upside-down", "b", ""),
        ("time-offset", "left", "37"),
        ("frame", "", "vehicle"),
    ]
    finding = pickle.loads(pickle.dumps(radarcal._findings.to_finding("a", "", "b", steps)))
    assert finding.cure == {
        "unit": {"left": {"doppler": "km/h"}, "poses": {"t": "ms"}},
        "doppler_sign": {"left": -1},
        "upside_down": ["a", "b"],
        "time_offset": {"left": 37.0},
        "frame": "vehicle",
    }


@pytest.mark.parametrize(
    "keywords, error",
    [
        ({"threads": 1.5}, radarcal.InputError),
        ({"seed": -1}, radarcal.InputError),
        ({"min_range": "far"}, radarcal.InputError),
        ({"window": float("nan")}, radarcal.InputError),
        ({"reference": "a\0b"}, radarcal.InputError),
        ({"prior": {"left": {"gyro_scale": 0.1}}}, radarcal.InputError),
        ({"frame": "car"}, radarcal.InputError),
        ({"rate": [1, 2]}, TypeError),
        ({"baseline": ("left", "right")}, TypeError),
    ],
)
def test_a_bad_value_names_its_keyword(drive, keywords, error):
    with pytest.raises(error, match=next(iter(keywords))):
        radarcal.calibrate(drive, **keywords)


def test_a_mistyped_keyword_is_refused(drive):
    with pytest.raises(TypeError, match="dopler_sign.*doppler_sign"):
        radarcal.calibrate(drive, dopler_sign=-1)


@pytest.mark.parametrize(
    "name, options",
    [
        ("calibrate", radarcal.CalibrateOptions),
        ("check", radarcal.CheckOptions),
        ("monitor", radarcal.MonitorOptions),
        ("simulate", radarcal.SimulateOptions),
        ("inspect", radarcal.InputOptions),
    ],
)
def test_keywords_are_the_command_lines_flags(command, name, options):
    flags = set(re.findall(r"^  --(?:no-)?([a-z-]+)", command(name, "--help").stdout, re.MULTILINE))
    by_other_means = {"output", "motion", "drive", "calibration", "interval"}
    by_other_means |= {"config", "write-config", "lidar-poses"}
    if name == "monitor":
        by_other_means |= {"follow", "yaw-rate", "poses", "imu"}  # its methods take the data
    assert {key.replace("_", "-") for key in options.__annotations__} == flags - by_other_means


def test_other_threads_run_during_a_calibration(drive):
    recording = radarcal.read_recording(drive)
    calling = []
    stop = threading.Event()

    def watch(thread):
        while not stop.wait(0.001):
            frame = sys._current_frames()[thread]
            calling.append(inspect.getframeinfo(frame).code_context[0])

    # With so long an interval, the watcher only ever gets a GIL that was given up.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    watcher = threading.Thread(target=watch, args=[threading.get_ident()])
    watcher.start()
    try:
        for _ in range(200):
            radarcal.calibrate(recording, threads=1)
            if any("_core.calibrate(" in line for line in calling):
                return
    finally:
        stop.set()
        watcher.join()
        sys.setswitchinterval(interval)
    pytest.fail("no other thread ran inside the extension")


def test_every_package_has_one_version(command):
    version = radarcal.__version__
    assert command("--version").stdout.split() == ["radarcal", version]
    assert f'version = "{version}"' in (ROOT / "pyproject.toml").read_text()
    assert f"<version>{version}</version>" in (ROOT / "package.xml").read_text()


def test_the_package_is_documented_and_typed():
    assert all(getattr(radarcal, name).__doc__ for name in radarcal.__all__)
    package = Path(radarcal.__file__).parent
    assert (package / "py.typed").exists()
    stubs = re.findall(r"^(?:def|class) (\w+)", (package / "_core.pyi").read_text(), re.MULTILINE)
    assert set(stubs) == {name for name in vars(radarcal._core) if not name.startswith("_")}


def test_the_manuals_snippets_run(tmp_path, monkeypatch):
    manual = (ROOT / "docs/python.md").read_text()
    snippets = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    monkeypatch.chdir(tmp_path)
    names = {}
    for snippet in snippets:
        exec(snippet, names)
    assert names["result"].status == "ok" and names["verdicts"].verdict == "moved"
