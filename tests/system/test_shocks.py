"""scheme.dissipation: shocks, against exact solutions."""

import copy
import re

import numpy as np
import pytest

import riemann
from harness import assert_close, assert_small, changed
from marks import slow
from restarts import assert_same_run, copy_as_killed
from waves import assert_involutions_hold, assert_order, lumpy_case, shipped

SCHEMES = ["simm", "htc", "fdtd"]
ON = {"scheme.dissipation": "shocks"}


def run(shtc, case, changes, **options):
    return shtc.run(changed(case, {**ON, **changes}), "--overwrite", **options)


def assert_heats(result, tolerance):
    """The balance closes to this share of the heat, or else to round-off."""
    table = result.diagnostics()
    assert table["heat"][-1] > 1e-6 * table["energy"][0]
    assert np.all(np.diff(table["heat"]) >= 0)
    assert_small(table["energy_error"], tolerance * table["heat"][-1] / table["energy"][0] + 1e-14)


@pytest.mark.parametrize("order, problem", [(2, riemann.acoustic), (4, riemann.kerr),
                                            slow(2, riemann.kerr), slow(4, riemann.acoustic)])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_riemann_problems_converge_without_overshoot(shtc, scheme, order, problem):
    exact, errors = problem(), []
    for cells in (200, 800):
        result = run(shtc, exact.case, {"scheme.name": scheme, "scheme.order": order,
                                        "grid.cells": [cells]})
        errors.append(exact.error(result.snapshot()))
        assert exact.overshoot(result.snapshot()) <= 0.02
    assert_order(*errors, 1, refinement=4, slack=0.2)
    assert exact.width(result.snapshot()) <= (10 if (scheme, order) == ("htc", 2) else 4)
    assert_heats(result, {"simm": 0, "htc": 1e-7, "fdtd": 0.1}[scheme])


def test_without_dissipation_the_wave_rings_and_the_warning_names_the_key(shtc):
    exact = riemann.acoustic()
    case = changed(exact.case, {"scheme.name": "simm", "grid.cells": [200]})
    result = shtc.run(case)
    assert exact.overshoot(result.snapshot()) > 0.3
    assert "heat" not in result.diagnostics()
    broken = shipped("waves/simple-wave", {"time.end": 5})
    assert "scheme.dissipation: shocks" in shtc.run(broken, "--overwrite").stderr
    assert run(shtc, broken, {}).stderr == ""


@pytest.mark.parametrize("scheme", ["htc", "fdtd"])
def test_relaxation_closes_the_balance(shtc, scheme):
    assert_heats(run(shtc, riemann.acoustic().case,
                     {"scheme.name": scheme, "scheme.relaxation": True, "grid.cells": [200],
                      "output.diagnostics_every": 1}), 0)


def test_simm_may_take_large_steps(shtc):
    exact = riemann.acoustic()
    result = run(shtc, exact.case, {"scheme.name": "simm", "grid.cells": [800], "time.cfl": 3})
    assert exact.error(result.snapshot()) < 0.01 and exact.overshoot(result.snapshot()) <= 0.02
    assert_heats(result, 0)


def test_sods_tube_turns_its_heat_into_entropy(shtc):
    exact, errors = riemann.gas(), []
    for cells in (200, 800):
        result = run(shtc, shipped("waves/shock-tube"), {"grid.cells": [cells]})
        errors.append(exact.error(result.snapshot()))
        assert exact.overshoot(result.snapshot()) <= 0.02
    assert_order(*errors, 1, refinement=4, slack=0.3)
    assert_small(result.diagnostics()["energy_error"], 1e-14)
    assert_close(result.diagnostics()["heat"], 0)
    start, end = result.snapshot(0), result.snapshot()
    assert_close(end["rho"].mean(), start["rho"].mean(), 1e-14)
    # Only the shock makes entropy. Mean over a length of 2, at pressures of 0.1 and 0.30313.
    made = exact.ahead * exact.shock / 2 * np.log(3.0313 * (exact.ahead / exact.behind)**1.4)
    assert made < end["rhoS"].mean() - start["rhoS"].mean() < 2 * made


