"""The keywords of a scene's methods. tests/regenerate writes this file from the declarations of the settings."""

from os import PathLike
from typing import Literal, TypedDict

from numpy.typing import ArrayLike

Switch = bool | Literal["on", "off"]


class RenderKeywords(TypedDict, total=False):
    original: Switch | None
    """Takes the original program's method, camera, light and colours as the defaults. The default is off."""
    algorithm: Literal["octree", "hzb", "scanline", "interval", "zbuffer"] | None
    """How the nearest triangle is found. `gl` is the OpenGL driver, and `all` runs the five others in turn; Python has
    neither. The default is octree."""
    form: Literal["tuned", "original"] | None
    """Whether the algorithm is tuned, or follows the original step for step on one thread. The default is tuned."""
    shading: Literal["flat", "smooth", "id", "depth", "normal", "overdraw", "pbr", "unlit"] | None
    """What the colours show. The default is flat."""
    shadows: Switch | None
    """Whether the key light casts shadows. The default is off."""
    occlusion: Switch | None
    """Darkens pockets and corners, which less of the surrounding light reaches. The default is off."""
    ground: Switch | None
    """Lays a floor under the model, of which only the shadows and the occlusion are seen. The default is off."""
    light_direction: ArrayLike | None
    """The direction towards the key light, in the file's coordinates. By default it stays above the viewer's left
    shoulder; in the window, drag it with Ctrl."""
    light_color: str | None
    """The key light's colour."""
    light_strength: float | None
    """The key light's strength, by default 1. With `pbr` it is 0.45 in the studio, and under a panorama there is no key
    light unless it is given a direction, a colour or shadows."""
    flat_textures: Switch | None
    """Whether flat shading shows textures and vertex colours. The originals give each triangle one colour. The default
    is on."""
    step: int | None
    """Stops an original after this many steps: rows for `scanline`, intervals for `interval`, triangles for `hzb` and
    nodes for `octree`."""
    order: Literal["file", "near-first", "far-first", "shuffled"] | None
    """The order in which the original `hzb` takes the triangles. It changes how many are culled, but no pixel. The
    default is file."""
    leaf_size: int | None
    """The most triangles in a leaf of the original `octree`. The default is 16."""
    repair: Switch | None
    """Whether gaps, T-junctions, doubled faces and mixed winding are mended before normals are made. The default is
    on."""
    cull: Literal["none", "back", "front"] | None
    """Whether triangles that are seen from behind are left out; by default only by the original `interval`."""
    view: Literal["front", "back", "left", "right", "top", "bottom", "iso"] | None
    """Looks from this side, with the model closely framed. `iso` is from the front, the right and the top alike."""
    eye: ArrayLike | None
    """Where the viewer is, in the file's coordinates; by default the scene's camera, or the model is framed."""
    target: ArrayLike | None
    """The point that the viewer looks at; by default the model's centre."""
    fov: float | None
    """The vertical field of view in degrees, 45 by default."""
    ortho: float | None
    """A parallel projection that shows this much of the world above the middle. It takes the place of `fov`."""
    roll: float | None
    """Leans the camera to its left by this many degrees. The default is 0."""
    lens: str | tuple[str, ArrayLike] | None
    """A lens in one of COLMAP's models, such as OPENCV or OPENCV_FISHEYE, with the values of its line in cameras.txt.
    With only the coefficients of its distortion, it goes onto the camera that other flags give."""
    distortion: Switch | None
    """Whether a lens distorts. Without that, the camera is a pinhole, as for photographs that were undistorted. The
    default is on."""
    clip: ArrayLike | None
    """The distances of the near and far planes. By default they cut off nothing that is farther from the eye than a
    millionth of the scene's size."""
    turn: float | None
    """Turns the model about the up axis by this many degrees. The default is 0."""
    up: Literal["y", "z"] | None
    """Which of the file's axes is up. By default it is z for 3MF, what a COLLADA file says, and otherwise y."""
    background: str | None
    """A colour's name, `#rrggbb` or `transparent`. By default it is the scene's, or else white for outlines and dark
    grey for the rest."""
    samples: Literal[1, 4, 9, 16] | None
    """Samples a pixel, to smooth edges: supersampling on the CPU, and on the GPU as much multisampling as it has, up to
    8. The default is 1."""
    environment: str | PathLike[str] | None
    """The light from all around: `studio` by default, `none`, or an equirectangular panorama in an HDR or EXR file."""


