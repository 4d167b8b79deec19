"""A FreeCAD whose packages are too old is told the command that cures it, and the cure works."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import shapely

OLD = '__version__ = "1.8.5"\n'
MACRO = "import coaxind_wb; coaxind_wb.analyze; import shapely; print('FOUND', shapely.__version__)"


def test_an_old_shapely_is_named_and_a_newer_one_in_the_users_folder_wins(tmp_path, root):
    system, home = tmp_path / "system", tmp_path / "a home"
    for folder in (system / "shapely", system / "shapely-1.8.5.dist-info", home):
        folder.mkdir(parents=True)
    (system / "shapely" / "__init__.py").write_text(OLD)
    (system / "shapely-1.8.5.dist-info" / "METADATA").write_text("Name: shapely\nVersion: 1.8.5\n")
    variables = {"PYTHONPATH": os.pathsep.join([str(system), str(root)]), "FREECAD_USER_HOME": home}

    def run():
        command = [sys.executable, "-c", MACRO]
        done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
        return done.stdout + done.stderr

    printed = run()
    assert "has shapely 1.8.5, not 2.0 or later" in printed
    words = shlex.split(printed.splitlines()[-1])
    target = Path(words[words.index("--target") + 1])
    assert Path(words[0]).is_file() and "shapely>=2.0" in words and home in target.parents

    target.mkdir(parents=True)  # what that command does
    (target / "shapely").symlink_to(Path(shapely.__file__).parent)
    for libraries in Path(shapely.__file__).parents[1].glob("[sS]hapely.libs"):
        (target / libraries.name).symlink_to(libraries)
    assert f"FOUND {shapely.__version__}" in run()


def test_an_old_scipy_is_named_without_being_loaded(tmp_path, root):
    (tmp_path / "scipy").mkdir()
    (tmp_path / "scipy" / "__init__.py").write_text("raise SystemExit('LOADED')")
    (tmp_path / "scipy" / "version.py").write_text("short_version = '1.8.0'\nversion = '1.8.0'\n")
    variables = {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(root)])}
    command = [sys.executable, "-c", MACRO]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert "has scipy 1.8.0, not 1.10 or later" in done.stderr