def test_a_blast_compresses_sixfold(shtc):
    exact = riemann.gas((1, 1000), (1, 0.01), end=0.024)
    result = run(shtc, exact.case, {"scheme.name": "htc", "grid.cells": [500]})
    assert_close(result.snapshot()["rho"].max() / exact.behind, 1, 0.02)


def water(scheme, order, cells):
    """A simple wave of 1 MHz and 10 MPa, its shock time, and its compression."""
    amplitude = 1e7 / (1000 * 1500**2)
    return {
        "system": "acoustics",
        "energy": "liquid",
        "parameters": {"density": 1000, "c": 1500, "beta": 3.5, "a": amplitude, "k": "2*pi/1.5e-3"},
        "grid": {"cells": [cells], "lower": [0], "upper": [1.5e-3]},
        "initial": {"rho": "a*sin(k*x)",
                    "v1": "density*c*((1 + 2*beta*a*sin(k*x))^1.5 - 1)/(3*beta)"},
        "scheme": {"name": scheme, "order": order, "time_order": 4 if scheme == "htc" else 2},
        "time": {"cfl": 0.5},
    }, 1 / (3.5 * amplitude * 2e6 * np.pi), amplitude


def harmonics(values, count=5):
    return 2 * np.abs(np.fft.rfft(values.ravel())[1:count + 1]) / values.size


def burgers(sigma):
    """u = sin(x - sigma u) on a period, with its shock at pi."""
    x = np.pi * (np.arange(2000) + 0.5) / 2000
    start = np.linspace(0, np.arccos(-1 / max(sigma, 1)), 20000)
    half = np.interp(x, start + sigma * np.sin(start), np.sin(start))
    return np.r_[half, -half[::-1]]


@pytest.mark.parametrize("scheme", [slow("simm"), slow("htc"), "fdtd"])
def test_water_has_fubinis_harmonics_and_then_a_sawtooth(shtc, scheme):
    case, shock_time, amplitude = water(scheme, 4, 800)
    result = run(shtc, case, {"time.end": 5 * shock_time,
                              "output.times": [0.8 * shock_time, 2 * shock_time]})
    for snapshot, sigma in zip(result.snapshots()[1:], (0.8, 2, 5), strict=True):
        wave, exact = snapshot["rho"] / amplitude, burgers(sigma)
        assert_close(harmonics(wave) / harmonics(exact), 1, 0.005 if sigma < 1 else 0.03)
        assert_close(np.ptp(wave) / np.ptp(exact), 1, 0.03)
    table = result.diagnostics()
    assert_close(table["heat"][-1] / table["energy"][0], 1 - 2 * np.mean(exact**2), 0.01)
    assert result.stderr == ""


@pytest.mark.parametrize("scheme, order", [("htc", 2), ("fdtd", 4), slow("simm", 2),
                                           slow("htc", 8), slow("fdtd", 2)])
def test_smooth_waves_keep_their_error(shtc, scheme, order):
    for cells in (32, 64):
        case = shipped("waves/simple-wave", {"grid.cells": [cells], "scheme.name": scheme,
                                             "scheme.order": order})
        error = run(shtc, case, {}).diagnostics()["error_l2_rho"][-1]
        plain = shtc.run(case, "--overwrite").diagnostics()["error_l2_rho"][-1]
        assert_close(error / plain, 1, 0.1)


@pytest.mark.slow
def test_a_smooth_vortex_keeps_its_error(shtc):
    case = shipped("waves/euler-vortex", {"grid.cells": [128, 128], "time.end": 0.5})
    error = run(shtc, case, {}).diagnostics()["error_l2_rho"][-1]
    assert_close(error / shtc.run(case, "--overwrite").diagnostics()["error_l2_rho"][-1], 1, 0.1)


