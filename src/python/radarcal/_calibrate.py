"""The main jobs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _core
from ._options import CalibrateOptions, CheckOptions, CompareOptions, ReadOptions
from ._read import Recording
from ._request import refuse_unknown, request
from ._results import Calibration, Check, to_calibration
from ._types import Inputs, Mounts, Path

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _load(inputs: Inputs | Recording, options: Mapping[str, Any]) -> _core.Loaded:
    if not isinstance(inputs, Recording):
        return _core.Loaded(request(options, inputs))
    too_late = [key for key in options if key in ReadOptions.__annotations__ and key != "threads"]
    if too_late:
        raise TypeError(
            f"the recording is already read; give {', '.join(too_late)} to read_recording"
        )
    return inputs._loaded


def _for_solving(options: Mapping[str, Any]) -> _core.Request:
    reading = ReadOptions.__annotations__.keys() - {"threads"}
    return request({key: options[key] for key in options if key not in reading})


def calibrate(
    inputs: Inputs | Recording,
    *,
    like: Calibration | Path | None = None,
    **options: Unpack[CalibrateOptions],
) -> Calibration:
    """Finds the radars' mounts from a drive, with no initial guess.

    `inputs` is what `read_recording` takes or returns. Each keyword is the flag of that name in
    `radarcal calibrate --help`; `CalibrateOptions` lists them. For example:

        calibrate(["front.csv", "left.csv"])
        calibrate({"front": frame, "left": array}, yaw_rate=gyro, doppler_sign={"left": -1})
        calibrate("drive.mcap", frame="vehicle", centre_between=("left", "right"), report=True)
        calibrate("radar.csv", poses="lidar.tum", frame="poses")
        calibrate("drive.mcap", lidar="drive.mcap", frame="lidar")

    `like` is an earlier result of the rig. The inputs are then read with its options, as `check`
    reads them, so that `compare` can follow the results over time.

    Raises `InputError` for bad input. A drive that does not determine the answer is no error:
    look at the result's `status` and `advice`.
    """
    refuse_unknown(options, CalibrateOptions)
    loaded = _load(inputs, {"calibration": like, **options})
    return to_calibration(*_core.calibrate(loaded, _for_solving(options)))


def check(
    calibration: Calibration | Mounts, inputs: Inputs | Recording, **options: Unpack[CheckOptions]
) -> Check:
    """Tests a calibration against a new drive, or several over time, and gives verdicts.

    `calibration` is a result, the path of a result.json, or nominal mounts. Inputs that are not yet
    read are read with its options, which keywords override; `CheckOptions` lists them.

        check("result.json", "today.mcap", tolerance={"yaw": 1.0})

    Raises `InputError` for bad input.
    """
    refuse_unknown(options, CheckOptions)
    keywords = {"calibration": calibration, **options}
    return Check(*_core.check(_load(inputs, keywords), _for_solving(keywords)))


def compare(
    old: Calibration | Mounts,
    new: Calibration | Mounts,
    *later: Calibration | Mounts,
    **options: Unpack[CompareOptions],
) -> Check:
    """Tells how calibrations differ from `old`, with the verdicts and the history of `check`.

    Each is a result, the path of a result.json, or nominal mounts. `CompareOptions` lists the
    keywords.

        compare("robot.urdf", result, link={"poses": "velodyne"})
        compare("calibration.json", *results, report=True)
    """
    refuse_unknown(options, CompareOptions)
    others = [request({"other": other, **options}) for other in (new, *later)]
    return Check(*_core.compare(request({"calibration": old, **options}), others))
