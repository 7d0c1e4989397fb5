"""The errors and warnings that are gathered while a workbook is read, so that all are shown at once."""

import re
from collections.abc import Callable

from structopt._errors import Fault, InputProblem, Where, quoted
from structopt._model.source import Source

# Such as "1,5". With exactly three digits after it, the comma could mark thousands.
_SURE_DECIMAL_COMMA = re.compile(r"[-+]?[\d.]*,(\d{1,2}|\d{4,})")
# Such as "1.500", which is 1500 to someone who writes decimal commas.
_POINT_THAT_MAY_MARK_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


class ReadingLog:
    """What the readers of one workbook's sheets have found wrong or have skipped."""

    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        self._faults: list[Fault] = []
        self._errors: list[InputProblem] = []
        self._warnings: list[InputProblem] = []
        self._has_decimal_comma = False
        self._faults_if_decimal_comma: list[Fault] = []

    def fault(self, where: Where, message: str) -> None:
        """A value of the model cannot be read. Validation will say no more about it."""
        self._faults.append(Fault(where, message))

    def error(self, place: str, message: str) -> None:
        """Something other than a value is wrong, such as a header or a sheet's title."""
        self._errors.append(InputProblem(f"{self._file_name}, {place}", message))

    def warning(self, place: str, message: str) -> None:
        """Something was skipped or converted."""
        self._warnings.append(InputProblem(f"{self._file_name}, {place}", message))

    def record_decimal_mark(self, where: Where, text: str) -> None:
        """Call this for each number that is typed as text. "1.500" is a fault if any other has a decimal comma."""
        if _SURE_DECIMAL_COMMA.fullmatch(text):
            self._has_decimal_comma = True
        if _POINT_THAT_MAY_MARK_THOUSANDS.fullmatch(text):
            cause = f"other cells use a decimal comma, so the point in {quoted(text)} could mark thousands"
            self._faults_if_decimal_comma.append(Fault(where, f"{cause}. Enter it as a number."))

    def to_source(self, locate: Callable[[Where], str]) -> Source:
        """All that was gathered. `locate` gives the cell of a value of the model."""
        faults = list(self._faults)
        if self._has_decimal_comma:
            faults += self._faults_if_decimal_comma
        return Source(
            self._file_name, locate, faults=tuple(faults), problems=tuple(self._errors), notes=tuple(self._warnings)
        )
