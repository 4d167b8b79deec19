import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import coaxind as ci
import neumann_reference as neumann
from coaxind.force import cross_gradient, mutual_gradient, over_plane
from coaxind.inductance import cross_inductance, inductance
from coaxind.parts.axes import aligned
from coaxind.statics import in_air
from neumann_reference import MU0

pytestmark = pytest.mark.filterwarnings("error")
S = ci.Section
PAD = ci.Conductor("Pad", S.rectangle(0.01, 0.022, -0.001, 0), 10, 1.7e-8)
PHONE = ci.Conductor("Phone", S.rectangle(0.008, 0.016, 0, 0.001), 14, 1.7e-8)
BORE = ci.Conductor("Bore", S.rectangle(0.1, 0.12, -0.05, 0.05), 400)
PROBE = ci.Conductor("Probe", S.rectangle(0.03, 0.04, -0.01, 0.01), 50)

# Two windings, their M, and its gradient as the second moves. From Neumann's integral, to 1e-9.
PAIRS = [
    (PAD, PHONE.placed((0.012, 0, 0.007)), 9.491149091e-7, (-8.18193588e-5, 0, -8.34236382e-5)),
    (
        PAD,
        PHONE.placed((0.03, 0.012, 0.007)),
        -1.053706178e-7,
        (-4.14145248e-6, -1.65658099e-6, 2.26345203e-5),
    ),
    (
        BORE,
        PROBE.placed((0.01, -0.005, 0.02), (0.5, 0.2, 0.8)),
        3.299530812e-4,
        (6.65342088e-4, 2.35317893e-5, -9.94227521e-4),
    ),
]
SHAPES = [
    ci.Conductor(
        "Wires", [S.circle(0.01, 0, 0.002), S.circle(0.014, 0.002, 0.002, 0.001)], [3, -1]
    ),
    ci.Conductor("Cone", S.sheet((0.005, -0.002), (0.012, 0.002)), 7),
    ci.Conductor("Wedge", S.polygon([(0, 0), (0.012, -0.002), (0.009, 0.003), (0.006, 0.001)]), 5),
]


def mutual(first, second, tolerance=1e-8):
    return ci.Model([first, second]).inductance(tolerance).matrix[0, 1]


def carried(conductor, rotation, shift=(0, 0, 0)):
    old = conductor.placement or ci.Placement()
    return conductor.placed(rotation.apply(old.origin) + shift, rotation.apply(old.direction))


@pytest.mark.parametrize(("first", "second", "henries", "gradient"), PAIRS)
def test_offset_and_tilted_pairs(first, second, henries, gradient):
    model = ci.Model([first, second])
    for tolerance in (1e-3, 1e-6):
        found = model.inductance(tolerance)
        assert abs(found.matrix[0, 1] - henries) <= found.error[0, 1] <= tolerance * abs(henries)
    size = 1e-6 * np.linalg.norm(gradient)
    assert model.forces([2, -3]).force / 6 == pytest.approx(
        np.outer([1, -1], gradient), abs=6 * size
    )
    assert model.axial_forces([1, 1])[1] == pytest.approx(gradient[2], abs=size)
    assert in_air.mutual_gradient(model.conductors)[1, 0] == pytest.approx(gradient[2], abs=size)
    own = [ci.Model([replace(c, placement=None)]).stored_energy([1]) for c in (first, second)]
    assert model.stored_energy([1, -1]) == pytest.approx(sum(own) - henries, rel=2e-6)


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.name)
def test_a_hair_off_the_axis_is_the_coaxial_answer(shape):
    big = ci.Conductor(
        "Big", [S.rectangle(0.01, 0.02, -0.002 * n - 0.001, -0.002 * n) for n in range(30)]
    )
    on, off = (ci.Model([big, shape.placed((x, 0, 0.007))]) for x in (0, 1e-8))
    found = off.inductance(1e-7)
    assert found.matrix == pytest.approx(on.inductance(1e-9).matrix, rel=3e-7) and not found.misses
    assert off.axial_forces([1, 2]) == pytest.approx(on.axial_forces([1, 2]), rel=3e-6)
    assert off.hoop_forces([50, 1], 1e-4) == pytest.approx(on.hoop_forces([50, 1]), rel=3e-4)