def along_ray(values, angle, radii):
    """Bilinear, on [-1, 1]^2 with the points on cells or on vertices."""
    size = len(values)
    x, y = ((radii * f(angle) + 1) * (size - size % 2) / 2 - (1 - size % 2) / 2
            for f in (np.cos, np.sin))
    i, j = x.astype(int), y.astype(int)
    return sum(values[j + b, i + a] * (1 - abs(x - i - a)) * (1 - abs(y - j - b))
               for a in (0, 1) for b in (0, 1))


@pytest.mark.parametrize("scheme, order", [slow("simm", 2), slow("htc", 4), ("fdtd", 2),
                                           slow("fdtd", 4)])
def test_a_round_shock_stays_round(shtc, scheme, order):
    result = run(shtc, riemann.acoustic().case, {
        "scheme": {"name": scheme, "order": order, "dissipation": "shocks"},
        "grid": {"cells": [140, 140], "lower": -1, "upper": 1, "boundary": "wall"},
        "initial.rho": "1 + 2*exp(-(x^2 + y^2)/0.03)", "time": {"end": 0.6, "cfl": 0.8}})
    rho, radii = result.snapshot()["rho"].squeeze(), np.linspace(0.3, 0.98, 1000)
    rays = np.array([along_ray(rho, angle, radii) for angle in np.linspace(0, np.pi / 4, 7)]) - 1
    peaks = rays.max(axis=1)
    fronts = [radii[ray > peaks.mean() / 2].max() for ray in rays]
    assert np.ptp(fronts) * 70 < 0.5  # cells
    assert np.ptp(peaks) < 0.08 * peaks.mean()
    assert_close(rho, rho[::-1].T, 1e-9)
    assert_involutions_hold(result)
    assert_heats(result, {"simm": 0, "htc": 1e-4, "fdtd": 0.3}[scheme])


@pytest.mark.parametrize("system", [slow("acoustics"), "maxwell", slow("maxwell-glm")])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_rough_data_in_3d_keep_their_involutions(shtc, scheme, system):
    result = run(shtc, lumpy_case(system, 3, scheme), {"time": {"end": 0.1, "cfl": 0.5}})
    assert_involutions_hold(result)
    assert_heats(result, {"simm": 0, "htc": 1e-4, "fdtd": 1}[scheme])


@pytest.mark.parametrize("scheme", ["simm", slow("htc"), slow("fdtd")])
def test_units_change_nothing(shtc, scheme):
    def compression(density, c, length):
        case = {"system": "acoustics", "energy": "liquid",
                "parameters": {"c": c},
                "materials": {"density": f"{density}*(1 + (x > 0.2*{length}))"},
                "grid": {"cells": [90], "lower": -length, "upper": length, "boundary": "wall"},
                "initial": {"rho": "0.1*(x < 0)"}, "scheme": {"name": scheme, "order": 4},
                "time": {"end": 0.3 * length / c, "cfl": 0.5}}
        return run(shtc, case, {}).snapshot()["rho"]

    assert_close(compression(1000, 1500, 1e-3), compression(1, 1, 1), 1e-8)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_plane_shock_is_the_same_along_any_axis_of_any_cells(shtc, scheme):
    exact = riemann.acoustic()
    result = run(shtc, exact.case, {
        "scheme": {"name": scheme, "order": 4, "dissipation": "shocks"},
        "grid": {"cells": [3, 200], "lower": [0, -1], "upper": [0.01, 1],
                 "boundary": ["periodic", "wall"]},
        "initial.rho": "if(y < 0, 2, 1)"})
    snapshot = result.snapshot()
    snapshot.fields["rho"], snapshot.attrs["cells"] = snapshot["rho"][..., 0], [200]
    assert exact.overshoot(snapshot) <= 0.02 and exact.width(snapshot) <= 4


