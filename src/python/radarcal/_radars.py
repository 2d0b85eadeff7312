"""What a result says of each radar, and its tables."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Optional, TypeVar

if TYPE_CHECKING:
    import pandas

Verdict = Literal["holds", "moved", "unknown", "missing"]


class Estimate(NamedTuple):
    """A value with its 95% interval. For an angle, `low` and `high` are not wrapped."""

    value: float
    low: float
    high: float


#: None where the data do not determine it. It is never a guess.
Quantity = Optional[Estimate]


class Rotation(NamedTuple):
    """Takes points from a radar's frame (x along the boresight) into the calibration's."""

    quaternion_xyzw: list[float]
    #: At 95%, about the calibration's axes.
    half_widths_deg: list[float]


class RadarErrors(NamedTuple):
    """A radar's own errors. Each is None where the drive says little more than its prior."""

    doppler_bias_m_s: Quantity = None
    doppler_scale: Quantity = None
    doppler_lag_s: Quantity = None
    azimuth_scale: Quantity = None
    target_height_m: Quantity = None
    #: An azimuth and its error, in degrees, across the radar's view.
    azimuth_curve: Sequence[tuple[float, Estimate]] = ()
    #: How far to the left its points lie. A mount is that of the Doppler's origin.
    points_offset_m: Quantity = None
    azimuth_per_doppler_deg_s_m: Quantity = None


class Solver(NamedTuple):
    """How the Ceres batch that gave the answer ended."""

    termination: Literal["converged", "iteration_limit", "failed"]
    iterations: int
    final_cost: float


class Step(NamedTuple):
    """A sudden change of a radar's yaw between two drives."""

    #: The index in the history of the first drive after it.
    drive: int
    yaw_deg: Estimate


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
    z_m: Quantity = None
    roll_deg: Quantity = None
    pitch_deg: Quantity = None
    along_travel_m: Quantity = None
    across_travel_m: Quantity = None
    #: None unless all of it is determined.
    rotation: Rotation | None = field(default=None, hash=False)
    errors: RadarErrors = field(default=RadarErrors(), hash=False)


@dataclass(frozen=True)
class RadarCheck:
    """One radar's verdict. Changes are new minus stored."""

    name: str
    verdict: Verdict
    yaw_change_deg: Quantity
    x_change_m: Quantity
    y_change_m: Quantity
    z_change_m: Quantity = None
    roll_change_deg: Quantity = None
    pitch_change_deg: Quantity = None
    #: Otherwise the verdict rests on the angles.
    position_tested: bool = False
    #: The newest that the history shows.
    step: Step | None = None
    #: None unless a steady change of yaw stands out.
    creep_deg_per_day: Quantity = None


class HistoryEntry(NamedTuple):
    """What one drive, or one stored result, shows by itself."""

    inputs: list[str]
    start_time_s: float | None
    verdict: Verdict
    radars: dict[str, RadarCheck]


Radar = TypeVar("Radar", RadarCalibration, RadarCheck)


def decode(key: str, value: Any) -> Any:
    if key == "azimuth_curve":
        return [(point["azimuth_deg"], Estimate(**point["error_deg"])) for point in value]
    if not isinstance(value, dict):
        return value
    kinds = {"rotation": Rotation, "errors": RadarErrors, "solver": Solver, "step": Step}
    kind: Any = kinds.get(key, Estimate)
    return kind(*(decode(name, value[name]) for name in kind._fields))


def by_name(kind: type[Radar], entries: Iterable[dict[str, Any]]) -> dict[str, Radar]:
    names = [key.name for key in fields(kind)]
    return {entry["name"]: kind(*(decode(n, entry[n]) for n in names)) for entry in entries}


def _cells(radar: object) -> dict[str, Any]:
    nested = ("rotation", "errors", "step")
    return {key: value for key, value in vars(radar).items() if key not in nested}


def _html_cell(value: object) -> str:
    if isinstance(value, Estimate):
        return f"{value.value:.3f} <small>[{value.low:.3f}, {value.high:.3f}]</small>"
    return "&ndash;" if value is None else html.escape(str(value))


def html_table(caption: str, radars: Iterable[object], notes: Sequence[str]) -> str:
    rows = [_cells(radar) for radar in radars]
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


def data_frame(radars: Iterable[object]) -> pandas.DataFrame:
    import pandas

    columns: dict[str, list[object]] = {}
    for radar in radars:
        for key, value in _cells(radar).items():
            if isinstance(value, (str, bool)):
                columns.setdefault(key, []).append(value)
                continue
            for suffix, number in zip(("", "_low", "_high"), value or [float("nan")] * 3):
                columns.setdefault(key + suffix, []).append(number)
    return pandas.DataFrame(columns).set_index("name")
