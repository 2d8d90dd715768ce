"""What one step costs in cache: against Meep, and for typed energies."""

import statistics
import tempfile
from pathlib import Path

import rival
import solver
from options import Options
from table import table

ROUNDS = 7
PAPER_MAXWELL = [("SIMM", "paper/maxwell-simm", 100, 2.0),
                 ("HTC RK7", "paper/maxwell-htc", 200, 0.5)]


def against_meep(_: Options) -> str:
    """Each round times both programs in turn; the ratio is the median over the rounds."""
    rows = []
    for name, case, cells, end in PAPER_MAXWELL:
        simulation, steps = rival.kerr_wave(cells), 4 * 10**7 // cells**2
        rounds = [(solver.run(case, {"time.end": end, "output.every": None}).cell_nanoseconds,
                   1e9 * rival.timed_steps(simulation, steps) / steps / cells**2)
                  for _ in range(ROUNDS)]
        ours, theirs = (statistics.median(column) for column in zip(*rounds))
        ratios = [a / b for a, b in rounds]
        rows.append((name, f"{cells}²", f"{ours:.1f}", f"{theirs:.1f}",
                     f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"))
    return table(["scheme", "grid", "ns a cell", "Meep, ns a cell", "ratio"], rows)


TYPED: list[tuple[str, str, str, solver.Settings]] = [
    ("linear", "maxwell", "B^2/2 + D^2/2", {}),
    ("cubic", "maxwell", "(1 + 0.01*B1)*B^2 + (1 + 0.01*D1)*D^2", {}),
    ("kerr", "maxwell", "B^2/2 + kerr_energy(D^2, 1, chi3)", {"parameters.chi3": 0.01}),
    ("polytropic", "acoustics", "v^2/2 + rho^2.4/(1.4*2.4)", {}),
    ("quartic", "glm", "(B^2 + D^2 + phi^2 + psi^2)/2 + (B1^2 + B3^2)^2/8 + (D1^2 + D3^2)^2/8", {}),
]


def typed_energies(_: Options) -> str:
    rows = []
    with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryDirectory() as empty:
        compiled = {"SHTC_CACHE_DIR": cache}
        interpreted = {"SHTC_CACHE_DIR": empty, "SHTC_CC": str(Path(empty) / "no-compiler")}
        for name, system, formula, parameters in TYPED:
            row = [f"`{name}`"]
            for scheme in ("simm", "htc"):
                case = f"paper/{system}-{scheme}"
                common = {"grid.cells": [100, 100], "time": {"end": 0.3, "dt": 0.001},
                          "output": None, **parameters}
                variants = [(name, compiled), (formula, compiled), (formula, interpreted)]
                rounds = [[solver.run(case, {**common, "energy": energy}, environment=env).seconds
                           for energy, env in variants] for _ in range(5)]
                row += [f"{statistics.median(times[i] / times[0] for times in rounds):.2f}"
                        for i in (1, 2)]
            rows.append(row)
    return table(["energy", "SIMM compiled", "SIMM interpreted", "HTC compiled", "HTC interpreted"],
                 rows)
