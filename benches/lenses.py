#!/usr/bin/env python3
"""Depth through a lens beside pycolmap's rays cast by Open3D, and moving objects beside still ones: lenses.py MESH ...

Prints Markdown tables of docs/performance.md. It needs pycolmap, open3d and the package.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import open3d  # type: ignore[import-not-found, import-untyped, unused-ignore]
import pycolmap  # type: ignore[import-not-found, import-untyped, unused-ignore]
import rastrum  # type: ignore[import-not-found, unused-ignore]
from numpy.typing import NDArray

SIZE = (640, 480)
LENSES = {
    "RADIAL": [520, 320, 240, -0.25, 0.07],
    "OPENCV": [520, 515, 318, 243, -0.2, 0.05, 0.01, -0.008],
    "OPENCV_FISHEYE": [300, 300, 320, 240, -0.03, 0.004, -0.001, 0.0002],
}


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    result = work()
    return result, 1000 * (time.perf_counter() - start)


def pose(bounds: NDArray[np.float64], angle: float, distance: float) -> NDArray[np.float64]:
    """The extrinsics of a camera that looks at the middle from so many diagonals away."""
    forward = np.array([np.sin(angle), -0.3, np.cos(angle)]) / np.hypot(1, 0.3)
    right = np.cross(forward, [0, 1, 0]) * np.hypot(1, 0.3)
    rotation = np.array([right, np.cross(forward, right), forward])
    eye = bounds.mean(0) - forward * distance * np.linalg.norm(bounds[1] - bounds[0])
    extrinsics: NDArray[np.float64] = np.c_[rotation, -rotation @ eye]
    return extrinsics


def compare(path: str, model: str) -> None:
    scene = rastrum.load(path)
    caster = open3d.t.geometry.RaycastingScene()
    caster.add_triangles(scene.vertices.astype(np.float32), scene.faces.astype(np.uint32))
    camera = pycolmap.Camera(model=model, width=SIZE[0], height=SIZE[1], params=LENSES[model])
    centres = np.mgrid[: SIZE[1], : SIZE[0]][::-1].reshape(2, -1).T + 0.5
    directions = np.c_[camera.cam_from_img(centres), np.ones(len(centres))]
    size = np.linalg.norm(scene.bounds[1] - scene.bounds[0])

    # Each program has a stretch to itself, since the other's threads go on spinning for a while after their work.
    poses = [pose(scene.bounds, angle, 0.55 if "FISHEYE" in model else 0.9) for angle in np.linspace(0, 6, 15)]
    all_rays = []
    for extrinsics in poses:
        rotation, shift = extrinsics[:, :3], extrinsics[:, 3]
        origins = np.broadcast_to(-rotation.T @ shift, directions.shape)
        all_rays.append(open3d.core.Tensor(np.c_[origins, directions @ rotation].astype(np.float32)))
    time.sleep(0.5)
    casts = [timed(partial(caster.cast_rays, rays)) for rays in all_rays]
    time.sleep(0.5)
    views = [timed(partial(scene.render, None, extrinsics, SIZE, lens=(model, LENSES[model]))) for extrinsics in poses]

    rows = []
    for (hits, their_ms), (view, our_ms) in zip(casts, views):
        theirs, ours = hits["t_hit"].numpy(), view.depth.ravel()
        both = np.isfinite(theirs) & np.isfinite(ours)
        differing = (np.isfinite(theirs) != np.isfinite(ours)).sum()
        rows.append([our_ms, their_ms, differing, np.median(np.abs(theirs[both] - ours[both])) / size])
    our_ms, their_ms = np.median(rows, axis=0)[:2]
    differing, error = np.max(rows, axis=0)[2:]
    figures = f"{our_ms:.1f} | {their_ms:.1f} | {their_ms / our_ms:.1f} | {differing:.0f} | {error:.0e}"
    print(f"| {Path(path).stem}, {model} | {figures} |")


def compare_moving(path: str) -> None:
    """Ten separate copies in a heap. For each set of poses, a still scene is built in them and drawn once before."""
    part = rastrum.load(path)
    vertices = part.vertices - part.bounds.mean(0)
    size = np.linalg.norm(part.bounds[1] - part.bounds[0])
    random = np.random.default_rng(1)
    poses = np.tile(np.eye(4), (15, 10, 1, 1))
    poses[..., :3, :3] = np.linalg.qr(random.normal(size=(15, 10, 3, 3)))[0]
    poses[..., :3, 3] = random.uniform(-0.7, 0.7, (15, 10, 3)) * size
    moving = rastrum.Scene.from_objects(rastrum.Scene(vertices, part.faces) for _ in range(10))
    extrinsics = pose(np.outer([-1, 1], [size] * 3), 0, 1.0)

    def draw(scene: Any, own_poses: NDArray[np.float64] | None) -> Any:
        view = scene.render([[520, 0, 320], [0, 520, 240], [0, 0, 1]], extrinsics, SIZE, poses=own_poses)
        return view.depth, view.objects, view.normals

    times = []
    for own in poses:
        placed = [vertices @ matrix[:3, :3].T + matrix[:3, 3] for matrix in own]
        still = rastrum.Scene.from_objects(rastrum.Scene(points, part.faces) for points in placed)
        time.sleep(0.3)
        draw(still, None)
        still_ms = timed(partial(draw, still, None))[1]
        draw(moving, own[::-1])
        times.append([timed(partial(draw, moving, own))[1], still_ms])
    moving_ms, still_ms = np.median(times, axis=0)
    print(f"| {Path(path).stem} | {moving_ms:.1f} | {still_ms:.1f} | {moving_ms / still_ms:.2f} |")


if __name__ == "__main__":
    print("| Through a lens | ours, ms | Open3D, ms | ratio | pixels of the mask that differ | median error |")
    print("|---|--:|--:|--:|--:|--:|")
    for mesh in sys.argv[1:]:
        for lens in LENSES:
            compare(mesh, lens)
    print("\n| Ten objects | moving, ms | still, ms | ratio |\n|---|--:|--:|--:|")
    compare_moving(sys.argv[1])
