"""Comparing two results of one kind."""

import io
from dataclasses import dataclass
from os import PathLike
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._errors import warn
from ._scene import Distances, Scene, Voxels

Kind: TypeAlias = Literal["picture", "depth", "indices", "normals", "voxels", "distances", "mesh"]
Result: TypeAlias = str | PathLike[str] | Scene | Voxels | Distances | ArrayLike


@dataclass(frozen=True)
class Comparison:
    """The figures of `rastrum compare`. Those that the kind lacks are None."""

    kind: Kind
    agreement: float
    """The share on which the two agree, of what either covers."""
    overlap: float
    """What both cover, over what either covers."""
    explanation: str | None
    """The usual mistake that accounts for most of the difference, as a sentence about the second result."""
    differing: int | None
    """The number of pixels or cells that differ by more than the tolerance."""
    differing_share: float
    missing: int | None
    """The number of pixels or cells that only the first result covers."""
    extra: int | None
    max_error: float | None
    mean_error: float | None
    median_error: float | None
    psnr_db: float | None
    wrong_signs: int | None
    max_errors: tuple[float, float] | None
    """For meshes, from the first to the second and from the second to the first."""
    mean_errors: tuple[float, float] | None


def compare(
    first: Result,
    second: Result,
    *,
    kind: Kind | None = None,
    tolerance: float | None = None,
    coverage: bool = False,
    depth_scale: float | None = None,
    clip: tuple[float, float] | None = None,
    up: Literal["y", "z"] = "y",
) -> Comparison:
    """How `second` differs from `first`, and why. Each is a path, an array, a scene, or a grid."""
    if up not in ("y", "z"):
        raise ValueError(f"up is {up!r}, but has to be 'y' or 'z'")
    keywords = {
        "kind": kind,
        "tolerance": tolerance,
        "coverage": bool(coverage),
        "depth_scale": depth_scale,
        "clip": clip,
        "up": up,
    }
    fields, remarks = _native.compare(_source(first), _source(second), keywords)
    warn(remarks)
    return Comparison(**fields)


def _source(result: Result) -> _native.Scene | bytes | str | PathLike[str]:
    if isinstance(result, Scene):
        return result._scene
    if isinstance(result, (str, PathLike)):
        return result
    file = io.BytesIO()
    np.save(file, result[0] if isinstance(result, (Voxels, Distances)) else result, allow_pickle=False)
    return file.getvalue()
