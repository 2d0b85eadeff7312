"""The two main jobs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _core
from ._flags import flags_of, refuse_unknown
from ._options import CalibrateOptions, CheckOptions, ReadOptions
from ._read import Recording, load
from ._results import Calibration, Check
from ._tables import to_array
from ._types import Inputs, Mounts

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _split(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options for reading, and those for solving. Both have `threads`."""
    reading = {key: options[key] for key in options if key in ReadOptions.__annotations__}
    return reading, {key: options[key] for key in options if key == "threads" or key not in reading}


def _already_read(recording: Recording, reading: Mapping[str, Any]) -> _core.Loaded:
    too_late = ", ".join(key for key in reading if key != "threads")
    if too_late:
        raise TypeError(f"the recording is already read; give {too_late} to read_recording")
    return recording._loaded


def calibrate(inputs: Inputs | Recording, **options: Unpack[CalibrateOptions]) -> Calibration:
    """Finds the radars' mounts from a drive, with no initial guess.

    `inputs` is what `read_recording` takes or returns. Each keyword is the flag of that name in
    `radarcal calibrate --help`; `CalibrateOptions` lists them. For example:

        calibrate(["front.csv", "left.csv"])
        calibrate({"front": frame, "left": array}, yaw_rate=gyro, doppler_sign={"left": -1})
        calibrate("drive.mcap", frame="vehicle", centre_between=("left", "right"), report=True)

    Raises `InputError` for bad input. A drive that does not determine the answer is no error:
    look at the result's `status` and `advice`.
    """
    refuse_unknown(options, CalibrateOptions)
    reading, solving = _split(options)
    if isinstance(inputs, Recording):
        loaded = _already_read(inputs, reading)
    else:
        loaded = load(inputs, reading)
    with flags_of(solving) as flags:
        text, summary, report, motion = _core.calibrate(loaded, flags.pairs)
    return Calibration(text, summary, report or None, to_array(motion))


def check(
    calibration: Calibration | Mounts, inputs: Inputs | Recording, **options: Unpack[CheckOptions]
) -> Check:
    """Tests a calibration against a new drive, and gives each radar a verdict.

    `calibration` is a result, the path of a result.json, or nominal mounts. Inputs that are not yet
    read are read with its options, which keywords override; `CheckOptions` lists them.

        check("result.json", "today.mcap", tolerance={"yaw": 1.0})

    Raises `InputError` for bad input.
    """
    refuse_unknown(options, CheckOptions)
    reading, checking = _split(options)
    stored = {"calibration": calibration}
    if isinstance(inputs, Recording):
        loaded = _already_read(inputs, reading)
    else:
        loaded = load(inputs, {**stored, **reading})
    with flags_of({**stored, **checking}) as flags:
        text, summary, report, _ = _core.check(loaded, flags.pairs)
    return Check(text, summary, report or None)
