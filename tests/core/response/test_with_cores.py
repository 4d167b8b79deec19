"""Cores and magnets in networks and responses."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from coaxind import BHCurve, CoaxindWarning, Conductor, Core, Model, Section
from coaxind.response.state import State
from peer_process import Peer

pytestmark = pytest.mark.filterwarnings("ignore:The wire of")
COIL = Conductor("Coil", Section.rectangle(0.011, 0.015, -0.01, 0.01), 100, resistance=0.5)
SECOND = Conductor("Second", Section.rectangle(0.011, 0.015, 0.012, 0.018), 20, resistance=0.01)
ROD = Section.rectangle(0, 0.01, -0.02, 0.03)
STEEL = BHCurve([100, 300, 1000, 10_000, 100_000], [0.5, 1.1, 1.45, 1.8, 2.2])


def test_a_linear_core_acts_in_the_network_the_impedance_and_the_decay():
    model = Model([COIL, replace(SECOND, closed=True), Core("Rod", ROD, 500)])
    peer = Peer(model, 5)
    henries, solved = peer.inductance(), peer.alternating(300, ["Coil"])
    network = model.network()
    assert network.inductance == pytest.approx(henries, rel=1e-4)
    assert model.decay_modes().times == pytest.approx([henries[1, 1] / 0.01], rel=1e-4)
    response = model.frequency_response(300)
    assert response.impedance[0] == pytest.approx(solved.impedance, rel=2e-4)
    forces = {name: newtons[0] for name, newtons in response.axial_forces().items()}
    assert forces == pytest.approx(solved.forces(), rel=3e-4)
    bz = pickle.loads(pickle.dumps(network)).patterns.field(0.02, 0.0).bz
    assert bz[0] == pytest.approx(peer.steady([1, 0]).field(0.02, 0)[1][0], rel=1e-3)


def test_a_core_with_no_closed_loop_gives_the_same_inductance_at_every_frequency():
    model = Model([COIL, Core("Rod", ROD, 500)])
    response = model.frequency_response([0, 1e3], probes=[(0, 0.04)])
    assert response.inductance[:, 0, 0] == pytest.approx(Peer(model).inductance()[0, 0], rel=1e-4)
    assert response.probe_field().bz[1] == pytest.approx(model.field([1], [0], 0.04).bz, rel=2e-4)
    assert response.losses()["Rod"].tolist() == [0, 0]


def test_a_core_that_saturates_and_conducts_is_linear_about_its_operating_point():
    model = Model([COIL, Core("Rod", ROD, STEEL, 5e-7)])
    with pytest.warns(CoaxindWarning, match='"Rod" is taken as linear about its operating point'):
        response = model.frequency_response([0, 5], currents=[150], solid_tolerance=1e-2)
    expected = Peer(model, 4).inductance([150])
    assert expected < 0.6 * Peer(model, 3).inductance()
    assert response.inductance[0] == pytest.approx(expected, rel=1e-2)
    assert "at the given currents" in response.notes[0]
    assert response.losses()["Rod"][1] == pytest.approx((response.resistance[1, 0, 0] - 0.5) / 2)


def test_a_magnet_acts_at_an_instant_and_not_on_a_phasor():
    magnet = Core("Magnet", ROD, 1.05, 1.4e-6, remanence=1.2)
    model, plain = Model([COIL, magnet]), Model([COIL, replace(magnet, remanence=0)])
    first, second = (each.frequency_response(1e3, solid_tolerance=1e-2) for each in (model, plain))
    assert first.axial_forces()["Coil"] == pytest.approx(second.axial_forces()["Coil"], rel=1e-2)
    network = model.network(frequency=100)
    state = State(network.patterns, 3 * np.eye(len(network.names))[0], time=0.0)
    expected = Peer(model, 5).steady([3])
    assert state.axial_forces() == pytest.approx(expected.forces(), rel=2e-3)
    assert state.field(0.02, 0).bz == pytest.approx(expected.field(0.02, 0)[1][0], rel=1e-3)


def test_eddy_currents_that_are_left_out_are_named():
    model = Model([replace(COIL, resistance=None), Core("Rod", ROD, 100, 2e-7)])
    with pytest.warns(CoaxindWarning, match='eddy currents in "Rod" are left out'):
        assert model.network(1e-3).frequency is None
