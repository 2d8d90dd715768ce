"""An uneven grid whose initial values tell where they lie, so that any misplacement shows."""

import numpy as np

CELLS, LOWER, UPPER = [12, 8, 6], [-1, 0, 2], [2, 2, 5]
RAMP = "(0.1*x + 0.013*y + 0.0017*z)"


def ramp(x, y=0, z=0):
    return 0.1 * x + 0.013 * y + 0.0017 * z


def ramp_case(dimension, scheme="simm"):
    """Acoustics: v lies on cells, and with SIMM rho lies on vertices."""
    return {
        "system": "acoustics",
        "energy": "linear",
        "grid": {"cells": CELLS[:dimension], "lower": LOWER[:dimension],
                 "upper": UPPER[:dimension]},
        "initial": {"v1": RAMP, "v2": f"2*{RAMP}", "v3": f"3*{RAMP}", "rho": f"1 + {RAMP}"},
        "scheme": {"name": scheme},
        "time": {"end": 0.01, "dt": 0.01},
    }


def coordinates(dimension, place):
    """Along x, y and z."""
    axes = [np.linspace(LOWER[k], UPPER[k], CELLS[k] + 1) for k in range(dimension)]
    return axes if place == "vertices" else [(axis[1:] + axis[:-1]) / 2 for axis in axes]


def ramp_at(name, points, periodic=True):
    """A field at x, y and z, given as arrays of one shape."""
    if periodic:
        points = [np.where(np.isclose(x, UPPER[k]), LOWER[k], x) for k, x in enumerate(points)]
    values = ramp(*points)
    return 1 + values if name == "rho" else values[..., None] * [1, 2, 3]


def ramp_field(name, axes, periodic=True):
    """As a snapshot stores it."""
    return ramp_at(name, np.meshgrid(*reversed(axes), indexing="ij")[::-1], periodic)
