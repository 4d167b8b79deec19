import csv
import os
import pickle
import threading
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context

import numpy as np
import pytest

import coaxind as ci
from design_cases import loops, maxwell, mutual, mutual_and_process


def test_a_grid_of_gaps_and_radii_gives_maxwells_formula():
    gaps, radii = np.array([0.02, 0.05, 0.1]), np.array([0.05, 0.2])
    found = ci.scan(loops, {"gap": gaps, "radius": radii}, mutual)
    assert found["Value"] == pytest.approx(maxwell(gaps[:, None], radii), rel=1e-6)
    assert found.best() == {"gap": 0.1, "radius": 0.05}
    assert found.best(largest=True) == {"gap": 0.02, "radius": 0.2}
    header, rows = found.table()
    assert header == ["gap", "radius", "Value"] and rows[1][:2] == [0.02, 0.2]


def test_whole_numbers_stay_whole_and_the_result_is_immutable_after_pickling():
    found = ci.scan(lambda n: len(range(n)), {"n": range(3)}, lambda count: {"Twice": 2 * count})
    found = pickle.loads(pickle.dumps(found))
    assert found["Twice"].tolist() == [0, 2, 4]
    with pytest.raises(ValueError, match="read-only"):
        found["Twice"][0] = 1
    with pytest.raises(TypeError, match="cannot be changed"):
        found.results["Twice"] = None


@contextmanager
def dask_cluster():
    from distributed import Client, LocalCluster

    here = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=2, **here) as cluster, Client(cluster) as c:
        yield c


EXECUTORS = {
    "threads": lambda: ThreadPoolExecutor(3),
    "processes": lambda: ProcessPoolExecutor(2, get_context("spawn")),
    "dask": dask_cluster,
}


@pytest.mark.parametrize("kind", EXECUTORS)
def test_any_executor_gives_the_values_failures_and_warnings_in_order(kind, tmp_path):
    """A radius under 0 is refused, and at 0.1 with no gap the wires overlap."""
    grid = {"radius": [-1, 0.1, 0.2], "gap": [1e-5, 0.05, 0.1]}
    with EXECUTORS[kind]() as executor:
        with pytest.warns(ci.CoaxindWarning) as caught:
            found = ci.scan(loops, grid, mutual_and_process, executor)
        if kind == "dask":  # as a plain executor too, and with functions that have no name
            plain = executor.get_executor()
            again = ci.scan(lambda gap: loops(gap), {"gap": [0.05]}, lambda m: mutual(m), plain)
            assert again["Value"] == pytest.approx([maxwell(0.05)], rel=1e-6)
    assert found["M [H]"][1:, 1:] == pytest.approx(maxwell([0.05, 0.1], np.c_[[0.1, 0.2]]), 1e-3)
    assert np.isnan(found["M [H]"][0]).all() and found.failed.sum() == 3
    assert (found["Process"][1:] == os.getpid()).any() == (kind == "threads")
    told = [str(each.message) for each in caught if each.category is ci.CoaxindWarning]
    assert told == list(found.notes) and told[0].startswith("3 of the 9 points failed")
    assert ["overlap" in remark for remark in found.remarks] == [n == 3 for n in range(9)]
    found.save(tmp_path / "scan.csv")
    rows = list(csv.reader((tmp_path / "scan.csv").read_text("utf-8-sig").splitlines()))
    assert rows[0][4] == "Remarks" and "overlap" in rows[4][4]


def test_threads_that_warn_at_once_keep_their_own_warnings():
    together, before = threading.Barrier(3), (warnings.showwarning, list(warnings.filters))

    def measure(n):
        together.wait(10)
        warnings.warn(f"Number {n}.", ci.CoaxindWarning, stacklevel=1)
        together.wait(10)
        return n

    with ThreadPoolExecutor(3) as pool, pytest.warns(ci.CoaxindWarning, match="Number"):
        found = ci.scan(lambda n: n, {"n": range(3)}, measure, pool)
    assert found.remarks == ("Number 0.", "Number 1.", "Number 2.")
    assert (warnings.showwarning, warnings.filters) == before


@pytest.mark.parametrize("threads", [0, 1])
def test_a_cancelled_scan_leaves_the_rest_undone(threads):
    done = []

    def stop(fraction):
        if fraction:
            raise ci.Cancelled("Stop.")

    with ThreadPoolExecutor(1) as pool, pytest.raises(ci.Cancelled):
        grid, executor = {"gap": np.linspace(0.1, 1, 3000)}, pool if threads else None
        ci.scan(loops, grid, lambda m: done.append(m) or mutual(m), executor, progress=stop)
    assert 0 < len(done) < 1000


def test_a_fault_in_the_users_program_is_not_taken_for_a_failed_point():
    with pytest.raises(ZeroDivisionError):
        ci.scan(loops, {"gap": [0.1]}, lambda model: 1 / 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((loops, {"gaps": [1]}, mutual), 'cannot be called with "gaps"'),
        ((loops, [1], mutual), "as a dict"),
        ((loops(1), {"gap": [1]}, mutual), "must be a function"),
        ((loops, {"gap": []}, mutual), 'values of "gap"'),
        ((loops, {"gap": [1, np.nan]}, mutual), 'values of "gap"'),
        ((loops, {"gap": range(2000), "radius": range(2000)}, mutual), "4,000,000 points"),
        ((loops, {"gap": [1], "radius": [-1]}, mutual), "1 of the 1 points failed"),
        ((loops, {"gap": [1]}, lambda m: 1j), r"\.real"),
        ((loops, {"gap": [1]}, lambda m: m.inductance().matrix), "one real number"),
        ((loops, {"gap": [1]}, lambda m: None), "one real number"),
        ((loops, {"gap": [1]}, lambda m: {"gap": 1}), "Rename"),
        ((loops, {"gap": [1]}, mutual, 4), "executor must be"),
        ((loops, {"gap": [1]}, lambda m: 1, ProcessPoolExecutor), "executor must be"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ci.CoaxindError, match=message):
        ci.scan(*arguments)


def test_a_lambda_for_a_pool_of_processes_is_refused_with_its_cure():
    with ProcessPoolExecutor(1) as pool, pytest.raises(ci.CoaxindError, match="top level"):
        ci.scan(loops, {"gap": [1]}, lambda model: 1, pool)


@pytest.mark.parametrize("counts", [(1, 1, 1), (5, 1, 1), (4, 3, 1), (1, 3, 9), (2, 2, 2)])
def test_each_shape_of_scan_is_drawn_with_its_values_and_its_names_as_text(counts, tmp_path):
    names = ["$a^$ [m]", "$b^$ [A]", "c"]
    grid = {name: np.arange(count) + 1.0 for name, count in zip(names, counts, strict=True)}
    found = ci.scan(lambda **p: np.prod(list(p.values())), grid, lambda x: {"$y^$ [H]": x})
    axes = ci.plots.plot_scan(found, tmp_path / "scan.png").axes[0]
    drawn = [line.get_ydata() for line in axes.lines] or [axes.collections[0].get_array()]
    assert sorted(np.ravel(drawn)) == sorted(found["$y^$ [H]"].ravel())
