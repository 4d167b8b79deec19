"""One port through saturating cores, against the static solution at the same currents."""

import math
import pickle

import numpy as np
import pytest
from scipy import integrate

import coaxind as ci
from coaxind import Section
from iron_cases import YOKE

H = np.append(0, np.geomspace(3, 3e6, 61))
STEEL = ci.BHCurve(H, 4e-7 * math.pi * H + 1.8 * H / (700 + H))
COIL = ci.Conductor("Coil", Section.rectangle(0.008, 0.016, 0.006, 0.034), 500, resistance=4)
SOLENOID = ci.Model(
    [
        COIL,
        ci.Core("Yoke", Section.polygon(np.array(YOKE) / 1e3), STEEL),
        ci.Core("Plunger", Section.rectangle(0, 0.006, 0.017, 0.05), STEEL),
    ]
)


def test_a_plungers_work_is_the_integral_of_the_static_force():
    circuit = ci.Circuit(SOLENOID)
    circuit.connect("Coil", 1, 0)
    circuit.voltage_source("U", 1, 0, 48)
    circuit.free("Plunger", 0.2, spring=2e3, stops=(-1.5e-3, 0), preload=20)
    pulse = circuit.transient(6e-3, 1201)
    assert len(pulse.impacts) == 1
    way = np.flatnonzero(pulse.velocity["Plunger"] < 0)[::-1]
    x, amperes, ours = (
        w[way] for w in (pulse.position["Plunger"], pulse.current["Coil"], pulse.force["Plunger"])
    )
    # The static force is dear, so Gauss's rule takes only its small distance from the smooth one.
    work = -integrate.trapezoid(np.r_[2 * ours[0] - ours[1], ours, -20], np.r_[-1.5e-3, x, 0])
    for node, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
        n = np.abs(x - 0.75e-3 * (node - 1)).argmin()
        static = SOLENOID.moved("Plunger", x[n]).axial_forces([amperes[n]], 1e-3)[2]
        assert ours[n] == pytest.approx(static, rel=1e-3)
        work -= 0.75e-3 * weight * (static - ours[n])
    assert pulse.energy.work == pytest.approx(work, rel=1e-3)
    assert pulse.energy.imbalance < 1e-5
    assert pulse.solid_error < 1e-3


ROD = ci.Model(
    [
        COIL,
        ci.Conductor("Pickup", Section.rectangle(0.005, 0.006, 0.035, 0.037), 10, resistance=1),
        ci.Core("Rod", Section.rectangle(0, 0.004, -0.02, 0.06), STEEL),
    ]
)


def test_the_inrush_current_has_the_flux_that_the_voltage_gave():
    circuit = ci.Circuit(ROD)
    circuit.connect("Coil", 1, 0)
    circuit.voltage_source("Mains", 1, 0, ci.Sine(40, 200))
    pulse = pickle.loads(pickle.dumps(circuit.transient(5e-3, 1001, probes=[(0, 0.02)])))
    amperes = pulse.current["Coil"]
    induced = [pulse.voltage["Coil"] - 4 * amperes, pulse.voltage["Pickup"]]
    flux = integrate.cumulative_trapezoid(induced, pulse.time, initial=0)
    for n in (150, int(amperes.argmax())):
        assert flux[:, n] == pytest.approx(ROD.flux_linkage([amperes[n], 0], 3e-4), rel=1e-3)
    middle = ROD.field([amperes[n], 0], 0, 0.02, 1e-3).bz
    assert 1.2 < middle == pytest.approx(pulse.probe_field.bz[n, 0], rel=2e-3)
    assert pulse.field(0, 0.02, pulse.time[n]).bz == pytest.approx(middle, rel=2e-3)
    assert pulse.energy.imbalance < 1e-5


def test_breaking_a_saturated_current_loses_the_energy_of_its_field():
    circuit = ci.Circuit(ROD)
    circuit.connect("Coil", 1, 0)
    circuit.voltage_source("U", 2, 0, 40)
    circuit.switch("S", 2, 1, open=0.05)
    with pytest.warns(ci.CoaxindWarning, match="vanished"):
        pulse = circuit.transient(0.06, 7, solid_tolerance=5e-3)
    assert pulse.energy.switching == pytest.approx(ROD.stored_energy([10, 0], 1e-3), rel=5e-3)
    assert pulse.energy.imbalance < 1e-5


@pytest.mark.parametrize(
    ("changed", "ports", "words"),
    [
        ([], ["Coil", "Pickup"], 'one port on the saturating "Rod", not "Coil", "Pickup"'),
        ([ci.Core("Rod", ROD["Rod"].sections, STEEL, 2e-7)], ["Coil"], 'eddy currents in "Rod"'),
        (
            [ci.Conductor("Pickup", ROD["Pickup"].sections, resistance=1, closed=True)],
            ["Coil"],
            'another would be induced in "Pickup"',
        ),
    ],
)
def test_what_saturation_cannot_take_is_refused_by_name(changed, ports, words):
    circuit = ci.Circuit(ROD.with_bodies(changed))
    circuit.voltage_source("U", 1, 0, 1)
    for port in ports:
        circuit.connect(port, 1, 0)
    with pytest.raises(ci.CoaxindError, match=words):
        circuit.transient(1e-3)


def test_a_linear_core_driven_past_its_saturation_is_warned_of():
    rod = ci.Core("Rod", ROD["Rod"].sections, 2000, saturation=0.4)
    circuit = ci.Circuit(ROD.with_bodies([rod]))
    circuit.connect("Coil", 1, 0)
    circuit.voltage_source("U", 1, 0, 40)
    with pytest.warns(ci.CoaxindWarning, match='T in "Rod" at 0.01 s, past its saturation'):
        circuit.transient(0.01, 3, tolerance=1e-3)
