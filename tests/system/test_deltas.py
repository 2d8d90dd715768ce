"""Sources with delta(), against the exact fields of points, sheets and curved surfaces."""

import numpy as np
import pytest

from harness import assert_close, assert_small, changed
from waves import assert_order

SCHEMES = ["simm", "htc", "fdtd"]
QUICK_SCHEMES = [pytest.param("simm", marks=pytest.mark.slow), "htc", "fdtd"]
PULSE = "exp(-((t - 1)/0.2)^2)"


def pulse(t):
    return np.exp(-((t - 1) / 0.2)**2)


def pulse_rate(t):
    return -50 * (t - 1) * pulse(t)


def line_field(r, t):
    """The pressure at a distance from a line that is driven by the pulse."""
    u = (np.arange(400) + 0.5) * 0.0125
    return pulse_rate(t[:, None] - r * np.cosh(u)).sum(axis=1) * 0.0125 / (2 * np.pi)


def sound(scheme, order, cells, source, probe, changes=None):
    """Between -1 and 1, with an error in time that is far below that in space."""
    in_time = {"simm": {"time_order": 4}, "fdtd": {"time_order": 4}, "htc": {}}[scheme]
    return changed({
        "system": "acoustics", "energy": "linear", "sources": {"rho": source},
        "grid": {"cells": cells, "lower": -1, "upper": 1},
        "scheme": {"name": scheme, "order": order, **in_time},
        "time": {"end": 2, "cfl": 0.5 if scheme == "htc" else 0.1},
        "probes": {"p": {"at": probe}}}, changes or {})


def error_of(shtc, case, exact, column="p.rho"):
    """At the probe, relative to the peak. The run must not warn."""
    result = shtc.run(case, "--overwrite")
    assert result.stderr == ""
    table = result.probes()
    wanted = exact(table["time"])
    return np.max(np.abs(table[column] - wanted)) / np.max(np.abs(wanted))


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("order", [2, 4, pytest.param(6, marks=pytest.mark.slow), 8])
def test_a_sheet_converges_at_the_order_of_the_scheme(shtc, scheme, order):
    """It lies at the same place within a cell on both grids, and is spread across the ends."""
    def error(cells):
        at = -1 + 0.6 / cells
        case = sound(scheme, order, [cells], f"delta(x - {at})*{PULSE}", [-0.5])
        return error_of(shtc, case, lambda t: (pulse(t + 0.5 + at) + pulse(t - 2.5 - at)) / 2)

    assert_order(error(80), error(160), order, slack=0.4)


@pytest.mark.parametrize("scheme", QUICK_SCHEMES)
@pytest.mark.parametrize("order", [pytest.param(2, marks=pytest.mark.slow), 4])
def test_a_line_in_a_corner_converges_with_its_images(shtc, scheme, order):
    """A current along two conductors, a cell or so from each. Every image changes its sign."""
    def error(cells):
        a, b = 1.3 / cells, 0.7 / cells
        case = sound(scheme, order, [cells, cells], None, [0.4, 0.3], {
            "system": "maxwell", "sources": {"D3": f"delta(x - {a})*delta(y - {b})*{PULSE}"},
            "grid.lower": 0, "grid.boundary": "wall", "time.end": 1.7})
        return error_of(shtc, case, lambda t: sum(
            i * j * line_field(np.hypot(0.4 - i * a, 0.3 - j * b), t)
            for i in (1, -1) for j in (1, -1)), "p.E3")

    assert_order(error(40), error(80), order, slack=0.5)


@pytest.mark.slow
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_line_converges_at_order_8(shtc, scheme):
    def error(cells):
        a, b = 0.6 / cells, 0.2 / cells
        case = sound(scheme, 8, [cells, cells], f"delta(x - {a})*delta(y - {b})*{PULSE}",
                     [0.3, 0.4], {"time": {"end": 1.7, "cfl": 0.2 if scheme == "htc" else 0.05}})
        return error_of(shtc, case, lambda t: line_field(np.hypot(0.3 - a, 0.4 - b), t))

    assert_order(error(60), error(80), 8, 4 / 3, slack=1)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("gap", [0, 0.004])
@pytest.mark.parametrize("component, column, sign", [("rho", "p.rho", 1), ("v1", "p.v1", -1)])
def test_a_wall_gives_an_image_with_the_components_parity(shtc, scheme, gap, component, column,
                                                          sign):
    case = sound(scheme, 8, [160], None, [0.5], {
        "sources": {component: f"delta(x - 1 + {gap})*{PULSE}"}, "grid.boundary": "wall"})
    table = shtc.run(case).probes()
    t = table["time"]
    assert_close(table[column], (pulse(t - 0.5 + gap) + sign * pulse(t - 0.5 - gap)) / 2, 1e-6)


