"""Walls and absorbing layers."""

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from marks import slow
from waves import COMPONENTS, SCHEMES, assert_conserves, assert_order, lumpy_case


@pytest.mark.parametrize("system, dimension, order, boundary", [
    ("acoustics", 1, 8, "wall"), ("acoustics", 3, 4, "wall"), ("maxwell", 2, 2, "wall"),
    ("maxwell", 3, 6, ["wall", "periodic", "wall"]), ("maxwell-glm", 2, 8, "wall"),
    ("maxwell-glm", 3, 2, "wall")])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_walls_conserve_for_energies_that_are_not_even(shtc, scheme, system, dimension, order,
                                                       boundary):
    energy = {"acoustics": "v^2/2*(1 + v1/20) + rho^2.4/3", "maxwell": "cubic",
              "maxwell-glm": "(B^2 + D^2 + phi^2 + psi^2)/2 + (D3^3 + B1^3 + psi^3)/50"}[system]
    case = lumpy_case(system, dimension, scheme, {
        "energy": energy, "scheme.order": order, "grid.boundary": boundary, "time.end": 0.05})
    result = shtc.run(case, ranks=3)
    assert_conserves(result)
    assert_close(result.snapshot().fields, shtc.run(case, output="one").snapshot().fields,
                 1e-13 if scheme == "simm" else 0)


def test_a_rank_without_a_boundary(shtc):
    case = lumpy_case("maxwell", 2, "simm", {"grid.boundary": "wall"})
    result = shtc.run(case, ranks=9)
    assert result.summary()["partition"][:2] == [3, 3]
    assert_close(result.snapshot().fields, shtc.run(case, output="one").snapshot().fields, 1e-13)


CAVITY_MODES = {
    "acoustics": ("rho", "cos(2*pi*x)*cos(pi*y)"),
    "maxwell": ("D3", "sin(2*pi*x)*sin(pi*y)"),
    "maxwell-glm": ("psi", "sin(2*pi*x)*sin(pi*y)"),
}


@pytest.mark.parametrize("system, order", [
    ("maxwell", 2), slow("maxwell", 4), slow("maxwell", 6), ("maxwell", 8), slow("acoustics", 2),
    ("acoustics", 6), ("maxwell-glm", 4)])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_cavity_modes_converge(shtc, scheme, system, order):
    name, shape = CAVITY_MODES[system]
    case = {"system": system, "energy": "linear", "grid": {"boundary": "wall"},
            "initial": {name: shape}, "exact": {name: f"{shape}*cos(sqrt(5)*pi*t)"},
            "scheme": {"name": scheme, "order": order, "time_order": 4 if scheme == "simm" else 7},
            "time": {"end": 0.22, "dt": 0.002}}
    errors = [shtc.run(changed(case, {"grid.cells": [cells, cells]}), "--overwrite")
              .diagnostics()[f"error_l2_{name}"][-1] for cells in (12, 24)]
    assert_order(*errors, order)


def pulse(system, scheme, order, half_width, boundary, changes=None):
    """A unit pulse, off centre, with a standard deviation of five cells of size 1/50."""
    shape = "exp(-((x - 0.15)^2 + (y - 0.1)^2)/0.02)"
    initial = {"acoustics": {"rho": shape}, "maxwell": {"D3": shape, "B3": shape},
               "maxwell-glm": {"D3": shape, "phi": shape}}[system]
    return changed({
        "system": system, "energy": "linear", "initial": initial,
        "grid": {"cells": [round(100 * half_width)] * 2, "lower": [-half_width] * 2,
                 "upper": [half_width] * 2, "boundary": boundary},
        "scheme": {"name": scheme, "order": order}, "time": {"end": 3, "dt": 0.01},
        "output": {"every": 0.1}}, changes or {})


def reflection(shtc, system, scheme, order):
    """The largest difference, outside the layers, from a box too large for any echo."""
    small = shtc.run(pulse(system, scheme, order, 1.12, "pml"), "--overwrite")
    large = shtc.run(pulse(system, scheme, order, 2.24, "periodic"), "--overwrite", output="large")
    assert_small(small.diagnostics()["energy_error"], 1e-12 if scheme == "simm" else 1e-8)
    return np.max([np.max(np.abs(a[name][16:96, 16:96] - b[name][72:152, 72:152]))
                   for a, b in zip(small.snapshots(), large.snapshots()) for name in a.fields])


@pytest.mark.parametrize("system, order", [slow("acoustics", 2), ("maxwell", 2),
                                           ("maxwell-glm", 2), ("acoustics", 8)])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_layers_absorb_a_pulse(shtc, scheme, system, order):
    assert_small(reflection(shtc, system, scheme, order), 1e-4)


@pytest.mark.parametrize("system", COMPONENTS)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_layers_in_three_dimensions_on_several_ranks(shtc, scheme, system):
    case = lumpy_case(system, 3, scheme, {
        "grid.boundary": [["pml", "wall"], "periodic", "pml"], "grid.pml_cells": 4,
        "time.end": 0.03})
    result = shtc.run(case, ranks=4)
    assert_conserves(result, 1e-12)
    assert abs(result.diagnostics()["layer_loss"][-1]) > 1e-5
    assert_close(result.snapshot().fields, shtc.run(case, output="one").snapshot().fields,
                 1e-13 if scheme == "simm" else 0)


def assert_stays_quiet(shtc, system, scheme, steps, changes=None):
    """A slab of slow material runs into the layers."""
    material = {"c": "1 - 0.5*(abs(y) < 0.1)"} if system == "acoustics" else {
        "epsilon": "1 + 3*(abs(y) < 0.1)"}
    case = pulse(system, scheme, 2, 0.56, "pml", {
        "materials": material, "output": {"diagnostics_every": steps // 100},
        "time": {"end": 0.01 * steps, "dt": 0.01}, **(changes or {})})
    energy = shtc.run(case, timeout=1800).diagnostics()["energy"]
    assert energy[-1] < 0.05 * energy[0]
    assert np.max(energy[75:]) <= 1.001 * np.max(energy[25:50])


@pytest.mark.parametrize("scheme, changes", [("simm", {}), ("htc", {}),
                                             ("simm", {"scheme.time_order": 4})])
def test_layers_are_stable_with_a_material_in_them(shtc, scheme, changes):
    assert_stays_quiet(shtc, "maxwell", scheme, 1000, changes)


@pytest.mark.parametrize("system, cells, order", [
    ("maxwell-glm", [40, 38], 2), ("maxwell", [40, 38], 4), ("acoustics", [40, 38], 2)])
def test_the_shortest_waves_do_not_grow_along_a_layer(shtc, system, cells, order):
    noise = "sin(1e4*sin(1e3*x + 7e2*y + {}))*(abs(x - 20) < 4)"
    energy = shtc.run({
        "system": system, "energy": "linear",
        "grid": {"cells": cells, "upper": cells,
                 "boundary": ["pml", "periodic"]},
        "initial": {name: noise.format(i) for i, name in enumerate(COMPONENTS[system])},
        "scheme": {"name": "simm", "order": order}, "time": {"end": 1500, "dt": 0.9},
        "output": {"diagnostics_every": 50}}).diagnostics()["energy"]
    assert energy[-1] <= energy[len(energy) // 2] < energy[0]


@pytest.mark.slow
@pytest.mark.parametrize("system", COMPONENTS)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_layers_are_stable_for_100000_steps(shtc, scheme, system):
    assert_stays_quiet(shtc, system, scheme, 100000)
