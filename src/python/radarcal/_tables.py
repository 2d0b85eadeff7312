"""Frames and arrays on their way into the extension and out of it."""

from __future__ import annotations

import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from . import _core
from ._types import Array, InputError, Mount


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def _is_frame(value: object) -> bool:
    return hasattr(value, "columns") and hasattr(value, "iloc")


def _is_column_of_numbers(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        return len(value) > 0 and isinstance(value[0], numbers.Real)
    return getattr(value, "ndim", 0) == 1 and np.asarray(value).dtype.kind in "fiu"


def is_table(value: object) -> bool:
    """A dict is a table when it holds a column of numbers; otherwise it names radars."""
    if isinstance(value, Mapping):
        return any(_is_column_of_numbers(column) for column in value.values())
    return _is_frame(value) or isinstance(value, np.ndarray)


def _from_pandas(series: Any) -> Array:
    if series.dtype.kind in "fiu" and series.hasnans:
        return np.asarray(series.to_numpy(dtype=float, na_value=np.nan))
    # Unlike to_numpy(), this gives times that have a zone as UTC, not as objects.
    return np.asarray(series.values)


def _frame_columns(frame: Any) -> list[tuple[str, Array]]:
    if frame.index.name is None and frame.index.dtype.kind in "mM":
        frame = frame.rename_axis("t")
    in_index = [name for name in frame.index.names if name not in (None, *frame.columns)]
    if in_index:
        frame = frame.reset_index(in_index)
    return [(str(name), _from_pandas(series)) for name, series in frame.items()]


def columns_of(table: Any, what: str) -> list[tuple[str, Array]]:
    """The table's named columns, which have one length. `what` opens any message."""
    if _is_frame(table):
        columns = _frame_columns(table)
    elif isinstance(table, Mapping):
        columns = [(str(name), np.asarray(column)) for name, column in table.items()]
    elif isinstance(table, np.ndarray) and table.dtype.names:
        columns = [(name, table[name]) for name in table.dtype.names]
    elif isinstance(table, np.ndarray):
        raise InputError(
            f"{what}: this array does not say what its columns are; name them, as in "
            "dict(zip(['t', 'range', 'azimuth', 'doppler'], array.T))"
        )
    elif isinstance(table, Sequence) and table and all(isinstance(m, Mount) for m in table):
        columns = [(name, np.array(cells)) for name, cells in zip(Mount._fields, zip(*table))]
    else:
        raise TypeError(
            f"{what}: expected a path, a pandas frame, a structured array or a dict of columns, "
            f"not {type(table).__name__}"
        )
    shapes = {column.shape for _, column in columns}
    if len(shapes) != 1 or len(shapes.pop()) != 1:
        found = ", ".join(f"{name} {column.shape}" for name, column in columns) or "none"
        raise InputError(f"{what}: the columns must be flat and of one length; found {found}")
    return columns


class Column(NamedTuple):
    """As the extension reads it: contiguous doubles for "float", and else 64-bit integers."""

    name: str
    kind: Literal["float", "integer", "time", "text"]
    cells: Array
    labels: Sequence[str] = ()


def _to_column(name: str, column: Array) -> Column:
    kind = column.dtype.kind
    if kind == "f":
        return Column(name, "float", np.require(column, np.float64, ["C", "A"]))
    if kind in "iub":
        return Column(name, "integer", np.require(column, np.int64, ["C", "A"]))
    if kind in "mM":
        return Column(name, "time", column.astype(f"{kind}8[ns]").view(np.int64))
    labels, indices = np.unique(column.astype(str), return_inverse=True)
    return Column(name, "text", indices.astype(np.int64), labels.tolist())


def to_columns(table: object, what: str) -> list[Column]:
    return [_to_column(name, column) for name, column in columns_of(table, what)]


def to_scan(time: float, table: object) -> _core.Scan:
    columns = dict(columns_of(table, "scan"))
    if {"x", "y", "doppler"} <= columns.keys():
        x, y, z = columns["x"], columns["y"], columns.get("z", np.empty(0))
    elif {"range", "azimuth", "doppler"} <= columns.keys():
        ground = columns["range"] * np.cos(columns.get("elevation", 0.0))
        x, y = ground * np.cos(columns["azimuth"]), ground * np.sin(columns["azimuth"])
        z = columns["range"] * np.sin(columns["elevation"]) if "elevation" in columns else x[:0]
    else:
        raise InputError(
            "scan: it needs the columns x, y, doppler or range, azimuth, doppler, but has "
            + ", ".join(columns)
        )
    fields = [field.astype(np.float32).tobytes() for field in (x, y, z, columns["doppler"])]
    return _core.Scan(time, fields)


def to_array(table: tuple[str, bytearray]) -> Array:
    """A structured array of what the extension returns. A table without rows may lack a header."""
    header, cells = table
    return np.frombuffer(cells, [(name, float) for name in (header or "t").split(",")])


def to_arrays(tables: Mapping[str, tuple[str, bytearray]]) -> dict[str, Array]:
    return {radar: to_array(table) for radar, table in tables.items()}
