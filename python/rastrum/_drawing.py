"""A vector drawing, as arrays and as files."""

from __future__ import annotations

import os
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import warn
from ._lazy import lazy_property


class Drawing:
    """What `Scene.drawing` makes. Coordinates run right and down from the top left corner."""

    def __init__(self, drawing: _native.Drawing) -> None:
        self._drawing = drawing

    @property
    def size(self) -> NDArray[np.float64]:
        """The width and the height."""
        return np.array(self._drawing.size())

    @property
    def is_in_millimetres(self) -> bool:
        """Whether the drawing is to scale, and not in pixels."""
        return self._drawing.is_in_millimetres()

    @lazy_property
    def paths(self) -> dict[str, list[NDArray[np.float64]]]:
        """The paths of each group, such as "section", each of the shape (n, 2). A closed one ends with its first point."""
        return {name: [path.reshape(-1, 2) for path in paths] for name, paths in self._drawing.groups()}

    @lazy_property
    def layers(self) -> list[Drawing]:
        """With the keyword `layers`, each of them from the bottom up, all in register."""
        return [Drawing(layer) for layer in self._drawing.layers()]

    def save(self, path: str | PathLike[str]) -> None:
        """Writes an SVG, DXF or PDF file."""
        warn(self._drawing.save(os.fspath(path)))
