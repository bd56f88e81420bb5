"""Tessellating, also in a forked process.

An OpenGL driver does not survive a fork: its threads stay behind in the parent, and the next call waits for them for
ever. So a process whose parent has tessellated hands the work to a new one.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from typing import Any

from ._cameras import Pose
from ._native import Scene

_process_with_driver: int | None = None


def tessellated(scene: Scene, recipe: Callable[[], Scene], pose: Pose, keywords: dict[str, Any]) -> Scene:
    """`recipe` makes the scene again, and can be pickled."""
    global _process_with_driver
    if _process_with_driver in (None, os.getpid()):
        _process_with_driver = os.getpid()
        return scene.tessellate(pose, keywords)

    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "tessellated.obj")
        helper = subprocess.run(
            [sys.executable, "-c", "from rastrum._tessellation import serve; serve()"],
            input=pickle.dumps((recipe, pose, keywords, path)),
            stdout=subprocess.PIPE,
            check=True,
        )
        if helper.stdout:
            raise pickle.loads(helper.stdout)
        return Scene.load(path, None, None)


def serve() -> None:
    """The new process's part. It prints nothing but an exception."""
    recipe, pose, keywords, path = pickle.load(sys.stdin.buffer)
    try:
        recipe().tessellate(pose, keywords).save_mesh(path)
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        pickle.dump(error, sys.stdout.buffer)
