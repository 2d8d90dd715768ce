"""Systems that a case defines, and elasticity, against exact solutions and balances."""

import json
import re

import numpy as np
import pytest
import yaml

from harness import assert_close, assert_small, changed
from systems import chain_case, drude_case, field, solid_case
from waves import SCHEMES, shipped

BALANCE = {"simm": 1e-13, "htc": 1e-8}


@pytest.fixture(autouse=True,
                params=["interpreted", pytest.param("compiled", marks=pytest.mark.slow)])
def back_end(shtc, request):
    """Compiling each system takes most of the time."""
    shtc.environment["SHTC_BACK_END"] = request.param


def largest_error(result):
    rows = result.diagnostics()
    return np.max([values for name, values in rows.items() if name.startswith("error_max_")])


@pytest.mark.parametrize("name, scheme, changes, tolerance", [
    ("elasticity", "htc", {}, 1e-6),
    ("elasticity", "simm", {"scheme.time_order": 4, "time.cfl": 0.25}, 1e-4),
    ("heat-wave", "htc", {}, 1e-7),
    ("heat-wave", "simm", {}, 1.1e-4),  # the midpoint rule: 2 t exp(-t/1.6) omega^3 dt^2/12
    ("sine-gordon", "htc", {}, 1e-6),
    ("sine-gordon", "simm", {}, 1e-3),
])
def test_a_shipped_case_follows_its_exact_solution(shtc, name, scheme, changes, tolerance):
    result = shtc.run(shipped(f"systems/{name}", {"scheme.name": scheme, **changes}))
    assert_small(largest_error(result), tolerance)
    assert_small(result.diagnostics()["energy_error"], BALANCE[scheme])
    assert ("heat" in result.diagnostics()) == (name == "heat-wave")


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_drude_metal_follows_its_mode_and_heats(shtc, scheme):
    """The amplitudes of B2 = b sin(k x), D3 = d cos(k x) and Y3 = y cos(k x) obey a linear ODE."""
    k, wp, g, end = 2 * np.pi, 4, 2, 0.5
    rates, vectors = np.linalg.eig([[0, -k, 0], [k, 0, -wp], [0, wp, -g]])
    b, d, y = (vectors @ (np.exp(rates * end) * np.linalg.solve(vectors, [0, 1, 0]))).real
    rows = shtc.run(drude_case(scheme, {
        "materials.wp": wp, "grid.cells": [32], "initial.D3": "cos(2*pi*x)", "scheme.order": 8,
        "exact": {"B2": f"{b}*sin(2*pi*x)", "D3": f"{d}*cos(2*pi*x)", "Y3": f"{y}*cos(2*pi*x)"},
        "time": {"end": end, "dt": 0.001}})).diagnostics()
    assert_small([rows[f"error_max_{name}"][-1] for name in ("B2", "D3", "Y3")], 3e-5)
    assert list(rows)[-1] == "heat" and "div_B" in rows and "div_D" not in rows
    assert_close(rows["heat"][-1], (1 - b**2 - d**2 - y**2) / 4, 1e-5)
    assert_close(rows["energy"] + rows["heat"], 0.25, BALANCE[scheme])


@pytest.mark.parametrize("scheme", SCHEMES)
def test_heat_closes_the_balance_with_sources_walls_and_layers(shtc, scheme):
    rows = shtc.run(drude_case(scheme, {
        "grid.boundary": [["wall", "pml"], "wall"], "grid.pml_cells": 5,
        "sources.Y1": "sin(9*t)*exp(-40*((x - 0.3)^2 + (y - 0.5)^2))"}), ranks=3).diagnostics()
    assert min(rows[name][-1] for name in ("heat", "source_work", "layer_loss")) > 1e-5
    assert_close(rows["energy"] + rows["heat"] - rows["source_work"] + rows["layer_loss"],
                 rows["energy"][0], BALANCE[scheme])
    assert_small(rows["energy_error"], 10 * BALANCE[scheme])


