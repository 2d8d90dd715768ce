"""A model of larger runs. It extends what was counted, and assumes the network.

    step = compute + copying + waiting + reductions * latency * log2(ranks)

Copying is the measured halo time of the rank that had least, and keeps its cost per byte, but for
faces normal to x costing more. Compute is all the rest of the measured step, and keeps its cost
per cell. The counts of exchanges and of reductions stay as they were. An exchange travels in two
batches, each while a part of the block is swept (src/grid/layout.h), and a rank waits for whatever
a batch takes beyond that:

    waiting = sum over batches of max(0, messages * latency + bytes / bandwidth - sweeping)
"""

import itertools
import math
from dataclasses import dataclass
from typing import Iterator, Sequence

from shtc_tools.scaling.measure import Measurement
from shtc_tools.scaling.study import spread

RANKS = (10, 30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000)
NARROWEST_BLOCK = 4  # the halo of the widest stencil

# The share of SIMM's step that lies between a send and its wait; the benchmark's part `overlap`
# checks it. The rest, such as the KSP's vector operations, hides no message.
SIMM_COVER = 0.4


@dataclass(frozen=True)
class Network:
    latency: float  # seconds a message
    bandwidth: float  # bytes a second and rank

    def halo(self, messages: float, message_bytes: float) -> float:
        return messages * self.latency + message_bytes / self.bandwidth

    def reductions(self, count: float, ranks: int) -> float:
        return count * self.latency * math.log2(ranks)


@dataclass(frozen=True)
class Prediction:
    ranks: int
    block: list[float]  # cells of a rank along each axis
    messages: float
    message_bytes: float
    compute: float  # these four in seconds a step
    copying: float
    waiting: float
    reductions: float

    @property
    def halo(self) -> float:
        return self.copying + self.waiting

    @property
    def step_seconds(self) -> float:
        return self.compute + self.halo + self.reductions

    @property
    def rank_speed(self) -> float:
        return math.prod(self.block) / self.step_seconds


@dataclass(frozen=True)
class Batch:
    """What the busiest rank sends at once."""
    messages: float
    points: float
    window: float  # the share of the block that is swept meanwhile


def parcels(base: Measurement, block: Sequence[float], partition: Sequence[int],
            depths: tuple[int, int]) -> Iterator[tuple[tuple[int, ...], float]]:
    """The neighbour, as an offset in the partition, and the points of each face, edge and corner.
    `depths` are those of the points that go down and up an axis."""
    steps = [(0,) if n == 1 else (-1, 0, 1) if ring or n > 2 else (0, 1)
             for n, ring in zip(partition, base.periodic)]
    if base.has_corners and partition[0] == 1:  # lines travel with their halos
        block = [block[0] + sum(depths), *block[1:]]
    for direction in itertools.product(*steps):
        points = math.prod(depths[step > 0] if step else n for step, n in zip(direction, block))
        axes = sum(map(abs, direction))
        if points and (axes == 1 or axes > 1 and base.has_corners):
            yield tuple(step % n for step, n in zip(direction, partition)), points


def kinds_of(base: Measurement, block: Sequence[float],
             partition: Sequence[int]) -> list[list[tuple[tuple[int, ...], float]]]:
    """Staggered halos are uneven, and their two kinds take turns."""
    reach = base.order // 2
    lesser = reach - base.is_staggered
    return [list(parcels(base, block, partition, depths))
            for depths in ((reach, lesser), (lesser, reach))]


def strided_cost(block_cells: float) -> float:
    """Of a point of a face normal to x, as src/grid/domain.c has it."""
    return 1.5 if block_cells <= 2**18 else 5


def copying_effort(base: Measurement, block: Sequence[float], partition: Sequence[int]) -> float:
    """In points of the faces that lie along x."""
    strided = strided_cost(math.prod(block))
    return sum(points * (strided if neighbour[0] else 1)
               for kind in kinds_of(base, block, partition) for neighbour, points in kind)


def partition_of(cells: Sequence[float], ranks: int) -> list[int]:
    """The one with the least halo, as the solver chooses."""
    weights = strided_cost(math.prod(cells) / ranks), 1.01, 1
    divisors = [n for n in range(1, ranks + 1) if ranks % n == 0]
    trials = ([*first, ranks // math.prod(first)]
              for first in itertools.product(divisors, repeat=len(cells) - 1)
              if ranks % math.prod(first) == 0)
    return min(trials, key=lambda trial: sum(
        weight * parts / n for weight, parts, n in zip(weights, trial, cells) if parts > 1))


def shell_of(block: Sequence[float], partition: Sequence[int], reach: int) -> float:
    """As shtc_layout_shell has it."""
    shell = max(reach, block[-1] // 5) if math.prod(partition[:-1]) > 1 else reach
    return shell if len(block) > 1 and block[-1] > 2 * (shell + reach) else 0


def batches(base: Measurement, block: Sequence[float], partition: Sequence[int]) -> list[Batch]:
    """The rim's and the shell's."""
    reach, extent = base.order // 2, block[-1]
    shell, kinds = shell_of(block, partition, reach), kinds_of(base, block, partition)
    sideways = [[parcel for parcel in kind if shell and parcel[0][-1] == 0] for kind in kinds]
    messages = [sum(len(dict(kind)) for kind in sent) / 2 for sent in (sideways, kinds)]
    points = [sum(n for kind in sent for _, n in kind) / 2 for sent in (sideways, kinds)]
    early = points[0] * (1 - 2 * shell / extent)
    return [Batch(messages[0], early, 2 * shell / extent),
            Batch(messages[1], points[1] - early, 1 - 2 * (shell + reach) / extent if shell else 0)]


def extend(base: Measurement, network: Network, block: Sequence[float],
           partition: Sequence[int]) -> Prediction:
    """`base` on other blocks. Its own network counts as free, which errs on the slow side."""
    counted, planned = batches(base, base.block, base.partition), batches(base, block, partition)
    exchanges = base.per_step["messages"] / sum(batch.messages for batch in counted)
    base_points, points = (sum(batch.points for batch in both) for both in (counted, planned))
    point_bytes = base.per_step["message_bytes"] / base_points  # a step
    copying = base.phases["halo"]["least"]
    compute = (base.step_seconds - copying) * math.prod(block) / math.prod(base.block)
    cover = compute * (SIMM_COVER if base.scheme == "simm" else 1)
    waiting = sum(max(0, network.halo(exchanges * batch.messages, point_bytes * batch.points)
                      - cover * batch.window) for batch in planned)
    ranks = math.prod(partition)
    effort = (copying_effort(base, block, partition)
              / copying_effort(base, base.block, base.partition))
    return Prediction(ranks, list(block), exchanges * sum(batch.messages for batch in planned),
                      point_bytes * points, compute, copying * effort, waiting,
                      network.reductions(base.per_step["reductions"], ranks))


def predict(kind: str, base: Measurement, network: Network) -> list[Prediction]:
    """Beyond `base`, as far as the grid can be divided. One rank has no messages to go by."""
    predictions = []
    for ranks in (count for count in RANKS if count > base.ranks > 1):
        cells: Sequence[float] = base.cells
        if kind == "weak":
            cells = [n * k for n, k in zip(base.block, spread(ranks, [1] * len(cells)))]
        partition = partition_of(cells, ranks)
        block = [n / parts for n, parts in zip(cells, partition)]
        if kind == "weak" or all(n >= NARROWEST_BLOCK or parts == 1
                                 for n, parts in zip(block, partition)):
            predictions.append(extend(base, network, block, partition))
    return predictions
