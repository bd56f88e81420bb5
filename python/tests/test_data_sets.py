"""Lenses, objects that move, and scenes that are saved."""

import pickle

import lib3mf
import numpy as np
import pytest
import trimesh

import rastrum

SQUARE = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], [[0, 1, 2], [0, 2, 3]]
UVS = [[0, 0], [1, 0], [1, 1], [0, 1]]
K = np.array([[40.0, 0, 32], [0, 40, 24], [0, 0, 1]])
FROM_THE_FRONT = np.array([[1.0, 0, 0, 0], [0, -1, 0, 0], [0, 0, -1, 4], [0, 0, 0, 1]])
SIZE = (64, 48)


def moved(x, y, z):
    return trimesh.transformations.translation_matrix([x, y, z])


def points_of(view, scene):
    """The point of the square that each pixel shows, with those pixels' centres."""
    rows, columns = np.nonzero(view.ids != rastrum.NOTHING)
    corners = scene.vertices[scene.faces[view.ids[rows, columns]]]
    return np.einsum("nk,nkx->nx", view.barycentrics[rows, columns], corners), np.c_[columns, rows] + 0.5


def test_each_pixel_shows_the_point_that_the_lens_and_the_skew_put_there():
    scene = rastrum.Scene(*SQUARE)
    skewed = K + [[0, 6, 0], [0, 0, 0], [0, 0, 0]]
    view = scene.render(skewed, FROM_THE_FRONT, SIZE, lens=("SIMPLE_RADIAL", [0.8]))
    points, pixels = points_of(view, scene)
    slopes = points[:, :2] * [1, -1] / 4
    distorted = slopes * (1 + 0.8 * (slopes**2).sum(1, keepdims=True))
    assert len(points) > 400 and view.lens == ("SIMPLE_RADIAL", (0.8,))
    np.testing.assert_allclose(distorted @ skewed[:2, :2].T + [32, 24], pixels, atol=1e-3)


def test_the_rounding_of_a_decomposition_is_no_skew():
    scene = rastrum.load("sample:pawn.obj")
    rounded = K + [[0, 3e-13, 0], [1e-14, 0, 0], [1e-18, -1e-18, 2e-16]]
    assert np.array_equal(*(scene.render(matrix, FROM_THE_FRONT, SIZE).depth for matrix in (K, rounded)))


def test_a_files_lens_goes_along_with_its_intrinsics(tmp_path):
    (tmp_path / "cameras.txt").write_text("1 SIMPLE_RADIAL 64 48 40 32 24 0.8\n2 RADIAL 64 48 40 32 24 -0.1 0\n")
    (tmp_path / "images.txt").write_text("1 0 1 0 0 0 0 4 1 a.jpg\n\n2 0 1 0 0 0 0 4 2 b.jpg\n\n")
    a, b = pickle.loads(pickle.dumps(rastrum.load_cameras(tmp_path))).values()
    scene = rastrum.Scene(*SQUARE)
    expected = [scene.render(K, FROM_THE_FRONT, SIZE, lens=camera.lens).depth for camera in (a, b)]
    assert not np.array_equal(*expected)
    assert np.array_equal(scene.render(*a).depth, expected[0])
    assert np.array_equal(scene.render([a.intrinsics, b.intrinsics], a.extrinsics, SIZE).depth, expected)
    assert np.array_equal(scene.render(np.stack([a.intrinsics] * 2), a.extrinsics, SIZE).depth[1], expected[0])
    with pytest.warns(UserWarning, match="cannot carry different lenses"):
        np.stack([a.intrinsics, b.intrinsics])
    assert np.array_equal(scene.render(*a, distortion=False).depth, scene.render(K, FROM_THE_FRONT, SIZE).depth)
    assert scene.outline(*a) != scene.outline(*a, distortion=False)
    with pytest.warns(UserWarning, match="folds over"):
        scene.render(K, FROM_THE_FRONT, SIZE, lens="SIMPLE_RADIAL,-0.9")


