"""Fluxes, Fourier fields and maps, against exact solutions."""

import json

import numpy as np
import pytest
import yaml

from harness import Snapshot, assert_close, assert_small, changed, tree
from media import confined, permittivity
from restarts import copy_as_killed
from waves import assert_order

ALL = pytest.mark.parametrize("scheme", ["simm", "htc", "fdtd"])


def flux(result, name):
    return result.spectrum(name)["flux"]


def maps(result, name):
    return result.map(name).fields


def oblique_wave(scheme, order, cells):
    """s = cos(k.x - w t) with |k| = w, over a window that ends between steps, and uneven steps."""
    phase = "2*pi*(x + 2*y)"
    window = {"start": 0.113, "end": 0.113 + 2 / 5**0.5}
    box = {"lower": [0.13, 0.21], "upper": [0.77, 0.58]}
    return {"system": "acoustics", "energy": "linear", "grid": {"cells": [cells, 2 * cells]},
            "initial": {"rho": f"cos({phase})", "v": [f"cos({phase})/sqrt(5)",
                                                      f"2*cos({phase})/sqrt(5)", 0]},
            "scheme": {"name": scheme, "order": order, "time_order": 4},
            "time": {"end": 1.1, "dt": 0.125 / cells}, "output": {"times": [0.3001, 0.77]},
            "monitors": {
                "across": {"flux": {"y": 0.4321}, "box": box, "frequencies": [5**0.5], **window},
                "out": {"flux": "box", "box": box, "frequencies": 5**0.5, **window},
                "mode": {"fourier": ["u"], "box": box, "frequencies": [0, 5**0.5], **window},
                "level": {"rms": ["u", "rho"], **window},
                "peak": {"maximum": "s", "plane": {"x": 0}, **window}}}


def oblique_errors(result):
    amplitude = 1 / 5**0.5  # half the window, and the direction's x
    file = result.map("mode")
    x, y = np.meshgrid(file.scales["x"], file.scales["y"])
    mode = file["u_real_1"][..., 0] + 1j * file["u_imag_1"][..., 0]
    return [abs(flux(result, "across")[0] - 0.64 * amplitude**2 * 2 / 5**0.5),
            np.max(np.abs(mode - amplitude**2 * np.exp(2j * np.pi * (x + 2 * y)))),
            np.max(np.abs(maps(result, "level")["u"] - np.array([1, 2, 0]) / 10**0.5)),
            np.max(np.abs(maps(result, "peak")["s"] - 1))]


@ALL
def test_monitors_keep_the_order_of_the_scheme(shtc, scheme):
    results = [shtc.run(oblique_wave(scheme, 4, cells), output=str(cells)) for cells in (12, 24)]
    for coarse, fine in zip(*map(oblique_errors, results)):
        assert fine < 2e-5 or (fine < 3e-3 and coarse / fine > 2**3.5)
    assert_small(flux(results[1], "out"), 3e-5)
    assert_small(maps(results[1], "mode")["u_imag_0"], 0)


def test_a_mean_over_part_of_a_period_has_the_order_of_the_step(shtc):
    case = {"system": "acoustics", "energy": "linear", "grid": {"cells": [8]},
            "sources": {"rho": "cos(t)"}, "scheme": {"name": "fdtd", "time_order": 4},
            "monitors": {"level": {"rms": "s", "start": 0.31, "end": 1.02},
                         "peak": {"maximum": "s", "end": 1.02}}}
    exact = np.sqrt(0.5 - (np.sin(2.04) - np.sin(0.62)) / (4 * 0.71))
    errors = []
    for dt in (0.1, 0.025):
        result = shtc.run(changed(case, {"time": {"end": 1.5, "dt": dt}}), "--overwrite")
        errors.append(np.max(np.abs(maps(result, "level")["s"] - exact)))
    assert_order(*errors, 4, refinement=4)
    assert_close(maps(result, "peak")["s"], np.sin(1.02), 1e-6)


FREQUENCIES = np.linspace(0.5, 1.5, 11)


