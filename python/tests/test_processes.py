"""Threads, processes and Ctrl+C."""

import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
import time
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


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_worker_that_is_forked_while_another_thread_renders_does_not_hang():
    scene = rastrum.load("sample:knot.obj")
    has_ended = threading.Event()

    def draw():
        return scene.render(size=(400, 300)).color.any() and scene.faces.any()

    def keep_drawing():
        while not has_ended.is_set():
            draw()

    thread = threading.Thread(target=keep_drawing)
    thread.start()
    try:
        for _ in range(30):
            worker = multiprocessing.get_context("fork").Process(target=draw, daemon=True)
            worker.start()
            worker.join(PATIENCE_SECONDS)
            assert worker.exitcode == 0
    finally:
        has_ended.set()
        thread.join()


def test_a_job_that_cannot_fit_raises_memory_error_and_the_interpreter_lives_on():
    script = """
import resource, rastrum
resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
scene = rastrum.load("sample:knot.obj")
try:
    scene.distance(grid=1200)
except MemoryError as error:
    print(error)
print(scene.voxelize(grid=8).cells.any())
"""
    few_threads = os.environ | {"RAYON_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=few_threads, text=True)
    assert re.fullmatch(r"there is not enough memory for the distances \(\d\.\d GiB\)\nTrue\n", printed)


def test_after_ctrl_c_the_work_stops_too(keyboard_interrupts):
    """Drawing this heap of needles would take minutes."""
    random = np.random.default_rng(1)
    corners = random.normal(size=(200_000, 1, 3)) + random.normal(size=(200_000, 3, 3)) * [[9], [0.001], [0.001]]
    heap = rastrum.Scene(corners.reshape(-1, 3), np.arange(600_000).reshape(-1, 3))
    threading.Timer(3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        heap.outline(intersections=False)

    def is_idle():
        before = time.process_time()
        time.sleep(0.5)
        return time.process_time() - before < 0.05

    assert any(is_idle() for _ in range(40))
