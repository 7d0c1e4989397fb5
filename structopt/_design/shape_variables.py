"""Shape variables: the parameters that move nodes."""

from collections.abc import Iterator

import numpy as np

from structopt._arrays import Array
from structopt._fem.elements import local_axes, near_vertical
from structopt._fem.structure import Structure, chords_of
from structopt._model.model import Model, with_values
from structopt._model.partial import start_value
from structopt._schema.tables import Link
from structopt._schema.variables import bounds_of, discrete_values


class ShapeVariables:
    """The parameters that have a range and that some coordinate follows. Coordinates are linear in them.

    Attributes:
        names: The id of each variable's parameter.
        lower: The least value of each.
        upper: The greatest value of each.
        start: The first value of each.
        options: By the number of a variable that is discrete, the values (options, 1) that it may take.
        motion: (variables, nodes, 3) how far each node moves for a unit of each variable.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._first_values = {parameter.id: start_value(parameter) for parameter in model.parameters}
        links = list(_linked_coordinates(model))
        followed = {link.parameter for _, _, link in links}
        given = {parameter.id: parameter.value for parameter in model.parameters if parameter.id in followed}
        bounds = {name: bounds_of(value) for name, value in given.items()}

        self.names = [name for name, (low, high) in bounds.items() if low < high]
        self.lower, self.upper = np.array([bounds[name] for name in self.names]).reshape(-1, 2).T
        self.start = np.array([self._first_values[name] for name in self.names])
        self.options: dict[int, Array] = {}
        for number, name in enumerate(self.names):
            if values := discrete_values(given[name]):
                self.options[number] = np.array(values)[:, None]

        self.motion = np.zeros((len(self.names), len(model.nodes), 3))
        # The coordinates with every variable at zero.
        self._origin = np.array([[_constant_part(value) for value in (node.x, node.y, node.z)] for node in model.nodes])
        for node, axis, link in links:
            if link.parameter in self.names:
                self.motion[self.names.index(link.parameter), node, axis] = link.scale
            else:
                self._origin[node, axis] += link.scale * self._first_values[link.parameter]

    @property
    def node_travel(self) -> Array:
        """(nodes,): a bound on the distance between any two positions that a node can take."""
        travel: Array = (self.upper - self.lower) @ np.sqrt(np.vecdot(self.motion, self.motion))
        return travel

    def coordinates(self, values: Array) -> Array:
        """(nodes, 3), with the variables at these values."""
        shift = values @ self.motion.reshape(-1, self._origin.size)
        coordinates: Array = self._origin + shift.reshape(-1, 3)
        return coordinates

    def parameter_values(self, values: Array) -> dict[str, float]:
        """By id, the value of every parameter of the model, with the variables at these values."""
        return self._first_values | dict(zip(self.names, values.tolist(), strict=True))

    def model_at(self, values: Array) -> Model:
        """The model with its parameters fixed at these values."""
        chosen = self.parameter_values(values)
        parameters = tuple(row.model_copy(update={"value": chosen[row.id]}) for row in self._model.parameters)
        return with_values(self._model, parameters=parameters)

    def compensating_rolls(self, structure: Structure, values: Array) -> dict[int, float]:
        """By element, the roll in degrees that keeps its local axes when the model is read afresh at these values.

        A vertical element's axes follow another rule. The search keeps each element's rule while the nodes move, so
        one that has become vertical, or stopped being so, needs a new roll.
        """
        chord = chords_of(self.coordinates(values), structure.ends, structure.arms)
        is_vertical = near_vertical(chord, structure.up)
        changed = np.flatnonzero(is_vertical != structure.is_vertical)
        if not structure.is_space or not len(changed):
            return {}
        direction = chord / np.linalg.norm(chord, axis=1, keepdims=True)
        searched_y = local_axes(direction, True, structure.is_vertical, structure.roll, structure.up)[:, 1]
        unrolled = local_axes(direction, True, is_vertical, 0 * structure.roll, structure.up)
        cosine = (searched_y * unrolled[:, 1]).sum(axis=1)
        sine = (searched_y * unrolled[:, 2]).sum(axis=1)
        rolls = np.degrees(np.arctan2(sine, cosine))
        return {int(element): float(rolls[element]) for element in changed}


def _linked_coordinates(model: Model) -> Iterator[tuple[int, int, Link]]:
    """The node, the axis and the link of each coordinate that follows a parameter."""
    if not model.parameters:
        return
    for number, node in enumerate(model.nodes):
        for axis, value in enumerate((node.x, node.y, node.z)):
            if isinstance(value, Link):
                yield number, axis, value


def _constant_part(coordinate: float | Link | None) -> float:
    if isinstance(coordinate, Link):
        return coordinate.offset
    return coordinate or 0.0