def sensings(result):
    return int(re.search(r"^ShockSensor +(\d+)", result.stdout, re.MULTILINE)[1])


def plane_shock(shtc, exact, dimension, disturbance):
    """The run with FDTD, and a snapshot of each line across the front."""
    case = changed(exact.case, {
        **ON, "scheme.name": "fdtd", "time.cfl": dimension / 6,  # the same step in any
        "grid": {"cells": [200, 4, 4][:dimension], "lower": [-1, 0, 0][:dimension],
                 "upper": [1, 0.04, 0.04][:dimension],
                 "boundary": ["wall", "periodic", "periodic"][:dimension]}})
    checkers = "*".join(f"sin(100*pi*{x})" for x in "xyz"[:dimension])
    case["initial"]["rho"] += f" + {disturbance}*{checkers}"
    result = shtc.run(case, "--overwrite", "--", "-log_view")
    snapshot = result.snapshot()
    lines = []
    for rho in snapshot["rho"].reshape(-1, 200):
        lines.append(copy.copy(snapshot))
        lines[-1].fields = {"rho": rho}
    return result, lines


@pytest.mark.parametrize("left, dimension", [(2, 2), slow(1.05, 3)])
def test_fdtd_senses_hardly_more_often_than_in_1d(shtc, left, dimension):
    exact, counts, errors = riemann.acoustic(left), [], []
    for axes in (1, dimension):
        result, lines = plane_shock(shtc, exact, axes, 0)
        counts.append(sensings(result))
        errors.append(np.max([exact.error(line) for line in lines]))
        assert_heats(result, 0.1)
    assert counts[1] < 1.3 * counts[0] and errors[1] < 1.1 * errors[0]


@pytest.mark.parametrize("dimension", [slow(2), 3])
def test_a_disturbed_plane_shock_stays_sharp(shtc, dimension):
    exact = riemann.acoustic()
    for line in plane_shock(shtc, exact, dimension, 1e-6)[1]:
        assert exact.overshoot(line) <= 0.02 and exact.width(line) <= 4


@pytest.mark.slow
@pytest.mark.parametrize("order", [2, 4])
def test_a_diagonal_shock_does_not_ring_between_passes(shtc, order):
    exact = riemann.kerr()
    snapshot = run(shtc, exact.case, {
        "scheme": {"name": "fdtd", "order": order, "dissipation": "shocks"},
        "grid": {"cells": [300, 300], "lower": -2, "upper": 2},
        "initial": {"D3": "if(mod(x + y + 1e-6, 4) > 2, 2, 0.2)"},
        "time.end": exact.case["time"]["end"] / 2**0.5}).snapshot()
    along_x = snapshot["D"].squeeze()[150, 75:226]
    snapshot.fields["D"], snapshot.attrs["cells"] = along_x[:, [0, 2, 1]], [150]
    assert exact.overshoot(snapshot) <= 0.01


@pytest.mark.parametrize("scheme", [slow("htc"), "fdtd"])
def test_a_run_that_blows_up_ends_at_the_cap_on_passes(shtc, scheme):
    """The source drives the speed beyond the fixed step, and the viscosity grows without bound."""
    case = {"system": "acoustics", "energy": "v^2/2 + rho^2/2 + rho^4",
            "grid": {"cells": [32], "lower": [0], "upper": [1]},
            "initial": {"rho": "0.5*(x < 0.5)"}, "sources": {"rho": "100*(t > 0.05)"},
            "scheme": {"name": scheme, "dissipation": "shocks"}, "time": {"end": 1, "dt": 0.005}}
    result = shtc.run(case, "--", "-log_view", expect=3, timeout=30)
    assert "is not finite" in result.stderr
    assert 256 < sensings(result) < 20000


