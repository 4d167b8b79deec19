"""Importing this makes `pytest.approx` relative, unless a test gives `abs` itself.

pytest always allows 1e-12 as well, which is a thousandth of a nanohenry. Here that floor is the
rounding of the largest expected value, so that a zero among other numbers can still be matched.
"""

from collections.abc import Mapping

import numpy as np
import pytest

_approx = pytest.approx


def approx(expected, rel=None, abs=None, nan_ok=False):
    __tracebackhide__ = True
    # pytest refuses a relative tolerance for what is no number, which can only be equal.
    if expected is None or isinstance(expected, str):
        return expected
    if isinstance(expected, list | tuple) and any(
        x is None or isinstance(x, str) for x in expected
    ):
        return type(expected)(approx(x, rel, abs, nan_ok) for x in expected)
    if abs is None:
        values = list(expected.values()) if isinstance(expected, Mapping) else expected
        try:
            sizes = np.abs(np.asarray(values, complex))
        except (TypeError, ValueError):  # text among the numbers
            sizes = np.zeros(0)
        rel, abs = 1e-6 if rel is None else rel, 1e-15 * sizes[np.isfinite(sizes)].max(initial=0)
    return _approx(expected, rel, abs, nan_ok)


pytest.approx = approx
