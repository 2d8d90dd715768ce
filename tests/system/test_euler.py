"""Euler's equations, whose energy is conserved only through the Abgrall factor."""

import numpy as np

from harness import assert_close, assert_small
from waves import assert_order, shipped


def vortex(shtc, changes, ranks=1):
    case = shipped("waves/euler-vortex", {"grid.cells": [48, 48], **changes})
    return shtc.run(case, "--overwrite", ranks=ranks)


def energy_error(result):
    return np.max(np.abs(result.diagnostics()["energy_error"]))


def test_vortex_converges_at_second_order(shtc):
    errors = [vortex(shtc, {"grid.cells": [cells, cells], "time.end": 0.5})
              .diagnostics()["error_l2_rho"][-1] for cells in (64, 128)]
    assert_order(*errors, 2, slack=0.1)


def test_energy_error_falls_at_the_runge_kutta_order(shtc):
    errors = [energy_error(vortex(shtc, {"scheme.time_order": 3, "time": {"end": 1, "dt": dt}}))
              for dt in (0.02, 0.01)]
    assert_order(*errors, 3, slack=0.15)


def test_energy_drifts_without_the_factor(shtc):
    assert energy_error(vortex(shtc, {"time.cfl": 0.1, "scheme.flux": "central"})) > 1e-7
    assert_small(energy_error(vortex(shtc, {"time.cfl": 0.1})), 1e-13)


def test_uniform_flow_stays_as_it_is(shtc):
    result = vortex(shtc, {"initial": {"rho": 2, "m1": 1, "m2": -0.5, "rhoS": 0.3},
                           "materials": None, "exact": None})
    assert_close(result.snapshot().fields, result.snapshot(0).fields)


def test_a_law_that_varies_in_space_draws_a_warning(shtc):
    case = {"system": "euler", "energy": "ideal-gas", "grid": {"cells": [16]},
            "initial": {"rho": 1}, "scheme": {"name": "htc"}, "time": {"end": 0, "cfl": 0.4}}
    assert "position" not in shtc.run(case).stderr
    varied = shtc.run({**case, "materials": {"gamma": "1.4 + x/10"}}, "--overwrite")
    assert varied.stderr.count("energy: it depends on position") == 1


def test_walls_conserve_mass_and_energy(shtc):
    result = vortex(shtc, {"grid": {"cells": [24, 20], "lower": [-3, -2], "upper": [3, 3],
                                    "boundary": "wall"},
                           "initial.m1": "density*(-y*spin)", "scheme.relaxation": False,
                           "time": {"end": 0.5, "cfl": 0.05}}, ranks=2)
    assert_small(energy_error(result), 1e-13)
    assert_close(result.snapshot()["rho"].mean(), result.snapshot(0)["rho"].mean(), 1e-14)