class VoxelizeKeywords(TypedDict, total=False):
    original: Switch | None
    """Takes the original program's method, camera, light and colours as the defaults. The default is off."""
    method: Literal["exact", "single-axis", "dominant-axis", "conservative"] | None
    """How the surface's cells are found. All but `exact` are the original's steps, with their flaws, and need OpenGL.
    The default is exact."""
    axis: Literal["x", "y", "z"] | None
    """The axis that `single-axis` looks along. The default is z."""
    discard: Switch | None
    """Whether `conservative` trims each dilated triangle to its box; without that, spikes appear. The default is on."""
    step: int | None
    """Stops one of the original's methods after this many triangles. An inside is filled only after the last."""
    fill: Literal["surface", "solid", "inside"] | None
    """Which cells are filled: those that the surface touches, those whose centres are inside, or both (`solid`). The
    default is surface."""
    voxel_size: float | None
    """The side of a cell, in the mesh's units. It takes the place of `grid`."""
    grid: int | None
    """The number of cells along the longest side. The default is 128."""
    bounds: ArrayLike | None
    """The box to fill with cells, as its low and high corners; by default the mesh's own."""
    anchor: Literal["centre", "corner"] | None
    """Whether the grid is centred on the mesh, or starts at its low corner as in the original. The default is
    centre."""
    padding: int | None
    """The number of cells that are added on each of the grid's six sides. The default is 0."""
    repair: Switch | None
    """Whether gaps, T-junctions, doubled faces and mixed winding are mended before the inside is found. The default is
    on."""


class DistanceKeywords(TypedDict, total=False):
    original: Switch | None
    """Takes the original program's method, camera, light and colours as the defaults. The default is off."""
    voxel_size: float | None
    """The side of a cell, in the mesh's units. It takes the place of `grid`."""
    grid: int | None
    """The number of cells along the longest side. The default is 128."""
    bounds: ArrayLike | None
    """The box to fill with cells, as its low and high corners; by default the mesh's own."""
    anchor: Literal["centre", "corner"] | None
    """Whether the grid is centred on the mesh, or starts at its low corner as in the original. The default is
    centre."""
    padding: int | None
    """The number of cells that are added on each of the grid's six sides. The default is 0."""
    repair: Switch | None
    """Whether gaps, T-junctions, doubled faces and mixed winding are mended before the inside is found. The default is
    on."""
    band: float | None
    """Clamps distances at this many cells, so that time and memory follow the surface's area. For a `.vdb` file it is 3
    unless it is given."""
    skin: Switch | None
    """Measures to the boundary of the solid: buried faces do not count, and holes are spanned. The default is off."""
    unsigned: Switch | None
    """Leaves the distances' sign out, for a mesh that has no inside. With `offset`, that thickens a sheet. The default
    is off."""


