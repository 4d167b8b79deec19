"""A version 5 MAT-file whose texts read alike in MATLAB, Octave and scipy."""

from __future__ import annotations

import re
import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io

from ...errors import CoaxindError
from ...output.atomic import written_whole

_INT8, _INT32, _UINT32, _MATRIX, _UTF16 = 1, 5, 6, 14, 17  # types of data element
_CELL, _CHAR = 1, 4  # classes of array


def write_variables(path: Path, variables: Mapping[str, Any]) -> None:
    """Lists of text become cell arrays, since a matrix of characters would pad them.

    They are written here in UTF-16: Octave cuts short the UTF-8 that scipy writes.
    """
    arrays = {key: value for key, value in variables.items() if not isinstance(value, list)}
    if max(map(np.size, arrays.values())) * 8 >= 2**31:
        raise CoaxindError("A .mat file holds matrices of up to 2 GB. Export to .npz instead.")
    with written_whole(path) as draft, open(draft, "wb") as file:
        io.savemat(file, arrays)
        for key, texts in variables.items():
            if key not in arrays:
                file.write(_array(key, _CELL, (len(texts), 1), b"".join(map(_text, texts))))


def _text(text: str) -> bytes:
    # The readers disagree on the length of characters beyond 16 bits, so those become escapes.
    text = re.sub("[\ud800-\udfff\U00010000-\U0010ffff]", lambda found: ascii(found[0])[1:-1], text)
    return _array("", _CHAR, (1, len(text)), _element(_UTF16, text.encode("utf-16")[2:]))


def _array(name: str, kind: int, shape: tuple[int, int], content: bytes) -> bytes:
    flags = _element(_UINT32, struct.pack("=2I", kind, 0))
    dimensions = _element(_INT32, struct.pack("=2i", *shape))
    return _element(_MATRIX, flags + dimensions + _element(_INT8, name.encode()) + content)


def _element(kind: int, data: bytes) -> bytes:
    return struct.pack("=2I", kind, len(data)) + data + bytes(-len(data) % 8)
