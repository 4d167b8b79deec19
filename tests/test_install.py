"""Each way of installing runs the main job, away from the checkout."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from window import NO_WINDOW, ROOT, Window, has_window

BROOKS = 1.5 * 1.699378210944e-6  # the ring r 1…2 m, 1 m high
CLEAN = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "FREECAD_USER_HOME")}
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]

MACRO = """
import FreeCAD, Part
document = FreeCAD.openDocument("saved.FCStd")  # before anything of ours is imported
import coaxind, coaxind_wb
ring = Part.show(Part.makeCylinder(2000, 1000).cut(Part.makeCylinder(1000, 1000)))
coaxind_wb.export(coaxind_wb.analyze(ring), "ring.csv")
print("FOUND", coaxind.__file__, coaxind_wb.__file__, coaxind_wb.model(document.CoaxInd).names)
"""


def run(command, folder, **environment):
    done = subprocess.run(
        list(map(str, command)),
        cwd=folder,
        env=CLEAN | environment,
        stdin=subprocess.DEVNULL,  # freecadcmd opens a console after a script that fails
        capture_output=True,
        text=True,
        timeout=300,
    )
    return done.returncode, done.stdout + done.stderr


def succeed(command, folder, **environment):
    status, printed = run(command, folder, **environment)
    assert status == 0, printed
    return printed


@pytest.fixture(scope="module")
def repository(tmp_path_factory, require):
    """What would be committed, as a repository of its own."""
    require(shutil.which("git") and (ROOT / ".git").exists(), "these need git and a checkout")
    folder = tmp_path_factory.mktemp("repository")
    listed = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listed, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    author = ["-c", "user.name=CoaxInd contributors", "-c", "user.email="]
    for words in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        succeed(["git", *words], folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    succeed([*PIP, "wheel", *OFFLINE, repository], folder)
    return next(folder.glob("coaxind-*-py3-none-any.whl"))


@pytest.fixture
def home(tmp_path, require):
    require(shutil.which("freecadcmd"), "this needs FreeCAD")
    (tmp_path / "home").mkdir()
    return tmp_path / "home"


def test_the_wheel_holds_every_module_and_icon(repository, wheel):
    wanted = {f"coaxind_wb/icons/{file.name}" for file in repository.glob("icons/*.svg")}
    for top, package in (("core", "coaxind"), (".", "coaxind_wb"), (".", "freecad")):
        files = (repository / top / package).rglob("*.py")
        wanted |= {file.relative_to(repository / top).as_posix() for file in files}
    held = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert held == wanted | {"coaxind/py.typed"}


def press_the_button():
    import FreeCAD as App
    import FreeCADGui as Gui
    import Part

    from window_tools import press, select

    document = App.newDocument()
    select(Part.show(Part.makeCylinder(2000, 1000).cut(Part.makeCylinder(1000, 1000))))
    press("CoaxInd_Analyze")
    assert not Gui.Command.get("CoaxInd_Analyze").getAction()[0].icon().pixmap(24).isNull()
    return document.CoaxInd.Matrix[0], sys.modules["coaxind_wb"].__file__


def open_the_workbench():
    import FreeCADGui as Gui

    from window_tools import message

    with message() as texts:
        Gui.activateWorkbench("CoaxIndWorkbench")
    return texts[0]


def in_new_window(function, home):
    window = Window(arguments=(), home=home)
    try:
        return window.call(function)
    finally:
        window.close()


@pytest.mark.parametrize("way", ["Mod folder", "wheel", "git URL"])
def test_the_main_job_runs_in_a_macro_and_in_the_window(way, repository, wheel, home, require):
    work = home.parent
    if way == "Mod folder":
        succeed(["git", "clone", repository, home / "Mod" / "CoaxInd"], work)
    else:  # into the folder where the Addon Manager keeps Python packages
        target = home / "AdditionalPythonPackages" / "py{}{}".format(*sys.version_info)
        source = wheel if way == "wheel" else f"git+{repository.as_uri()}"
        succeed([*PIP, "install", *OFFLINE, "--target", target, source], work)
    shutil.copy(ROOT / "tests" / "workbench" / "format_1.FCStd", work / "saved.FCStd")
    (work / "macro.py").write_text(MACRO)
    printed = succeed(["freecadcmd", "macro.py"], work, FREECAD_USER_HOME=str(home))
    assert "FOUND" in printed, printed
    core, workbench, names = printed.split("FOUND")[1].splitlines()[0].split(maxsplit=2)
    assert home in Path(core).parents and home in Path(workbench).parents
    assert names == "['Lower', 'Upper']"
    written = (work / "ring.csv").read_text().splitlines()[1].split(",")[1]
    assert float(written) == pytest.approx(BROOKS, rel=1e-4)

    require(has_window(), NO_WINDOW)
    henries, workbench = in_new_window(press_the_button, home)
    assert henries == pytest.approx(BROOKS, rel=1e-4) and home in Path(workbench).parents


def test_freecad_reads_the_package_file_and_its_dependencies(home):
    (home / "read.py").write_text(
        f"""
import FreeCAD, coaxind
data = FreeCAD.Metadata({str(ROOT / "package.xml")!r})
bench = data.Content["workbench"][0]
needed = [d["package"] for d in bench.Depend if d["type"] == "python" and not d["optional"]]
print("FOUND", data.Version == coaxind.__version__, data.supportsCurrentFreeCAD(), needed)
print("FILES", data.Icon, data.License[0]["file"])
"""
    )
    printed = succeed(["freecadcmd", "-M", ROOT, "read.py"], home, FREECAD_USER_HOME=str(home))
    assert "FOUND True True ['numpy', 'scipy', 'shapely']" in printed
    files = printed.split("FILES")[1].split()[:2]
    assert all((ROOT / name).is_file() for name in files)


def test_a_missing_package_is_named_with_its_cure(repository, home, require):
    succeed(["git", "clone", repository, home / "Mod" / "CoaxInd"], home)
    (home / "Mod" / "Hide").mkdir()
    (home / "Mod" / "Hide" / "Init.py").write_text("import sys\nsys.modules['shapely'] = None\n")
    (home / "macro.py").write_text("import coaxind_wb\n")
    printed = run(["freecadcmd", "macro.py"], home, FREECAD_USER_HOME=str(home))[1]
    assert "shapely>=2.0" in printed
    require(has_window(), NO_WINDOW)
    assert "shapely>=2.0" in in_new_window(open_the_workbench, home)


def test_with_pip_alone_the_core_and_the_shell_work_and_say_what_they_lack(
    wheel, tmp_path, require
):
    venv.create(tmp_path / "bare", symlinks=os.name != "nt")
    programs = tmp_path / "bare" / ("Scripts" if os.name == "nt" else "bin")
    status, printed = run([*PIP, "--python", programs / "python", "install", wheel], tmp_path)
    require(status == 0, f"pip could not fetch numpy, scipy and shapely:\n{printed}")
    (tmp_path / "ring.csv").write_text("name,r_in,r_out,z_low,z_high\nRing,1,2,0,1\n")
    assert "2.549" in succeed([programs / "coaxind", "matrix", "ring.csv"], tmp_path)

    (tmp_path / "ring.step").write_text("ISO-10303-21;")
    for words, cure in (
        (["matrix", "ring.step"], "FreeCAD"),
        (["matrix", "ring.csv", "-o", "ring.xlsx"], "pip install openpyxl"),
        (["plot", "ring.csv", "-o", "ring.png"], "pip install matplotlib"),
    ):
        status, printed = run([programs / "python", "-m", "coaxind", *words], tmp_path)
        assert status == 2 and cure in printed and "Traceback" not in printed, printed
