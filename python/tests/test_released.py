"""What programs that were written for the package of commit 8713b59 rely on. Add to it, and change nothing."""

import pickle

import numpy as np
import pytest

import rastrum

# A later release may have more to say about these calls.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CORNERS = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]
FACES = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
INTRINSICS = [[10, 0, 4], [0, 10, 3], [0, 0, 1]]
EXTRINSICS = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 2], [0, 0, 0, 1]]
SWITCH = [True, False, "on", "off", np.True_]

CAMERA = {
    "view": ["front", "back", "left", "right", "top", "bottom", "iso", "ISO"],
    "eye": [(1, 2, 3), [1.5, 2, 3], np.array([1, 2, 3], np.float32)],
    "target": [(0, 0.1, 0)],
    "fov": [30, 179.5, 1e-4, np.float32(30)],
    "ortho": [2],
    "roll": [-30],
    "clip": [(0.1, 100)],
    "turn": [400.5],
    "up": ["y", "z"],
}
GRID = {
    "grid": [4, np.int64(4)],
    "voxel_size": [0.3],
    "bounds": [[(0, 0, 0), (1, 1, 1)], np.array([[0, 0, 0], [1, 1, 0]])],
    "anchor": ["centre", "corner"],
    "padding": [0, 2, True],
}
KEYWORDS = {
    "render": CAMERA
    | {
        "algorithm": ["octree", "hzb", "scanline", "interval", "zbuffer"],
        "form": ["tuned", "original"],
        "cull": ["none", "back"],
        "shading": ["flat", "smooth", "id", "depth", "normal", "overdraw"],
        "samples": [1, 4, 9, 16],
        "background": ["white", "#0af", "#10203040", "transparent"],
    },
    "voxelize": GRID | {"fill": ["surface", "solid", "inside"]},
    "distance": GRID | {"band": [2.5, 1e9], "unsigned": SWITCH},
    "outline": CAMERA
    | dict.fromkeys(["silhouettes", "boundaries", "junctions", "material_borders", "intersections"], SWITCH)
    | dict.fromkeys(["creases", "suggestive", "clean_scans", "hidden"], SWITCH)
    | {
        "width": [0.5],
        "width_unit": ["pixels", "model"],
        "color": ["red"],
        "background": ["black"],
        "crease": [0, 180],
        "suggestive_threshold": [0, 5000],
        "hidden_style": ["dashed", "faint"],
        "mm_per_unit": [25.4],
        "tolerance": [0, 1000],
    },
    "tessellate": CAMERA
    | {
        "surface": ["pn", "phong", "flat"],
        "level": [1, 64],
        "edge_pixels": [80],
        "by_depth": SWITCH,
        "near_depth": [0],
        "far_depth": [30.5],
        "far_level": [1, 100],
        "spacing": ["equal", "fractional"],
        "crease": [20],
    },
}


@pytest.fixture
def scene():
    return rastrum.Scene(vertices=CORNERS, faces=FACES, normals=np.ones((4, 3)), colors=np.ones((4, 3)))


def described(array):
    return array.dtype.name, array.shape


@pytest.mark.parametrize("method", KEYWORDS)
def test_every_keyword_takes_its_values_and_none(scene, method):
    cheap = {"grid": 4} if method in ("voxelize", "distance") else {"size": (8, 6)}
    for keyword, values in (KEYWORDS[method] | {"repair": SWITCH}).items():
        for value in [*values, None]:
            assert getattr(scene, method)(**cheap | {keyword: value}) is not None


def test_keywords_that_went_together_still_do(scene):
    assert scene.voxelize(grid=64, voxel_size=0.5).cells.shape == (2, 2, 2)
    seen_from_the_eye = scene.render(view="top", eye=(0, 0, 5), target=(0, 0, 0))
    assert seen_from_the_eye.extrinsics[2].tolist() == [0, 0, -1, 5]
    assert scene.render(INTRINSICS, EXTRINSICS, (8, 6), roll=0).depth[4, 5] == pytest.approx(2)


def test_a_scene_has_its_arrays(scene):
    assert described(scene.vertices) == ("float64", (4, 3)) and scene.vertices.tolist() == CORNERS
    assert described(scene.faces) == ("int64", (4, 3)) and scene.faces.tolist() == FACES
    assert scene.bounds.tolist() == [[0, 0, 0], [1, 1, 1]]
    assert scene.object_names == [""]
    loaded = rastrum.load(path="sample:pawn.obj", texture=None, normal_map=None)
    assert (len(loaded.faces), loaded.object_names) == (176, ["pawn.obj"])
    assert isinstance(rastrum.__version__, str)


