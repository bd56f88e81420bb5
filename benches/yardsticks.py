#!/usr/bin/env python3
"""Time Rastrum beside other programs, in one run: yardsticks.py MESH_DIR [SECTION ...].

Prints the Markdown tables of docs/performance.md. The sections are render, scaling, shading, outline,
voxelize and load. It needs ../shared, whose benchmark meshes it writes to MESH_DIR; numpy, moderngl and open3d;
and Debian's libembree-dev, libmeshoptimizer-dev and time. Most figures are medians of several runs.
"""

import ctypes
import json
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
sys.dont_write_bytecode = True
sys.path.insert(0, str(SHARED / "tools"))
from bench_meshes import read_obj

MESHES = Path(sys.argv[1]).resolve()
RUNS = 3
# Runs that differ by more than this factor are given as a range.
AGREEMENT = 1.2
ALGORITHMS = ["scanline", "interval", "hzb", "octree"]
Figures = dict[str, Any]


def output(*words: object) -> str:
    return subprocess.run(list(map(str, words)), cwd=ROOT, check=True, capture_output=True, text=True).stdout


def json_lines(*words: object) -> list[Figures]:
    return [json.loads(line) for line in output(*words).splitlines()]


def rastrum(*words: object) -> Figures:
    """The figures of one command, with its wall time and its peak memory."""
    usage = MESHES / "usage.txt"
    timed = ["/usr/bin/time", "-o", usage, "-f", "%e %M", ROOT / "target/release/rastrum"]
    [figures] = json_lines(*timed, *words, "--json")
    seconds, kibibytes = usage.read_text().split()
    return figures | {"wall_ms": 1e3 * float(seconds), "peak_bytes": 1024 * int(kibibytes)}


class Median(float):
    """The median of several runs, which remembers them."""

    runs: list[float]

    @classmethod
    def of(cls, runs: Iterable[float]) -> "Median":
        listed = list(runs)
        median = cls(statistics.median(listed))
        median.runs = listed
        return median

    def over(self, other: "Median") -> "Median":
        """The ratios of the runs that took turns."""
        return Median.of(ours / theirs for ours, theirs in zip(self.runs, other.runs))


def medians(*measures: Callable[[], float], runs: int = RUNS) -> list[Median]:
    """The measures take turns, so that a slow spell of the machine falls on all of them."""
    rounds = [[measure() for measure in measures] for _ in range(runs)]
    return [Median.of(column) for column in zip(*rounds)]


def figure(name: str, *words: object) -> Callable[[], float]:
    return lambda: rastrum(*words)[name]


def milliseconds(work: Callable[[], object]) -> Callable[[], float]:
    def measure() -> float:
        start = time.perf_counter()
        work()
        return 1e3 * (time.perf_counter() - start)

    return measure


def table(header: list[str], rows: Iterable[list[object]]) -> None:
    def cell(value: object) -> str:
        if isinstance(value, Median) and max(value.runs) > AGREEMENT * min(value.runs):
            return f"{cell(min(value.runs))}–{cell(max(value.runs))}"
        return f"{float(f'{value:.3g}'):,g}" if isinstance(value, float) else str(value)

    print("\n| " + " | ".join(header) + " |\n|---|" + "--:|" * (len(header) - 1))
    for row in rows:
        print("| " + " | ".join(map(cell, row)) + " |", flush=True)


def mesh(name: str) -> Path:
    path = MESHES / f"{name}.obj"
    if not path.exists():
        output(sys.executable, "-B", SHARED / "tools/bench_meshes.py", MESHES, name)
    return path


def frames(name: str, algorithm: str, eye_z: float) -> list[object]:
    view = ["--eye", f"0,0,{eye_z}", "--target", "0,0,0", "--clip", "0.1,100"]
    return ["render", mesh(name), "--algorithm", algorithm, *view, "--frames", 16, "--orbit", 1]


def bare_tobj(path: Path) -> Callable[[], float]:
    return lambda: float(output("cargo", "bench", "--quiet", "--bench", "bare_tobj", "--", path))


