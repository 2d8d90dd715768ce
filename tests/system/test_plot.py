"""shtc-plot, on real runs. Most tests look into the figure; a few go through the command."""

import sys

import h5py
import numpy as np
import pytest
from harness import BUILD_DIR, PROGRAM, SOURCE_DIR, assert_close, small_case
from mocks import Mocks
from PIL import Image
from systems import drude_case, solid_case

sys.path.insert(0, str(SOURCE_DIR / "src" / "tools"))
from shtc import load  # noqa: E402
from shtc_tools import figures  # noqa: E402
from shtc_tools.plot import cuts, fields, history, main, probes  # noqa: E402

UPPER = {"x": 2, "y": 1, "z": 0.5}


def ramp(dimension, output=None):
    """v2 and rho tell where they are, on an uneven grid."""
    formula = " + ".join(["x", "10*y", "100*z"][:dimension])
    return {"system": "acoustics", "energy": "linear", "scheme": {"name": "simm"},
            "grid": {"cells": [12, 8, 6][:dimension], "lower": [0] * dimension,
                     "upper": list(UPPER.values())[:dimension], "boundary": "wall"},
            "initial": {"rho": formula, "v2": f"-({formula})"},
            "time": {"end": 0.002, "dt": 0.001}, "output": output or {}}


@pytest.fixture
def plot(shtc, monkeypatch, capsys):
    """The command, in this process. Returns its messages."""
    def run(*arguments, expect=0):
        monkeypatch.chdir(shtc.cwd)
        monkeypatch.setenv("SHTC_PROGRAM", str(PROGRAM))
        monkeypatch.setattr(sys, "argv", ["shtc-plot", *map(str, arguments)])
        assert main.main() == expect
        return capsys.readouterr().err
    return run


def pictures(folder):
    return sorted(path.name for path in folder.iterdir())


def drawn_points(axes):
    """Coordinates along the panel's axes, and the values shown there."""
    if not axes.images:
        x, values = axes.lines[0].get_data()
        return {axes.get_xlabel(): x}, values
    image = axes.images[0]
    assert image.origin == "lower"
    values, (left, right, bottom, top) = image.get_array(), image.get_extent()
    x, y = ((np.arange(n) + 0.5) / n for n in values.shape[::-1])
    return {axes.get_xlabel(): left + (right - left) * x,
            axes.get_ylabel(): bottom + (top - bottom) * y[:, None]}, values


@pytest.mark.parametrize("dimension, output, planes, panel_count", [
    (1, {}, [], 2), (2, {}, [], 2), (3, {}, [], 6), (2, {}, [("y", 0.3)], 2),
    (3, {"stride": 2, "box": {"lower": [0.5, 0, 0], "upper": [2, 0.8, 0.5]}}, [("x", 1.2)], 2),
    (3, {"plane": {"y": 0.5}, "precision": "single"}, [], 2)])
def test_values_are_drawn_where_they_lie(shtc, dimension, output, planes, panel_count):
    first = load(shtc.run(ramp(dimension, output)).directory).snapshots[0]
    views = fields.choose_views([first], [], [cuts.Plane(*plane) for plane in planes])
    assert len(views) == panel_count  # v1 and v3 are zero
    for axes, view in zip(fields.Picture([first], views, None).figure.axes, views):
        fixed = cuts.cut_of(first, *view).fixed
        assert all(abs(fixed[axis] - at) <= UPPER[axis] / 12 for axis, at in planes)
        where, values = drawn_points(axes)
        where = {"y": 0, "z": 0, **where, **fixed}
        expected = where["x"] + 10 * where["y"] + 100 * where["z"]
        assert_close(values, -expected if view[0] == "v2" else expected, 1e-5)


def test_only_the_points_drawn_are_read(shtc, monkeypatch):
    last = load(shtc.run(ramp(3)).directory).snapshots[-1]
    sizes, read = [], h5py.Dataset.__getitem__
    monkeypatch.setattr(h5py.Dataset, "__getitem__",
                        lambda *a: (values := read(*a), sizes.append(values.size))[0])
    monkeypatch.setitem(cuts.MOST_POINTS, 2, 8)
    cuts.cut_of(last, "v2", (cuts.Plane("z", 0.2),))
    assert sizes == [6 * 8]


