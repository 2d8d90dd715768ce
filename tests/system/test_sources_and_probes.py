"""Driven runs and their energy balance; values at points."""

import re

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from waves import COMPONENTS, SCHEMES, assert_order, lumpy_case


@pytest.mark.parametrize("scheme, time_order, dt", [("simm", 2, 0.02), ("simm", 4, 0.05),
                                                    ("htc", 3, 0.004), ("htc", 4, 0.01)])
def test_sources_keep_the_order_in_time(shtc, scheme, time_order, dt):
    """rho = sin(k x) sin(5 t) solves the system with this source and v = 0 at the start."""
    case = {"system": "acoustics", "energy": "linear", "grid": {"cells": [96]},
            "parameters": {"k": "2*pi"},
            "sources": {"rho": "sin(k*x)*(5*cos(5*t) + k^2*(1 - cos(5*t))/5)"},
            "exact": {"rho": "sin(k*x)*sin(5*t)"},
            "scheme": {"name": scheme, "order": 8, "time_order": time_order}}
    errors = [shtc.run(changed(case, {"time": {"end": 0.6, "dt": step}}), "--overwrite")
              .diagnostics()["error_l2_rho"][-1] for step in (dt, dt / 2)]
    assert_order(*errors, time_order, slack=0.2)


@pytest.mark.parametrize("system", COMPONENTS)
@pytest.mark.parametrize("scheme, changes", [
    ("simm", {}), ("simm", {"scheme.time_order": 4, "scheme.order": 4}),
    ("htc", {"scheme.relaxation": True, "time.dt": 0.01})])
def test_the_balance_closes_between_walls(shtc, scheme, changes, system):
    sources = {name: f"0.3*cos({3 + i}*t + x*y)*(x < 0.7)"
               for i, name in enumerate(COMPONENTS[system])}
    result = shtc.run(lumpy_case(system, 2, scheme, {
        "sources": sources, "grid.boundary": "wall", "time.end": 0.3, **changes}), ranks=2)
    table = result.diagnostics()
    assert abs(table["source_work"][-1]) > 0.01 * table["energy"][0]
    assert_small(table["energy_error"], 1e-13)
    assert_close(table["energy"] - table["energy"][0], table["source_work"],
                 1e-13 * table["energy"].max())


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_source_gives_the_same_whether_or_not_it_separates(shtc, scheme):
    def run(formula):
        case = lumpy_case("maxwell", 2, scheme, {"sources.D3": formula, "grid.cells": [90, 40],
                                                 "time": {"end": 0.02, "dt": 0.002}})
        return shtc.run(case, "--overwrite").snapshot().fields

    assert_close(run("exp(-300*y^2)*sin(9*x - 7*t)"),
                 run("exp(log(2 + sin(9*x - 7*t)) - 300*y^2) - 2*exp(-300*y^2)"), 1e-14)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_current_that_diverges_leaves_charge(shtc, scheme):
    case = lumpy_case("maxwell", 1, scheme, {"sources.D1": "sin(2*pi*x)", "grid.cells": [200],
                                             "time": {"end": 0.1, "dt": 0.001}})
    table = shtc.run(case).diagnostics()
    assert_close(table["div_D"], 2 * np.pi * table["time"], 2e-4)
    assert_small(table["div_B"], 1e-13)


@pytest.mark.parametrize("formula", ["1/(x - 0.5)", "sqrt(abs(x - 0.5) - t)"])
def test_a_source_that_is_not_finite_from_the_start_is_bad_input(shtc, formula):
    case = lumpy_case("maxwell", 1, "simm", {"grid.cells": [16], "sources.D3": formula})
    result = shtc.run(case, ranks=2, expect=2)
    assert re.search(r"yaml:\d+: sources.D3: .* not finite at x = 0.5\n", result.stderr)
    assert not result.directory.exists()


POINTS = {"inside": [0.3137, 0.7219], "corner": [0, 0], "far": [1, 1.5], "edge": [0.5, 0.75],
          "wall": [0.4142, 0]}


def probed(scheme, order, cells, boundary):
    return {"system": "maxwell", "energy": "cubic", "parameters": {"a": 0.1},
            "grid": {"cells": [cells, cells], "upper": [1, 1.5], "boundary": boundary},
            "initial": {name: "cos(2*pi*x + 1)*sin(2*pi*y/1.5 + 2)" for name in ("B3", "D3")},
            "probes": {name: {"at": at} for name, at in POINTS.items()},
            "scheme": {"name": scheme, "order": order}, "time": {"end": 0.004, "dt": 0.001}}


