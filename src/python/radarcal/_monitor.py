"""Calibration on the running vehicle, one scan at a time."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._options import MonitorOptions
from ._radars import RadarCalibration, RadarCheck, by_name, html_table
from ._request import refuse_unknown, request
from ._results import Calibration, Document
from ._tables import to_scan
from ._types import Floats, InputError, Mounts, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class Motion:
    """The platform's motion at the origin of the calibration's frame, fused from all radars."""

    time: float
    vx: float
    vy: float
    #: In rad/s. If the calibration has no positions, it is the paper's omega_gamma, in m/s.
    yaw_rate: float
    #: Of vx, vy and yaw_rate.
    covariance: Floats


class MonitorState(Document):
    """What a monitor knows after a solve: one line of `radarcal monitor`."""

    @property
    def time(self) -> float:
        """The newest stamp behind this state."""
        return float(self._get("time"))

    @property
    def enough_driven(self) -> bool:
        """Whether the history determines the calibration, or did so before."""
        return bool(self._get("enough_driven"))

    @property
    def radars(self) -> dict[str, RadarCalibration]:
        """The mounts that the history gives, by name."""
        return by_name(RadarCalibration, self._get("radars"))

    @property
    def alarms(self) -> dict[str, RadarCheck]:
        """The radars that have "moved", or are "missing" since they are silent or blind."""
        return by_name(RadarCheck, self._get("alarms"))

    @property
    def next(self) -> str:
        """What to drive, such as "left_turn", or "none". `advice` has it in words."""
        return str(self._get("next"))

    def __repr__(self) -> str:
        state = "enough driven" if self.enough_driven else "keep driving"
        return f"<MonitorState at {self.time:.1f} s: {state}, alarms {list(self.alarms)}>"

    def _repr_html_(self) -> str:
        moved = [radar for radar, alarm in self.alarms.items() if alarm.verdict == "moved"]
        alarms = [f"{radar} has moved." for radar in moved]
        return html_table(repr(self).strip("<>"), self.radars.values(), alarms + self.advice)


def _vector(name: str, given: ArrayLike, size: int) -> list[float]:
    values = np.asarray(given, dtype=float)
    if values.shape != (size,) or not np.isfinite(values).all():
        raise InputError(f"{name}: expected {size} finite numbers, not {given!r}")
    return [float(value) for value in values]


class Monitor:
    """Follows a rig as it drives, and names a radar that moves.

    It watches `calibration`, or else the first good calibration of its own. Each keyword is the
    flag of that name in `radarcal monitor --help`; `MonitorOptions` lists them. It starts no
    thread, and one thread may add scans while another solves.
    """

    def __init__(
        self, calibration: Calibration | Mounts | None = None, **options: Unpack[MonitorOptions]
    ) -> None:
        refuse_unknown(options, MonitorOptions)
        self._monitor = _core.Monitor(
            request({"calibration": calibration, "is_monitor": True, **options})
        )
        self._heard: set[str] = set()

    def add_scan(self, radar: str, time: float, scan: Table) -> None:
        """Takes a scan with the columns of `estimate_ego_velocity`, perhaps a little late."""
        self._hear(radar)
        self._monitor.add_scan(radar, to_scan(time, scan))

    def add_velocity(
        self,
        radar: str,
        time: float,
        vx: float,
        vy: float,
        covariance: ArrayLike | None = None,
        vz: float = 0.0,
    ) -> None:
        """Takes a radar's own velocity in m/s, with its 2 by 2 or 3 by 3 covariance if known."""
        matrix = np.zeros((2, 2)) if covariance is None else np.asarray(covariance, dtype=float)
        if matrix.shape not in ((2, 2), (3, 3)):
            raise InputError(
                f"covariance: expected a 2 by 2 or 3 by 3 matrix, not the shape {matrix.shape}"
            )
        (xx, xy, xz), (_, yy, yz), (_, _, zz) = np.pad(matrix, (0, 3 - len(matrix)))
        self._hear(radar)
        self._monitor.add_velocity(radar, time, [vx, vy, vz], [xx, xy, yy, xz, yz, zz])

    def add_pose(self, time: float, position: ArrayLike, quaternion_xyzw: ArrayLike) -> None:
        """Takes the pose of a lidar or a camera in any fixed frame, with its position in m."""
        turn = _vector("quaternion_xyzw", quaternion_xyzw, 4)
        if not any(turn):
            raise InputError("quaternion_xyzw: expected a length of 1, not 0")
        self._monitor.add_pose(time, _vector("position", position, 3), turn)

    def add_imu(self, time: float, rate: ArrayLike, acceleration: ArrayLike) -> None:
        """Takes a gyro's rad/s and an accelerometer's m/s², which point up at rest."""
        self._monitor.add_imu(
            time, _vector("rate", rate, 3), _vector("acceleration", acceleration, 3)
        )

    def add_yaw_rate(self, time: float, yaw_rate: float, speed: float | None = None) -> None:
        """Takes the platform's rate of turn in rad/s, and perhaps its wheels' speed in m/s."""
        self._monitor.add_yaw_rate(time, yaw_rate, speed)

    def motion(self) -> Motion | None:
        """The newest fused motion. None until there is a calibration, stored or solved."""
        newest = self._monitor.motion()
        if not newest:
            return None
        time, vx, vy, yaw_rate, xx, xy, yy, xw, yw, ww = newest
        return Motion(time, vx, vy, yaw_rate, np.array([[xx, xy, xw], [xy, yy, yw], [xw, yw, ww]]))

    def solve(self) -> MonitorState:
        """Runs the solver on the recent history. Call it every few seconds."""
        return MonitorState(self._monitor.solve())

    def _hear(self, radar: str) -> None:
        if radar not in self._heard and self._monitor.is_unwatched(radar):
            message = f"The calibration has no radar named {radar}, so it is not watched."
            warnings.warn(message, stacklevel=3)
        self._heard.add(radar)
