"""A design's state after a complex step in its sizes or its shape: the direct method of sensitivity analysis.

The forces that a step puts out of balance are solved for with the design's own factorisation, which gives the
derivative of the displacements as their imaginary part.
"""

from dataclasses import replace

from structopt._arrays import Array
from structopt._design.size_variables import PerturbedSections
from structopt._design.trial import Trial
from structopt._fem.perturbation import SectionChanges, response_to_shape, response_to_sizes
from structopt._fem.response import Response
from structopt._fem.solution import Solution
from structopt._limits.core.state import DesignState


def state_with_sizes(trial: Trial, perturbed: PerturbedSections, changes: SectionChanges) -> DesignState:
    """With one perturbation for each variable. `changes` lists the elements that each of them alters."""

    def response_of(solution: Solution) -> Response:
        return response_to_sizes(solution, changes, perturbed.constants)

    response = response_of(trial.solution)
    first_order = response_of(trial.solution.first_order) if trial.solution.first_order else response
    code_responses = tuple(response_of(solved.solution) for solved in trial.code_analyses)

    state = trial.state
    count = len(changes.section)
    dimensions = perturbed.dimensions.put_in(state.dimensions, count)
    properties = perturbed.properties.put_in(state.properties, count)
    return state.perturbed(dimensions, properties, response, first_order, code_responses)


def state_with_forces_held(trial: Trial, perturbed: PerturbedSections, count: int) -> DesignState:
    """With a step in each of so many variables, for checks that read the sections alone. Nothing is solved for."""
    state = trial.state
    section_constants = perturbed.constants.put_in(state.response.section_constants, count)
    response = replace(state.response, section_constants=section_constants)
    dimensions = perturbed.dimensions.put_in(state.dimensions, count)
    properties = perturbed.properties.put_in(state.properties, count)
    return state.perturbed(dimensions, properties, response, response, state.code_responses, is_approximate=True)


def state_with_coordinates(trial: Trial, coordinates: Array, may_approximate: bool) -> DesignState:
    """With one perturbation: the complex step that these coordinates carry.

    With `may_approximate`, a code's analyses leave out how the geometric stiffness changes with the axial forces.
    """
    analysis = trial.analysis
    solution = trial.solution
    state = trial.state
    loading = analysis.perturbed_loading(state.response.loading, coordinates)
    response = response_to_shape(solution, loading)
    first_order = response_to_shape(solution.first_order, loading) if solution.first_order else response
    code_responses = []
    for code_analysis, code_solution in trial.code_analyses:
        code_loading = code_analysis.perturbed_loading(code_analysis.loading, coordinates)
        code_responses.append(response_to_shape(code_solution, code_loading, is_exact=not may_approximate))
    return state.perturbed(state.dimensions[None], state.properties[None], response, first_order, tuple(code_responses))