class OutlineKeywords(TypedDict, total=False):
    original: Switch | None
    """Takes the original program's method, camera, light and colours as the defaults. The default is off."""
    method: Literal["edges", "candidate-quads", "depth", "normal", "none"] | None
    """How lines are found: among the mesh's edges, by the original's quads, by jumps in depth, or by normals that are
    edge-on. Vector drawings always use the edges. The default is edges."""
    width: float | None
    """The width of lines: 2 pixels by default, or 0.01 in model units. Candidate quads always take model units."""
    width_unit: Literal["pixels", "model"] | None
    """What the width is measured in. The default is pixels."""
    color: str | None
    """The colour of lines; by default black, or white on a dark background."""
    silhouettes: Switch | None
    """Lines where the surface turns away from the eye. The default is on."""
    boundaries: Switch | None
    """Lines on edges with one face. The default is on."""
    junctions: Switch | None
    """Lines on edges with more than two faces. The default is on."""
    material_borders: Switch | None
    """Lines between two materials. The default is on."""
    intersections: Switch | None
    """Lines where surfaces pierce each other. The default is on."""
    creases: Switch | None
    """Lines on sharp edges. The default is on."""
    crease: float | None
    """Edges are creases if their faces' normals differ by more than this many degrees. By default, edges of over 40
    are, and so are the real edges between planes, however shallow."""
    tangents: Switch | None
    """Lines where a fillet meets a plane. In a vector drawing they are thin. The default is off."""
    suggestive: Switch | None
    """Suggestive contours: lines where the surface almost turns away from the eye. The default is off."""
    suggestive_threshold: float | None
    """How marked a fold has to be for a suggestive contour, against the mesh's usual curvature. A higher value gives
    fewer lines. The default is 0.5."""
    clean_scans: Switch | None
    """Gives the rough parts of a scan smooth contours and no specks; `off` draws their raw edges. The default is on."""
    hidden: Switch | None
    """Draws hidden lines too. The default is off."""
    hidden_style: Literal["dashed", "faint", "strokes"] | None
    """How hidden lines look. The default is dashed."""
    section: ArrayLike | None
    """Cuts the model, and takes away what lies on the plane's positive side: `z=12`, or `z` for the middle, or the four
    numbers of Ax + By + Cz + D = 0."""
    section_shift: float | None
    """Moves the plane of the section along its normal, in the model's units. The default is 0."""
    layers: float | None
    """Draws only the cuts at the middles of layers of this thickness, along the up axis. They lie numbered on one
    sheet, or with `{layer}` in a file's name each in its own."""
    profile: Switch | None
    """Draws only the border of the model's shadow, holes included, as closed paths. The default is off."""
    kerf: float | None
    """The width of a laser's cut, in the drawing's millimetres or pixels. The loops of a section, of layers or of a
    profile move outward by half of it. The default is 0."""
    sheet: Literal["a4", "a3", "a2", "letter"] | None
    """Lays out four views on this paper at a standard scale, with hidden lines, sizes and a title block."""
    sheet_angle: Literal["first", "third"] | None
    """The projection of a sheet: by default third-angle on letter paper, and first-angle on any other."""
    mm_per_unit: float | None
    """Makes a vector drawing a parallel one at this scale, on a sheet in millimetres that fits it. Of the camera only
    the direction and the clip planes then count, and a pixel is a 96th of an inch. With `sheet` it is the length of the
    model's unit, by default 1 mm."""
    tolerance: float | None
    """How far simplifying may move a path: by default 0.2 pixel, or 0.005 mm with `mm_per_unit`."""
    arcs: Switch | None
    """Whether a DXF file has circles and arcs where the model had them. By default cuts and sheets do, and plain views
    do not."""
    kind_colors: Switch | None
    """Gives each kind of line a colour of its own, for a plotter's pens. The default is off."""
    hatching: Switch | None
    """Shades the surface with strokes, which lie the denser the less light there is. The default is off."""
    adjacency: Literal["fast", "pairwise"] | None
    """How the faces at each edge are found; `pairwise` is the original's search, and takes quadratic time. The default
    is fast."""
    search_threads: int | None
    """How many threads share the pairwise search; by default all that there are."""
    repair: Switch | None
    """Whether gaps, T-junctions, doubled faces and mixed winding are mended before the edges are found. The default is
    on."""
    view: Literal["front", "back", "left", "right", "top", "bottom", "iso"] | None
    """Looks from this side, with the model closely framed. `iso` is from the front, the right and the top alike."""
    eye: ArrayLike | None
    """Where the viewer is, in the file's coordinates; by default the scene's camera, or the model is framed."""
    target: ArrayLike | None
    """The point that the viewer looks at; by default the model's centre."""
    fov: float | None
    """The vertical field of view in degrees, 45 by default."""
    ortho: float | None
    """A parallel projection that shows this much of the world above the middle. It takes the place of `fov`."""
    roll: float | None
    """Leans the camera to its left by this many degrees. The default is 0."""
    lens: str | tuple[str, ArrayLike] | None
    """A lens in one of COLMAP's models, such as OPENCV or OPENCV_FISHEYE, with the values of its line in cameras.txt.
    With only the coefficients of its distortion, it goes onto the camera that other flags give."""
    distortion: Switch | None
    """Whether a lens distorts. Without that, the camera is a pinhole, as for photographs that were undistorted. The
    default is on."""
    clip: ArrayLike | None
    """The distances of the near and far planes. By default they cut off nothing that is farther from the eye than a
    millionth of the scene's size."""
    turn: float | None
    """Turns the model about the up axis by this many degrees. The default is 0."""
    up: Literal["y", "z"] | None
    """Which of the file's axes is up. By default it is z for 3MF, what a COLLADA file says, and otherwise y."""
    background: str | None
    """A colour's name, `#rrggbb` or `transparent`. By default it is the scene's, or else white for outlines and dark
    grey for the rest."""


