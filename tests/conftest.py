import os
from importlib.util import find_spec
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import machines
import relative_approx  # noqa: F401

settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ.setdefault("MPLBACKEND", "Agg")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def machine(require):
    """machine("iter") or machine("d3d"): its `path`, `rings`, `single_turn` and `matrix`."""
    require(find_spec("omas"), "the machines come with the OMAS package")
    return machines.machine


@pytest.fixture(scope="session")
def require():
    """require(found, why): skip where a program is missing, but fail in CI, which installs it."""

    def check(found, why):
        if not found:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(why)

    return check