def test_torque_is_the_slope_of_m_and_all_moments_balance():
    first, second = PAIRS[2][:2]
    found, centre = ci.Model([first, second]).forces([1, 1], 1e-7), np.array(second.centre)
    slopes = []
    for turn in Rotation.from_rotvec(1e-4 * np.eye(3)):
        ends = [carried(second, r, centre - r.apply(centre)) for r in (turn, turn.inv())]
        slopes.append((mutual(first, ends[0], 1e-7) - mutual(first, ends[1], 1e-7)) / 2e-4)
    size = np.linalg.norm(slopes)
    assert found.torque[1] == pytest.approx(slopes, abs=1e-5 * size)
    arms = np.array([first.centre, second.centre])
    total = (found.torque + np.cross(arms, found.force)).sum(axis=0)
    assert total == pytest.approx(0, abs=1e-9 * size)
    assert not pickle.loads(pickle.dumps(found)).torque.flags.writeable


def test_distant_coils_are_dipoles():
    ring = ci.Conductor("A", S.circle(0.01, 0, 1e-6))
    at, along = np.array([3.0, 4, 12]), np.array([2, -1, 2]) / 3
    both = 3 * at[2] * (at @ along) / 13**2 - along[2]
    dipoles = MU0 / (4 * np.pi) * (np.pi * 1e-4) ** 2 * both / 13**3
    found = mutual(ring, replace(ring, name="B").placed(at, along), 1e-5)
    assert found == pytest.approx(dipoles, rel=2e-5)


def test_at_the_null_of_m_nothing_misses():
    def at(x):
        return ci.Model([PAD, PHONE.placed((x, 0, 0.007))]).inductance()

    found = at(brentq(lambda x: at(x).matrix[0, 1], 0.012, 0.03, xtol=1e-9))
    assert not found.misses and found.error[0, 1] < 1e-7 * np.sqrt(found.matrix.diagonal().prod())
    square = ci.Model([BORE, PROBE.placed((0, 0, 0), (1, 0, 0))]).inductance()
    assert abs(square.coupling[0, 1]) < 1e-12 and not square.misses


def test_the_field_of_tilted_loops_is_biot_and_savarts():
    loops = [(0.02, (0, 0, 0), (0, 0, 1)), (0.01, (0.01, 0.02, 0.03), (1, -2, -0.5))]
    model = ci.Model(
        ci.Conductor(f"L{n}", S.circle(r, 0, 1e-7), 2).placed(*where)
        for n, (r, *where) in enumerate(loops)
    )
    points = np.array([(0, 0, 0), (0.01, 0.02, 0.03), (0.03, -0.01, 0.02), (0, 0, -0.05)])
    true = 6 * neumann.loop_field(*loops[0], points) - 10 * neumann.loop_field(*loops[1], points)
    found = model.field_at([3, -5], points.reshape(2, 2, 3))
    assert found == pytest.approx(true.reshape(2, 2, 3), rel=1e-5, abs=1e-11)


ANGLES = st.tuples(*[st.floats(-3, 3)] * 3)


@settings(max_examples=8, deadline=None, derandomize=True)
@given(ANGLES, ANGLES, st.sampled_from(SHAPES))
def test_nothing_changes_when_the_whole_model_is_carried_off(tilt, turn, shape):
    bodies = [PAD, PHONE.placed((0, 0, -0.004), (0, 0, -1))]
    bodies.append(carried(shape, Rotation.from_rotvec(tilt), (0.004, 0, 0.025)))
    rotation = Rotation.from_rotvec(turn)
    here, there = ci.Model(bodies), ci.Model(carried(b, rotation, (1, 2, 3)) for b in bodies[::-1])
    first, second = here.inductance(1e-5), there.inductance(1e-5)
    assert (
        abs(first.matrix - second.matrix[::-1, ::-1]) <= first.error + second.error[::-1, ::-1]
    ).all()
    ours, theirs = here.forces([1, 2, 3], 1e-5), there.forces([3, 2, 1], 1e-5)
    for vectors, turned in ((ours.force, theirs.force), (ours.torque, theirs.torque)):
        size = 1e-4 * np.abs(vectors).max()
        assert rotation.apply(vectors.copy()) == pytest.approx(turned[::-1], abs=size)


