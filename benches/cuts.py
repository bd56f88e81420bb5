#!/usr/bin/env python3
"""Set sections, profiles and layers beside manifold3d's, in one run: cuts.py PROGRAM MODELS

MODELS holds fandisk.obj, nefertiti.obj and a folder `printed` of STL files. Prints Markdown tables of
docs/performance.md. It needs manifold3d and trimesh.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import manifold3d  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
import trimesh  # type: ignore[import-not-found, import-untyped, unused-ignore]

ROUNDS = 7
LAYERS = 500
# For each axis, the view along it with z up, and the turn in degrees that takes it to z.
VIEWS = {"x": ("right", (0, -90, 0)), "y": ("back", (90, 0, 0)), "z": ("top", (0, 0, 0))}


def outline(program: str, mesh: Path, output: Path, *flags: object) -> Any:
    command = [program, "outline", str(mesh), "--up", "z", "--mm-per-unit", "1", "-o", str(output), "--json"]
    return json.loads(subprocess.run([*command, *map(str, flags)], check=True, capture_output=True).stdout)


def manifold_of(mesh: Any) -> Any:
    return manifold3d.Manifold(manifold3d.Mesh(mesh.vertices.astype(np.float32), mesh.faces.astype(np.uint32)))


def area_of(svg: Path, group: str) -> float:
    """The area within a group's paths, whose holes run the other way round. It fails if one is open."""
    area = 0.0
    for path in ElementTree.parse(svg).findall(f"{{*}}g[@id='{group}']/{{*}}path"):
        data = path.attrib["d"]
        if not data.endswith("Z"):
            sys.exit(f"a path of {group} is open")
        x, y = np.array(data.translate(str.maketrans("MLZ", "   ")).split(), float).reshape(-1, 2).T
        area += (x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    return abs(area)


def print_layers(program: str, models: Path, output: Path) -> None:
    print(f"| {LAYERS} layers, ms | ours | manifold3d | ratio |\n|---|--:|--:|--:|")
    for name in ["fandisk", "nefertiti"]:
        path = models / f"{name}.obj"
        mesh = trimesh.load(path)
        solid = manifold_of(mesh)
        thickness = mesh.extents[2] / LAYERS
        ours, theirs = [], []
        for _ in range(ROUNDS):
            ours.append(outline(program, path, output, "--layers", thickness)["section_ms"])
            start = time.perf_counter()
            for layer in range(LAYERS):
                solid.slice(mesh.bounds[0, 2] + (layer + 0.5) * thickness)
            theirs.append(1000 * (time.perf_counter() - start))
        own_ms, their_ms = statistics.median(ours), statistics.median(theirs)
        print(f"| {name} | {own_ms:.0f} | {their_ms:.0f} | {their_ms / own_ms:.1f} |")


def print_areas(program: str, models: Path, output: Path) -> None:
    print("\n| Greatest error of area | sections | profiles |\n|---|--:|--:|")
    for path in sorted((models / "printed").glob("*.stl")):
        solid = manifold_of(trimesh.load(path))
        if solid.is_empty():
            print(f"| {path.stem} | manifold3d refuses it | |")
            continue
        low, high = np.reshape(solid.bounding_box(), (2, 3))
        sections, profiles = [], []
        for index, (axis, (view, turn)) in enumerate(VIEWS.items()):
            level = low[index] + 0.437 * (high[index] - low[index])
            turned = solid.rotate(turn)
            outline(program, path, output, "--view", view, "--section", f"{axis}={level}")
            sections.append(abs(area_of(output, "section") / turned.slice(level).area() - 1))
            outline(program, path, output, "--view", view, "--profile")
            profiles.append(abs(area_of(output, "profile") / turned.project().area() - 1))
        print(f"| {path.stem} | {max(sections):.3%} | {max(profiles):.3%} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_layers(sys.argv[1], Path(sys.argv[2]), Path(scratch) / "cut.svg")
        print_areas(sys.argv[1], Path(sys.argv[2]), Path(scratch) / "cut.svg")
