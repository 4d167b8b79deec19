"""Objects that compute something from an analysis or a grid, and follow it as it changes.

Every analysis imports these modules, so they load the core's solvers and plots only on use: those
bring in scipy, which takes longer than most analyses. `tests/workbench/test_imports.py` holds that.
"""

from .design.design_study import DesignStudy
from .field_view import FieldView
from .frequency_sweep import FrequencySweep
from .grid_coupling import GridCoupling
from .position_sweep import PositionSweep
from .study import Study
from .transient import Transient

KINDS: dict[str, type[Study]] = {
    kind.__name__: kind
    for kind in (FrequencySweep, Transient, PositionSweep, DesignStudy, GridCoupling, FieldView)
}