def film(scheme, changes=None):
    """A pulse meets a slab between x = 0 and 0.4."""
    spectrum = {"frequencies": {"from": 0.5, "to": 1.5, "count": 11}}
    return changed({
        "system": "maxwell", "energy": "linear", "parameters": {"n": 1},
        "materials": {"epsilon": "if(x > 0, if(x < 0.4, n^2, 1), 1)"},
        "grid": {"cells": [360], "lower": -1.503, "upper": 1.497, "boundary": "pml",
                 "smoothing": True},
        "sources": {"D3": "delta(x + 1)*sin(2*pi*(t - 2))*exp(-((t - 2)/0.5)^2)"},
        "scheme": {"name": scheme, "order": 4, "time_order": 4}, "time": {"end": 14, "cfl": 0.9},
        "monitors": {"front": {"flux": {"x": -0.5}, **spectrum},
                     "behind": {"flux": {"x": 0.9}, **spectrum}}}, changes or {})


@pytest.mark.parametrize("scheme", [pytest.param("simm", marks=pytest.mark.slow), "htc", "fdtd"])
def test_a_slab_follows_airy(shtc, scheme):
    incident = flux(shtc.run(film(scheme), output="empty"), "behind")
    slab = shtc.run(film(scheme, {"parameters.n": 2, "monitors.front.subtract": "empty"}), ranks=2)
    airy = 1 / (1 + (3 / 4 * np.sin(2 * np.pi * FREQUENCIES * 0.8))**2)
    assert_close(flux(slab, "behind") / incident / airy, 1, 0.005)
    assert_close(-flux(slab, "front") / incident, 1 - airy, 0.005)
    width = 0.5 * np.pi  # the transform of half the source, squared
    spectrum = np.exp(-(width * (FREQUENCIES - 1))**2) - np.exp(-(width * (FREQUENCIES + 1))**2)
    assert_close(incident / ((0.5 * np.pi**0.5 * spectrum / 4)**2), 1, 1e-3)


@ALL
def test_a_metal_film_transmits_reflects_or_absorbs_all_that_meets_it(shtc, scheme):
    """What it absorbs is omega Im(epsilon) |E|^2, summed over a Fourier map of its inside."""
    on_vertices = {"grid.lower": -1.5, "grid.upper": 1.5, "materials": None, "parameters": None}
    incident = flux(shtc.run(film(scheme, on_vertices), output="empty"), "behind")
    pole = {"plasma": 9, "damping": 2}
    metal = shtc.run(film(scheme, {
        **on_vertices, "medium": confined({"poles": [pole]}, "(abs(x - 0.1) < 0.1)"),
        "monitors.front.subtract": "empty",
        "monitors.inside": {"fourier": ["E"], "frequencies": FREQUENCIES.tolist(),
                            "box": {"lower": [-0.1], "upper": [0.3]}}}))
    inside = metal.map("inside")
    x, = (scale for name, scale in inside.scales.items() if len(scale) == len(inside["E_real_0"]))
    share = np.clip((0.1 - abs(x - 0.1)) * 120 + 0.5, 0, 1)  # of each point's cell that is metal
    squares = [share @ (inside[f"E_real_{i}"]**2 + inside[f"E_imag_{i}"]**2)[:, 2] / 120
               for i in range(len(FREQUENCIES))]
    omega = 2 * np.pi * FREQUENCIES
    epsilon = permittivity({"poles": [pole]}, omega)
    parts = np.array([flux(metal, "behind"), -flux(metal, "front"),
                      omega * epsilon.imag * squares]) / incident
    assert np.all(parts > 0.05)
    assert_close(parts.sum(axis=0), 1, 0.005)
    n, phase = np.sqrt(epsilon), 0.2 * omega * np.sqrt(epsilon)
    assert_close(parts[0] * abs(np.cos(phase) - 0.5j * (n + 1 / n) * np.sin(phase))**2, 1, 0.005)


