"""One scan -> the radar's own velocity."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._tables import to_scan
from ._types import Floats, Table


@dataclass(frozen=True, eq=False)
class EgoEstimate:
    """A scan's velocity, or the reason why it has none."""

    #: vx, vy and vz in m/s, in the radar's frame. Without elevation, vz is zero.
    velocity: Floats | None
    #: Of vx and vy.
    covariance: Floats | None
    #: The rows of the stationary detections.
    inliers: NDArray[np.intp]
    #: "too_few_detections", "no_consensus" or "narrow_sector" where there is no velocity.
    failure: str | None
    #: Of vx, vy and vz. None without elevation.
    covariance_3d: Floats | None = None


def estimate_ego_velocity(
    scan: Table, *, inlier_threshold: float | None = None, paper: bool = False, seed: int = 0
) -> EgoEstimate:
    """The radar's velocity from the Doppler of one scan's stationary detections.

    `scan` has the columns x, y, doppler and perhaps z, or range, azimuth, doppler and perhaps
    elevation, in SI units and radians. Doppler is positive for an object that moves away.
    `inlier_threshold`, in m/s, is derived from the scan unless given.

    For a whole drive prefer `read_recording(...).velocities`, which learns the radar's noise.
    """
    failure, velocity, (xx, xy, yy, xz, yz, zz), rows = _core.ego_velocity(
        to_scan(0.0, scan), inlier_threshold, paper, seed
    )
    inliers = np.array(rows, dtype=np.intp)
    if failure:
        return EgoEstimate(None, None, inliers, failure)
    matrix = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
    in_space = matrix if zz > 0 else None
    return EgoEstimate(np.array(velocity), matrix[:2, :2].copy(), inliers, None, in_space)
