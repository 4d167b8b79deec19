"""FreeCAD runs this at start from a Mod folder, which it has already put on the path.

Nothing heavy is loaded until it is used: `import coaxind_wb` finds the core by itself. The core is
put on the path here for macros that start with `import coaxind`.
"""

import importlib.util
import inspect
import os
import sys

# FreeCAD gives this file no __file__.
folder = os.path.dirname(inspect.currentframe().f_code.co_filename)
sys.path.append(os.path.join(folder, "core"))

# Documents that were saved without the addon are revived even for a macro that never imports it.
# The file is loaded apart from its package, which cannot be imported before FreeCAD has started.
spec = importlib.util.spec_from_file_location(
    "coaxind_opening", os.path.join(folder, "coaxind_wb", "opening.py")
)
opening = importlib.util.module_from_spec(spec)
spec.loader.exec_module(opening)
opening.watch_documents()
