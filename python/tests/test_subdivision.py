import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

import rastrum

WITHOUT_OPENGL = """
import multiprocessing
from concurrent.futures import ThreadPoolExecutor
import rastrum

cage = rastrum.load("sample:cage.obj")
surfaces = ["pn", "phong", "catmull-clark", "loop"] * 4

def work(surface):
    return cage.tessellate(surface=surface, level=4, displace="sample:cage_height.png").vertices.tobytes()

expected = list(map(work, surfaces))
with ThreadPoolExecutor(8) as threads:
    assert list(threads.map(work, surfaces)) == expected
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(work, surfaces).get(120) == expected
with open("/proc/self/maps") as maps:
    print([line for line in maps if "libEGL" in line or "libGL" in line])
"""


def test_threads_and_forked_workers_tessellate_without_opengl(tmp_path):
    for name in ["libEGL.so", "libEGL.so.1", "libGL.so", "libGL.so.1"]:
        (tmp_path / name).touch()
    environment = os.environ | {"LD_LIBRARY_PATH": str(tmp_path)}
    ending = subprocess.run([sys.executable, "-c", WITHOUT_OPENGL], env=environment, stdout=subprocess.PIPE, check=True)
    assert ending.stdout == b"[]\n"


def test_a_height_map_is_a_file_or_an_array_and_the_saved_mesh_is_the_commands(program, tmp_path):
    heights = np.random.default_rng(1).integers(0, 65536, (5, 9), np.uint16)
    Image.fromarray(heights).save(tmp_path / "h.png")
    program("tessellate sample:cage.obj --surface catmull-clark --rounds 2 --displace h.png -o expected.ply")
    cage = rastrum.load("sample:cage.obj")
    for displace in [tmp_path / "h.png", heights, heights / 65535]:
        mug = cage.tessellate(surface="catmull-clark", rounds=2, displace=displace)
        pickle.loads(pickle.dumps(mug)).save(tmp_path / "found.ply")
        assert (tmp_path / "found.ply").read_bytes() == (tmp_path / "expected.ply").read_bytes()
        assert {len(polygon) for polygon in mug.polygons} == {4} and mug.object_names == ["mug"]


def test_bad_height_maps_are_refused():
    cage = rastrum.load("sample:cage.obj")
    for displace, cause in [([1, 2], "rows and columns"), ([[np.nan]], "pixel 0,0"), (np.zeros((0, 3)), "0")]:
        with pytest.raises(ValueError, match=cause):
            cage.tessellate(displace=displace)
