"""What a scene's solid gives a simulation."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Labels(NamedTuple):
    values: NDArray[np.uint32]
    """0 for an empty cell, and else 1 plus its object's index in `Scene.object_names`. Indexed by x, y and z."""
    origin: NDArray[np.float64]
    """The low corner of the first cell."""
    voxel_size: float


class Fractions(NamedTuple):
    values: NDArray[np.float32]
    """The share of each cell that is inside, indexed by x, y and z."""
    origin: NDArray[np.float64]
    """The low corner of the first cell."""
    voxel_size: float


class SurfaceParticles(NamedTuple):
    positions: NDArray[np.float64]
    normals: NDArray[np.float32]
    """The skin's outward unit normal at each position."""


class PointDistances(NamedTuple):
    distances: NDArray[np.float64]
    """The distance from each point to `nearest`, and negative inside."""
    nearest: NDArray[np.float64]
    """The nearest point of the surface."""
    triangles: NDArray[np.uint32]
    """The row of `Scene.faces` that it lies on, or `NOTHING` where a skin spans a hole."""
    gradients: NDArray[np.float64]
    """The unit vector along which the distance grows fastest."""


class MassProperties(NamedTuple):
    volume: float
    centre_of_mass: NDArray[np.float64]
    inertia: NDArray[np.float64]
    """The 3x3 tensor about the centre of mass, at a density of 1."""
    is_estimate: bool
    """Whether the mesh is open or its parts overlap, so that these are not exact."""