def test_a_texture_from_an_array_has_its_first_row_on_top():
    texture = np.array([[[255, 0, 0]], [[0, 0, 255]]], np.uint8).repeat(8, axis=0)
    for pixels in (texture, texture / 255):
        color = rastrum.Scene(*SQUARE, uvs=UVS, texture=pixels).render(K, FROM_THE_FRONT, SIZE, shading="unlit").color
        assert color[[19, 29], 32].tolist() == [[255, 0, 0], [0, 0, 255]]
    with pytest.raises(ValueError, match="a texture needs uvs"):
        rastrum.Scene(*SQUARE, texture=texture)


def test_posed_objects_have_their_depths_masks_and_amodal_masks():
    square = rastrum.Scene(*SQUARE)
    scene = rastrum.Scene.from_objects([square, square])
    poses = np.array([[moved(0, 0, 0), moved(x, 0, 2)] for x in (1.0, 9.0)])
    view = scene.render(K, FROM_THE_FRONT, SIZE, poses=poses)
    assert view.objects[:, 24, [28, 36]].tolist() == [[0, 1], [0, 0]]
    np.testing.assert_allclose(view.depth[0, 24, [28, 36]], [4, 2], 1e-6)
    assert view.amodal.shape == (2, 2, 48, 64)
    assert view.amodal.sum(axis=(2, 3)).tolist() == [[400, 32 * 40], [400, 0]]
    assert np.array_equal(scene.render(K, FROM_THE_FRONT, SIZE, poses=poses[0]).ids, view.ids[0])
    assert np.isfinite(scene.render(K, FROM_THE_FRONT, SIZE).depth).sum() == 400
    for wrong, message in [(poses[0, :1], "but need"), (poses[0].transpose(0, 2, 1), "transposed")]:
        with pytest.raises(ValueError, match=message):
            scene.render(poses=wrong)


def test_a_pickled_view_has_its_arrays_without_its_file_and_can_draw_the_others(tmp_path):
    rastrum.load("sample:pawn.obj").save(tmp_path / "pawn.ply")
    scene = rastrum.Scene.from_objects([rastrum.load(tmp_path / "pawn.ply")])
    view = scene.render(K, FROM_THE_FRONT, SIZE, poses=[moved(0.1, 0, 2)], lens="FISHEYE")
    ids = view.ids
    pickled = pickle.dumps(view)
    assert np.array_equal(pickle.loads(pickle.dumps(pickle.loads(pickled))).normals, view.normals)
    (tmp_path / "pawn.ply").unlink()
    copy = pickle.loads(pickled)
    assert np.array_equal(copy.ids, ids) and np.array_equal(copy.intrinsics, K) and copy.lens == view.lens


def test_other_readers_find_the_objects_of_a_saved_scene(tmp_path):
    ball = trimesh.creation.icosphere(1)
    textured = rastrum.Scene(ball.vertices, ball.faces, uvs=ball.vertices[:, :2], texture=np.eye(4))
    scene = rastrum.Scene.from_objects([textured, rastrum.load("sample:pawn.obj")])
    info = scene.info()
    assert (info["instances"], info["triangles"], info["textures"]) == (2, len(scene.faces), 1)

    scene.save(tmp_path / "a.glb")
    read = trimesh.load(tmp_path / "a.glb")
    assert len(read.geometry) == 2 and read.area == pytest.approx(info["area"], 1e-6)
    np.testing.assert_allclose(read.bounds, info["bounds"], atol=1e-6)

    scene.save(tmp_path / "a.3mf")
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(tmp_path / "a.3mf"))
    meshes = model.GetMeshObjects()
    assert reader.GetWarningCount() == 0 and meshes.Count() == 2
    assert meshes.MoveNext() and meshes.GetCurrentMeshObject().IsManifoldAndOriented()
