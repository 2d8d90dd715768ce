"""Conductors, poles and absorption, against theory and as a user meets them."""

import json
import sys

import h5py
import numpy as np
import pytest

from harness import SOURCE_DIR, assert_close, assert_small, changed
from marks import slow
from media import (ABSORPTION, MEDIA, confined, permittivity, pulse_case, scheme, spectrum,
                   wave_numbers, waves_in)
from restarts import assert_same_run
from waves import assert_order, shipped

sys.path.append(str(SOURCE_DIR / "tests" / "benchmark"))
import plasmon  # noqa: E402
import theory  # noqa: E402

SCHEMES = ["fdtd", "htc", "simm"]
OMEGA = 2 * np.pi * np.array([0.8, 1, 1.2]) + 0.5j  # so that what lingers after the end is lost


def measured_wave_numbers(shtc, medium, method, resolution):
    case = pulse_case(medium, 0.5, {"scheme": method, "grid.cells": [5 * resolution],
                                    "grid.pml_cells": resolution,
                                    "time": {"end": 12, "dt": 0.5 / resolution}})
    probes = shtc.run(case, "--overwrite").probes()
    return wave_numbers(probes, waves_in(medium)[2], OMEGA, 0.5, OMEGA)


@pytest.mark.parametrize("name", MEDIA)
@pytest.mark.parametrize("method", [
    ("fdtd", 4, 4), *map(slow, [("fdtd", 2, 2), ("htc", 4, 4), ("simm", 2, 2), ("simm", 4, 4)])],
    ids=str)
def test_the_complex_wave_number_converges_at_the_order_of_the_scheme(shtc, name, method):
    """A fit is not the power law itself, so there a finer grid stands for the truth."""
    found = [measured_wave_numbers(shtc, MEDIA[name], scheme(*method), n) for n in (24, 48)]
    exact = (measured_wave_numbers(shtc, MEDIA[name], scheme("fdtd", 8, 4), 64) if name == "tissue"
             else OMEGA * np.sqrt(permittivity(MEDIA[name], OMEGA)))
    errors = [k - exact for k in found]
    assert_order(*(np.linalg.norm(error) for error in errors), method[1])
    assert_order(*(np.linalg.norm(error.imag) for error in errors), method[1], slack=0.5)


def tissue_in_si_units(law, changes=None):
    return changed({
        "system": "acoustics", "energy": "liquid",
        "parameters": {"density": 1060, "c": 1590, "beta": 0}, "medium": {"absorption": law},
        "grid": {"cells": [400], "lower": -3e-3, "upper": 13e-3, "boundary": "pml",
                 "pml_cells": 40},
        "sources": {"rho": "delta(x)*(t - 5e-7)/1e-7*exp(-((t - 5e-7)/1e-7)^2)"},
        "probes": {"near": {"at": [1e-3]}, "far": {"at": [9e-3]}},
        "scheme": scheme("fdtd", 8, 4), "time": {"end": 12e-6, "cfl": 0.9}}, changes or {})


@pytest.mark.parametrize("coefficient, at, power, band", [
    (150, 1e6, 1, [0.5e6, 3e6]), (2, 1e6, 2, [2e6, 5e6]), slow(5.8, 1e6, 1.1, [0.5e6, 5e6]),
    slow(20, 3e6, 0.5, [0.5e6, 5e6])])
def test_absorption_follows_its_power_law_and_c_holds_where_the_run_says(
        shtc, coefficient, at, power, band):
    result = shtc.run(tissue_in_si_units(
        {"coefficient": coefficient, "at": at, "power": power, "band": band}))
    fit = result.summary()["absorption"]
    assert f"c holds at the frequency {fit['speed_frequency']:g}" in result.stdout
    assert fit["speed_frequency"] == max(at, band[0])
    frequencies = np.append(np.geomspace(*band, 25), fit["speed_frequency"])
    omega = 2 * np.pi * frequencies
    k = wave_numbers(result.probes(), "s", omega, 8e-3, omega / 1590)
    misfit = np.max(np.abs(k.imag / (coefficient * (frequencies / at)**power) - 1))
    assert misfit < 0.02
    assert_close(misfit, fit["fit_error"], 0.004)
    assert_close(omega[-1] / k[-1].real, 1590, 0.05)


