import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

import coaxind as ci
from coaxind.design import search
from design_cases import loops, maxwell, mutual

pytestmark = pytest.mark.filterwarnings("error::coaxind.CoaxindWarning")


@pytest.fixture(params=dict.fromkeys([search.METHOD, "COBYLA"]))
def each_method(request, monkeypatch):
    """COBYLA serves where scipy is older than 1.14."""
    monkeypatch.setattr(search, "METHOD", request.param)


def values(**parameters):
    return list(parameters.values())


def test_the_loop_that_couples_best_across_a_gap(each_method):
    exact = minimize_scalar(lambda r: -maxwell(0.2, r), bounds=(0.05, 1), method="bounded").x
    best = ci.optimize(lambda r: loops(0.2, r), {"r": (0.05, 1)}, lambda m: -mutual(m))
    assert best.parameters["r"] == pytest.approx(exact, abs=2e-3) and best.converged
    assert best.value == pytest.approx(-maxwell(0.2, exact), rel=1e-4)
    assert best.model == loops(0.2, best.parameters["r"]) and len(best.allowed) < 40
    assert pickle.loads(pickle.dumps(best)).parameters == best.parameters


def test_brooks_proportions_give_a_length_of_wire_the_most_inductance():
    """At a fixed volume, Brooks's coil of mean radius 1.5 sides is within 0.1 % of the best."""

    def coil(ratio, slenderness):
        side = (ratio * slenderness) ** (-1 / 3)
        r, height = ratio * side, slenderness * side
        section = ci.Section.rectangle(r - side / 2, r + side / 2, 0, height)
        return ci.Model([ci.Conductor("Coil", section, turns=section.area)])

    def negated(model):
        return -model.inductance(1e-7).matrix[0, 0]

    best = ci.optimize(coil, {"ratio": (0.6, 5), "slenderness": (0.2, 4)}, negated)
    brooks = 1.699378e-6 * 1.5 * 1.5 ** (-5 / 3)
    assert brooks <= -best.value < 1.001 * brooks
    assert list(best.parameters.values()) == pytest.approx([1.5, 1], rel=0.05)


def test_the_widest_gap_that_keeps_a_mutual_inductance_is_within_the_limit():
    exact = brentq(lambda gap: maxwell(gap) - 2e-8, 0.01, 1)
    limit = {"M": (lambda pair: mutual(pair[1]), 2e-8, None)}
    with ThreadPoolExecutor(2) as pool:
        best = ci.optimize(
            lambda gap: (gap, loops(gap)), {"gap": (0.02, 1)}, lambda p: -p[0], limit, executor=pool
        )
    assert exact - 1e-3 < best.parameters["gap"] <= exact and best.constraints["M"] >= 2e-8


def test_equal_limits_hold_a_value_to_the_tolerance():
    """The shortest fence round an area of 4 is a square."""
    box = {"a": (0.5, 7), "b": (0.5, 9)}
    best = ci.optimize(values, box, sum, {"Area": (np.prod, 4, 4)})
    assert best.constraints["Area"] == pytest.approx(4, rel=1e-3)
    assert best.value == pytest.approx(4, rel=2e-3)


def test_whole_numbers_get_their_own_best_continuous_values():
    """x must follow n along a narrow valley, so neither can be improved alone."""

    def valley(point):
        n, x = point
        assert isinstance(n, int)
        return (n - 17.3) ** 2 + 1e4 * (x - n / 40) ** 2

    best = ci.optimize(values, {"n": range(1, 41), "x": (0, 1)}, valley)
    assert best.parameters == {"n": 17, "x": pytest.approx(17 / 40, abs=1e-3)} and best.converged
    only = ci.optimize(values, {"n": range(0, 3000, 3)}, lambda p: abs(p[0] - 1001))
    assert only.parameters == {"n": 1002} and len(only.allowed) < 50


def test_whole_turns_with_a_limit_and_two_whole_numbers_along_a_slanting_valley():
    """The least wire for an inductance is in the smallest loop, where 38 turns just reach it."""
    limit = {"L": (lambda p: p[0] ** 2 * p[1] * np.log(800 * p[1]), 30, None)}
    with pytest.warns(ci.CoaxindWarning, match='"r", 0.01.* is at an end'):
        best = ci.optimize(values, {"n": range(1, 60), "r": (0.01, 0.1)}, np.prod, limit)
    assert best.parameters["n"] == 38 and best.value == pytest.approx(0.38, rel=1e-3)
    both = {"n": range(1, 60), "m": range(1, 60)}
    best = ci.optimize(values, both, lambda p: (p[0] - 31) ** 2 + 3 * (p[1] - p[0] + 5) ** 2)
    assert best.parameters == {"n": 31, "m": 26}


