"""Depth maps, voxels, distance fields, line art and subdivision surfaces of meshes, in NumPy and without OpenGL."""

from ._cameras import Camera, Lens, load_cameras
from ._compare import Comparison, compare
from ._drawing import Drawing
from ._native import __version__
from ._scene import Distances, Scene, Voxels, load
from ._simulation import Fractions, Labels, MassProperties, PointDistances, SurfaceParticles
from ._view import NOTHING, View

__all__ = [
    "NOTHING",
    "Camera",
    "Comparison",
    "Distances",
    "Drawing",
    "Fractions",
    "Labels",
    "Lens",
    "MassProperties",
    "PointDistances",
    "Scene",
    "SurfaceParticles",
    "View",
    "Voxels",
    "__version__",
    "compare",
    "load",
    "load_cameras",
]