def reflectance(shtc, medium, method, omega, changes=None):
    """Of the half space x > 0.25, from a pulse with and without it."""
    case = pulse_case(confined(medium, "(x > 0.25)"), 0.25, {
        "scheme": method,
        "grid": {"cells": [400], "lower": -0.25, "upper": 2.25, "boundary": "pml"},
        "probes": {"near": {"at": [0.125]}}, "time": {"end": 22, "cfl": 0.9}, **(changes or {})})
    results = [shtc.run(own, output=str(i)) for i, own in
               enumerate([changed(case, {"medium": None}), case])]
    given, total = (spectrum(result.probes(), "near.E3", omega) for result in results)
    return np.abs(total / given - 1)**2, results


def fresnel(medium, omega):
    index = np.sqrt(permittivity(medium, omega))
    return np.abs((index - 1) / (index + 1))**2


@pytest.mark.parametrize("name", ["fdtd", slow("htc"), slow("simm")])
def test_a_drude_metal_reflects_as_fresnel_says_across_its_plasma_frequency(shtc, name):
    metal = {"poles": [{"plasma": 2 * np.pi, "damping": 0.6}]}
    omega = 2 * np.pi * np.linspace(0.5, 1.5, 21)
    found, _ = reflectance(shtc, metal, {"name": name, "order": 4}, omega)
    assert_close(found / fresnel(metal, omega), 1, 0.005)


def test_si_units_give_the_same_fields(shtc):
    """A length of 1 is a micrometre."""
    epsilon0, mu0 = 8.8541878128e-12, 1.25663706212e-6
    unit = 1e-6 * (epsilon0 * mu0)**0.5

    def run(length, time, epsilon, mu):
        poles = [{key: value / time for key, value in pole.items()}
                 for pole in MEDIA["lorentz"]["poles"]]
        return shtc.run({
            "system": "maxwell", "energy": "linear",
            "parameters": {"epsilon": 2 * epsilon, "mu": mu},
            "medium": {**confined({"poles": poles, "conductivity": 40 * epsilon / time},
                                  f"(x > {0.6 * length})"), "epsilon0": epsilon},
            "grid": {"cells": [64], "upper": length, "boundary": "wall"},
            "initial": {"D3": f"{epsilon}*exp(-(x/{length} - 0.3)^2*100)"},
            "scheme": {"name": "htc", "order": 4}, "time": {"end": time, "cfl": 0.5},
            "output": {"fields": ["E"]}}, "--overwrite").snapshot()["E"]

    assert_close(run(1e-6, unit, epsilon0, mu0), run(1, 1, 1, 1), 1e-12)


def disc(name, method, changes=None):
    """A nonlinear medium that runs into the layers."""
    medium = confined(MEDIA[name], "body")
    system, driven, _ = waves_in(medium)
    energy = ({"energy": "kerr", "parameters": {"chi3": 0.5}} if system == "maxwell" else
              {"energy": "liquid", "parameters": {"density": 1, "c": 1, "beta": 0.5}})
    signal = "delta(x - 0.4)*delta(y - 0.5)*0.02*sin(8*t)^3"
    return changed({
        "system": system, **energy, "materials": {"body": "(x - 0.8)^2 + (y - 0.6)^2 < 0.1"},
        "medium": medium, "sources": {driven: signal, **({"B3": signal} if driven == "D3" else {})},
        "grid": {"cells": [28, 26], "boundary": "pml", "pml_cells": 5}, "scheme": {"name": method},
        "time": {"end": 0.6, "dt": 0.015}, "probes": {"p": {"at": [0.7, 0.6]}}}, changes or {})


@pytest.mark.parametrize("name, method", [
    ("lorentz", "fdtd"), ("lorentz", "simm"), ("tissue", "htc"), slow("tissue", "fdtd"),
    slow("tissue", "simm"), slow("lorentz", "htc")])
