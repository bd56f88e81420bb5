#!/usr/bin/env python3
"""Time each kind of light on the CPU and in OpenGL, in turns: light.py PROGRAM MESH

Prints a Markdown table of docs/performance.md.
"""

import json
import statistics
import subprocess
import sys

LIGHTS = {
    "`smooth`": "--shading smooth",
    "`pbr`": "--shading pbr",
    "with shadows": "--shading pbr --shadows on",
    "with occlusion": "--shading pbr --occlusion on",
    "with both, and the floor": "--shading pbr --shadows on --occlusion on --ground on",
}
TURNS = 3


def frame_ms(flags: str) -> float:
    program, mesh = sys.argv[1:]
    command = [program, "render", mesh, *f"--view front --orbit 1 --json {flags}".split()]
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return float(json.loads(output.splitlines()[-1])["frame_ms"])


if __name__ == "__main__":
    print("| A 1280x720 frame, ms | octree | llvmpipe | ratio |\n|---|--:|--:|--:|")
    for name, light in LIGHTS.items():
        turns = [(frame_ms(f"{light} --frames 20"), frame_ms(f"{light} --frames 5 --algorithm gl")) for _ in range(TURNS)]
        ours, theirs = map(statistics.median, zip(*turns))
        print(f"| {name} | {ours:.1f} | {theirs:.0f} | {theirs / ours:.1f} |")
