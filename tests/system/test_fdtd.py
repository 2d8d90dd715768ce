"""The explicit scheme on Yee's offsets, against exact solutions and against itself."""

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from restarts import assert_same_run
from waves import assert_involutions_hold, assert_order, kerr_wave, lumpy_case


def scheme(order, time_order):
    return {"name": "fdtd", "order": order, "time_order": time_order}


def last_error(shtc, case, changes, name="D2"):
    return shtc.run(changed(case, changes), "--overwrite").diagnostics()[f"error_l2_{name}"][-1]


@pytest.mark.parametrize("system, dimension, order", [
    ("maxwell", 2, 2), ("maxwell", 3, 4), ("maxwell", 3, 6), ("maxwell-glm", 2, 8)])
def test_kerr_wave_converges_in_space(shtc, system, dimension, order):
    case = changed(kerr_wave(system, dimension, 0.3),
                   {"scheme": scheme(order, 4), "time": {"end": 0.03, "dt": 0.003}})
    errors = [last_error(shtc, case, {"grid.cells": [n] * dimension}) for n in (16, 24)]
    assert_order(*errors, order, refinement=1.5, slack=0.4)


@pytest.mark.parametrize("time_order, relaxation", [(2, False), (4, False), (2, True), (4, True)])
def test_kerr_wave_converges_in_time(shtc, time_order, relaxation):
    case = changed(kerr_wave("maxwell", 1, 0.3), {
        "grid.cells": [64], "scheme": {**scheme(8, time_order), "relaxation": relaxation}})
    errors = [last_error(shtc, case, {"time": {"end": 0.5, "dt": dt}}) for dt in (0.01, 0.005)]
    assert_order(*errors, time_order, slack=0.15)


def cavity_mode(order):
    """A mode of a box with every component of D, between conducting walls."""
    k = np.pi * np.array([1, 2 / 1.5, 1 / 0.8])
    amplitude = np.cross(k, [1, 2, 0.5])
    shapes = ["*".join(f"{'cos' if c == a else 'sin'}({k[a]:.17g}*{'xyz'[a]})" for a in range(3))
              for c in range(3)]
    fields = {f"D{c + 1}": f"({amplitude[c]:.17g})*{shapes[c]}" for c in range(3)}
    return {"system": "maxwell", "energy": "linear", "initial": fields,
            "grid": {"upper": [1, 1.5, 0.8], "boundary": "wall"},
            "exact": {"D2": f"{fields['D2']}*cos({np.linalg.norm(k):.17g}*t)"},
            "scheme": scheme(order, 4), "time": {"end": 0.2, "dt": 0.004},
            "probes": {"p": {"at": [0.43, 0.6, 0.31]},
                       "wall": {"at": [0.3, 1.5, 0.78]}}}, k, amplitude


@pytest.mark.parametrize("order", [2, 4, 6, 8])
def test_a_cavity_mode_converges_in_the_state_in_snapshots_and_at_probes(shtc, order):
    case, k, amplitude = cavity_mode(order)

    def exact(x, y, z):
        return (amplitude[1] * np.sin(k[0] * x) * np.cos(k[1] * y) * np.sin(k[2] * z)
                * np.cos(np.linalg.norm(k) * 0.2))

    errors = []
    for n in (10, 15):
        result = shtc.run(changed(case, {"grid.cells": [n] * 3}), "--overwrite")
        centres = (np.arange(n) + 0.5) / n
        z, y, x = np.meshgrid(0.8 * centres, 1.5 * centres, centres, indexing="ij")
        errors.append([result.diagnostics()["error_l2_D2"][-1],
                       np.sqrt(np.mean((result.snapshot()["D"][..., 1] - exact(x, y, z))**2))])
    for coarse, fine in zip(*errors):
        assert_order(coarse, fine, order, refinement=1.5)
    for name, probe in case["probes"].items():
        assert_close(result.probes()[f"{name}.E2"][-1], exact(*probe["at"]), 200 * errors[1][1])


GLASS = {"energy": "kerr", "parameters": {}, "materials": {
    "epsilon": "1 + (x + y > 1)", "chi3": "3*(x + y > 1)"}}