def transducer(scheme, changes):
    """Waves of 60 cells from a sheet, across an interface and into layers, over a background."""
    return changed({
        "system": "acoustics", "energy": "liquid", "parameters": {"c": 1, "beta": 3.5},
        "materials": {"density": "1 + (x > 1)"},
        "grid": {"cells": [360], "lower": -2, "upper": 4, "boundary": "pml", "pml_cells": 20,
                 "smoothing": False},
        "initial": {"v1": "0.01*density"},
        "sources": {"rho": "1e-5*delta(x)*sin(2*pi*t)*(1 + erf(2*t - 6))"},
        "scheme": {"name": scheme, "order": 4}, "time": {"end": 9, "cfl": 0.5}}, changes)


@pytest.mark.parametrize("scheme", [slow("simm"), slow("htc"), "fdtd"])
def test_deltas_interfaces_and_layers_are_not_taken_for_shocks(shtc, scheme):
    case = transducer(scheme, {})
    result = run(shtc, case, {})
    table, rho = result.diagnostics(), result.snapshot()["rho"]
    assert table["heat"][-1] < 3e-3 * table["source_work"][-1]
    assert_close(rho, shtc.run(case, "--overwrite").snapshot()["rho"], 0.02 * np.abs(rho).max())


DRIVEN = {"grid": {"cells": [46, 38], "lower": [-1, -1], "upper": [1.3, 0.9], "pml_cells": 5,
                   "boundary": ["pml", "wall"]},
          "time": {"end": 0.6, "cfl": 0.5}, "probes": {"a": {"at": [0.3, 0.2]}},
          "checkpoint": {"every_steps": 7, "keep": 99}}
RESTARTS = {
    "acoustics": {"system": "acoustics", "energy": "polytropic",
                  "initial": {"rho": "1 + 0.2*(x^2 + y^2 < 0.2)"},
                  "sources": {"v2": "0.01*delta(x - 0.6)*delta(y)*sin(9*t)"}},
    "kerr": {"system": "maxwell", "energy": "kerr", "materials": {"chi3": "(x > 0)"},
             "initial": {"B3": "x^2 + y^2 < 0.2"}},
    "euler": {"system": "euler", "energy": "ideal-gas", "grid.boundary": "wall",
              "initial": {"rho": "1 + (x^2 + y^2 < 0.2)"}},
}


@pytest.mark.parametrize("scheme, name", [slow("simm", "acoustics"), slow("htc", "acoustics"),
                                          slow("fdtd", "acoustics"), ("fdtd", "kerr"),
                                          ("htc", "euler")])
def test_restarts_ranks_and_looks_change_no_bit(shtc, scheme, name):
    case = changed(DRIVEN, {**RESTARTS[name], **ON, "scheme.name": scheme})
    whole = shtc.run(case)
    assert name == "euler" or whole.diagnostics()["heat"][-1] > 1e-4
    resumed = copy_as_killed(whole, 21, "resumed")
    shtc.run(case, "--resume", output="resumed", ranks=1 if scheme == "simm" else 4)
    assert_same_run(resumed, whole)
    unwatched = shtc.run(changed(case, {"probes": None, "checkpoint": None}), output="unwatched",
                         ranks=3 if scheme == "simm" else 1)
    assert_close(unwatched.snapshot().fields, whole.snapshot().fields, 1e-9 * (scheme == "simm"))


def test_check_counts_the_memory(shtc):
    def megabytes(changes):
        case = shipped("waves/simple-wave", {"grid": {"cells": [1000, 1000]}, "initial.v2": 1,
                                             **changes})
        return float(re.search(r"memory.*?([0-9.]+) MiB", shtc.check(case).stdout)[1])

    assert_close(megabytes(ON) - megabytes({}), 2 * 3 * 8e6 / 2**20, 2)


def test_an_unknown_dissipation_is_refused(shtc):
    case = shipped("waves/simple-wave", {"scheme.dissipation": "shock"})
    assert "shocks" in shtc.check(case, expect=2).stderr
