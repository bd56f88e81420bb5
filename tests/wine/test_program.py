"""The program for Windows, under Wine. `tests/windows` runs these."""

import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image

TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"


def test_the_unit_tests_that_need_no_opengl_pass(folder):
    filters = (Path(__file__).parents[1] / "without-opengl.txt").read_text().strip()
    assert int(re.search(r"ok\. (\d+) passed", folder.type(f"library-tests {filters}"))[1]) > 100


def test_check_passes(folder):
    report = folder.type("rastrum check")
    assert "windows x86_64" in report and report.count("\nok ") > 25
    assert "shares none" not in report


@pytest.mark.parametrize(
    ("command", "outputs"),
    [
        ("outline sample:nozzle.obj --view iso --hidden", "-o {}.svg -o {}.dxf -o {}-gpu.png"),
        ("tessellate sample:pawn.obj --level 3", "-o {}-gpu.ply -o {}-gpu.png"),
        ("voxelize sample:knot.obj --grid 48 --fill solid", "-o {}.vox -o {}-gpu.png"),
        ("voxelize sample:knot.obj --grid 48 --padding 3", "--distance {}.npy --distance {}.vdb"),
        ("voxelize sample:knot.obj --grid 48 --device gpu", "-o {}.binvox"),
        ("render sample:piercing.txt --shading smooth", "-o {}.png --ids {}-ids.npy --depth {}-depth.npy"),
    ],
)
def test_each_technique_writes_what_it_does_on_linux(folder, command, outputs):
    folder.type(f"rastrum {command} {outputs.replace('{}', 'windows')}")
    folder.on_linux(f"rastrum {command} {outputs.replace('{}', 'linux')}")
    for name in outputs.split()[1::2]:
        theirs, ours = (folder.path / name.format(system) for system in ["windows", "linux"])
        # What the GPU is given has been through each system's own sines and powers, which differ in the last bit.
        if name.endswith("gpu.png"):
            assert abs(np.array(Image.open(theirs), int) - np.array(Image.open(ours), int)).max() <= 1
        elif name.endswith("gpu.ply"):
            assert abs(trimesh.load(theirs).triangles - trimesh.load(ours).triangles).max() < 1e-6
        else:
            assert theirs.read_bytes() == ours.read_bytes(), name


def test_names_that_differ_in_case_are_one_file(folder):
    (folder.path / "other").mkdir()
    for name in ["a.obj", "other/A.obj"]:
        (folder.path / name).write_text(TETRAHEDRON)
    printed = folder.type(r"rastrum voxelize a.obj other\A.obj --grid 8 -o out\{name}.binvox --json", code=1)
    assert printed.count('"outputs"') == 1 and r"the same file as out\a.binvox" in printed
    assert "this is an input" in folder.type("rastrum voxelize a.obj -o A.OBJ", code=1)


def test_wildcards_are_expanded_unless_they_are_quoted(folder):
    for name in ["a.obj", "B.OBJ"]:
        (folder.path / name).write_text(TETRAHEDRON)
    folder.type('rastrum voxelize *.obj --grid 8 -o "out/{name}.binvox"')
    assert sorted(os.listdir(folder.path / "out")) == ["B.binvox", "a.binvox"]
    assert "error: *.obj" in folder.type('rastrum info "*.obj"', code=1)


def test_the_discrete_gpu_is_asked_for():
    headers = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", os.environ["RASTRUM_EXE"]], text=True)
    exports = headers.split("[Ordinal/Name Pointer] Table")[1].split("\n\n")[0]
    assert "NvOptimusEnablement" in exports and "AmdPowerXpressRequestHighPerformance" in exports


def test_the_examples_in_help_run_in_cmd(folder):
    examples = re.findall(r"^  (rastrum .*\{.*)$", folder.type("rastrum voxelize --help"), re.MULTILINE)
    assert examples
    for example in examples:
        folder.type(example)
    assert sorted(os.listdir(folder.path / "out")) == ["knot.binvox", "pawn.binvox"]


def test_the_window_reloads_a_shader_and_its_copied_command_runs(folder):
    def screen_shows(color):
        folder.on_linux("import -window root -depth 8 screen.png")
        pixels = np.array(Image.open(folder.path / "screen.png").convert("RGB"))
        return (pixels == color).all(axis=-1).sum() > 20_000

    (folder.path / "%OS% & co.obj").write_text(TETRAHEDRON)
    folder.type('rastrum shaders "my shaders"')
    window = folder.start(r'rastrum voxelize *.obj --grid 8 --background blue --glsl "my shaders\\"')
    folder.wait_for(lambda: screen_shows([0, 0, 255]))
    shader = folder.path / "my shaders/voxel/cube.frag"
    shader.write_text(shader.read_text().replace("fragment.color * tone", "0.0, 1.0, 0.0"))
    folder.wait_for(lambda: screen_shows([0, 255, 0]))

    folder.on_linux("xdotool search --onlyvisible --name Rastrum windowfocus sleep 1 key y")
    command = folder.wait_for(lambda: re.search(r"(rastrum voxelize .*--size .*)\n", folder.printed()))[1]
    folder.on_linux("xdotool key Escape")
    window.wait(60)
    assert "exit code 0" in folder.printed()

    assert "my shaders" in command
    figures = json.loads(re.search(r'\{"file".*', folder.type(f"{command} --json"))[0])
    assert figures["file"] == "%OS% & co.obj"
    assert (np.array(Image.open(folder.path / figures["outputs"][0]))[..., :3] == [0, 255, 0]).all(axis=-1).any()