def test_histories_and_probes_show_the_tables(shtc):
    run = shtc.run(small_case("simm", {"probes": {"a": {"at": [0.3, 0.2]}}}))
    folder = load(run.directory)
    energy, involutions, _, short = history.history(folder.diagnostics).axes
    assert_close(short.lines[0].get_ydata(), folder.diagnostics["grid_scale"])
    assert_close(energy.lines[0].get_ydata(), run.diagnostics()["energy_error"])
    assert [line.get_label()[:5] for line in involutions.lines] == ["div B", "div D"]
    assert sorted(probes.signals(folder.probes, [])) == ["B1", "B2", "B3", "D1", "D2", "D3"]
    signal, _ = probes.probes(folder.probes, ["E3"]).axes
    assert_close(signal.lines[0].get_ydata(), run.probes()["a.E3"])


def test_the_command_on_a_run_still_going(shtc):
    mocks = Mocks(shtc.cwd / "bin")
    mocks.add("python3", "exit 1")
    (shtc.cwd / "csv.py").write_text("raise SystemExit('shadowed')")
    job = shtc.start(small_case("simm", {"time.end": 1e6, "probes.a.at": [0.3, 0.2],
                                         "grid.cells": [300, 300], "time.dt": 0.001}))
    table = job.directory / "probes.csv"
    job.wait_until(lambda: table.exists() and table.read_bytes().count(b"\n") > 2)
    shtc.command("out", "--field", "B1", program=BUILD_DIR / "shtc-plot", env={"PATH": mocks.path})
    assert job.process.poll() is None
    assert pictures(job.directory / "plots") == ["fields.png", "history.png", "probes.png"]


def test_an_animation_has_a_frame_for_each_snapshot(shtc, plot):
    run = shtc.run(small_case("htc", {"output.every": 0.025}))
    assert load(run.directory).snapshots.at(0.06).time == pytest.approx(0.05)
    plot("out", "--only", "fields", "--field", "D", "--animate", "--output", "to",
         "--format", "svg")
    assert pictures(shtc.cwd / "to") == ["animation.gif", "fields.svg"]
    assert Image.open(shtc.cwd / "to" / "animation.gif").n_frames == 5


def test_mistakes_are_named_and_nothing_is_drawn(shtc, plot):
    run = shtc.run(small_case())
    for arguments, message in [
            (["nowhere"], "no case.yaml"), (["out", "--field", "rho"], "it has B B1"),
            (["out", "--plane", "z=0"], "x and y only"), (["out", "--plane", "y=3"], "misses"),
            (["out", "--only", "probes"], "no probes"), (["out", "--range", 1, 0], "lower end"),
            (["out", "--resonances"], "no probes"), (["out", "--window", 1, 2, 3], "START [END]"),
            (["out", "--set", "a=1"], "takes no --set"), (["out/case.yaml", "--time", 0], "--time"),
            (["out/case.yaml", "--set", "grid.cels=3"], "did you mean 'cells'"),
            (["out", "--paper"], "none of the paper's runs")]:
        assert message in plot(*arguments, expect=2)
    run.snapshot_paths()[-1].write_bytes(b"damaged")
    assert "000001.h5" in plot("out", expect=4)
    assert not (run.directory / "plots").exists()


def test_the_papers_five_figures(shtc, plot):
    for name, end in (("maxwell", 0.5), ("acoustics", 0.25), ("glm", 0.01)):
        for scheme in ["simm"] if name == "glm" else ["simm", "htc"]:
            shtc.run(SOURCE_DIR / "cases" / "paper" / f"{name}-{scheme}.yaml", "--set",
                     "grid.cells=[12,12]", "--set", f"time.end={end}", output=None)
    messages = plot("out", "--paper")
    assert "glm-htc is missing" in messages and "no snapshot" not in messages
    assert pictures(shtc.cwd / "out" / "plots") == [
        "figure1-maxwell-fields.png", "figure2-maxwell-errors.png", "figure3-acoustics-fields.png",
        "figure4-acoustics-errors.png", "figure5-glm-errors.png"]