def busy(scheme, changes=None):
    """Every kind, across walls, periodic ends and ranks, in a solid."""
    return changed({
        "system": "elasticity", "energy": "linear", "materials": {"density": "1 + (x + z > 1)"},
        "grid": {"cells": [9, 12, 10], "boundary": ["wall", "periodic", "wall"]},
        "initial": {"m1": "sin(pi*x)*cos(2*pi*y + z)", "e23": "x*sin(pi*z)"},
        "scheme": {"name": scheme, "order": 4}, "time": {"end": 0.12, "dt": 0.01},
        "checkpoint": {"every_steps": 5, "keep": 9},
        "monitors": {
            "shell": {"flux": "box", "box": {"lower": [0.02, 0, 0.3], "upper": [0.7, 0.55, 1]},
                      "frequencies": [1, 2, 3], "start": 0.025},
            "mode": {"fourier": ["stress", "m"], "plane": {"y": 1}, "frequencies": [2]},
            "peak": {"maximum": ["u"], "box": {"lower": [0.4, 0.3, 0.5]}, "end": 0.085},
            "late": {"rms": ["e"], "start": 0.1}}}, changes or {})


def everything(result):
    found = {f"{name}/{key}": values for name in ("mode", "peak", "late")
             for key, values in maps(result, name).items()}
    return {**found, "shell": flux(result, "shell")}


@ALL
def test_the_sums_hold_on_any_partition_and_across_a_restart(shtc, scheme):
    whole = shtc.run(busy(scheme), output="whole")
    assert all(np.max(np.abs(values)) > 1e-9 for values in everything(whole).values())
    copy_as_killed(shtc.run(busy(scheme), ranks=6, output="six"), 5, "out")
    resumed = shtc.run(busy(scheme), "--resume", ranks=4)
    assert "checkpoint" not in resumed.stderr
    assert_close(everything(resumed), everything(whole), 1e-13 if scheme == "simm" else 0)
    branch = shtc.run(busy(scheme), "--from", whole.checkpoint_paths()[0], output="branch")
    assert_close(everything(branch), everything(whole))


def test_a_branch_may_change_its_monitors_and_a_resumed_run_may_not(shtc):
    first = shtc.run(busy("fdtd", {"time.end": 0.05}))
    other = busy("fdtd", {"monitors.mode.frequencies": [3], "monitors.peak": None})
    assert "monitors.mode: is" in shtc.run(other, "--resume", expect=2).stderr
    branch = shtc.run(other, "--from", first.checkpoint_paths()[-1], output="branch")
    about = [line for line in branch.stderr.splitlines() if "monitor" in line]
    assert len(about) == 1 and "mode as it is here, so its window opens at time 0.05" in about[0]


def test_the_case_as_run_is_the_same_case_and_check_counts_the_files(shtc):
    result = shtc.run(busy("fdtd"))
    text = (result.directory / "case.yaml").read_text()
    again = shtc.run(text, output="again")
    assert (yaml.safe_load((again.directory / "case.yaml").read_text())["monitors"]
            == yaml.safe_load(text)["monitors"])
    told, bare = (json.loads(shtc.check(case, "--json").stdout)
                  for case in (text, busy("fdtd", {"monitors": None})))
    stored = sum(values.nbytes for path in (result.directory / "monitors").glob("*.h5")
                 for values in Snapshot(path).fields.values())
    assert stored <= told["monitor_bytes"] <= 2.5 * stored
    assert told["checkpoint_bytes"] == sum(
        values.nbytes for values in Snapshot(result.checkpoint_paths()[-1]).fields.values())
    assert told["peak_memory_bytes"] > bare["peak_memory_bytes"] + stored


def test_overwriting_removes_old_monitors_and_keeps_the_user_s_files(shtc):
    folder = shtc.run(busy("fdtd", {"monitors.1st": {"rms": "m"}})).directory / "monitors"
    (folder / "1s.h5").write_bytes((folder / "1st.h5").read_bytes())
    (folder / "notes.csv").write_text("mine")
    (folder / "mine.h5").write_text("mine")
    shtc.run(busy("fdtd", {"monitors": {"only": {"rms": "m"}}}), "--overwrite")
    assert sorted(tree(folder)) == ["1s.h5", "mine.h5", "notes.csv", "only.h5"]