def test_heat_closes_the_balance_and_a_resumed_run_has_the_same_bits(shtc, name, method):
    case = disc(name, method, {"output": {"every": 0.3, "diagnostics_every": 10}})
    whole = shtc.run(case, output="whole")
    shtc.run(changed(case, {"time.end": 0.3}), output="parts", ranks=1 if method == "simm" else 3)
    assert_same_run(shtc.run(case, "--resume", output="parts"), whole)
    table = whole.diagnostics()
    assert np.all(np.diff(table["heat"]) >= 0) and table["heat"][-1] > 0.005 * table["energy"][-1]
    assert_small(table["energy_error"][-1], {"simm": 1e-13, "htc": 1e-7, "fdtd": 5e-3}[method])
    if name == "tissue":
        assert_small(table["curl_v"], 1e-12)


def test_the_fields_of_a_medium_have_names_and_are_written_on_request(shtc):
    case = disc("lorentz", "fdtd", {"sources.B3": None})
    result = shtc.run(case)
    assert sorted(result.snapshot().fields) == ["B", "D"]
    assert_small(result.diagnostics()["div_B"], 1e-13)
    assert np.max(np.abs(result.probes()["p.pole2_X3"])) > 1e-4
    asked = shtc.run(changed(case, {"output.fields": ["pole1_Y"]}), output="asked").snapshot()
    assert np.any(asked["pole1_Y"][:, 16:] != 0) and np.all(asked["pole1_Y"][:, :10] == 0)
    said = shtc.check(case).stdout
    assert "dpole2_X3/dt = 9*pole2_W3" in said and "= (body)^2" in said
    again = shtc.run(result.directory / "case.yaml", output="again", env={"SHTC_CC": "false"})
    assert_close(again.snapshot().fields, result.snapshot().fields)
    assert again.summary()["kernels"] == "built-in" and "interpreted" not in again.stderr
    refused = shtc.run(changed(case, {"medium.conductivity": "0.6*body", "time.end": 1}),
                       "--resume", expect=2)
    assert "medium.conductivity: is" in refused.stderr


@pytest.mark.parametrize("name", ["lorentz", "tissue"])
def test_a_medium_may_use_materials_from_a_file(shtc, name):
    centres = (np.arange(28) + 0.5) / 28
    with h5py.File(shtc.cwd / "body.h5", "w") as file:
        file["body"] = np.tile(np.sin(np.pi * centres)**2, (26, 1))
    case = disc(name, "htc", {"materials.body": "sin(pi*x)^2"})
    from_file = changed(case, {"materials.body": {"file": "body.h5", "dataset": "/body"}})
    assert_close(shtc.run(from_file).snapshot().fields,
                 shtc.run(case, output="formula").snapshot().fields,
                 1e-4 if name == "tissue" else 1e-14)


def test_a_typed_system_and_energy_take_a_medium(shtc):
    case = disc("lorentz", "fdtd", {"energy": "linear", "parameters": {}})
    typed = changed(case, {"energy": "(B^2 + D^2)/2", "system": {
        "B": {"kind": "vector", "dual": "H", "rate": "-curl(E)"},
        "D": {"kind": "vector", "dual": "E", "rate": ["dy(H3) - dz(H2)", "dz(H1) - dx(H3)",
                                                      "dx(H2) - dy(H1)"]}}})
    assert_close(shtc.run(typed, env={"SHTC_BACK_END": "interpreted"}).snapshot().fields,
                 shtc.run(case, output="named").snapshot().fields, 1e-15)


SOUND = {"system": "acoustics", "energy": "linear", "parameters": {}, "sources": None}


