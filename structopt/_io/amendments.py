"""What the user asks for beside a model's file: a steel code, a further partial model, and features to skip."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from typing import Self

from pydantic import ValidationError

from structopt._errors import ArgumentError, InputProblem
from structopt._io.exchange.unread import Feature, feature_named
from structopt._limits.code import CodeColumns
from structopt._model.messages import faults_of


@dataclass(frozen=True)
class Amendments:
    """`--code`, `--with` and `--skip`."""

    code: str | None = None
    with_file: str | PathLike[str] | None = None
    skip: frozenset[Feature] = frozenset()

    @classmethod
    def of(cls, code: str | None, with_file: str | PathLike[str] | None, skip: str | Iterable[str]) -> Self:
        """From the words that a user gave. Raises ModelError."""
        try:
            name = CodeColumns.model_validate({"code": code}).code
        except ValidationError as error:
            raise ArgumentError(InputProblem("--code", one.message) for one in faults_of(error, CodeColumns)) from None
        words = [word for text in ([skip] if isinstance(skip, str) else skip) for word in text.split(",")]
        return cls(name, with_file, frozenset(map(feature_named, words)))

    @property
    def changes_model(self) -> bool:
        return self.code is not None or self.with_file is not None


NO_AMENDMENTS = Amendments()
