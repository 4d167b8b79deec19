"""Find FreeCAD, the core and the packages that it needs, or say how to get them."""

import contextlib
import io
import os
import re
import shlex
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

PACKAGES = {"numpy": "1.24", "scipy": "1.10", "shapely": "2.0"}
"""What the core needs, and the oldest version of each."""


def find_core() -> None:
    """In a checkout or a Mod folder, the core lies beside this package."""
    beside = Path(__file__).resolve().parents[1] / "core"
    if (beside / "coaxind").is_dir() and str(beside) not in sys.path:
        sys.path.insert(0, str(beside))


def find_freecad() -> ModuleType:
    if "FreeCAD" not in sys.modules and not find_spec("FreeCAD"):
        prefix = Path(sys.prefix)
        folders = [os.environ.get("PATH_TO_FREECAD_LIBDIR"), prefix / "lib", prefix / "Library/bin"]
        sys.path += [str(f) for f in folders if f and any(Path(f).glob("FreeCAD.*"))][:1]
        if not find_spec("FreeCAD") and find_spec("freecad"):
            with contextlib.redirect_stdout(io.StringIO()):
                import_module("freecad")  # FreeCAD's own package knows its path, and prints it
    try:
        return import_module("FreeCAD")
    except ImportError as error:
        raise ImportError(
            f"CoaxInd's workbench needs FreeCAD 1.0 or later, which this Python cannot load "
            f"({error}). Use FreeCAD's own Python, or set PATH_TO_FREECAD_LIBDIR to the folder "
            "that holds FreeCAD.so or FreeCAD.pyd. The `coaxind` package works without it.",
            name="FreeCAD",
        ) from None


def prefer_added_packages() -> None:
    """FreeCAD looks in the user's own folder of packages last, where a newer copy is never seen."""
    folder = _added_packages()
    for name, oldest in PACKAGES.items():
        if (folder / name).is_dir() and name not in sys.modules:
            from importlib.metadata import PackageNotFoundError, version

            with contextlib.suppress(PackageNotFoundError):
                if _is_older(version(name), oldest):
                    sys.path.insert(0, str(folder))


def check_packages(versions: bool = True) -> None:
    """Raise ImportError with the command that cures it. Reading `versions` loads some packages."""
    faults = {name: fault for name in PACKAGES if (fault := _fault(name, versions))}
    if faults:
        python = f"Python {sys.version_info.major}.{sys.version_info.minor}"
        raise ImportError(
            f"CoaxInd cannot run, since FreeCAD's {python} has {' and '.join(faults.values())}. "
            f"Run this in a terminal, then restart FreeCAD:\n{install_command(*faults)}",
            name=next(iter(faults)),
        )


def install_command(*names: str) -> str:
    """The command that installs these packages for this very FreeCAD, and changes nothing of it."""
    wanted = [f"{name}>={PACKAGES[name]}" if name in PACKAGES else name for name in names]
    if "numpy" not in names and not _fault("numpy", True):  # or pip would build on another one
        wanted.append(f"numpy=={import_module('numpy').__version__}")
    home = Path(find_freecad().getHomePath()) / "bin"
    own = [home / name for name in ("python3", "python", "python.exe") if (home / name).is_file()]
    if own and not {"APPIMAGE", "SNAP", "FLATPAK_ID"} & os.environ.keys():
        words = [str(own[0]), "-m", "pip", "install"]
    else:  # its own Python cannot be reached from outside, so another fetches the files for it
        version = f"{sys.version_info.major}.{sys.version_info.minor}"
        words = ["python3", "-m", "pip", "install", "--python-version", version]
        words.append("--only-binary=:all:")
    words += ["--target", str(_added_packages()), "--upgrade", *wanted]
    if os.name == "nt":
        return " ".join(f'"{word}"' if set(word) & set(" >&") else word for word in words)
    return shlex.join(words)


def _added_packages() -> Path:
    version = f"py{sys.version_info.major}{sys.version_info.minor}"
    return Path(find_freecad().getUserAppDataDir(), "AdditionalPythonPackages", version)


def _fault(name: str, versions: bool) -> str:
    if sys.modules.get(name, True) is None or not (name in sys.modules or find_spec(name)):
        return f"no {name}"
    try:
        found = _version(name) if versions else PACKAGES[name]
    except (ImportError, AttributeError, ValueError, OSError) as error:
        return f"a {name} that does not load ({error!s:.200})"
    return f"{name} {found}, not {PACKAGES[name]} or later" * _is_older(found, PACKAGES[name])


def _version(name: str) -> str:
    """That of scipy is read from its `version.py`, since an analysis in air never loads it."""
    if name == "scipy" and name not in sys.modules and (spec := find_spec(name)) and spec.origin:
        file = Path(spec.origin).with_name("version.py")
        text = file.read_text("utf-8") if file.is_file() else ""
        if stated := re.search(r"""^version = ["'](.+)["']""", text, re.MULTILINE):
            return stated[1]
    return str(import_module(name).__version__)


def _is_older(found: str, oldest: str) -> bool:
    first, second = (tuple(map(int, re.findall(r"\d+", each)[:2])) for each in (found, oldest))
    return first < second
