"""Depth maps, voxels, distance fields and line art of triangle meshes, in NumPy. Only tessellation needs OpenGL."""

from ._cameras import Camera, load_cameras
from ._native import __version__
from ._scene import Distances, Scene, Voxels, load
from ._view import NOTHING, View

__all__ = ["NOTHING", "Camera", "Distances", "Scene", "View", "Voxels", "__version__", "load", "load_cameras"]
