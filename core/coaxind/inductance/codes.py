"""An entry's method and error in one byte, so that they add an eighth to the matrix's memory.

The low two bits hold the method. The rest hold the error over the tolerance, as a power of two
that is rounded up.
"""

import numpy as np

from ..constants import Array

WEAK, MEDIUM, STRONG, OVERLAP = range(4)
METHOD_NAMES = ("weak", "medium", "strong", "strong")
METHOD_BITS = 3

MET = 16  # the exponent that stands for the tolerance itself
FIRST_MISS = (MET + 1) << 2
ERROR_OF_CODE = 2.0 ** ((np.arange(256) >> 2) - MET)


def encode(error_over_tolerance: Array, method: Array | int) -> Array:
    # Adding a full mantissa to a float32's bits rounds its exponent up, with no logarithm.
    bits = error_over_tolerance.astype(np.float32, copy=False).view(np.uint32) & 0x7FFFFFFF
    exponent = np.clip((bits + 0x7FFFFF) >> 23, 127 - MET, 127 - MET + 63) - (127 - MET)
    return (exponent.astype(np.uint8) << 2) | method


def worse(first: Array, second: Array) -> Array:
    """The code of a sum of two entries of one sign."""
    return (np.maximum(first, second) & 0xFC) | np.maximum(
        first & METHOD_BITS, second & METHOD_BITS
    )
