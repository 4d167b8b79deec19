"""The greatest flux density on each body, in air or with cores."""

from __future__ import annotations

import numpy as np

from ..constants import Array, Progress
from ..induced.magnetic.peaks import peaks_on_conductors
from ..parts.axes import aligned, has_placements
from ..parts.currents import Currents
from ..parts.parts import Parts
from ..parts.placement import Placement
from . import in_air, with_cores

AZIMUTHS = 24  # the angles around a winding at which B is sampled, where there are several axes


def peak_fields(model: Parts, currents: Currents, progress: Progress | None) -> Array:
    """See `Model.peak_fields`."""
    if model.cores:
        return with_cores.peak_fields(model, currents, progress)
    model = aligned(model)
    if not has_placements(model):
        return peaks_on_conductors(
            model.conductors,
            lambda x: (
                in_air.field(model, currents, x.real, x.imag, 1e-3, progress=progress).magnitude
            ),
        )
    turn = np.exp(2j * np.pi * np.arange(AZIMUTHS) / AZIMUTHS)[:, None]
    peaks = []
    for each in model.conductors:

        def strength(x: Array, placement: Placement | None = each.placement) -> Array:
            own = np.stack(np.broadcast_arrays(x.real * turn.real, x.real * turn.imag, x.imag), -1)
            points = placement.to_model(own) if placement else own
            b = in_air.field_at(model, currents, points, 1e-3, progress=progress)
            return np.linalg.norm(b, axis=-1).max(axis=0)

        peaks.append(peaks_on_conductors([each], strength))
    return np.concatenate(peaks)
