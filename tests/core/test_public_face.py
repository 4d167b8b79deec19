"""All of `coaxind` has a quick import, named options, progress and immutable results."""

import dataclasses
import inspect
import pickle
import subprocess
import sys
from collections.abc import Mapping

import numpy as np
import pytest

import coaxind as ci
from coaxind.meander import Ring
from export_models import two_coils_and_loops

MODEL, AMPERES = two_coils_and_loops(1), [1, 2, 3]


def pulse(**more):
    circuit = ci.Circuit(MODEL)
    circuit.connect("Drive", 1, 0)
    circuit.voltage_source("Source", 1, 0, ci.Sine(1, 50))
    return circuit.transient(0.01, points=5, probes=[(0, 0)], **more)


CALLS = {
    "inductance": lambda **more: MODEL.inductance(**more),
    "field": lambda **more: MODEL.field(AMPERES, [0, 1], 0, **more),
    "forces": lambda **more: MODEL.forces(AMPERES, **more),
    "sweep": lambda **more: MODEL.sweep("Pickup", [0, 0.1], AMPERES, **more),
    "network": lambda **more: MODEL.network(**more),
    "frequency_response": lambda **more: MODEL.frequency_response([50], probes=[(0, 0)], **more),
    "decay_modes": lambda **more: MODEL.decay_modes(**more),
    "transient": pulse,
    "scan": lambda **more: ci.scan(lambda x: x, {"x": [1, 2]}, float, **more),
    "optimize": lambda **more: ci.optimize(lambda x: x, {"x": (-1, 2)}, abs, **more),
}
RESULTS = CALLS | {
    "state": lambda: MODEL.frequency_response([50]).state(50),
    "current_density": lambda: MODEL.frequency_response([50]).current_density(50),
    "channels": lambda: ci.Meander(0.02).channels(Ring(0.008), 0.005),
}
METHODS = {n: f for n, f in vars(ci.Model).items() if inspect.isfunction(f) and n[0] != "_"}


def test_importing_it_loads_neither_scipy_nor_matplotlib(root):
    program = "import sys, coaxind; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=root / "core", text=True)
    assert not {"scipy", "matplotlib"} & set(loaded.split())


def test_every_name_is_there_and_takes_no_unnamed_options():
    public = [getattr(ci, name) for name in ci.__all__]
    for function in [*filter(inspect.isfunction, public), *METHODS.values()]:
        kinds = [each.kind for each in inspect.signature(function).parameters.values()]
        assert inspect.Parameter.VAR_KEYWORD not in kinds, function


def test_every_method_that_computes_takes_progress():
    lacking = [n for n, f in METHODS.items() if "progress" not in inspect.signature(f).parameters]
    assert set(lacking) <= {"save", "with_bodies"}


@pytest.mark.parametrize("name", CALLS)
def test_progress_can_cancel(name):
    def stop(done):
        assert 0 <= done <= 1
        raise ci.Cancelled("Stop.")

    with pytest.raises(ci.Cancelled):
        CALLS[name](progress=stop)


def changeable(value, path):
    """The paths to what could be overwritten in place."""
    if isinstance(value, np.ndarray):
        yield from [path] * value.flags.writeable
    elif isinstance(value, list) or type(value) is dict:
        yield path
    elif isinstance(value, Mapping | tuple):
        for key, each in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from changeable(each, f"{path}[{key!r}]")
    elif type(value).__name__ in ci.__all__ and dataclasses.is_dataclass(value):
        yield from [path] * (not value.__dataclass_params__.frozen)
        for name in (n for n in dir(value) if n[0] != "_" and not callable(getattr(value, n))):
            if getattr(value, name) is getattr(value, name):  # or each use makes a new one
                yield from changeable(getattr(value, name), f"{path}.{name}")


@pytest.mark.parametrize("name", RESULTS)
def test_results_are_immutable_also_after_pickling(name):
    result = RESULTS[name]()
    assert dataclasses.is_dataclass(result) or isinstance(result, tuple)
    assert list(changeable(result, "result")) == []
    assert list(changeable(pickle.loads(pickle.dumps(result, 4)), "unpickled")) == []
