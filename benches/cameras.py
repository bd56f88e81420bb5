#!/usr/bin/env python3
"""Set the Python package's depth maps beside Open3D's ray casting, in one run: cameras.py MESH ...

Prints a Markdown table of docs/performance.md. It needs open3d and the package. The poses are unrelated to each other,
and the camera is rolled and off centre, with two focal lengths.
"""

import statistics
import sys
import time
from pathlib import Path

import numpy as np
import open3d  # type: ignore[import-not-found, import-untyped, unused-ignore]
import rastrum  # type: ignore[import-not-found, unused-ignore]
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
SIZE = (640, 480)
INTRINSICS = np.array([[600, 0, 301.3], [0, 560, 255.8], [0, 0, 1]])
POSES = 40
ROUNDS = 7


def random_poses(centre: Matrix, distance: float) -> list[Matrix]:
    random = np.random.default_rng(1)
    poses = []
    for _ in range(POSES):
        rotation, _ = np.linalg.qr(random.normal(size=(3, 3)))
        pose = np.eye(4)
        pose[:3, :3] = rotation * np.linalg.det(rotation)
        pose[:3, 3] = [0, 0, distance] - pose[:3, :3] @ centre
        poses.append(pose)
    return poses


def row(path: Path) -> str:
    scene = rastrum.load(path)
    low, high = scene.bounds
    diagonal = float(np.linalg.norm(high - low))
    poses = random_poses((low + high) / 2, 1.3 * diagonal)
    caster = open3d.t.geometry.RaycastingScene()
    caster.add_triangles(scene.vertices.astype(np.float32), scene.faces.astype(np.uint32))
    # These rays go through (column + 0.5, row + 0.5), as ours do. They are made before the clock starts.
    rays = [caster.create_rays_pinhole(INTRINSICS, pose, *SIZE) for pose in poses]

    most_differing = 0
    largest_error = 0.0
    for pose, own_rays in zip(poses, rays):
        ours = scene.render(INTRINSICS, pose, SIZE).depth
        theirs = caster.cast_rays(own_rays)["t_hit"].numpy()
        most_differing = max(most_differing, int((np.isfinite(ours) != np.isfinite(theirs)).sum()))
        both = np.isfinite(ours) & np.isfinite(theirs)
        largest_error = max(largest_error, float(np.median(np.abs(ours[both] - theirs[both]))) / diagonal)

    our_times, their_times = [], []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        for pose in poses:
            scene.render(INTRINSICS, pose, SIZE)
        between = time.perf_counter()
        for own_rays in rays:
            caster.cast_rays(own_rays)
        our_times.append(between - start)
        their_times.append(time.perf_counter() - between)
    ours_ms, theirs_ms = (1000 * statistics.median(times) / POSES for times in (our_times, their_times))
    cells = f"{ours_ms:.2f} | {theirs_ms:.1f} | {theirs_ms / ours_ms:.1f} | {most_differing} | {largest_error:.1e}"
    return f"| {path.stem} | {cells} |"


if __name__ == "__main__":
    print("| A depth map | ours, ms | Open3D, ms | ratio | pixels of the mask that differ | median error |")
    print("|---|--:|--:|--:|--:|--:|")
    for name in sys.argv[1:]:
        print(row(Path(name)))
