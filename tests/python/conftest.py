"""The tests use whichever `radarcal` Python imports, and the command that is on the path."""

import subprocess

import pytest


@pytest.fixture(scope="session")
def command():
    def run(*arguments):
        return subprocess.run(["radarcal", *map(str, arguments)], capture_output=True, text=True)

    return run


@pytest.fixture(scope="session")
def drive(command, tmp_path_factory):
    """A folder with left.csv, right.csv and reference/."""
    folder = tmp_path_factory.mktemp("drive")
    done = command(
        "simulate",
        "--output",
        folder,
        "--rig",
        "pair",
        "--duration",
        40,
        "--trajectory",
        "figure-of-eight",
        "--detections",
        50,
    )
    assert done.returncode == 0, done.stderr
    return folder
