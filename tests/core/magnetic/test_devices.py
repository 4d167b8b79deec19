"""Real devices, and random ones, against finite elements that mesh the air."""

import numpy as np
import pytest

import coaxind as ci
import iron_cases as cases
from coaxind.induced.magnetic.tables import flux_table
from peer_process import Peer

pytestmark = pytest.mark.filterwarnings("error::coaxind.CoaxindWarning")
REFERENCE_ERROR = 1e-7


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4, 1e-5, 1e-6])
@pytest.mark.parametrize("device", cases.MATRICES, ids=lambda device: device.__name__)
def test_the_matrix_meets_its_tolerance_and_its_error_covers_the_truth(device, tolerance):
    result, exact = device().inductance(tolerance), np.array(cases.MATRICES[device])
    assert result.matrix == pytest.approx(exact, rel=tolerance)
    assert (abs(result.matrix - exact) <= result.error + REFERENCE_ERROR * exact).all()
    assert (result.error <= tolerance * result.matrix).all()


@pytest.mark.parametrize("device", cases.LEAKAGES, ids=lambda device: device.__name__)
def test_the_leakage_of_a_pot_core_survives_the_subtraction(device):
    opposed = np.array([1, -1])
    leakage = opposed @ device().inductance().matrix @ opposed
    assert leakage == pytest.approx(cases.LEAKAGES[device], rel=1e-4)
    assert 2 * device().stored_energy(opposed) == pytest.approx(cases.LEAKAGES[device], rel=1e-4)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4, 1e-5])
def test_a_plunger_is_pulled_in(tolerance):
    forces = cases.plunger().axial_forces([1], tolerance)
    assert forces[2] == pytest.approx(cases.PLUNGER_FORCE, rel=tolerance)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-5])
def test_a_speakers_magnet_links_and_pushes_its_coil(tolerance):
    model = cases.speaker()
    assert model.flux_linkage([0], tolerance)[0] == pytest.approx(cases.SPEAKER_FLUX, rel=tolerance)
    push, pull = (model.axial_forces([amperes], tolerance)[0] for amperes in (1, -1))
    assert (push - pull) / 2 == pytest.approx(cases.SPEAKER_FORCE_PER_AMPERE, rel=tolerance)


@pytest.mark.parametrize("amperes", cases.SATURATING_PLUNGER)
def test_a_saturating_plunger(amperes):
    model, (flux, force) = cases.plunger(cases.froehlich_steel()), cases.SATURATING_PLUNGER[amperes]
    assert model.flux_linkage([amperes])[0] == pytest.approx(flux, rel=1e-4)
    assert model.axial_forces([amperes])[2] == pytest.approx(force, rel=1e-4)


def test_a_tables_slopes_are_those_of_its_own_flux_and_coenergy():
    model, step = cases.plunger(cases.froehlich_steel()), 5e-5
    table = flux_table(
        model, "Coil", [-5, 4.95, 5, 5.05], moved=["Plunger"], shifts=[-step, 0, step]
    )
    flux, force = cases.SATURATING_PLUNGER[5]
    assert table.flux[1, [0, 2]] == pytest.approx([-flux, flux], rel=1e-3)
    assert table.force[1, [0, 2]] == pytest.approx([force, force], rel=1e-3)
    assert np.ptp(table.flux[1, 1:]) / 0.1 == pytest.approx(table.inductance[1, 2], rel=2e-3)
    assert np.ptp(table.coenergy[1, 1:]) / 0.1 == pytest.approx(flux, rel=1e-3)
    assert -np.ptp(table.coenergy[:, 2]) / (2 * step) == pytest.approx(force, rel=1e-2)
    incremental = model.inductance(1e-3, currents=[5]).matrix[0, 0]
    assert incremental == pytest.approx(np.ptp(table.flux[1, 1:]) / 0.1, rel=2e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_error_covers_the_truth_on_random_shapes(seed):
    model = cases.random_device(seed)
    rough, peer = (Peer(model, 7, levels=10, size=s, far=40, grading=0.3) for s in (0.3, 0.12))
    exact, forces = peer.inductance(), list(peer.steady([1, 5]).forces().values())
    # The peer does not grade toward a cone's tip on the axis, so it too has an error to state.
    doubt = abs(exact - rough.inductance()) + 2e-7 * exact
    assert (doubt < 5e-5 * exact).all()
    for tolerance in (1e-3, 1e-4, 1e-5):
        result = model.inductance(tolerance)
        assert (abs(result.matrix - exact) <= result.error + doubt).all()
    assert model.axial_forces([1, 5]) == pytest.approx(forces, abs=1e-4 * np.abs(forces).max())


def test_opposed_secondaries_at_their_null_raise_no_alarm():
    halves = [cases.box(6, 8, 6, 16), cases.box(6, 8, -16, -6)]
    primary, rod = ci.Conductor("P", cases.box(6, 8, -5, 5), 100), cases.rod().cores[0]
    result = ci.Model([primary, ci.Conductor("S", halves, [200, -200]), rod]).inductance()
    aiding = ci.Model([primary, ci.Conductor("S", halves, [200, 200]), rod]).inductance()["P", "S"]
    assert abs(result["P", "S"]) <= result.error[0, 1] <= 1.001e-4 * aiding
