"""Results. Each wraps the JSON that the command line writes, so the two cannot differ."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Optional, TypeVar

from . import _core
from ._types import Array, Path

if TYPE_CHECKING:
    import pandas

Status = Literal["ok", "ambiguous", "undetermined"]
Verdict = Literal["holds", "moved", "unknown", "missing"]


class Estimate(NamedTuple):
    """A value with its 95% interval. For an angle, `low` and `high` are not wrapped."""

    value: float
    low: float
    high: float


#: None where the data do not determine it. It is never a guess.
Quantity = Optional[Estimate]


class Finding(NamedTuple):
    """Something to know about a recording or a result. `code` is stable, for programs."""

    code: str
    radar: str | None
    message: str


@dataclass(frozen=True)
class RadarCalibration:
    """One radar's mount, in the calibration's frame."""

    name: str
    yaw_deg: Quantity
    axis_deg: Quantity
    x_m: Quantity
    y_m: Quantity
    time_offset_s: Quantity
    speed_factor: Quantity


@dataclass(frozen=True)
class RadarCheck:
    """One radar's verdict. Changes are new minus stored."""

    name: str
    verdict: Verdict
    yaw_change_deg: Quantity
    x_change_m: Quantity
    y_change_m: Quantity


Radar = TypeVar("Radar", RadarCalibration, RadarCheck)


def by_name(kind: type[Radar], entries: Iterable[dict[str, Any]]) -> dict[str, Radar]:
    def decode(value: Any) -> Any:
        return Estimate(**value) if isinstance(value, dict) else value

    return {e["name"]: kind(*(decode(e[key.name]) for key in fields(kind))) for e in entries}


def _html_cell(value: object) -> str:
    if isinstance(value, Estimate):
        return f"{value.value:.3f} <small>[{value.low:.3f}, {value.high:.3f}]</small>"
    return "&ndash;" if value is None else html.escape(str(value))


def html_table(caption: str, radars: Iterable[object], notes: Sequence[str]) -> str:
    rows = [vars(radar) for radar in radars]
    head = "".join(f"<th>{key}</th>" for key in (rows[0] if rows else ()))
    body = "".join(
        "<tr>" + "".join(f"<td>{_html_cell(value)}</td>" for value in row.values()) + "</tr>"
        for row in rows
    )
    items = "".join(f"<li>{html.escape(note)}</li>" for note in notes)
    return (
        f"<table><caption>{html.escape(caption)}</caption><thead><tr>{head}</tr></thead>"
        f"<tbody>{body}</tbody></table>" + (f"<ul>{items}</ul>" if items else "")
    )


def _data_frame(kind: type[Radar], radars: Iterable[Radar]) -> pandas.DataFrame:
    import pandas

    columns: dict[str, list[object]] = {}
    for radar in radars:
        for key in fields(kind):
            value = getattr(radar, key.name)
            if isinstance(value, str):
                columns.setdefault(key.name, []).append(value)
                continue
            for suffix, number in zip(("", "_low", "_high"), value or [float("nan")] * 3):
                columns.setdefault(key.name + suffix, []).append(number)
    return pandas.DataFrame(columns).set_index("name")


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
        return [Finding(f["code"], f["radar"], f["message"]) for f in self._get("findings")]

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
        """Whether the mounts are in the "reference" radar's frame or the "vehicle" frame."""
        return str(self._get("frame"))

    @property
    def radars(self) -> dict[str, RadarCalibration]:
        """Every radar, the reference too, by name."""
        return by_name(RadarCalibration, self._get("radars"))

    def to_pandas(self) -> pandas.DataFrame:
        """A row per radar, with `_low` and `_high` columns. What is undetermined is NaN."""
        return _data_frame(RadarCalibration, self.radars.values())

    def _repr_html_(self) -> str:
        origin = self.reference if self.frame == "reference" else "the vehicle"
        caption = f"{self.status}: mounts in the frame of {origin}, with 95% intervals"
        return html_table(caption, self.radars.values(), self._notes())


@dataclass(frozen=True, repr=False)
class Check(_Outcome):
    """Whether a calibration holds on a new drive: the content of check.json."""

    @property
    def verdict(self) -> Verdict:
        """The worst of the radars' verdicts. It is "holds" only if every radar holds."""
        verdict: Verdict = self._get("verdict")
        return verdict

    @property
    def radars(self) -> dict[str, RadarCheck]:
        """Every radar of the calibration, by name."""
        return by_name(RadarCheck, self._get("radars"))

    def to_pandas(self) -> pandas.DataFrame:
        """A row per radar, with `_low` and `_high` columns. What is undetermined is NaN."""
        return _data_frame(RadarCheck, self.radars.values())

    def _repr_html_(self) -> str:
        caption = f"{self.verdict}: changes since the calibration, with 95% intervals"
        return html_table(caption, self.radars.values(), self._notes())
