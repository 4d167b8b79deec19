#!/usr/bin/env python3
"""Set up CoaxInd's environment on first use, and launch things in it.

    python3 run.py demo [FOLDER]     build a small tokamak in FreeCAD and analyse it
    python3 run.py test [ARGS...]    run the tests on all cores, or with ARGS for pytest
    python3 run.py freecad [FILE]    open FreeCAD's window with the workbench loaded
    python3 run.py exec COMMAND...   run any command in the environment

The environment (FreeCAD, ngspice and the Python packages) goes into `.env` beside this file, or
into the folder that COAXIND_ENV names. Only the standard library is needed to start.
"""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = Path(os.environ.get("COAXIND_ENV", ROOT / ".env")).resolve()
PREFIX = HOME / "prefix"

CONDA_PACKAGES = [
    "freecad >=1.0,<2",  # weekly builds are numbered by date
    "ngspice",
    "sqlite >=3.40",  # an older one overwrites the library that Python needs
    "numpy",
    "scipy",
    "shapely >=2",
    "matplotlib-base",
    "openpyxl",
    "pip",
]
# Test tools, and the peers that the tests compare with.
PIP_PACKAGES = [
    "pytest",
    "pytest-xdist",
    "hypothesis",
    "mpmath",
    "ruff ~=0.17.0",
    "mypy ~=2.5.0",
    "setuptools >=77",
    "cfsem",
    "control",
    "dask[distributed]",
    "h5py",
    "imas-core",
    "imas-python",
    "magpylib",
    "netCDF4",
    "ngsolve",
    "omas",
    "scikit-rf",
]

INSTALL_CONDA_PACKAGES = """
import asyncio, os, sys, rattler

async def main(prefix, specs):
    found = rattler.VirtualPackage.detect()
    records = await rattler.solve(["conda-forge"], specs, virtual_packages=found)
    await rattler.install(records, prefix, show_progress=False)

asyncio.run(main(sys.argv[1], sys.argv[2:]))
os._exit(0)  # rattler's threads can crash the interpreter as it shuts down
"""


def program_folders() -> list[Path]:
    if os.name == "nt":
        return [PREFIX, PREFIX / "Library" / "bin", PREFIX / "Scripts"]
    return [PREFIX / "bin"]


def python() -> str:
    return str(program_folders()[0] / "python")


def environment() -> dict[str, str]:
    path = [*map(str, program_folders()), os.environ.get("PATH", "")]
    return {
        **os.environ,
        "PATH": os.pathsep.join(path),
        "PYTHONPATH": os.pathsep.join([str(ROOT / "core"), str(ROOT)]),
        "PYTHONNOUSERSITE": "1",
    }


def build_environment() -> None:
    """Install what is missing. The stamp is written last, so a broken install is retried."""
    stamp = HOME / "installed.txt"
    wanted = "\n".join([str(PREFIX), *CONDA_PACKAGES, *PIP_PACKAGES])
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing FreeCAD and ngspice into {HOME}; this happens once.", flush=True)
    installer = HOME / "installer"
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    rattler = ["--upgrade", "--target", str(installer), "py-rattler"]
    subprocess.run([sys.executable, *pip, *rattler], check=True)
    subprocess.run(
        [sys.executable, "-c", INSTALL_CONDA_PACKAGES, str(PREFIX), *CONDA_PACKAGES],
        env={**os.environ, "PYTHONPATH": str(installer)},
        check=True,
    )
    subprocess.run([python(), *pip, *PIP_PACKAGES], env=environment(), check=True)
    stamp.write_text(wanted)


def main(arguments: list[str]) -> int:
    commands = {
        "demo": [python(), "-m", "coaxind_wb.examples.demo"],
        "test": [python(), "-m", "pytest"],
        "freecad": ["freecad", "-M", str(ROOT)],
        "exec": [],
    }
    if not arguments or arguments[0] not in commands or arguments == ["exec"]:
        print(__doc__, file=sys.stderr)
        return 0 if arguments[:1] in (["-h"], ["--help"]) else 2
    try:
        build_environment()
    except subprocess.CalledProcessError as error:
        print(
            f"The set-up failed with status {error.returncode}; see above. It needs pip and the "
            "network. Run this again to go on from there.",
            file=sys.stderr,
        )
        return 1
    command = [*commands[arguments[0]], *arguments[1:]]
    if arguments == ["test"]:  # the whole suite: one process a core, and no threads to compete
        command += ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    folder = ROOT if arguments[0] == "test" else None
    os.environ["PATH"] = environment()["PATH"]  # Windows looks programs up in the parent's PATH
    try:
        return subprocess.run(command, env=environment(), cwd=folder).returncode
    except FileNotFoundError:
        print(f"There is no program {command[0]!r} in {PREFIX} or on the PATH.", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
