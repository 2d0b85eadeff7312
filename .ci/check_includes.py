"""Checks that includes point one way. Takes paths from the repository's root."""

from __future__ import annotations

import posixpath
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# A layer may include itself and those before it.
LAYERS = [
    "support",
    "ego",
    "recording",
    "cues",
    "sync",
    "model",
    "solve",
    "start",
    "assess",
    "refine",
    "lidar",
    "explain",
    "pipeline",
    "check",
    "sim",
    "read",
    "write",
    "workflow",
    "cli",
    "python",
]

# The first layer that may include each public header.
PUBLIC_HEADERS = {
    "types.hpp": "support",
    "ego_velocity.hpp": "ego",
    "recording.hpp": "recording",
    # Options and results are plain values that the stages fill in or read.
    "calibration.hpp": "cues",
    "calibrate.hpp": "cues",
    "check.hpp": "assess",
    "lidar.hpp": "lidar",
    "monitor.hpp": "explain",
    "pair.hpp": "pipeline",
    "eigen.hpp": "python",
    "ceres.hpp": "python",
    "simulate.hpp": "sim",
    "io": "read",
}

# Header-only, and the only public headers that may include another library's.
INCLUDED_BY_CHOICE = {"eigen.hpp", "ceres.hpp"}

# Truth that came from the model could not test the model.
HIDDEN_FROM_SIMULATOR = {"model", "solve", "start", "refine", "assess"}

# The core opens no file and prints nothing.
NOT_IN_CORE = re.compile(r"(iostream|fstream|filesystem|fmt/.*|nlohmann/.*)$")

INCLUDE = re.compile(r'\s*#\s*include\s*(["<])([^">]+)[">]')


def layer_of(path: str) -> str | None:
    parts = path.split("/")
    if parts[0] == "src":
        return parts[1]
    if parts[0] == "include":
        return PUBLIC_HEADERS.get(parts[2])
    return None


def resolve(path: str, name: str, quoted: bool) -> str | None:
    """The project's file that an include names, if it names one."""
    folders = [posixpath.dirname(path)] if quoted else []
    for folder in [*folders, "include", "src"]:
        candidate = posixpath.normpath(posixpath.join(folder, name))
        if Path(candidate).is_file():
            return candidate
    return None


def fault_of_library_include(path: str, name: str) -> str | None:
    if posixpath.basename(path) in INCLUDED_BY_CHOICE:
        return None
    if path.startswith("include/") and not re.fullmatch(r"[a-z_]+", name):
        return "a public header includes only the standard library and other public headers"
    if layer_of(path) in LAYERS[: LAYERS.index("read")] and NOT_IN_CORE.match(name):
        return "the core neither reads nor prints"
    return None


def fault_of_project_include(path: str, target: str) -> str | None:
    if not path.startswith("src/") and target.startswith("src/"):
        return "only the public headers may be included here"
    if path.startswith("examples/"):
        return None
    source_layer, target_layer = layer_of(path), layer_of(target)
    if source_layer not in LAYERS or target_layer not in LAYERS:
        return f"give both files a layer in {Path(__file__).name}"
    if LAYERS.index(str(target_layer)) > LAYERS.index(str(source_layer)):
        return f"{source_layer} comes before {target_layer}"
    if source_layer == "sim" and target_layer in HIDDEN_FROM_SIMULATOR:
        return "the simulator must not know the model"
    return None


def faults(path: str) -> Iterator[str]:
    for number, line in enumerate(Path(path).read_text(encoding="utf-8").splitlines(), 1):
        match = INCLUDE.match(line)
        if not match:
            continue
        name = match[2]
        target = resolve(path, name, quoted=match[1] == '"')
        if target:
            fault = fault_of_project_include(path, target)
        else:
            fault = fault_of_library_include(path, name)
        if fault:
            yield f"{path}:{number}: includes {name}, but {fault}"


def main() -> int:
    found = [fault for path in sys.argv[1:] for fault in faults(path)]
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
