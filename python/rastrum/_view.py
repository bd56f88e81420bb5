"""What a camera sees."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from ._errors import warn
from ._lazy import lazy_property
from ._native import Shot

NOTHING = 0xFFFFFFFF
"""What `View.ids` and `View.objects` hold where there is no triangle."""

Element = TypeVar("Element", bound=np.generic)


class View:
    """Arrays indexed by row and column from the top left, and before that by pose if there is a stack.

    The depth is drawn at once, and each other array when it is first used.
    """

    def __init__(self, shots: list[Shot], size: tuple[int, int], is_stack: bool) -> None:
        self._shots = shots
        self._poses = (len(shots),) if is_stack else ()
        self._pixels = (size[1], size[0])
        self.depth: NDArray[np.float32] = self._draw(Shot.depth)
        """z in the camera's space, and infinity where there is no triangle."""

    def _draw(self, draw: Callable[[Shot], NDArray[Element]], *channels: int) -> NDArray[Element]:
        first = draw(self._shots[0]).reshape(*self._pixels, *channels)
        if not self._poses:
            return first
        stack = np.empty(self._poses + first.shape, first.dtype)
        stack[0] = first
        for pose in range(1, len(stack)):
            stack[pose] = draw(self._shots[pose]).reshape(first.shape)
        return stack

    @lazy_property
    def ids(self) -> NDArray[np.uint32]:
        """Indices into `Scene.faces`, or `NOTHING`."""
        return self._draw(Shot.ids)

    @lazy_property
    def objects(self) -> NDArray[np.uint32]:
        """Indices into `Scene.object_names`, or `NOTHING`."""
        return self._draw(Shot.objects)

    @lazy_property
    def normals(self) -> NDArray[np.float32]:
        """Smooth normals in the world, on the camera's side of their triangles, or zeros."""
        return self._draw(Shot.normals, 3)

    @lazy_property
    def barycentrics(self) -> NDArray[np.float32]:
        """The weights of the corners of each pixel's triangle, or zeros."""
        return self._draw(Shot.barycentrics, 3)

    @lazy_property
    def color(self) -> NDArray[np.uint8]:
        """Red, green and blue; and alpha, if the background is not opaque."""
        remarks = []

        def draw(shot: Shot) -> NDArray[np.uint8]:
            levels, own_remarks = shot.color()
            remarks.extend(own_remarks)
            return levels

        colors = self._draw(draw, -1)
        warn(remarks)
        return colors

    @lazy_property
    def steps(self) -> int | None:
        """The `step` at which an original has finished, from every pose; None for the tuned form."""
        counts = [count for shot in self._shots if (count := shot.steps()) is not None]
        return max(counts, default=None)

    @property
    def is_parallel(self) -> bool:
        """Whether `intrinsics` apply to x and y themselves, without dividing them by z."""
        return self._shots[0].matrices()[1]

    @property
    def intrinsics(self) -> NDArray[np.float64]:
        return np.array([shot.matrices()[0] for shot in self._shots]).reshape(*self._poses, 3, 3)

    @property
    def extrinsics(self) -> NDArray[np.float64]:
        return np.array([shot.matrices()[2] for shot in self._shots]).reshape(*self._poses, 4, 4)