@pytest.mark.parametrize("scheme, pairs", [("simm", 20), ("htc", 20), ("simm", 32), ("htc", 32)])
def test_many_components(shtc, scheme, pairs):
    case = chain_case(scheme, pairs, {"probes.p.at": [0.25]})
    duals = [entry["dual"] for entry in case["system"].values()]
    case["output"] = {"fields": [*case["system"], *duals, "energy_density"]}
    shtc.run(changed(case, {"time.end": 0.02}))
    result = shtc.run(case, "--resume")
    assert_small(largest_error(result), 1e-5)
    assert sum(name.startswith("error_max_") for name in result.diagnostics()) == 2 * pairs
    assert len(result.snapshot().fields) == 4 * pairs + 1
    assert_close(result.probes()[f"p.B{pairs - 1}"][-1],
                 np.exp(-0.025) * np.cos(0.1 * np.pi * (2 - 1 / pairs)), 1e-5)
    compared = shtc.command("compare", *result.snapshot_paths()[-2:])
    assert len(compared.stdout.splitlines()) == 1 + 4 * pairs + 1


def listed_system(shtc, name):
    listing = shtc.command("list", "systems").stdout
    block = re.search(rf"^  {name}: .*?^(    system:\n(?:      [^\n]*\n)+)", listing, re.M | re.S)
    return yaml.safe_load(block[1])["system"]


@pytest.mark.parametrize("name, scheme, energy", [
    ("acoustics", "simm", "v^2/2 + rho^2/2"),
    ("maxwell", "htc", "B^2/2 + D^2/2"),
    ("maxwell-glm", "simm", "(B^2 + D^2 + phi^2 + psi^2)/2"),
    ("elasticity", "htc", "m^2/2 + (e11 + e22 + e33)^2/2 + e^2"),
])
def test_a_listed_system_equals_its_name(shtc, name, scheme, energy):
    system = listed_system(shtc, name)
    first = next(iter(system))
    case = {"system": name, "energy": "linear", "grid": {"cells": [14, 12], "boundary": "wall"},
            "initial": {first: ["sin(pi*x)*y", "x*sin(pi*y)", "x*y"]},
            "scheme": {"name": scheme}, "time": {"end": 0.2, "cfl": 0.4}}
    named = shtc.run(case, output="named")
    copied = shtc.run(changed(case, {"system": system, "energy": energy}), output="copied")
    assert_close(copied.snapshot().fields, named.snapshot().fields, 1e-13)
    assert list(copied.diagnostics()) == list(named.diagnostics())
    assert copied.snapshot().step == named.snapshot().step


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_resumed_run_has_the_same_bits(shtc, scheme):
    case = drude_case(scheme, {"probes.p.at": [0.3, 0.4], "output.every": 0.1})
    whole = shtc.run(case, output="whole")
    half = shtc.run(changed(case, {"time.end": 0.1}))
    again = half.directory.parent / "again.yaml"
    again.write_bytes((half.directory / "case.yaml").read_bytes())
    refusal = shtc.run(again, "--resume", "--set", "parameters.g=3", expect=2)
    assert "parameters.g: is 3 here, but 2 in the checkpoint" in refusal.stderr
    resumed = shtc.run(again, "--resume", "--set", "time.end=0.2")
    assert_close(resumed.snapshot().fields, whole.snapshot().fields)
    assert_close(resumed.diagnostics(), whole.diagnostics())
    assert_close(resumed.probes(), whole.probes())


@pytest.mark.parametrize("scheme", SCHEMES)
def test_steel_in_si_units_equals_the_scaled_run(shtc, scheme):
    changes = {"grid.boundary": ["wall", "pml"], "grid.pml_cells": 5}
    steel = shtc.run(solid_case(scheme, changes), ranks=3, output="steel")
    mass, speed = 7850, 1e3
    scaled = solid_case(scheme, {**changes, "time": {"end": 2e-6 * speed, "dt": 1e-7 * speed}})
    scaled["parameters"] = {"density": 1, "lambda": 1.15e11 / mass / speed**2,
                            "mu": 7.7e10 / mass / speed**2}
    scaled["initial"]["m1"] += f"/{mass * speed}"
    expected = shtc.run(scaled).snapshot()
    assert_close(steel.snapshot()["e"], expected["e"], 1e-18)
    assert_close(steel.snapshot()["m"], expected["m"] * mass * speed, 1e-11)
    assert_small(steel.diagnostics()["energy_error"], BALANCE[scheme])


