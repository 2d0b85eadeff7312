"""Finds where the radars on a car or robot are mounted, from an ordinary drive.

    drive = radarcal.simulate()
    result = radarcal.calibrate(drive.radars)  # or paths, or pandas frames
    print(result.status, result.radars["rear_left"].yaw_deg)

Frames have x along the boresight and y to the left. Doppler is positive when an object recedes.
Calls release the GIL while they work, and raise `InputError` for bad input.
"""

from . import _core
from ._calibrate import calibrate, check, compare
from ._ego_velocity import EgoEstimate, estimate_ego_velocity
from ._findings import Finding
from ._monitor import Monitor, MonitorState, Motion
from ._options import (
    CalibrateOptions,
    CheckOptions,
    CompareOptions,
    InputOptions,
    MonitorOptions,
    ReadOptions,
    SimulateOptions,
)
from ._radars import (
    Estimate,
    HistoryEntry,
    RadarCalibration,
    RadarCheck,
    RadarErrors,
    Rotation,
    Solver,
    Step,
)
from ._read import Recording, inspect, read_mounts, read_recording, read_result, read_scans
from ._results import Calibration, Check
from ._simulate import Simulation, simulate
from ._types import Drive, InputError, Mount

__version__ = _core.version()

__all__ = [
    "CalibrateOptions",
    "Calibration",
    "Check",
    "CheckOptions",
    "CompareOptions",
    "Drive",
    "EgoEstimate",
    "Estimate",
    "Finding",
    "HistoryEntry",
    "InputError",
    "InputOptions",
    "Monitor",
    "MonitorOptions",
    "MonitorState",
    "Motion",
    "Mount",
    "RadarCalibration",
    "RadarCheck",
    "RadarErrors",
    "ReadOptions",
    "Recording",
    "Rotation",
    "SimulateOptions",
    "Simulation",
    "Solver",
    "Step",
    "calibrate",
    "check",
    "compare",
    "estimate_ego_velocity",
    "inspect",
    "read_mounts",
    "read_recording",
    "read_result",
    "read_scans",
    "simulate",
]