def test_monitors_alone_count_as_results(shtc, tmp_path):
    first = shtc.run(film("fdtd", {"time.end": 0.1}), output="first")
    (tmp_path / "out").mkdir()
    folder = (first.directory / "monitors").rename(tmp_path / "out" / "monitors")
    before = tree(folder)
    assert "already holds results" in shtc.run(film("fdtd"), expect=2).stderr
    assert tree(folder) == before


def test_a_dangling_link_for_the_monitors_is_refused_at_the_start(shtc, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "monitors").symlink_to("purged")
    assert "monitors is a link to purged" in shtc.run(film("fdtd"), expect=4).stderr


def test_a_flux_may_have_the_most_frequencies_that_a_case_allows(shtc):
    case = film("fdtd", {"time.end": 3, "monitors.behind": None})
    few = flux(shtc.run(case, output="few"), "front")
    many = flux(shtc.run(changed(case, {"monitors.front.frequencies.count": 10000})), "front")
    assert np.all(few > 0) and len(many) == 10000
    assert_close(many[[0, -1]], few[[0, -1]])


def test_compare_takes_every_map_of_a_monitor(shtc):
    monitor = {"fourier": ["E"], "plane": {"x": -0.9}, "frequencies": [1] * 100}
    result = shtc.run(film("fdtd", {"time.end": 0.1, "monitors": {"mode": monitor}}))
    path = result.directory / "monitors" / "mode.h5"
    compared = shtc.command("compare", path, path)
    assert compared.stdout.count("E_") == 200 and "left out" not in compared.stderr


@pytest.mark.parametrize("monitor, message", [
    ({"frequencies": [1]}, "monitors.a: the kind is missing"),
    ({"rms": "E", "maximum": "E"}, "a monitor is of one kind"),
    ({"fourier": ["E"], "frequencies": [50]}, "monitors.a.frequencies: a step of 0.0"),
    ({"fourier": ["E"]}, "there are no frequencies"),
    ({"fourier": ["F"], "frequencies": 1}, "monitors.a.fourier"),
    ({"fourier": ["E"], "frequencies": {"from": 1, "to": 2}}, "`count` is missing"),
    ({"flux": "box", "frequencies": 1}, "the box is missing"),
    ({"flux": 1.5, "frequencies": 1}, "expected one plane"),
    ({"flux": {"y": 0}, "frequencies": 1}, "a 1D grid has no such axis"),
    ({"flux": {"x": 0}, "frequencies": -1}, "cannot be negative"),
    ({"flux": {"x": 0}, "frequencies": 1, "subtract": "nowhere"}, "nowhere holds no finished run"),
    ({"rms": "E", "start": 2, "end": 1}, "before its end"),
    ({"rms": "E", "subtract": "x"}, "only a flux subtracts")])
def test_bad_monitors_are_refused_before_anything_is_written(shtc, monitor, message):
    result = shtc.run(film("fdtd", {"monitors": {"a": monitor}}), expect=2)
    assert message in result.stderr and not result.directory.exists()


def test_a_reference_must_be_of_the_same_monitor_and_grid(shtc):
    shtc.run(film("fdtd", {"time.end": 0.1}), output="empty")
    for changes in ({"grid.upper": 1.5}, {"monitors.front.flux.x": -0.499}):
        case = film("fdtd", {**changes, "monitors.front.subtract": "empty"})
        assert "front.h5 is not of this monitor" in shtc.run(case, expect=2).stderr


def test_a_reference_whose_layers_shift_a_plane_s_ends_is_refused(shtc):
    def plane(sides):
        return film("fdtd", {"time.end": 0.1, "grid.cells": [60, 20], "grid.pml_cells": 5,
                             "grid.boundary": ["pml", sides]})

    shtc.run(plane(["pml", "wall"]), output="empty")
    case = changed(plane(["wall", "pml"]), {"monitors.front.subtract": "empty"})
    assert "the same grid and layers" in shtc.run(case, expect=2).stderr
