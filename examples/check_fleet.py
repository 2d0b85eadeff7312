#!/usr/bin/env python3
"""Checks every drive of a fleet on Dask, and writes one table of which radars have moved.

The fleet's folder holds a folder for each vehicle. In that is the vehicle's calibration.json, and
each other entry is one drive: a bag, or a folder of files.

    fleet/van-07/calibration.json
    fleet/van-07/2026-03-02.mcap
    fleet/van-07/2026-03-03/front.csv ...

The exit status is 1 if a radar has moved, else 3 if a row is not "holds", else 0.
"""

from __future__ import annotations

import argparse
import csv
import logging
import os
import sys
from pathlib import Path

from distributed import Client, Nanny, Scheduler, SpecCluster

import radarcal

CALIBRATION = "calibration.json"
CHANGES = ["yaw_change_deg", "x_change_m", "y_change_m"]
COLUMNS = ["vehicle", "drive", "radar", "verdict", *CHANGES, "message"]


def find_drives(fleet: Path) -> list[Path]:
    entries = sorted(fleet.glob("[!.]*/[!.]*"))
    return [entry for entry in entries if entry.name != CALIBRATION]


def check_drive(drive: Path) -> list[dict[str, str]]:
    """Runs on a worker. Dask spreads the drives over the cores, so each takes one thread."""
    result = radarcal.check(drive.parent / CALIBRATION, drive, threads=1)
    rows = []
    for radar in result.radars.values():
        row = {"radar": radar.name, "verdict": radar.verdict}
        for column in CHANGES:
            change = getattr(radar, column)
            row[column] = f"{change.value:.3f}" if change else ""
        if radar.verdict in ("unknown", "missing"):
            row["message"] = " ".join(result.advice)
        rows.append(row)
    return rows


def check_fleet(client: Client, drives: list[Path]) -> list[dict[str, str]]:
    """A row per radar and drive. A drive that fails gets one row, which says why."""
    table = []
    for drive, future in zip(drives, client.map(check_drive, drives, pure=False)):
        try:
            rows = future.result()
        except Exception as error:
            rows = [{"verdict": "error", "message": str(error)}]
        table += [{"vehicle": drive.parent.name, "drive": drive.name, **row} for row in rows]
    return table


def local_cluster(workers: int) -> SpecCluster:
    """Worker processes on loopback. LocalCluster would open their status pages to the network."""
    private = {
        "host": "127.0.0.1",
        "dashboard": False,
        "dashboard_address": "127.0.0.1:0",
    }
    worker = {"cls": Nanny, "options": dict(private, nthreads=1)}
    return SpecCluster(
        scheduler={"cls": Scheduler, "options": dict(private, port=0)},
        workers={number: worker for number in range(workers)},
        silence_logs=logging.WARNING,
    )


def as_text(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return "'" + cell if cell.startswith(("=", "+", "-", "@")) else cell


def write_table(table: list[dict[str, str]], path: Path) -> None:
    partial = path.with_name(f".{path.name}.partial")
    with partial.open("w", newline="", encoding="utf-8", errors="backslashreplace") as file:
        writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
        writer.writeheader()
        for row in table:
            writer.writerow({key: row[key] if key in CHANGES else as_text(row[key]) for key in row})
    partial.replace(path)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("fleet", type=Path, help="a folder that every worker can read")
    parser.add_argument("--output", type=Path, default=Path("fleet.csv"), help="default fleet.csv")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="local processes")
    parser.add_argument("--scheduler", help="the address of a Dask cluster to use instead")
    arguments = parser.parse_args()

    if not find_drives(arguments.fleet):
        parser.error(f"{arguments.fleet} holds no VEHICLE/DRIVE")
    if arguments.workers < 1:
        parser.error("--workers must be at least 1")
    output = arguments.output.resolve()
    if not output.parent.is_dir() or output.is_dir():
        parser.error(f"{arguments.output} cannot be written")
    if any(vehicle.resolve() in output.parents for vehicle in arguments.fleet.iterdir()):
        parser.error("the output must not be in a vehicle's folder")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    drives = find_drives(arguments.fleet.resolve())
    if arguments.scheduler:
        with Client(arguments.scheduler) as client:
            table = check_fleet(client, drives)
    else:
        with local_cluster(arguments.workers) as cluster, Client(cluster) as client:
            table = check_fleet(client, drives)
    write_table(table, arguments.output)

    verdicts = [row["verdict"] for row in table]
    counts = ", ".join(f"{verdicts.count(verdict)} {verdict}" for verdict in sorted(set(verdicts)))
    print(f"{arguments.output}: {len(drives)} drives; {counts}")
    return 1 if "moved" in verdicts else 0 if set(verdicts) == {"holds"} else 3


if __name__ == "__main__":
    sys.exit(main())
