"""Frames and arrays are read like the files that they came from."""

import io

import numpy as np
import pandas as pd
import pytest

import radarcal


@pytest.fixture(scope="module")
def frame(drive):
    return pd.read_csv(drive / "left.csv", float_precision="round_trip").query("t < 5")


def velocities(inputs, **options):
    return radarcal.read_recording(inputs, **options).velocities


@pytest.fixture(scope="module")
def expected(frame, tmp_path_factory):
    path = tmp_path_factory.mktemp("file") / "left.csv"
    frame.to_csv(path, index=False)
    return velocities(path)["left"]


def test_velocities_equal_the_command_lines(command, drive):
    text = command("velocity", drive / "left.csv").stdout
    from_command = np.genfromtxt(io.StringIO(text), delimiter=",", names=True)
    assert len(from_command) > 400
    assert np.array_equal(velocities(drive / "left.csv")["left"], from_command)


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame,
        lambda frame: frame.to_records(index=False),
        lambda frame: dict(zip(frame.columns, frame.to_numpy().T)),
        lambda frame: frame.to_dict("list"),
        lambda frame: frame.to_dict("series"),
        lambda frame: frame.set_index("t"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(">f8").to_records(index=False),
        lambda frame: frame.rename(columns={"doppler": "Range rate (m/s)"}).assign(note='a,"b"'),
    ],
)
def test_every_kind_of_table_gives_the_same(frame, expected, convert):
    assert np.array_equal(velocities({"left": convert(frame)})["left"], expected)


@pytest.mark.parametrize(
    "start",
    [pd.Timestamp("2026-03-02 12:00"), pd.Timestamp("2026-03-02 13:00", tz="Europe/Berlin")],
)
def test_dates_are_stamps(frame, expected, start):
    dated = frame.drop(columns="t").set_index(start + pd.to_timedelta(frame.t.values, unit="s"))
    found = velocities({"left": dated})["left"]
    assert found["t"] - 1772452800 == pytest.approx(expected["t"], abs=1e-6)


def test_a_sensor_column_names_the_radars(frame):
    both = pd.concat([frame.assign(sensor="a, b"), frame.assign(sensor="ü", t=frame.t + 0.01)])
    assert set(velocities(both.astype({"sensor": "category"}))) == {"a, b", "ü"}


def test_tables_without_names_are_numbered(frame):
    assert list(velocities([frame, frame.assign(t=frame.t + 0.01)])) == ["radar1", "radar2"]


def test_options_apply_by_radar(frame, expected):
    odd = frame.assign(doppler=-frame.doppler).rename(columns={"doppler": "c4"})
    found = velocities(
        {"left": odd, "right": frame}, doppler_sign={"left": -1}, column={"left": {"doppler": "c4"}}
    )
    assert np.array_equal(found["left"], expected)


def test_missing_values_are_skipped_and_counted(frame):
    holed = frame.convert_dtypes()
    holed.loc[[3, 4, 70], "doppler"] = pd.NA
    (finding,) = radarcal.read_recording({"left": holed}).findings
    assert "3 " in finding.message
    with pytest.warns(UserWarning, match="3 "):
        assert len(radarcal.read_scans({"left": holed})["left"]) == len(frame) - 3


def test_scans_come_back_as_they_were_simulated():
    drive = radarcal.simulate(rig="pair", duration=2, elevation=True)
    scans = radarcal.read_scans(drive.radars)
    assert scans["right"].dtype.names == ("t", "x", "y", "z", "doppler")
    assert np.array_equal(scans["right"], drive.radars["right"])


def test_inspect_tells_what_was_found(frame):
    text = radarcal.inspect({"bumper": frame.rename(columns={"doppler": "v_r"})})
    assert "bumper" in text and "v_r" in text


@pytest.mark.parametrize(
    "spoil, error, message",
    [
        (
            lambda frame: frame.drop(columns="doppler"),
            radarcal.InputError,
            r"^left\.table.*doppler",
        ),
        (lambda frame: frame.assign(range="far"), radarcal.InputError, r"^left\.table.*far"),
        (lambda frame: frame[:0], radarcal.InputError, r"^left\.table"),
        (lambda frame: frame.to_numpy(), radarcal.InputError, "^left: .*name them"),
        (lambda frame: {"t": [0.0, 1.0], "vx": [1.0]}, radarcal.InputError, "^left: .*one length"),
        (lambda frame: 7, TypeError, "^left: .*not int"),
    ],
)
def test_a_bad_table_is_named(frame, spoil, error, message):
    with pytest.raises(error, match=message):
        velocities({"left": spoil(frame)})
