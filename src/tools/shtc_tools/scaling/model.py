"""A model of larger runs. It extends what was counted, and assumes the network.

    step = compute + messages * latency + bytes / bandwidth + reductions * latency * log2(ranks)

Compute is all of the measured step that the network terms do not explain, waiting included, and
keeps its cost per cell. The iteration counts stay as they were. Messages go with the number of a
block's sides that face another rank, and bytes with the area of those sides.
"""

import math
from dataclasses import dataclass
from typing import Sequence

from shtc_tools.scaling.measure import Measurement
from shtc_tools.scaling.study import spread

RANKS = (10, 30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000)
NARROWEST_BLOCK = 4  # the halo of the widest stencil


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
    compute: float  # these three in seconds a step
    halo: float
    reductions: float

    @property
    def step_seconds(self) -> float:
        return self.compute + self.halo + self.reductions

    @property
    def rank_speed(self) -> float:
        return math.prod(self.block) / self.step_seconds


def surface(block: Sequence[float], partition: Sequence[int],
            periodic: Sequence[bool]) -> tuple[int, float]:
    """How many sides of the busiest block face another rank, and their cells."""
    sides = [0 if n == 1 else 2 if ring or n > 2 else 1 for n, ring in zip(partition, periodic)]
    return sum(sides), sum(count * math.prod(block) / n for count, n in zip(sides, block))


def predict(kind: str, base: Measurement, network: Network) -> list[Prediction]:
    """Beyond `base`, as far as the grid can be divided. One rank has no messages to go by."""
    base_block = [n / parts for n, parts in zip(base.cells, base.partition)]
    base_sides, base_area = surface(base_block, base.partition, base.periodic)
    counts = base.per_step
    compute = max(base.phases["compute"]["most"],
                  base.step_seconds - network.halo(counts["messages"], counts["message_bytes"])
                  - network.reductions(counts["reductions"], base.ranks))
    predictions = []
    for ranks in (count for count in RANKS if count > base.ranks > 1):
        if kind == "weak":
            partition, block = spread(ranks, [1] * len(base_block)), base_block
        else:
            partition = spread(ranks, base.cells)
            block = [n / parts for n, parts in zip(base.cells, partition)]
            if any(n < NARROWEST_BLOCK and parts > 1 for n, parts in zip(block, partition)):
                continue
        sides, area = surface(block, partition, base.periodic)
        messages = counts["messages"] * sides / base_sides
        message_bytes = counts["message_bytes"] * area / base_area
        predictions.append(Prediction(
            ranks, block, messages, message_bytes,
            compute * math.prod(block) / math.prod(base_block),
            network.halo(messages, message_bytes), network.reductions(counts["reductions"], ranks)))
    return predictions