def test_a_view_has_its_arrays(scene):
    for poses, extrinsics in [((), EXTRINSICS), ((2,), [EXTRINSICS] * 2)]:
        view = scene.render(intrinsics=INTRINSICS, extrinsics=extrinsics, size=(8, 6))
        assert isinstance(view, rastrum.View) and view.is_parallel is False
        assert described(view.depth) == ("float32", (*poses, 6, 8))
        assert described(view.ids) == described(view.objects) == ("uint32", (*poses, 6, 8))
        assert described(view.normals) == described(view.barycentrics) == ("float32", (*poses, 6, 8, 3))
        assert described(view.color) == ("uint8", (*poses, 6, 8, 3))
        assert described(view.intrinsics) == ("float64", (*poses, 3, 3))
        assert described(view.extrinsics) == ("float64", (*poses, 4, 4))
        assert view.ids.flat[0] == rastrum.NOTHING == 0xFFFFFFFF
    assert scene.render().color.shape == (720, 1280, 3) and scene.render().color[0, 0].tolist() == [26] * 3


def test_results_unpack_into_three(scene):
    voxels = scene.voxelize(grid=2)
    distances = scene.distance(grid=2)
    assert isinstance(voxels, rastrum.Voxels) and voxels._fields == ("cells", "origin", "voxel_size")
    assert isinstance(distances, rastrum.Distances) and distances._fields == ("values", "origin", "voxel_size")
    assert described(voxels.cells) == ("bool", (2, 2, 2)) and described(distances.values) == ("float32", (2, 2, 2))
    for _, origin, voxel_size in [voxels, distances]:
        assert (origin.tolist(), voxel_size) == ([0, 0, 0], 0.5)


def test_line_art_is_text_and_tessellation_a_scene(scene):
    camera = {"intrinsics": INTRINSICS, "extrinsics": EXTRINSICS, "size": (8, 6)}
    assert "<path" in scene.outline(**camera) == scene.outline(*camera.values(), format="svg")
    assert "ENTITIES" in scene.outline(**camera, format="dxf")
    assert len(scene.tessellate(**camera, level=2).faces) == 24


def test_cameras_come_by_name(tmp_path):
    (tmp_path / "cameras.txt").write_text("1 PINHOLE 8 6 10 10 4 3")
    (tmp_path / "images.txt").write_text("1 1 0 0 0 0 0 2 1 a.jpg")
    camera = rastrum.load_cameras(path=tmp_path, size=None)["a"]
    assert isinstance(camera, rastrum.Camera) and camera._fields == ("intrinsics", "extrinsics", "size")
    assert (camera.intrinsics.tolist(), camera.extrinsics.tolist(), camera.size) == (INTRINSICS, EXTRINSICS, (8, 6))


def test_faults_keep_their_exceptions(scene, tmp_path):
    with pytest.raises(TypeError):
        scene.render(colour="red")
    with pytest.raises(FileNotFoundError):
        rastrum.load(tmp_path / "absent.obj")
    for call in [
        lambda: rastrum.load(tmp_path),
        lambda: scene.voxelize(grid=-1),
        lambda: scene.voxelize(fill=3),
        lambda: scene.outline(format="png"),
        lambda: scene.render(fov=30, ortho=1),
    ]:
        with pytest.raises(ValueError):
            call()


def test_a_pickle_of_that_release_opens():
    """It holds a loaded scene, tessellated."""
    stored = (
        b"ccopy_reg\n_reconstructor\np0\n(crastrum._scene\nScene\np1\nc__builtin__\nobject\np2\nNtp3\nRp4"
        b"\ncfunctools\npartial\np5\n(crastrum._scene\n_tessellated\np6\ntp7\nRp8\n(g6\n(g0\n(g1\ng2\nNtp9\nR"
        b"p10\ng5\n(crastrum._scene\n_loaded\np11\ntp12\nRp13\n(g11\n(Vsample:pawn.obj\np14\nNNtp15\n(dp16"
        b"\nNtp17\nbb(NN(I1280\nI720\ntp18\ntp19\n(dp20\nVlevel\np21\nI2\nstp22\n(dp23\nNtp24\nbb."
    )
    assert len(pickle.loads(stored).faces) == 176 * 6
