"""Diaphragms and turned supports give u = T q + u0 a general T. The answers come from beam theory.

The structures are built as arrays, to reach the solvers directly. Units are kN and m.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from structopt._arrays import COMPLEX_STEP
from structopt._fem import eigen, solvers
from structopt._fem.analysis import Analysis
from structopt._fem.eigen import Eigenmodes, buckling_quotients, vibration_quotients
from structopt._fem.mechanisms import MechanismError
from structopt._fem.perturbation import ChangedRows, response_to_shape, response_to_sizes
from structopt._fem.structure import MOMENT_Z, LineLoads, Loads, PointLoads, Structure
from structopt._fem.up import Up

X, Y, Z, RX, RY, RZ = range(6)
CLAMPED = [X, Y, Z, RX, RY, RZ]
EA = 2e6
EI = 8000.0
GJ = 500.0
SPAN = 6.0
HEIGHT = 4.0
SLOPE = math.radians(30)


def sections(*bending_stiffnesses):
    """The constants of weightless sections that do not deform in shear."""
    return np.array([[1 / EA, 0, 0, 1 / GJ, 1 / ei, 1 / ei, 0, 0] for ei in bending_stiffnesses])


def frame(points, ends, supports, **changes):
    """`supports` is {node: directions}. The frame is in space if its points have three coordinates."""
    coordinates = np.zeros((len(points), 3))
    coordinates[:, : len(points[0])] = points
    fixed = np.zeros((len(points), 6), dtype=bool)
    for node, directions in supports.items():
        fixed[node, directions] = True
    ends = np.array(ends)
    count = len(ends)
    structure = Structure(
        is_space=len(points[0]) == 3,
        up=Up(2 if len(points[0]) == 3 else 1),
        coordinates=coordinates,
        fixed=fixed,
        springs=np.zeros((len(points), 6)),
        ends=ends,
        section=np.zeros(count, dtype=int),
        is_frame=np.ones(count, dtype=bool),
        hinges=np.zeros((count, 2), dtype=bool),
        roll=np.zeros(count),
        is_tension_only=np.zeros(count, dtype=bool),
        is_vertical=np.ptp(coordinates[ends, Z], axis=1) > 0,
        shear_deformation=False,
        second_order=False,
        has_inner_modes=False,
    )
    return replace(structure, **changes)


def analysis_of(structure, forces=None, settlements=None, weights=None):
    """With one case. Forces and settlements are {(node, direction): value}, and vibrating weights {node: value}."""
    node_count = len(structure.coordinates)

    def filled(shape, values):
        array = np.zeros(shape)
        for place, value in (values or {}).items():
            array[place] = value
        return array

    no_numbers = np.zeros(0, dtype=int)
    no_flags = np.zeros(0, dtype=bool)
    loads = Loads(
        nodal=filled((node_count, 6), forces)[None],
        settlement=filled((node_count, 6), settlements)[None],
        strain=np.zeros((1, len(structure.ends))),
        self_weight=np.zeros(1),
        lines=LineLoads(no_numbers, no_numbers, np.zeros((0, 2)), np.zeros((0, 2, 3)), no_flags, no_flags),
        points=PointLoads(no_numbers, no_numbers, np.zeros(0), np.zeros((0, 6)), no_flags),
        factors=np.ones((1, 1)),
        carried_weight=filled(node_count, weights),
        vibrating_share=np.zeros(1),
    )
    analysis = Analysis(structure, loads)
    analysis.refuse_mechanisms()
    return analysis


def solved(analysis, constants):
    """The displacements and the reactions, each as (nodes, 6)."""
    response = analysis.solve(constants, analysis.loading, refine=True).response
    dof_map = analysis.dof_map
    displacements, reactions = np.zeros((2, len(analysis.structure.coordinates), 6))
    shape = (-1, len(dof_map.directions))
    displacements[:, dof_map.directions] = dof_map.reported_displacements(response.displacements).reshape(shape)
    reactions[:, dof_map.directions] = response.reactions().reshape(shape)
    return displacements, reactions


def beam_on_slope(count, **changes):
    """A level beam in `count` elements. It is pinned at node 0, and its last node rolls on a slope."""
    points = [(SPAN * node / count, 0) for node in range(count + 1)]
    ends = [(node, node + 1) for node in range(count)]
    axes = np.tile(np.eye(3), (count + 1, 1, 1))
    axes[count, :2, :2] = [[math.cos(SLOPE), math.sin(SLOPE)], [-math.sin(SLOPE), math.cos(SLOPE)]]
    return frame(points, ends, {0: [X, Y], count: [Y]}, support_axes=axes, **changes)


def tied_columns(right_base=CLAMPED, **changes):
    """Two columns, each with its own section. The right top, node 3, sways with the left top, node 1."""
    points = [(0, 0), (0, HEIGHT), (SPAN, 0), (SPAN, HEIGHT)]
    floors = (np.array([1, 3]),)
    return frame(
        points, [(0, 1), (2, 3)], {0: CLAMPED, 2: right_base}, diaphragms=floors, section=np.array([0, 1]), **changes
    )


def cantilever_stiffness(ei, compression=0.0):
    """The sideways force at a column's top for a unit of sway."""
    if not compression:
        return 3 * ei / HEIGHT**3
    k = math.sqrt(compression / ei)
    return compression * k / (math.tan(k * HEIGHT) - k * HEIGHT)


