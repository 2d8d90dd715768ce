"""Energy and involutions to round-off: the paper's cases, every order, and hard energies."""

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from waves import (COMPONENTS, SCHEMES, assert_conserves, assert_involutions_hold, assert_order,
                   lumpy_case, shipped)


@pytest.mark.parametrize("name, changes, energy", [
    ("maxwell-simm", {"time.end": 0.3}, 6.283185307179587e-6),
    ("maxwell-htc", {"time.end": 0.1}, 6.283185307179587e-6),
    ("acoustics-simm", {"time.end": 0.1}, 8.376083387300616),
    ("acoustics-htc", {"time.end": 0.01}, 8.376083387300616),
    ("glm-simm", {"time.end": 0.0005}, 0.1675529479980469),
    ("glm-htc", {"time.end": 0.001, "grid.cells": [1920, 50]}, 0.1675529479980469)])
def test_start_of_each_paper_case(shtc, name, changes, energy):
    result = shtc.run(shipped(f"paper/{name}", changes), ranks=2)
    assert_conserves(result)
    assert_close(result.diagnostics()["energy"][0] / energy, 1, 1e-14)
    per_step = result.summary()["per_step"]
    assert per_step["picard_iterations"] <= 3 and per_step["linear_iterations"] <= 6


@pytest.mark.parametrize("order", [2, 8])
@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("system", COMPONENTS)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_system_dimension_and_order(shtc, scheme, system, dimension, order):
    result = shtc.run(lumpy_case(system, dimension, scheme, {"scheme.order": order}))
    assert_conserves(result)
    field = "v" if system == "acoustics" else "B"
    assert np.max(np.abs(result.snapshot()[field] - result.snapshot(0)[field])) > 0.01


@pytest.mark.parametrize("name", ["waves/maxwell-3d", "energies/typed", "energies/born-infeld",
                                  "energies/materials"])
def test_shipped_case(shtc, name):
    case = shipped(name, {"output": None, "time.end": 0.2})
    case["grid"]["cells"] = [cells // 2 for cells in case["grid"]["cells"]]
    case["scheme"].update({"relaxation": True} if case["scheme"]["name"] == "htc" else {})
    assert_conserves(shtc.run(case))


@pytest.mark.parametrize("energy, amplitude", [
    ("v^2/2 + cosh(rho)", 3), ("sqrt(1 + v^2) + exp(rho)", 1),
    ("v^2/2 + exp(rho) - 1 - rho", 1e-3), ("v^2/2 + rho^2/2 + rho^10", 1)])
def test_quadrature_follows_the_energy_at_large_steps(shtc, energy, amplitude):
    case = lumpy_case("acoustics", 2, "simm", {
        "energy": energy, "initial.rho": f"{amplitude}*sin(2*pi*x)*cos(2*pi*y/1.5)",
        "time": {"end": 5, "dt": 0.1}})
    assert_conserves(shtc.run(case))


def test_a_strong_kerr_field_that_needs_more_points_than_any_rule_has(shtc):
    """Cleaning waves of speed 100 drive D far into the nonlinear range."""
    result = shtc.run(shipped("paper/glm-simm", {
        "grid.cells": [12, 12], "energy": "kerr", "parameters": {"ch": 100, "chi3": 0.3},
        "time": {"end": 0.01, "dt": 0.002}}))
    assert "Gauss points" in result.stderr
    assert_conserves(result)


def test_fourth_order_in_time_conserves(shtc):
    assert_conserves(shtc.run(lumpy_case("acoustics", 2, "simm", {"scheme.time_order": 4})))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_si_units_give_the_same_solution(shtc, scheme):
    epsilon, mu, metre = 8.854e-12, 1.2566e-6, 1e-6
    second = metre * np.sqrt(epsilon * mu)

    def case(epsilon, mu, metre, second):
        return {"system": "maxwell", "energy": "kerr",
                "parameters": {"epsilon": epsilon, "mu": mu, "chi3": 0.2 * epsilon / 1e16},
                "grid": {"cells": [32], "upper": [metre]},
                "initial": {"D3": f"{1e8 * epsilon}*sin(2*pi*x/{metre})"},
                "scheme": {"name": scheme}, "time": {"end": float(0.3 * second), "cfl": 0.1}}

    si = shtc.run(case(epsilon, mu, metre, second), output="si")
    assert_small(si.diagnostics()["energy_error"], 1e-13)
    assert_close(si.snapshot()["D"] / epsilon / 1e8,
                 shtc.run(case(1, 1, 1, 1)).snapshot()["D"] / 1e8, 1e-12)


def test_relaxation_removes_the_drift_of_runge_kutta(shtc):
    case = shipped("waves/relaxation", {"grid.cells": [40, 40], "time.cfl": 1.5})
    plain = shtc.run(changed(case, {"scheme.relaxation": False}), output="plain")
    relaxed = shtc.run(case)
    assert abs(plain.diagnostics()["energy_error"][-1]) > 1e-10
    assert_small(relaxed.diagnostics()["energy_error"], 1e-14)
    assert relaxed.snapshot().time == 2
    assert_close(relaxed.snapshot().fields, plain.snapshot().fields, 1e-4)


def test_relaxation_keeps_the_order_and_the_involutions(shtc):
    def run(dt):
        return shtc.run(lumpy_case("maxwell", 2, "htc", {
            "scheme.time_order": 3, "scheme.relaxation": True, "time": {"end": 0.4, "dt": dt}}),
            "--overwrite")

    states = [run(dt).snapshot()["D"] for dt in (0.004, 0.002, 0.0002)]
    assert_order(*(np.max(np.abs(state - states[2])) for state in states[:2]), 3)
    assert_involutions_hold(run(0.004))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["paper/maxwell-simm", "paper/maxwell-htc", "paper/acoustics-simm",
                                  "paper/acoustics-htc", "paper/glm-simm", "waves/relaxation"])
def test_whole_run(shtc, name):
    assert_conserves(shtc.run(shipped(name, {"output.every": 0.25}), ranks=2, timeout=3600))
