"""What is to be marked in one panel."""

from dataclasses import dataclass, field
from typing import Optional, Sequence

import numpy as np

from shtc.field import Array


@dataclass
class Section:
    """Positions have a column for each axis of the panel. A box is its two corners."""
    coordinates: list[Array] = field(default_factory=list)  # of the three lists of values
    materials: dict[str, Array] = field(default_factory=dict)  # those that vary
    smooth_sources: list[Array] = field(default_factory=list)
    initial: list[Array] = field(default_factory=list)  # how far it departs from its background
    supports: list[Array] = field(default_factory=list)  # the points of deltas along a curve
    points: list[tuple[str, str, Array, bool]] = field(default_factory=list)  # kind, name, at, near
    layers: list[Array] = field(default_factory=list)
    monitors: dict[str, Array] = field(default_factory=dict)


def varies(values: Array) -> bool:
    finite = values[np.isfinite(values)]
    return bool(finite.size and np.ptp(finite) > 1e-9 * np.max(abs(finite)))


def covered(points: Array, box: Array, coordinates: Sequence[Array]) -> Optional[Array]:
    """1 where a sheet that lies in the plane covers it. None for points along a curve."""
    bins = len(coordinates[0]) // 4
    full = np.histogram2d(points[:, 1], points[:, 0], bins, box.T[::-1].tolist())[0] > 0
    inner = full[1:-1, 1:-1] & full[:-2, 1:-1] & full[2:, 1:-1] & full[1:-1, :-2] & full[1:-1, 2:]
    return np.kron(full, np.ones((4, 4))) if 2 * inner.sum() > full.sum() else None
