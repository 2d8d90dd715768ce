"""Problems that several parts run, as changes to cases/waves/maxwell-3d.yaml."""

from solver import Settings

BASE = "waves/maxwell-3d"
STEPS = 12
LITTLE_OUTPUT = {"fields": ["D"], "plane": {"z": 0}}

# A glass sphere at the centre of the periodic box [-1, 1]^3. A ring of flux starts on its surface.
SPHERE_RADIUS, SPHERE_EPSILON, RING_WIDTH = 0.5, 2.25, 0.1
SPHERE_PROBE = [-0.4, 0.0, 0.0]


def sphere_cells(small: bool) -> int:
    return 48 if small else 160


def sphere(scheme: str, cells: int) -> Settings:
    dt = 0.5 * 2 / cells
    potential = f"exp(-((x + {SPHERE_RADIUS})^2 + y^2 + z^2)/(2*{RING_WIDTH}^2))"
    return {"scheme.name": scheme, "energy": "linear", "parameters": None,
            "materials.epsilon": f"if(x^2 + y^2 + z^2 < {SPHERE_RADIUS}^2, {SPHERE_EPSILON}, 1)",
            "grid.cells": [cells] * 3, "initial": {"D": {"curl_of": [0, 0, potential]}},
            "time": {"end": STEPS * dt, "dt": dt}, "output": LITTLE_OUTPUT}


def streaming_grids(small: bool) -> tuple[list[int], list[int]]:
    """The second has about ten times the cells."""
    return ([32, 32, 32], [64, 64, 72]) if small else ([120, 120, 120], [256, 256, 264])


def streaming(scheme: str, cells: list[int]) -> Settings:
    """The pulse and the step keep their size in cells, so that all grids iterate alike."""
    lower = [-min(n, 120) / 120 for n in cells]
    return {"scheme.name": scheme,
            "grid": {"cells": cells, "lower": lower,
                     "upper": [low + n / 60 for low, n in zip(lower, cells)]},
            "time": {"end": STEPS * 0.001, "dt": 0.001}, "output": LITTLE_OUTPUT}
