"""One design with the results of its analyses, which is all that a check reads of it."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from structopt._arrays import Array, Index
from structopt._fem.assembly import Assembler
from structopt._fem.eigen import Eigenmodes
from structopt._fem.response import Response


@dataclass(frozen=True)
class DesignState:
    """The sizes of a design and its response.

    To find derivatives, the same checks are run on a perturbed state. Its sizes and responses are complex, and have a
    leading axis with one entry for each perturbation. So a check must index them from the right, with `...`.

    Attributes:
        dimensions: (..., sections, columns), in the model's unit of section size. See `SectionData.dimension_column`.
        properties: (..., sections, properties), in the model's unit of length. Both go on with the rows of
            `SectionData.tapered`.
        response: Of the model's own analysis, in first or second order.
        first_order: The same loads in first order.
        code_responses: One for each of the context's `code_analyses`.
        code_unstable: For each of those, the reason why a case is unstable, by the number of the case.
        assembler: That of the model's own analysis, in the unperturbed design's shape.
        modes: The buckling and vibration modes. They are always those of the unperturbed design.
        profiles: (sections,) the number of each section's chosen profile among those that it may take.
        cache: What checks have worked out on the unperturbed design, and need again for their derivatives.
        unperturbed: Of a perturbed state, the design itself.
        is_approximate: Whether a perturbed state leaves out what a step does to the forces elsewhere.
    """

    dimensions: Array
    properties: Array
    response: Response
    first_order: Response
    code_responses: tuple[Response, ...]
    code_unstable: tuple[dict[int, str], ...]
    assembler: Assembler
    modes: Eigenmodes
    profiles: Index
    cache: dict[object, Any] = field(default_factory=dict)
    unperturbed: "DesignState | None" = None
    is_approximate: bool = False

    @property
    def is_perturbed(self) -> bool:
        return self.unperturbed is not None

    def perturbed(
        self,
        dimensions: Array,
        properties: Array,
        response: Response,
        first_order: Response,
        code_responses: tuple[Response, ...],
        is_approximate: bool = False,
    ) -> Self:
        """The same design with these values, which carry complex steps. It shares the modes and the cache."""
        return replace(
            self,
            dimensions=dimensions,
            properties=properties,
            response=response,
            first_order=first_order,
            code_responses=code_responses,
            unperturbed=self,
            is_approximate=is_approximate,
        )
