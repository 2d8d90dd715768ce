"""Arrays that stay in their files until they are indexed."""

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Callable, Union

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import xarray

Array = NDArray[Any]
Index = tuple[Union[int, slice], ...]  # an entry for each axis; a slice ascends
AXES = "xyz"


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """`field[10, ::2]` reads those points, and `numpy.asarray(field)` all of them."""
    name: str
    coords: dict[str, Array]  # of each axis, in their order
    dtype: "np.dtype[Any]"
    read: Callable[[Index], Array]  # no closure, which could not be pickled

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(self.coords)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.coords.values()))

    @property
    def positions(self) -> dict[str, Array]:
        """Along x, y and z, as far as the grid has them, be they of cells or of vertices."""
        found = {dim.removesuffix("_vertex"): points for dim, points in self.coords.items()}
        return {axis: found[axis] for axis in AXES if axis in found}

    def __getitem__(self, key: Any) -> Array:
        keys: list[Any] = list(key) if isinstance(key, tuple) else [key]
        at = next((k for k, entry in enumerate(keys) if entry is Ellipsis), len(keys))
        del keys[at:at + 1]
        keys[at:at] = [slice(None)] * (len(self.shape) - len(keys))
        if len(keys) > len(self.shape):
            raise IndexError(f"{self.name} has only the axes {', '.join(self.dims)}")
        picks = [range(count)[entry] for count, entry in zip(self.shape, keys)]
        spans = [pick for pick in picks if isinstance(pick, range)]
        if not all(spans):
            return np.empty([len(span) for span in spans], self.dtype)
        values = self.read(tuple(
            slice(min(pick[0], pick[-1]), max(pick[0], pick[-1]) + 1, abs(pick.step))
            if isinstance(pick, range) else pick for pick in picks))
        return np.asarray(values)[tuple(slice(None, None, np.sign(span.step)) for span in spans)]

    def __array__(self, dtype: Any = None, copy: Any = None) -> Array:
        return np.asarray(self[...], dtype)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{dim}: {count}" for dim, count in zip(self.dims, self.shape))
        return f"<Field {self.name} ({sizes}) {self.dtype}>"

    def component(self, name: str, number: int) -> "Field":
        """One entry of the last axis."""
        return replace(self, name=name, coords=dict(list(self.coords.items())[:-1]),
                       read=partial(read_component, self.read, number))

    def to_xarray(self) -> "xarray.DataArray":
        from shtc.labelled import data_array
        return data_array(self)


def read_component(read: Callable[[Index], Array], number: int, index: Index) -> Array:
    return read((*index, number))


def stacked(count: int, index: Index, read: Callable[[int, Index], Array]) -> Array:
    """Reads from `count` layers, of which the index's first entry chooses."""
    if isinstance(index[0], slice):
        return np.stack([read(layer, index[1:]) for layer in range(count)[index[0]]])
    return read(index[0], index[1:])