@pytest.mark.parametrize("changes, words", [
    ({"parameters.epsilon": -2}, ["energy: ", "permittivity is negative", "medium.poles"]),
    ({"materials.epsilon": "1 - 5*body"}, ["permittivity is negative", "medium.poles"]),
    ({"medium.conductivity": "-0.2*body"}, ["medium.conductivity: ", "a gain", "sources"]),
    ({"medium.poles": [{"plasma": 1, "damping": -1}]}, ["medium.poles.damping: ", "a gain"]),
    ({"medium.conductivity": "sqrt(x - 0.5)"}, ["medium: ", "in the rate of D1 is not finite"]),
    ({"sources.D3": "-0.2*E3"}, ["sources.D3: 'E3' is part of the state", "medium.conductivity"]),
    ({**SOUND, "medium": None, "sources": {"rho": "-rho*body"}}, ["medium.absorption"]),
    ({"medium.poles": [{"resonance": 1}]}, ["'plasma' is missing"]),
    ({"medium.poles": {"plasma": 1}}, ["expected a list"]),
    ({"medium.poles": [{"plasma": 1, "resonance": 1}] * 10}, ["limited to 64 components"]),
    ({"parameters.pole1_Y": 1}, ["needs the name 'pole1_Y'"]),
    ({"medium.absorption": ABSORPTION}, ["does not suit maxwell", "medium.poles"]),
    (SOUND, ["medium.conductivity: this does not suit acoustics", "medium.absorption"]),
    ({**SOUND, "system": "euler", "energy": "ideal-gas", "medium": MEDIA["tissue"],
      "grid.boundary": "wall"}, ["does not suit euler"]),
    ({**SOUND, "energy": "polytropic", "medium": MEDIA["tissue"]}, ["speed of sound at rest"]),
    ({**SOUND, "medium": {"absorption": {**ABSORPTION, "coefficient": -1}}}, ["a gain"]),
    ({**SOUND, "medium": {"absorption": {**ABSORPTION, "power": 2.5}}}, ["from 0 to 2"]),
    ({**SOUND, "medium": {"absorption": {**ABSORPTION, "band": [2, 1]}}}, ["the lowest and then"]),
    ({**SOUND, "medium": {"absorption": {**ABSORPTION, "coefficient": 30}}}, ["narrow the band"])])
def test_a_refusal_names_the_cause_and_the_key_to_use(shtc, changes, words):
    result = shtc.run(disc("lorentz", "fdtd", changes), expect=2)
    assert all(word in result.stderr for word in words), result.stderr
    assert not result.directory.exists()


@pytest.mark.parametrize("changes, words", [
    ({"parameters.epsilon": 8.85e-12, "time": {"end": 1e-9, "cfl": 0.5}}, "medium.epsilon0"),
    ({"medium.epsilon0": 2, "medium.poles": []}, "only scales medium.poles"),
    ({"system": "maxwell-glm"}, "cleans away the charge")])
def test_likely_mistakes_draw_a_warning(shtc, changes, words):
    assert words in shtc.check(disc("lorentz", "fdtd", changes)).stderr
    assert words not in shtc.check(disc("lorentz", "fdtd")).stderr


def test_check_reports_the_fit(shtc):
    report = json.loads(shtc.check(disc("tissue", "fdtd"), "--json").stdout)["absorption"]
    assert 0 < report["fit_error"] < 0.02 and len(report["relaxation_frequencies"]) == 2


EXPLICIT_AND_COMPOSED = [("fdtd", 4, 2), ("fdtd", 4, 4), ("htc", 4, 4), ("simm", 4, 4)]


@pytest.mark.slow
@pytest.mark.parametrize("method", [*EXPLICIT_AND_COMPOSED, ("simm", 4, 2)], ids=str)
def test_a_good_conductor_reflects_at_the_step_of_the_vacuum(shtc, method):
    omega = 2 * np.pi * np.array([0.8, 1.2])
    found, (vacuum, metal) = reflectance(shtc, {"conductivity": 1e9}, scheme(*method), omega, {
        "grid": {"cells": [80], "lower": -0.5, "upper": 0.5, "boundary": "pml", "smoothing": True},
        "time.end": 4.5})
    assert metal.summary()["steps"] == vacuum.summary()["steps"]
    assert_close(found, fresnel({"conductivity": 1e9}, omega), 1e-3)
    assert_small(metal.diagnostics()["energy_error"], 1e-3)


