"""The settings of a search."""

from dataclasses import dataclass, fields

_SCHEDULES = ("par_min", "par_max", "bw_min", "bw_max")
_PUBLISHED = ("hms", "hmcr", "par", "improvisations", "penalty", "equality_penalty")

# The parameters that each method reads.
PARAMETERS = {
    "hybrid": ("hms", "hmcr", "par", "bw", "pc", "improvisations"),
    "hhsa": (*_PUBLISHED, "bw", *_SCHEDULES, "pc"),
    "hs": (*_PUBLISHED, "bw"),
    "ihs": (*_PUBLISHED, "bw", *_SCHEDULES),
    "ghs": (*_PUBLISHED, "par_min", "par_max"),
    "sqp": (),
}


@dataclass(frozen=True)
class SearchOptions:
    """A parameter that is None has its method's default."""

    method: str = "hybrid"
    seed: int = 0
    max_analyses: int | None = None
    time_limit: float | None = None
    hms: int | None = None
    hmcr: float | None = None
    par: float | None = None
    par_min: float | None = None
    par_max: float | None = None
    bw: float | None = None
    bw_min: float | None = None
    bw_max: float | None = None
    pc: float | None = None
    improvisations: int | None = None
    penalty: float | None = None
    equality_penalty: float | None = None

    def parameters(self) -> dict[str, float]:
        """Those that were given."""
        names = [field.name for field in fields(self) if field.name in PARAMETERS["hhsa"]]
        return {name: getattr(self, name) for name in names if getattr(self, name) is not None}

    def warnings(self) -> list[str]:
        unused = [name for name in self.parameters() if name not in PARAMETERS[self.method]]
        return [f"the method {self.method} has no use for {name}." for name in unused]


def first_given(*values: float | None) -> float:
    return next(value for value in values if value is not None)
