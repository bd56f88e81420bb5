#!/usr/bin/env python3
"""Set distance fields beside Open3D's, OpenVDB's and libigl's, in one run: distances.py PROGRAM MESH

Prints Markdown tables of docs/performance.md. It needs open3d, libigl, GNU time, and Debian's python3-openvdb.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import igl  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
import open3d  # type: ignore[import-not-found, import-untyped, unused-ignore]
from numpy.typing import NDArray

ROUNDS = 5

# Debian's OpenVDB is for its own Python.
OPENVDB = """
import sys, time, numpy as np, pyopenvdb as vdb
mesh = np.load(sys.argv[1])
points, triangles = mesh["points"].astype(np.float32), mesh["triangles"].astype(np.uint32)
transform = vdb.createLinearTransform(float(sys.argv[2]))
start = time.perf_counter()
vdb.FloatGrid.createLevelSetFromPolygons(points, triangles=triangles, transform=transform, halfWidth=3)
print(1000 * (time.perf_counter() - start))
"""


@dataclass
class Run:
    dims: list[int]
    origin: list[float]
    voxel_size: float
    ms: float
    peak_bytes: int

    def centres(self) -> NDArray[np.float64]:
        cells = np.indices(self.dims).reshape(3, -1).T
        centres: NDArray[np.float64] = self.origin + (cells + 0.5) * self.voxel_size
        return centres


def run(program: str, mesh: str, grid: int, output: Path) -> Run:
    """The median of several. The time includes that of the mesh's repair."""
    command = ["/usr/bin/time", "-f", "%M", program, "voxelize", mesh, "--grid", str(grid), "--json"]
    times = []
    for _ in range(ROUNDS):
        done = subprocess.run([*command, "--distance", output], check=True, capture_output=True, text=True)
        figures = json.loads(done.stdout)
        times.append(figures["distance_ms"] + figures["repair_ms"])
    peak_bytes = 1024 * int(done.stderr.split()[-1])
    return Run(figures["dims"], figures["origin"], figures["voxel_size"], statistics.median(times), peak_bytes)


def openvdb_ms(mesh: Path, voxel_size: float) -> float:
    command = ["/usr/bin/python3", "-c", OPENVDB, str(mesh), str(voxel_size)]
    return statistics.median(float(subprocess.check_output(command)) for _ in range(ROUNDS))


def main(program: str, mesh: str, folder: Path) -> None:
    points, triangles = igl.read_triangle_mesh(mesh)
    np.savez(folder / "mesh.npz", points=points, triangles=triangles)

    whole = run(program, mesh, 256, folder / "a.npy")
    ours = np.load(folder / "a.npy").ravel()
    centres = whole.centres()
    scene = open3d.t.geometry.RaycastingScene()
    scene.add_triangles(points.astype(np.float32), triangles.astype(np.uint32))
    queries = open3d.core.Tensor(centres.astype(np.float32))
    start = time.perf_counter()
    theirs = scene.compute_signed_distance(queries).numpy()
    open3d_ms = 1000 * (time.perf_counter() - start)
    band = run(program, mesh, 512, folder / "a.vdb")
    band_ms = openvdb_ms(folder / "mesh.npz", band.voxel_size)

    print("| Distances, ms | ours | peer | ratio |\n|---|--:|--:|--:|")
    print(f"| every cell at 256, and Open3D | {whole.ms:,.0f} | {open3d_ms:,.0f} | {open3d_ms / whole.ms:.0f} |")
    print(f"| a band of 3 at 512, and OpenVDB | {band.ms:,.0f} | {band_ms:,.0f} | {band_ms / band.ms:.1f} |")

    is_inside = igl.fast_winding_number(points, triangles, centres) > 0.5
    squares = igl.point_mesh_squared_distance(centres[::101], points, triangles)[0]
    error = np.abs(np.abs(ours[::101]) - np.sqrt(squares)).max() / whole.voxel_size
    print(f"\nAgainst libigl, every 101st cell is within {error:.1e} cell.")
    for name, values in [("ours", ours), ("Open3D's", theirs)]:
        wrong = np.count_nonzero((values < 0) != is_inside) / np.count_nonzero(is_inside)
        print(f"Of its inside cells, {100 * wrong:.3f}% differ in sign in {name}.")

    print("\n| Grid | file | cells | ms | peak, MiB |\n|---|---|--:|--:|--:|")
    for extension, grids in [("npy", [128, 256, 512]), ("vdb", [512, 1024, 2048])]:
        for grid in grids:
            own = run(program, mesh, grid, folder / f"a.{extension}")
            print(f"| {grid} | {extension} | {np.prod(own.dims):,} | {own.ms:,.0f} | {own.peak_bytes / 2**20:,.0f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], sys.argv[2], Path(scratch))
