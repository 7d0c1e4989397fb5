"""What the rows of one export share: units, names, and the list of what SAF could not hold."""

from collections.abc import Iterable, Iterator
from itertools import count
from typing import TypeAlias

from structopt._arrays import Mask
from structopt._formatting import named_ids
from structopt._io.exchange.plain import PlainElement, PlainStructure
from structopt._io.exchange.workbook_patch import NewValue
from structopt._io.saf.units import IMPERIAL, METRIC

# By the name of each column.
Cells: TypeAlias = dict[str, NewValue]
# Each row with the name of its sheet.
SheetRows: TypeAlias = Iterator[tuple[str, Cells]]


class ExportContext:
    """The scales are one unit of the model, in SAF's unit.

    Attributes:
        size: The scale of the dimensions of sections, of eccentricities and of settlements.
        stiffness: The scales of the six springs.
        nodes: The name in SAF of each, by id. So too `materials` and `sections`.
        fixed: By node, the directions (6,) in which the support that was written is rigid.
    """

    def __init__(self, structure: PlainStructure) -> None:
        self.structure = structure
        self.units = units = IMPERIAL if structure.units.length in ("in", "ft") else METRIC
        self.length = structure.units.meters / units.meters
        self.force = structure.units.newtons / units.newtons
        self.size = self.length / units.section_length
        self.stress = structure.units.newtons / structure.units.meters**2 / units.pascals
        self.density = structure.units.kilograms / units.kilograms / self.length**3
        self.stiffness = [self.force / self.length / units.spring] * 3
        self.stiffness += [self.force * self.length / units.rotational_spring] * 3
        self.fixed: dict[str, Mask] = {}
        self._omitted: dict[tuple[str, str], dict[str, None]] = {}
        self._numbers: dict[str, int] = {}
        self.nodes = self._listable("node", structure.nodes, ";")
        self.materials = self._listable("material", structure.materials, ";")
        tapers = [element for element in structure.elements.values() if element.section_end]
        self.sections = self._listable("section", structure.sections, ";," if tapers else "")

    def omit(self, noun: str, name: str, sentence: str) -> None:
        """`sentence` has {} in the place of all the nouns that it is given for."""
        self._omitted.setdefault((noun, sentence), {})[name] = None

    def omissions(self) -> list[str]:
        return [sentence.format(named_ids(noun, list(names))) for (noun, sentence), names in self._omitted.items()]

    def new_name(self, prefix: str) -> str:
        """For a row that has no id in the model."""
        self._numbers[prefix] = self._numbers.get(prefix, 0) + 1
        return f"{prefix}{self._numbers[prefix]}"

    def support_name(self, node: str) -> str:
        return f"S-{self.nodes[node]}"

    def is_reversed(self, element: PlainElement) -> bool:
        """An angle in SAF is the mirror image of ours, and so the same angle from its other end."""
        return bool(self.structure.sections[element.section].principal_angle)

    def _listable(self, noun: str, ids: Iterable[str], separators: str) -> dict[str, str]:
        names = {name: name for name in ids}
        taken = set(names)
        for name in names:
            plain = name.translate(dict.fromkeys(map(ord, separators), "_"))
            if plain != name:
                options = (plain if number == 1 else f"{plain} {number}" for number in count(1))
                names[name] = next(option for option in options if option not in taken)
                taken.add(names[name])
                self.omit(noun, name, "in the names of {}, _ takes the place of a sign that separates SAF's lists.")
        return names