LUMPY = {
    "acoustics": ("acoustics", {"energy": "v^2/2 + (v^2)^2 + v1*v2/4 + rho^3/6"}),
    "cubic": ("maxwell", {}),
    "glass": ("maxwell", GLASS),
    "glm": ("maxwell-glm", {}),
}


def lumpy(name, dimension, changes):
    system, own = LUMPY[name]
    return changed(lumpy_case(system, dimension, "fdtd", own), changes)


@pytest.mark.parametrize("name, dimension, order, boundary", [
    ("acoustics", 3, 4, "wall"), ("cubic", 3, 2, "wall"), ("glass", 2, 6, "periodic"),
    ("glass", 3, 4, ["wall", "periodic", "wall"]), ("glm", 2, 8, "wall"), ("cubic", 1, 4, "wall")])
def test_the_duals_are_the_gradient_of_the_energy(shtc, name, dimension, order, boundary):
    """Only then does the energy's error vanish with the step."""
    case = lumpy(name, dimension, {"grid.boundary": boundary, "scheme": scheme(order, 4),
                                   "time.end": 0.04, "output.fields": ["B", "D", "energy_density"]
                                   if name != "acoustics" else ["v", "energy_density"]})
    results = [shtc.run(changed(case, {"time.dt": dt}), output=str(dt)) for dt in (4e-3, 2e-3)]
    assert_order(*(np.max(np.abs(r.diagnostics()["energy_error"])) for r in results), 4)
    assert_involutions_hold(results[1])
    volume = np.prod(case["grid"]["upper"])
    assert_close(np.mean(results[1].snapshot()["energy_density"]) * volume
                 / results[1].diagnostics()["energy"][-1], 1, 1e-13)


OPEN = {"grid.boundary": "pml", "grid.pml_cells": 4,
        "sources": {"D2": "sin(30*t)*exp(-((x - 0.5)^2 + (y - 0.7)^2)/0.04)",
                    "B3": "cos(20*t)*exp(-((x - 0.4)^2 + (y - 0.8)^2)/0.04)"}}


@pytest.mark.parametrize("time_order", [2, 4])
def test_relaxation_makes_the_balance_exact(shtc, time_order):
    case = lumpy("glass", 2, {**OPEN, "scheme": scheme(4, time_order), "time.dt": 0.005})
    assert np.max(np.abs(shtc.run(case).diagnostics()["energy_error"])) > 1e-9
    relaxed = shtc.run(changed(case, {"scheme.relaxation": True}), "--overwrite")
    assert_small(relaxed.diagnostics()["energy_error"], 1e-14)


def test_relaxation_makes_up_for_the_first_steps_of_a_source_without_a_warning(shtc):
    result = shtc.run({
        "system": "maxwell", "energy": "linear",
        "grid": {"cells": [160], "lower": -1, "upper": 1},
        "sources": {"D3": "exp(-(x/0.06)^2)*sin(8*pi*t)*exp(-((t - 0.6)/0.2)^2)"},
        "scheme": {**scheme(4, 2), "relaxation": True}, "time": {"end": 1.5, "cfl": 0.5}})
    assert "relaxation" not in result.stderr
    assert_small(result.diagnostics()["energy_error"][-1], 1e-14)


@pytest.mark.parametrize("time_order", [2, 4])
def test_the_work_of_sources_and_layers_has_the_order_of_the_step(shtc, time_order):
    case = lumpy("glass", 2, {**OPEN, "scheme": scheme(4, time_order)})
    tables = [shtc.run(changed(case, {"time.dt": dt}), "--overwrite").diagnostics()
              for dt in (0.004, 0.002)]
    assert_order(*(np.max(np.abs(table["energy_error"])) for table in tables), time_order)
    assert min(abs(tables[1][name][-1]) for name in ("source_work", "layer_loss")) > 1e-5


@pytest.mark.parametrize("time_order", [2, 4])
def test_looking_at_the_state_changes_no_bit(shtc, time_order):
    case = lumpy("glass", 2, {**OPEN, "scheme": scheme(4, time_order),
                              "time": {"end": 0.8, "cfl": 0.4}})
    watched = shtc.run(changed(case, {"probes.p": {"at": [0.6, 0.6]}}), output="watched")
    alone = shtc.run(changed(case, {"output.diagnostics_every": 1000}), output="alone")
    assert watched.summary()["steps"] > 32
    assert_close(alone.snapshot().fields, watched.snapshot().fields)
    for name in ("energy", "source_work", "layer_loss"):
        assert alone.diagnostics()[name][-1] == watched.diagnostics()[name][-1]


