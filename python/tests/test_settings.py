"""Each keyword against its flag: the same result, the same refusal and the same warnings."""

import os
import re
import subprocess
import typing
import warnings

import numpy as np
import pytest
import trimesh
from PIL import Image

import rastrum
from rastrum import _keywords

COMMANDS = {
    "render": "render --size 48x36 -o out.png",
    "voxelize": "voxelize -o out.npy",
    "distance": "voxelize --distance out.npy",
    "remesh": "voxelize --remesh out.ply",
    "fractions": "voxelize --fractions out.npy",
    "outline": "outline --size 48x36 -o out.svg",
    "tessellate": "tessellate -o out.ply",
}
# Each method is tried with these, which keep it quick.
BASIS = {"voxelize": {"grid": 12}, "distance": {"grid": 12}, "tessellate": {"level": 3}, "fractions": {"grid": 12}}
BASIS["remesh"] = {"grid": 12, "offset": 0.5}
# What a warning says that a setting needs, where that names no value.
NEEDS = {"--hidden": {"hidden": True}, "a picture among the outputs": {"edge_pixels": 40}}
NEEDS["--surface catmull-clark or loop"] = {"surface": "catmull-clark"}
BARE_FLAGS = ["original", "hidden", "unsigned", "skin", "profile"]


def types_of(method):
    return typing.get_type_hints(getattr(_keywords, f"{method.title()}Keywords"))


