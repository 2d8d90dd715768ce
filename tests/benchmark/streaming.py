"""3D Maxwell well out of cache: bandwidth, memory, and time against size."""

import math

import problems
import solver
from options import Options
from table import grid_name, table

HISTORY = 4
STATE, HALF, HESSIAN = 48, 24, 32  # bytes a cell: both places, one place, one place's Hessian


def htc_bytes(_: solver.Run) -> float:
    """The plan of order 7 reads 24 registers and writes 11. Each stage reads and writes duals."""
    return (24 + 11 + 2 * 9) * STATE


def simm_bytes(result: solver.Run) -> float:
    """Each array that a sweep of a small step reads or writes counts once."""
    evaluate = 9 * HALF + HESSIAN
    history = sum(min(step, HISTORY) for step in range(problems.STEPS)) / problems.STEPS
    predict = (history + 1) * HALF + 2 * HESSIAN
    accept = 8 * HALF
    precondition = 2 * HALF + HESSIAN
    around_cg = 10 * HALF + precondition + HESSIAN
    iterate_cg = 20 * HALF + precondition + 2 * HESSIAN
    return (predict + evaluate + accept
            + result.per_step("picard_iterations") * (around_cg + evaluate)
            + result.per_step("linear_iterations") * iterate_cg)


def out_of_cache(options: Options) -> str:
    rows = []
    for scheme, traffic in (("simm", simm_bytes), ("htc", htc_bytes)):
        for cells in problems.streaming_grids(options.small):
            before = solver.triad()
            result = solver.run(problems.BASE, problems.streaming(scheme, cells))
            triad = (before + solver.triad()) / 2
            rate = 1e9 * traffic(result) / result.cell_nanoseconds
            rows.append((scheme.upper(), grid_name(cells),
                         f"{result.cell_nanoseconds:.0f}", f"{traffic(result):.0f}",
                         f"{rate / 1e9:.1f}", f"{triad / 1e9:.1f}", f"{rate / triad:.0%}",
                         f"{result.summary['peak_memory_bytes'] / math.prod(cells):.0f}"))
    return table(["scheme", "grid", "ns a cell", "bytes moved a cell", "GB/s",
                  "one core's triad, GB/s", "share of it", "peak memory, bytes a cell"], rows)


def bandwidth_scaling(_: Options) -> str:
    rounds = [(solver.triad(1), solver.triad(2)) for _ in range(3)]
    one, two = (max(column) for column in zip(*rounds))
    return table(["triad on 1 rank, GB/s", "on 2 ranks", "efficiency"],
                 [(f"{one / 1e9:.1f}", f"{two / 1e9:.1f}", f"{two / one / 2:.0%}")])