def test_a_tensor_is_drawn_by_component_and_magnitude(shtc):
    result = shtc.run(solid_case("htc", {"probes.p.at": [0.04, 0.03]}))
    shot, strain = load(result.directory).snapshots[-1], result.snapshot()["e"]
    assert_close(cuts.cut_of(shot, "e13", ()).values, strain[..., 4])
    full = strain[..., [0, 5, 4, 5, 1, 3, 4, 3, 2]]
    assert_close(cuts.cut_of(shot, "e", ()).values, np.linalg.norm(full, axis=-1), 1e-20)
    signals = {**result.probes(), "p.m1": 1e9 * result.probes()["p.m1"]}
    assert "e12" in probes.signals(signals, [])


def test_heat_is_drawn_with_the_balance(shtc):
    result = shtc.run(drude_case("htc"), env={"SHTC_BACK_END": "interpreted"})
    figure = history.history(result.diagnostics())
    balance, = (axes for axes in figure.axes if axes.get_title() == "Energy balance")
    assert [line.get_label() for line in balance.lines] == ["Energy", "Heat"]


@pytest.fixture
def drawn(monkeypatch):
    """The figures that the command would have saved, by their names."""
    found = {}
    monkeypatch.setattr(figures, "save", lambda figure, path: found.update({path.stem: figure}))
    return found


def marked(axes, kind):
    return np.concatenate([line.get_xydata() for line in axes.lines if line.get_gid() == kind])


def bowl(changes=None):
    """In SI units: a bowl of radius 8 mm, a point, and a ball of radius 3 mm about (2, 1, 0) mm."""
    return {"system": "acoustics", "energy": "liquid", "scheme": {"name": "fdtd"},
            "materials": {"r": "sqrt((x - 0.002)^2 + (y - 0.001)^2 + z^2)",
                          "c": "if(r < 0.003, 1700, 1500)"},
            "grid": {"cells": [24, 24, 24], "lower": -0.012, "upper": 0.012, "pml_cells": 3,
                     "boundary": [["pml", "wall"], "pml", "periodic"]},
            "sources": {"rho": "delta(sqrt(x^2 + y^2 + z^2) - 0.008)*(x < -0.005)*sin(1e6*t)",
                        "v1": "delta(x - 0.007)*delta(y + 0.006)*delta(z - 0.005)*sin(1e6*t)"},
            "probes": {"on": {"at": [0.004, 0.005, 0]}}, "time": {"end": 1e-6, "cfl": 0.5},
            **(changes or {})}


def test_the_setup_is_drawn_before_any_run(shtc, plot, drawn):
    plot(shtc.case_file(bowl()), "--plane", "z=0")
    axes, = (axes for axes in drawn["setup"].axes if axes.images)  # r only defines c
    assert_close(np.hypot(*(marked(axes, "material") - [0.002, 0.001]).T), 0.003, 6e-5)
    point, = (line for line in axes.lines if line.get_marker() == "*")
    assert_close(point.get_xydata(), [[0.007, -0.006]], 1e-12)
    assert point.get_markerfacecolor() == "none"  # it lies off the plane
    point.remove()
    arc = marked(axes, "source")
    assert_close(np.hypot(*arc.T), 0.008, 1e-5)
    assert_close([arc[:, 0].max(), arc[:, 1].min()], [-0.005, -0.00624], 1e-4)
    assert_close(marked(axes, "probe"), [[0.004, 0.005]])
    layers = [patch.get_bbox().extents for patch in axes.patches if patch.get_gid() == "layer"]
    assert_close(1e3 * np.array(layers), [[-12, -12, -9, 12], [-12, -12, 12, -9], [-12, 9, 12, 12]],
                 1e-12)
    assert not (shtc.cwd / "out").exists()


def test_a_sheet_is_outlined_in_its_plane_and_a_line_across_it(shtc, plot, drawn):
    sources = {"rho": "delta(z)*(hypot(x, y) < 0.005)"}
    plot(shtc.case_file(bowl({"sources": sources})), "--plane", "z=0", "--plane", "y=0.003")
    within, across = (marked(axes, "source") for axes in drawn["setup"].axes if axes.images)
    assert_close(np.hypot(*within.T), 0.005, 4e-4)
    assert_close([across.min(axis=0), across.max(axis=0)], [[-0.004, 0], [0.004, 0]], 2e-4)


