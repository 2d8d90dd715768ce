"""SIMM at large steps: CG iterations a step, and time, for each preconditioner."""

import solver
from options import Options
from table import table

OPTIONS: dict[str, list[str]] = {
    "fft": [], "block": [], "gamg": ["-pc_type", "gamg"], "hypre": ["-pc_type", "hypre"]}
CONTRAST = {"energy": "linear", "materials.c": "if(x^2 + y^2 < 0.09, sqrt(10), 1)"}
PROBLEMS: list[tuple[str, str, float, solver.Settings]] = [
    ("acoustics 200², Courant 3", "acoustics", 0.011, {}),
    ("acoustics 200², Courant 6", "acoustics", 0.022, {}),
    ("acoustics 200², dt 0.1", "acoustics", 0.1, {}),
    ("acoustics 400², dt 0.1", "acoustics", 0.1, {"grid.cells": [400, 400]}),
    ("acoustics 200², dt 0.1, walls", "acoustics", 0.1, {"grid.boundary": "wall"}),
    ("acoustics 200², dt 0.1, pml", "acoustics", 0.1, {"grid.boundary": "pml"}),
    ("acoustics 200², dt 0.1, c² jumps by 10", "acoustics", 0.1, CONTRAST),
    ("Maxwell 200², dt 0.1", "maxwell", 0.1, {"grid.cells": [200, 200]}),
    ("Maxwell 400², dt 0.1", "maxwell", 0.1, {"grid.cells": [400, 400]}),
    ("Maxwell 200², dt 0.1, mu jumps by 10", "maxwell", 0.1,
     {"grid.cells": [200, 200], "energy": "linear", "materials.mu": "if(x^2 + y^2 < 0.09, 10, 1)"}),
    ("GLM 200², dt 0.1, ch 100", "glm", 0.1,
     {"grid.cells": [200, 200], "energy": "linear", "parameters.ch": 100}),
    ("GLM 200², dt 0.1, ch 100, Kerr", "glm", 0.1,
     {"grid.cells": [200, 200], "energy": "kerr", "parameters": {"ch": 100, "chi3": 0.01},
      "initial.phi": None, "initial.psi": None}),
    ("GLM 400², dt 0.1, ch 100", "glm", 0.1,
     {"grid.cells": [400, 400], "energy": "linear", "parameters.ch": 100}),
]
STEPS = 3


def measure(system: str, dt: float, settings: solver.Settings, name: str) -> str:
    if name != "fft" and system == "glm" or OPTIONS[name] and system != "acoustics":
        return ""  # minutes a step
    result = solver.run(f"paper/{system}-simm", {
        **settings, "time": {"end": STEPS * dt, "dt": dt}, "output": None,
        "scheme.preconditioner": "assembled" if OPTIONS[name] else name}, OPTIONS[name])
    return f"{result.per_step('linear_iterations'):.0f}, {1e3 * result.seconds / STEPS:.0f} ms"


def large_steps(_: Options) -> str:
    return table(["problem", *(f"`{name}`" for name in OPTIONS)],
                 [(label, *(measure(system, dt, settings, name) for name in OPTIONS))
                  for label, system, dt, settings in PROBLEMS])
