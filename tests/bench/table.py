"""Runs the benchmarks in a build folder and prints their ratios as a Markdown table."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LOAD_WITH_PANDAS = """
import sys, time, pandas
start = time.perf_counter()
rows = sum(len(pandas.read_csv(path)) for path in sys.argv[1:])
print(time.perf_counter() - start, rows)
"""


def row(*cells):
    print("| " + " | ".join(cells) + " |")


def medians(build):
    command = [build / "tests/bench/radarcal_bench", "--benchmark_format=json"]
    command += ["--benchmark_repetitions=7", "--benchmark_min_time=0.1"]
    command += ["--benchmark_enable_random_interleaving", "--benchmark_filter=^(ego|pair)"]
    results = json.loads(subprocess.check_output(command))["benchmarks"]
    return {one["run_name"]: one for one in results if one.get("aggregate_name") == "median"}


def error_of(result):
    if "rms_error_m_s" in result:
        return f"{result['rms_error_m_s']:.4f} m/s"
    return f"yaw {result['yaw_error_deg']:.3f}°, axis {result['axis_error_deg']:.3f}°"


def compare(work, ours, baseline, target):
    times = [f"{one['cpu_time']:.3g} {one['time_unit']}" for one in (ours, baseline)]
    times = [text.replace("us", "µs") for text in times]
    ratio = baseline["cpu_time"] / ours["cpu_time"]
    row(work, *times, f"{ratio:.1f}× faster", target, error_of(ours), error_of(baseline))


def timed(command):
    """Wall seconds and peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def calibrate_drive(radarcal, folder, seconds):
    simulate = [radarcal, "simulate", "--output", folder, "--duration", str(seconds)]
    subprocess.run([*simulate, "--detections", "100"], check=True, stdout=subprocess.DEVNULL)
    os.sync()
    return min(timed([radarcal, "calibrate", folder]) for _ in range(3))


def main():
    build = Path(sys.argv[1])
    results = medians(build)
    row("work", "radarcal", "baseline", "ratio", "target", "its error", "the baseline's")
    row(*["---"] * 7)
    compare("ego-velocity", results["ego_one_scan"], results["ego_textbook"], "30×")
    for pairs in (8400, 84000):
        textbook = results[f"pair_textbook/{pairs}"]
        whole = results[f"pair_calibrate/{pairs}"]
        compare(f"a pair, {pairs:,} velocities, with intervals", whole, textbook, "2×")
    small, large = (results[f"pair_calibrate/{pairs}"]["cpu_time"] for pairs in (8400, 84000))
    times = f"{large:.3g} ms", f"{small:.3g} ms"
    row("ten times the velocities", *times, f"{large / small:.1f}× the time", "11×", "", "")

    with tempfile.TemporaryDirectory() as scratch:
        hour = Path(scratch, "hour")
        tenth_time, _ = calibrate_drive(build / "radarcal", Path(scratch, "tenth"), 360)
        hour_time, memory = calibrate_drive(build / "radarcal", hour, 3600)
        load = [sys.executable, "-c", LOAD_WITH_PANDAS, *sorted(hour.glob("*.csv"))]
        loads = [subprocess.check_output(load).split() for _ in range(3)]
    pandas_time = min(float(seconds) for seconds, _ in loads)
    work = f"an hour of five radars, {int(loads[0][1]) / 1e6:.0f} million rows"
    times = f"{hour_time:.2f} s, {memory:.0f} MB", f"{pandas_time:.2f} s"
    row(work, *times, f"{pandas_time / hour_time:.1f}× faster", "1×, 500 MB", "", "")
    times = f"{hour_time:.2f} s", f"{tenth_time:.2f} s"
    row("ten times the rows", *times, f"{hour_time / tenth_time:.1f}× the time", "11×", "", "")


if __name__ == "__main__":
    main()
