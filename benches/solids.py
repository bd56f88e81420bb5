#!/usr/bin/env python3
"""Set remeshing and point queries beside MeshLib, manifold3d, Open3D and libigl, in one run: solids.py PROGRAM MODELS

MODELS holds fandisk.obj, nefertiti.obj, stanford-bunny.obj and a folder `printed` of STL files. Prints Markdown tables
of docs/performance.md. It needs the rastrum package, meshlib, manifold3d, open3d, libigl and trimesh.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import igl  # type: ignore[import-not-found, import-untyped, unused-ignore]
import manifold3d  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
import open3d  # type: ignore[import-not-found, import-untyped, unused-ignore]
import rastrum  # type: ignore[import-not-found, import-untyped, unused-ignore]
import trimesh  # type: ignore[import-not-found, import-untyped, unused-ignore]
from meshlib import mrmeshpy  # type: ignore[import-not-found, import-untyped, unused-ignore]
from numpy.typing import NDArray

ROUNDS = 5
SAMPLES = 50_000
QUERIES = 500_000


def median_ms(work: Callable[[], object]) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def remesh(program: str, mesh: Path, output: Path, *flags: object) -> Any:
    command = [program, "voxelize", str(mesh), "--remesh", str(output), "--json", *map(str, flags)]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def meshlib_offset(mesh: Any, voxel_size: float, offset: float) -> Any:
    parameters = mrmeshpy.GeneralOffsetParameters()
    parameters.voxelSize = voxel_size
    parameters.mode = mrmeshpy.GeneralOffsetParameters.Mode.Sharpening
    return mrmeshpy.generalOffsetMesh(mrmeshpy.MeshPart(mesh), offset, parameters)


def colliding_triangles(mesh: Any) -> int:
    return int(mrmeshpy.findSelfCollidingTrianglesBS(mrmeshpy.MeshPart(mesh)).count())


def distances(points: NDArray[np.float64], mesh: Any) -> NDArray[np.float64]:
    squares = igl.point_mesh_squared_distance(np.asarray(points), np.asarray(mesh.vertices), np.asarray(mesh.faces))[0]
    return np.asarray(np.sqrt(squares), np.float64)


def print_offsets(program: str, models: Path, output: Path) -> None:
    print("| ms | ours | peer | ratio |\n|---|--:|--:|--:|")
    for name in ["fandisk", "nefertiti"]:
        path = models / f"{name}.obj"
        mesh = mrmeshpy.loadMesh(str(path))
        voxel_size = max(mesh.computeBoundingBox().size()) / 256
        runs = [remesh(program, path, output, "--grid", 256, "--offset", 4 * voxel_size) for _ in range(ROUNDS)]
        ours = statistics.median(run["remesh_ms"] + run["repair_ms"] for run in runs)
        theirs = median_ms(partial(meshlib_offset, mesh, voxel_size, 4 * voxel_size))
        print(f"| {name} grown by 4 cells at 256, and MeshLib | {ours:,.0f} | {theirs:,.0f} | {theirs / ours:.1f} |")


def print_queries(bunny: Any) -> None:
    vertices, faces = np.asarray(bunny.vertices), np.asarray(bunny.faces)
    noise = np.random.default_rng(1).normal(0, 0.02 * bunny.extents.max(), (QUERIES, 3))
    points = trimesh.sample.sample_surface(bunny, QUERIES, seed=1)[0] + noise

    def by_us() -> Any:
        return rastrum.Scene(vertices, faces).query(points).distances

    def by_open3d() -> Any:
        scene = open3d.t.geometry.RaycastingScene()
        scene.add_triangles(vertices.astype(np.float32), faces.astype(np.uint32))
        return scene.compute_signed_distance(open3d.core.Tensor(points.astype(np.float32))).numpy()

    ours, theirs = median_ms(by_us), median_ms(by_open3d)
    print(f"| {QUERIES:,} points near the bunny, and Open3D | {ours:,.0f} | {theirs:,.0f} | {theirs / ours:.1f} |\n")
    winding = igl.fast_winding_number(vertices, faces, points)
    for name, values in [("ours", by_us()), ("Open3D's", by_open3d())]:
        differing = winding[(values < 0) != (winding > 0.5)]
        farthest = np.abs(differing - 0.5).max(initial=0)
        print(f"{len(differing)} of {name} differ from libigl's signs, at winding numbers up to {farthest:.3f} from a half.")
    error = np.abs(np.abs(by_us()) - distances(points, bunny)).max() / bunny.extents.max()
    print(f"Our distances are within {error:.1e} of the bunny's size of libigl's.\n")


def print_wall(program: str, bunny: Any, path: Path, output: Path) -> None:
    wall = bunny.extents.max() / 50
    for grid in [128, 256]:
        remesh(program, path, output, "--grid", grid, "--hollow", wall)
        outer, *cavities = sorted(trimesh.load(output).split(), key=lambda part: -part.volume)
        inner = trimesh.util.concatenate(cavities)
        points = np.concatenate([inner.vertices, inner.sample(20 * SAMPLES)])
        shares = distances(points, outer) / wall
        print(f"At {grid}, a wall of 1/50 of the bunny has at least {shares.min():.1%} of that, and {np.median(shares):.1%} as a median.")


def print_parts(program: str, models: Path, output: Path) -> None:
    print("\n| Part at 160 | manifold3d | volume | within 0.1 cell | colliding | MeshLib's |\n|---|---|--:|--:|--:|--:|")
    for path in sorted((models / "printed").glob("*.stl")):
        part = trimesh.load(path)
        if "Multibody" in path.name:
            continue
        voxel_size = remesh(program, path, output, "--grid", 160)["voxel_size"]
        solid = trimesh.load(output)
        manifold = manifold3d.Manifold(manifold3d.Mesh(solid.vertices.astype(np.float32), solid.faces.astype(np.uint32)))
        near = min(np.mean(distances(one.sample(SAMPLES), other) < voxel_size / 10) for one, other in [(solid, part), (part, solid)])
        ours = colliding_triangles(mrmeshpy.loadMesh(str(output)))
        theirs = colliding_triangles(meshlib_offset(mrmeshpy.loadMesh(str(path)), voxel_size, 0))
        print(f"| {path.stem} | {manifold.status().name} | {solid.volume / part.volume - 1:+.3%} | {near:.2%} | {ours} | {theirs} |")


def main(program: str, models: Path, output: Path) -> None:
    warnings.filterwarnings("ignore", "the mesh is not closed")
    bunny_path = models / "stanford-bunny.obj"
    bunny = trimesh.load(bunny_path)
    print_offsets(program, models, output)
    print_queries(bunny)
    print_wall(program, bunny, bunny_path, output)
    print_parts(program, models, output)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(sys.argv[2]), Path(scratch) / "solid.stl")
