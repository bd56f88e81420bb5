import numpy as np
import pytest
import trimesh

import rastrum


@pytest.fixture(scope="module")
def ring():
    mesh = trimesh.creation.annulus(5, 10, 6, sections=200)
    return rastrum.Scene(mesh.vertices, mesh.faces)


def area_of(paths):
    assert all((path[0] == path[-1]).all() for path in paths)
    return sum((path[:-1, 0] @ path[1:, 1] - path[1:, 0] @ path[:-1, 1]) / 2 for path in paths)


def test_a_section_a_profile_and_layers_are_arrays_of_closed_paths(ring):
    top = {"up": "z", "view": "top", "mm_per_unit": 1}
    layers = ring.drawing(layers=2, **top).layers
    groups = [ring.drawing(section="z=1", **top).paths["section"], ring.drawing(profile=True, **top).paths["profile"]]
    assert len(layers) == 3 and layers[0].is_in_millimetres and np.allclose(layers[0].size, 30)
    for paths in groups + [layer.paths["section"] for layer in layers]:
        assert area_of(paths) == pytest.approx(75 * np.pi, rel=1e-3)


def test_a_sheet_is_saved_in_each_format(ring, tmp_path):
    sheet = ring.drawing(sheet="a4", up="z", section=(1, 0, 0, 0))
    assert {"frame", "dimensions", "centre-marks", "section", "hatching"} <= sheet.paths.keys()
    for name, start in [("a.pdf", b"%PDF"), ("a.svg", b"<svg"), ("a.dxf", b"  0\nSECTION")]:
        sheet.save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    assert (tmp_path / "a.svg").read_text() == ring.outline(sheet="a4", up="z", section="x=0")
    assert "Ø10<" in (tmp_path / "a.svg").read_text()
