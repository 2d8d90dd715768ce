"""What a step costs with a typed copy of a named energy."""

import statistics
import tempfile
from pathlib import Path

import solver
from options import Options
from table import table

TYPED: list[tuple[str, str, str, solver.Settings]] = [
    ("linear", "maxwell", "B^2/2 + D^2/2", {}),
    ("cubic", "maxwell", "(1 + 0.01*B1)*B^2 + (1 + 0.01*D1)*D^2", {}),
    ("kerr", "maxwell", "B^2/2 + kerr_energy(D^2, 1, chi3)", {"parameters.chi3": 0.01}),
    ("polytropic", "acoustics", "v^2/2 + rho^2.4/(1.4*2.4)", {}),
    ("quartic", "glm", "(B^2 + D^2 + phi^2 + psi^2)/2 + (B1^2 + B3^2)^2/8 + (D1^2 + D3^2)^2/8", {}),
]


def typed_energies(options: Options) -> str:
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
                           for energy, env in variants] for _ in range(options.rounds)]
                row += [f"{statistics.median(times[i] / times[0] for times in rounds):.2f}"
                        for i in (1, 2)]
            rows.append(row)
    return table(["energy", "SIMM compiled", "SIMM interpreted", "HTC compiled", "HTC interpreted"],
                 rows)
