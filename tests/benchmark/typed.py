"""What it costs that systems and energies are text: to interpret it, to type it, to compile it."""

import statistics
import tempfile

import problems
import solver
from options import Options
from table import grid_name, median_ratio, table


def fields(**text: tuple[str, str, str]) -> solver.Settings:
    return {name: dict(zip(("kind", "dual", "rate"), words)) for name, words in text.items()}


COPIES: dict[str, solver.Settings] = {
    "maxwell": {"system": fields(B=("vector", "H", "-curl(E)"), D=("vector", "E", "curl(H)")),
                "energy": "(1 + a*B1)*B^2 + (1 + a*D1)*D^2"},
    "acoustics": {"system": fields(v=("vector", "u", "-grad(s)"), rho=("scalar", "s", "-div(u)")),
                  "energy": "v^2/2 + rho^(gamma + 1)/(gamma*(gamma + 1))"},
    "glm": {"system": fields(B=("vector", "H", "-curl(E) - grad(xi)"),
                             psi=("scalar", "eta", "-div(E)"),
                             D=("vector", "E", "curl(H) - grad(eta)"),
                             phi=("scalar", "xi", "-div(H)")),
            "energy": "(B^2 + D^2 + phi^2 + psi^2)/2 + (B1^2 + B3^2)^2/8 + (D1^2 + D3^2)^2/8"},
}


def strings(count: int) -> solver.Settings:
    """So many damped strings, each with two components and a speed of its own."""
    text = {f"{one}{i}": ("scalar", f"{one.upper()}{i}",
                          f"-{1.05 + i / 20:g}*dx({other.upper()}{i}) - 0.1*{one.upper()}{i}")
            for i in range(count) for one, other in (("a", "b"), ("b", "a"))}
    return {"system": fields(**text), "energy": " + ".join(f"{name}^2/2" for name in text),
            "parameters": None, "grid": {"cells": [32]}, "scheme.order": 8,
            "initial": {name: "sin(2*pi*x)" for name in text}}


LAYERS: solver.Settings = {"scheme.order": 8, "grid.cells": [24] * 3, "grid.boundary": "pml",
                           "grid.pml_cells": 8}
COLD_STARTS: list[tuple[str, str, solver.Settings]] = [
    ("the paper's Maxwell", "paper/maxwell-simm", {}),
    ("Maxwell in 3D, order 8, layers", problems.BASE, LAYERS),
    ("Maxwell-GLM with Kerr in 3D, order 8, layers", problems.BASE,
     {**LAYERS, "system": "maxwell-glm", "energy": "kerr", "parameters.a": None,
      "parameters.chi3": 0.01}),
    ("64 components in 1D, order 8", problems.BASE, strings(32)),
]


def steps(options: Options) -> str:
    rows = []
    for name in problems.PAPER_ENDS:
        case, settings = f"paper/{name}", problems.paper(name, options.small)
        runs = [(solver.run(case, settings),
                 solver.run(case, settings, environment={"SHTC_BACK_END": "interpreted"}),
                 solver.run(case, {**settings, **COPIES[name.partition("-")[0]]}))
                for _ in range(options.rounds)]
        named, interpreted, typed = ([run.cell_nanoseconds for run in side] for side in zip(*runs))
        rows.append((f"`{name}`", grid_name(runs[0][0].summary["cells"]),
                     f"{statistics.median(named):.0f}", median_ratio(interpreted, named),
                     median_ratio(typed, named)))
    return table(["`cases/paper/`", "grid", "compiled, ns a cell", "interpreted over compiled",
                  "typed over named"], rows)


def cold_start(case: str, settings: solver.Settings) -> str:
    """The setup with an empty cache, less that of the next run."""
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = (solver.run(case, settings, environment={"SHTC_CACHE_DIR": cache})
                      .summary["seconds"]["setup"] for _ in range(2))
    return f"{cold - warm:.1f}"


def cold_starts() -> str:
    one_step = {"time": {"end": 0.001, "dt": 0.001}, "output": None}
    return table(["seconds that a cold start adds", "SIMM", "HTC"],
                 [(label, *(cold_start(case, {**settings, **one_step, "scheme.name": scheme})
                            for scheme in ("simm", "htc")))
                  for label, case, settings in COLD_STARTS])


def back_ends(options: Options) -> str:
    return f"{steps(options)}\n{cold_starts()}"
