"""Typed access to IMAS data in JSON, where an unset field has several spellings."""

from __future__ import annotations

import math
from typing import Any

from ...errors import CoaxindError

Node = dict[str, Any]

_UNSET_INTEGER, _UNSET_FLOAT = -999_999_999, -9e40


def child(node: Node, key: str) -> Node:
    value = node.get(key) or {}
    if not isinstance(value, dict):
        raise CoaxindError(f'"{key}" must be an object in braces, not {value!r:.40}.')
    return value


def children(node: Node, key: str) -> list[Node]:
    """An array of structures: a list, an object keyed by index, or MATLAB's lone object."""
    value = node.get(key) or []
    if isinstance(value, dict):
        indexed = all(index.isdecimal() for index in value)
        value = [value[index] for index in sorted(value, key=float)] if indexed else [value]
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise CoaxindError(f'"{key}" must be a list of objects, not {value!r:.40}.')
    return value


def optional_number(node: Node, key: str) -> float | None:
    value = node.get(key)
    if value is not None and not isinstance(value, float):
        raise CoaxindError(f'"{key}" must be a number with no quotes, not {value!r:.40}.')
    return None if _is_unset(value) else value


def number(node: Node, key: str) -> float:
    value = optional_number(node, key)
    if value is None or math.isinf(value):
        raise CoaxindError(f'"{key}" has no finite value. Give it one.')
    return value


def numbers(node: Node, key: str) -> list[float]:
    value = node.get(key, [])
    if isinstance(value, dict):  # OMAS's objects_encode=True
        value = value.get("__ndarray_tolist__", value)
    value = [value] if isinstance(value, float) else value
    if not isinstance(value, list) or not all(isinstance(item, float) for item in value):
        raise CoaxindError(f'"{key}" must be a list of numbers, not {value!r:.40}.')
    return value


def holds_values(value: Any) -> bool:
    """Whether anything in this part of the tree is set, and not zero."""
    if isinstance(value, dict | list):
        return any(map(holds_values, value.values() if isinstance(value, dict) else value))
    return bool(value) and not _is_unset(value)


def _is_unset(value: Any) -> bool:
    if not isinstance(value, float):
        return value is None
    return math.isnan(value) or value == _UNSET_INTEGER or -math.inf < value < 0.99 * _UNSET_FLOAT