class TessellateKeywords(TypedDict, total=False):
    original: Switch | None
    """Takes the original program's method, camera, light and colours as the defaults. The default is off."""
    surface: Literal["flat", "pn", "phong", "catmull-clark", "loop"] | None
    """Where new vertices go: `pn` by default for a mesh, and `catmull-clark` or `loop` to subdivide it. `normalized`,
    `angles` and `polar` are for the octants, which by default show two side by side."""
    rounds: int | None
    """How many times a cage is subdivided. By default it is 1 to 4, fewer for a denser cage, and more for creases or a
    height map."""
    quads: Switch | None
    """Pairs triangles that clearly were quads, before Catmull-Clark subdivides them. The default is off."""
    level: int | None
    """The number of segments on each edge, or the most if they vary. By default it is 2 to 8, fewer for a denser mesh,
    or what `rounds` gives, or 64 with `edge_pixels`."""
    edge_pixels: float | None
    """Divides each edge into segments of about this many pixels."""
    by_depth: Switch | None
    """The original's rule: the full level up to `near_depth`, falling to `far_level` at `far_depth`. The default is
    off."""
    near_depth: float | None
    """Up to this far from the eye, in radii of the model, edges get the full level. The default is 5."""
    far_depth: float | None
    """From this far from the eye on, in radii of the model, edges get `far_level`. The default is 20."""
    far_level: int | None
    """The number of segments on a far edge. It gets no more than a near one. The default is 2."""
    spacing: Literal["equal", "fractional"] | None
    """Whether an edge's segments are equal, or two of them grow smoothly as the level rises. The default is equal."""
    crease: float | None
    """Edges that bend by more than this many degrees stay sharp, and all others are rounded. By default, edges of over
    50 stay sharp, and so do the real edges between planes; a subdivision surface has only its file's creases."""
    displace_scale: float | None
    """How far a height of 1 lies above one of 0, in the model's units. By default it is a fiftieth of the model's
    longest side."""
    displace_middle: float | None
    """The height that does not move the surface. Black is 0 and white is 1. The default is 0.5."""
    repair: Switch | None
    """Whether gaps, T-junctions, doubled faces and mixed winding are mended before the mesh is curved. The default is
    on."""
    view: Literal["front", "back", "left", "right", "top", "bottom", "iso"] | None
    """Looks from this side, with the model closely framed. `iso` is from the front, the right and the top alike."""
    eye: ArrayLike | None
    """Where the viewer is, in the file's coordinates; by default the scene's camera, or the model is framed."""
    target: ArrayLike | None
    """The point that the viewer looks at; by default the model's centre."""
    fov: float | None
    """The vertical field of view in degrees, 45 by default."""
    ortho: float | None
    """A parallel projection that shows this much of the world above the middle. It takes the place of `fov`."""
    roll: float | None
    """Leans the camera to its left by this many degrees. The default is 0."""
    lens: str | tuple[str, ArrayLike] | None
    """A lens in one of COLMAP's models, such as OPENCV or OPENCV_FISHEYE, with the values of its line in cameras.txt.
    With only the coefficients of its distortion, it goes onto the camera that other flags give."""
    distortion: Switch | None
    """Whether a lens distorts. Without that, the camera is a pinhole, as for photographs that were undistorted. The
    default is on."""
    clip: ArrayLike | None
    """The distances of the near and far planes. By default they cut off nothing that is farther from the eye than a
    millionth of the scene's size."""
    turn: float | None
    """Turns the model about the up axis by this many degrees. The default is 0."""
    up: Literal["y", "z"] | None
    """Which of the file's axes is up. By default it is z for 3MF, what a COLLADA file says, and otherwise y."""


