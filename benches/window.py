#!/usr/bin/env python3
"""Times the host's part of the window's frames: window.py PROGRAM [OTHER_PROGRAM...].

GALLIUM_NOOP makes Mesa draw nothing, so the time from one finished view of a turning model to the
next is all the host's. It needs Xvfb, xdotool and a C compiler.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

RUNS = 3
SECONDS = 2.0
LARGE = "--size 3840x2160"


@dataclass
class Case:
    name: str
    command: str
    is_split: bool
    # Each side clears its target, and Outline's edges their mask too.
    clears_a_frame: int


CASES = [
    Case("3840x2160, split: Outline", f"outline {LARGE}", True, 3),
    Case(
        "3840x2160, split: Tessellate", f"tessellate sample:pawn.obj {LARGE}", True, 2
    ),
    Case("3840x2160, split: Voxelize", f"voxelize {LARGE}", True, 2),
    Case("10,000 instances: Outline", "outline many.txt", False, 2),
    Case("10,000 instances: Tessellate", "tessellate many.txt", False, 1),
    Case("10,000 instances: Render, gl", "render many.txt --algorithm gl", False, 1),
]


def write_scene(path: Path) -> None:
    shutil.copy(Path(__file__).parents[1] / "media" / "pawn.obj", path.parent)
    places = ((x, z) for x in range(100) for z in range(100))
    path.write_text(
        "".join(f"mesh pawn.obj\ntranslate {x} 0 {z}\nend\n" for x, z in places)
    )


def milliseconds_a_frame(program: Path, case: Case, folder: Path) -> float:
    clears = folder / "clears"
    clears.write_text("")
    variables = {
        "GALLIUM_NOOP": "1",
        "LD_LIBRARY_PATH": str(folder),
        "CLEARS": str(clears),
        "XDG_CONFIG_HOME": str(folder),
        "WINIT_X11_SCALE_FACTOR": "1",
    }
    words = [str(program), *case.command.split()]
    if "--size" not in words:
        words += ["--size", "1280x720"]
    window = subprocess.Popen(words, cwd=folder, env=os.environ | variables)

    def wait_for_clears(count: int) -> tuple[float, int]:
        """The time just after the last of them, and how many there have been."""
        wanted = clears.stat().st_size + count
        deadline = time.perf_counter() + 30
        while clears.stat().st_size < wanted:
            if window.poll() is not None or time.perf_counter() > deadline:
                sys.exit(f"{case.command} draws no frames")
            time.sleep(0.002)
        return time.perf_counter(), clears.stat().st_size

    try:
        keys = ["v", "space"] if case.is_split else ["space"]
        search = ["search", "--sync", "--onlyvisible", "--name", "Rastrum"]
        subprocess.run(
            ["xdotool", *search, "windowfocus", "--sync", "sleep", "1", "key", *keys],
            check=True,
        )
        start, first = wait_for_clears(5 * case.clears_a_frame)
        time.sleep(SECONDS)
        end, last = wait_for_clears(case.clears_a_frame)
    finally:
        window.kill()
        window.wait()
    return 1000 * (end - start) * case.clears_a_frame / (last - first)


def print_table(programs: list[Path], folder: Path) -> None:
    print(
        "| Host's time a frame, ms |",
        " | ".join(program.name for program in programs),
        "|",
    )
    print("|---|" + "--:|" * len(programs))
    for case in CASES:
        runs = [
            [milliseconds_a_frame(program, case, folder) for program in programs]
            for _ in range(RUNS)
        ]
        medians = (
            f"{statistics.median(times):.3g}" for times in zip(*runs, strict=True)
        )
        print(f"| {case.name} |", " | ".join(medians), "|", flush=True)


def main() -> None:
    programs = [Path(word).resolve() for word in sys.argv[1:]]
    if not programs:
        sys.exit(__doc__)
    screen = [
        "Xvfb",
        "-displayfd",
        "1",
        "-nolisten",
        "tcp",
        "-noreset",
        "-screen",
        "0",
        "3840x2160x24",
    ]
    with (
        tempfile.TemporaryDirectory() as name,
        subprocess.Popen(screen, stdout=subprocess.PIPE) as server,
    ):
        try:
            folder = Path(name)
            source = Path(__file__).with_name("count_clears.c")
            linking = ["-Wl,--no-as-needed", "-l:libGLX.so.0"]
            subprocess.run(
                [
                    "cc",
                    "-shared",
                    "-fPIC",
                    source,
                    *linking,
                    "-o",
                    folder / "libGL.so.1",
                ],
                check=True,
            )
            write_scene(folder / "many.txt")
            assert server.stdout
            os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
            print_table(programs, folder)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
