"""What the grid or the step cannot resolve draws one warning, and what they can draws none."""

import re

import h5py
import numpy as np
import pytest

from harness import SOURCE_DIR, assert_close, assert_small, changed
from waves import SCHEMES

PULSE = "exp(-((t - 1)/0.25)^2)"
LINE = {"system": "maxwell", "energy": "linear", "scheme": {"name": "htc"},
        "grid": {"cells": [400], "lower": -2, "upper": 2, "boundary": "pml"},
        "time": {"end": 2, "cfl": 0.5}}
PLANE = changed(LINE, {"grid.cells": [80, 80], "grid.lower": -1, "grid.upper": 1})
MIRROR = changed(LINE, {
    "materials.epsilon": "1 + 1e8*(x > -0.001)*(x < 0.009)", "time.end": 2.2,
    "initial": {"D3": "exp(-((x + 1)/0.2)^2)", "B2": "-exp(-((x + 1)/0.2)^2)"},
    "probes": {"a": {"at": [0.205]}, "b": {"at": [0.215]}}})


def warnings(result):
    return [line for line in result.stderr.splitlines()
            if "warning" in line and "involution" not in line]


def number_after(words, line):
    return float(re.search(re.escape(words) + r"([-+.e\d]*\d)", line)[1])


def sheet_source(width):
    return changed(LINE, {"parameters.w": width, "probes.a.at": [0.505],
                          "sources.D3": f"2*exp(-(x/w)^2)/(w*sqrt(pi))*{PULSE}"})


@pytest.mark.parametrize("case, key, formula, x, cells", [
    (PLANE, "sources.D3", f"(abs(x - 0.0125) < 0.0125)*(abs(y - 0.0125) < 0.0125)*{PULSE}",
     0.0125, 1),
    (PLANE, "sources.D3", "exp(-((x - 0.3031)^2 + (y + 0.2043)^2)/1e-7^2)*sin(t)", 0.3031, 7e-6),
    (PLANE, "sources.D1", "exp(-((x - 0.3)/0.2)^2) + (abs(x + 0.503) < 1e-4)", -0.503, 0.008),
    (changed(LINE, {"scheme.name": "simm"}), "sources.D3", "(x == 0)*t", 0, 0),
    (LINE, "initial.B2", "3 - exp(-((x - 1.2345)/0.01)^2)", 1.2345, 1.67),
    (changed(PLANE, {"scheme.name": "simm"}), "materials.mu", "1 + 3*(abs(x - 0.507) < 0.002)",
     0.507, 0.16),
    (PLANE, "materials.epsilon", "1 + 1e6*(x > 0.8) + 3*(abs(x) < 0.004)", 0, 0.32),
    (changed(LINE, {"grid.cells": [2000] * 3, "grid.lower": -1, "grid.upper": 1}),
     "initial.D1", "(x - 0.1003)^2 + y^2 + (z - 0.7)^2 < 1e-5^2", 0.1003, 0.015)])
def test_check_finds_a_narrow_feature_wherever_it_lies(shtc, case, key, formula, x, cells):
    [line] = [line for line in warnings(shtc.check(changed(case, {key: formula})))
              if "resolve" in line]
    assert f": {key}: " in line
    assert_close(number_after("x = ", line), x, 2e-3)
    assert_close(number_after(" is ", line), cells, 0.7 * cells + 2e-5)


@pytest.mark.parametrize("changes", [
    {"sources.D3": f"exp(-(x^2 + y^2)/0.05^2)*{PULSE}", "initial.D3": "sin(16*pi*x)*sin(2*pi*y)"},
    {"sources.D3": "(x^2 + y^2 < 0.31^2)*sin(20*t)*(t < 1)", "sources.B3": "0*exp(-(x/0.3)^2)"},
    {"materials.epsilon": "1 + 11*(abs(x) + abs(y) < 0.4) + 3*((x - 0.7)^2 + y^2 < 0.06^2)"},
    {"materials.epsilon": "1 + 11*(abs(x - 0.3*y) < 0.04)",
     "materials.mu": "1 + (mod(x, 0.2) < 0.1)"},
    {"initial.D3": "(1 - cos(9*x))/x^2*cos(atan2(y, x + 3))", "initial.B3": "(x < 0) + (x >= 0)"},
    {"grid.boundary": "periodic", "initial.D3": "x*y + abs(x)", "initial.B3": "sin(9*x)*(x > 0.1)"},
    {"sources.D3": "exp(-((x - t/2)^2 + y^2)/0.1^2)", "materials.epsilon": "2 + tanh(1e4*x)"}])
