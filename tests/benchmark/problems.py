"""Problems that several parts run, as changes to the paper's cases or to BASE."""

from solver import Settings

BASE = "waves/maxwell-3d"
STEPS = 12
LITTLE_OUTPUT = {"fields": ["D"], "plane": {"z": 0}}

# Each is about half a second of stepping.
PAPER_ENDS = {"maxwell-simm": 1.0, "maxwell-htc": 0.15, "acoustics-simm": 0.15,
              "acoustics-htc": 0.01, "glm-simm": 0.002, "glm-htc": 0.0015}
# At the paper's size this one is a cluster job.
PAPER_CHANGES: dict[str, Settings] = {"glm-htc": {"grid.cells": [3840, 50]}}

# A glass sphere at the centre of the periodic box [-1, 1]^3. A ring of flux starts on its surface.
SPHERE_RADIUS, SPHERE_EPSILON, RING_WIDTH = 0.5, 2.25, 0.1
SPHERE_GLASS = f"if(x^2 + y^2 + z^2 < {SPHERE_RADIUS}^2, {SPHERE_EPSILON}, 1)"


def paper(name: str, small: bool) -> Settings:
    """The start of cases/paper/NAME.yaml."""
    return {**PAPER_CHANGES.get(name, {}), "time.end": PAPER_ENDS[name] / (10 if small else 1),
            "output": None}


def kerr_wave(scheme: Settings, cells: int, steps: int) -> Settings:
    """Changes to cases/waves/kerr-wave.yaml, for Meep's default step."""
    dt = 0.5 / cells
    return {"grid.cells": [cells, cells], "scheme": scheme, "time": {"end": steps * dt, "dt": dt}}


def sphere(scheme: str, cells: int) -> Settings:
    dt = 0.5 * 2 / cells
    potential = f"exp(-((x + {SPHERE_RADIUS})^2 + y^2 + z^2)/(2*{RING_WIDTH}^2))"
    return {"scheme.name": scheme, "energy": "linear", "parameters": None,
            "materials.epsilon": SPHERE_GLASS, "grid.cells": [cells] * 3,
            "initial": {"D": {"curl_of": [0, 0, potential]}},
            "time": {"end": STEPS * dt, "dt": dt}, "output": LITTLE_OUTPUT}


def streaming_grids(small: bool) -> tuple[list[int], list[int]]:
    """The second has about ten times the cells."""
    return ([32] * 3, [64, 64, 72]) if small else ([96] * 3, [208] * 3)


def streaming(scheme: str, cells: list[int]) -> Settings:
    """The pulse and the step keep their size in cells, so that all grids iterate alike."""
    steps = STEPS if scheme == "simm" else STEPS // 2  # SIMM's first steps lack a history
    lower = [-min(n, 120) / 120 for n in cells]
    return {"scheme.name": scheme,
            "grid": {"cells": cells, "lower": lower,
                     "upper": [low + n / 60 for low, n in zip(lower, cells)]},
            "time": {"end": steps * 0.001, "dt": 0.001}, "output": LITTLE_OUTPUT}


def glass_lattice(cells: list[int], block: list[int], across: int) -> Settings:
    """For fdtd: a periodic box with a glass sphere or disc, and a pulse, for each block. They lie
    on its faces across one axis, so that halos carry their interfaces."""
    inside = " + ".join(f"(mod({'xyz'[k]} + {n / 2 * (k == across)}, {n}) - {n / 2})^2"
                        for k, n in enumerate(block))
    steps, radius = {2: 3200, 3: 160}[len(cells)], min(block) / 4
    return {"scheme.name": "fdtd", "energy": "linear", "parameters": None,
            "materials.epsilon": f"if({inside} < {radius}^2, {SPHERE_EPSILON}, 1)",
            "grid": {"cells": cells, "lower": 0, "upper": cells},
            "initial": {field: {"curl_of": [0, 0, f"exp(-({inside})/16)"]} for field in "BD"},
            "time": {"end": steps / 2, "dt": 0.5},
            "output": {**(LITTLE_OUTPUT if len(cells) == 3 else {}), "diagnostics_every": steps}}
