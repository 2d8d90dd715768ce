"""What a line of probes costs, with a row at every step."""

import solver
from options import Options
from table import median_ratio, table

COUNT, CELLS = 1000, 200


def line_of_probes(options: Options) -> str:
    """A run's seconds of diagnostics over its seconds of stepping; the median over the rounds."""
    rows = []
    for scheme in ("simm", "htc"):
        settings: solver.Settings = {
            "energy": "linear", "parameters": None, "output": None,
            "grid": {"cells": [CELLS, CELLS]}, "initial": {"rho": "sin(2*pi*x)*sin(2*pi*y)"},
            "time": {"end": 0.02 if options.small else 0.5, "dt": 0.001}}
        probes = {f"p{i}": {"at": [(i + 0.5) / COUNT, 0.3]} for i in range(COUNT)}
        row = [scheme.upper()]
        for probed in (None, probes):
            runs = [solver.run(f"paper/acoustics-{scheme}", {**settings, "probes": probed})
                    for _ in range(options.rounds)]
            row.append(median_ratio(*([run.summary["seconds"][phase] for run in runs]
                                      for phase in ("diagnostics", "stepping"))))
        rows.append(row)
    return table(["scheme", "no probes", f"{COUNT:,} probes"], rows)