@pytest.mark.slow
@pytest.mark.parametrize("scheme", SCHEMES)
def test_layers_around_a_solid_stay_quiet(shtc, scheme):
    """For some fifty crossings of the pressure wave."""
    push = "1e9*exp(-((x - 0.05)^2 + (y - 0.04)^2)/0.008^2)*(t/2e-6 - 3)*exp(-(t/2e-6 - 3)^2)"
    energy = shtc.run(solid_case(scheme, {
        "grid.boundary": "pml", "grid.pml_cells": 6, "initial": None, "sources.m2": push,
        "time": {"end": 1e-3, "cfl": 0.9}}), timeout=900).diagnostics()["energy"]
    _, middle, late = np.array_split(energy, 3)
    assert late.max() < middle.max() < 1e-5 * energy.max()


def test_new_parameters_compile_nothing_new(shtc, tmp_path):
    case, cache = shipped("systems/heat-wave", {"time.end": 0.1}), tmp_path / "cache"
    compiled = {"SHTC_BACK_END": "compiled", "SHTC_CACHE_DIR": str(cache)}
    shtc.run(case, env=compiled, output="first")
    libraries = sorted(cache.rglob("*.so"))
    other = changed(case, {"parameters.kappa": 0.7, "parameters.capacity": 3})
    result = shtc.run(other, env=compiled, output="second")
    assert libraries and sorted(cache.rglob("*.so")) == libraries
    assert_small(largest_error(result), 1e-4)


def test_advection_runs_with_htc_alone(shtc):
    case = {"system": {"q": field("scalar", "p", "-dx(p) - 2*dy(p)")}, "energy": "q^2/2",
            "grid": {"cells": [20, 20]}, "initial": {"q": "sin(2*pi*(x + y))"},
            "exact": {"q": "sin(2*pi*(x + y - 3*t))"}, "scheme": {"name": "htc", "order": 8},
            "time": {"end": 0.3, "cfl": 0.9}}
    assert_small(largest_error(shtc.run(case)), 1e-5)
    assert "'-dx(p)'" in shtc.check(case, "--set", "scheme.name=simm", expect=2).stderr


@pytest.mark.parametrize("scheme, changes, cause", [
    ("simm", {"materials.g": "1e-20*(0.7 - x)"}, "'-g*W1' in the rate of Y1 has a positive"),
    ("htc", {"materials.g": 1, "system.D.rate": "curl(H) - wp*W - E - 2*y*W",
             "system.Y.rate": "wp*E - g*W - 2*y*E"}, "in the rate of Y1 outweighs the damping"),
    ("simm", {"materials": {"g": 1, "wp": "sqrt(x - 0.5)"}}, "'-wp*W1' in the rate of D1 is not"),
])
def test_materials_that_make_the_damping_negative_are_refused(shtc, scheme, changes, cause):
    case = drude_case(scheme, {"parameters": None, **changes})
    refusal = shtc.run(case, ranks=2, expect=2)
    assert not refusal.directory.exists()
    for message in (refusal.stderr, shtc.check(case, expect=2).stderr):
        assert ": system: " in message and message.count(cause) == 1


def test_check_prints_the_equations(shtc):
    report = shtc.check(drude_case("simm")).stdout
    assert "B: vector, dual H, half a, on cells in simm, involution div_B\n" in report
    assert "Y: vector, dual W, half a, on vertices in simm\n" in report
    assert re.search(r"dD3/dt = dx\(H2\) - dy\(H1\) - wp\*W3 +odd in xy\n", report)
    last = json.loads(shtc.check(drude_case("simm"), "--json").stdout)["equations"][-1]
    assert (last["name"], last["half"], last["place"]) == ("Y", "a", "vertices")
    assert last["components"][0] == {"name": "Y1", "rate": "wp*E1 - g*W1", "odd": "yz"}
