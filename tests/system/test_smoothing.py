"""grid.smoothing: interfaces between grid points, against exact reflection and exact volumes."""

import json
import math

import h5py
import numpy as np
import pytest
import yaml

from harness import assert_close, assert_small, changed

SCHEMES = {"fdtd": {"name": "fdtd", "time_order": 4}, "simm": {"name": "simm", "time_order": 4},
           "htc": {"name": "htc", "time_order": 4}}
WIDTH = 0.25

# A plane wave along the unit vector n, with t across it. Each has the materials beyond the
# interface, where the speed is 1/2 and the impedance as given; before it, both are 1. `state` is
# that of a unit pulse, and the probes read `dual`, of which `share` carries the pulse.
WAVES = {
    "maxwell": {
        "system": "maxwell", "materials": {"epsilon": (1, 6), "mu": (1, 2 / 3)}, "impedance": 3,
        "state": {"D1": "t1", "D2": "t2", "B3": "1"}, "dual": "E2", "share": "t2"},
    "acoustics": {
        "system": "acoustics", "energy": "v^2/(2*density) + bulk*rho^2/2",
        "materials": {"density": (1, 6), "bulk": (1, 1.5)}, "impedance": 3,
        "state": {"v1": "n1", "v2": "n2", "rho": "1"}, "dual": "u1", "share": "n1"},
    "pressure wave": {
        "system": "elasticity", "impedance": 3,
        "materials": {"density": (1, 6), "lambda": (0.6, 0.1), "mu": (0.2, 0.7)},
        "state": {"m1": "n1", "m2": "n2", "e11": "-n1^2", "e22": "-n2^2", "e12": "-n1*n2"},
        "dual": "u1", "share": "n1"},
    "shear wave": {
        "system": "elasticity", "impedance": 1.5,
        "materials": {"density": (1, 3), "lambda": (0.1, 3), "mu": (1, 0.75)},
        "state": {"m1": "t1", "m2": "t2", "e11": "-n1*t1", "e22": "-n2*t2",
                  "e12": "-(n1*t2 + n2*t1)/2"},
        "dual": "u2", "share": "t2"}}


def pulse(argument):
    return np.exp(-(argument / WIDTH)**2)


def reflection_error(shtc, wave, scheme, cells, slope=0, smoothing=True):
    """Of a pulse that meets an interface a third of a cell from a vertex, over both probes. The
    normal is along (1, slope), and the media repeat every 4 along it."""
    wave, length = WAVES[wave], math.hypot(1, slope)
    vectors = {"n1": 1 / length, "n2": slope / length, "t1": -slope / length, "t2": 1 / length}
    shift, sides = 1 / (3 * cells), [4 * length] + [4 * length / max(slope, 1)] * (slope > 0)
    depth = f"mod(n1*x + n2*y - {shift} + 2, 4) - 2"
    result = shtc.run({
        "system": wave["system"], "energy": wave.get("energy", "linear"), "parameters": vectors,
        "materials": {name: f"if({depth} > 0, {beyond}, {before})"
                      for name, (before, beyond) in wave["materials"].items()},
        "grid": {"cells": [round(side * cells) for side in sides], "upper": sides,
                 "smoothing": smoothing},
        "initial": {name: f"({size})*exp(-(({depth} + 1)/{WIDTH})^2)"
                    for name, size in wave["state"].items()},
        "scheme": scheme, "time": {"end": 2.4, "dt": 0.2 / cells},
        "probes": {name: {"at": [(distance + shift) * length, 0][:len(sides)]}
                   for name, distance in (("before", 3.5), ("beyond", 0.4))}}, "--overwrite")
    probes, impedance = result.probes(), wave["impedance"]
    time, reflected = probes["time"], (1 - impedance) / (1 + impedance)
    exact = {"before": pulse(time - 0.5) + reflected * pulse(time - 1.5),
             "beyond": (1 + reflected) * pulse(time - 1.8)}
    return np.max(np.abs([probes[f"{name}.{wave['dual']}"] / vectors[wave["share"]] - values
                          for name, values in exact.items()]))


@pytest.mark.parametrize("wave, scheme, order, rate, error", [
    *((wave, "fdtd", 4, 2.4, 1e-4) for wave in WAVES), ("maxwell", "fdtd", 2, 1.9, 2.5e-3),
    ("acoustics", "simm", 4, 2, 1e-4), ("pressure wave", "htc", 6, 1.7, 5e-4)])
