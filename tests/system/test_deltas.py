"""Sources with delta(), against the exact fields of points, sheets and curved surfaces."""

import numpy as np
import pytest

from harness import changed
from waves import SCHEMES, assert_order

PULSE = "exp(-((t - 1)/0.2)^2)"


def pulse(t):
    return np.exp(-((t - 1) / 0.2)**2)


def pulse_rate(t):
    return -50 * (t - 1) * pulse(t)


def line_field(r, t):
    """The pressure at a distance from a line that is driven by the pulse."""
    u = (np.arange(400) + 0.5) * 0.0125
    return pulse_rate(t[:, None] - r * np.cosh(u)).sum(axis=1) * 0.0125 / (2 * np.pi)


def sound(scheme, order, cells, source, probe, changes=None):
    """Between -1 and 1, with an error in time that is far below that in space."""
    in_time = {"simm": {"time_order": 4}, "fdtd": {"time_order": 4}, "htc": {}}[scheme]
    return changed({
        "system": "acoustics", "energy": "linear", "sources": {"rho": source},
        "grid": {"cells": cells, "lower": -1, "upper": 1},
        "scheme": {"name": scheme, "order": order, **in_time},
        "time": {"end": 2, "cfl": 0.1 if scheme == "simm" else 0.5},
        "probes": {"p": {"at": probe}}}, changes or {})


def error_of(shtc, case, exact, column="p.rho"):
    """At the probe, relative to the peak. The run must not warn."""
    result = shtc.run(case, "--overwrite")
    assert result.stderr == ""
    table = result.probes()
    wanted = exact(table["time"])
    return np.max(np.abs(table[column] - wanted)) / np.max(np.abs(wanted))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("order", [2, 4, 6, 8])
def test_a_sheet_converges_at_the_order_of_the_scheme(shtc, scheme, order):
    """It lies at the same place within a cell on both grids, and is spread across the ends."""
    def error(cells):
        at = -1 + 0.6 / cells
        case = sound(scheme, order, [cells], f"delta(x - {at})*{PULSE}", [-0.5])
        return error_of(shtc, case, lambda t: (pulse(t + 0.5 + at) + pulse(t - 2.5 - at)) / 2)

    assert_order(error(80), error(160), order, slack=0.4)
