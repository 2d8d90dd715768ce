"""Edges that lie on grid points, and axes along which nothing can travel."""

import json

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from waves import SCHEMES


def slab(scheme, inside, changes=None):
    """The faces are on the points where the scheme keeps D."""
    return changed({
        "system": "maxwell", "energy": "linear",
        "parameters": {"w": 0.1 if scheme == "simm" else 0.11},
        "materials": {"epsilon": f"1 + 11*({inside})"},
        "grid": {"cells": [100], "lower": -1, "upper": 1, "boundary": "wall"},
        "initial": {"D3": "exp(-(x/0.2)^2)"}, "scheme": {"name": scheme, "order": 4},
        "time": {"end": 4, "cfl": 0.5}, "output": {"fields": ["D", "E"]}}, changes or {})


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_symmetric_slab_has_a_symmetric_field_however_it_is_written(shtc, scheme):
    field = shtc.run(slab(scheme, "abs(x) < w")).snapshot()["E"][:, 2]
    assert np.max(np.abs(field)) > 0.05
    assert_close(field, field[::-1], 1e-13)
    for inside in ("abs(x) <= w", "x >= -w && x < w", "(1 + sign(w^2 - x^2))/2"):
        other = shtc.run(slab(scheme, inside), "--overwrite", ranks=3)
        assert_close(other.snapshot()["E"][:, 2], field, 1e-13)


def permittivity(shtc, formula, grid):
    case = slab("simm", "0", {"materials.epsilon": formula, "parameters": None, "grid": grid,
                              "initial.D3": 1, "scheme.order": 2, "time.end": 1e-3})
    return 1 / shtc.run(case, "--overwrite").snapshot(0)["E"][..., 2]


def test_the_mean_follows_the_angle_that_each_medium_fills(shtc):
    grid = {"cells": [10, 10, 10], "lower": -1, "upper": 1}
    cube = permittivity(shtc, "1 + 8*(max(abs(x), abs(y), abs(z)) <= 0.6)", grid)
    assert_close([cube[5, 5, 5], cube[5, 5, 8], cube[5, 2, 8], cube[2, 2, 8]], [9, 5, 3, 2], 1e-14)
    for comparison in ("<", "<="):
        diagonal = permittivity(shtc, f"1 + 2*(x + y {comparison} 0.2)", grid)
        assert_close(diagonal[4, [2, 3, 4], [9, 8, 7]], 2, 1e-14)


def test_a_wall_mirrors_a_material_and_a_periodic_axis_wraps_it(shtc):
    formula = "1 + 2*(x > 0 && x < 0.5)"
    assert_close(permittivity(shtc, formula, {"cells": [4], "boundary": "wall"}), [3, 3, 2, 1, 1],
                 1e-14)
    assert_close(permittivity(shtc, formula, {"cells": [4]}), [2, 3, 2, 1, 2], 1e-14)
    assert_close(permittivity(shtc, "1 + 2*(x == 0.5)", {"cells": [4]}), [1, 1, 3, 1, 1], 1e-14)
    assert_close(permittivity(shtc, "2*(x < 0.5) + 2*(x > 0.5)", {"cells": [4]}), 2, 1e-14)


@pytest.mark.parametrize("comparison", ["<", "<="])
def test_a_waveguide_with_its_edges_on_vertices_has_the_mode_of_its_width(shtc, comparison):
    """Its fundamental mode, E3 = cos(k x) f(y) cos(omega t). A cell more or less is 3% of omega."""
    k, epsilon, half_width = np.pi, 12, 0.25
    omegas = np.linspace(k / epsilon**0.5, k, 200001)[1:-1]
    inner, outer = np.sqrt(epsilon * omegas**2 - k**2), np.sqrt(k**2 - omegas**2)
    root = np.argmax(inner * half_width > np.arctan(outer / inner))
    omega, inner, outer = omegas[root], inner[root], outer[root]
    profile = (f"if(abs(y) < {half_width}, cos({inner}*y), "
               f"cos({inner * half_width})*exp({outer}*({half_width} - abs(y))))")
    probes = shtc.run({
        "system": "maxwell", "energy": "linear",
        "materials": {"epsilon": f"1 + {epsilon - 1}*(abs(y) {comparison} {half_width})"},
        "grid": {"cells": [16, 120], "lower": [0, -3], "upper": [2, 3]},
        "initial": {"D3": f"epsilon*cos(pi*x)*{profile}"}, "probes": {"p": {"at": [0, 0]}},
        "scheme": {"name": "simm", "order": 4}, "time": {"end": 10, "dt": 0.02}}).probes()
    assert_close(probes["p.E3"], np.cos(omega * probes["time"]), 0.03)


def test_coordinates_are_symmetric_to_the_bit(shtc):
    case = slab("htc", "0", {"parameters": None, "grid.cells": [77], "grid.lower": -0.7,
                             "grid.upper": 0.7, "initial.D3": "x", "time.end": 1e-3})
    x = shtc.run(case).snapshot(0)["D"][:, 2]
    assert_close(x, -x[::-1])


@pytest.mark.parametrize("time", [{"dt": 0.01}, {"cfl": 0.5}], ids=str)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_periodic_axis_of_one_cell_limits_no_step(shtc, scheme, time):
    line = {"system": "maxwell", "energy": "kerr", "parameters": {"chi3": 0.05},
            "grid": {"cells": [64], "lower": -1, "upper": 1}, "initial": {"D3": "exp(-20*x^2)"},
            "scheme": {"name": scheme, "order": 8}, "time": {"end": 0.5, **time}}
    flat = changed(line, {"grid": {"cells": [64, 1], "lower": [-1, 0], "upper": [1, 1e-6]}})
    expected, result = shtc.run(line), shtc.run(flat, output="flat")
    assert result.summary()["steps"] == expected.summary()["steps"]
    assert json.loads(shtc.check(flat, "--json").stdout)["steps"] == expected.summary()["steps"]
    assert_small(result.snapshot()["D"][0] - expected.snapshot()["D"], 1e-13)