def magnetic_diffusion(method, cfl, changes=None):
    return changed({"system": "maxwell", "energy": "linear", "medium": {"conductivity": 2000},
                    "grid": {"cells": [24]}, "initial": {"B2": "cos(2*pi*x)"},
                    "scheme": scheme(*method), "time": {"end": 20, "cfl": cfl}}, changes or {})


@pytest.mark.parametrize("method", EXPLICIT_AND_COMPOSED, ids=str)
def test_a_magnetic_field_diffuses_through_a_good_conductor_into_heat(shtc, method):
    table = shtc.run(magnetic_diffusion(method, 0.9)).diagnostics()
    left = np.exp(-2 * 4 * np.pi**2 / 2000 * 20)
    assert table["dt"][1] > 50 / 2000
    assert_close(np.array([table["energy"][-1], table["heat"][-1]]) / table["energy"][0],
                 [left, 1 - left], 2e-3)
    assert_small(table["energy_error"], 1e-14 if method[0] == "simm" else 1e-3)


@pytest.mark.parametrize("method", EXPLICIT_AND_COMPOSED, ids=str)
def test_an_electric_field_in_a_good_conductor_turns_into_heat_at_once(shtc, method):
    result = shtc.run(magnetic_diffusion(method, 0.9, {"initial": {"D3": 1}, "time.end": 1}))
    assert_small(result.snapshot()["D"], 1e-6)
    assert_close(result.diagnostics()["heat"][-1], 0.5, 0.02)


@pytest.mark.parametrize("method", [
    ("htc", 4, 4), *map(slow, [("fdtd", 2, 4), ("htc", 2, 3), ("htc", 8, 7)])], ids=str)
def test_the_largest_step_that_is_accepted_is_stable_at_any_conductivity(shtc, method):
    case = magnetic_diffusion(method, 9, {
        "medium.conductivity": "10^(5*y - 1)*(x > 0.3)", "initial": {"B3": "sin(1e4*x*y)"},
        "grid": {"cells": [16, 16], "boundary": ["pml", "periodic"], "pml_cells": 5}})
    largest = float(shtc.run(case, expect=2).stderr.rpartition("cfl <= ")[2])
    table = shtc.run(changed(case, {"time.cfl": largest})).diagnostics()
    assert table["step"][-1] > 250 and table["energy"][-1] < 0.5 * table["energy"][0]


def test_a_thin_gold_film_transmits_as_airy_says(shtc):
    case = shipped("media/gold", {"output.fields": None})
    film, vacuum = (shtc.run(own, "--overwrite").spectrum("through")
                    for own in (case, changed(case, {"parameters.thickness": 0})))
    expected = theory.gold_transmittance(film["frequency"])
    assert_close(film["flux"] / vacuum["flux"] / expected, 1, 0.005)


def pulse_width(probes, column):
    """At half the height of the carrier's envelope."""
    time = np.linspace(0, probes["time"][-1], 2**15)
    omega = 2 * np.pi * np.fft.fftfreq(len(time), time[1])
    waves = np.fft.fft(np.interp(time, probes["time"], probes[column]))
    envelope = np.abs(np.fft.ifft(waves * (np.abs(omega - 1) < 0.5)))
    return np.ptp(time[envelope > envelope.max() / 2])


@pytest.mark.parametrize("changes, growth, tolerance", [
    ({}, 1, 0.05), slow({"parameters.chi3": 0}, 3.5, 0.5)])
def test_a_soliton_keeps_its_width_over_five_dispersion_lengths(shtc, changes, growth, tolerance):
    probes = shtc.run(shipped("media/soliton", changes), env={"SHTC_BACK_END": "compiled"}).probes()
    assert_close(pulse_width(probes, "start.E3"), 2 * np.arccosh(2) * 25, 1.5)
    assert_close(pulse_width(probes, "end.E3") / pulse_width(probes, "start.E3"), growth, tolerance)


