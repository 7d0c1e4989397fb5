"""Shape variables: the parameters that move nodes."""

from dataclasses import replace

import numpy as np

from structopt._arrays import Array
from structopt._fem.elements import local_axes, near_vertical
from structopt._fem.structure import Structure
from structopt._model.model import Model, with_values
from structopt._model.partial import first_value
from structopt._schema.fields import bounds_of, discrete_values
from structopt._schema.tables import Link


class ShapeVariables:
    """`names` are the parameters that vary and move a node. `motion` is (variables, nodes, 3)."""

    def __init__(self, model: Model) -> None:
        self._model = model
        first = {row.id: first_value(row) for row in model.parameters}
        links = [
            (number, axis, value)
            for number, node in enumerate(model.nodes if first else ())
            for axis, value in enumerate((node.x, node.y, node.z))
            if isinstance(value, Link)
        ]
        used = {link.parameter for _, _, link in links}
        ranges = {row.id: bounds_of(row.value) for row in model.parameters if row.id in used}
        self.names = [name for name, (low, high) in ranges.items() if low < high]
        self.lower, self.upper = np.array([ranges[name] for name in self.names]).reshape(-1, 2).T
        self.start = np.array([first[name] for name in self.names])
        self._first = first
        listed = {row.id: discrete_values(row.value) for row in model.parameters}
        self.options = {
            number: np.array(listed[name])[:, None] for number, name in enumerate(self.names) if listed[name]
        }
        self.motion = np.zeros((len(self.names), len(model.nodes), 3))
        self._base = np.array(
            [[0.0 if isinstance(v, Link) else v or 0.0 for v in (n.x, n.y, n.z)] for n in model.nodes]
        )
        for node, axis, link in links:
            self._base[node, axis] = link.offset
            if link.parameter in self.names:
                self.motion[self.names.index(link.parameter), node, axis] = link.scale
            else:
                self._base[node, axis] += link.scale * first[link.parameter]

    def coordinates(self, values: Array) -> Array:
        coordinates: Array = self._base + (values @ self.motion.reshape(-1, self._base.size)).reshape(-1, 3)
        return coordinates

    def values(self, values: Array) -> dict[str, float]:
        """Of all the parameters."""
        return self._first | dict(zip(self.names, values.tolist(), strict=True))

    def fixed(self, values: Array) -> Model:
        """The model with its parameters at these values."""
        chosen = self.values(values)
        rows = tuple(row.model_copy(update={"value": chosen[row.id]}) for row in self._model.parameters)
        return with_values(self._model, parameters=rows)

    def rolls(self, structure: Structure, values: Array) -> dict[int, float]:
        """New rolls for the elements that have crossed the 1° of vertical, so that a fresh reading keeps their axes."""
        chord = np.diff(self.coordinates(values)[structure.ends], axis=1)[:, 0]
        is_vertical = near_vertical(chord)
        if not structure.is_space or (is_vertical == structure.is_vertical).all():
            return {}
        direction = chord / np.linalg.norm(chord, axis=1, keepdims=True)
        kept = local_axes(direction, structure)[:, 1]
        fresh = local_axes(direction, replace(structure, is_vertical=is_vertical, roll=0 * structure.roll))
        angles = np.degrees(np.arctan2((kept * fresh[:, 2]).sum(axis=1), (kept * fresh[:, 1]).sum(axis=1)))
        return {
            int(element): float(angles[element]) for element in np.flatnonzero(is_vertical != structure.is_vertical)
        }