@pytest.fixture(params=["dense", "lanczos"])
def either_eigensolver(request, monkeypatch):
    if request.param == "lanczos":
        monkeypatch.setattr(eigen, "MAX_DENSE_EIGEN_UNKNOWNS", 0)


@pytest.mark.parametrize("has_inner_modes", [False, True])
@pytest.mark.parametrize(("storage", "count"), [("dense", 2), ("banded", 40), ("sparse", 40)])
def test_beam_on_a_sloping_roller(storage, count, has_inner_modes, monkeypatch):
    if storage == "sparse":
        monkeypatch.setattr(solvers, "MAX_BAND_ENTRIES", 0)
    middle = count // 2
    analysis = analysis_of(beam_on_slope(count, has_inner_modes=has_inner_modes), {(middle, Y): -10})
    displacements, reactions = solved(analysis, sections(EI))

    thrust = 5 * math.tan(SLOPE)
    assert reactions[0, [X, Y, RZ]] == approx([thrust, 5, 0])
    assert reactions[count, [X, Y, RZ]] == approx([-thrust, 5, 0])
    assert not reactions[1:count].any()
    shortening = thrust * SPAN / EA
    drop = shortening * math.tan(SLOPE)
    assert displacements[count, [X, Y]] == approx([-shortening, -drop])
    assert displacements[middle, Y] == approx(-10 * SPAN**3 / (48 * EI) - drop / 2)


def test_unknowns_are_renumbered_for_a_narrow_band():
    """The beam's nodes are shuffled, and a diaphragm ties its tip to a far node that is loaded."""
    count = 40
    node_at = np.random.default_rng(0).permutation(count + 1)
    points = [(SPAN * place / count, 0) for place in np.argsort(node_at)] + [(9, 0)]
    ends = [(node_at[place], node_at[place + 1]) for place in range(count)]
    floors = (np.array([node_at[count], count + 1]),)
    analysis = analysis_of(frame(points, ends, {node_at[0]: CLAMPED}, diaphragms=floors), {(count + 1, X): 1000})
    displacements, _ = solved(analysis, sections(EI))
    assert displacements[count + 1, X] == approx(1000 * SPAN / EA)


def test_settlement_of_a_sloping_roller_only_turns_the_beam():
    analysis = analysis_of(beam_on_slope(2), settlements={(2, Y): -0.012})
    displacements, reactions = solved(analysis, sections(EI))
    assert displacements[:, Y] == approx([0, -0.006, -0.012])
    assert displacements[:, RZ] == approx([-0.012 / SPAN] * 3)
    assert reactions == approx(np.zeros((3, 6)), abs=1e-9)


def test_a_sloping_roller_holds_its_node_at_right_angles_to_the_slope():
    dof_map = analysis_of(beam_on_slope(2)).dof_map
    along_slope = [math.cos(SLOPE), math.sin(SLOPE), 0]
    normal = [-math.sin(SLOPE), math.cos(SLOPE), 0]
    roller = np.array([2])
    assert dof_map.is_supported.tolist() == [True, False, True]
    assert not dof_map.holds_rotation.any()
    assert dof_map.holds_along(roller, np.array([along_slope, normal, [1, 0, 0]])).tolist() == [False, True, True]
    assert dof_map.holds_across(roller, np.array([along_slope, normal])).tolist() == [True, False]


def test_tied_columns_and_a_spring_share_a_load_by_their_stiffness():
    springs = np.zeros((4, 6))
    springs[3, X] = 500
    analysis = analysis_of(tied_columns(springs=springs), {(3, X): 20})
    displacements, reactions = solved(analysis, sections(EI, 3 * EI))
    left = cantilever_stiffness(EI)
    right = cantilever_stiffness(3 * EI)
    sway = 20 / (left + right + 500)
    assert displacements[[1, 3], X] == approx([sway, sway])
    assert reactions[:, X] == approx([-left * sway, 0, -right * sway, -500 * sway])


def test_second_order_sway_with_a_leaning_column():
    structure = tied_columns(right_base=[X, Y], second_order=True, has_inner_modes=True)
    analysis = analysis_of(structure, {(1, X): 5, (1, Y): -300, (3, Y): -400})
    displacements, _ = solved(analysis, sections(EI, EI))
    assert displacements[3, X] == approx(5 / (cantilever_stiffness(EI, 300) - 400 / HEIGHT))


@pytest.mark.usefixtures("either_eigensolver")
def test_an_unloaded_column_braces_the_one_that_it_is_tied_to():
    analysis = analysis_of(tied_columns(has_inner_modes=True), {(3, Y): -1})
    response = analysis.solve(sections(EI, EI), analysis.loading).response
    [modes] = Eigenmodes(analysis, response).buckling(case=0, count=1)
    [quotient] = buckling_quotients(response, 0, modes.stiffness_fractions, modes.shapes)

    alone = math.pi**2 * EI / (2 * HEIGHT) ** 2
    together = brentq(lambda load: cantilever_stiffness(EI, load) + cantilever_stiffness(EI), 1.01 * alone, 4 * alone)
    assert 1 / quotient == approx(together)


