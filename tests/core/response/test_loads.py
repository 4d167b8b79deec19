"""Loads, efficiency, Q and the transformer of two ports, against the two-coil formulas."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest

from coaxind import CoaxindError, Conductor, Load, Model, Section
from coaxind.plots import plot_response

TX = Conductor("Tx", Section.rectangle(0.02, 0.03, 0, 0.002), 12, resistance=0.1)
RX = Conductor("Rx", Section.rectangle(0.02, 0.03, 0.01, 0.012), 24, resistance=0.3)
(L1, M), (_, L2) = Model([TX, RX]).inductance().matrix
pytestmark = pytest.mark.filterwarnings("ignore:The wire of")
HERTZ = np.array([0, 1e4, 1e5, 1e6])
OMEGA = 2 * np.pi * HERTZ
with warnings.catch_warnings():
    warnings.filterwarnings("ignore", "The wire of")
    PAIR = Model([TX, RX]).frequency_response(HERTZ)


def test_a_resistive_load_is_reflected_into_the_primary():
    loaded = pickle.loads(pickle.dumps(PAIR.with_loads({"Rx": 5})))
    second = 5.3 + 1j * OMEGA * L2
    assert loaded.ports == ("Tx",)
    assert loaded.impedance[:, 0, 0] == pytest.approx(
        0.1 + 1j * OMEGA * L1 + (OMEGA * M) ** 2 / second
    )
    assert loaded.inductance[0, 0, 0] == pytest.approx(L1)
    current = -2j * OMEGA * M / second
    assert loaded.currents([2])["Rx"] == pytest.approx(current)
    assert loaded.delivered([2])["Rx"] == pytest.approx(2.5 * np.abs(current) ** 2)
    header, rows = loaded.table([2])
    assert rows[:, header.index("efficiency")] == pytest.approx(
        2.5 * np.abs(current) ** 2 / (2 * loaded.resistance[:, 0, 0])
    )


def test_a_tuned_load_of_the_best_resistance_reaches_the_limit_of_k_times_q():
    merit = np.sqrt(1 + PAIR.transformer("Tx", "Rx").coupling[2] ** 2 * PAIR.quality[2].prod())
    tuned = Load(0.3 * merit, series_capacitance=1 / (OMEGA[2] ** 2 * L2))
    efficiency = PAIR.with_loads({"Rx": tuned}).efficiency()
    assert efficiency[2] == pytest.approx((merit - 1) / (merit + 1))
    assert efficiency[0] == 0 and efficiency.argmax() == 2


def test_a_capacitor_across_the_port_is_in_parallel_with_the_load():
    loaded = PAIR.with_loads({"Rx": Load(50, parallel_capacitance=1e-7)})
    second = 0.3 + 1j * OMEGA * L2 + 1 / (1 / 50 + 1e-7j * OMEGA)
    assert loaded.currents()["Rx"] == pytest.approx(-1j * OMEGA * M / second)


def test_the_leakage_is_what_a_shorted_ideal_secondary_leaves():
    pair = PAIR.transformer("Tx", "Rx")
    shorted = Model([TX, replace(RX, resistance=0, closed=True)]).frequency_response(HERTZ)
    assert pair.leakage == pytest.approx(shorted.inductance[:, 0, 0])
    assert pair.leakage + pair.magnetising == pytest.approx(L1)
    assert pair.turns_ratio == pytest.approx(pair.coupling / 2, rel=1e-4)


def test_with_no_load_the_efficiency_is_that_of_heating_the_closed_bodies():
    response = Model([TX, replace(RX, closed=True)]).frequency_response(HERTZ)
    assert response.efficiency() == pytest.approx(1 - 0.1 / response.resistance[:, 0, 0])
    assert response.efficiency(into="Tx") == pytest.approx(0.1 / response.resistance[:, 0, 0])


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        ({"Tx": 1, "Rx": 1}, "Leave one free"),
        ({"Other": 1}, 'Choose one of "Tx", "Rx"'),
        ({"Rx": -1}, 'Port "Rx": .* cannot be negative'),
        ({"Rx": 1j}, "For a capacitor, give a Load"),
        ([5], "by the name of their port"),
    ],
)
def test_a_wrong_load_gets_its_cure(loads, message):
    with pytest.raises(CoaxindError, match=message):
        PAIR.with_loads(loads)


def test_each_plot_draws_its_quantity():
    loaded = PAIR.with_loads({"Rx": 5})
    for quantity, expected in {
        "losses": loaded.losses([2])["Tx"],
        "forces": loaded.axial_forces([2])["Tx"],
        "quality": OMEGA * loaded.inductance[:, 0, 0] / loaded.resistance[:, 0, 0],
        "efficiency": 100 * loaded.efficiency(),
        "leakage": np.full(4, M / np.sqrt(L1 * L2)),
    }.items():
        axes = plot_response(loaded, quantity, currents=[2]).axes[0]
        assert axes.lines[0].get_ydata() == pytest.approx(expected)
    with pytest.raises(CoaxindError, match='Choose one of "losses"'):
        plot_response(loaded, "heat")
