"""Results. Each wraps the JSON that the command line writes, so the two cannot differ."""

from __future__ import annotations

import json
import math
import os
from dataclasses import dataclass, field
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _core
from ._findings import Finding, to_finding
from ._radars import (
    HistoryEntry,
    RadarCalibration,
    RadarCheck,
    Solver,
    Verdict,
    by_name,
    data_frame,
    decode,
    html_table,
)
from ._tables import to_array
from ._types import Array, Floats, Path

if TYPE_CHECKING:
    import pandas

Status = Literal["ok", "ambiguous", "undetermined"]


@dataclass(frozen=True, repr=False)
class Document:
    """A result that is a JSON document."""

    _json: str

    def to_json(self) -> str:
        """The text that the command line writes."""
        return self._json

    def to_dict(self) -> dict[str, Any]:
        """The parsed JSON, with every key, including those that have no attribute here."""
        return dict(json.loads(self._json))

    @property
    def advice(self) -> list[str]:
        """What to do next, most urgent first."""
        return list(self._get("advice"))

    def _get(self, key: str) -> Any:
        return self.to_dict()[key]


@dataclass(frozen=True, repr=False)
class _Outcome(Document):
    _summary: str = field(compare=False)
    #: The report as one HTML page, if `report=True` asked for it.
    report: str | None = field(compare=False)

    def __repr__(self) -> str:
        return self._summary.rstrip()

    @property
    def findings(self) -> list[Finding]:
        """What was noticed in the recording and the result."""
        step = itemgetter("option", "radar", "value")
        return [
            to_finding(f["code"], f["radar"], f["message"], map(step, f.get("cure", ())))
            for f in self._get("findings")
        ]

    @property
    def mean_velocity_error(self) -> float | None:
        """The paper's measure of fit, in m/s."""
        error: float | None = self._get("mean_velocity_error")
        return error

    def save(self, path: Path) -> None:
        """Writes the whole JSON document, or leaves `path` as it was."""
        _core.write_file(os.fsencode(path), self._json)

    def _notes(self) -> list[str]:
        return list(dict.fromkeys(self.advice + [finding.message for finding in self.findings]))


@dataclass(frozen=True, repr=False)
class Calibration(_Outcome):
    """The mounts of a rig: the content of result.json. Look at `status` before using them."""

    #: The platform's fused motion, with the columns of `--motion`. result.json does not keep it.
    motion: Array = field(compare=False)
    #: Of all mounts, with x, y, z, roll, pitch and yaw for each radar, in metres and radians; NaN
    #: for what is undetermined. result.json does not keep it.
    covariance: Floats | None = field(default=None, compare=False)

    @property
    def status(self) -> Status:
        """Anything but "ok" means that the data do not determine the answer: see `advice`."""
        status: Status = self._get("status")
        return status

    @property
    def reference(self) -> str:
        """The reference radar's name."""
        return str(self._get("reference"))

    @property
    def frame(self) -> str:
        """The frame of the mounts: "reference", "vehicle", "poses", "imu" or "lidar"."""
        return str(self._get("frame"))

    @property
    def solver(self) -> Solver | None:
        """None if nothing was fitted."""
        solver: Solver | None = decode("solver", self._get("solver"))
        return solver

    @property
    def radars(self) -> dict[str, RadarCalibration]:
        """Every radar, the reference too, by name."""
        return by_name(RadarCalibration, self._get("radars"))

    def to_pandas(self) -> pandas.DataFrame:
        """A row per radar, with `_low` and `_high` columns. What is undetermined is NaN."""
        return data_frame(self.radars.values())

    def _repr_html_(self) -> str:
        origin = self.reference if self.frame == "reference" else f"the {self.frame}"
        caption = f"{self.status}: mounts in the frame of {origin}, with 95% intervals"
        return html_table(caption, self.radars.values(), self._notes())


def to_calibration(
    text: str, summary: str, report: str | None, motion: tuple[str, bytearray], cells: list[float]
) -> Calibration:
    covariance = np.reshape(cells, (math.isqrt(len(cells)), -1)) if cells else None
    return Calibration(text, summary, report, to_array(motion), covariance)


@dataclass(frozen=True, repr=False)
class Check(_Outcome):
    """Whether a calibration holds on a new drive: the content of check.json."""

    @property
    def verdict(self) -> Verdict:
        """The worst of the verdicts on the radars and the rig, on the newest drive."""
        verdict: Verdict = self._get("verdict")
        return verdict

    @property
    def radars(self) -> dict[str, RadarCheck]:
        """Every radar of the calibration, by name."""
        return by_name(RadarCheck, self._get("radars"))

    @property
    def rig(self) -> RadarCheck | None:
        """The change that all radars share. None if the stored mounts are in a radar's frame."""
        entry = self._get("rig")
        return by_name(RadarCheck, [entry])["rig"] if entry else None

    @property
    def history(self) -> list[HistoryEntry]:
        """An entry for each drive, oldest first."""
        head = itemgetter("inputs", "start_time_s", "verdict")
        return [
            HistoryEntry._make((*head(entry), by_name(RadarCheck, entry["radars"])))
            for entry in self._get("history")
        ]

    def to_pandas(self) -> pandas.DataFrame:
        """A row per radar, with `_low` and `_high` columns. What is undetermined is NaN."""
        return data_frame(self.radars.values())

    def _repr_html_(self) -> str:
        caption = f"{self.verdict}: changes since the calibration, with 95% intervals"
        rows = [*self.radars.values(), *filter(None, [self.rig])]
        return html_table(caption, rows, self._notes())
