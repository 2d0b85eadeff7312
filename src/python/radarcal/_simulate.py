"""Simulated drives with known mounts."""

from __future__ import annotations

import os
import shutil
import tempfile
import weakref
from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import _core
from ._options import SimulateOptions
from ._request import refuse_unknown, request
from ._tables import to_array, to_arrays
from ._types import Array, Mount

if TYPE_CHECKING:
    from typing_extensions import Unpack


class _TemporaryFolder:
    """A path whose folder is removed when nothing refers to it any more."""

    def __init__(self) -> None:
        self._path = tempfile.mkdtemp(prefix="radarcal-lidar-")
        weakref.finalize(self, shutil.rmtree, self._path, ignore_errors=True)

    def __fspath__(self) -> str:
        return self._path


@dataclass(frozen=True, eq=False)
class Simulation:
    """A drive and its truth. Each member can be given to `calibrate` as it is."""

    #: By name: detections (t, x, y, doppler), or velocities with `velocities=True`.
    radars: dict[str, Array]
    #: In the vehicle's frame, before any knock.
    mounts: list[Mount]
    #: t, yaw_rate and speed, without noise.
    yaw_rate: Array
    #: t, x, y and yaw, without noise; off the plane, also z, roll and pitch.
    poses: Array
    #: t, wx, wy, wz, ax, ay and az in the vehicle's frame, without noise.
    imu: Array | None = None
    #: With `with_lidar=True`: a temporary folder of PCD files, which lasts as long as this path.
    lidar: os.PathLike[str] | None = None
    #: With `with_lidar=True`: `mounts` in the lidar's frame.
    mounts_in_lidar: list[Mount] | None = None


def simulate(**options: Unpack[SimulateOptions]) -> Simulation:
    """Simulates a drive: by default, two minutes through a town with five radars.

    Each keyword is the flag of that name in `radarcal simulate --help`; `SimulateOptions` lists
    them. `knock={"front": (1.0, 60.0)}` turns a radar by one degree after a minute.
    """
    refuse_unknown(options, SimulateOptions)
    lidar = _TemporaryFolder() if options.get("with_lidar") else None
    radars, mounts, in_lidar, yaw_rate, poses, imu = _core.simulate(
        request(options), os.fsencode(lidar or "")
    )
    return Simulation(
        to_arrays(radars),
        [Mount(*mount) for mount in mounts],
        to_array(yaw_rate),
        to_array(poses),
        to_array(imu),
        lidar,
        [Mount(*mount) for mount in in_lidar] if lidar else None,
    )
