"""A call's arguments for the extension. A table stays in memory, and a label stands for it."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

from . import _core
from ._results import Calibration
from ._tables import Column, is_path, is_table, to_columns
from ._types import Drive, InputError

AIDING = ("yaw_rate", "poses", "imu", "lidar")


def refuse_unknown(options: Mapping[str, object], known: type) -> None:
    for keyword in options:
        if keyword not in known.__annotations__:
            choices = ", ".join(known.__annotations__)
            raise TypeError(f"unexpected keyword '{keyword}'; there are {choices}")


class _Sources:
    def __init__(self) -> None:
        self.tables: dict[str, list[Column]] = {}

    def path_of(self, source: Any, what: str) -> str | None:
        if source is None or is_path(source):
            return source and os.fsdecode(source)
        # A label's stem may name its radar, so a later drive's table differs by its folder.
        name = re.sub(r"\W", "_", what, flags=re.ASCII)[:60] + ".table"
        label, count = name, 1
        while label in self.tables:
            count += 1
            label = f"{count}/{name}"
        self.tables[label] = to_columns(source, what)
        return label

    def radars_of(self, radars: Any) -> list[str]:
        if isinstance(radars, Mapping) and not is_table(radars):
            inputs = [f"{name}={self._radar(radars[name], str(name))}" for name in radars]
        else:
            sources: Sequence[object] = radars if isinstance(radars, (list, tuple)) else [radars]
            inputs = [self._radar(source, f"radar{n}") for n, source in enumerate(sources, 1)]
        if not inputs:
            raise InputError("no input is given; name the paths or tables of the radars")
        return inputs

    def _radar(self, source: object, what: str) -> str:
        path = self.path_of(source, what)
        if path is None:
            raise TypeError(f"{what}: expected a path or a table, not None")
        return path


def _drives_of(inputs: Any) -> Sequence[Drive]:
    drives = inputs if isinstance(inputs, (list, tuple)) else [inputs]
    if not any(isinstance(drive, Drive) for drive in drives):
        return [Drive(inputs)]
    if not all(isinstance(drive, Drive) for drive in drives):
        raise TypeError("in a list of drives, each must be a Drive")
    return drives


def request(options: Mapping[str, Any], *inputs: object) -> _core.Request:
    """A gyro, trajectory, IMU or lidar among the options belongs to the last drive."""
    sources = _Sources()
    keywords = dict(options)
    drives: list[list[Any]] = [
        [sources.radars_of(drive.radars), *(sources.path_of(getattr(drive, a), a) for a in AIDING)]
        for given in inputs
        for drive in _drives_of(given)
    ]
    for place, aiding in enumerate(AIDING, 1):
        if keywords.get(aiding) is not None:
            if drives[-1][place]:
                raise InputError(f"{aiding} is given twice for one drive")
            drives[-1][place] = sources.path_of(keywords[aiding], aiding)
    for keyword in ("nominal", "mounts", "calibration", "other"):
        source = keywords.get(keyword)
        if isinstance(source, Calibration) and keyword in ("calibration", "other"):
            keywords.update({keyword: source.to_json(), f"{keyword}_is_json": True})
        else:
            keywords[keyword] = sources.path_of(source, keyword)
    return _core.Request(keywords, drives, sources.tables)
