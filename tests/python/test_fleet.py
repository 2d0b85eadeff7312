"""examples/check_fleet.py, on a local cluster of worker processes."""

import csv
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples/check_fleet.py"


def check_fleet(*arguments):
    return subprocess.run(
        [sys.executable, EXAMPLE, *arguments], capture_output=True, text=True, timeout=300
    )


def test_names_the_moved_radar_and_a_bad_file_fails_alone(command, tmp_path):
    fleet, review = tmp_path / "fleet", tmp_path / "review"
    simulate = ["simulate", "--duration", 40, "--detections", 40, "--output"]
    command(*simulate, tmp_path / "first")
    command(*simulate, fleet / "van/monday", "--seed", 1)
    shutil.copytree(fleet / "van/monday", fleet / "=bus/monday")
    knocked = ["--seed", 2, "--start-time", 86400, "--knock", "rear_left=2"]
    command(*simulate, fleet / "=bus/later", *knocked)
    command("calibrate", tmp_path / "first", "--output", fleet / "van/calibration.json")
    shutil.copy(fleet / "van/calibration.json", fleet / "=bus")
    (fleet / "van/broken.csv").write_text("t,range,azimuth,doppler\n0,far,0,0\n")
    # A drive that has its result is not read again.
    (fleet / "van/sunday").mkdir()
    (review / "van").mkdir(parents=True)
    shutil.copy(fleet / "van/calibration.json", review / "van/sunday.json")

    done = check_fleet(fleet, "--workers", "2", "--output", review)

    assert done.returncode == 1, done.stderr
    with open(review / "workshop.csv", newline="") as file:
        failed, moved = csv.DictReader(file)
    assert (moved["vehicle"], moved["radar"], moved["verdict"]) == ("'=bus", "rear_left", "moved")
    assert float(moved["step_deg"]) == pytest.approx(2, abs=0.3)
    assert "later" in moved["drive"]
    assert (failed["drive"], failed["verdict"]) == ("broken.csv", "error")
    assert "far" in failed["message"]
    for vehicle in ("van", "=bus"):
        assert "Over time" in (review / vehicle / "report.html").read_text()


def test_never_writes_over_a_drive(tmp_path):
    drive = tmp_path / "van/monday.csv"
    drive.parent.mkdir()
    drive.write_text("kept")
    assert check_fleet(tmp_path, "--output", drive).returncode == 2
    assert drive.read_text() == "kept"
