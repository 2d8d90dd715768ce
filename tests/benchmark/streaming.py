"""3D Maxwell well out of cache: bandwidth, memory, and time against size."""

import math

import problems
import solver
import traffic
from options import Options
from table import grid_name, table


def out_of_cache(options: Options) -> str:
    rows = []
    for scheme in ("simm", "htc"):
        for cells in problems.streaming_grids(options.small):
            before = solver.triad()
            result, moved = traffic.counted_run(problems.BASE, problems.streaming(scheme, cells))
            triad = (before + solver.triad()) / 2
            rate = 1e9 * moved / result.cell_nanoseconds
            rows.append((scheme.upper(), grid_name(cells),
                         f"{result.cell_nanoseconds:.0f}", f"{moved:.0f}",
                         f"{rate / 1e9:.1f}", f"{triad / 1e9:.1f}", f"{rate / triad:.0%}",
                         f"{result.summary['peak_memory_bytes'] / math.prod(cells):.0f}"))
    return table(["scheme", "grid", "ns a cell", "bytes moved a cell", "GB/s",
                  "one core's triad, GB/s", "share of it", "peak memory, bytes a cell"], rows)


def bandwidth_scaling(options: Options) -> str:
    rounds = [(solver.triad(1), solver.triad(2)) for _ in range(options.rounds)]
    one, two = (max(column) for column in zip(*rounds))
    return table(["triad on 1 rank, GB/s", "on 2 ranks", "efficiency"],
                 [(f"{one / 1e9:.1f}", f"{two / 1e9:.1f}", f"{two / one / 2:.0%}")])
