"""Python arguments -> the command line's flags, which is how the extension takes its options."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from ._results import Calibration
from ._tables import is_path, is_table, write_csv
from ._types import Drive, InputError

SWITCHES = {"paper", "report", "reversing", "elevation", "velocities"}
SOURCES = {"nominal", "mounts", "yaw_rate", "poses", "calibration"}
TUPLE_FORMS = {"baseline": "{},{}={}", "centre_between": "{},{}", "knock": "{}@{}"}


def refuse_unknown(options: Mapping[str, object], known: type) -> None:
    for keyword in options:
        if keyword not in known.__annotations__:
            choices = ", ".join(known.__annotations__)
            raise TypeError(f"unexpected keyword '{keyword}'; there are {choices}")


def _values(keyword: str, value: object) -> list[str]:
    """What follows the flag, for each time that it is given."""
    if isinstance(value, Mapping):
        return [f"{key}={text}" for key in value for text in _values(keyword, value[key])]
    if not isinstance(value, (list, tuple, set, np.ndarray)):
        return [str(value)]
    if keyword == "upside_down":
        return [str(radar) for radar in value]
    form = TUPLE_FORMS.get(keyword)
    if form is None or len(value) != form.count("{}"):
        raise TypeError(f"{keyword} cannot be {value!r}; see radarcal's *Options types")
    return [form.format(*value)]


class Flags:
    """Collects flags. Tables become files in `folder`, named after what they stand for."""

    def __init__(self, folder: str) -> None:
        self.folder = os.path.join(folder, "")
        self.pairs: list[tuple[str, bytes]] = []

    def add_options(self, options: Mapping[str, Any]) -> None:
        for keyword, value in options.items():
            flag = "--" + keyword.replace("_", "-")
            if value is None:
                continue
            if keyword in SOURCES:
                self._add(flag, self._path_of(value, keyword))
            elif keyword not in SWITCHES:
                for text in _values(keyword, value):
                    self._add(flag, text)
            elif value:
                self._add(flag, "")

    def add_inputs(self, inputs: Any) -> None:
        drives = inputs if isinstance(inputs, (list, tuple)) else [inputs]
        if not any(isinstance(drive, Drive) for drive in drives):
            drives = [Drive(inputs)]
        for index, drive in enumerate(drives):
            if not isinstance(drive, Drive):
                raise TypeError("in a list of drives, each must be a Drive")
            texts = self._inputs_of(drive.radars)
            if not texts:
                raise InputError("no input is given; name the paths or tables of the radars")
            for position, text in enumerate(texts):
                self._add("--drive" if index > 0 and position == 0 else "", text)
            self.add_options({"yaw_rate": drive.yaw_rate, "poses": drive.poses})

    def _inputs_of(self, radars: Any) -> list[str]:
        if isinstance(radars, Mapping) and not is_table(radars):
            return [f"{name}={self._path_of(radars[name], str(name))}" for name in radars]
        sources: Sequence[object] = radars if isinstance(radars, (list, tuple)) else [radars]
        return [self._path_of(source, f"radar{n}") for n, source in enumerate(sources, 1)]

    def _path_of(self, source: Any, what: str) -> str:
        if is_path(source):
            return os.fsdecode(source)
        stem = self.folder + re.sub(r"\W", "_", what, flags=re.ASCII)[:60]
        # A later drive's table gets a folder of its own, as a file's stem may name its radar.
        path, count = stem + ".table", 1
        while os.path.exists(path):
            count += 1
            os.makedirs(f"{self.folder}{count}", exist_ok=True)
            path = f"{self.folder}{count}/{os.path.basename(path)}"
        if isinstance(source, Calibration):
            with open(path, "w", encoding="utf-8") as file:
                file.write(source.to_json())
        else:
            write_csv(source, path, what)
        return path

    def _add(self, flag: str, value: str) -> None:
        if "\0" in value:
            raise InputError(f"{flag or 'an input'} holds a null character")
        self.pairs.append((flag, os.fsencode(value)))


@contextmanager
def flags_of(options: Mapping[str, Any], *inputs: object) -> Iterator[Flags]:
    """Flags whose files last as long as the context, and whose folder stays out of messages."""
    with tempfile.TemporaryDirectory(prefix="radarcal-") as folder:
        flags = Flags(folder)
        try:
            for given in inputs:
                flags.add_inputs(given)
            flags.add_options(options)
            yield flags
        except InputError as error:
            error.args = (str(error).replace(flags.folder, ""),)
            raise
