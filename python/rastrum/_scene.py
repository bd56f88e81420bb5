"""A scene, and the four techniques. Their keywords are the command line's flags, with _ for -."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _cameras, _native
from ._cameras import NO_POSE, SIZE, Lens, Pose, carried_lenses, single_pose, warnings_of_lens, with_carried_lens
from ._drawing import Drawing
from ._driver import claim_driver, in_new_process
from ._errors import warn
from ._simulation import Fractions, Labels, MassProperties, PointDistances, SurfaceParticles
from ._view import View

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._keywords import (
        DistanceKeywords,
        FractionsKeywords,
        OutlineKeywords,
        QueryKeywords,
        RemeshKeywords,
        RenderKeywords,
        TessellateKeywords,
        VoxelizeKeywords,
    )
from ._lazy import lazy_property

Recipe = Callable[[], _native.Scene]


class Voxels(NamedTuple):
    cells: NDArray[np.bool_]
    """Whether each cell is filled, indexed by x, y and z."""
    origin: NDArray[np.float64]
    """The low corner of the first cell."""
    voxel_size: float


class Distances(NamedTuple):
    values: NDArray[np.float32]
    """The distance from each cell's centre to the nearest triangle, and negative inside. Indexed by x, y and z."""
    origin: NDArray[np.float64]
    """The low corner of the first cell."""
    voxel_size: float


