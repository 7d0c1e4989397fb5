"""The combinations of ASCE 7-22, sections 2.3 (LRFD) and 2.4 (ASD)."""

from collections.abc import Iterator, Sequence

from structopt._model.combinations.rules import Action, Rule, Term
from structopt._schema.combinations import LoadCase, StandardFactors

# Assembly, storage and garages may not take 0.5L.
_FULL_LIVE_CATEGORIES = ("C", "E", "F", "G")
# Ev = 0.2 SDS D.
_VERTICAL_SEISMIC = 0.2


class AsceRules:
    """The rows for these load cases. Snow is at strength level, as the 2022 edition maps it."""

    def __init__(self, cases: Sequence[LoadCase], overrides: StandardFactors) -> None:
        self._cases = cases
        self._has_half_live = bool(overrides.half_live)
        self._vertical_seismic = _VERTICAL_SEISMIC * (overrides.s_ds or 0.0)

    def lrfd(self) -> Iterator[Rule]:
        live = [self._companion_live()]
        roof = self._roof(0.5, snow=0.3)
        temperature = [self._action("temperature", 1.0)]
        wind = self._action("wind", 1.0)
        seismic = self._action("seismic", 1.0)

        yield Rule(1.4)
        yield Rule(1.2, self._action("live", 1.6), [roof, temperature])
        for leading in self._roof(1.6, snow=1.0):
            yield Rule(1.2, leading, [[*live, self._action("wind", 0.5)], temperature])
        yield Rule(1.2, wind, [live, roof, temperature])
        yield Rule(0.9, wind, [temperature])
        yield Rule(1.2 + self._vertical_seismic, seismic, [live, [self._action("snow", 0.15)]])
        yield Rule(0.9 - self._vertical_seismic, seismic)
        yield Rule(1.2, self._action("temperature", 1.2), [live, roof])

    def asd(self) -> Iterator[Rule]:
        live = self._action("live", 0.75)
        roof = self._roof(0.75, snow=0.525)
        temperature = [self._action("temperature", 0.75)]
        wind = self._action("wind", 0.6)
        seismic = self._action("seismic", 0.7)

        yield Rule(1.0)
        yield Rule(1.0, self._action("live", 1.0), [temperature])
        for leading in self._roof(1.0, snow=0.7):
            yield Rule(1.0, leading, [temperature])
        yield Rule(1.0, live, [roof, temperature], needs_companion=True)
        yield Rule(1.0, wind, [temperature])
        yield Rule(1.0, self._action("wind", 0.45), [[live], roof, temperature], needs_companion=True)
        yield Rule(0.6, wind, [temperature])
        yield Rule(1.0 + 0.7 * self._vertical_seismic, seismic)
        yield Rule(
            1.0 + 0.525 * self._vertical_seismic,
            self._action("seismic", 0.525),
            [[live], [self._action("snow", 0.1)]],
            needs_companion=True,
        )
        yield Rule(0.6 - 0.7 * self._vertical_seismic, seismic)
        yield Rule(1.0, self._action("temperature", 1.0))

    def service(self) -> Iterator[Rule]:
        """The standard only advises on these."""
        yield Rule(1.0)
        yield Rule(1.0, self._action("live", 1.0))
        for leading in self._roof(1.0, snow=0.7):
            yield Rule(1.0, leading)
        yield Rule(1.0, self._action("wind", 0.42), [[self._action("live", 0.5)]])
        yield Rule(1.0, self._action("temperature", 1.0))

    def _action(self, kind: str, factor: float) -> Action:
        return [Term(case, factor) for case in self._cases if case.kind == kind]

    def _roof(self, factor: float, snow: float) -> list[Action]:
        """Lr, S and R, of which a row takes one."""
        return [self._action("roof_live", factor), self._action("snow", snow), self._action("rain", factor)]

    def _companion_live(self) -> Action:
        terms = []
        for case, factor in self._action("live", 1.0):
            is_halved = self._has_half_live and case.category not in _FULL_LIVE_CATEGORIES
            terms.append(Term(case, factor / 2 if is_halved else factor))
        return terms