def test_turning_a_coil_over_reverses_it_and_placing_again_replaces():
    over = PHONE.placed((1, 1, 1)).placed((0, 0, 0.008), (0, 0, -2))
    assert mutual(PAD, over) == pytest.approx(-mutual(PAD, PHONE.moved(0.007)), rel=1e-8)
    assert over.moved(0.002).centre == pytest.approx((0, 0, 0.0095), abs=1e-15)
    assert PHONE.placed((0, 0, 0)) == PHONE


def test_windings_that_cross_are_warned_of():
    with pytest.warns(ci.CoaxindWarning, match='overlap: "Pad" and "Phone"'):
        ci.Model([PAD, PHONE.placed((0.01, 0, -0.0005))]).inductance(1e-2)


def test_bodies_on_one_displaced_axis_are_coaxial_even_with_a_solid():
    disc = ci.Conductor("Disc", S.rectangle(0.005, 0.02, 0.003, 0.004), 1, 3e-8, True, closed=True)
    tilted = ci.Model(each.placed((0.1, 0.2, 0), (1, 1, 1)) for each in (PAD, disc))
    assert aligned(tilted) == ci.Model([PAD, disc])
    assert tilted.impedance([1e3]) == pytest.approx(
        ci.Model([PAD, disc]).impedance([1e3]), rel=1e-9
    )


@pytest.mark.parametrize(
    "work",
    [
        lambda model: model.inductance(),
        lambda model: model.forces([1] * len(model.names)),
        lambda model: model.impedance([1e3]),
        lambda model: model.sweep("Pad", [-0.001]),
    ],
)
@pytest.mark.parametrize("kind", ["core", "solid"])
def test_off_the_axis_of_a_core_or_solid_is_refused(kind, work):
    plate = S.rectangle(0.001, 0.025, -0.006, -0.004)
    body = (
        ci.Core("Plate", plate, 900)
        if kind == "core"
        else ci.Conductor("Plate", plate, 1, 3e-8, True)
    )
    model = ci.Model([PAD, body, PHONE.placed((0.006, 0, 0.007), (0, 0, 1))])
    with pytest.raises(
        ci.CoaxindError, match=f'"Phone" is 6 mm from the axis of the {kind} "Plate"'
    ):
        work(model)


@pytest.mark.parametrize(
    "work",
    [
        lambda coil: ci.Model([coil]).field([1], 0, 0),
        lambda coil: inductance([PAD, coil]),
        lambda coil: cross_inductance([PAD], [coil]),
        lambda coil: mutual_gradient([PAD, coil]),
        lambda coil: cross_gradient([PAD], [coil]),
        lambda coil: over_plane(coil, -0.1),
        lambda coil: ci.Meander(0.01).mutual(coil, 0, 0.02),
        lambda coil: ci.plots.plot_sections(ci.Model([PAD, coil])),
        lambda coil: ci.plots.plot_field(ci.Model([PAD, coil]), [1, 1]),
    ],
)
def test_coaxial_work_refuses_a_tilted_winding(work):
    with pytest.raises(ci.CoaxindError, match='"Phone" is .*tilted by 45° to'):
        work(PHONE.placed((0, 0, 0.03), (1, 0, 1)))


@pytest.mark.parametrize(
    ("where", "message"),
    [([(0, 0)], "three numbers"), ([(0, 0, np.nan)], "finite"), ([(0, 0, 0)] * 2, "no length")],
)
def test_a_bad_placement_is_named(where, message):
    with pytest.raises(ci.CoaxindError, match=f'"Phone".*{message}'):
        PHONE.placed(*where)
