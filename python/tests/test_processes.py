"""Threads, processes and Ctrl+C."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import rastrum

PATIENCE_SECONDS = 120


def work(scene):
    finer = scene.tessellate(level=2)
    cells = [scene.voxelize(grid=8, method=method).cells for method in ["exact", "conservative"]]
    return [finer.render(size=(64, 48)).color, scene.render(size=(64, 48)).depth, *cells]


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_workers_give_what_their_parent_does_after_it_has_worked(method):
    pawn = rastrum.load("sample:pawn.obj")
    scenes = [pawn, rastrum.Scene(pawn.vertices, pawn.faces), pawn.tessellate(level=2)]
    expected = list(map(work, scenes))
    with multiprocessing.get_context(method).Pool(2) as pool:
        results = pool.map_async(work, scenes).get(PATIENCE_SECONDS)
    for own, other in zip(results, expected):
        assert all(map(np.array_equal, own, other))


def test_threads_share_a_scene():
    scene = rastrum.load("sample:knot.obj")

    def draw(turn):
        return scene.render(size=(100 + turn, 80), turn=turn).ids

    with ThreadPoolExecutor(4) as threads:
        assert all(map(np.array_equal, threads.map(draw, range(40)), map(draw, range(40))))


@pytest.fixture
def keyboard_interrupts():
    """A shell starts its background jobs with SIGINT ignored, and Python then installs no handler for it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_from_another_thread_ends_work_that_never_would(tmp_path, keyboard_interrupts):
    """Reading a pipe waits for its writer. That can run only if the GIL is free."""
    pipe = tmp_path / "endless.obj"
    os.mkfifo(pipe)
    has_ended = threading.Event()

    def interrupt():
        with open(pipe, "wb"):
            signal.raise_signal(signal.SIGINT)
            has_ended.wait(PATIENCE_SECONDS)
            is_in_time.append(has_ended.is_set())

    is_in_time = []
    writer = threading.Thread(target=interrupt)
    writer.start()
    with pytest.raises(KeyboardInterrupt):
        rastrum.load(pipe)
    has_ended.set()
    writer.join()
    assert is_in_time == [True]
    assert np.isfinite(rastrum.load("sample:pawn.obj").render().depth).any()
