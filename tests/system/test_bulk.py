"""On a large grid, FDTD neither stores nor reads the duals within uniform media, unless it must."""

import numpy as np
import pytest

from harness import assert_close, changed
from marks import slow
from restarts import assert_same_run

# Zero from x = 0.1 to 0.35, which is more than the waves can cross in these steps.
LUMP = "(abs(x - 0.225) > 0.125)*sin(9*x + {})*cos(7*y + 1)*cos(5*z + 2)"
BALL = "((x - 0.7)^2 + (y - 0.3)^2 + (z - 0.4)^2 < 0.15^2)"
FILM = "(abs(x - 0.225) < 0.01)"


def lumps(first):
    return [LUMP.format(first + k) for k in range(3)]


MAXWELL = {
    "system": "maxwell", "energy": "linear", "materials": {"epsilon": f"1.7 + 2*{BALL}"},
    "grid": {"cells": [120, 36, 32], "boundary": ["wall", "periodic", "pml"], "pml_cells": 4},
    "initial": {"B": lumps(0), "D": lumps(3)}, "sources": {"D2": LUMP.format(6) + "*cos(9*t)"},
    "scheme": {"name": "fdtd"}, "time": {"end": 0.012, "dt": 0.003},
    "probes": {"bulk": {"at": [0.8, 0.8, 0.8]}, "ball": {"at": [0.7, 0.3, 0.55]}},
    "monitors": {"peak": {"maximum": ["E"]}}, "output": {"diagnostics_every": 3}}
SOUND = changed(MAXWELL, {
    "system": "acoustics", "energy": "v^2/(2*k*density) + k*density*c^2*rho^2/2",
    "parameters": {"k": 1.3, "c": 0.7}, "materials": {"density": f"1.7 + 2*{BALL}"},
    "initial": {"v": lumps(0), "rho": LUMP.format(3)}, "sources": {}, "monitors": {}})
LONG_LINES = {  # of three spans, the last far from the film
    "grid": {"cells": [2200, 60], "boundary": ["wall", "pml"], "pml_cells": 4, "smoothing": False},
    "materials.density": f"1.7 + 2*{BALL.replace('z', '0.4')}", "time": {"end": 1e-3, "dt": 2.5e-4},
    "probes": {"bulk": {"at": [0.8, 0.8]}}}


def with_film(case):
    """The film lies where the fields stay zero, but no span across it is uniform."""
    return changed(case, {"materials": {name: f"{formula} + {FILM}"
                                        for name, formula in case["materials"].items()}})


@pytest.mark.parametrize("case, changes, ranks", [
    (MAXWELL, {}, 2), (SOUND, LONG_LINES, 1),
    (SOUND, {"grid.smoothing": False, "grid.cells": [120, 130, 9], "grid.pml_cells": 2}, 3),
    slow(MAXWELL, {"grid.cells": [120, 70, 70], "grid.boundary": "wall"}, 8),
    slow(MAXWELL, {"scheme.order": 4, "grid.cells": [360, 24, 24], "time.dt": 0.001,
                   "time.end": 0.004, "grid.smoothing": False}, 1),
    slow(MAXWELL, {"scheme.time_order": 4, "time.end": 0.006, "materials.mu": f"1.1 + {BALL}",
                   "medium.conductivity": "3*(y > 0.6)"}, 1),
    slow(MAXWELL, {"energy": "kerr", "materials.chi3": f"0.1*{BALL}"}, 1),
    slow(SOUND, {}, 2), slow(SOUND, LONG_LINES, 2)])
def test_deriving_the_duals_changes_no_bit(shtc, case, changes, ranks):
    case = changed(case, changes)
    derived, stored = shtc.run(case, ranks=ranks), shtc.run(with_film(case), output="stored")
    first, last = derived.snapshot(0).fields, derived.snapshot().fields
    assert all(np.max(np.abs(last[name] - first[name])) > 1e-4 for name in case["initial"])
    assert_same_run(derived, stored)
    for name in case["monitors"]:
        assert_close(derived.map(name).fields, stored.map(name).fields)
