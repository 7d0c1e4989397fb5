"""From the load cases as they are given to the cases that are analysed."""

from dataclasses import replace

import numpy as np

from structopt._arrays import Array
from structopt._design.row_numbers import RowNumbers
from structopt._fem.structure import Loads
from structopt._model.model import Model, case_table_of


def combined_loads(loads: Loads, model: Model, numbers: RowNumbers) -> Loads:
    """With a case to analyse for each of `numbers["cases"]`. The loads may carry a complex step."""
    return replace(loads, factors=_combination_factors(model, numbers))


def _combination_factors(model: Model, numbers: RowNumbers) -> Array:
    """(cases, load cases): the factor on each load case. The load cases come first, each on its own."""
    factors = np.eye(len(numbers["cases"]), len(numbers["load cases"]))
    for combination_id, combination in case_table_of(model).combinations.items():
        case = numbers["cases"][combination_id]
        for name, factor in combination.factors.items():
            factors[case, numbers["load cases"][name]] = factor
    return factors