@pytest.mark.slow
def test_a_bowl_in_tissue_has_the_focus_of_rayleigh_s_integral(shtc):
    peak = shtc.run(shipped("media/bowl", {"parameters.surface": -1}), timeout=600).map("peak")
    x, y, z = (peak.scales[axis] for axis in "xyz")
    along, across = (x > 0.02) & (x < 0.04), y < 0.005
    expected = theory.rayleigh(x[along], np.hypot(y[across], z)[:, None])
    assert_small(peak["s"][0][across][:, along] - expected, 0.01 * expected.max())
    assert_close(peak["s"].max() / expected.max(), 1, 0.005)


def three_poles(method, changes):
    """Two shapes that overlap, and a field that starts outside its own. A span is 4 lines."""
    return disc("lorentz", method, {
        "grid.cells": [200, 26], "grid.upper": [5, 1], "time": {"end": 0.15, "dt": 0.01},
        "materials.body": "(x - 0.6)^2 + (y - 0.5)^2 < 0.02",
        "medium.poles": [{"plasma": "2*body", "damping": 3},
                         {"plasma": "3*(abs(y - 0.4) < 0.04)"},
                         {"plasma": "6*body", "resonance": 9, "damping": "4 + x"}],
        "initial.pole3_X1": "0.01*(x < 0.2)*(y > 0.9)",
        "output.fields": ["D", "pole3_X", "pole2_W"], **changes})


@pytest.mark.parametrize("method, changes", [
    ("fdtd", {}), ("fdtd", {"scheme.time_order": 4}), ("htc", {"scheme.time_order": 4}),
    ("simm", {}), slow("fdtd", {"scheme.relaxation": True}),
    slow("htc", {"scheme.time_order": 7, "scheme.relaxation": True}),
    slow("htc", {"scheme.dissipation": "shocks"}), slow("simm", {"scheme.time_order": 4}),
    *(slow("simm", {"scheme.preconditioner": name, "grid.boundary": "wall", "time.dt": 0.075})
      for name in ("fft", "assembled"))])
def test_poles_in_their_regions_give_what_they_would_everywhere(shtc, method, changes):
    """A source on a pole's field, however weak, keeps it from being confined."""
    case = three_poles(method, changes)
    everywhere = changed(case, {f"sources.pole{n}_Y": [1e-200] * 3 for n in (1, 2, 3)})
    confined, dense = shtc.run(case), shtc.run(everywhere, output="dense")
    assert_close(confined.snapshot().fields, dense.snapshot().fields, 1e-14)
    assert_close(confined.diagnostics()["heat"], dense.diagnostics()["heat"], 1e-17)


@pytest.mark.slow
@pytest.mark.parametrize("method, copies", [("fdtd", 1), ("htc", 3), ("simm", 4)])
def test_poles_take_memory_only_near_their_medium_and_after_a_restart_too(shtc, method, copies):
    def peaks(radius):
        case = {"system": "maxwell", "energy": "linear",
                "medium": confined({"poles": [{"plasma": 2, "resonance": 3}] * 4},
                                   f"(x^2 + y^2 + z^2 < {radius}^2)"),
                "grid": {"cells": [80] * 3, "lower": -1, "upper": 1, "boundary": "pml"},
                "sources": {"D3": "delta(x)*delta(y)*delta(z)*t^3"}, "scheme": {"name": method},
                "time": {"end": 0.02, "dt": 0.01}, "output": {"fields": ["E", "energy_density"]}}
        used = np.array([shtc.run(case, *options).summary()["peak_memory_bytes"] for options in (
            ["--overwrite"], ["--resume", "--set", "time.end=0.04"])])
        told = json.loads(shtc.check(case, "--json").stdout)["peak_memory_bytes"]
        assert 0.93 * used.max() < told < (1.4 if radius < 1 else 2) * used.max()
        return used

    fields = 4 * 6 * 8 * 80**3
    assert np.all(peaks(2) - peaks(0.2) > 0.9 * copies * fields)


