#!/usr/bin/env python3
"""Follows a fleet's radars over time on Dask, and lists the vehicles that need the workshop.

The fleet's folder holds a folder for each vehicle. In that is the vehicle's calibration.json, and
each other entry is one drive: a bag, or a folder of files.

    fleet/van-07/calibration.json
    fleet/van-07/2026-03-02.mcap
    fleet/van-07/2026-03-03/front.csv ...

Each drive is calibrated once, on a worker, and only its small result is gathered and kept. The
output folder gets workshop.csv, and for each vehicle its results and its report.html.

The exit status is 1 if a radar has moved, stepped or creeps, else 3 if the table has a row, else 0.
"""

from __future__ import annotations

import argparse
import csv
import io
import itertools
import logging
import os
import sys
from pathlib import Path

from distributed import Client, Nanny, Scheduler, SpecCluster

import radarcal

CALIBRATION = "calibration.json"
NUMBERS = ["yaw_change_deg", "step_deg", "creep_deg_per_day"]
COLUMNS = ["vehicle", "radar", "verdict", *NUMBERS, "drive", "message"]

Row = dict[str, str]


def find_drives(fleet: Path) -> list[Path]:
    entries = sorted(fleet.glob("[!.]*/[!.]*"))
    return [entry for entry in entries if entry.name != CALIBRATION]


def result_of(drive: Path, output: Path) -> Path:
    return output / drive.parent.name / f"{drive.name}.json"


def write_whole(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.partial")
    partial.write_text(text, encoding="utf-8", errors="backslashreplace")
    partial.replace(path)


def calibrate_drive(drive: Path) -> str:
    """Runs on a worker. Dask spreads the drives over the cores, so each takes one thread."""
    return radarcal.calibrate(drive, like=drive.parent / CALIBRATION, threads=1).to_json()


def calibrate_new_drives(client: Client, drives: list[Path], output: Path) -> list[Row]:
    """A drive that fails gets a row, which says why, and is tried again the next time."""
    new = [drive for drive in drives if not result_of(drive, output).exists()]
    failures = []
    for drive, future in zip(new, client.map(calibrate_drive, new, pure=False)):
        try:
            write_whole(result_of(drive, output), future.result())
        except Exception as error:
            failures.append(failure(drive.parent, error) | {"drive": drive.name})
    return failures


def failure(vehicle: Path, error: Exception) -> Row:
    return {"vehicle": vehicle.name, "verdict": "error", "message": str(error)}


def cell(quantity: radarcal.Estimate | None) -> str:
    return f"{quantity.value:.3f}" if quantity else ""


def review_vehicle(vehicle: Path, results: list[Path], output: Path) -> list[Row]:
    """Writes its report, and gives a row for each radar that is not sound."""
    check = radarcal.compare(vehicle / CALIBRATION, *results, report=True)
    write_whole(output / vehicle.name / "report.html", check.report or "")
    radars = list(check.radars.values())
    if check.rig and check.rig.verdict == check.verdict:
        radars.append(check.rig)
    return [
        {
            "vehicle": vehicle.name,
            "radar": radar.name,
            "verdict": radar.verdict,
            "yaw_change_deg": cell(radar.yaw_change_deg),
            "step_deg": cell(radar.step.yaw_deg if radar.step else None),
            "creep_deg_per_day": cell(radar.creep_deg_per_day),
            "drive": " ".join(check.history[radar.step.drive if radar.step else -1].inputs),
            "message": " ".join(check.advice),
        }
        for radar in radars
        if radar.verdict != "holds" or radar.step or radar.creep_deg_per_day
    ]


def check_fleet(client: Client, drives: list[Path], output: Path) -> list[Row]:
    table = calibrate_new_drives(client, drives, output)
    for vehicle, own in itertools.groupby(drives, lambda drive: drive.parent):
        results = [path for drive in own if (path := result_of(drive, output)).exists()]
        try:
            table += review_vehicle(vehicle, results, output) if results else []
        except radarcal.InputError as error:
            table.append(failure(vehicle, error))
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


def write_table(table: list[Row], path: Path) -> None:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for row in table:
        writer.writerow({key: row[key] if key in NUMBERS else as_text(row[key]) for key in row})
    write_whole(path, text.getvalue())


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("fleet", type=Path, help="a folder that every worker can read")
    parser.add_argument("--output", type=Path, default=Path("review"), help="a folder (review)")
    parser.add_argument("--workers", type=int, default=os.cpu_count(), help="local processes")
    parser.add_argument("--scheduler", help="the address of a Dask cluster to use instead")
    arguments = parser.parse_args()

    if not find_drives(arguments.fleet):
        parser.error(f"{arguments.fleet} holds no VEHICLE/DRIVE")
    if arguments.workers < 1:
        parser.error("--workers must be at least 1")
    output = arguments.output.resolve()
    if not output.parent.is_dir() or output.is_file():
        parser.error(f"{arguments.output} cannot be made a folder")
    if arguments.fleet.resolve() in (output, *output.parents):
        parser.error("the output must not be in the fleet's folder")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    drives = find_drives(arguments.fleet.resolve())
    if arguments.scheduler:
        with Client(arguments.scheduler) as client:
            table = check_fleet(client, drives, arguments.output)
    else:
        with local_cluster(arguments.workers) as cluster, Client(cluster) as client:
            table = check_fleet(client, drives, arguments.output)
    path = arguments.output / "workshop.csv"
    write_table(table, path)

    moved = {
        row["vehicle"]
        for row in table
        if row["verdict"] == "moved" or row.get("step_deg") or row.get("creep_deg_per_day")
    }
    print(f"{path}: {len(drives)} drives; vehicles for the workshop: {len(moved)}")
    return 1 if moved else 3 if table else 0


if __name__ == "__main__":
    sys.exit(main())
