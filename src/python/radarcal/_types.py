"""The values that describe inputs."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")

Array = NDArray[Any]
Floats = NDArray[np.float64]
Path = Union[str, "os.PathLike[str]"]
#: A pandas frame, a structured array, or a dict of columns.
Table = Union["pandas.DataFrame", Array, Mapping[str, ArrayLike]]
Source = Union[Path, Table]
#: One source, several, or one for each radar's name.
Sources = Union[Source, Sequence[Source], Mapping[str, Source]]
#: One value for all radars, or a value for each radar that is named.
PerRadar = Union[T, Mapping[str, T]]


class InputError(ValueError):
    """Bad input or options. The message names the place and the cure."""

    __module__ = "radarcal"


class Mount(NamedTuple):
    """Where a radar sits on the vehicle, in metres and degrees. Positive pitch looks down."""

    name: str
    x: float
    y: float
    yaw_deg: float
    z: float = 0.0
    roll_deg: float = 0.0
    pitch_deg: float = 0.0


Mounts = Union[Source, Sequence[Mount]]


@dataclass(frozen=True, eq=False)
class Drive:
    """One stretch of recording on one clock, with any other sensors' data."""

    radars: Sources
    yaw_rate: Source | None = None
    poses: Source | None = None
    imu: Source | None = None
    lidar: Source | None = None


Inputs = Union[Sources, Drive, Sequence[Drive]]
