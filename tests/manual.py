"""Run the examples on a page of the manual.

Its `python` blocks run in order as one program. Lines of its `sh` blocks that start with `coaxind`
run after that, in the same process. Both run in a folder that holds a copy of `examples/`. A line
such as `result.time[-1]  # 0.0250 s` must give that number, to its last digit.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
STATED = re.compile(r"^(\S.*)  # (-?\d[\d.e+-]*)(?: \S+)?$", re.M)
SHELL = """
import coaxind.cli
try:
    status = coaxind.cli.main({0!r})
except SystemExit as stop:  # as after --help
    status = stop.code
assert not status, {0!r}
"""


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def checked(line):
    expression, number = line.groups()
    unit = 10.0 ** Decimal(number).as_tuple().exponent
    return f"assert abs((_found := {expression}) - {number}) <= {unit}, ({number}, _found)"


def program(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    shell = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("coaxind ")]
    return STATED.sub(checked, "\n".join(blocks(page, "python"))) + "".join(
        map(SHELL.format, shell)
    )


def needs_freecad(page):
    return "coaxind_wb" in program(page)


def run_page(page, examples, folder):
    shutil.copytree(examples, folder / "examples")
    (folder / "page.py").write_text(program(page), "utf-8")
    paths = {"PYTHONPATH": os.pathsep.join([str(ROOT / "core"), str(ROOT)])}
    done = subprocess.run(
        [sys.executable, "page.py"],
        cwd=folder,
        env=os.environ | paths,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, f"{done.stdout[-2000:]}\n{done.stderr}"
