"""A solve keeps BLAS to one thread, which a busy machine would otherwise slow many times over."""

import eddy_cases as case
from coaxind.induced.blas_threads import _controls


def threads():
    return [get() for get, _ in _controls()]


def test_a_solve_takes_one_thread_and_gives_the_others_back():
    before, during = threads(), []
    try:
        for _, limit in _controls():
            limit(2)
        model = case.sphere_in_loop()
        model.impedance(50, solid_tolerance=0.1, progress=lambda _: during.extend(threads()))
        assert set(during) == {1} and set(threads()) == {2}
    finally:
        for (_, limit), count in zip(_controls(), before, strict=True):
            limit(count)
