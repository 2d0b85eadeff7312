"""A drive as a folder of canonical CSV files. Run it to write the small one of the fixtures."""

import csv
import itertools
import math
import random
import sys
from pathlib import Path

EPOCH = 1_700_000_000


def read_scans(path):
    """Returns (time in ns, [(x, y, z, doppler), ...]) for each scan of one radar."""

    def point(row):
        if "x" in row:
            return tuple(float(row.get(key, 0)) for key in ("x", "y", "z", "doppler"))
        distance, azimuth = float(row["range"]), float(row["azimuth"])
        elevation = float(row.get("elevation", 0))
        level = distance * math.cos(elevation)
        x, y = level * math.cos(azimuth), level * math.sin(azimuth)
        return x, y, distance * math.sin(elevation), float(row["doppler"])

    with open(path, newline="") as file:
        scans = itertools.groupby(csv.DictReader(file), key=lambda row: row["t"])
        return [(round(float(t) * 1e6) * 1000, [point(row) for row in rows]) for t, rows in scans]


def read_drive(folder):
    return {path.stem: read_scans(path) for path in sorted(Path(folder).glob("*.csv"))}


def write_small_drive(folder):
    """Two radars, one of them planar, that pass stationary targets at steady velocities."""
    draw = random.Random(1)
    Path(folder).mkdir(parents=True)
    for name, delay, height, (vx, vy) in (("front", 0, 3, (8, 1)), ("left", 0.03, 0, (1, -8))):
        rows = ["t,x,y,z,doppler" if height else "t,x,y,doppler"]
        for scan, _ in itertools.product(range(10), range(16)):
            x, y, z = (round(draw.uniform(*s), 1) for s in ((5, 40), (-20, 20), (-height, height)))
            doppler = -(x * vx + y * vy) / math.hypot(x, y, z)
            position = f"{x},{y},{z}" if height else f"{x},{y}"
            rows.append(f"{EPOCH + delay + scan / 10:.2f},{position},{doppler:.3f}")
        (Path(folder) / f"{name}.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    write_small_drive(sys.argv[1])