def test_edges_corners_and_broad_features_draw_nothing(shtc, changes):
    assert warnings(shtc.check(changed(PLANE, changes))) == []


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_narrow_source_is_right_once_it_is_as_wide_as_advised(shtc, scheme):
    case = changed(sheet_source(0.001), {"scheme.name": scheme})
    [line] = [line for line in warnings(shtc.run(case, ranks=2)) if "sources.D3" in line]
    assert [line.partition(".yaml")[2]] == [
        other.partition(".yaml")[2] for other in warnings(shtc.check(case))]
    width = number_after("a Gaussian ", line) / (2 * np.sqrt(np.log(2)))
    cured = shtc.run(changed(case, {"parameters.w": float(width)}), "--overwrite")
    assert warnings(cured) == []
    assert_close(cured.probes()["a.E3"].max(), 1, 0.01)


def test_a_mirror_that_htc_sees_through_works_with_either_remedy(shtc):
    thin, grown = warnings(shtc.run(MIRROR))
    assert "materials.epsilon" in thin and "grid_scale has passed" in grown
    assert_close(number_after("x = ", grown), 0, 0.3)
    for remedy in ({"scheme.name": "simm"}, {"grid.cells": [int(number_after("about ", thin))]}):
        cured = shtc.run(changed(MIRROR, remedy), "--overwrite")
        assert warnings(cured) == []
        assert_small([cured.probes()["a.E3"], cured.probes()["b.E3"]], 1e-3)


def test_a_sheet_in_a_dataset_is_found_and_a_disc_is_not_one(shtc):
    x, y = np.meshgrid(*[np.linspace(-1, 1, 161)[1::2]] * 2)
    with h5py.File(shtc.cwd / "glass.h5", "w") as file:
        file["disc"] = 1 + 11.0 * ((x - 0.0125)**2 + (y - 0.0125)**2 < 0.3001**2)
        file["sheet"] = 1 + 11.0 * (abs(y - 0.5125) < 0.01)
    disc, sheet = (warnings(shtc.run(changed(PLANE, {
        "materials.epsilon": {"file": "glass.h5", "dataset": name}, "time.end": 0}),
        "--overwrite", ranks=2)) for name in ("disc", "sheet"))
    assert disc == [] and len(sheet) == 1 and "0.5125)" in sheet[0]


@pytest.mark.parametrize("signal", ["sin(2*pi*t/0.01)", "exp(-((t - 0.123)/0.001)^2)"])
def test_a_signal_is_right_at_the_advised_step(shtc, signal):
    """Every step samples the first at the same phase, and none meets the second."""
    case = changed(LINE, {"grid": {"cells": [4]}, "scheme.name": "simm", "sources.D3": signal,
                          "time": {"end": 0.205, "dt": 0.01}})
    shtc.run(changed(case, {"time.end": 0.001}))
    [line] = warnings(shtc.run(changed(case, {"time.end": 0.15}), "--resume"))
    assert "the step does not resolve" in line
    assert warnings(shtc.run(case, "--resume")) == []
    cured = shtc.run(changed(case, {"time.dt": number_after("<= ", line)}), "--overwrite")
    assert warnings(cured) == []
    integral = 0.01 / np.pi if "sin" in signal else 0.001 * np.sqrt(np.pi)
    assert_close(cured.snapshot()["D"][:, 2] / integral, 1, 0.01)


def test_warnings_do_not_depend_on_the_units(shtc):
    def breadth(length, time, strength):
        case = changed(LINE, {
            "parameters": {"epsilon": time / length, "mu": time / length}, "time.end": 2 * time,
            "grid.lower": -2 * length, "grid.upper": 2 * length,
            "sources.D3": f"{strength}*exp(-((x/{length} - 0.3)/0.003)^2)*sin(900*t/{time})"})
        space, signal = warnings(shtc.check(case))
        return (number_after("x = ", space) / length, number_after(" is ", space),
                number_after("lasts ", signal))

    assert_close(breadth(1e-7, 3e-16, 1e-20), breadth(1, 1, 1), 0.011)


RING = {"system": "maxwell", "energy": "linear", "grid": {"cells": [120]},
        "scheme": {"name": "htc"}, "time": {"end": 0.5, "cfl": 0.5}}


def two_waves(short):
    """To the right, with wavelengths of 60 and 2.5 cells."""
    wave = f"sin(4*pi*x) + {short}*sin(96*pi*x)"
    return changed(RING, {"initial": {"D3": wave, "B2": f"-({wave})"}})


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("background", [
    {}, {"initial.D2": 1e4, "initial.B3": -1e3}, {"initial.D1": "1e3*(x > 0.3)*sin(2*pi*x)"}])
