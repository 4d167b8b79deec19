"""The cures that an analysis offers for its refusal or its warnings."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..shapes.advice import Remedy, remedies_of
from .base import DocumentObject, assign
from .kinds import LEFT_OUT
from .solution import named_bodies

_MOST_LEFT_OUT = 5


class Cure(NamedTuple):
    """`configure(target, **settings)` applies it. `about` is the message that it answers."""

    text: str
    target: DocumentObject
    settings: Mapping[str, Any]
    about: str


def cures_of(analysis: DocumentObject) -> list[Cure]:
    stored = (json.loads(each) for each in analysis.Cures)
    found = (Cure(text, analysis.Document.getObject(name), *rest) for text, name, *rest in stored)
    return [cure for cure in found if cure.target]


def keep_cures(analysis: DocumentObject, messages: Iterable[str], refused: bool = False) -> None:
    """Store the messages' remedies. Any body that a refusal names can also be left out."""
    bodies, stored = named_bodies(analysis), []
    taken = [name for name, obj in bodies.items() if obj.Kind != LEFT_OUT]
    for message in messages:
        remedies = list(remedies_of(message))
        if refused and len(taken) > 1:
            named = [name for name in taken if f'"{name}"' in message][:_MOST_LEFT_OUT]
            remedies += [Remedy(f'Leave out "{name}"', name, {"Kind": LEFT_OUT}) for name in named]
        for text, body, settings in remedies:
            target = analysis if body is None else bodies[body]
            stored.append(json.dumps([text, target.Name, settings, message]))
    assign(analysis, "Cures", stored)
