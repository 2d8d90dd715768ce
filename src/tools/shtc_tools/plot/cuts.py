"""Lines and planes out of a snapshot. Only the points that are drawn are read."""

from dataclasses import dataclass
from typing import Any, Sequence

import numpy as np

from shtc import Snapshot
from shtc.field import Array

MOST_POINTS = {1: 100_000, 2: 2048}  # along an axis of a line and of a map; more are strided over


@dataclass(frozen=True)
class Plane:
    axis: str
    position: float


@dataclass(frozen=True)
class Cut:
    """`values` has the axes of `coordinates` in reverse: z, y, x, as in the file."""
    label: str
    values: Array
    coordinates: dict[str, Array]
    fixed: dict[str, float]


def field_of(snapshot: Snapshot, name: str) -> str:
    return snapshot.components.get(name, (name,))[0]


def extents(snapshot: Snapshot) -> dict[str, tuple[float, float]]:
    """Of the axes along which every field has more than one point."""
    fields = [field.positions for field in snapshot.fields.values()]
    return {axis: (min(c[axis][0] for c in fields), max(c[axis][-1] for c in fields))
            for axis in fields[0] if all(len(c[axis]) > 1 for c in fields)}


def cut_of(snapshot: Snapshot, name: str, planes: Sequence[Plane], frequency: int = 0) -> Cut:
    """A component, or a field's magnitude, on the points nearest to the planes.

    A Fourier monitor's is complex, and at the frequency of that number.
    """
    field = snapshot.field(name)
    points, positions = field.positions, {plane.axis: plane.position for plane in planes}
    free = [axis for axis in extents(snapshot) if axis not in positions]
    nearest = {axis: int(np.argmin(abs(c - positions.get(axis, c[0]))))
               for axis, c in points.items() if axis not in free}
    strides = {axis: slice(None, None, -(-len(points[axis]) // MOST_POINTS[len(free)]))
               for axis in free}
    index: list[Any] = [frequency] if "frequency" in field.dims else []
    index += [nearest.get(axis, strides.get(axis)) for axis in reversed(points)]
    values = field[tuple(index)].astype(np.promote_types(field.dtype, float))
    if name not in snapshot.components:
        values[..., 3:] *= np.sqrt(2)  # a tensor's off-diagonals count twice
        name, values = f"|{name}|", np.linalg.norm(values, axis=-1)
    return Cut(name, values, {axis: points[axis][strides[axis]] for axis in free},
               {axis: float(points[axis][i]) for axis, i in nearest.items()})
