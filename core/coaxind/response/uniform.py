"""The part of a network that comes from given, uniform currents, and what is known of its error."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import linalg, sparse

from ..checks import frozen
from ..constants import Array, Progress
from ..errors import CoaxindError, quoted
from ..inductance import Inductance
from ..parts.parts import Parts
from ..statics import with_cores
from ..wound.matrix import conductor_matrix


@dataclass(frozen=True, eq=False)
class UniformPart:
    """What a network has from conductors of uniform current, and how far it holds.

    inductance: of the conductors at the indices `rows`; None if there are none.
    whole: whether that is all of the model's magnetism, or else only its windings in air.
    amperes: the operating point of cores that saturate.
    pitch_error [H]: what the helices add to the error among the conductors.
    highest [Hz]: up to which the eddy currents, in solids or strands, were solved.
    notes: the warnings that came with `inductance`.
    """

    inductance: Inductance | None
    rows: Array
    whole: bool
    amperes: Array | None = None
    pitch_error: Array | None = None
    highest: float = math.inf
    notes: tuple[str, ...] = ()

    @staticmethod
    def of_all(inductance: Inductance) -> UniformPart:
        return UniformPart(inductance, np.arange(len(inductance.matrix)), True)

    def error(self, shapes: Any) -> Array:
        """The bound [H] for the loops whose currents in the elements are `shapes`."""
        size, error = abs(shapes), np.zeros((shapes.shape[1],) * 2)
        if self.inductance:
            error += projected(self.inductance.error, size[self.rows])
        if self.pitch_error is not None:
            error += projected(self.pitch_error, size[: len(self.pitch_error)])
        return error


def uniform_inductance(
    model: Parts,
    tolerance: float,
    amperes: Array | None = None,
    reuse: Inductance | None = None,
    progress: Progress | None = None,
) -> Inductance:
    """The conductors' matrix with a uniform current in each, in the presence of the cores."""
    if not model.cores:
        return conductor_matrix(model.conductors, tolerance, reuse=reuse, progress=progress)
    windings = model.with_bodies(replace(c, solid=False) for c in model.conductors if c.solid)
    at = np.zeros(len(model.conductors)) if amperes is None else amperes
    return with_cores.matrix_with_cores(windings, tolerance, at, progress)


def check_definite(model: Parts, given: UniformPart, shapes: Any, matrix: Array) -> None:
    """Raise, naming the conductors at fault, unless `matrix` is definite beyond its error.

    shapes: the elements' currents in its loops.
    """
    count = len(model.conductors)
    own, error = np.zeros((2, count))
    if given.inductance:
        own[given.rows] = given.inductance.matrix.diagonal()
        error[given.rows] = 2 * given.inductance.error.diagonal() + 1e-12 * own[given.rows]
    currents = shapes[:count]
    squares = (abs(currents) * abs(currents)).T
    margin = np.diag(squares @ error) if sparse.issparse(shapes) else 0
    if not linalg.lapack.dpotrf(matrix - margin, lower=True)[1]:
        return
    scale = np.sqrt(np.maximum(squares @ own, np.abs(matrix.diagonal())).clip(1e-300))
    values, vectors = linalg.eigh((matrix - margin) / np.outer(scale, scale))
    idle = vectors[:, values <= max(values[0], 0)] / scale[:, None]
    own = np.where(own > 0, own, own.max() or 1.0)
    weights = own * np.sum((currents @ idle) ** 2, axis=1)
    names = [model.names[i] for i in np.flatnonzero(weights >= 0.02 * weights.max())]
    raise CoaxindError(
        f"The inductance matrix is not positive definite: within its error, some current in "
        f"{quoted(names)} stores no energy, and a circuit solver would run away. Remove a "
        "conductor that repeats or is made up of others; if they only lie very close, tighten "
        "the tolerance."
    )


def projected(matrix: Array, shapes: Any) -> Array:
    """shapesᵀ · matrix · shapes, exactly symmetric."""
    product = shapes.T @ (shapes.T @ matrix).T
    return frozen((product + product.T) / 2)
