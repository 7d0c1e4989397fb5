"""The options of a search, each declared once.

To add an option, add one entry to `Budget` or to `MethodParameters`, and read it from `SearchOptions`. Its setting in
a model's `search`, its validation, its keyword in Python and its flag on the command line follow from that entry.

The entries are annotations of TypedDicts so that a type checker can check the keywords of `design` and `minimize`.
`structopt --help` imports this module, so it must not import NumPy, SciPy or pydantic.
"""

from dataclasses import dataclass, field, make_dataclass, replace
from enum import Enum, auto
from typing import Annotated, Any, Literal, Self, TypedDict, get_args, get_type_hints

from structopt._formatting import join_words

Method = Literal["hybrid", "hhsa", "hs", "ihs", "ghs", "sqp"]
METHOD_NAMES: tuple[Method, ...] = get_args(Method)

# The methods of Fesanghary et al. (2008), and all the methods that keep a harmony memory.
_PUBLISHED_METHODS: tuple[Method, ...] = ("hhsa", "hs", "ihs", "ghs")
_HARMONY_METHODS: tuple[Method, ...] = ("hybrid", *_PUBLISHED_METHODS)


class NumberRange(Enum):
    """The numbers that an option accepts."""

    POSITIVE = auto()
    NOT_NEGATIVE = auto()
    FRACTION = auto()


@dataclass(frozen=True, kw_only=True)
class Option:
    """The declaration of one option.

    Attributes:
        description: Its text in the JSON Schema and in a workbook.
        help: Its text in `--help`.
        metavar: What stands for its value in `--help`.
        allowed: The range of a number.
        maximum: The largest number allowed, if there is one.
        default: Its value when it is not given. None leaves the choice to the method.
        usual: What the methods usually choose when it is not given. Only `--help` reads this.
        read_by: For a parameter of the methods, those that read it; any other warns. Empty for all other options.
        schedule: For a value held constant, the two options that vary it instead: at the start, and at the end.
        value_type: `int`, `float` or a `Literal` of words. It is filled in from the entry's annotation.
    """

    description: str
    help: str
    metavar: str
    allowed: NumberRange | None = None
    maximum: float | None = None
    default: Any = None
    usual: str | None = None
    read_by: tuple[Method, ...] = ()
    schedule: tuple[str, ...] = ()
    value_type: Any = None

    @property
    def words(self) -> tuple[str, ...]:
        """The words that the option accepts. Empty if it takes a number."""
        return get_args(self.value_type)


class MethodAndSeed(TypedDict, total=False):
    """Which search to run."""

    method: Annotated[
        Method | None,
        Option(
            description="The method; hybrid by default.",
            help=f"{join_words(METHOD_NAMES, 'or')}.",
            metavar="M",
            default="hybrid",
        ),
    ]
    seed: Annotated[
        int | None,
        Option(
            description="Fixes the result; 0 by default.",
            help="Fixes the result.",
            metavar="N",
            allowed=NumberRange.NOT_NEGATIVE,
            default=0,
        ),
    ]


class Budget(TypedDict, total=False):
    """How long a search may go on, whatever its method."""

    effort: Annotated[
        Literal["quick", "normal", "thorough"] | None,
        Option(
            description="How long to go on looking for a lighter design; normal by default.",
            help="quick, normal or thorough. Each verifies its result in full.",
            metavar="E",
            default="normal",
        ),
    ]
    max_analyses: Annotated[
        int | None,
        Option(
            description="Stop after this many analyses.",
            help="Stop after this many analyses.",
            metavar="N",
            allowed=NumberRange.POSITIVE,
        ),
    ]
    time_limit: Annotated[
        float | None,
        Option(
            description="Stop after this many seconds.",
            help="Stop the search after this long.",
            metavar="SECONDS",
            allowed=NumberRange.POSITIVE,
        ),
    ]


class WorkerOptions(TypedDict, total=False):
    """Where a search runs. The result never depends on it, so `SearchOptions` leaves these out."""

    jobs: Annotated[
        int | None,
        Option(
            description="The number of worker processes.",
            help="Worker processes, for long searches and studies.",
            metavar="N",
            allowed=NumberRange.POSITIVE,
            default=1,
        ),
    ]


