"""FreeCAD runs this at start from a Mod folder, which it has already put on the path.

The core is put on the path here for macros that start with `import coaxind`. The workbench's
package loads nothing heavy, and is imported so that it can revive documents saved without it.
"""

import contextlib
import inspect
import os
import sys

# FreeCAD gives this file no __file__.
sys.path.append(os.path.join(os.path.dirname(inspect.currentframe().f_code.co_filename), "core"))

with contextlib.suppress(ImportError):  # it says what is missing when it is first used
    import coaxind_wb  # noqa: F401