class Scene:
    """Triangles that never change. Threads can share it, and pickling it stores what it was made from."""

    def __init__(
        self,
        vertices: ArrayLike,
        faces: ArrayLike,
        *,
        normals: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        texture: ArrayLike | None = None,
    ) -> None:
        """The first four have three columns. `colors` are floats from 0 to 1, or integers to 255.

        `texture` is a picture of such colours, with its top row first. `uvs` has a place in it for each vertex, and
        (0, 0) is its bottom left corner.
        """
        if texture is not None and uvs is None:
            raise ValueError("a texture needs uvs")
        points = _arrays.points(vertices, "vertices")
        triangles = _arrays.indices(faces, len(points))
        directions = None if normals is None else _arrays.points(normals, "normals").astype(np.float32)
        levels = None if colors is None else _arrays.levels(colors)
        places = None if uvs is None else _arrays.texture_coordinates(uvs)
        pixels = None if texture is None else _arrays.texture(texture)
        self.__setstate__(partial(_native.Scene, points, triangles, directions, levels, places, pixels))

    @classmethod
    def from_objects(cls, objects: Iterable[Scene]) -> Scene:
        """A scene in which each of these is one object, which `render` can pose. Their meshes are shared."""
        scenes = list(objects)
        for index, scene in enumerate(scenes):
            if not isinstance(scene, Scene):
                raise TypeError(f"objects[{index}] is a {type(scene).__name__}, but has to be a Scene")
        return cls._made_by(partial(_joined, scenes))

    def __getstate__(self) -> Recipe:
        return self._recipe

    def __setstate__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self._scene = recipe()
        # The keywords of the last query, and what was prepared for them.
        self._prepared: tuple[str, _native.SignedDistance] | None = None

    @classmethod
    def _made_by(cls, recipe: Recipe) -> Scene:
        scene = cls.__new__(cls)
        scene.__setstate__(recipe)
        return scene

    @lazy_property
    def _mesh(self) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
        vertices, faces = self._scene.arrays()
        vertices.flags.writeable = False
        faces.flags.writeable = False
        return vertices.reshape(-1, 3), faces.reshape(-1, 3)

    @property
    def vertices(self) -> NDArray[np.float64]:
        """The file's vertices in its order, used or not, in the world. A mesh's come again each time it is placed."""
        return self._mesh[0]

    @property
    def faces(self) -> NDArray[np.int64]:
        """The triangles as indices into `vertices`, in the order of `View.ids`."""
        return self._mesh[1]

    @lazy_property
    def polygons(self) -> list[list[int]]:
        """The file's faces as indices into `vertices`. One with n corners is n - 2 consecutive rows of `faces`."""
        return self._scene.polygons()

    @property
    def bounds(self) -> NDArray[np.float64]:
        """The low and the high corner of the box around it."""
        return np.array(self._scene.bounds())

    @property
    def object_names(self) -> list[str]:
        """The names of its instances, nodes and objects, in the order of `View.objects`."""
        return self._scene.object_names()

    def greatest_distance(self, points: ArrayLike) -> float:
        """How far the farthest point is from the triangles. With a tessellation's `vertices`, that is its `moved`."""
        return self._scene.greatest_distance(_arrays.points(points, "points"))

    def render(
        self,
        intrinsics: ArrayLike | None = None,
        extrinsics: ArrayLike | None = None,
        size: ArrayLike = SIZE,
        *,
        poses: ArrayLike | None = None,
        **keywords: Unpack[RenderKeywords],
    ) -> View:
        """What a camera sees, or a stack of them. `size` is the width and the height.

        The matrices have COLMAP's conventions: x right, y down, z forward, and the first pixel's centre at (0.5, 0.5).
        Without them the scene is framed. `poses` has a 4x4 matrix that moves each object, or is a stack of those.
        """
        cameras, is_stack = _cameras.poses(intrinsics, extrinsics, size)
        lenses = carried_lenses(intrinsics, len(cameras))
        placings: list[Any] = [None]
        if poses is not None:
            array = _arrays.object_poses(poses, len(self.object_names))
            if array.ndim == 4 and is_stack and len(array) != len(cameras):
                raise ValueError(f"there are {len(array)} sets of poses for {len(cameras)} cameras")
            is_stack |= array.ndim == 4
            placings = array.reshape(-1, *array.shape[-3:]).tolist()
        recipe = partial(_shots, self, list(zip(cameras, lenses)), placings, keywords, is_stack)
        return View(recipe(warns=True), _arrays.picture_size(size), is_stack, recipe)

    def voxelize(self, **keywords: Unpack[VoxelizeKeywords]) -> Voxels:
        """The cells that the surface touches, or with `fill` those inside it. The original's methods need OpenGL."""
        settings = _settings("voxelize", keywords)
        work = partial(_voxelized, self, keywords)
        is_done_here = not settings.voxelizes_with_opengl() or claim_driver()
        voxels, remarks = work() if is_done_here else in_new_process(work)
        warn(remarks)
        return voxels

    def distance(self, **keywords: Unpack[DistanceKeywords]) -> Distances:
        """The signed distance field, on the grid that `voxelize` has with the same keywords."""
        values, counts, origin, voxel_size, remarks = self._scene.distance(_settings("distance", keywords))
        warn(remarks)
        return Distances(values.reshape(counts), np.array(origin), voxel_size)

    def query(self, points: ArrayLike, **keywords: Unpack[QueryKeywords]) -> PointDistances:
        """The signed distance of each point, with its nearest point, that one's triangle, and the gradient.

        Asking again with the same keywords reuses what the first call has prepared.
        """
        prepared = self._prepared
        if prepared is None or prepared[0] != repr(keywords):
            prepared = repr(keywords), _native.SignedDistance(self._scene, _settings("query", keywords))
            self._prepared = prepared
            warn(prepared[1].warnings())
        distances, nearest, triangles, gradients = prepared[1].at(_arrays.points(points, "points"))
        return PointDistances(distances, nearest.reshape(-1, 3), triangles, gradients.reshape(-1, 3))

    def remesh(self, **keywords: Unpack[RemeshKeywords]) -> Scene:
        """The solid as one closed mesh with sharp edges: grown, shrunk, hollowed or simplified if asked."""
        _settings("remesh", keywords)
        return Scene._made_by(partial(_remeshed, self, keywords))

    def labels(self, **keywords: Unpack[VoxelizeKeywords]) -> Labels:
        """The object of each cell that `voxelize` fills by its exact method. Where several overlap, the smallest."""
        values, counts, origin, voxel_size, remarks = _native.labels(self._scene, _settings("voxelize", keywords))
        warn(remarks)
        return Labels(values.reshape(counts), np.array(origin), voxel_size)

    def fractions(self, **keywords: Unpack[FractionsKeywords]) -> Fractions:
        """The share of each cell that is inside, on the grid that `voxelize` has with the same keywords."""
        values, counts, origin, voxel_size, remarks = _native.fractions(self._scene, _settings("fractions", keywords))
        warn(remarks)
        return Fractions(values.reshape(counts), np.array(origin), voxel_size)

    def surface_particles(self, **keywords: Unpack[FractionsKeywords]) -> SurfaceParticles:
        """Points on the skin, a cell apart, and at least half a cell from the centres that `fill="inside"` fills."""
        positions, normals, remarks = _native.surface_particles(self._scene, _settings("fractions", keywords))
        warn(remarks)
        return SurfaceParticles(positions.reshape(-1, 3), normals.reshape(-1, 3))

    def mass_properties(self, *, repair: bool = True) -> MassProperties:
        """The volume, the centre of mass and the inertia of the solid."""
        settings = _settings("fractions", {"repair": "on" if repair else "off"})
        volume, centre, inertia, is_estimate = _native.mass_properties(self._scene, settings)
        return MassProperties(volume, np.array(centre), np.array(inertia), is_estimate)

    def outline(
        self,
        intrinsics: ArrayLike | None = None,
        extrinsics: ArrayLike | None = None,
        size: ArrayLike = SIZE,
        *,
        format: Literal["svg", "dxf"] = "svg",
        **keywords: Unpack[OutlineKeywords],
    ) -> str:
        """Line art, as the text of a file."""
        if format not in ("svg", "dxf"):
            raise ValueError(f"format is {format!r}, but has to be 'svg' or 'dxf'")
        drawing = self._drawn(intrinsics, extrinsics, size, keywords)
        return drawing.dxf() if format == "dxf" else drawing.svg()

    def drawing(
        self,
        intrinsics: ArrayLike | None = None,
        extrinsics: ArrayLike | None = None,
        size: ArrayLike = SIZE,
        **keywords: Unpack[OutlineKeywords],
    ) -> Drawing:
        """Line art, a section, layers, a profile or a sheet, as arrays of points that can be saved."""
        return Drawing(self._drawn(intrinsics, extrinsics, size, keywords))

    def _drawn(
        self,
        intrinsics: ArrayLike | None,
        extrinsics: ArrayLike | None,
        size: ArrayLike,
        keywords: Mapping[str, object],
    ) -> _native.Drawing:
        pose = single_pose(intrinsics, extrinsics, size)
        settings = _native.Settings("outline", pose, with_carried_lens(keywords, carried_lenses(intrinsics, 1)[0]))
        warn(settings.warnings())
        drawing = _native.Drawing(self._scene, settings)
        warn(drawing.warnings())
        return drawing

    def tessellate(
        self,
        intrinsics: ArrayLike | None = None,
        extrinsics: ArrayLike | None = None,
        size: ArrayLike = SIZE,
        *,
        displace: str | PathLike[str] | ArrayLike | None = None,
        **keywords: Unpack[TessellateKeywords],
    ) -> Scene:
        """A finer mesh: curved triangles, or a subdivision surface.

        `displace` is a height map's file, or its rows from the top down. The camera matters only to `edge_pixels` and
        `by_depth`.
        """
        pose = single_pose(intrinsics, extrinsics, size)
        warn(_native.Settings("tessellate", pose, keywords).warnings())
        if isinstance(displace, (str, PathLike)):
            return Scene._made_by(partial(_tessellated, self, pose, keywords, file=_lasting(displace)))
        heights = None if displace is None else _arrays.heights(displace)
        return Scene._made_by(partial(_tessellated, self, pose, keywords, heights=heights))

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the scene as GLB, 3MF, OBJ, PLY or STL, and warns of what the format cannot hold."""
        warn(self._scene.save(os.fspath(path)))

    def info(self, *, repair: bool = True) -> dict[str, Any]:
        """What `rastrum info --json` says of the surface: counts, area, bounds, and whether it is closed."""
        return {**self._scene.info(repair), "bounds": self._scene.bounds(), "warnings": self._scene.warnings()}


def _settings(purpose: str, keywords: Mapping[str, object]) -> _native.Settings:
    """The settings of a result that has no camera. It warns of each keyword that has no effect."""
    settings = _native.Settings(purpose, NO_POSE, keywords)
    warn(settings.warnings())
    return settings


def _voxelized(scene: Scene, keywords: Mapping[str, object]) -> tuple[Voxels, list[str]]:
    settings = _native.Settings("voxelize", NO_POSE, keywords)
    cells, counts, origin, voxel_size, remarks = scene._scene.voxelize(settings)
    return Voxels(cells.reshape(counts), np.array(origin), voxel_size), remarks


# Users' pickles name this function, `_shots`, `_joined`, `_tessellated` and `_loaded`, with these arguments.
def _remeshed(scene: Scene, keywords: Mapping[str, object]) -> _native.Scene:
    solid = scene._scene.remesh(_native.Settings("remesh", NO_POSE, keywords))
    warn(solid.warnings())
    return solid


def _shots(
    scene: Scene,
    cameras: list[tuple[Pose, Lens | None]],
    placings: list[Any],
    keywords: Mapping[str, object],
    is_stack: bool,
    warns: bool = False,
) -> list[_native.Shot]:
    """A shot for each camera and each set of the objects' poses. A single one of either serves all."""
    shots = []
    remarks = []
    for index in range(max(len(cameras), len(placings))):
        pose, lens = cameras[index % len(cameras)]
        try:
            settings = _native.Settings("render", pose, with_carried_lens(keywords, lens))
            if warns and index == 0:
                warn(settings.warnings())
            shot = scene._scene.shot(settings, placings[index % len(placings)])
        except ValueError as error:
            if is_stack:
                raise ValueError(f"pose {index}: {error}") from None
            raise
        shots.append(shot)
        if warns:
            remarks += warnings_of_lens(shot, pose[2])
    warn(remarks)
    return shots


