"""Layers and steps follow the waves where they are, and leave a background alone."""

import json
import re

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from waves import COMPONENTS, SCHEMES


def water(scheme, air, changes=None):
    """A pulse of 1 Pa leaves through the layer at low x."""
    return changed({
        "system": "acoustics", "energy": "v^2/(2*dens) + bulk*rho^2/2",
        "materials": {"air": air, "dens": "if(air, 1.2, 1000)",
                      "bulk": "if(air, 1.2*343^2, 1000*1500^2)"},
        "grid": {"cells": [400], "upper": 0.1, "boundary": ["pml", "wall"]},
        "initial": {"rho": "exp(-((x - 0.025)/0.002)^2)/(1000*1500^2)",
                    "v1": "-exp(-((x - 0.025)/0.002)^2)/1500"},
        "scheme": {"name": scheme}, "time": {"end": 3.2e-5, "cfl": 0.5},
        "probes": {"a": {"at": [0.015]}}}, changes or {})


def echo(result):
    probes = result.probes()
    return np.max(np.abs(probes["a.s"][probes["time"] > 1.3e-5]))


@pytest.mark.parametrize("boundary", [["pml", "wall"], "pml"], ids=str)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_distant_air_does_not_spoil_the_layer_in_water(shtc, scheme, boundary):
    case = water(scheme, "x > 0.095", {"grid.boundary": boundary})
    result, alone = shtc.run(case, ranks=3), shtc.run(water(scheme, "x > 1"), output="alone")
    assert_small(echo(result), 1.5 * echo(alone))
    assert_small(echo(alone), 1e-5)
    steps = result.summary()["steps"]
    assert abs(json.loads(shtc.check(case, "--json").stdout)["steps"] - steps) <= 1
    # With HTC, a cell of air rings between its neighbours at sqrt(bulk of water/density of air)/2h.
    ringing = 0.5 * (2.25e9 / 1.2)**0.5 / 1500 if scheme == "htc" else 1
    assert_close(steps / alone.summary()["steps"], ringing, 0.04 * ringing)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_layer_in_air_is_matched_to_air(shtc, scheme):
    pulse = {"initial.rho": "exp(-((x - 0.025)/0.002)^2)/(1.2*343^2)",
             "initial.v1": "-exp(-((x - 0.025)/0.002)^2)/343", "time.end": 1.4e-4}
    probes = shtc.run(water(scheme, "x < 0.095", pulse)).probes()
    assert np.max(probes["a.s"]) > 0.9
    assert_small(probes["a.s"][probes["time"] > 5.7e-5], 1e-5)


@pytest.mark.parametrize("order", [2, 8])
def test_the_step_that_htc_allows_at_an_interface_is_stable_and_near_its_limit(shtc, order):
    case = water("htc", "x > 0.05", {
        "grid": {"cells": [60], "upper": 0.1, "boundary": "wall"}, "scheme.order": order,
        "scheme.time_order": 4, "initial.rho": "1e-9*sin(1e5*x)", "time": {"end": 1, "dt": 1}})
    allowed = float(re.search(r"dt <= (\S+)", shtc.run(case, expect=2).stderr)[1])
    energy = shtc.run(changed(case, {"time": {"end": 3000 * allowed, "dt": allowed}})
                      ).diagnostics()["energy"]
    assert np.max(energy) <= energy[0]

    weights = {2: [1 / 2], 8: [4 / 5, -1 / 5, 4 / 105, -1 / 280]}[order]
    difference = sum(w * (np.eye(60, k=k) - np.eye(60, k=-k)) for k, w in enumerate(weights, 1))
    air = np.arange(60) >= 30
    symmetric = (np.where(air, 1.2, 1000)[:, None]**-0.5 * difference * 600
                 * np.where(air, 1.2 * 343**2, 2.25e9)**0.5)
    assert 0.75 < allowed * np.linalg.norm(symmetric, 2) / 8**0.5 <= 1


def test_cleaning_waves_set_the_step_by_their_own_speed(shtc):
    case = {"system": "maxwell-glm", "energy": "linear", "parameters": {"ch": 10},
            "grid": {"cells": [50]}, "scheme": {"name": "htc"}, "time": {"end": 1, "cfl": 0.5}}
    assert_close(json.loads(shtc.check(case, "--json").stdout)["dt"], 0.5 / 50 / 10, 1e-15)


@pytest.mark.parametrize("order, cells", [(2, [24, 20]), (8, [12, 14, 13])])
@pytest.mark.parametrize("system", COMPONENTS)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_uniform_background_is_steady_in_open_space(shtc, scheme, system, order, cells):
    energy = {"acoustics": "polytropic", "maxwell": "cubic", "maxwell-glm": "quartic"}[system]
    result = shtc.run({
        "system": system, "energy": energy,
        "grid": {"cells": cells, "boundary": "pml", "pml_cells": 3},
        "initial": {name: 0.3 + 0.1 * i for i, name in enumerate(COMPONENTS[system])},
        "scheme": {"name": scheme, "order": order}, "time": {"end": 0.3, "cfl": 0.9}}, ranks=2)
    assert_close(result.snapshot().fields, result.snapshot(0).fields, 1e-13)
    assert_small(result.diagnostics()["energy_error"], 1e-13)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_bias_adds_to_a_pulse_also_when_it_comes_from_a_potential(shtc, scheme):
    case = {"system": "maxwell", "energy": "linear",
            "grid": {"cells": [48, 48], "lower": -1, "upper": 1, "boundary": "pml", "pml_cells": 8},
            "initial": {"D3": "exp(-40*(x^2 + y^2))"},
            "scheme": {"name": scheme, "order": 4}, "time": {"end": 2, "dt": 0.02}}
    pulse = shtc.run(case).snapshot()
    biased = shtc.run(changed(case, {"initial.D3": "1 + exp(-40*(x^2 + y^2))",
                                     "initial.B": {"curl_of": [0, 0, "2*y"]}}), output="biased")
    assert_close(biased.snapshot()["D"] - [0, 0, 1], pulse["D"], 1e-12)
    assert_close(biased.snapshot()["B"] - [2, 0, 0], pulse["B"], 1e-12)