class MethodParameters(TypedDict, total=False):
    """The parameters of harmony search, under the names that its literature uses."""

    hms: Annotated[
        int | None,
        Option(
            description="Harmony memory size.",
            help="Harmony memory size.",
            metavar="N",
            allowed=NumberRange.POSITIVE,
            maximum=10_000,
            usual="5",
            read_by=_HARMONY_METHODS,
        ),
    ]
    hmcr: Annotated[
        float | None,
        Option(
            description="The chance that a variable is taken from the memory.",
            help="Chance of taking a variable from the memory.",
            metavar="P",
            allowed=NumberRange.FRACTION,
            usual="0.6",
            read_by=_HARMONY_METHODS,
        ),
    ]
    par: Annotated[
        float | None,
        Option(
            description="The chance that it is then adjusted, held constant.",
            help="Pitch adjusting rate, held constant.",
            metavar="P",
            allowed=NumberRange.FRACTION,
            read_by=_HARMONY_METHODS,
            schedule=("par_min", "par_max"),
        ),
    ]
    par_min: Annotated[
        float | None,
        Option(
            description="That chance at the first improvisation.",
            help="That rate at the start.",
            metavar="P",
            allowed=NumberRange.FRACTION,
            usual="0.45",
            read_by=("hhsa", "ihs", "ghs"),
        ),
    ]
    par_max: Annotated[
        float | None,
        Option(
            description="That chance at the last improvisation.",
            help="That rate at the end.",
            metavar="P",
            allowed=NumberRange.FRACTION,
            usual="0.9",
            read_by=("hhsa", "ihs", "ghs"),
        ),
    ]
    bw: Annotated[
        float | None,
        Option(
            description="The bandwidth of an adjustment, in the variables' units, held constant.",
            help="Bandwidth in the variables' units, held constant.",
            metavar="X",
            allowed=NumberRange.POSITIVE,
            read_by=("hybrid", "hhsa", "hs", "ihs"),
            schedule=("bw_max", "bw_min"),
        ),
    ]
    bw_min: Annotated[
        float | None,
        Option(
            description="The bandwidth at the last improvisation.",
            help="Bandwidth at the end.",
            metavar="X",
            allowed=NumberRange.POSITIVE,
            usual="0.01",
            read_by=("hhsa", "ihs"),
        ),
    ]
    bw_max: Annotated[
        float | None,
        Option(
            description="The bandwidth at the first improvisation.",
            help="Bandwidth at the start.",
            metavar="X",
            allowed=NumberRange.POSITIVE,
            usual="4",
            read_by=("hhsa", "ihs"),
        ),
    ]
    pc: Annotated[
        float | None,
        Option(
            description="The share of improvised vectors that SQP improves.",
            help="Share of improvised vectors that SQP improves.",
            metavar="P",
            allowed=NumberRange.FRACTION,
            read_by=("hybrid", "hhsa"),
        ),
    ]
    improvisations: Annotated[
        int | None,
        Option(
            description="How many vectors to improvise.",
            help="How many vectors to improvise.",
            metavar="N",
            allowed=NumberRange.NOT_NEGATIVE,
            read_by=_HARMONY_METHODS,
        ),
    ]
    penalty: Annotated[
        float | None,
        Option(
            description="The weight on squared violations.",
            help="Weight on squared violations.",
            metavar="X",
            allowed=NumberRange.NOT_NEGATIVE,
            usual="1e9",
            read_by=_PUBLISHED_METHODS,
        ),
    ]
    equality_penalty: Annotated[
        float | None,
        Option(
            description="The same for equalities.",
            help="The same for equalities.",
            metavar="X",
            allowed=NumberRange.NOT_NEGATIVE,
            usual="1e9",
            read_by=_PUBLISHED_METHODS,
        ),
    ]


class SearchKeywords(Budget, MethodParameters):
    """The options that `design` and `minimize` take as `**parameters`. They name the others in their signatures."""


def _declared_in(*groups: type) -> dict[str, Option]:
    """The options of these TypedDicts by name, in the order of their entries."""
    options = {}
    for group in groups:
        for name, annotation in get_type_hints(group, include_extras=True).items():
            optional_type, option = get_args(annotation)
            value_type, _none_type = get_args(optional_type)
            options[name] = replace(option, value_type=value_type)
    return options


OPTIONS = _declared_in(MethodAndSeed, Budget, WorkerOptions, MethodParameters)
ENGINE_OPTIONS = _declared_in(MethodAndSeed, Budget, MethodParameters)

_OptionFields: Any = make_dataclass(
    "_OptionFields",
    [(name, option.value_type, field(default=option.default)) for name, option in ENGINE_OPTIONS.items()],
    frozen=True,
)


class SearchOptions(_OptionFields):  # type: ignore[misc]
    """The options of one search: a frozen dataclass with a field for each of `ENGINE_OPTIONS`.

    A field that is None was not given, and the method chooses its value.
    """

    def with_seed(self, seed: int) -> Self:
        return replace(self, seed=seed)

    def parameters(self) -> dict[str, float]:
        """The parameters of the methods that were given, by name."""
        values = {name: getattr(self, name) for name, option in ENGINE_OPTIONS.items() if option.read_by}
        return {name: value for name, value in values.items() if value is not None}

    def warnings(self) -> list[str]:
        """A warning for each parameter that was given, and that the method does not read."""
        unused = [name for name in self.parameters() if self.method not in ENGINE_OPTIONS[name].read_by]
        return [f"the method {self.method} has no use for {name}." for name in unused]


def first_given(*values: float | None) -> float:
    """The first value that is not None. Callers list the options that may set a value, and then its default."""
    return next(value for value in values if value is not None)