def test_check_counts_a_pole_s_memory_where_its_medium_is_however_thin(shtc):
    def told(shape):
        return json.loads(shtc.check({
            "system": "maxwell", "energy": "linear", "medium": {"poles": [{"plasma": shape}]},
            "grid": {"cells": [1000, 1000]}, "initial": {"D3": "sin(2*pi*x)"},
            "scheme": {"name": "htc"}, "time": {"end": 1e-4, "dt": 1e-4}},
            "--json").stdout)["peak_memory_bytes"]

    along, across, whole = map(told, ("abs(y - 0.3) < 0.001", "abs(x - 0.3) < 0.001", "1 + x"))
    state = 3 * 8 * 1000**2
    assert along + 0.9 * state < across < whole - state


@pytest.mark.slow
@pytest.mark.parametrize("name", MEDIA)
@pytest.mark.parametrize("method", SCHEMES)
def test_a_medium_in_a_layer_does_not_grow_in_100000_steps(shtc, name, method):
    medium = confined(MEDIA[name], "(y > 0.45)")
    system, driven, _ = waves_in(medium)
    blob = "exp(-((x - 0.45)^2 + (y - 0.55)^2)/0.01)"
    table = shtc.run({
        "system": system, "energy": "linear", "medium": medium,
        "grid": {"cells": [20, 20], "boundary": "pml", "pml_cells": 5},
        "initial": {driven: blob, **({"B3": blob} if system == "maxwell" else {})},
        "scheme": {"name": method, **({"time_order": 4} if method == "htc" else {})},
        "time": {"end": 2000, "dt": 0.02}, "output": {"diagnostics_every": 1000}},
        timeout=900).diagnostics()
    energy = table["energy"] / table["energy"][0]
    assert table["step"][-1] == 100000 and np.max(energy[1:]) < 0.05
    assert np.max(energy[50:]) <= 1.001 * np.max(energy[10:50]) + 1e-25


@pytest.mark.parametrize("resolution, meep", [
    (10, [0.1728, 0.1170]), slow(20, [0.0078, 0.0326])])
def test_a_wire_s_plasmon_is_nearer_to_mie_s_than_meep_s_on_the_same_grid(shtc, resolution, meep):
    """Meep's errors, of the resonance and of the signal, are those of the benchmark `plasmon`."""
    case = shipped("devices/cylinder", {**plasmon.settings(resolution), "scheme.order": 2,
                                        "output.probes_every": 2})
    assert_small(np.divide(plasmon.errors_of_probes(shtc.run(case).probes()), meep), 0.6)


@pytest.mark.parametrize("time_order", [slow(2), 4])
def test_a_good_conductor_is_stable_across_a_smoothed_interface(shtc, time_order):
    energy = shtc.run(magnetic_diffusion(("fdtd", 2, time_order), 1.2, {
        "materials.epsilon": "1 + 999*((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 < 0.1)",
        "medium.conductivity": 1e9, "grid.cells": [10] * 3, "time.end": 6,
        "initial": {"D3": "sin(1e4*x*y*z)", "D1": "cos(1e3*x*y + z)"}})).diagnostics()["energy"]
    assert energy[-1] < energy[0] and energy[-1] < 1.001 * energy[-2]


def test_new_values_of_a_medium_s_parameters_need_no_new_kernels(shtc):
    def emitted(wp, g):
        case = disc("drude", "fdtd", {
            "parameters": {"chi3": 0.5, "wp": wp, "g": g},
            "medium": {"conductivity": "g/3*body",
                       "poles": [{"plasma": "wp*body", "damping": "g"}]}})
        shtc.check(case, env={"SHTC_BACK_END": "compiled", "SHTC_CC": "false",
                              "SHTC_DUMP_KERNELS": "kernels.c"})
        return (shtc.cwd / "kernels.c").read_text()

    assert emitted(3, 0.7) == emitted(5, 0.2) != emitted(5, 0)


def test_a_source_that_a_wall_ignores_makes_no_heat_there(shtc):
    table = shtc.run(magnetic_diffusion(("fdtd", 4, 4), 0.3, {
        "medium.conductivity": 20, "grid.boundary": "wall", "initial": None,
        "sources.D3": "sin(3*t)", "time.end": 2})).diagnostics()
    assert_close((table["heat"] + table["energy"])[-1] / table["source_work"][-1], 1, 1e-6)
