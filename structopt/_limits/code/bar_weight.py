"""What the rules need to bend a truss bar under its own weight: its span, and the share of gravity across it."""

from typing import Any

import numpy as np

from structopt._arrays import Array, Index
from structopt._fem.response import Response
from structopt._fem.structure import WEIGHT
from structopt._limits.code.basis import DesignBasis
from structopt._limits.core.context import CheckContext
from structopt._limits.core.items import Items
from structopt._schema.grades import with_grade_defaults
from structopt._sections.terms import absolute


class BarWeight:
    """For the items of one check. A tension-only bar hangs as a cable, and is left out."""

    def __init__(self, context: CheckContext, basis: DesignBasis) -> None:
        structure = context.structure
        self._context = context
        self._basis = basis
        self._is_strut = ~structure.is_frame & ~structure.is_tension_only
        self._in_divided_part = np.flatnonzero(self._is_strut & (basis.parts.first_element != basis.parts.last_element))
        self._weight_factor = np.abs(context.loading.self_weight)
        self._applies = bool(self._is_strut.any() and self._weight_factor.any())
        materials = {row.id: with_grade_defaults(row, context.scales) for row in context.model.materials}
        densities = [materials[section.material].density or 0 for section in context.model.sections]
        self._unit_weight = np.array(densities) * context.scales.weight

    def added_to(self, major: Array, minor: Array, response: Response, items: Items) -> dict[str, Any]:
        """The fields of `Actions` for these moments and for the weight. A bar is given the moments of a simple span."""
        if not self._applies:
            return {"moment_major": major, "moment_minor": minor}
        structure = self._context.structure
        units = self._basis.units
        elements = response.loading.elements
        element = self._most_bent_in_part(response)[items.element]
        section = structure.section[element]
        factor = self._is_strut[element] * self._weight_factor[items.case]
        length = np.where(factor > 0, elements.length[element], 0)
        along_y, along_z = absolute(elements.axes[element, 1:, structure.up.axis]).T * factor

        unit_weight = self._unit_weight[section] * units.per_model_unit("unit weight")
        moment = response.section_constants[..., section, WEIGHT] * length**2 / 8 * units.per_model_unit("moment")
        return {
            "moment_major": major + along_y * moment,
            "moment_minor": minor + along_z * moment,
            "bar_length": length * units.per_model_unit("length"),
            "weight_major": along_y * unit_weight,
            "weight_minor": along_z * unit_weight,
        }

    def _most_bent_in_part(self, response: Response) -> Index:
        """By the first element of each part: the one of its bars that has the greatest moment."""
        elements = response.loading.elements
        bars = self._in_divided_part
        rise = elements.axes[bars, 0, self._context.structure.up.axis].real
        bending = elements.length[bars].real ** 2 * np.sqrt(np.maximum(1 - rise**2, 0))
        in_order = bars[np.argsort(bending, kind="stable")]
        most_bent = response.loading.all_elements.copy()
        most_bent[self._basis.parts.first_element[in_order]] = in_order  # the last of each part stays
        return most_bent
