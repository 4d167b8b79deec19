"""Checks of the plain values that users pass in."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .constants import Array
from .errors import CoaxindError

TIGHTEST_TOLERANCE = 1e-10
LOOSEST_TOLERANCE = 0.1


def finite(value: Any, what: str) -> float:
    """`value` as a float. `what` names it in the error."""
    if type(value) is float and math.isfinite(value):  # nearly always, and thousands of times
        return value
    try:
        number = math.nan if isinstance(value, (str, bytes, bool)) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise CoaxindError(f"{what} must be a finite number, not {value!r:.60}.")
    return number


def positive(value: Any, what: str) -> float:
    number = finite(value, what)
    if number <= 0:
        raise CoaxindError(f"{what} must be greater than zero, not {number:g}.")
    return number


def not_negative(value: Any, what: str) -> float:
    number = finite(value, what)
    if number < 0:
        raise CoaxindError(f"{what} cannot be negative: {number:g}.")
    return number


def checked_tolerance(value: Any) -> float:
    return _relative_error(value, "The tolerance", TIGHTEST_TOLERANCE, LOOSEST_TOLERANCE, "1e-4")


def checked_solid_tolerance(value: Any) -> float:
    return _relative_error(value, "The solid tolerance", 1e-6, 0.3, "1e-3")


def _relative_error(value: Any, what: str, least: float, most: float, example: str) -> float:
    error = finite(value, what)
    if not least <= error <= most:
        raise CoaxindError(
            f"{what} {error:g} is out of range. Give a relative error between {least:g} and "
            f"{most:g}, such as {example}."
        )
    return error


def check_name(name: Any, kind: str) -> None:
    if not isinstance(name, str) or not name.strip():
        raise CoaxindError(f"A {kind}'s name must be text that is not empty, not {name!r:.60}.")


def index_of(name: str, names: Sequence[str]) -> int:
    """Where `name` stands among `names`, or an error that lists them."""
    if name not in names:
        shown = ", ".join(f'"{each}"' for each in names[:8]) + (", …" if len(names) > 8 else "")
        raise CoaxindError(f'There is no "{name}". Choose one of {shown}.')
    return names.index(name)


def whole_number(value: Any, what: str, least: int, most: int | None = None) -> int:
    if isinstance(value, Integral) and least <= int(value) and (most is None or int(value) <= most):
        return int(value)
    limits = f"of at least {least}" if most is None else f"from {least} to {most:,}"
    raise CoaxindError(f"{what} must be a whole number {limits}, not {value!r:.60}.")


def checked_frequencies(frequencies: ArrayLike) -> Array:
    hertz = real_numbers(frequencies, "The frequencies")
    if hertz.min() < 0:
        raise CoaxindError(f"A frequency cannot be negative: {hertz.min():g} Hz.")
    return hertz


def real_numbers(given: Any, what: str) -> Array:
    """One finite number or a flat list of them, as a new, read-only array of one dimension."""
    values = finite_array(given)
    if values is None or values.ndim > 1 or not values.size:
        raise CoaxindError(f"{what} must be one or more finite numbers, not {given!r:.60}.")
    return frozen(np.atleast_1d(values))


def finite_array(given: Any, complex_too: bool = False) -> Array | None:
    """`given` as a new array of floats, of any shape, or None if it is not all finite numbers.

    Text, booleans and rows of unequal length give None. The caller checks the shape, and words
    the error, since only it knows the cure.
    """
    try:
        values = np.asarray(given)
    except (ValueError, TypeError):
        return None
    if values.dtype.kind not in ("iufc" if complex_too else "iuf") or not np.isfinite(values).all():
        return None
    return values.astype(complex if values.dtype.kind == "c" else float)


def frozen(array: Array) -> Array:
    array.flags.writeable = False
    return array


class FrozenDict(dict[Any, Any]):
    """A dict that cannot be changed, and unlike a MappingProxyType can be pickled.

    The arrays in it are made read-only too, also when it is unpickled.
    """

    def __init__(self, entries: Any = ()) -> None:
        super().__init__(entries)
        for value in self.values():
            if isinstance(value, np.ndarray):
                frozen(value)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)

    def _refuse(self, *args: Any, **kwargs: Any) -> Any:
        raise TypeError("A result cannot be changed. Make a copy with dict(...), and change that.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


class ReadOnly:
    """The base of a frozen dataclass whose arrays cannot be changed either, even unpickled."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                frozen(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        ReadOnly.__post_init__(self)
