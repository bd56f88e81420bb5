import os
import subprocess
import time
from pathlib import Path

import pytest

PROGRAM = Path(os.environ["RASTRUM_EXE"])


@pytest.fixture(scope="session")
def wine(tmp_path_factory):
    """The environment of a new Windows, with a display of its own and the program on its path."""
    reading, writing = os.pipe()
    screen = ["Xvfb", "-displayfd", str(writing), "-nolisten", "tcp", "-screen", "0", "1280x800x24"]
    server = subprocess.Popen(screen, pass_fds=[writing], stderr=subprocess.DEVNULL)
    os.close(writing)
    environment = os.environ | {
        "DISPLAY": ":" + os.read(reading, 16).decode().strip(),
        "WINEPREFIX": str(tmp_path_factory.mktemp("wine")),
        "WINEPATH": "Z:" + str(PROGRAM.parent).replace("/", "\\"),
        "WINEDEBUG": "-all",
        # Otherwise Wine would offer to download these two.
        "WINEDLLOVERRIDES": "mscoree,mshtml=",
    }
    quietly = {"env": environment, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["winecfg", "-v", "win10"], check=True, **quietly)
    yield environment
    subprocess.run(["wineserver", "-k"], check=False, **quietly)
    server.terminate()


class Folder:
    """An empty folder, in which lines are typed into cmd."""

    def __init__(self, path, environment):
        self.path = path
        self.environment = environment

    def start(self, line):
        # Wine's own processes would keep a pipe open for ever.
        (self.path / "typed.txt").write_text(f"{line}\r\necho exit code %errorlevel%\r\n")
        with open(self.path / "typed.txt") as typed, open(self.path / "printed.txt", "w") as printed:
            streams = {"stdin": typed, "stdout": printed, "stderr": printed}
            return subprocess.Popen(["wine", "cmd"], cwd=self.path, env=self.environment, **streams)

    def printed(self):
        return (self.path / "printed.txt").read_text(errors="replace")

    def type(self, line, code=0):
        self.start(line).wait(600)
        assert f"exit code {code}\n" in self.printed(), self.printed()
        return self.printed()

    def on_linux(self, line):
        path = f"{Path(os.environ['RASTRUM']).parent}:{os.environ['PATH']}"
        environment = self.environment | {"PATH": path}
        done = subprocess.run(line, shell=True, cwd=self.path, env=environment, check=True, capture_output=True)
        return done.stdout.decode()

    def wait_for(self, attempt):
        deadline = time.monotonic() + 120
        while not (found := attempt()):
            assert time.monotonic() < deadline, self.printed()
            time.sleep(0.3)
        return found


@pytest.fixture
def folder(tmp_path, wine):
    return Folder(tmp_path, wine)
