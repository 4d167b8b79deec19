"""Pictures. Each function returns a matplotlib Figure, and saves it if given a path.

matplotlib is loaded on use and pyplot never, so a figure can go into any canvas. The data on the
axes are in SI units, whatever prefix the ticks show.
"""

from .channels import plot_channels
from .current_density import plot_current_density
from .field_lines import plot_field
from .impedance import plot_impedance, plot_response
from .motion import plot_motion, plot_warming
from .pulse import animate_pulse
from .scan import plot_scan
from .sections import plot_sections
from .sweep import plot_sweep
from .waveforms import plot_waveforms

__all__ = [
    "animate_pulse",
    "plot_channels",
    "plot_current_density",
    "plot_field",
    "plot_impedance",
    "plot_response",
    "plot_motion",
    "plot_scan",
    "plot_sections",
    "plot_sweep",
    "plot_warming",
    "plot_waveforms",
]