def test_reflection_converges_between_grid_points(shtc, wave, scheme, order, rate, error):
    """Without smoothing, the errors are 0.007 to 0.026 on the coarser grid."""
    coarse, fine = (reflection_error(shtc, wave, {**SCHEMES[scheme], "order": order}, cells)
                    for cells in (50, 100))
    assert math.log2(coarse / fine) > rate and fine < error


@pytest.mark.parametrize("wave", [
    "maxwell", "shear wave",
    *(pytest.param(wave, marks=pytest.mark.slow) for wave in ("acoustics", "pressure wave"))])
def test_an_oblique_interface_reflects_as_a_flat_one(shtc, wave):
    """Without smoothing, the errors are 0.018 to 0.12 on the coarser grid."""
    coarse, fine = (reflection_error(shtc, wave, {"name": "fdtd", "order": 6}, cells, slope=2)
                    for cells in (16, 32))
    assert coarse < 0.012 and fine < min(0.002, coarse / 2.8)


def compliance_case(shape, cells, order, changes=None):
    """The pressure at the start is 1 over the mean compliance."""
    return changed({
        "system": "acoustics", "energy": "v^2/2 + rho^2/(2*compliance)",
        "materials": {"compliance": f"1 + 3*({shape})"},
        "grid": {"cells": cells, "lower": -1, "upper": 1}, "initial": {"rho": 1},
        "scheme": {"name": "fdtd", "order": order}, "time": {"end": 1e-3, "dt": 1e-3},
        "output": {"fields": ["s"]}}, changes or {})


@pytest.mark.parametrize("shape, cells, order, volume, tolerance", [
    ("(x - 0.013)^2 + y^2 < 0.3", [20, 17], 4, 0.3 * math.pi, 2e-6),
    ("hypot(x, hypot(y, z - 0.02)) < 0.7", [14, 15, 16], 2, 4 / 3 * math.pi * 0.7**3, 2e-6),
    ("max(abs(x - 0.01), max(abs(y), abs(z))) <= 0.37", [9, 8, 7], 6, 0.74**3, 1e-8),
    ("max(abs(0.6*x + 0.8*y), abs(0.8*x - 0.6*y)) < 0.37", [20, 20], 2, 0.74**2, 2e-4),
    ("(x - 0.013)^2 < 1e-6", [10], 4, 0.002, 1e-9),
    ("mod(x + 2*y, 0.05) < 0.01", [12, 12], 2, 0.8, 1e-7),
    ("(x > 0.3)*x", [50], 4, 0.455, 1e-4),
    ("max(0, min(1, (0.5 - abs(x))/0.001))", [13], 2, 0.999, 1e-9),
    ("floor(2.5*x + 2.5)", [7], 2, 4, 1e-8),
    ("if(x < 0, 1, 0) + if(x > 0, 1, 0)", [9], 4, 2, 1e-9),
    ("atan2(y, x) > 2", [11, 11], 2, 1 + math.tan(2 - math.pi / 2) / -2, 1e-6)])
def test_the_means_hold_the_exact_volume(shtc, shape, cells, order, volume, tolerance):
    pressure = shtc.run(compliance_case(shape, cells, order)).snapshot(0)["s"]
    assert_close(np.mean(1 / pressure - 1) / 3 * 2**len(cells), volume, tolerance)


def test_a_condition_in_the_energy_itself_is_smoothed(shtc):
    typed = {"materials": None, "energy": "v^2/2 + rho^2/(2*(1 + 3*(x^2 + y^2 < 0.3)))"}
    results = [shtc.run(compliance_case("x^2 + y^2 < 0.3", [12, 12], 4, changes), output=name)
               for name, changes in (("material", {}), ("typed", typed))]
    assert_close(results[1].snapshot(0).fields, results[0].snapshot(0).fields, 1e-13)


def grain(scheme="fdtd", order=4, changes=None):
    """A pulse in a box with a dielectric disc."""
    return changed({
        "system": "maxwell", "energy": "linear", "parameters": {"radius": 0.4},
        "materials": {"epsilon": "1 + 8*(x^2 + y^2 < radius^2)"},
        "grid": {"cells": [24, 24], "lower": -1, "upper": 1, "boundary": "wall", "smoothing": True},
        "initial": {"B3": "exp(-((x + 0.6)^2 + y^2)/0.06)"},
        "scheme": {"name": scheme, "order": order}, "time": {"end": 1.5, "dt": 0.015},
        "probes": {"p": {"at": [0.65, 0.1]}}}, changes or {})


