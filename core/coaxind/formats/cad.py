"""CAD files, which the workbench reads with FreeCAD."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from ..errors import CoaxindError
from ..parts.parts import Parts


def cad_model(path: Path, tolerance: float) -> Parts:
    """Curves are cut finely enough for `tolerance`."""
    with _without_output():
        try:
            from coaxind_wb import read_model
        except ImportError as error:
            raise CoaxindError(f'Cannot read "{path}". {error}') from None
        return read_model(path, tolerance)


@contextmanager
def _without_output() -> Iterator[None]:
    """FreeCAD prints banners and progress, from C++ too, where the results belong."""
    if "FreeCADGui" in sys.modules:  # its window has a view for them, and may have no terminal
        yield
        return
    sys.stdout.flush()
    kept = os.dup(1)
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(kept, 1)
            os.close(kept)
