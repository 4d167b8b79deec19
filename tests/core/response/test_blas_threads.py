"""A solve keeps BLAS to one thread, which a busy machine would otherwise slow many times over."""

import eddy_cases as case
from coaxind.blas_threads import NUMPY, SCIPY, _controls

CONTROLS = _controls(NUMPY) + _controls(SCIPY)


def threads():
    return [get() for get, _ in CONTROLS]


def test_a_solve_takes_one_thread_and_gives_the_others_back():
    before, during = threads(), []
    try:
        for _, limit in CONTROLS:
            limit(2)
        model = case.sphere_in_loop()
        model.impedance(50, solid_tolerance=0.1, progress=lambda _: during.extend(threads()))
        assert set(during) == {1} and set(threads()) == {2}
    finally:
        for (_, limit), count in zip(CONTROLS, before, strict=True):
            limit(count)