def values_for(keyword, hint):
    """Good values and bad ones."""
    kinds = typing.get_args(hint)
    if keyword in BARE_FLAGS:
        return [True]
    if np.typing.ArrayLike | None == hint:
        return [(1, 2, 3), (0.5, 9), [(-1, -1, -1), (1, 0.5, 1)], (9, 0.5), (0, 1, 2, 0.125)]
    if bool in kinds:
        return [True, False, "maybe"]
    if int in kinds:
        return [2, 0.5, -1]
    if float in kinds:
        return [7.25, -1, float("inf")]
    if keyword == "environment":
        return ["none", "absent.hdr"]
    if keyword == "lens":
        return ["SIMPLE_RADIAL,0.3", "RADIAL,1"]
    if str in kinds:
        return ["#336699", "mauve"]
    return [*typing.get_args(kinds[0]), "nonsense"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    """An open pawn with a flipped face and a triangle through it, so that there is something to repair and to warn of."""
    pawn = rastrum.load("sample:pawn.obj")
    faces = pawn.faces[1:].copy()
    faces[40] = faces[40, ::-1]
    path = tmp_path_factory.mktemp("model") / "model.obj"
    vertices = [*pawn.vertices, [-1, -0.4, 0.1], [1, -0.3, 0], [0, 0.2, -0.1]]
    trimesh.Trimesh(vertices, [*faces, len(pawn.vertices) + np.arange(3)], process=False).export(path)
    return path


def as_words(keyword, value):
    flag = "--" + keyword.replace("_", "-")
    if keyword in BARE_FLAGS:
        return [flag]
    if isinstance(value, bool):
        return [flag, "on" if value else "off"]
    return [flag, ",".join(f"{part}" for part in np.ravel(np.array(value, object)))]


def corners_of(scene):
    return scene.vertices[np.concatenate(scene.polygons)].tobytes()


def by_flags(model, method, keywords, folder):
    """The result or the cause of the refusal, and the warnings."""
    command, *words = COMMANDS[method].split()
    for keyword, value in keywords.items():
        words += as_words(keyword, value)
    ending = subprocess.run([os.environ["RASTRUM"], command, model, *words], cwd=folder, capture_output=True, text=True, check=False)
    said = ending.stderr.replace(f"{model}: ", "")
    remarks = re.findall(r"^warning: (.*)", said, re.MULTILINE)
    if ending.returncode:
        return "refused", re.search(r"^error: (--\S+ \S+: )?(.*)", said, re.MULTILINE)[2], remarks
    output = folder / COMMANDS[method].split()[-1]
    read = {
        ".png": lambda: np.array(Image.open(output)).tobytes(),
        ".npy": lambda: np.load(output).tobytes(),
        ".svg": output.read_text,
        ".ply": lambda: corners_of(rastrum.load(output)),
    }
    return "done", read[output.suffix](), remarks


def by_keywords(model, method, keywords):
    scene = rastrum.load(model)
    calls = {
        "render": lambda: scene.render(size=(48, 36), **keywords).color.tobytes(),
        "voxelize": lambda: scene.voxelize(**keywords).cells.tobytes(),
        "distance": lambda: scene.distance(**keywords).values.tobytes(),
        "remesh": lambda: corners_of(scene.remesh(**keywords)),
        "fractions": lambda: scene.fractions(**keywords).values.tobytes(),
        "outline": lambda: scene.outline(size=(48, 36), **keywords),
        "tessellate": lambda: corners_of(scene.tessellate(**keywords)),
    }
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            outcome = "done", calls[method]()
        except (ValueError, FileNotFoundError) as error:
            outcome = "refused", re.sub(r"^\w+=.*?: ", "", str(error))
    assert all(warning.filename == __file__ for warning in caught)
    return *outcome, [str(warning.message) for warning in caught]


def what_is_needed(remarks):
    """The keywords that would give an idle one its effect."""
    for remark in remarks:
        need = remark.partition("it needs ")[2]
        if named := re.fullmatch(r"--([a-z-]+) ([a-z-]+)", need):
            return {named[1].replace("-", "_"): named[2]}
        if need in NEEDS:
            return NEEDS[need]
    return None


@pytest.mark.parametrize("method, keyword", [(method, keyword) for method in COMMANDS for keyword in types_of(method)])
def test_a_keyword_does_what_its_flag_does(model, tmp_path, method, keyword):
    endings = set()
    for value in values_for(keyword, types_of(method)[keyword]):
        keywords = BASIS.get(method, {}) | {keyword: value}
        outcome = by_keywords(model, method, keywords)
        assert outcome == by_flags(model, method, keywords, tmp_path), keywords
        endings.add(outcome[0])
        if needed := what_is_needed(outcome[2]):
            keywords |= needed
            assert by_keywords(model, method, keywords) == by_flags(model, method, keywords, tmp_path), keywords
    assert endings == ({"done"} if keyword in BARE_FLAGS else {"done", "refused"})


@pytest.mark.parametrize("method", COMMANDS)
def test_the_typed_keywords_are_those_that_a_method_takes(method):
    with pytest.raises(TypeError, match="there is no keyword 'colour'") as raised:
        getattr(rastrum.load("sample:pawn.obj"), method)(colour="red")
    assert str(raised.value).split("there are ")[1].split(", ") == list(types_of(method))


def test_the_inside_of_an_open_mesh_gets_a_warning():
    bowl = rastrum.Scene([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 2, 1], [0, 1, 3], [0, 3, 2]])
    for call in [bowl.distance, lambda **keywords: bowl.voxelize(fill="solid", **keywords)]:
        with pytest.warns(UserWarning, match="the mesh is not closed: it has 3 open edges"):
            call(grid=8)


def test_the_original_interval_scanline_culls_back_faces():
    seen_from_behind = rastrum.Scene([[0, 0, 0], [0, 1, 0], [1, 0, 0]], [[0, 1, 2]])
    original = {"algorithm": "interval", "form": "original", "size": (16, 12)}
    assert np.isinf(seen_from_behind.render(**original).depth).all()
    assert np.isfinite(seen_from_behind.render(**original, cull="none").depth).any()


def test_a_grid_beside_a_voxel_size_gets_a_warning():
    with pytest.warns(UserWarning, match="--grid has no effect here"):
        assert rastrum.load("sample:pawn.obj").voxelize(grid=64, voxel_size=0.1).voxel_size == 0.1


def test_only_the_command_line_has_the_algorithms_gl_and_all():
    for algorithm in ["gl", "all"]:
        with pytest.raises(ValueError, match="only the command line"):
            rastrum.load("sample:pawn.obj").render(algorithm=algorithm)
