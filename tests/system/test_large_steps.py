"""SIMM's solver: Courant numbers, preconditioners, PETSc options, and steps that fail."""

import re

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from waves import COMPONENTS, assert_conserves, lumpy_case, shipped


def iterations(result):
    return result.summary()["per_step"]["linear_iterations"]


@pytest.mark.parametrize("courant", [0.01, 1, 30])
@pytest.mark.parametrize("preconditioner", ["auto", "block"])
def test_converges_at_any_courant_number(shtc, courant, preconditioner):
    dt = courant / 64 / 1.38
    result = shtc.run(shipped("paper/acoustics-simm", {
        "grid.cells": [64, 64], "time": {"end": 10 * dt, "dt": dt},
        "scheme.preconditioner": preconditioner}))
    assert_conserves(result)
    assert result.summary()["steps"] == 10


@pytest.mark.parametrize("name, changes", [
    ("acoustics", {}),
    ("acoustics", {"grid.cells": [400, 400], "time.end": 0.2}),
    ("acoustics", {"grid.boundary": "wall"}),
    ("maxwell", {}),
    ("maxwell", {"grid.boundary": ["wall", "periodic"]}),
    ("glm", {"grid.cells": [64, 64], "energy": "linear", "parameters.ch": 100})])
def test_fft_preconditioner_needs_few_iterations(shtc, name, changes):
    case = shipped(f"paper/{name}-simm", {"time": {"end": 0.5, "dt": 0.1}, **changes})
    result = shtc.run(case, ranks=2)
    assert_conserves(result)
    assert iterations(result) <= 20


@pytest.mark.parametrize("system, dimension, order, boundary, ranks", [
    ("acoustics", 1, 2, "wall", 2), ("maxwell", 2, 6, "wall", 4), ("maxwell-glm", 3, 2, "wall", 8),
    ("maxwell", 3, 4, ["periodic", "wall", "periodic"], 3)])
def test_fft_inverts_a_uniform_medium_exactly(shtc, system, dimension, order, boundary, ranks):
    result = shtc.run(lumpy_case(system, dimension, "simm", {
        "energy": "linear", "parameters": {"c": 2} if system == "acoustics" else {"mu": 3},
        "scheme.order": order, "scheme.preconditioner": "fft", "grid.boundary": boundary,
        "time": {"end": 1, "dt": 0.5}}), "--", "-ksp_rtol", "1e-11", ranks=ranks)
    table = result.diagnostics()
    assert_close(table["linear_iterations"], table["picard_iterations"])


@pytest.mark.parametrize("system", COMPONENTS)
def test_assembled_operator_is_the_matrix_free_one(shtc, system):
    """A direct solve with it leaves nothing for a second iteration."""
    case = lumpy_case(system, 2, "simm", {
        "energy": "linear", "parameters": {}, "scheme.order": 4,
        "grid.boundary": ["periodic", "wall"], "time": {"end": 0.06, "dt": 0.02}})
    direct = shtc.run(case, "--", "-ksp_type", "preonly", "-pc_type", "redundant", ranks=4)
    assert np.all(direct.diagnostics()["picard_iterations"][1:] == 1)
    assert_close(direct.snapshot().fields, shtc.run(case, output="free").snapshot().fields, 1e-13)


@pytest.mark.parametrize("options", [["-pc_type", "gamg"], ["-pc_type", "hypre"],
                                     ["-pc_type", "none"], ["-ksp_type", "gmres"]])
def test_other_petsc_solvers(shtc, options):
    case = lumpy_case("acoustics", 2, "simm", {"time": {"end": 0.4, "dt": 0.2}})
    result = shtc.run(case, "--", *options, "-ksp_view", ranks=2)
    assert f"type: {options[1]}" in result.stdout
    assert_close(result.snapshot().fields, shtc.run(case, output="own").snapshot().fields, 1e-12)


def test_monitors_and_log_view(shtc):
    result = shtc.run(lumpy_case("maxwell", 2, "simm"), "--", "-ksp_monitor", "-log_view")
    for text in ("KSP Residual norm", "SIMMResidual", "KSPSolve"):
        assert text in result.stdout


@pytest.mark.parametrize("time_order", [2, 4])
def test_a_failed_step_is_retried_smaller(shtc, time_order):
    case = lumpy_case("acoustics", 1, "simm", {
        "energy": "v^2/2 + exp(4*rho)", "initial": {"rho": 0, "v1": "8*sin(2*pi*x)"},
        "scheme.time_order": time_order, "time": {"end": 1, "dt": 0.5}})
    result = shtc.run(case, ranks=2)
    assert "retried" in result.stdout + result.stderr
    table = result.diagnostics()
    assert table["dt"][1] < 0.5 and table["time"][-1] == 1
    assert_small(table["energy_error"], 1e-13)


@pytest.mark.parametrize("scheme", ["simm", "htc"])
def test_a_vacuum_ends_the_run_with_its_place(shtc, scheme):
    case = lumpy_case("acoustics", 1, scheme, {
        "grid.cells": [64], "initial": {"rho": 1, "v1": "-3*sin(2*pi*x)"},
        "time": {"end": 1, "dt": 0.002}})
    result = shtc.run(changed(case, {"output.every": 0.01}), ranks=2, expect=3)
    step, x = re.search(r"step (\d+).* at x = ([-\d.e]+)", result.stderr).groups()
    assert int(step) > 10 and abs(float(x) - 0.5) < 0.15
    assert len(result.snapshot_paths()) > 2
