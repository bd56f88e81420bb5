import errno
import pickle
import socket

import numpy as np
import pytest

import rastrum

CORNERS = np.eye(3)
FACE = [[0, 1, 2]]


@pytest.mark.parametrize(
    "vertices, faces, cause",
    [
        (CORNERS[:, :2], FACE, r"vertices have the shape \(3, 2\)"),
        ([[0, 0, 0], [1, 1]], FACE, "vertices are no array"),
        (CORNERS * 1j, FACE, "complex128"),
        (CORNERS * [1, np.nan, 1], FACE, r"vertices\[0\] is \[1.0, nan, 0.0\]"),
        (CORNERS * 1e300, FACE, "not finite in single precision"),
        (CORNERS, [0, 1, 2], r"faces have the shape \(3,\)"),
        (CORNERS, [[0, 1, 2.0]], "have to be integers"),
        (CORNERS, [[0, 1, 2], [0, 1, -1]], r"faces\[1\] is \[0, 1, -1\], but there are 3 vertices"),
        (CORNERS, [[0, 1, 2**32 + 2]], r"faces\[0\]"),
        (CORNERS, np.zeros((0, 3), int), "at least one triangle"),
    ],
)
def test_a_bad_mesh_is_told_its_fault(vertices, faces, cause):
    with pytest.raises(ValueError, match=cause):
        rastrum.Scene(vertices, faces)


@pytest.mark.parametrize(
    "keywords, cause",
    [
        ({"intrinsics": np.eye(4)}, r"intrinsics have the shape \(4, 4\)"),
        ({"intrinsics": [[9, 0, 4], [1, 9, 4], [0, 0, 1]]}, r"have to be \[\[fx, skew, cx\]"),
        ({"intrinsics": np.eye(3) * np.nan}, "the focal lengths are NaN"),
        ({"intrinsics": np.eye(3), "fov": 30}, "only one of"),
        ({"intrinsics": [np.eye(3)] * 2, "extrinsics": [np.eye(4)] * 3}, "2 intrinsics for 3 extrinsics"),
        ({"extrinsics": [np.eye(4), np.diag([1, 1, -1, 1])]}, "pose 1: the matrix is not rigid: it mirrors"),
        ({"extrinsics": np.eye(4), "eye": (0, 0, 1)}, "--extrinsics takes the place of --eye"),
        ({"size": (0, 4)}, "a width and a height"),
        ({"size": (10**6, 4)}, "limit"),
        ({"eye": (0, np.nan, 1)}, "not a finite number"),
        ({"eye": (0, 1)}, r"eye=\(0, 1\)"),
        ({"shading": "smoth"}, "did you mean smooth"),
        ({"samples": 3}, "samples=3: it has to be one of 1, 4, 9, 16"),
    ],
)
def test_a_bad_view_is_told_its_fault(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        _ = rastrum.Scene(CORNERS, FACE).render(**keywords).color


def test_a_bad_file_is_told_its_fault(tmp_path):
    with pytest.raises(FileNotFoundError):
        rastrum.load(tmp_path / "a.obj")
    (tmp_path / "a.obj").write_text("v 0 0 0\nf 1 2 3\n")
    with pytest.raises(ValueError, match="a.obj:2: face uses vertex 2"):
        rastrum.load(tmp_path / "a.obj")
    (tmp_path / "a.obj").write_text("mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    with pytest.warns(UserWarning, match="gone.mtl"):
        rastrum.load(tmp_path / "a.obj")


def test_what_the_system_refuses_is_an_os_error_and_a_value_error(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(IsADirectoryError, match="this is a folder") as raised:
        rastrum.load(tmp_path)
    assert isinstance(raised.value, ValueError)
    assert pickle.loads(pickle.dumps(raised.value)).errno == errno.EISDIR

    # Not even root can open a socket's file.
    with socket.socket(socket.AF_UNIX) as unused:
        unused.bind("a.obj")
    with pytest.raises(OSError, match="a.obj: cannot read it") as raised:
        rastrum.load("a.obj")
    assert isinstance(raised.value, ValueError)