@pytest.mark.parametrize("name, dimension, order, ranks, changes", [
    ("glass", 3, 4, 8, OPEN), ("glass", 2, 2, 6, {"grid.cells": [30, 26]}),
    ("acoustics", 2, 8, 4, {"grid.boundary": "wall"}),
    ("cubic", 3, 2, 3, {"grid.boundary": "wall"}), ("glm", 1, 6, 4, {"grid.boundary": "wall"})])
def test_any_partition_gives_the_same_bits(shtc, name, dimension, order, ranks, changes):
    duals = ["u", "s"] if name == "acoustics" else ["E", "H"]
    case = lumpy(name, dimension, {
        **changes, "scheme": scheme(order, 2), "time": {"end": 0.05, "cfl": 0.4},
        "probes.p": {"at": [0.52, 0.77, 1.01][:dimension]},
        "output.fields": [*duals, "energy_density"]})
    assert_same_run(shtc.run(case, ranks=ranks, output="many"), shtc.run(case, output="one"))


@pytest.mark.parametrize("order, time_order, cfl", [(2, 2, 1.4), (8, 4, 1.9)])
def test_layers_absorb_a_pulse(shtc, order, time_order, cfl):
    def run(cells, boundary):
        pulse = "exp(-((x - 4)^2 + (y - 2)^2)/18)"
        return shtc.run({
            "system": "maxwell", "energy": "linear", "initial": {"D3": pulse, "B3": pulse},
            "grid": {"cells": [cells] * 2, "lower": -cells / 2, "upper": cells / 2,
                     **boundary},
            "scheme": scheme(order, time_order), "time": {"end": 70, "cfl": cfl},
            "probes": {"p": {"at": [15, -12]}}}, "--overwrite").probes()

    assert_close(run(60, {"boundary": "pml", "pml_cells": 10}), run(140, {}), 1e-5)


def test_a_bias_field_stays_steady_in_a_nonlinear_medium_between_layers(shtc):
    result = shtc.run({
        "system": "maxwell", "energy": "cubic", "parameters": {"a": 0.1},
        "grid": {"cells": [20, 18, 17], "boundary": "pml", "pml_cells": 6},
        "initial": {"B": [0.3, 0.4, 0.5], "D": [0.6, 0.7, 0.8]},
        "scheme": scheme(4, 2), "time": {"end": 0.3, "cfl": 0.9}}, ranks=2)
    assert_close(result.snapshot().fields, result.snapshot(0).fields, 1e-13)
    assert_close(result.snapshot()["D"][2:-2, 2:-2, 2:-2, 2], 0.8, 1e-13)


@pytest.mark.parametrize("energy, time_order, ranks", [
    ("B^2/2 + D^2/(2*epsilon)", 2, 1),
    pytest.param("B^2/2 + (B^2)^2 + kerr_energy(D^2, epsilon, epsilon - 1)", 4, 2,
                 marks=pytest.mark.slow)])
def test_sweeps_that_follow_one_another_change_no_bit(shtc, energy, time_order, ranks):
    """They do so on a grid that outgrows the cache, unless a source does not separate."""
    case = lumpy_case("maxwell", 3, "fdtd", {
        "energy": energy, "parameters": {}, "materials.epsilon": "1 + (x + y > 1)",
        "grid": {"cells": [56, 56, 58], "boundary": ["periodic", "wall", "pml"], "pml_cells": 4,
                 "smoothing": False},
        "sources": OPEN["sources"], "scheme": scheme(4, time_order),
        "time": {"end": 1.5e-3, "dt": 5e-4}, "output.diagnostics_every": 3})
    unchained = changed(case, {"sources.D1": "(t > 9)*sin(x*t)"})
    assert_same_run(shtc.run(case, ranks=ranks), shtc.run(unchained, output="unchained"))


def conductor(sigma):
    return {"system": {"B": {"kind": "vector", "dual": "H", "rate": "-curl(E)"},
                       "D": {"kind": "vector", "dual": "E", "rate": "curl(H) - sigma*E"}},
            "energy": "B^2/2 + D^2/4", "parameters": {"sigma": sigma}, "grid": {"cells": [48]},
            "initial": {"B3": "cos(2*pi*x)"}}


