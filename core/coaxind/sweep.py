"""One body moved along the axis. `Model.sweep` is the same."""

from .design.position_sweep import Sweep, sweep

__all__ = ["Sweep", "sweep"]
