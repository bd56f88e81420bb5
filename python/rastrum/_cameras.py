"""Cameras, as matrices and from files."""

from os import PathLike
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import numbers, picture_size
from ._errors import warn

Rows = list[list[float]]
Pose = tuple[Rows | None, Rows | None, tuple[int, int] | None]
"""The intrinsics, the extrinsics and the picture's size, each if it was given."""

NO_POSE: Pose = (None, None, None)
SIZE = (1280, 720)
"""The default size. It is told from a size that was given by its identity."""


class Camera(NamedTuple):
    """`scene.render(*camera)` draws its view."""

    intrinsics: NDArray[np.float64]
    extrinsics: NDArray[np.float64]
    size: tuple[int, int]


def load_cameras(
    path: str | PathLike[str],
    size: ArrayLike | None = None,
    *,
    camera_space: Literal["file", "original"] | None = None,
) -> dict[str, Camera]:
    """The cameras of a COLMAP model or a NeRF transforms.json, by name. With a size, all are stretched to it.

    `camera_space="original"` undoes Nerfstudio's `applied_transform`, and "file" keeps it without a warning.
    """
    if camera_space not in ("file", "original", None):
        raise ValueError(f"camera_space is {camera_space!r}, but has to be 'file' or 'original'")
    cameras, remarks = _native.load_cameras(path, None if size is None else picture_size(size), camera_space)
    warn([f"{path}: {remark}" for remark in remarks])
    return {
        name: Camera(np.array(intrinsics), np.array(extrinsics), (width, height))
        for name, intrinsics, extrinsics, (width, height) in cameras
    }


def _matrices(values: ArrayLike | None, name: str, shapes: list[tuple[int, int]]) -> tuple[list[Any], bool]:
    """Each matrix as its rows, and whether they came as a stack."""
    if values is None:
        return [None], False
    array = numbers(values, name).astype(np.float64)
    if array.ndim > 3 or array.shape[-2:] not in shapes or array.size == 0:
        allowed = " or ".join(map(str, shapes))
        raise ValueError(f"{name} have the shape {array.shape}, but need {allowed}, or a stack of those")
    return array.reshape(-1, *array.shape[-2:]).tolist(), array.ndim == 3


def poses(intrinsics: ArrayLike | None, extrinsics: ArrayLike | None, size: ArrayLike) -> tuple[list[Pose], bool]:
    """A pose for each matrix of a stack, and whether there is a stack. A single matrix serves all."""
    lenses, are_lenses_stacked = _matrices(intrinsics, "intrinsics", [(3, 3)])
    places, are_places_stacked = _matrices(extrinsics, "extrinsics", [(4, 4), (3, 4)])
    if not are_lenses_stacked:
        lenses *= len(places)
    if not are_places_stacked:
        places *= len(lenses)
    if len(lenses) != len(places):
        raise ValueError(f"there are {len(lenses)} intrinsics for {len(places)} extrinsics")
    pixels = None if size is SIZE else picture_size(size)
    return [(lens, place, pixels) for lens, place in zip(lenses, places)], are_lenses_stacked or are_places_stacked


def single_pose(intrinsics: ArrayLike | None, extrinsics: ArrayLike | None, size: ArrayLike) -> Pose:
    found, is_stack = poses(intrinsics, extrinsics, size)
    if is_stack:
        raise ValueError("only render takes a stack of cameras")
    return found[0]
