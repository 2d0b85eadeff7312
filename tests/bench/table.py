"""Runs the benchmarks in a build folder and prints their ratios as a Markdown table.

With RADARCAL_OTHER naming another build's command, it also times that on a real recording.
"""

import importlib.util
import json
import math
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

RESAMPLE = """
import sys, numpy, pandas
slow = pandas.read_csv(sys.argv[1])
times = numpy.arange(0, slow.t.max(), 0.001)
fast = pandas.DataFrame({name: numpy.interp(times, slow.t, slow[name]) for name in slow})
fast.to_csv(sys.argv[2], index=False, float_format="%.5f")
"""


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def medians(build):
    command = [build / "tests/bench/radarcal_bench", "--benchmark_format=json"]
    command += ["--benchmark_repetitions=5", "--benchmark_min_time=0.05"]
    command += ["--benchmark_enable_random_interleaving", "--benchmark_filter=^(ego|pair|lidar)"]
    results = json.loads(subprocess.check_output(command))["benchmarks"]
    return {one["run_name"]: one for one in results if one.get("aggregate_name") == "median"}


def error_of(result):
    if "rms_error_m_s" in result:
        return f"{result['rms_error_m_s']:.4f} m/s"
    return f"{result['yaw_error_deg']:.3f}°"


def compare(work, ours, baseline):
    times = [f"{one['cpu_time']:.4g} {one['time_unit']}" for one in (ours, baseline)]
    times = [text.replace("us", "µs") for text in times]
    ratio = baseline["cpu_time"] / ours["cpu_time"]
    row(work, *times, f"{ratio:.1f}× as fast", f"{error_of(ours)} ({error_of(baseline)})")


def timed(command):
    """Wall seconds and peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def worst_yaw(result, mounts):
    """The largest error of a yaw against the reference's, as a cell."""
    header, *lines = (line.split(",") for line in mounts.read_text().splitlines())
    truth = {line[0]: float(line[header.index("yaw_deg")]) for line in lines}
    radars = json.loads(result.read_text())["radars"]
    errors = [radar["yaw_deg"]["value"] - truth[radar["name"]] for radar in radars]
    origin = errors[0] if len(errors) > 1 else 0
    return f"{max(abs(math.remainder(error - origin, 360)) for error in errors):.3f}°"


