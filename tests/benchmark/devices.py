"""The cases of cases/devices that have exact solutions, as both solvers need them stated."""

from dataclasses import dataclass
from typing import Any, Callable, Sequence

import mie
import resonances

LAYER_CELLS = 6  # as in the cases


@dataclass(frozen=True)
class Device:
    label: str
    case: str
    index: float
    radii: Sequence[float]  # from the outside in; glass and air take turns
    half_width: float  # without the layers
    field: str  # Ez or Hz, which the source drives and the probes read
    source: Sequence[float]
    signal: Callable[[Any], Any]
    frequency: float  # the one that the grid is chosen for
    probes: Sequence[Sequence[float]]
    interval: float  # between the probes' samples, roughly
    end: float
    errors: Callable[[Any, Any], tuple[float, ...]]  # of times and values; the first has a goal

    @property
    def dimension(self) -> int:
        return len(self.source)

    def cells_a_wavelength(self, resolution: float) -> float:
        return resolution / (self.frequency * self.index)


@dataclass(frozen=True)
class Trial:
    resolution: int  # cells a unit of length
    errors: tuple[float, ...]
    stepping: float  # seconds, as is the next
    whole: float


def scatterer(dimension: int, index: float, field: str) -> Device:
    theory, shape = mie.Scatterer(dimension, index, field), {2: "cylinder", 3: "sphere"}[dimension]
    return Device(f"{shape}, index {index:g}" + f", {field}" * (dimension == 2), shape, index, [1],
                  mie.HALF_WIDTH, field, [-mie.DISTANCE, 0, 0][:dimension], mie.signal,
                  mie.FREQUENCY, theory.probes, 0.25, mie.END,
                  lambda times, values: (theory.error(times, values),))


CYLINDERS = [scatterer(2, index, field) for index in (2, 3.4) for field in ("Ez", "Hz")]
SPHERE = scatterer(3, 2, "Ez")
RING = Device("ring", "ring", resonances.INDEX, [resonances.OUTER, resonances.INNER],
              resonances.HALF_WIDTH, "Ez", resonances.SOURCE, resonances.signal,
              max(resonances.GUESSES.values()), [resonances.PROBE], 1, resonances.END,
              lambda times, values: resonances.errors(times, values[0]))