def test_the_result_follows_a_surface_smoothly_across_a_cell(shtc):
    values = np.array([shtc.run(grain(changes={"parameters.radius": radius}),
                                "--overwrite").probes()["p.H3"]
                       for radius in np.linspace(0.4, 0.4 + 1 / 12, 9).tolist()])
    steps, bends = (np.linalg.norm(np.diff(values, n, axis=0), axis=1) for n in (1, 2))
    assert np.max(bends) < 0.35 * np.max(steps)  # 1.1 without smoothing, and 0.14 on a fine grid


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_smooth_profile_keeps_its_values(shtc, scheme):
    """The condition cannot be settled by intervals alone, and changes nothing."""
    profile = "2 + sin(3*x)*cos(2*y) + ((x > 0.1)*(x < 0.05))*y"
    results = [shtc.run(grain(scheme, 6, {"materials.epsilon": profile, "grid.smoothing": smoothing,
                                          "parameters": None, "time.end": 0.3}),
                        output=str(smoothing)) for smoothing in (True, False)]
    assert_close(results[0].snapshot().fields, results[1].snapshot().fields, 1e-11)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_wall_is_a_mirror_and_the_axes_are_alike(shtc, scheme):
    case = grain(scheme, 4, {
        "system": "acoustics", "energy": "v^2/(2*density) + rho^2/2", "parameters": None,
        "materials": {"density": "1 + 8*((abs(x) - 0.1)^2 + (abs(y) - 0.1)^2 < 0.1)"},
        "initial": {"rho": "exp(-(x^2 + y^2)/0.3)"}, "time.end": 0.6, "probes": None,
        "output.fields": ["rho"]})
    whole = shtc.run(case, output="whole").snapshot()["rho"]
    quarter = shtc.run(changed(case, {
        "grid.cells": [12, 12], "grid.lower": [0, -1], "grid.upper": [1, 0],
        "materials.density": "1 + 8*((x - 0.1)^2 + (y + 0.1)^2 < 0.1)"})).snapshot()["rho"]
    assert_close(whole, whole.T, 1e-10)
    assert_close(quarter, whole[:len(quarter), 12:], 1e-10)


def test_a_periodic_axis_wraps(shtc):
    def fields(lower, x):
        return shtc.run(grain(changes={
            "grid.boundary": "periodic", "grid.lower": [lower, -1], "grid.upper": [lower + 2, 1],
            "materials.epsilon": f"1 + 8*(hypot({x}, y) < 0.4 + 0.1*y)", "parameters": None,
            "initial.B3": "cos(pi*x)*cos(pi*y)", "probes": None}), "--overwrite").snapshot()["B"]
    assert_close(np.roll(fields(0.25, "min(x, 2 - x)"), 15, axis=1), fields(-1, "x"), 1e-9)


def solid(scheme, changes=None):
    return changed({
        "system": "elasticity", "energy": "linear",
        "materials": {"inside": "(x - 0.1)^2 + y^2 + (z + 0.8)^2 < 0.5", "mu": "1 + 3*inside",
                      "density": "1 + inside*(2 + x)"},
        "grid": {"cells": [9, 10, 14], "lower": -1, "upper": 1, "smoothing": True,
                 "boundary": ["wall", "periodic", "wall"]},
        "initial": {"m1": "exp(-4*(x^2 + y^2 + z^2))"},
        "scheme": {"name": scheme, "order": 4}, "time": {"end": 0.06, "dt": 0.01},
        "checkpoint": {"every_steps": 3}}, changes or {})


@pytest.mark.parametrize("scheme", ["fdtd", "htc"])
def test_any_partition_and_a_restart_give_the_same_bits(shtc, scheme):
    expected = shtc.run(solid(scheme), output="one").snapshot().fields
    shtc.run(solid(scheme, {"time.end": 0.03}), ranks=3)
    assert_close(shtc.run(solid(scheme), "--resume").snapshot().fields, expected)


def write_dataset(shtc, values):
    with h5py.File(shtc.cwd / "medium.h5", "w") as file:
        file["values"] = values
    return {"file": "medium.h5", "dataset": "/values"}