def render() -> None:
    embree = MESHES / "embree_yardstick"
    output("cc", "-O3", "-march=native", "-fopenmp", SHARED / "tools/embree_yardstick.c", "-lembree3", "-lm", "-o", embree)

    def of_embree(field: str, name: str, view: int) -> Callable[[], float]:
        return lambda: json_lines(embree, mesh(name))[view][field]

    def rows() -> Iterable[list[object]]:
        for name in ["200", "5k", "100k", "2m", "crowd"]:
            drivers = json_lines(sys.executable, "-B", SHARED / "tools/gl_yardstick.py", mesh(name))
            for index, view in enumerate(["near", "far"]):
                ours = [figure("frame_ms", *frames(name, algorithm, drivers[index]["eye_z"])) for algorithm in ALGORITHMS]
                yield [f"{name} {view}", drivers[index]["ms"], *medians(of_embree("ms", name, index), *ours)]

    table(["Frame, ms", "llvmpipe", "Embree", *ALGORITHMS], rows())
    builds = (
        [name, *medians(of_embree("build_ms", name, 0), figure("build_ms", "render", mesh(name)))]
        for name in ["5k", "100k", "2m", "crowd"]
    )
    table(["Build, ms", "Embree", "octree"], builds)


def scaling() -> None:
    def speedup(algorithm: str) -> list[object]:
        one, two = medians(*(figure("frame_ms", *frames("crowd", algorithm, 1.8), "--threads", count) for count in [1, 2]), runs=7)
        return [algorithm, one, two, one.over(two)]

    def growth(name: str, runs: tuple[Figures, ...]) -> list[object]:
        build_ms, peak = (Median.of(run[field] for run in runs) for field in ["build_ms", "peak_bytes"])
        return [name, build_ms, peak / 2**20, peak / runs[0]["triangles"]]

    table(["crowd near, ms", "1 thread", "2 threads", "speedup"], map(speedup, ALGORITHMS))
    names = ["2m", "crowd", "20m"]
    rounds = [[rastrum("render", mesh(name)) for name in names] for _ in range(7)]
    table(["Octree", "build, ms", "peak, MiB", "bytes a triangle"], map(growth, names, zip(*rounds)))


def textured_ogre() -> list[object]:
    files = SHARED / "reference/outline"
    return [files / "bs_ears.obj", "--texture", files / "ogre_diffuse.tga", "--normal-map", files / "ogre_normalmap.tga"]


def shading() -> None:
    frame = ["render", *textured_ogre(), "--shading", "smooth", "--frames", 30, "--orbit", 1, "--algorithm"]
    ours, driver = medians(figure("frame_ms", *frame, "octree"), figure("frame_ms", *frame, "gl"), runs=25)
    ratio = driver.over(ours)
    table(["Smooth shading, ms", "octree", "llvmpipe", "ratio", "median ratio"], [["bs_ears", ours, driver, ratio, float(ratio)]])


def outline() -> None:
    edges, plain = medians(*(figure("frame_ms", "outline", *textured_ogre(), "--method", method, "--frames", 30, "--orbit", 1) for method in ["edges", "none"]), runs=5)

    points, triangles = read_obj(mesh("2m"))
    points, indices = points.astype("f4"), triangles.astype("u4").ravel()
    adjacent, size = np.zeros(2 * len(indices), "u4"), ctypes.c_size_t
    generate = ctypes.CDLL("libmeshoptimizer.so").meshopt_generateAdjacencyIndexBuffer
    theirs = milliseconds(lambda: generate(adjacent.ctypes, indices.ctypes, size(len(indices)), points.ctypes, size(len(points)), size(12)))
    svg = ["outline", mesh("2m"), "-o", MESHES / "2m.svg"]
    meshopt, table_ms, analysis, drawing, whole, tobj = medians(theirs, figure("adjacency_ms", *svg), figure("analysis_ms", *svg), figure("frame_ms", *svg), figure("wall_ms", *svg), bare_tobj(mesh("2m")))
    pairs = [
        ("bs_ears: a frame of `edges`, and of `none`", edges, plain),
        ("2m: the edge table, and meshoptimizer's", table_ms, meshopt),
        ("2m: the SVG with its edge table and analysis, and bare tobj's load", Median.of(map(sum, zip(table_ms.runs, analysis.runs, drawing.runs))), tobj),
        ("2m: the whole SVG command, and bare tobj's load", whole, tobj),
    ]
    table(["Outlines, ms", "ours", "yardstick", "ratio"], ([name, ours, other, ours.over(other)] for name, ours, other in pairs))


