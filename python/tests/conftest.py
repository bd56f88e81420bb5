import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def program(tmp_path):
    """Runs the command line in an empty folder. `tests/run` says where it is."""

    def run(line):
        command = [os.environ["RASTRUM"], *line.split()]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    return run


@pytest.fixture
def camera():
    """Rolled and off centre, with two focal lengths, and four units from the origin."""
    intrinsics = np.array([[150, 0, 70.5], [0, 130, 64], [0, 0, 1]])
    extrinsics = np.array([[0.6, -0.8, 0, 0.1], [-0.8, -0.6, 0, 0], [0, 0, -1, 4], [0, 0, 0, 1]])
    return intrinsics, extrinsics, (160, 120)


@pytest.fixture
def camera_flags():
    return "--intrinsics 150,130,70.5,64 --extrinsics 0.6,-0.8,0,0.1,-0.8,-0.6,0,0,0,0,-1,4 --size 160x120"


@pytest.fixture
def manual():
    return (ROOT / "docs/python.md").read_text(encoding="utf-8")
