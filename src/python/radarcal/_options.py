"""The keyword options. Each is the command line's flag of the same name, in the same unit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict

from ._types import Mounts, PerRadar, Source


class InputOptions(TypedDict, total=False):
    """How inputs are understood."""

    doppler_sign: PerRadar[int]
    azimuth_sign: PerRadar[int]
    axes: PerRadar[Literal["x-forward", "y-forward", "z-forward"]]
    upside_down: str | Sequence[str]
    column: PerRadar[Mapping[str, str]]
    unit: PerRadar[Mapping[str, str]]
    fields: PerRadar[str]
    convention: Mapping[str, str]
    rate: PerRadar[float]
    window: PerRadar[float]
    min_range: PerRadar[float]
    inlier_threshold: PerRadar[float]
    start: float
    end: float
    nominal: Mounts
    paper: bool
    seed: int
    threads: int


class ReadOptions(InputOptions, total=False):
    """How a drive is read: the input options, and its other sensors."""

    yaw_rate: Source
    poses: Source
    imu: Source
    lidar: Source


class MountsOptions(TypedDict, total=False):
    """What the frames of your own mounts are."""

    link: Mapping[str, str]
    axle_at: float


class CompareOptions(MountsOptions, total=False):
    """The keywords of `compare`."""

    frame: Literal["reference", "vehicle", "poses", "imu", "lidar"]
    tolerance: Mapping[str, float]
    report: bool


class SolveOptions(MountsOptions, total=False):
    """What shapes a calibration once the inputs are read."""

    reference: str
    frame: Literal["reference", "vehicle", "poses", "imu", "lidar"]
    require: Literal["yaw", "axis", "position"]
    limit: Mapping[str, float]
    baseline: tuple[str, str, float]
    centre_between: tuple[str, str]
    time_offset: Mapping[str, float]
    prior: Mapping[str, float | Mapping[str, float]]
    refine: bool


class CalibrateOptions(ReadOptions, SolveOptions, total=False):
    """The keywords of `calibrate`."""

    report: bool


class CheckOptions(ReadOptions, CompareOptions, total=False):
    """The keywords of `check`."""

    time_offset: Mapping[str, float]
    prior: Mapping[str, float | Mapping[str, float]]
    refine: bool


class MonitorOptions(InputOptions, SolveOptions, total=False):
    """The keywords of `Monitor`."""

    tolerance: Mapping[str, float]
    history: float


class SimulateOptions(TypedDict, total=False):
    """The keywords of `simulate`."""

    rig: Literal["pair", "car", "robot"]
    mounts: Mounts
    trajectory: Literal[
        "town",
        "periodic",
        "robot",
        "figure-of-eight",
        "oval",
        "circle",
        "straight",
        "standstill",
        "carried",
    ]
    duration: float
    start_time: float
    outliers: float
    tyre_slip: float
    hills: float
    reversing: bool
    elevation: bool
    with_lidar: bool
    velocities: bool
    seed: int
    rate: PerRadar[float]
    detections: PerRadar[int]
    azimuth_noise: PerRadar[float]
    doppler_noise: PerRadar[float]
    doppler_step: PerRadar[float]
    velocity_noise: PerRadar[float]
    slow_error: PerRadar[float]
    doppler_bias: PerRadar[float]
    doppler_scale: PerRadar[float]
    doppler_lag: PerRadar[float]
    doppler_limit: PerRadar[float]
    azimuth_scale: PerRadar[float]
    azimuth_curve: PerRadar[float]
    target_height: PerRadar[float]
    clock_drift: PerRadar[float]
    time_offset: PerRadar[float]
    roll: PerRadar[float]
    pitch: PerRadar[float]
    knock: PerRadar[float | tuple[float, float]]
