"""A file's bytes within a limit, and its text in whichever encoding it came."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path

from ..errors import CoaxindError

LARGEST_TABLE = 20_000_000  # bytes


class UnknownFormat(CoaxindError):
    """The file is not of the kind that it was tried as, so it may be another program's."""


def first_bytes(path: Path, count: int = 4096) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(count)
    except OSError as error:
        raise CoaxindError(f"{error.strerror or error}. Check the file's name.") from None


def limited_content(path: Path, limit: int) -> bytes:
    too_large = os.path.isfile(path) and path.stat().st_size > limit
    if too_large or len(content := first_bytes(path, limit + 1)) > limit:
        raise UnknownFormat(
            f"The file is over the limit of {limit // 10**6} MB. Keep only what is needed in it."
        )
    return content


def decoded(content: bytes) -> tuple[str, str | None]:
    """The text, and the name of its encoding if that had to be guessed."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif content[:1000].count(0) > len(content[:1000]) // 4:
        encoding = (
            "utf-16-le" if content[1:1000:2].count(0) > content[:1000:2].count(0) else "utf-16-be"
        )
    else:
        encoding = "utf-8"
    guess = None
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        # Cyrillic words are all high bytes; Western ones have them among ASCII letters.
        runs = len(re.findall(rb"[\xc0-\xff](?=[\xc0-\xff])", content))
        mixed = len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff](?=[A-Za-z])", content))
        guess = "Windows-1251" if runs > mixed else "Windows-1252"
        text = content.decode(guess, errors="backslashreplace")
    return text.lstrip("\ufeff").rstrip("\x1a\0"), guess
