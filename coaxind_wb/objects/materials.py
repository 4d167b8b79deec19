"""A conductor's material: from a short list, from its body's material card, or typed."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import FreeCAD as App

import coaxind as ci
from coaxind import CoaxindError
from coaxind.parts.catalogue import COLDEST, CORES, HOTTEST, MAGNETS, METALS

from ..shapes.advice import Advice, Remedy
from .base import QT_TRANSLATE_NOOP, DocumentObject
from .notes import warn
from .quantities import si
from .references import material_card, reference_of

__all__ = ["CHOICES", "METALS", "card_resistivity", "mass", "resistive_values", "thermal"]

ROOM = 293.15  # K

CARD = QT_TRANSLATE_NOOP("CoaxInd", "Material card")
SUPERCONDUCTOR = QT_TRANSLATE_NOOP("CoaxInd", "Superconductor")
TYPED_RESISTIVITY = QT_TRANSLATE_NOOP("CoaxInd", "Typed resistivity")
TYPED_RESISTANCE = QT_TRANSLATE_NOOP("CoaxInd", "Typed resistance")
CHOICES = [CARD, *METALS, SUPERCONDUCTOR, TYPED_RESISTIVITY, TYPED_RESISTANCE]

_CARD_FAMILIES = {"alumin": "Aluminium", "copper": "Copper", "silver": "Silver"}


class Thermal(NamedTuple):
    """What a body needs in order to move or to warm. Each is None where it is unknown.

    `density` [kg/m³]; `heat_capacity` [J/(m³·K)]; `coefficient` [1/K], relative to the resistivity
    at the body's own temperature; and the `hottest` temperature [K] at which that holds.
    """

    density: float | None = None
    heat_capacity: float | None = None
    coefficient: float | None = None
    hottest: float | None = None


def thermal(obj: DocumentObject) -> Thermal:
    """From the body's listed material, or else from its material card."""
    if obj.Kind in ("Core", "Magnet"):
        core = obj.Kind == "Core"
        if listed := CORES.get(obj.CoreMaterial) if core else MAGNETS.get(obj.MagnetMaterial):
            return Thermal(listed.density)
    elif metal := METALS.get(obj.Material):
        rise = si(obj.Temperature, "K") - ROOM
        coefficient = metal.coefficient / (1 + metal.coefficient * rise)
        heat_capacity = metal.density * metal.specific_heat
        return Thermal(metal.density, heat_capacity, coefficient, HOTTEST + 273.15)
    card = material_card(reference_of(obj))
    density = _card_value(card, "Density", "kg/m^3")
    if not card or card.Name == "Default" or not density:  # FreeCAD's default card is water
        return Thermal()
    specific_heat = _card_value(card, "SpecificHeat", "J/kg/K")
    metal = METALS.get(_family(card) or "")
    return Thermal(
        density,
        density * specific_heat if specific_heat else None,
        metal.coefficient if metal else None,
        HOTTEST + 273.15 if metal else None,
    )


def mass(obj: DocumentObject, body: ci.Conductor | ci.Core) -> float | None:
    """[kg] of the metal in `body`, which is the model's value for `obj`; None if unknown."""
    density = thermal(obj).density
    volume = sum(2 * math.pi * s.centroid[0] * s.area for s in body.sections)
    return density * volume * getattr(body, "fill", 1) if density and volume else None


def resistive_values(
    conductor: DocumentObject, name: str, card: Any
) -> tuple[float | None, float | None]:
    """(resistivity [Ω·m], resistance [Ω]). Both are None where R is unknown."""
    choice, celsius = conductor.Material, si(conductor.Temperature, "K") - 273.15
    if choice in METALS:
        return _at_temperature(choice, celsius, name), None
    if choice == SUPERCONDUCTOR:
        return 0.0, None
    if abs(celsius - 20) > 0.5:
        warn(f'"{name}": the temperature applies only to listed metals, not to "{choice}".')
    if choice == CARD:
        return (card_resistivity(card, name) if card else None), None
    whole = choice == TYPED_RESISTANCE
    typed = si(conductor.TypedResistance, "Ohm") if whole else conductor.TypedResistivity
    if not typed > 0:
        raise CoaxindError(
            f'"{name}" has no "{choice}" yet. Type a value above 0, or choose "{SUPERCONDUCTOR}".'
        )
    return (None, typed) if whole else (typed, None)


def _at_temperature(metal: str, celsius: float, name: str) -> float:
    if not COLDEST <= celsius <= HOTTEST:
        raise CoaxindError(
            f'"{name}" is at {celsius:.4g} °C, but the data for {metal} hold from {COLDEST:g} to '
            f'{HOTTEST:g} °C. Correct "Temperature", or type the resistivity.'
        )
    return METALS[metal].resistivity * (1 + METALS[metal].coefficient * (celsius - 20))


def card_resistivity(card: Any, name: str) -> float | None:
    """[Ω·m], or None where the card states none that is credible."""
    conductivity = _card_value(card, "ElectricalConductivity", "S/m")
    if conductivity is None:
        return None
    family = _family(card)
    # Alloying costs a metal at most nine tenths of its conductivity, and none beats silver.
    least = 0.1 / METALS[family].resistivity if family else 1e3
    if least <= conductivity <= 1.02 / METALS["Silver"].resistivity:
        return 1 / conductivity
    offers = [Remedy(f'Make "{name}" of {family}', name, {"Material": family})] if family else []
    warn(
        Advice(
            f'"{name}": the card {card.Name} gives {conductivity:.3g} S/m, which is not credible '
            'for a conductor, so R is unknown. Choose a "Material" from the list, or type a value.',
            *offers,
        )
    )
    return None


def _card_value(card: Any, name: str, unit: str) -> float | None:
    if not (card and card.PhysicalProperties.get(name)):
        return None
    # The text is rounded to six digits; the value is not.
    return si(App.Units.Quantity(card.getPhysicalValue(name)), unit)


def _family(card: Any) -> str | None:
    return next((metal for key, metal in _CARD_FAMILIES.items() if key in card.Name.lower()), None)
