"""Orders of accuracy against exact nonlinear solutions."""

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from waves import SCHEMES, assert_conserves, assert_order, kerr_wave, shipped


def simple_wave_density(x, time):
    """Solves c = 1 + a sin(k (x - c t)) by substitution."""
    speed = np.ones_like(x)
    for _ in range(60):
        speed = 1 + 0.05 * np.sin(2 * np.pi * (x - speed * time))
    return speed**5


def simple_wave_error(shtc, scheme, cells, changes=None):
    case = shipped("waves/simple-wave", {"scheme.name": scheme, "grid.cells": [cells],
                                         **(changes or {})})
    result = shtc.run(case, "--overwrite")
    final = result.snapshot()
    x = (np.arange(cells) + (0.5 if scheme == "htc" else 0)) / cells
    error = final["rho"][:cells] - simple_wave_density(x, final.time)
    norms = {"error_l2_rho": np.sqrt(np.mean(error**2)), "error_max_rho": np.max(np.abs(error))}
    assert_close({name: result.diagnostics()[name][-1] for name in norms}, norms, 1e-7)
    return norms["error_l2_rho"]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_simple_wave_converges_at_second_order(shtc, scheme):
    errors = [simple_wave_error(shtc, scheme, cells) for cells in (100, 200, 400)]
    assert_order(errors[0], errors[1], 2, slack=0.05)
    assert_order(errors[1], errors[2], 2, slack=0.05)


@pytest.mark.parametrize("order", [4, 6, 8])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_simple_wave_converges_at_high_order(shtc, scheme, order):
    changes = {"scheme.order": order, "time": {"end": 0.5, "dt": 0.001},
               "scheme.time_order": 4 if scheme == "simm" else 7}
    errors = [simple_wave_error(shtc, scheme, cells, changes) for cells in (40, 80)]
    assert_order(*errors, order, slack=0.6)


def kerr_error(shtc, case, cells):
    result = shtc.run(changed(case, {"grid.cells": cells}), "--overwrite")
    return result.diagnostics()["error_l2_D2"][-1], result


@pytest.mark.parametrize("system, dimension, order, chi3", [
    ("maxwell", 2, 2, 0.3), ("maxwell", 2, 2, -0.1), ("maxwell", 2, 4, 0.3), ("maxwell", 2, 6, 0.3),
    ("maxwell", 2, 8, 0.3), ("maxwell", 3, 6, 0.3), ("maxwell-glm", 1, 8, -0.1),
    ("maxwell-glm", 2, 6, 0.3), ("maxwell-glm", 3, 4, 0.3)])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_kerr_wave_converges_in_space(shtc, scheme, system, dimension, order, chi3):
    case = changed(kerr_wave(system, dimension, chi3), {
        "scheme": {"name": scheme, "order": order, "time_order": 4 if scheme == "simm" else 7},
        "time": {"end": 0.03, "dt": 0.003}})
    coarse, _ = kerr_error(shtc, case, [12] * dimension)
    fine, result = kerr_error(shtc, case, [18] * dimension)
    assert_order(coarse, fine, order, refinement=1.5)
    assert_conserves(result)


@pytest.mark.parametrize("scheme, time_order, dt", [
    ("simm", 2, 0.01), ("simm", 4, 0.025), ("htc", 2, 0.0005), ("htc", 3, 0.002),
    ("htc", 4, 0.005)])
def test_kerr_wave_converges_in_time(shtc, scheme, time_order, dt):
    case = changed(kerr_wave("maxwell", 1, 0.3), {
        "scheme": {"name": scheme, "order": 8, "time_order": time_order}})
    errors = [kerr_error(shtc, changed(case, {"time": {"end": 0.5, "dt": step}}), [96])[0]
              for step in (dt, dt / 2)]
    assert_order(*errors, time_order, slack=0.15)


@pytest.mark.parametrize("time_order", [5, 6, 7, 8])
def test_high_runge_kutta_orders_against_a_much_smaller_step(shtc, time_order):
    case = changed(kerr_wave("maxwell", 1, 0.3), {
        "grid.cells": [6], "scheme": {"name": "htc", "time_order": time_order}})
    states = [shtc.run(changed(case, {"time": {"end": 1, "dt": dt}}), "--overwrite").snapshot()["D"]
              for dt in (1 / 8, 1 / 16, 1 / 128)]
    coarse, fine = (np.max(np.abs(state - states[2])) for state in states[:2])
    assert fine > 0 and np.log2(coarse / fine) >= time_order - 0.5


def test_the_error_of_the_shipped_kerr_wave_is_its_phase_lag(shtc):
    """|E| is constant, so the wave is a linear one with the stencil's own wave vector."""
    case = shipped("waves/kerr-wave")
    cells, epsilon = case["grid"]["cells"][0], 1 + case["parameters"]["chi3"]
    k = 2 * np.pi * np.array([1, 2])
    seen = 2 * cells * sum(weight * np.sin(reach * k / cells) for reach, weight
                           in enumerate([4 / 5, -1 / 5, 4 / 105, -1 / 280], start=1))
    lag = (np.linalg.norm(k) - np.linalg.norm(seen)) / np.sqrt(epsilon) * case["time"]["end"]
    errors = shtc.run(case).diagnostics()["error_l2_D3"] / (epsilon / np.sqrt(2))
    assert_close(errors[-1] / lag, 1, 0.01)
    assert_small(errors[0], 2e-15)
