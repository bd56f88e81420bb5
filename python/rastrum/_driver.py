"""Work that needs OpenGL, also in a forked process.

An OpenGL driver does not survive a fork: its threads stay behind in the parent, and the next call waits for them for
ever. So a process whose parent has used the driver hands such work to a new one.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import TypeVar

Outcome = TypeVar("Outcome")

_process_with_driver: int | None = None


def claim_driver() -> bool:
    """Whether this process may use the driver. If it may, its forks no longer do."""
    global _process_with_driver
    if _process_with_driver is None:
        _process_with_driver = os.getpid()
    return _process_with_driver == os.getpid()


def in_new_process(work: Callable[[], Outcome]) -> Outcome:
    """Returns or raises what `work` does there. It has to be picklable, and so has its outcome."""
    helper = subprocess.run(
        [sys.executable, "-c", "from rastrum._driver import serve; serve()"],
        input=pickle.dumps(work),
        stdout=subprocess.PIPE,
        check=True,
    )
    outcome: Outcome | Exception = pickle.loads(helper.stdout)
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def serve() -> None:
    """The new process's part. It prints nothing but the pickled outcome."""
    try:
        outcome = pickle.load(sys.stdin.buffer)()
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        outcome = error
    pickle.dump(outcome, sys.stdout.buffer)
