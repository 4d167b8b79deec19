"""Run test functions inside FreeCAD's real window.

    @in_window
    def test_the_button_works(tmp_path):     # `tmp_path` is the only fixture, and is optional
        from window_tools import ...         # import Qt and FreeCADGui inside the function
        ...

All such tests share one FreeCAD, started under Xvfb (or on the display, without Xvfb) with the
checkout as an addon. Each starts with no document open. A Python exception that FreeCAD swallows
and prints, in a Qt slot or a view provider, fails the test. `window_tools` has what drives dialogs.
"""

import atexit
import inspect
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import pytest

import relative_approx  # noqa: F401

TESTS = Path(__file__).resolve().parent
ROOT = TESTS.parent
INSIDE = "COAXIND_WINDOW_FOLDER" in os.environ


class Window:
    """A FreeCAD process that runs the functions it is sent, one at a time."""

    def __init__(self, arguments=("-M", str(ROOT)), home=None, **environment):
        self.folder = Path(tempfile.mkdtemp(prefix="coaxind-window-"))
        self.log = self.folder / "log"
        home = Path(home or self.folder / "home")
        home.mkdir(exist_ok=True)
        screen = (
            ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24"] if shutil.which("xvfb-run") else []
        )
        inherited = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        variables = {"FREECAD_USER_HOME": str(home), "COAXIND_WINDOW_FOLDER": str(self.folder)}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*screen, "freecad", *arguments, str(TESTS / "window_server.py")],
                env=inherited | variables | {"COAXIND_TESTS": str(TESTS)} | environment,
                stdout=log,
                stderr=log,
                cwd=self.folder,
                start_new_session=True,
            )
        atexit.register(self.close)

    def call(self, function, timeout=180, **arguments):
        """What the function returns there. Arguments and the result travel as JSON."""
        request = {"file": inspect.getfile(function), "name": function.__name__, **arguments}
        (self.folder / "next").write_text(json.dumps(request, default=str))
        (self.folder / "next").rename(self.folder / "request")
        answer, deadline = self.folder / "answer", time.monotonic() + timeout
        while not answer.exists():
            if self.process.poll() is not None or time.monotonic() > deadline:
                # Enough for a whole stack dump, whose first lines name the fault.
                log = self.log.read_text(errors="replace")[-20_000:]
                self.close()
                pytest.fail(f"FreeCAD crashed or hung:\n{log}", pytrace=False)
            time.sleep(0.02)
        outcome = json.loads(answer.read_text())
        answer.unlink()
        if outcome["failure"]:
            pytest.fail(outcome["failure"], pytrace=False)
        return outcome["result"]

    def close(self):
        if self.process.poll() is None:
            (self.folder / "quit").touch()
            try:
                self.process.wait(5)
            except subprocess.TimeoutExpired:
                os.killpg(self.process.pid, signal.SIGTERM)  # xvfb-run, its server and FreeCAD
                self.process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)


def has_window():
    screen = shutil.which("xvfb-run") or os.environ.get("DISPLAY") or sys.platform != "linux"
    return bool(screen and shutil.which("freecad"))


NO_WINDOW = "window tests need FreeCAD, and a display or xvfb-run"


def in_window(function):
    if INSIDE:
        return function

    def test(require, tmp_path):
        require(has_window(), NO_WINDOW)
        if _shared().process.poll() is not None:
            _shared.cache_clear()
        wanted = "tmp_path" in inspect.signature(function).parameters
        _shared().call(function, **({"tmp_path": tmp_path} if wanted else {}))

    test.__name__, test.__doc__ = function.__name__, function.__doc__
    return test


@cache
def _shared():
    return Window()