def points(count, place):
    axis = -1 + (np.arange(count + place) + 0.5 - 0.5 * place) * 2 / count
    return np.meshgrid(axis, axis)


@pytest.mark.parametrize("scheme, place, ranks", [("fdtd", 0, 3), ("fdtd", 1, 1), ("simm", 0, 1)])
def test_a_dataset_is_its_voxels(shtc, scheme, place, ranks):
    x, _ = points(24, place)
    face = 0.25 + place / 24
    results = [shtc.run(grain(scheme, 2, {"materials.epsilon": material, "parameters": None}),
                        output=name, ranks=count)
               for name, material, count in (
                   ("voxels", write_dataset(shtc, 1 + 8 * (x > face)), ranks),
                   ("formula", f"1 + 8*(x > {face})", 1))]
    assert_close(results[0].snapshot().fields, results[1].snapshot().fields, 1e-10)


def test_rough_voxels_give_the_same_bits_on_any_partition(shtc):
    noise = write_dataset(shtc, np.random.default_rng(1).uniform(1, 9, (14, 10, 9)))
    case = solid("fdtd", {"materials.mu": noise, "scheme.order": 2, "time.dt": 0.005})
    assert_close(shtc.run(case, ranks=3).snapshot().fields,
                 shtc.run(case, output="one").snapshot().fields)


def test_a_smoothed_dataset_that_changed_is_noticed(shtc):
    x, y = points(24, 0)
    case = grain(changes={"materials.epsilon": write_dataset(shtc, 1 + 8 * (x > y)),
                          "parameters": None, "time.end": 0.03})
    shtc.run(case)
    assert "changed" not in shtc.run(changed(case, {"time.end": 0.06}), "--resume").stderr
    write_dataset(shtc, 1 + 7 * (x > y))
    assert "has changed" in shtc.run(changed(case, {"time.end": 0.09}), "--resume").stderr


@pytest.mark.parametrize("place", [0, 1])
def test_without_smoothing_a_dataset_is_averaged_to_yees_offsets(shtc, place):
    """The mean of a plane's values is exact, but at a wall, which these waves do not reach."""
    x, y = points(24, place)
    changes = {"grid.smoothing": False, "parameters": None, "time.end": 0.06,
               "initial.B3": "max(0, 0.1 - x^2 - y^2)^2"}
    results = [shtc.run(grain("fdtd", 2, {**changes, "materials.epsilon": material}), output=name)
               for name, material in (("file", write_dataset(shtc, 4 + x + 2 * y)),
                                      ("formula", "4 + x + 2*y"))]
    assert_close(results[0].snapshot().fields, results[1].snapshot().fields, 1e-15)


def test_initial_datasets_reach_yees_offsets_at_the_schemes_order(shtc):
    x, y = points(24, 0)
    field = np.stack([np.cos(np.pi * x) * np.sin(np.pi * y), -np.sin(np.pi * x) * np.cos(np.pi * y),
                      np.sin(np.pi * x) * np.sin(np.pi * y)], axis=-1)
    case = grain("fdtd", 8, {"initial": {"D": write_dataset(shtc, field)}, "time.end": 0.015})
    assert_close(shtc.run(case, ranks=2).snapshot(0)["D"], field, 1e-7)


BUBBLES = "min(hypot(x - 0.0031, y - 0.0042) - 0.0023, abs(0.3*x + y - 0.0097) - 0.0001) < 0"
CONTRASTS = {
    "air and water": {
        "system": "acoustics", "energy": "v^2/(2*density) + density*c^2*rho^2/2",
        "materials": {"density": f"if({BUBBLES}, 1.2, 1000)", "c": f"if({BUBBLES}, 343, 1500)"},
        "initial": {"v1": "sin(1e9*x*y)"}},
    "steel and foam": {
        "system": "elasticity", "energy": "linear",
        "materials": {"density": f"if({BUBBLES}, 30, 7800)", "mu": f"if({BUBBLES}, 1e6, 8e10)",
                      "lambda": "1.4*mu"}, "initial": {"m1": "sin(1e9*x*y)"}},
    "kerr": {
        "system": "maxwell", "energy": "kerr", "parameters": {"chi3": 1e-9},
        "materials": {"epsilon": f"if({BUBBLES}, 1e4, 1)"}, "initial": {"B3": "sin(1e9*x*y)"}}}


