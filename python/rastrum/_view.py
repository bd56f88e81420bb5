"""What a camera sees."""

import pickle
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._cameras import Lens, Rows, lens_of, with_lens
from ._errors import warn
from ._lazy import lazy_property
from ._native import Shot

NOTHING = 0xFFFFFFFF
"""What `View.ids` and `View.objects` hold where there is no triangle."""

Element = TypeVar("Element", bound=np.generic)


class View:
    """Arrays indexed by row and column from the top left, and before that by pose if there is a stack.

    The depth is drawn at once, and each other array when it is first used. A pickle holds the arrays that have been
    drawn, and what is needed to draw the others.
    """

    def __init__(
        self,
        shots: list[Shot],
        size: tuple[int, int],
        is_stack: bool,
        recipe: Callable[[], list[Shot]] | None = None,
    ) -> None:
        self._shots = shots
        self._recipe: Callable[[], list[Shot]] | bytes | None = recipe
        self._poses = (len(shots),) if is_stack else ()
        self._pixels = (size[1], size[0])
        self.depth: NDArray[np.float32] = self._draw(Shot.depth)
        """z in the camera's space, and infinity where there is no triangle."""

    def __getstate__(self) -> dict[str, Any]:
        state = {**vars(self), "_cameras": self._cameras}
        state.pop("_shots", None)
        # Unpickling a scene reads or builds it, which a view that is only looked at has no need of.
        if not isinstance(self._recipe, bytes):
            state["_recipe"] = pickle.dumps(self._recipe)
        return state

    @lazy_property
    def _shots(self) -> list[Shot]:
        """The shots of a view that was unpickled."""
        assert isinstance(self._recipe, bytes)
        recipe: Callable[[], list[Shot]] = pickle.loads(self._recipe)
        return recipe()

    @lazy_property
    def _cameras(self) -> list[tuple[Rows, bool, Rows, Lens | None]]:
        return [(*shot.matrices(), lens_of(shot.lens())) for shot in self._shots]

    def _draw(self, draw: Callable[[Shot], NDArray[Element]], *channels: int) -> NDArray[Element]:
        return self._draw_in_shape(draw, (*self._pixels, *channels))

    def _draw_in_shape(self, draw: Callable[[Shot], NDArray[Element]], shape: tuple[int, ...]) -> NDArray[Element]:
        first = draw(self._shots[0]).reshape(shape)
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
    def amodal(self) -> NDArray[np.bool_]:
        """A mask for each of `Scene.object_names`, as if it were alone. It is indexed by object before the row."""
        return self._draw_in_shape(Shot.amodal, (-1, *self._pixels))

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
        return self._cameras[0][1]

    @property
    def intrinsics(self) -> NDArray[np.float64]:
        matrices = np.array([camera[0] for camera in self._cameras]).reshape(*self._poses, 3, 3)
        return with_lens(matrices, self.lens)

    @property
    def lens(self) -> Lens | None:
        """The lens, unless that is a pinhole, or the poses have different ones."""
        lenses = {camera[3] for camera in self._cameras}
        return lenses.pop() if len(lenses) == 1 else None

    @property
    def extrinsics(self) -> NDArray[np.float64]:
        return np.array([camera[2] for camera in self._cameras]).reshape(*self._poses, 4, 4)
