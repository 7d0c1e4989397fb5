"""The table of the steel codes: all that the `code` limit knows of the differences between them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from structopt._arrays import Array, Index
from structopt._codes.aisc import Aisc
from structopt._codes.aisc.strength import Method
from structopt._codes.eurocode import Eurocode
from structopt._codes.eurocode.settings import Settings
from structopt._codes.inputs import Actions, Rules, SteelSection
from structopt._limits.code.analyses import CodeAnalysis, DirectAnalysis, SwayImperfectionAnalysis
from structopt._limits.core.context import CheckContext
from structopt._schema.limit_row import LimitRow


class JointImperfectionSize(NamedTuple):
    """The chord rotation of the imperfections that are found for axial forces, and for moments."""

    for_axial_force: float
    for_moment: float


@dataclass(frozen=True, kw_only=True)
class SteelCode:
    """One value of a limit's column `code`.

    Attributes:
        build_rules: Makes its member checks, from those of its options that the limit gives, by name.
        build_analysis: Makes the analysis that it demands, for some of the model's cases.
        joint_imperfection: How far the members are out of line where their joints are offset.
        options: The columns of the limit that belong to it.
        customary_force_units: It is worked in kip and in if the model has one of these units, and else in N and mm.
        to_factored_loads: The factored loads over those that it checks, for the stiffness that a brace needs.
        reads_all_moment_diagrams: Whether the rules read the diagrams of the member's major moment and of the bay's
            minor moment. All read that of the segment's major moment. Such rules supply P-δ, and take C1 from a mode.
        cross_section_ratio: For rules that check the forces acting together at the critical cross-section: from the
            rules, a section and its actions, the ratio that decides which cross-section that is.
    """

    build_rules: Callable[[dict[str, Any]], Rules]
    build_analysis: Callable[[CheckContext, Index], CodeAnalysis]
    joint_imperfection: JointImperfectionSize
    options: tuple[str, ...] = ()
    customary_force_units: tuple[str, ...] = ()
    to_factored_loads: float = 1.0
    reads_all_moment_diagrams: bool = False
    cross_section_ratio: Callable[[Any, SteelSection, Actions], Array] | None = None

    def rules_for(self, limit: LimitRow) -> Rules:
        values = {option: getattr(limit, option) for option in self.options}
        return self.build_rules({option: value for option, value in values.items() if value is not None})


def _aisc_360(method: Method) -> SteelCode:
    return SteelCode(
        build_rules=lambda _options: Aisc(method),
        build_analysis=lambda context, cases: DirectAnalysis(context.loading, cases, method.alpha),
        # A kink of 1/200 on both sides of a brace gives the 1% of Appendix 6.2. For bending it is the 0.003 of
        # the direct analysis method, whose reduced stiffness allows for the rest.
        joint_imperfection=JointImperfectionSize(for_axial_force=1 / 200, for_moment=0.003),
        customary_force_units=("lbf", "kip"),
        to_factored_loads=1.5 if method.is_asd else 1.0,
    )


# The keys are the values of `CodeName`, which is written apart so that the schema loads without the codes.
STEEL_CODES: dict[str, SteelCode] = {
    "AISC 360-22 LRFD": _aisc_360(Method(is_asd=False)),
    "AISC 360-22 ASD": _aisc_360(Method(is_asd=True)),
    "EN 1993-1-1": SteelCode(
        build_rules=lambda options: Eurocode(Settings(**options)),
        build_analysis=lambda context, cases: SwayImperfectionAnalysis(context.loading, cases, context.scales.meters),
        # 5.3.2(5) for bracing. For bending, a kink of 1/150 on both sides is the bow of L/300 in Table 5.1.
        joint_imperfection=JointImperfectionSize(for_axial_force=1 / 200, for_moment=1 / 150),
        options=("gamma_m0", "gamma_m1", "gamma_m2", "ltb_method", "modify_ltb", "load_height"),
        reads_all_moment_diagrams=True,
        cross_section_ratio=Eurocode.at_cross_section,
    ),
}


def steel_code_of(limit: LimitRow) -> SteelCode:
    """The code that a `code` limit names."""
    return STEEL_CODES[str(limit.code)]
