import pickle
import threading
import tracemalloc
import warnings
from dataclasses import replace

import numpy as np
import pytest

import coaxind as ci
from coaxind.inductance import limits, target
from contour_reference import slow_mutual
from random_sections import model_of


def stack(count, pitch=0.02):
    return model_of(
        ci.Section.rectangle(1, 1.01, n * pitch, n * pitch + 0.01) for n in range(count)
    )


def test_each_pair_tells_its_method():
    fat = ci.Section.rectangle(0.1, 0.6, 0, 0.5)
    result = model_of([fat, *(c.sections[0] for c in stack(59).conductors)]).inductance()
    assert result.methods[1, [1, 0, 59]].tolist() == ["strong", "medium", "weak"]
    counts = [
        (result.methods[np.tril_indices(60)] == m).sum() for m in ("weak", "medium", "strong")
    ]
    assert (
        "1,830 distinct entries: {:,} weak, {:,} medium, {:,} strong".format(*counts)
        in result.summary()
    )


def test_entries_are_found_by_name():
    result = stack(3).inductance()
    assert result["0", "2"] == result.matrix[0, 2]
    assert result.coupling[0, 1] == pytest.approx(result["0", "1"] / result["0", "0"], rel=1e-4)
    with pytest.raises(ci.CoaxindError, match='no "X".*"0", "1", "2"'):
        result["0", "X"]
    with pytest.raises(ci.CoaxindError, match="two names"):
        result["0"]


def test_models_and_results_pickle_and_stay_immutable():
    model = stack(3)
    result = pickle.loads(pickle.dumps(model.inductance()))
    assert pickle.loads(pickle.dumps(model)) == model
    assert (result.error == model.inductance().error).all()
    with pytest.raises(ValueError, match="read-only"):
        result.matrix[0, 0] = 0


def test_overlap_is_warned_of_and_touching_is_not():
    block = ci.Section.polygon([(1, 0), (1.3, 0.1), (1.3, 0.4), (1, 0.3)])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        model_of([block, block.moved(0.3), ci.Section.circle(1.4, 0.3, 0.1)]).inductance()
    for other in (block.moved(0.29), ci.Section.circle(1.39, 0.3, 0.1)):
        with pytest.warns(ci.CoaxindWarning, match='overlap: "0" and "1"'):
            assert model_of([block, other]).inductance().overlaps == [("0", "1")]


def test_moving_one_conductor_recomputes_only_its_row(monkeypatch):
    model = stack(40)
    before = model.inductance()
    moved = model.moved("7", 2.0)
    rows = []
    put_part = target.Target.put_part

    def spy(into, part, *rest):
        rows.extend(into.rows[part.down])
        put_part(into, part, *rest)

    monkeypatch.setattr(target.Target, "put_part", spy)
    after = moved.inductance(reuse=before)
    assert rows == [7]
    exact = slow_mutual(moved["7"].sections[0], moved["39"].sections[0])
    assert abs(after["39", "7"] - exact) <= after.error[39, 7]
    fresh = moved.inductance()
    assert (np.abs(after.matrix - fresh.matrix) <= after.error + fresh.error).all()


def test_reuse_follows_conductors_that_are_reordered_renamed_added_or_rewound():
    model = stack(12)
    changed = [replace(c, name=f"new {c.name}") for c in model.conductors[:1:-1]]
    changed[3] = replace(changed[3], turns=-4)
    changed.append(ci.Conductor("Pair", [c.sections[0] for c in model.conductors[:2]], [1, -1]))
    for tolerance in (1e-4, 1e-7):
        reused = ci.Model(changed).inductance(tolerance, reuse=model.inductance())
        fresh = ci.Model(changed).inductance(1e-8)
        assert (np.abs(reused.matrix - fresh.matrix) <= reused.error + fresh.error).all()
        assert (reused.matrix == reused.matrix.T).all()
        assert reused.tolerance == tolerance


def test_progress_rises_to_one_on_the_callers_thread():
    seen = []
    stack(600).inductance(progress=lambda done: seen.append((done, threading.current_thread())))
    done, threads = zip(*seen, strict=True)
    assert list(done) == sorted(done)
    assert (done[0], done[-1]) == (0, 1)
    assert len(set(done)) > 5
    assert set(threads) == {threading.current_thread()}


def test_a_run_can_be_cancelled_and_leaves_no_thread_behind():
    def stop(done):
        if done > 0:
            raise ci.Cancelled("stopped")

    threads = threading.active_count()
    with pytest.raises(ci.Cancelled, match="stopped"):
        stack(600).inductance(progress=stop)
    assert threading.active_count() == threads


def test_a_long_winding_never_holds_its_turn_by_turn_matrix():
    turns = [ci.Section.circle(0.5 + n % 40 * 0.003, n // 40 * 0.003, 0.001) for n in range(6000)]
    tracemalloc.start()
    result = ci.Model([ci.Conductor("A", turns, 6000)]).inductance()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.4 * 8 * 6000**2
    pack = ci.Section.rectangle(0.4985, 0.6185, -0.0015, 0.4485)
    assert result["A", "A"] == pytest.approx(6000**2 * slow_mutual(pack, pack), rel=2e-4)


def test_too_large_a_model_is_refused_with_the_figure(monkeypatch):
    ring = ci.Section.rectangle(1, 2, 0, 1)
    with pytest.raises(ci.CoaxindError, match=r"30,001 conductors.*30,000.*8\.1 GB"):
        model_of([ring] * 30_001).inductance()
    assert 1e8 < limits.free_memory() < 1e14
    monkeypatch.setattr(limits, "free_memory", lambda: 5e8)
    with pytest.raises(ci.CoaxindError, match=r"needs 0\.9 GB, and 0\.5 GB"):
        model_of([ring] * 10_000).inductance()


@pytest.mark.parametrize("tolerance", [0, -1e-4, 1, float("nan"), "1e-4", None])
def test_a_senseless_tolerance_is_refused(tolerance):
    with pytest.raises(ci.CoaxindError, match="tolerance"):
        stack(1).inductance(tolerance)


def test_wires_that_coincide_are_fully_coupled():
    wire = ci.Section.circle(1, 0, 0.1, 0.05)
    with pytest.warns(ci.CoaxindWarning, match="overlap"):
        result = model_of([wire, wire]).inductance(1e-8)
    assert result["0", "1"] == pytest.approx(slow_mutual(wire, wire), rel=1e-8, abs=0)