class RemeshKeywords(TypedDict, total=False):
    original: Switch | None
    """Takes the original program's method, camera, light and colours as the defaults. The default is off."""
    voxel_size: float | None
    """The side of a cell, in the mesh's units. It takes the place of `grid`."""
    grid: int | None
    """The number of cells along the longest side. The default is 128."""
    bounds: ArrayLike | None
    """The box to fill with cells, as its low and high corners; by default the mesh's own."""
    anchor: Literal["centre", "corner"] | None
    """Whether the grid is centred on the mesh, or starts at its low corner as in the original. The default is
    centre."""
    padding: int | None
    """The number of cells that are added on each of the grid's six sides. The default is 0."""
    repair: Switch | None
    """Whether gaps, T-junctions, doubled faces and mixed winding are mended before the inside is found. The default is
    on."""
    unsigned: Switch | None
    """Leaves the distances' sign out, for a mesh that has no inside. With `offset`, that thickens a sheet. The default
    is off."""
    offset: float | None
    """Grows the solid by this distance, in the mesh's units. A negative one shrinks it. The default is 0."""
    hollow: float | None
    """Hollows the solid, and leaves a wall of this thickness."""
    simplify: float | None
    """Merges triangles, as long as the surface stays within this distance of where it was."""


class FractionsKeywords(TypedDict, total=False):
    original: Switch | None
    """Takes the original program's method, camera, light and colours as the defaults. The default is off."""
    voxel_size: float | None
    """The side of a cell, in the mesh's units. It takes the place of `grid`."""
    grid: int | None
    """The number of cells along the longest side. The default is 128."""
    bounds: ArrayLike | None
    """The box to fill with cells, as its low and high corners; by default the mesh's own."""
    anchor: Literal["centre", "corner"] | None
    """Whether the grid is centred on the mesh, or starts at its low corner as in the original. The default is
    centre."""
    padding: int | None
    """The number of cells that are added on each of the grid's six sides. The default is 0."""
    repair: Switch | None
    """Whether gaps, T-junctions, doubled faces and mixed winding are mended before the inside is found. The default is
    on."""


class QueryKeywords(TypedDict, total=False):
    original: Switch | None
    """Takes the original program's method, camera, light and colours as the defaults. The default is off."""
    voxel_size: float | None
    """The side of a cell, in the mesh's units. It takes the place of `grid`."""
    grid: int | None
    """The number of cells along the longest side. The default is 128."""
    bounds: ArrayLike | None
    """The box to fill with cells, as its low and high corners; by default the mesh's own."""
    anchor: Literal["centre", "corner"] | None
    """Whether the grid is centred on the mesh, or starts at its low corner as in the original. The default is
    centre."""
    padding: int | None
    """The number of cells that are added on each of the grid's six sides. The default is 0."""
    repair: Switch | None
    """Whether gaps, T-junctions, doubled faces and mixed winding are mended before the inside is found. The default is
    on."""
    skin: Switch | None
    """Measures to the boundary of the solid: buried faces do not count, and holes are spanned. The default is off."""
    unsigned: Switch | None
    """Leaves the distances' sign out, for a mesh that has no inside. With `offset`, that thickens a sheet. The default
    is off."""
