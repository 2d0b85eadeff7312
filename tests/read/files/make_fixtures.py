"""Writes data/ with programs that are not ours. Needs python3-h5py and pcl-tools.

The tests know these values by their formulas.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import h5py
import numpy as np

DATA = Path(__file__).parent / "data"
PCD_POINTS = 40
ROWS_PER_SCAN = 10
RADAR_ROWS = 400


def write_pcd_files() -> None:
    """One cloud of mixed types, which PCL writes in each of its encodings."""
    header = [
        "VERSION 0.7",
        "FIELDS flags x normal y z Range_Rate",
        "SIZE 1 4 4 8 2 4",
        "TYPE U F F F I F",
        "COUNT 1 1 3 1 1 1",
        f"WIDTH {PCD_POINTS}",
        "HEIGHT 1",
        f"POINTS {PCD_POINTS}",
        "DATA ascii",
    ]
    rows = [f"{i} {1 + i / 2} 7 8 9 {i / 4 - 5} {i % 5 - 2} {-i / 8}" for i in range(PCD_POINTS)]
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "source.pcd"
        source.write_text("\n".join(header + rows) + "\n")
        for code, name in enumerate(["ascii", "binary", "binary_compressed"]):
            target = DATA / f"{name}.pcd"
            subprocess.run(["pcl_convert_pcd_ascii_binary", source, target, str(code)], check=True)


def radar_table(columns: list[tuple[str, str]], rows: int = RADAR_ROWS) -> np.ndarray:
    row = np.arange(rows)
    scan = row // ROWS_PER_SCAN
    table = np.zeros(rows, dtype=columns)
    table["timestamp"] = 156_862_647_501 + 20_000 * scan
    table["sensor_id"] = 1 + scan % 4
    table["range_sc"] = 5 + row % ROWS_PER_SCAN
    table["azimuth_sc"] = (row % ROWS_PER_SCAN - 4) / 8
    table["vr"] = -(scan % 40) / 4
    table["vr_compensated"] = 99
    return table


def odometry_table() -> np.ndarray:
    names = ["x_seq", "y_seq", "yaw_seq", "vx", "yaw_rate"]
    table = np.zeros(5, dtype=[("timestamp", "<i8")] + [(name, "<f4") for name in names])
    table["timestamp"] = 156_862_647_501 + 10_000 * np.arange(5)
    for column, name in enumerate(names):
        table[name] = column + np.arange(5) / 8
    return table


def write_radarscenes() -> None:
    usual = [
        ("timestamp", "<i8"),
        ("sensor_id", "u1"),
        ("range_sc", "<f4"),
        ("azimuth_sc", "<f4"),
        ("rcs", "<f4"),
        ("vr", "<f4"),
        ("vr_compensated", "<f4"),
        ("uuid", "S4"),
    ]
    unusual = [
        ("vr_compensated", "<f4"),
        ("vr", ">f8"),
        ("azimuth_sc", "<f2"),
        ("range_sc", ">u2"),
        ("sensor_id", "<f4"),
        ("timestamp", "<f8"),
    ]
    root = DATA / "radarscenes"
    for name in ["sequence_1", "sequence_2"]:
        (root / name).mkdir(parents=True, exist_ok=True)
    with h5py.File(root / "sequence_1/radar_data.h5", "w") as file:
        file["odometry"] = odometry_table()
        file["radar_data"] = radar_table(usual)
    with h5py.File(root / "sequence_2/radar_data.h5", "w") as file:
        # Longer than the slabs in which it is read.
        table = radar_table(unusual, 20_000)
        file.create_dataset("radar_data", data=table, chunks=(2000,), compression=9, shuffle=True)
    sensors = {"radar_1": {"id": 1, "x": 3.5, "y": -0.75, "yaw": -1.5}}
    sensors["radar_2"] = {"id": 2, "x": 4, "y": 0.5, "yaw": 0.25}
    (root / "sensors.json").write_text(json.dumps(sensors, indent=2) + "\n")

    with h5py.File(DATA / "endless.h5", "w") as file:
        file.create_dataset("radar_data", shape=(10**15,), dtype=usual, chunks=(100,))
        file["odometry"] = h5py.ExternalLink("other.h5", "odometry")


if __name__ == "__main__":
    write_pcd_files()
    write_radarscenes()