@pytest.mark.parametrize("scheme", QUICK_SCHEMES)
def test_an_oblique_sheet_sends_plane_waves(shtc, scheme):
    """The sheets lie 2/sqrt(5) apart, and the slope of the sine there is pi sqrt(5)."""
    spacing, distance = 2 / 5**0.5, 0.4 / 5**0.5
    source = f"pi*sqrt(5)*delta(sin(pi*(x + 2*y)/2))*{PULSE}/2"

    def error(cells):
        return error_of(shtc, sound(scheme, 4, [cells, cells], source, [0.2, 0.1], {
            "grid.lower": [-1, -0.5], "grid.upper": [1, 0.5], "time.end": 1.6}),
            lambda t: sum(pulse(t - abs(distance + n * spacing)) for n in range(-3, 4)) / 2)

    assert_order(error(48), error(96), 4, slack=0.5)


@pytest.mark.parametrize("scheme", QUICK_SCHEMES)
def test_an_arc_whose_signal_is_delayed_along_it(shtc, scheme):
    """That does not separate, and beyond the arc the delay is undefined."""
    nodes, weights = np.polynomial.legendre.leggauss(24)
    angles = np.arccos(0.6) * nodes

    def exact(t):
        return sum(0.5 * np.arccos(0.6) * weight * line_field(
            np.hypot(x - 0.1, y - 0.1), t - np.sqrt(x - 0.2))
            for x, y, weight in zip(0.5 * np.cos(angles), 0.5 * np.sin(angles), weights))

    source = "if(x > 0.3, delta(hypot(x, y) - 0.5)*exp(-((t - sqrt(x - 0.2) - 1)/0.2)^2), 0)"
    errors = [error_of(shtc, sound(scheme, 4, [cells, cells], source, [0.1, 0.1]), exact)
              for cells in (40, 80)]
    assert_order(*errors, 4, slack=0.5)


@pytest.mark.parametrize("scheme", ["htc", "fdtd"])
def test_a_sheet_gives_the_same_however_it_is_written(shtc, scheme):
    """A plane that is written as one is spread by a shorter way, and so is a separated factor."""
    def field(argument, signal):
        case = sound(scheme, 4, [9, 10, 8], f"delta({argument})*(x < 0.3)*{signal}", [0, 0, 0], {
            "grid.boundary": ["periodic", "wall", "wall"], "time": {"end": 0.1, "dt": 0.05}})
        return shtc.run(case, "--overwrite").snapshot().fields

    plain = field("0.9 - y", "(2 + sin(t - x - y*z))")
    assert np.max(plain["rho"]) > 0.5
    for argument in ("0.9 - y", "sinh(y - 0.9)"):
        assert_close(field(argument, "exp(log(2 + sin(t - x - y*z)))"), plain, 1e-13)


def octant(scheme, order, cells, source, probe):
    """Walls on the planes of symmetry, and others too far away to be heard."""
    return sound(scheme, order, [cells] * 3, source, probe, {
        "grid.lower": 0, "grid.boundary": "wall",
        "time": {"end": 1.7, "cfl": 0.9 if scheme == "htc" else 0.4}})


@pytest.mark.parametrize("scheme", QUICK_SCHEMES)
def test_a_point_in_three_dimensions(shtc, scheme):
    """In the corner it has seven images on itself."""
    case = octant(scheme, 6, 24, f"delta(x)*delta(y)*delta(z)*{PULSE}/8", [0.3, 0.2, 0.1])
    r = 0.14**0.5
    assert error_of(shtc, case, lambda t: pulse_rate(t - r) / (4 * np.pi * r)) < 3e-3