@pytest.mark.parametrize("order", [2, 4, 8])
@pytest.mark.parametrize("scheme, boundary", [("simm", "periodic"), ("simm", "wall"),
                                              ("htc", "wall")])
def test_probes_interpolate_at_the_order_of_the_scheme(shtc, scheme, boundary, order):
    def error(cells):
        table = shtc.run(probed(scheme, order, cells, boundary), "--overwrite").probes()
        return np.max([abs(table[f"{name}.{field}"][0] - factor * np.cos(2 * np.pi * x + 1)
                           * np.sin(2 * np.pi * y / 1.5 + 2))
                       for name, (x, y) in POINTS.items()
                       for field, factor in (("B3", 1), ("D3", 1), ("H3", 2), ("E3", 2))])

    assert_order(error(24), error(96), order, refinement=4, slack=0.5)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_probes_do_not_depend_on_the_partition(shtc, scheme):
    case = probed(scheme, 4, 12, ["periodic", "wall"])
    one, four = shtc.run(case).probes(), shtc.run(case, ranks=4, output="four").probes()
    assert len(one["step"]) == 5
    assert_close({name: column[0] for name, column in four.items()},
                 {name: column[0] for name, column in one.items()})
    assert_close(four, one, 1e-14 if scheme == "simm" else 0)


@pytest.mark.parametrize("cells, order, ranks",
                         [([23], 8, 5), ([14, 13], 6, 6), ([9, 8, 8], 4, 8)])
def test_a_crowd_of_probes_has_the_same_bits_on_many_ranks(shtc, cells, order, ranks):
    """Most stencils lie on several ranks, some ranks relay rows, and the batch fills."""
    points = np.random.default_rng(1).random((400, len(cells))).tolist()
    case = lumpy_case("maxwell", len(cells), "htc", {
        "grid.cells": cells, "grid.boundary": ["periodic", "wall", "periodic"][:len(cells)],
        "grid.lower": 0, "grid.upper": 1, "scheme.order": order, "scheme.time_order": 3,
        "time": {"end": 0.04, "dt": 0.001},
        "probes": {f"p{i}": {"at": at} for i, at in enumerate(points)}})
    one, many = shtc.run(case), shtc.run(case, ranks=ranks, output="many")
    assert list(one.probes()["step"]) == list(range(41))
    assert_close(many.probes(), one.probes())


def test_probes_every_thins_the_rows_and_keeps_the_last(shtc):
    case = changed(probed("htc", 2, 12, "wall"), {"time.end": 0.011})
    every = shtc.run(case, output="every").probes()
    thin = changed(case, {"output.probes_every": 4, "checkpoint.every_steps": 3})
    steps = [0, 4, 8, 11]
    assert_close(shtc.run(thin, ranks=2).probes(), {name: every[name][steps] for name in every})

    # Back to a checkpoint that has no row, as the end of the run; and then on from there.
    max((shtc.cwd / "out" / "checkpoints").iterdir()).unlink()
    assert list(shtc.run(thin, "--resume", "--set", "time.end=0.009").probes()["step"]) == [
        0, 4, 8, 9]
    assert list(shtc.run(thin, "--resume").probes()["step"]) == [0, 4, 8, 9, 11]


def test_rows_of_probes_appear_long_before_their_batch_is_full(shtc):
    case = changed(probed("htc", 2, 64, "wall"), {"time.end": 1e6, "output.probes_every": 10**9})
    job = shtc.start(case, ranks=2)
    path = job.directory / "probes.csv"
    job.wait_until(lambda: path.exists() and path.read_text().count("\n") == 2, timeout=30)


@pytest.mark.parametrize("strength", [1, 1e-30])
def test_energy_error_is_calm_while_a_source_sets_in_and_still_sees_a_real_error(shtc, strength):
    case = {"system": "maxwell", "energy": "linear", "grid": {"cells": [50]},
            "sources": {"D3": f"{strength}*exp(-((t - 1)/0.05)^2)"}, "scheme": {"name": "htc"},
            "time": {"end": 1.5, "cfl": 0.45}, "output": {"diagnostics_every": 1}}
    for time_order, least, most in [(7, 1e-12, 1e-8), (3, 1e-5, 1e-2)]:
        result = shtc.run(changed(case, {"scheme.time_order": time_order}), "--overwrite")
        table = result.diagnostics()
        assert_close(table["energy_error"][-1], table["energy"][-1] / table["source_work"][-1] - 1,
                     1e-14)
        assert least < abs(table["energy_error"][-1])
        assert result.summary()["largest_errors"]["energy_error"] < most