def test_grid_scale_is_the_share_of_short_waves_on_any_background(shtc, scheme, background):
    case = changed(two_waves(0.1), {"scheme.name": scheme, **background})
    table = shtc.run(case).diagnostics()
    assert list(table)[-1] == "grid_scale"
    share = table["grid_scale"][1:]
    assert_close([share.max(), share.mean()], 0.007, 0.004)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_faint_wave_from_air_into_water_is_resolved(shtc, scheme):
    """The air and the water are at rest under a pressure a million times the wave's."""
    result = shtc.run(changed(LINE, {
        "system": "acoustics", "energy": "v^2/(2*density) + stiffness*rho^2/2",
        "materials": {"density": "if(x < 0.003, 1.2, 1000)",
                      "stiffness": "if(x < 0.003, 1.4e5, 2.2e9)"},
        "initial.rho": "(1e5 + 0.1*exp(-((x + 1)/0.15)^2))/stiffness", "grid.boundary": "wall",
        "scheme": {"name": scheme, "order": 4}, "grid.cells": [200],
        "time": {"end": 0.004, "dt": 1e-5, **({"cfl": 3} if scheme == "htc" else {})}}))
    assert warnings(result) == []
    assert 0 < result.diagnostics()["grid_scale"].max() < 0.01


@pytest.mark.parametrize("changes", [{"output.diagnostics_every": 10**6},
                                     {"sources": None, "initial.D3": "exp(-(x/w)^2)"}])
def test_what_the_layers_leave_behind_draws_nothing(shtc, changes):
    result = shtc.run(changed(sheet_source(0.05), {"time": {"end": 6, "cfl": 1}, **changes}))
    assert warnings(result) == []
    assert_small(result.diagnostics()["grid_scale"], 1e-3)


@pytest.mark.parametrize("scheme, order", [("htc", 2), ("simm", 2), ("htc", 8)])
def test_a_breaking_wave_draws_one_warning_when_it_breaks(shtc, scheme, order):
    """The simple wave of cases/waves breaks at t = 1/(2 pi a) = 1.06."""
    case = {"system": "acoustics", "energy": "polytropic", "grid": {"cells": [200]},
            "initial": {"rho": "(1 + 0.15*sin(2*pi*x))^5", "v1": "(1 + 0.15*sin(2*pi*x))^6/1.2"},
            "scheme": {"name": scheme, "order": order}, "time": {"end": 1.5, "cfl": 0.8}}
    whole = shtc.run(case, output="whole")
    [line] = warnings(whole)
    assert 0.9 < number_after("time ", line) < 1.3
    assert whole.diagnostics()["grid_scale"][-1] > 1e6 * whole.diagnostics()["grid_scale"][0]
    if scheme == "htc":
        legs = changed(case, {"checkpoint": {"every_steps": 155, "keep": 99}})
        for path in shtc.run(legs).checkpoint_paths()[1:]:
            path.unlink()
        resumed = shtc.run(case, "--resume", ranks=3)
        assert warnings(resumed) == [line]
        assert_close(resumed.diagnostics(), whole.diagnostics())
        assert warnings(shtc.run(changed(case, {"time.end": 1.55}), "--resume")) == []


def test_the_shipped_case_that_breaks_says_so(shtc):
    case = SOURCE_DIR / "cases" / "waves" / "relaxation.yaml"
    [line] = warnings(shtc.run(case, "--set", "grid.cells=[48,48]", "--set", "time.cfl=1.5"))
    assert "steepened" in line


def test_a_table_without_grid_scale_goes_on_without_it(shtc):
    case = changed(two_waves(0), {"time": {"end": 0.5, "dt": 0.25 / 64}})
    whole = shtc.run(case, output="whole").diagnostics()
    path = shtc.run(changed(case, {"time.end": 60 / 256})).directory / "diagnostics.csv"
    path.write_text(re.sub(",[^,\n]*\n", "\n", path.read_text()))
    del whole["grid_scale"]
    assert_close(shtc.run(case, "--resume").diagnostics(), whole)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_faint_pulses_in_a_nonlinear_medium_have_not_steepened(shtc, scheme):
    """Next to the source, grid_scale comes and goes by many orders of magnitude."""
    result = shtc.run(changed(PLANE, {
        "system": "acoustics", "energy": "polytropic", "initial.rho": 1, "scheme.name": scheme,
        "grid": {"cells": [48, 48], "lower": -1, "upper": 1, "boundary": "pml", "pml_cells": 8},
        "sources.rho": "1e-5*exp(-(x^2 + y^2)/0.083^2)*(exp(-25*(t - 1.5)^2) - exp(-25*(t - 3)^2))",
        "time": {"end": 3.2, "cfl": 1}}))
    assert warnings(result) == []
