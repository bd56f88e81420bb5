"""Checking the arrays that users give, and turning them into the types that the native half takes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

LARGEST = float(np.finfo(np.float32).max)


def numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} are no array: {error}") from None
    if array.dtype.kind not in "fiu":
        raise ValueError(f"{name} have the type {array.dtype}, but have to be real numbers")
    return array


def triples(values: ArrayLike, name: str) -> NDArray[Any]:
    array = numbers(values, name)
    if array.ndim != 2 or array.shape[1] != 3:
        raise ValueError(f"{name} have the shape {array.shape}, but need (n, 3)")
    return array


def points(values: ArrayLike, name: str) -> NDArray[np.float64]:
    array = np.array(triples(values, name), np.float64, order="C")
    is_finite = np.abs(array) <= LARGEST
    if not is_finite.all():
        row = np.argwhere(~is_finite)[0, 0]
        raise ValueError(f"{name}[{row}] is {array[row].tolist()}, which is not finite in single precision")
    return array


def indices(values: ArrayLike, vertex_count: int) -> NDArray[np.uint32]:
    array = triples(values, "faces")
    if array.dtype.kind == "f":
        raise ValueError(f"faces have the type {array.dtype}, but have to be integers")
    if array.size and (array.min() < 0 or int(array.max()) >= vertex_count):
        row = np.argwhere((array < 0) | (array >= vertex_count))[0, 0]
        raise ValueError(f"faces[{row}] is {array[row].tolist()}, but there are {vertex_count} vertices, from 0")
    return np.array(array, np.uint32, order="C")


def levels(values: ArrayLike) -> NDArray[np.float32]:
    """Colours from 0 to 1. Integers run to 255."""
    array = triples(values, "colors")
    white = 1 if array.dtype.kind == "f" else 255
    shares = points(array, "colors") / white
    if shares.size and (shares.min() < 0 or shares.max() > 1):
        raise ValueError(f"colors of the type {array.dtype} have to be from 0 to {white}")
    return shares.astype(np.float32)


def texture_coordinates(values: ArrayLike) -> NDArray[np.float32]:
    array = numbers(values, "uvs")
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(f"uvs have the shape {array.shape}, but need (n, 2)")
    if not (np.abs(array) <= LARGEST).all():
        raise ValueError("uvs have a number that is not finite in single precision")
    return np.array(array, np.float32, order="C")


def texture(values: ArrayLike) -> NDArray[np.uint8]:
    """A copy of a picture, with red, green, blue and alpha. Floats run to 1, and integers to 255."""
    array = numbers(values, "the texture's pixels")
    if array.ndim == 2:
        array = array[..., None]
    if array.ndim != 3 or array.shape[2] not in (1, 3, 4) or array.size == 0:
        raise ValueError(f"texture has the shape {array.shape}, but needs rows, columns, and 1, 3 or 4 channels")
    white = 1 if array.dtype.kind == "f" else 255
    if not (array.min() >= 0 and array.max() <= white):
        raise ValueError(f"a texture of the type {array.dtype} has to be from 0 to {white}")
    pixels = np.full((*array.shape[:2], 4), 255, np.uint8)
    pixels[..., : max(array.shape[2], 3)] = np.rint(array * 255.0) if white == 1 else array
    return pixels


def object_poses(values: ArrayLike, count: int) -> NDArray[np.float64]:
    """The first three rows of a matrix for each of `count` objects, or a stack of those."""
    array = numbers(values, "poses").astype(np.float64)
    if array.ndim > 4 or array.shape[-3:] not in [(count, 4, 4), (count, 3, 4)] or array.size == 0:
        raise ValueError(f"poses have the shape {array.shape}, but need {(count, 4, 4)}, or a stack of those")
    if not np.allclose(array[..., 3:, :], [0, 0, 0, 1], atol=1e-5):
        raise ValueError("the last row of a pose has to be [0, 0, 0, 1]; is the matrix transposed?")
    return array[..., :3, :]


def picture_size(size: ArrayLike) -> tuple[int, int]:
    array = np.asarray(size)
    if array.shape != (2,) or array.dtype.kind not in "iu" or array.min() < 1 or int(array.max()) >= 2**32:
        raise ValueError(f"size is {size!r}, but has to be a width and a height in pixels")
    return int(array[0]), int(array[1])


def heights(values: ArrayLike) -> NDArray[np.float32]:
    """A copy of a height map. Pixels of 8 or 16 bits are scaled so that white is 1."""
    array = np.asarray(values)
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise ValueError(f"displace has to be a file, or numbers in rows and columns; it has the shape {array.shape}")
    white = np.iinfo(array.dtype).max if array.dtype.kind == "u" else 1
    return np.ascontiguousarray(array / white, np.float32)
