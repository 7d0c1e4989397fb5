"""What a file holds that adds load or stiffness, and that cannot be read. It is refused unless the user skips it."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

from structopt._errors import ArgumentError, InputProblem, quoted, suggestion
from structopt._formatting import join_some, join_words

# The words that `--skip` takes.
Feature: TypeAlias = Literal[
    "shells",
    "solids",
    "links",
    "cables",
    "tendons",
    "curves",
    "tapers",
    "constraints",
    "supports",
    "members",
    "releases",
    "area-loads",
    "automatic-loads",
    "loads",
    "dynamic-cases",
    "cases",
    "combinations",
    "masses",
    "modifiers",
    "overwrites",
    "unchecked-sections",
    "tables",
]
FEATURES: tuple[Feature, ...] = get_args(Feature)
_SPELLINGS = {"areas": "shells", "plates": "shells", "slabs": "shells", "surfaces": "shells", "arcs": "curves"}
_MAX_NAMED = 4
_MAX_KINDS = 12


@dataclass
class Unread:
    """The things of one kind that were not read.

    Attributes:
        feature: What skips them.
        what: Their kind in the plural, such as "shells" or "distributed moments".
        names: Of each, in the file.
        only_for_design: Whether no analysed case is the worse for it. It then stops only a run that has limits.
    """

    feature: Feature
    what: str
    names: list[str] = field(default_factory=list)
    only_for_design: bool = False

    def __str__(self) -> str:
        named = [quoted(name) for name in dict.fromkeys(self.names) if name]
        return f"{self.what}: {len(self.names):,}" + (f" ({join_some(named, _MAX_NAMED)})" if named else "")


def feature_named(word: str) -> Feature:
    """Raises ModelError."""
    folded = word.strip().casefold().replace("_", "-").replace(" ", "-")
    for candidate in (folded, f"{folded}s"):
        for feature in FEATURES:
            if feature == _SPELLINGS.get(candidate, candidate):
                return feature
    hint = suggestion(word, FEATURES) or f" It takes {join_words(FEATURES, 'or')}."
    raise ArgumentError([InputProblem("--skip", f"{quoted(word)} is not a feature.{hint}")])


def _by_feature(unread: Iterable[Unread]) -> dict[Feature, str]:
    kinds: dict[Feature, list[str]] = {}
    for one in unread:
        kinds.setdefault(one.feature, []).append(str(one))
    return {feature: join_some(texts, _MAX_KINDS) for feature, texts in kinds.items()}


def refusals(unread: Iterable[Unread], skipped: Collection[Feature], file_name: str) -> list[InputProblem]:
    """One for each feature that is not skipped."""
    return [
        InputProblem(file_name, f"structopt cannot take these {text}. To go on without, add --skip {feature}.")
        for feature, text in _by_feature(unread).items()
        if feature not in skipped
    ]


def skipped_conditions(unread: Iterable[Unread]) -> list[dict[str, str]]:
    """Rows of the table `import_conditions`."""
    return [
        {
            "kind": "skipped",
            "text": f"It must not matter that these were skipped ({feature}): {text}.",
        }
        for feature, text in _by_feature(unread).items()
    ]
