#!/usr/bin/env python3
"""Time jobs on awkward shapes at two sizes: shapes.py PROGRAM MESH_DIR [SHAPE ...]

Prints the Markdown table of docs/performance.md. It needs ../shared, whose shapes it writes to MESH_DIR, numpy and
Pillow. The times are the whole command's, summed over all cores, and the median of three runs.
"""

import os
import statistics
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

TOOLS = Path(__file__).resolve().parent.parent.parent / "shared/tools"
RUNS = 3
# A shorter run is mostly the program's start.
LEAST_SECONDS = 0.1

JOBS = {
    "SVG": "outline {} -o out.svg",
    "DXF": "outline {} -o out.dxf",
    "info": "info {}",
    "binvox": "voxelize {} --device cpu -o out.binvox",
    "solid": "voxelize {} --device cpu --fill solid -o out.binvox",
    "depth": "render {} --depth out.npy",
}
ROWS = {
    "cylinder": ["SVG", "DXF"],
    "turned-cylinder": ["SVG"],
    "cone": ["SVG", "DXF"],
    "turned-cone": ["SVG"],
    "gear": ["SVG", "DXF"],
    "turned-gear": ["SVG"],
    "nested-balls": ["SVG", "info"],
    "leaves": ["SVG"],
    "stacked-plates": ["solid"],
    "unwelded-cylinder": ["info"],
    "instances": ["info", "binvox"],
    "textures": ["info", "SVG", "binvox", "depth"],
}


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


def run_once(program: Path, job: str, mesh: Path) -> Cost:
    words = [str(program)] + [str(mesh) if word == "{}" else word for word in JOBS[job].split()]
    process = subprocess.Popen(words, cwd=mesh.parent, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(words)} failed")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def costs(program: Path, job: str, meshes: list[Path]) -> list[Cost]:
    """The meshes take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[run_once(program, job, mesh) for mesh in meshes] for _ in range(RUNS)]
    return [
        Cost(statistics.median(run.seconds for run in runs), max(run.mebibytes for run in runs))
        for runs in zip(*rounds)
    ]


def write_turned(source: Path, turned: Path) -> None:
    """Copies a mesh, turned so that none of its axes is one of the world's."""
    rotation, _ = np.linalg.qr(np.array([[3.0, 1, 2], [2, 4, 1], [-2, 2, 3]]))
    rotation *= np.linalg.det(rotation)
    with open(source) as lines, open(turned, "w") as out:
        for line in lines:
            if line.startswith("v "):
                x, y, z = rotation @ np.array(line.split()[1:], float)
                line = f"v {x:.9g} {y:.9g} {z:.9g}\n"
            out.write(line)


def mesh_of(folder: Path, shape: str, times: int) -> Path:
    path = folder / f"{shape}-{times}.{'txt' if shape == 'instances' else 'obj'}"
    if path.exists():
        return path
    if shape.startswith("turned-"):
        write_turned(mesh_of(folder, shape.removeprefix("turned-"), times), path)
    else:
        subprocess.run([sys.executable, "-B", TOOLS / "hard_shapes.py", folder], check=True)
    return path


def main(program: Path, folder: Path, shapes: list[str]) -> None:
    ordinary = folder / "2m.obj"
    if not ordinary.exists():
        subprocess.run([sys.executable, "-B", TOOLS / "bench_meshes.py", folder, "2m"], check=True)
    print("| Shape | job | small, s | large, s | growth | large / 2m | peak, MiB |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for shape in shapes:
        for job in ROWS[shape]:
            meshes = [mesh_of(folder, shape, 1), mesh_of(folder, shape, 10), ordinary]
            small, large, yardstick = costs(program, job, meshes)
            growth = large.seconds / max(small.seconds, LEAST_SECONDS)
            ratios = f"{growth:.1f} | {large.seconds / yardstick.seconds:.2f}"
            cells = f"{small.seconds:.2f} | {large.seconds:.2f} | {ratios} | {large.mebibytes:.0f}"
            print(f"| {shape.replace('-', ' ')} | {job} | {cells} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), sys.argv[3:] or list(ROWS))