def bowl_error(shtc, scheme, order, cells):
    """On the axis of a bowl of radius 0.5, one wave comes from its apex and one from its rim."""
    apex, rim = 0.4, np.hypot(0.2, 0.4)
    case = octant(scheme, order, cells, f"delta(sqrt(x^2 + y^2 + z^2) - 0.5)*(x > 0.3)*{PULSE}",
                  [0.1, 0, 0])
    case = changed(case, {"grid.lower": [-0.5, 0, 0], "grid.upper": [1.25, 1, 1],
                          "grid.cells": [7 * cells // 4, cells, cells]})
    return error_of(shtc, case, lambda t: 2.5 * (pulse(t - apex) - pulse(t - rim)))


@pytest.mark.parametrize("scheme, tolerance", [
    pytest.param("simm", 8e-3, marks=pytest.mark.slow), ("htc", 8e-3), ("fdtd", 2e-3)])
def test_a_bowl_on_its_axis(shtc, scheme, tolerance):
    assert bowl_error(shtc, scheme, 6, 20) < tolerance


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["htc", "fdtd"])
def test_a_bowl_converges_at_the_order_of_the_scheme(shtc, scheme):
    assert_order(bowl_error(shtc, scheme, 4, 40), bowl_error(shtc, scheme, 4, 56), 4, 1.4)


MIXTURE = {
    "system": "maxwell", "energy": "kerr", "parameters": {"chi3": 1},
    "grid": {"cells": [14, 12, 10], "lower": -1, "upper": 1,
             "boundary": ["periodic", "wall", "periodic"]},
    "sources": {"D1": "0.01*delta(x - 0.97)*delta(y + 0.9)*delta(z)*sin(t) + 0.01*t*cos(pi*x)",
                "D3": "0.01*delta(x + 0.3*y - z)*(y < 0.4)*sin(t*(2 + x))",
                "B2": "0.01*delta(hypot(x - 0.3, y) - 0.8)*delta(z - 0.9)*sin(3*t - x)"},
    "scheme": {"name": "htc", "order": 4}, "time": {"end": 0.1, "dt": 0.02}}


@pytest.mark.parametrize("scheme", ["htc", "fdtd"])
def test_any_partition_and_a_restart_give_the_same_bits(shtc, scheme):
    case = changed(MIXTURE, {"scheme.name": scheme, "output.times": [0.04]})
    alone = shtc.run(case)
    shtc.run(changed(case, {"time.end": 0.04}), ranks=3, output="divided")
    divided = shtc.run(case, "--resume", ranks=4, output="divided")
    assert np.max(np.abs(alone.snapshot()["D"])) > 1e-3
    assert_close(divided.snapshot().fields, alone.snapshot().fields)
    assert divided.diagnostics()["source_work"][-1] == alone.diagnostics()["source_work"][-1]


def test_the_balance_closes(shtc):
    table = shtc.run(changed(MIXTURE, {"scheme.name": "simm"})).diagnostics()
    assert table["source_work"][-1] > 1e-7
    assert_small(table["energy_error"], 1e-13)


def test_a_large_array_of_points_is_the_sum_of_its_parts(shtc):
    def field(points):
        source = " + ".join(f"delta(x - {0.07 * k})*sin({k + 1}*t)" for k in points)
        case = sound("htc", 4, [50], source, [0], {"time.end": 0.2})
        return shtc.run(case, "--overwrite").snapshot()["rho"]

    assert_close(field(range(12)), field(range(6)) + field(range(6, 12)), 1e-14)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_dipole_leaves_its_moment_and_no_net_charge(shtc, scheme):
    """D holds minus the integral of the current, and once that is back at zero, no charge."""
    case = sound(scheme, 4, [30, 30], None, [0, 0], {
        "system": "maxwell", "sources": {"D1": "delta(x - 0.01)*delta(y)*sin(pi*t)^3"},
        "output.times": [1], "time": {"end": 2, "dt": 0.01}})
    result = shtc.run(case)
    assert result.stderr == ""
    assert_close(result.snapshot(1)["D"][..., :30, :30, 0].sum() / 15**2, 4 / (3 * np.pi), 1e-5)
    charge = result.diagnostics()["div_D"]
    assert_small(charge[-1], 1e-9 * charge.max())


def test_si_units_give_the_scaled_result(shtc):
    def field(length, time):
        source = f"delta(hypot(x, y) - {0.3 * length})*(x > 0)*sin(4*t/{time})^3*{length / time}"
        return shtc.run(sound("htc", 4, [30, 30], source, [0, 0], {
            "energy": f"(rho^2 + v^2)/2*{length / time}", "time.end": time,
            "grid.lower": -length, "grid.upper": length}), "--overwrite").snapshot().fields

    assert_close(field(1e-7, 1e-7 / 3e8), field(1, 1), 1e-8)


def test_delta_can_still_be_a_name(shtc):
    plain = sound("htc", 2, [40], "0.5*delta(x - 0.5)*t", [0], {"time.end": 0.2})
    wanted = shtc.run(plain).snapshot().fields
    for section in ("parameters", "materials"):
        case = changed(plain, {section: {"delta": 0.5}, "sources.rho": "delta*delta(x - delta)*t"})
        assert_close(shtc.run(case, "--overwrite").snapshot().fields, wanted)


def test_a_flaw_is_reported_once_with_its_line_before_anything_is_written(shtc):
    result = shtc.run(sound("htc", 2, [20, 20], "delta(x*y)", [0, 0]), ranks=2, expect=2)
    assert result.stderr.count("sources.rho") == 1
    assert ".yaml:3: sources.rho: near x = 0, y = 0, the gradient" in result.stderr
    assert not result.directory.exists()


def test_a_factor_that_is_undefined_on_part_of_the_support_is_refused(shtc):
    result = shtc.run(sound("htc", 2, [32, 32], "delta(x)*sqrt(y)", [0, 0]), expect=2)
    assert "sources.rho: the source of rho is not finite" in result.stderr


@pytest.mark.parametrize("source, words", [
    ("delta(hypot(x, y) - 0.5)/(x^2 + y^2)*sin(t)", None),
    ("delta(y)*(abs(x) < 1e-3)*sin(t)", None),
    ("delta(y)*exp(-(x/1e-3)^2)*sin(t)", "does not resolve the feature at x = 0"),
    ("delta(y) + exp(-(x/1e-3)^2)", "write a point, a line or a sheet with delta()"),
    ("delta(x)*delta(y)*exp(-((t - 1)/1e-3)^2)", "does not resolve the signal at t = 1"),
    ("delta(hypot(x, y) - 0.5)*(x > 0.6)", "does nothing")])
def test_warnings(shtc, source, words):
    lines = shtc.check(sound("htc", 2, [60, 60], source, [0, 0])).stderr.splitlines()
    assert [words in line for line in lines] == [True] if words else lines == []
