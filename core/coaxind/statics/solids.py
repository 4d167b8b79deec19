"""What a steady result says of solid conductors."""

from ..output.notes import warn
from ..parts.parts import Parts


def warn_of_solids(model: Parts) -> None:
    if solid := [conductor.name for conductor in model.conductors if conductor.solid]:
        warn(
            f'The matrix takes the current in solid conductors, such as "{solid[0]}", as '
            "uniform. Their inductance at a frequency comes from the impedance."
        )