@settings(max_examples=10)
@given(st.floats(0.05, 0.95), st.floats(0.05, 0.95), st.sampled_from([1e-12, 1, 1e9]))
def test_a_tilted_bowl_is_found_at_any_scale(x, y, scale):
    def bowl(p):
        return scale * (1 + (p[0] - x) ** 2 + 5 * (p[1] - y + p[0] - x) ** 2)

    best = ci.optimize(values, {"x": (0, 1), "y": (0, 1)}, bowl)
    assert list(best.parameters.values()) == pytest.approx([x, y], abs=5e-3)


def test_the_deeper_of_two_valleys_wins_and_decades_are_searched_by_ratio():
    def wells(p):
        x = np.log10(p[0])
        return -np.exp(-((x + 2) ** 2)) - 1.3 * np.exp(-2 * (x + 7) ** 2)

    best = ci.optimize(values, {"c": (1e-9, 1)}, wells, start={"c": 1e-2})
    assert best.parameters["c"] == pytest.approx(1e-7, rel=0.05)


def test_refused_points_are_avoided_and_said():
    with pytest.warns(ci.CoaxindWarning, match="points failed"):
        best = ci.optimize(lambda r: loops(0.2, r), {"r": (-1, 1)}, lambda m: -mutual(m))
    assert -best.value == pytest.approx(maxwell(0.2, np.linspace(0.1, 1, 9001)).max(), rel=1e-4)
    assert best.tried.failed.any() and best.allowed == tuple(~best.tried.failed)


def test_an_end_of_the_range_and_an_unfinished_search_are_said():
    with pytest.warns(ci.CoaxindWarning, match='"gap", 0.1, is at an end'):
        assert ci.optimize(loops, {"gap": (0.1, 1)}, lambda m: -mutual(m)).parameters["gap"] == 0.1
    with pytest.warns(ci.CoaxindWarning, match="limit of 6 points"):
        best = ci.optimize(values, {"x": (0, 1)}, lambda p: (p[0] - 0.4) ** 4, most_points=6)
    assert not best.converged and len(best.allowed) == 6


def test_progress_rises_and_can_cancel():
    told = []
    ci.optimize(values, {"x": (-1, 2)}, lambda p: p[0] ** 2, progress=told.append)
    assert told == sorted(told) and (told[0], told[-1]) == (0, 1)

    def stop(done):
        if done > 0.5:  # after the first samples, inside scipy's optimiser
            raise ci.Cancelled("Stop.")

    with pytest.raises(ci.Cancelled):
        ci.optimize(values, {"x": (-1, 2)}, lambda p: p[0] ** 2, progress=stop)


def test_the_picture_marks_the_best_point(tmp_path):
    best = ci.optimize(values, {"a": (0.5, 7), "b": (0.5, 9)}, sum, {"Area": (np.prod, 4, None)})
    figure = ci.plots.plot_scan(best, tmp_path / "search.png")
    star = figure.axes[1].lines[-1].get_xydata()
    assert len(figure.axes) == 4 and star.tolist() == [[best.parameters["b"], best.value]]


@pytest.mark.parametrize(
    ("bounds", "more", "message"),
    [
        ((1, 0), {}, "low < high"),
        ((0, np.inf), {}, "low < high"),
        ([0, 1, 2], {}, "low < high"),
        (range(1), {}, "low < high"),
        ((0, 1), {"start": {"x": 2}}, "outside its range"),
        ((0, 1), {"start": {"y": 0}}, 'no "y"'),
        ((0, 1), {"constraints": [sum]}, "Give the constraints as"),
        ((0, 1), {"constraints": {"C": sum}}, '"C" is'),
        ((0, 1), {"constraints": {"C": (sum, 2, 1)}}, "between 2 and 1"),
        (
            (0, 1),
            {"constraints": {"C": (sum, 2, None)}},
            r'nearest is x = 1, where "C" is 1, under',
        ),
        ((0, 1), {"constraints": {"C": (lambda p: np.nan, 2, None)}}, "came out as nan"),
        ((0, 1), {"most_points": 0}, "at least 2"),
    ],
)
def test_bad_input_is_named(bounds, more, message):
    with pytest.raises(ci.CoaxindError, match=message):
        ci.optimize(values, {"x": bounds}, sum, **more)
