"""Cameras, as matrices and from files."""

from collections.abc import Mapping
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


class Lens(NamedTuple):
    """A lens in one of COLMAP's camera models, as the keyword `lens` takes it."""

    model: str
    coefficients: tuple[float, ...]


class IntrinsicsWithLens(np.ndarray):
    """A matrix K that carries its camera's lens, so that a `Camera` stays the three arguments of `render`."""

    lens: Lens | None

    def __array_finalize__(self, source: Any) -> None:
        self.lens = getattr(source, "lens", None)

    def __reduce__(self) -> tuple[Any, ...]:
        return with_lens, (np.asarray(self), self.lens)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        """A stack of matrices keeps the lens that all of them have."""
        result = super().__array_function__(function, types, arguments, keywords)
        if function is not np.stack:
            return result
        lenses = {getattr(matrix, "lens", None) for matrix in arguments[0]}
        if len(lenses) == 1:
            return with_lens(result, lenses.pop())
        warn(["a stack of intrinsics cannot carry different lenses, and has none; give render a list of them"])
        return np.asarray(result)


def with_lens(matrix: ArrayLike, lens: Lens | None) -> NDArray[np.float64]:
    if lens is None:
        return np.array(matrix)
    carrier = np.array(matrix).view(IntrinsicsWithLens)
    carrier.lens = lens
    return carrier


def lens_of(values: tuple[str, list[float]] | None) -> Lens | None:
    return None if values is None else Lens(values[0], tuple(values[1]))


def carried_lenses(intrinsics: ArrayLike | None, count: int) -> list[Lens | None]:
    """The lens that comes with the intrinsics of each of `count` cameras."""
    if isinstance(intrinsics, (list, tuple)) and len(intrinsics) == count and np.ndim(intrinsics[0]) == 2:
        return [getattr(matrix, "lens", None) for matrix in intrinsics]
    return [getattr(intrinsics, "lens", None)] * count


class Camera(NamedTuple):
    """`scene.render(*camera)` draws its view, through its lens."""

    intrinsics: NDArray[np.float64]
    extrinsics: NDArray[np.float64]
    size: tuple[int, int]

    @property
    def lens(self) -> Lens | None:
        """The lens, unless it is a pinhole."""
        return carried_lenses(self.intrinsics, 1)[0]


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
        name: Camera(with_lens(intrinsics, lens_of(lens)), np.array(extrinsics), (width, height))
        for name, intrinsics, extrinsics, (width, height), lens in cameras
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


_last_lens_warnings: tuple[object, list[str]] = (None, [])


def warnings_of_lens(shot: _native.Shot, size: tuple[int, int] | None) -> list[str]:
    """Looking for a fold takes a good part of a small frame's time, so the last camera's answer is kept."""
    global _last_lens_warnings
    optics = (shot.matrices()[0], shot.lens(), size)
    known, remarks = _last_lens_warnings
    if known != optics:
        remarks = shot.warnings_of_lens()
        _last_lens_warnings = (optics, remarks)
    return remarks


def with_carried_lens(keywords: Mapping[str, object], lens: Lens | None) -> Mapping[str, object]:
    """The keywords, with this lens unless they have one of their own."""
    if lens is None or keywords.get("lens") is not None:
        return keywords
    return {**keywords, "lens": lens}


def single_pose(intrinsics: ArrayLike | None, extrinsics: ArrayLike | None, size: ArrayLike) -> Pose:
    found, is_stack = poses(intrinsics, extrinsics, size)
    if is_stack:
        raise ValueError("only render takes a stack of cameras")
    return found[0]