def conductor_amplitude(sigma, time):
    """Of B3, from 2 B'' + sigma B' + k^2 B = 0 with B' = 0 at first."""
    fast, slow = np.roots([2, sigma, 4 * np.pi**2]).astype(complex)
    return ((fast * np.exp(slow * time) - slow * np.exp(fast * time)) / (fast - slow)).real


@pytest.mark.parametrize("time_order", [2, 4])
def test_a_damped_wave_and_its_heat_converge(shtc, time_order):
    case = changed(conductor(6), {"scheme": scheme(8, time_order), "exact.B3":
                                  f"({conductor_amplitude(6, 0.6):.17g})*cos(2*pi*x)"})
    tables = [shtc.run(changed(case, {"time": {"end": 0.6, "dt": dt}}), "--overwrite").diagnostics()
              for dt in (0.02, 0.01)]
    for name in ("error_l2_B3", "energy_error"):
        assert_order(*(abs(table[name][-1]) for table in tables), time_order)
    assert tables[1]["heat"][-1] > tables[1]["energy"][-1]


def test_a_good_conductor_does_not_limit_the_step_of_leapfrog(shtc):
    case = changed(conductor(1e4), {
        "scheme": scheme(4, 2), "time": {"end": 100, "cfl": 0.9},
        "exact.B3": f"{conductor_amplitude(1e4, 100):.17g}*cos(2*pi*x)"})
    table = shtc.run(case).diagnostics()
    assert table["dt"][1] > 0.02
    assert_small(table["error_l2_B3"][-1], 1e-4)
    assert_small(table["energy_error"], 1e-4)


@pytest.mark.parametrize("time_order, cfl", [(2, 1.41), (4, 2.08)])
def test_the_largest_step_that_is_accepted_is_stable(shtc, time_order, cfl):
    case = {"system": "maxwell", "energy": "linear", "grid": {"cells": [12, 12]},
            "initial": {"D3": "sin(1e4*x*y)"}, "scheme": scheme(6, time_order),
            "time": {"end": 100, "cfl": cfl}}
    assert np.max(np.abs(shtc.run(case).snapshot()["D"])) < 20
    refused = shtc.run(changed(case, {"time.cfl": 1.01 * cfl}), "--overwrite", expect=2)
    assert "is unstable" in refused.stderr


def test_the_energy_does_not_drift_as_the_speeds_change(shtc):
    case = lumpy("cubic", 2, {"scheme": scheme(4, 2), "time": {"end": 300, "cfl": 0.5},
                              "output.diagnostics_every": 50})
    table = shtc.run(case).diagnostics()
    early, late = np.array_split(table["energy_error"][1:], 2)
    assert len(set(table["dt"][1:-1])) < 5 and table["step"][-1] > 20000
    assert_small(np.mean(late) - np.mean(early), 0.2 * np.max(np.abs(early)))


def test_a_flaw_between_checks_is_found_before_anything_is_saved(shtc):
    case = lumpy("cubic", 1, {"sources.D2": "sqrt(0.0035 - t)", "checkpoint.every_steps": 5,
                              "output.diagnostics_every": 100})
    result = shtc.run(case, expect=3)
    assert "by step 5" in result.stderr and "the source of D2 is not finite" in result.stderr
    assert not result.checkpoint_paths()


@pytest.mark.parametrize("changes, message", [
    ({"energy": "B^2 + D^2 + B1*D2"}, "the fdtd scheme cannot do that"),
    ({"scheme.time_order": 3}, "fdtd has no order 3 in time"),
    ({"scheme.preconditioner": "fft"}, "applies only to the scheme simm"),
    ({"system": "euler", "energy": "ideal-gas", "initial": None}, "fdtd cannot solve euler"),
    ({"system": {"a": {"kind": "scalar", "dual": "A", "rate": "dx(C) + dy(C)"},
                 "c": {"kind": "scalar", "dual": "C", "rate": "dx(A) + dy(A)"}},
      "energy": "a^2 + c^2", "initial": None}, "has no offsets along x")])
def test_what_it_cannot_do_is_refused(shtc, changes, message):
    case = lumpy("cubic", 2, {"parameters": {}, **changes})
    assert message in shtc.run(case, expect=2).stderr