@pytest.mark.usefixtures("either_eigensolver")
def test_tied_columns_vibrate_as_one():
    analysis = analysis_of(tied_columns(has_inner_modes=True), weights={1: 20, 3: 30})
    response = analysis.solve(sections(EI, 3 * EI), analysis.loading).response
    shapes = Eigenmodes(analysis, response).vibration(1)
    gravity_over_omega_squared = vibration_quotients(response, np.ones(2), shapes)
    assert gravity_over_omega_squared == approx([50 / cantilever_stiffness(4 * EI)])


def test_gradients_pass_through_a_tie():
    analysis = analysis_of(tied_columns(), {(3, X): 20})
    constants = sections(EI, 3 * EI)
    solution = analysis.solve(constants, analysis.loading)
    sway = 20 / cantilever_stiffness(4 * EI)
    right_top = (np.array([3]), np.array([X]), np.array([0]))

    stiffer = constants[:1].astype(complex)
    stiffer[0, MOMENT_Z] = 1 / (EI + 1j * COMPLEX_STEP)
    changed = ChangedRows(np.array([0]), np.array([0]), stiffer)
    resized = response_to_sizes(solution, analysis.section_changes(np.array([0])), changed)
    assert resized.translation(*right_top).imag.item() / COMPLEX_STEP == approx(-sway / (4 * EI))

    taller = analysis.structure.coordinates.astype(complex)
    taller[[1, 3], Y] += 1j * COMPLEX_STEP
    reshaped = response_to_shape(solution, analysis.perturbed_loading(analysis.loading, taller))
    assert reshaped.translation(*right_top).imag.item() / COMPLEX_STEP == approx(3 * sway / HEIGHT)


@pytest.mark.parametrize("order", ["C", "F"])
def test_the_solver_takes_loads_on_every_dof(order):
    analysis = analysis_of(tied_columns())
    solve = analysis.solve(sections(EI, EI), analysis.loading).solver(0)
    flexibility = solve(np.eye(12, order=order))
    sway_dofs = np.ix_([3, 9], [3, 9])
    assert flexibility[sway_dofs] == approx(np.full((2, 2), 1 / cantilever_stiffness(2 * EI)))
    assert not flexibility[:3].any()


def test_tied_columns_in_another_shape():
    analysis = analysis_of(tied_columns(), {(3, X): 20})
    taller = analysis.with_coordinates(2 * analysis.structure.coordinates)
    displacements, _ = solved(taller, sections(EI, EI))
    assert displacements[3, X] == approx(2**3 * 20 / cantilever_stiffness(2 * EI))


def rigid_floor():
    """Four clamped columns. Their tops, nodes 4 to 7, follow node 8 in plan, which no element uses."""
    corners = [(3, 2), (-3, 2), (-3, -2), (3, -2)]
    points = [(x, y, z) for z in (0, HEIGHT) for x, y in corners] + [(0, 0, HEIGHT)]
    return frame(
        points,
        [(base, base + 4) for base in range(4)],
        dict.fromkeys(range(4), CLAMPED),
        diaphragms=(np.array([8, 4, 5, 6, 7]),),
    )


def test_rigid_floor_under_an_eccentric_load():
    displacements, reactions = solved(analysis_of(rigid_floor(), {(4, X): 10}), sections(EI))
    column = cantilever_stiffness(EI)
    shift = 10 / (4 * column)
    twist = -10 * 2 / (4 * column * (3**2 + 2**2) + 4 * GJ / HEIGHT)
    assert displacements[8, [X, Y, RZ]] == approx([shift, 0, twist])
    assert np.isnan(displacements[8, [Z, RX, RY]]).all()
    assert displacements[4, [X, Y, RZ]] == approx([shift - 2 * twist, 3 * twist, twist])
    assert reactions[0, X] == approx(-column * (shift - 2 * twist))
    assert not reactions[4:].any()


def test_a_rigid_floor_sways_until_two_of_its_nodes_are_held():
    analysis = analysis_of(rigid_floor())
    turning = analysis.pin_jointed_movement(held=np.array([4]))
    assert turning[4] == approx([0, 0, 0], abs=1e-9)
    assert np.abs(turning[6]) == approx([4 / 6, 1, 0], abs=1e-9)
    assert not analysis.pin_jointed_movement(held=np.array([4, 6])).any()


def test_mechanisms_are_found_through_ties():
    leaning = tied_columns(right_base=[X, Y])
    analysis_of(leaning)
    with pytest.raises(MechanismError) as untied:
        analysis_of(replace(leaning, diaphragms=()))
    assert (untied.value.node, untied.value.direction) == (3, X)

    leaning.fixed[0, RZ] = False
    with pytest.raises(MechanismError) as both_pinned:
        analysis_of(leaning)
    assert both_pinned.value.direction == X
