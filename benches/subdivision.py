#!/usr/bin/env python3
"""Time subdivision beside OpenSubdiv: subdivision.py PROGRAM

Prints the Markdown table of docs/performance.md. It needs ../shared, a C++ compiler and libosd-dev.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

SHARED = Path(__file__).resolve().parent.parent.parent / "shared"
RUNS = 5
CASES = [("suzanne", "catmull-clark", 5), ("suzanne", "catmull-clark", 6), ("spot", "loop", 4), ("spot", "loop", 5)]


def run(*words: object) -> tuple[dict[str, float], float]:
    """A program's JSON, and its peak memory in MiB."""
    with subprocess.Popen([str(word) for word in words], stdout=subprocess.PIPE) as process:
        assert process.stdout
        figures = json.load(process.stdout)
        _, _, usage = os.wait4(process.pid, 0)
    return figures, usage.ru_maxrss / 1024


def main(program: Path, folder: Path) -> None:
    yardstick = folder / "opensubdiv"
    source = SHARED / "tools/opensubdiv_yardstick.cpp"
    subprocess.run(["c++", "-O3", "-march=native", source, "-losdCPU", "-o", yardstick], check=True)
    print("| Subdivision | faces | ours, ms | OpenSubdiv, ms | ratio | peak, MiB |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, surface, rounds in CASES:
        cage = SHARED / f"models/{name}.obj"
        flags = ["--surface", surface, "--rounds", rounds, "-o", folder / "out.ply", "--json"]
        turns = [(run(program, "tessellate", cage, *flags), run(yardstick, cage, surface, rounds)) for _ in range(RUNS)]
        ours = statistics.median(own["subdivide_ms"] for (own, _), _ in turns)
        theirs = statistics.median(other["ms"] for _, (other, _) in turns)
        (figures, peak), _ = turns[0]
        times = f"{ours:.0f} | {theirs:,.0f} | {theirs / ours:.1f}"
        print(f"| {name.title()}, `{surface}`, {rounds} rounds | {figures['faces']:,} | {times} | {peak:.0f} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve(), Path(scratch))