def voxelize() -> None:
    import open3d

    bunny = SHARED / "models/stanford-bunny.obj"
    theirs = open3d.io.read_triangle_mesh(str(bunny))
    longest = max(theirs.get_max_bound() - theirs.get_min_bound())

    def row(grid: int) -> list[object]:
        ways = [["--device", "cpu"], ["--device", "gpu"], ["--original"]]
        by_open3d = milliseconds(lambda: open3d.geometry.VoxelGrid.create_from_triangle_mesh(theirs, longest / grid))
        times = medians(by_open3d, *(figure("voxelize_ms", "voxelize", bunny, "--grid", grid, *way) for way in ways), runs=5)
        return [grid, *times, times[0].over(times[1]), times[2].over(times[3])]

    def solid(device: str) -> list[object]:
        figures = rastrum("voxelize", bunny, "--grid", 2048, "--fill", "solid", "--device", device)
        return [device, f"{figures['filled']:,}", figures["voxelize_ms"] / 1e3, figures["peak_bytes"] / 2**30]

    table(["Bunny's surface, ms", "Open3D", "CPU", "GPU", "`--original`", "Open3D / CPU", "GPU / original"], map(row, [256, 512]))
    table(["Solid bunny at 2048", "cells", "seconds", "peak, GiB"], map(solid, ["cpu", "gpu"]))


def in_format(name: str, extension: str) -> Path:
    path = MESHES / f"{name}.{extension}"
    if extension == "obj" or path.exists():
        return mesh(name).with_suffix(f".{extension}")
    points, triangles = read_obj(mesh(name))
    with path.open("wb") as file:
        if extension == "ply":
            vertex = "".join(f"property float {axis}\n" for axis in "xyz")
            header = f"element vertex {len(points)}\n{vertex}element face {len(triangles)}\nproperty list uchar int vertex_indices"
            file.write(f"ply\nformat binary_little_endian 1.0\n{header}\nend_header\n".encode() + points.astype("<f4").tobytes())
            records = np.zeros(len(triangles), [("count", "u1"), ("corners", "<i4", 3)])
            records["count"], records["corners"] = 3, triangles
        else:
            file.write(bytes(80) + len(triangles).to_bytes(4, "little"))
            records = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
            records["corners"] = points.astype("<f4")[triangles]
        file.write(records.tobytes())
    return path


def load() -> None:
    def row(extension: str) -> list[object]:
        paths = [in_format(name, extension) for name in ["2m", "crowd", "20m"]]
        tobj, ours, small, large = medians(bare_tobj(mesh("2m")), *(figure("load_ms", "info", path) for path in paths))
        small_peak, large_peak = (rastrum("info", path)["peak_bytes"] for path in paths[1:])
        return [extension.upper(), ours, tobj, ours.over(tobj), large.over(small), large_peak / small_peak]

    table(["Loading", "2m, ms", "bare tobj, ms", "ratio", "20m / crowd, time", "20m / crowd, memory"], map(row, ["obj", "ply", "stl"]))


if __name__ == "__main__":
    MESHES.mkdir(parents=True, exist_ok=True)
    output("cargo", "build", "--release", "--locked")
    sections = {section.__name__: section for section in [render, scaling, shading, outline, voxelize, load]}
    for wanted in sys.argv[2:] or sections:
        sections[wanted]()