class Runner:
    def __init__(self, radarcal, scratch):
        self.radarcal = radarcal
        self.scratch = scratch

    def simulate(self, name, *options):
        folder = self.scratch / name
        command = [self.radarcal, "simulate", "--output", folder, *map(str, options)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return folder

    def calibrate(self, *arguments, truth="mounts.csv", command=None):
        """The best of three times, its memory, and the error."""
        result = self.scratch / "result.json"
        line = [command or self.radarcal, "calibrate", *arguments, "--output", result]
        seconds, memory = min(timed(line) for _ in range(3))
        return seconds, memory, worst_yaw(result, arguments[0] / "reference" / truth)

    def ring_of(self, count):
        mounts = self.scratch / f"ring{count}.csv"
        lines = ["name,x,y,yaw_deg"]
        for k in range(count):
            angle = 2 * math.pi * k / count
            x, y = 1.4 + 2.3 * math.cos(angle), math.sin(angle)
            lines.append(f"r{k:02},{x},{y},{math.degrees(angle)}")
        mounts.write_text("\n".join(lines))
        return self.simulate(f"ring{count}", "--mounts", mounts, "--duration", 60)


def scaling(work, larger, smaller):
    times = f"{larger[0]:.2f} s", f"{smaller[0]:.2f} s"
    row(work, *times, f"{larger[0] / smaller[0]:.1f}× the time", f"{larger[2]} ({smaller[2]})")


def long_drives(runner):
    hour = runner.simulate("hour", "--duration", 3600, "--detections", 100)
    os.sync()
    ours = runner.calibrate(hour)
    load = [sys.executable, "-c", LOAD_WITH_PANDAS, *sorted(hour.glob("*.csv"))]
    seconds, rows = min(tuple(map(float, subprocess.check_output(load).split())) for _ in range(2))
    times = f"{ours[0]:.2f} s, {ours[1]:.0f} MB", f"{seconds:.2f} s"
    work = f"an hour of five radars, {rows / 1e6:.0f} million rows"
    row(work, *times, f"{seconds / ours[0]:.1f}× as fast", ours[2])
    tenth = runner.simulate("tenth", "--duration", 360, "--detections", 100)
    scaling("ten times the seconds", ours, runner.calibrate(tenth))


def larger_rigs(runner):
    clouds = [runner.simulate(f"c{n}", "--duration", 40, "--detections", n) for n in (1000, 100)]
    scaling("1,000 points a scan, against 100", *map(runner.calibrate, clouds))
    options = "--rig", "pair", "--duration", 40
    drives = [runner.simulate(f"d{seed}", *options, "--seed", seed) for seed in range(1000)]
    ten, hundred, thousand = (runner.calibrate(*drives[:count]) for count in (10, 100, 1000))
    scaling("100 drives, against 10", hundred, ten)
    scaling("1,000 drives, against 100", thousand, hundred)
    scaling("64 radars, against 16", *(runner.calibrate(runner.ring_of(n)) for n in (64, 16)))


def against_an_imu(runner):
    mounts = runner.scratch / "one.csv"
    mounts.write_text("name,x,y,yaw_deg\nradar,0.1,0.05,20\n")
    options = "--mounts", mounts, "--elevation", "--trajectory", "carried", "--duration", 600
    folder = runner.simulate("carried", *options)
    ours = runner.calibrate(folder, "--imu", folder / "reference/imu.csv", "--frame", "imu")
    times = f"{ours[0]:.2f} s", "600 s"
    row("a 4D radar and an IMU, ten minutes", *times, f"{600 / ours[0]:.0f}× real time", ours[2])


def a_fast_imu(runner):
    options = "--mounts", runner.scratch / "one.csv", "--elevation", "--trajectory", "carried"
    folder = runner.simulate("flight", *options, "--duration", 3600)
    imu = runner.scratch / "fast.csv"
    subprocess.run([sys.executable, "-c", RESAMPLE, folder / "reference/imu.csv", imu], check=True)
    seconds, memory, error = runner.calibrate(folder, "--imu", imu, "--frame", "imu")
    times = f"{seconds:.2f} s, {memory:.0f} MB", "3600 s"
    row("an hour of an IMU at 1 kHz", *times, f"{3600 / seconds:.0f}× real time", error)


def a_check(runner):
    folder = runner.simulate("town")
    calibrated = runner.calibrate(folder)
    line = [runner.radarcal, "check", folder, "--calibration", runner.scratch / "result.json"]
    seconds, _ = min(timed(line) for _ in range(3))
    times = f"{seconds:.2f} s", f"{calibrated[0]:.2f} s"
    ratio = f"{seconds / calibrated[0]:.2f}× the time"
    row("`check` of two minutes, against `calibrate`", *times, ratio, calibrated[2])


def many_results(runner):
    result = runner.scratch / "result.json"
    runner.calibrate(runner.simulate("stored", "--duration", 50))
    document = json.loads(result.read_text())
    paths = [runner.scratch / f"day{day}.json" for day in range(1000)]
    for day, path in enumerate(paths):
        document["drives"][0]["start_time_s"] = 1.7e9 + 86400 * day
        path.write_text(json.dumps(document, indent=2))
    line = [runner.radarcal, "compare", result]
    many, few = (min(timed(line + paths[:count]) for _ in range(3))[0] for count in (1000, 100))
    times = f"{many:.2f} s", f"{few:.2f} s"
    row("`compare` of 1,000 results, against 100", *times, f"{many / few:.1f}× the time", "")


def real_drive(runner):
    data = Path(os.environ.get("RADARCAL_DATA", Path(__file__).parents[3] / "shared/data"))
    folder = data / "radarscenes-108"
    if not folder.exists():
        print(f"SKIPPED: there is no {folder}", file=sys.stderr)
        return
    plain = runner.calibrate(folder, "--no-refine")
    refined = runner.calibrate(folder)
    scaling("RadarScenes, against `--no-refine`", refined, plain)
    prototype = data.parent / "prototypes/refine.py"
    if prototype.exists() and importlib.util.find_spec("scipy"):
        os.environ["RADARCAL"] = os.environ.get("RADARCAL_OTHER", str(runner.radarcal))
        seconds, _ = min(timed([sys.executable, prototype, folder]) for _ in range(2))
        times = f"{refined[0]:.2f} s", f"{seconds:.2f} s"
        work = "RadarScenes, against a prototype in SciPy"
        row(work, *times, f"{seconds / refined[0]:.1f}× as fast", refined[2])
    if other := os.environ.get("RADARCAL_OTHER"):
        theirs = runner.calibrate(folder, "--no-refine", command=other)
        scaling("RadarScenes with `--no-refine`, against the other build", plain, theirs)


def main():
    build = Path(sys.argv[1])
    results = medians(build)
    row("work", "radarcal", "baseline", "ratio", "error (the baseline's)")
    row(*["---"] * 5)
    compare("ego-velocity of 150 points", results["ego_one_scan"], results["ego_textbook"])
    compare("of 5,000 points in 3D", results["ego_dense"], results["ego_dense_textbook"])
    for pairs in (8400, 84000):
        ours, textbook = (results[f"pair_{kind}/{pairs}"] for kind in ("calibrate", "textbook"))
        compare(f"a pair, {pairs:,} velocities", ours, textbook)
    lidar = results["lidar_odometry"]
    times = f"{lidar['cpu_time']:.2f} s", f"{lidar['recorded_s']:.0f} s"
    ratio = f"{lidar['recorded_s'] / lidar['cpu_time']:.1f}× real time"
    row("a 64-beam lidar's odometry", *times, ratio, f"{lidar['distance_error']:.2%} of the way")
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(build / "radarcal", Path(scratch))
        for measure in (real_drive, long_drives, against_an_imu, a_fast_imu, a_check):
            measure(runner)
        larger_rigs(runner)
        many_results(runner)


if __name__ == "__main__":
    main()
