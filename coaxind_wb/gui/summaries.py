"""An object's results in a few words."""

from __future__ import annotations

import math

from ..objects.base import RESULT, DocumentObject
from ..objects.quantities import exponent_text, quantity_text, si
from ..objects.settings import plain_value, unit_of
from .resources import translate


def analysis_summary(analysis: DocumentObject) -> str:
    text = translate("CoaxInd", "Relative error at most {0}.")
    parts = [text.format(exponent_text(analysis.RelativeError, 2))]
    if energy := si(analysis.StoredEnergy, "J"):
        parts.append(translate("CoaxInd", "Stored energy {0}.").format(quantity_text(energy, "J")))
    return " ".join(parts)


def result_texts(obj: DocumentObject) -> list[str]:
    """Each result that has a title, as "title: value". Those that are empty or 0 are left out."""
    texts = []
    for each in obj.Proxy.properties:
        if not each.title or each.flags & RESULT != RESULT:
            continue
        value, unit = plain_value(each, getattr(obj, each.name)), unit_of(each)
        if isinstance(value, float | int):
            estimate = each.kind == "Precision" and not unit  # of an error
            text = exponent_text(value, 2) if estimate else quantity_text(value, unit)
            value = text if value and not math.isnan(value) else ""
        elif isinstance(value, list):
            value = "; ".join(v if isinstance(v, str) else quantity_text(v, unit) for v in value)
        if value:
            texts.append(f"{translate('CoaxInd', each.title)}: {value}")
    return texts


def in_a_row(texts: list[str]) -> str:
    """As one paragraph, whose lines break between the short texts and not within them."""
    return "    ".join(text.replace(" ", "\xa0") if len(text) < 45 else text for text in texts)