def _joined(objects: list[Scene]) -> _native.Scene:
    return _native.Scene.from_objects([scene._scene for scene in objects])


def _tessellated(
    scene: Scene,
    pose: Pose,
    keywords: Mapping[str, object],
    file: str | None = None,
    heights: NDArray[np.float32] | None = None,
) -> _native.Scene:
    finer = scene._scene.tessellate(_native.Settings("tessellate", pose, keywords), file, heights)
    warn(finer.warnings())
    return finer


def _lasting(name: str | PathLike[str]) -> str:
    """A path that still leads to the file after a change of the working folder."""
    return os.path.abspath(name) if os.path.exists(name) else os.fspath(name)


def _loaded(path: str, texture: str | None, normal_map: str | None) -> _native.Scene:
    return _native.Scene.load(path, texture, normal_map)


def load(
    path: str | PathLike[str],
    *,
    texture: str | PathLike[str] | None = None,
    normal_map: str | PathLike[str] | None = None,
) -> Scene:
    """Reads an OBJ, PLY, STL, OFF, glTF, COLLADA, 3MF or scene file, or a sample such as "sample:knot.obj"."""
    pictures = [None if name is None else _lasting(name) for name in (texture, normal_map)]
    scene = Scene._made_by(partial(_loaded, _lasting(path), *pictures))
    warn([f"{os.fspath(path)}: {remark}" for remark in scene._scene.warnings()])
    return scene
