"""The scaling and the active set that the local searches share, against their definitions."""

import numpy as np
import pytest
from pytest import approx

from structopt._optimize.continuous.active_set import ActiveSetSlots, select_active_set
from structopt._optimize.problem import Problem
from structopt._optimize.scaling import VariableScaling, log_constraints
from structopt._optimize.tuning import ActiveSetSize


class SizeAndShape(Problem):
    """One size and one other variable, with six constraints in two groups."""

    lower = np.array([1.0, -5.0])
    upper = np.array([100.0, 5.0])
    is_size = np.array([True, False])
    constraint_groups = np.array([0, 0, 0, 0, 1, 1])

    def evaluate(self, x):
        raise NotImplementedError


ORIGIN = np.array([4.0, 1.0])
THREE = ActiveSetSize(per_variable=1, extra=1)


@pytest.mark.parametrize(("power", "scaled_size", "size_derivative"), [(0.5, 2, 8), (0, np.log(4), 16)])
def test_sizes_are_scaled_by_their_power_and_others_by_their_range(power, scaled_size, size_derivative):
    scaling = VariableScaling(SizeAndShape(), ORIGIN, power, bound_tolerance=0, size_weights=3.0, units_per_range=2)
    x = np.array([16.0, -4.0])
    y = np.array([3 * scaled_size, -1])
    assert scaling.scaled(x) == approx(y)
    assert scaling.unscaled(y) == approx(x)
    assert scaling.derivative(x) == approx([size_derivative / 3, 5])
    assert scaling.derivative_at_origin() == approx([4 / 3, 5])


def test_a_step_that_ends_near_or_beyond_a_bound_lands_on_it():
    scaling = VariableScaling(SizeAndShape(), ORIGIN, 0.5, bound_tolerance=1e-7)
    assert scaling.unscaled(scaling.lower + 1e-8).tolist() == [1, -5]
    assert scaling.unscaled(scaling.upper + 1).tolist() == [100, 5]


def test_the_logarithm_of_a_utilization_goes_on_as_its_tangent():
    values, divisors = log_constraints(np.array([2, 1, 0.25, 0, -1]), log_above=0.25)
    assert values == approx([-np.log(2), 0, np.log(4), np.log(4) + 1, np.log(4) + 5])
    assert divisors.tolist() == [2, 1, 0.25, 0.25, 0.25]


def test_the_worst_of_each_group_is_active_before_the_third_of_another():
    values = np.array([0.30, 0.31, 0.32, 0.33, 0.9, 0.4])
    assert sorted(select_active_set(SizeAndShape(), values, THREE)) == [0, 1, 5]
    assert sorted(select_active_set(SizeAndShape(), values, THREE, min_utilization=0.685)) == [0, 1]


def test_a_constraint_keeps_its_slot_while_it_is_active():
    slots = ActiveSetSlots(SizeAndShape(), np.array([0, 0, 0.9, 0.9, 0, 0.9]), THREE)
    before = slots.constraints.tolist()
    assert sorted(before) == [0, 1, 4]
    slots.update(np.array([0, 0.9, 0.9, 0, 0, 0.9]))
    assert slots.constraints.tolist() == [3 if constraint == 1 else constraint for constraint in before]