def test_a_run_outlines_a_dataset_and_outlives_it(shtc, plot, drawn):
    x, y = np.meshgrid(np.linspace(0, 1, 19), np.linspace(0, 1, 15))
    with h5py.File(shtc.cwd / "glass.h5", "w") as file:
        file["eps"] = (1 + (x > 0.52) * (y < 0.3))[None]
    shtc.run(small_case("htc", {
        "energy": "linear", "materials.epsilon": {"file": "glass.h5", "dataset": "eps"},
        "sources.D3": "exp(-200*((x - 0.3)^2 + (y - 0.6)^2))*sin(9*x - 50*t)"}))
    plot("out", "--only", "fields", "--field", "D3")
    axes = drawn["fields"].axes[0]
    edge = marked(axes, "material")
    assert_close([edge[:, 0].min(), edge[:, 1].max()], [9.5 / 18, 4.5 / 14], 0.003)
    assert_close(np.hypot(*(marked(axes, "source") - [0.3, 0.6]).T), (np.log(5) / 200)**0.5, 0.003)
    (shtc.cwd / "glass.h5").unlink()
    assert "not outlined" in plot("out", "--only", "fields")
    plot("out", "--only", "fields", "--bare")
    assert not drawn["fields"].axes[0].lines


def test_resonances_and_a_window(shtc, plot, drawn):
    """A string of length 1 rings at n/2, and a loss of 0.1 gives it Q = 10 pi n."""
    shtc.run({"system": {"p": {"kind": "scalar", "dual": "P", "rate": "-dx(U) - 0.1*P"},
                         "u": {"kind": "scalar", "dual": "U", "rate": "-dx(P)"}},
              "energy": "(p^2 + u^2)/2", "grid": {"cells": [32], "boundary": "wall"},
              "sources": {"p": "(cos(pi*x) + cos(2*pi*x))*exp(-(t - 1)^2/0.04)"},
              "scheme": {"name": "htc", "order": 8}, "time": {"end": 9, "dt": 0.02},
              "probes": {"a": {"at": [0.1]}}}, env={"SHTC_BACK_END": "interpreted"})
    plot("out", "--only", "probes", "--field", "p", "--resonances", 0.7, 3, "--window", 3, 8)
    header, row = (shtc.cwd / "out/plots/resonances.csv").read_text().splitlines()
    assert header.startswith("probe,frequency,q,amplitude") and row.startswith("a.p,")
    frequency = (1 - (0.025 / np.pi)**2)**0.5
    assert_close(np.array(row.split(",")[1:3], float) / frequency / [1, 20 * np.pi], 1, 1e-6)
    late = drawn["probes"].axes[1].lines[0].get_ydata().max()
    plot("out", "--only", "probes", "--field", "p", "--window", 2, 7)
    assert_close(drawn["probes"].axes[1].lines[0].get_ydata().max() / late, np.exp(0.05), 0.02)


def test_monitors_are_drawn_and_marked(shtc, plot, drawn):
    run = shtc.run(small_case("htc", {"monitors": {
        "gate": {"flux": {"x": 0.25}, "frequencies": [3, 2]},
        "mode": {"fourier": ["E"], "frequencies": [2, 3], "plane": {"y": 0.5}},
        "peak": {"maximum": ["B"], "box": {"lower": [0.1, 0.2], "upper": [0.6, 0.9]}}}}))
    plot("out", "--only", "monitors", "--field", "E1", "--field", "B2", "--frequency", 2.8)
    assert sorted(drawn) == ["monitor-gate", "monitor-mode.1", "monitor-peak"]
    rows = np.loadtxt(run.directory / "monitors/gate.csv", delimiter=",", skiprows=1)
    assert_close(drawn["monitor-gate"].axes[0].lines[0].get_xydata(), rows[::-1])
    with h5py.File(run.directory / "monitors/mode.h5") as file:
        real, imaginary = (file[f"E_{part}_1"][0, :, 0] for part in ("real", "imag"))
    assert_close([axes.lines[0].get_ydata() for axes in drawn["monitor-mode.1"].axes],
                 [real, np.hypot(real, imaginary)], 1e-16)
    with h5py.File(run.directory / "monitors/peak.h5") as file:
        assert_close(drawn["monitor-peak"].axes[0].images[0].get_array(), file["B"][..., 1])
    plot("out", "--only", "setup")
    assert_close(marked(drawn["setup"].axes[0], "monitor")[:7], [
        [0.25, 0], [0.25, 1], [0, 0.5], [1, 0.5], [0.1, 0.2], [0.6, 0.2], [0.6, 0.9]])