@pytest.mark.parametrize("order", [2, 8])
@pytest.mark.parametrize("name", CONTRASTS)
def test_noise_stays_bounded_at_a_high_contrast_and_the_largest_step(shtc, name, order):
    case = {**CONTRASTS[name], "grid": {"cells": [20, 20], "upper": 0.01, "boundary": "wall"},
            "scheme": {"name": "fdtd", "order": order}, "time": {"end": 1e-3, "cfl": 10}}
    case["time"]["cfl"] = float(shtc.check(case, expect=2).stderr.split("cfl <= ")[1].split()[0])
    case["time"]["end"] = 1500 * json.loads(shtc.check(case, "--json").stdout)["dt"]
    result = shtc.run(case)
    assert abs(result.summary()["steps"] - 1500) <= 1
    energy = result.diagnostics()["energy"]
    assert np.all(energy > 0) and np.max(energy) < 20 * energy[0]


def test_a_nonlinear_liquid_bears_a_surface_to_air(shtc):
    """Mean materials would make the cut cell as stiff as water, at the compression of air."""
    result = shtc.run({
        "system": "acoustics", "energy": "liquid",
        "materials": {"density": "if(x > 0.05031, 1.2, 1000)", "c": "if(x > 0.05031, 343, 1500)"},
        "grid": {"cells": [200], "upper": 0.1, "boundary": "wall"},
        "initial": {name: f"{size}*exp(-((x - 0.025)/0.004)^2)"
                    for name, size in (("rho", 1e-4), ("v1", 150))},
        "scheme": {"name": "fdtd", "order": 4}, "time": {"end": 3.5e-5, "cfl": 0.5},
        "probes": {"p": {"at": [0.025]}}})
    assert_close(np.min(result.probes()["p.s"]) / 2.25e5, -1, 0.01)


@pytest.mark.parametrize("face", [0.51, 0.53])
def test_a_cut_cell_is_no_more_nonlinear_than_its_glass(shtc, face):
    """A static D across a slab of glass. Mean materials would add up to 100 cells of it."""
    def energy(chi3):
        return shtc.run({
            "system": "maxwell", "energy": "kerr", "parameters": {"glass": chi3},
            "materials": {"epsilon": f"1 + 8*(x < {face})", "chi3": f"glass*(x < {face})"},
            "grid": {"cells": [20], "boundary": "wall"}, "initial": {"D1": 9},
            "scheme": {"name": "fdtd"}, "time": {"end": 1e-3, "dt": 1e-3}},
            "--overwrite").diagnostics()["energy"][0]
    thickness = (energy(1e-5) - energy(2e-5)) / (1e-5 / 4)
    assert_close(thickness, face, 0.4 / 20)


@pytest.mark.parametrize("steps", [20000, pytest.param(1000000, marks=pytest.mark.slow)])
def test_the_energy_does_not_drift_in_a_kerr_medium_with_interfaces(shtc, steps):
    case = grain("fdtd", 4, {
        "energy": "kerr", "materials.chi3": "0.3*(epsilon - 1)", "grid.cells": [12, 12],
        "initial": {"B3": "cos(pi*x/2)*cos(pi*y) + sin(pi*x/2)"}, "probes": None,
        "time": {"end": 0.02 * steps, "dt": 0.02}, "output.diagnostics_every": steps // 1000})
    errors = shtc.run(case, timeout=1200).diagnostics()["energy_error"]
    assert_small(errors, 2e-3)
    assert abs(np.mean(errors[-250:]) - np.mean(errors[:250])) < 0.5 * np.std(errors)


def test_only_fdtd_smooths_by_default_and_only_smoothing_is_recorded(shtc):
    def recorded(scheme, smoothing):
        case = grain(scheme, 2, {"grid.smoothing": smoothing, "time.end": 0.015})
        folder = shtc.run(case, "--overwrite").directory
        return yaml.safe_load((folder / "case.yaml").read_text())["grid"].get("smoothing")
    assert [recorded("fdtd", None), recorded("fdtd", False), recorded("simm", None),
            recorded("htc", False), recorded("htc", True)] == [True, False, None, None, True]
    refusal = shtc.run(grain("htc", 2, {"grid.smoothing": False}), "--resume", expect=2)
    assert "grid.smoothing" in refusal.stderr
