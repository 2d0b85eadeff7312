"""The readers."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING

from . import _core
from ._findings import Finding, to_finding
from ._options import InputOptions, ReadOptions
from ._request import refuse_unknown, request
from ._results import Calibration, to_calibration
from ._tables import to_arrays
from ._types import Array, Inputs, Mount, Path, Sources

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Recording:
    """Drives that `read_recording` has read, ready for any number of `calibrate` or `check` calls.

    It lives in C++ and does not pickle; its `velocities` do.
    """

    def __init__(self, loaded: _core.Loaded) -> None:
        self._loaded = loaded

    @property
    def velocities(self) -> dict[str, Array]:
        """Each radar's own velocity, drive after drive, as `radarcal velocity` gives it.

        The columns are t, vx, vy, cov_xx, cov_xy, cov_yy and inliers; with elevation, also vz,
        cov_xz, cov_yz and cov_zz; for a tracker, also tracked.
        """
        return to_arrays(self._loaded.velocities())

    @property
    def findings(self) -> list[Finding]:
        """Remarks from reading, such as skipped rows."""
        return [to_finding(*finding) for finding in self._loaded.findings()]

    def __repr__(self) -> str:
        counts = (f"{radar}: {len(rows)}" for radar, rows in self.velocities.items())
        return f"<Recording with velocities of {', '.join(counts)}>"


def read_recording(inputs: Inputs, **options: Unpack[ReadOptions]) -> Recording:
    """Reads the inputs in bounded memory, and estimates each radar's velocity from its scans.

    `inputs` is a path or a table, a list of them, a dict of them by radar name, a `Drive`, or a
    list of drives. A path is anything that the command line reads. A table is a pandas frame, a
    structured array or a dict of columns, with the columns that a CSV file would have.

    Each keyword is the flag of the same name, for all radars (`doppler_sign=-1`) or by radar
    (`doppler_sign={"left": -1}`); `ReadOptions` lists them. Raises `InputError`.
    """
    refuse_unknown(options, ReadOptions)
    return Recording(_core.Loaded(request(options, inputs)))


def read_scans(inputs: Sources, **options: Unpack[InputOptions]) -> dict[str, Array]:
    """All detections, by radar, with the columns t, x, y, doppler, and z where there is elevation.

    Units are SI, but signs and axes are the file's own. An input of velocities gives those.
    Remarks from reading, such as skipped rows, are warnings.
    """
    refuse_unknown(options, InputOptions)
    radars, findings = _core.read_scans(request(options, inputs))
    for _, _, message, _ in findings:
        warnings.warn(message, stacklevel=2)
    return to_arrays(radars)


def read_mounts(path: Path) -> list[Mount]:
    """Nominal mounts from CSV, URDF, YAML, a result or a bag. A missing number is NaN."""
    return [Mount(*mount) for mount in _core.read_mounts(os.fsencode(path))]


def read_result(path: Path) -> Calibration:
    """The calibration in a result.json."""
    return to_calibration(*_core.read_result(os.fsencode(path)))


def inspect(inputs: Sources, **options: Unpack[InputOptions]) -> str:
    """For people: what the inputs hold, and how it was understood."""
    refuse_unknown(options, InputOptions)
    return _core.inspect(request(options, inputs))
