"""Against known answers, and against the command line."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image

import rastrum

INPUTS = Path(__file__).resolve().parents[2] / "tests/inputs"
SQUARE = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], [[0, 1, 2], [0, 2, 3]]


@pytest.mark.parametrize("real, integer", [("f2", "u1"), ("f4", "i4"), (">f8", "u8"), ("i2", ">i8")])
def test_a_square_is_where_the_matrices_put_it_whatever_the_arrays_are(real, integer):
    vertices = np.asfortranarray(SQUARE[0], real)
    faces = np.repeat(np.array(SQUARE[1], integer), 2, axis=0)[::2]
    extrinsics = np.eye(4)[:3]
    extrinsics[2, 3] = 5
    scene = rastrum.Scene(vertices, faces, colors=[[255, 0, 0]] * 4)
    view = scene.render([[10, 0, 3], [0, 5, 4], [0, 0, 1]], extrinsics, (8, 6), shading="smooth")
    expected = np.full((6, 8), np.inf, np.float32)
    expected[3:5, 1:5] = 5
    np.testing.assert_allclose(view.depth, expected, 1e-6)
    assert np.array_equal(view.objects, np.where(np.isinf(expected), rastrum.NOTHING, 0))
    np.testing.assert_allclose(view.normals[3, 1], [0, 0, -1], atol=1e-6)
    np.testing.assert_allclose(view.barycentrics[3, 1] @ vertices[faces[view.ids[3, 1]]], [-0.75, -0.5, 0], atol=1e-6)
    assert view.color.shape == (6, 8, 3) and view.color[3, 1, 0] > 200 and view.color[3, 1, 1] < 30


def test_the_arrays_are_the_command_lines(program, camera, camera_flags, tmp_path):
    names = ["depth", "ids", "normals", "barycentrics", "objects"]
    arrays = " ".join(f"--{name} {name}.npy" for name in names)
    scene = rastrum.load("sample:piercing.txt")
    for view, flags in [
        (scene.render(*camera, shading="smooth", samples=4), f"{camera_flags} --shading smooth --samples 4"),
        (scene.render(size=(90, 70), background="transparent"), "--size 90x70 --background transparent"),
        (scene.render(view="top", ortho=2, turn=30, cull="back"), "--view top --ortho 2 --turn 30 --cull back"),
    ]:
        figures = json.loads(program(f"render sample:piercing.txt {flags} {arrays} -o a.png --json"))
        assert np.isfinite(view.depth).any()
        for name in names:
            expected = np.load(tmp_path / f"{name}.npy")
            assert np.array_equal(getattr(view, name), expected) and getattr(view, name).dtype == expected.dtype
        assert np.array_equal(view.color, Image.open(tmp_path / "a.png"))
        assert view.intrinsics.tolist() == figures["parallel" if view.is_parallel else "intrinsics"]
        assert view.extrinsics.tolist() == figures["extrinsics"]
        assert scene.object_names == figures["objects"]


def test_ids_and_barycentrics_lead_to_the_scenes_own_arrays(camera):
    scene = rastrum.load("sample:piercing.txt")
    view = scene.render(*camera)
    seen = view.ids != rastrum.NOTHING
    points = np.einsum("pc,pcx->px", view.barycentrics[seen], scene.vertices[scene.faces[view.ids[seen]]])
    assert len(np.unique(view.objects[seen])) > 1
    assert np.median(np.abs(4 - points[:, 2] - view.depth[seen])) < 1e-4


def test_a_stack_is_its_poses_one_by_one(camera):
    intrinsics, extrinsics, size = camera
    scene = rastrum.load("sample:knot.obj")
    stack = np.stack([extrinsics] * 3)
    stack[:, 0, 3] = [-1, 0, 1]
    views = scene.render(intrinsics, stack, size)
    for pose in range(3):
        alone = scene.render(intrinsics, stack[pose], size)
        for name in ["depth", "ids", "normals", "color", "intrinsics", "extrinsics"]:
            assert np.array_equal(getattr(views, name)[pose], getattr(alone, name))
    assert scene.render(intrinsics[None], extrinsics, size).depth.shape == (1, 120, 160)


def test_voxels_line_art_and_tessellation_are_the_command_lines(program, camera, camera_flags, tmp_path):
    scene = rastrum.load("sample:pawn.obj")
    figures = json.loads(program("voxelize sample:pawn.obj --voxel-size 0.07 --fill solid -o a.npy --json"))
    cells, origin, voxel_size = scene.voxelize(voxel_size=0.07, fill="solid")
    assert np.array_equal(cells, np.load(tmp_path / "a.npy"))
    assert (origin.tolist(), voxel_size) == (figures["origin"], 0.07)

    program(f"outline sample:pawn.obj {camera_flags} --hidden --hidden-style faint --creases off -o a.svg -o a.dxf")
    for extension in ["svg", "dxf"]:
        drawn = scene.outline(*camera, format=extension, hidden=True, hidden_style="faint", creases="off")
        assert drawn == (tmp_path / f"a.{extension}").read_text()

    program("tessellate sample:pawn.obj --level 3 -o a.ply")
    finer = scene.tessellate(level=3)
    assert np.array_equal(finer.vertices[finer.faces], trimesh.load(tmp_path / "a.ply", process=False).triangles)


def test_cameras_come_from_a_file_with_their_lenses(tmp_path):
    (tmp_path / "cameras.txt").write_text("1 SIMPLE_RADIAL 8 6 10 3 4 0.1")
    (tmp_path / "images.txt").write_text("1 1 0 0 0 0 0 5 1 a.jpg")
    cameras = rastrum.load_cameras(tmp_path)
    assert cameras["a"].lens == ("SIMPLE_RADIAL", (0.1,))
    assert np.isfinite(rastrum.Scene(*SQUARE).render(*cameras["a"]).depth).sum() == 16


def test_flat_colours_show_the_vertices_except_in_the_original():
    ball = rastrum.load(INPUTS / "green-ball.ply")
    red, green, _ = ball.render(size=(41, 41)).color[20, 20]
    assert green > 120 and red < green / 2
    red, green, _ = ball.render(size=(41, 41), flat_textures=False).color[20, 20]
    assert red == green


def test_camera_space_undoes_an_applied_transform():
    plain = rastrum.load_cameras(INPUTS / "plain.json")["a"]
    turned = INPUTS / "applied-transform.json"
    with pytest.warns(UserWarning, match="applied_transform"):
        assert not np.allclose(rastrum.load_cameras(turned)["a"].extrinsics, plain.extrinsics)
    undone = rastrum.load_cameras(turned, camera_space="original")["a"]
    np.testing.assert_allclose(undone.extrinsics, plain.extrinsics, atol=1e-9)
    with pytest.raises(ValueError, match="camera_space"):
        rastrum.load_cameras(turned, camera_space="world")


def test_the_greatest_distance_is_the_farthest_points():
    assert rastrum.Scene(*SQUARE).greatest_distance([[0, 0, 1], [4, 0, 4], [0, 0, -2]]) == pytest.approx(5)


def test_compare_takes_arrays_scenes_grids_and_paths(program, tmp_path):
    scene = rastrum.load("sample:knot.obj")
    view = scene.render(size=(80, 60), eye=(1, 0.7, 2.6))
    arrays = {"picture": view.color, "depth": view.depth, "indices": view.ids, "normals": view.normals}
    for kind, array in arrays.items():
        found = rastrum.compare(array, array[::-1])
        assert found.kind == kind and found.agreement < 0.5 and "upside down" in found.explanation
    assert rastrum.compare(view.depth, view.depth + 0.25, tolerance=0.3).max_error == pytest.approx(0.25, abs=1e-6)

    program("voxelize sample:knot.obj --grid 16 -o cells.vox --distance d.nrrd")
    assert rastrum.compare(scene.voxelize(grid=16), tmp_path / "cells.vox").missing == 0
    assert rastrum.compare(str(tmp_path / "d.nrrd"), scene.distance(grid=16)).wrong_signs == 0
    square = rastrum.Scene(*SQUARE)
    lifted = rastrum.Scene(square.vertices + [0, 0, 2], square.faces)
    assert rastrum.compare(square, lifted).mean_errors == pytest.approx((2, 2))

    with pytest.raises(ValueError, match="the first holds a depth map, and the second holds a mesh"):
        rastrum.compare(view.depth, scene)
    with pytest.warns(UserWarning, match="no effect"):
        rastrum.compare(view.depth, view.depth, coverage=True)


def test_the_manuals_examples_run(manual, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(examples) >= 3
    exec("\n".join(examples), {})  # noqa: S102


def test_distances_are_the_command_lines(program, tmp_path):
    scene = rastrum.load("sample:pawn.obj")
    for flags, keywords in [("", {}), ("--band 2.5 --unsigned", {"band": 2.5, "unsigned": True})]:
        figures = json.loads(program(f"voxelize sample:pawn.obj --grid 40 --padding 2 {flags} --distance a.npy --json"))
        values, origin, voxel_size = scene.distance(grid=40, padding=2, **keywords)
        assert values.dtype == np.float32 and np.array_equal(values, np.load(tmp_path / "a.npy"))
        assert (origin.tolist(), voxel_size) == (figures["origin"], figures["voxel_size"])


def test_vertices_faces_and_polygons_are_the_files(tmp_path):
    vertices = [[0, 0, 0], [1, 0, 0], [9, 9, 9], [1, 1, 0], [0, 1, 0]]
    listed = "".join(f"v {x} {y} {z}\n" for x, y, z in vertices)
    (tmp_path / "order.obj").write_text(listed + "f 5 4 2\nf 5 2 1\n")
    scene = rastrum.load(tmp_path / "order.obj")
    assert scene.vertices.tolist() == vertices and scene.faces.tolist() == [[4, 3, 1], [4, 1, 0]]

    (tmp_path / "quad.obj").write_text(listed + "f 5 4 2 1\n")
    (tmp_path / "twice.txt").write_text("mesh quad.obj\nmesh quad.obj\ntranslate 0 0 1\n")
    scene = rastrum.load(tmp_path / "twice.txt")
    assert scene.polygons == [[4, 3, 1, 0], [9, 8, 6, 5]] and scene.vertices[7].tolist() == [9, 9, 10]


def test_an_original_stops_at_a_step():
    scene = rastrum.load("sample:dozen.obj")
    whole = scene.render(size=(60, 40), original=True, algorithm="scanline")
    half = scene.render(size=(60, 40), original=True, algorithm="scanline", step=20)
    assert (whole.steps, half.steps, scene.render(size=(60, 40)).steps) == (40, 40, None)
    assert np.array_equal(half.ids[:20], whole.ids[:20])
    assert (half.ids[20:] == rastrum.NOTHING).all() and (whole.ids[20:] != rastrum.NOTHING).any()
    assert set(np.unique(scene.render(original=True, algorithm="hzb", step=2).ids)) == {0, 1, rastrum.NOTHING}


def test_each_view_has_its_own_environment(tmp_path):
    for name, pixel in [("red", [128, 0, 0, 129]), ("blue", [0, 0, 128, 129])]:
        (tmp_path / f"{name}.hdr").write_bytes(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n" + bytes(pixel * 2))
    pawn = rastrum.load("sample:pawn.obj")
    views = [
        pawn.render(size=(32, 32), shading="pbr", environment=environment)
        for environment in [tmp_path / "red.hdr", str(tmp_path / "blue.hdr"), None]
    ]
    assert [list(view.color[16, 16] > 100) for view in views] == [[True, False, False], [False, False, True], [True] * 3]
