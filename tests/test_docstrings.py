"""The examples in the docstrings run, and give what they show.

They may use `ci`, `np` and the names of their own module. A method's examples follow on from
those of its class. They run in an empty folder.
"""

import doctest
import pkgutil
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import coaxind as ci

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
MODULES = [
    name
    for name in (found.name for found in pkgutil.walk_packages(ci.__path__, "coaxind."))
    if "__main__" not in name and ">>>" in Path(import_module(name).__file__).read_text("utf-8")
]


@pytest.mark.parametrize("name", MODULES)
def test_examples(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner, report, made = doctest.DocTestRunner(verbose=False, optionflags=FLAGS), [], {}
    for test in doctest.DocTestFinder().find(import_module(name), extraglobs={"ci": ci, "np": np}):
        test.globs |= made.get(test.name.rpartition(".")[0], {})
        runner.run(test, out=report.append, clear_globs=False)
        made[test.name] = test.globs
    assert runner.tries and not runner.failures, "".join(report)
