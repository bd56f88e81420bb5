#!/usr/bin/env python3
"""Time the originals' steps, and count what each order culls: steps.py PROGRAM MESH_DIR

Prints the table of steps in docs/performance.md, and our columns of the culled shares in docs/originals.md. MESH_DIR has
the meshes of ../shared/tools/bench_meshes.py.
"""

import json
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

PROGRAM = Path(sys.argv[1]).resolve()
MESHES = Path(sys.argv[2]).resolve()
EYES = {"near": "0,0,1.8", "far": "0,0,5"}
RUNS = 7
STOPS = 8


def last_frame(mesh: str, eye: str, *flags: object) -> Any:
    view = ["--eye", EYES[eye], "--target", "0,0,0", "--clip", "0.1,100", "--frames", "2", "--orbit", "0"]
    command = [PROGRAM, "render", MESHES / f"{mesh}.obj", "--original", *view, *flags, "--json"]
    output = subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout
    return json.loads(output.splitlines()[-1])


def steps() -> None:
    print("| 5k near | steps | a frame, ms | the slowest step, ms | ratio |\n|---|--:|--:|--:|--:|")
    for algorithm in ["scanline", "interval", "hzb", "octree"]:
        count = last_frame("5k", "near", "--algorithm", algorithm, "--step", 0)["steps"]
        cases = [[], *(["--step", count * stop // STOPS] for stop in range(STOPS + 1))]
        turns = [
            [last_frame("5k", "near", "--algorithm", algorithm, *case)["frame_ms"] for case in cases]
            for _ in range(RUNS)
        ]
        whole, *stopped = (statistics.median(times) for times in zip(*turns))
        print(f"| {algorithm} | {count:,} | {whole:.1f} | {max(stopped):.1f} | {max(stopped) / whole:.2f} |")


def culled() -> None:
    print("\n| Culled, % | file | near first | far first | complete |\n|---|--:|--:|--:|--:|")
    methods = [["hzb", "--order", order] for order in ["file", "near-first", "far-first"]] + [["octree"]]
    for mesh in ["200", "5k", "100k", "2m"]:
        for eye in EYES:
            frames = [last_frame(mesh, eye, "--algorithm", *method) for method in methods]
            shares = [f"{100 * sum(frame['culled'].values()) / frame['triangles']:.0f}" for frame in frames]
            print(f"| {mesh} {eye} | {' | '.join(shares)} |")


if __name__ == "__main__":
    steps()
    culled()
