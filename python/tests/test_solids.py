import pickle

import numpy as np
import pytest
import trimesh

import rastrum


@pytest.fixture(scope="module")
def boxes():
    """Two boxes that overlap, and together are 5 x 2 x 2."""
    parts = [trimesh.creation.box(bounds=[(low, 0, 0), (high, 2, 2)]) for low, high in [(0, 2), (1, 5)]]
    both = trimesh.util.concatenate(parts)
    return rastrum.Scene(both.vertices, both.faces)


def test_a_remeshed_scene_is_a_volume_that_pickles_and_saves(boxes, tmp_path):
    solid = pickle.loads(pickle.dumps(boxes.remesh(voxel_size=0.25, hollow=0.5, simplify=0.001)))
    solid.save(tmp_path / "solid.stl")
    read = trimesh.load(tmp_path / "solid.stl")
    mass = solid.mass_properties()
    assert read.is_volume and len(solid.faces) == 24 and not mass.is_estimate
    assert mass.volume == pytest.approx(16, abs=1e-3)
    assert np.allclose(mass.inertia, read.moment_inertia, atol=1e-4)
    assert np.allclose(mass.centre_of_mass, (2.5, 1, 1), atol=1e-4)


def test_a_query_follows_its_keywords_from_one_call_to_the_next(boxes):
    points = [(2.25, 1, 1.125), (7, 1, 1)]
    for keywords, inner in [({}, -0.25), ({"skin": True}, -0.875), ({"unsigned": True}, 0.25), ({}, -0.25)]:
        found = boxes.query(points, **keywords)
        assert np.allclose(found.distances, (inner, 2))
        assert np.allclose(found.nearest + found.distances[:, None] * found.gradients, points)
        assert (boxes.vertices[boxes.faces[found.triangles[1]], 0] == 5).all()
    assert boxes.query(np.zeros((0, 3))).gradients.shape == (0, 3)
    with pytest.raises(ValueError, match="points"):
        boxes.query([(0, 0, np.nan)])


def test_labels_fractions_and_particles_share_the_grid_of_the_voxels(boxes):
    voxels = boxes.voxelize(voxel_size=0.3, fill="inside")
    labels = boxes.labels(voxel_size=0.3, fill="inside")
    fractions = boxes.fractions(voxel_size=0.3)
    assert (labels.values == voxels.cells).all()
    assert np.array_equal(fractions.origin, voxels.origin)
    assert fractions.values.sum() * 0.3**3 == pytest.approx(20, rel=1e-5)

    positions, normals = boxes.surface_particles(voxel_size=0.3)
    assert np.allclose(boxes.query(positions + 0.1 * normals, skin=True).distances, 0.1, atol=1e-6)
    centres = voxels.origin + (np.argwhere(voxels.cells) + 0.5) * 0.3
    assert np.linalg.norm(positions[:, None] - centres, axis=2).min() >= 0.1499
