"""The exceptions for what the operating system refused or had no memory for, and the way that warnings are given."""

import errno
import inspect
import os
import warnings
from collections.abc import Iterable


class RefusedError(OSError, ValueError):
    """The system would not read or write a file. It is a ValueError too, as every other fault of a file is."""


class ForbiddenError(RefusedError, PermissionError):
    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.errno = errno.EACCES


class FolderError(RefusedError, IsADirectoryError):
    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.errno = errno.EISDIR


class OutOfMemoryError(MemoryError, ValueError):
    """A job is too large for the memory. It is a ValueError too, as a job past any other limit is."""


def warn(remarks: Iterable[str]) -> None:
    """Warns of each remark once, at the line outside this package that led here."""
    for remark in dict.fromkeys(remarks):
        warnings.warn(remark, stacklevel=_frames_in_the_package())


def _frames_in_the_package() -> int:
    """The number of frames from this one up to the user's code. That is also the stack level of the user's code."""
    folder = os.path.dirname(__file__)
    frame = inspect.currentframe()
    count = 0
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == folder:
        frame = frame.f_back
        count += 1
    return count
