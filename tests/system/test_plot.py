"""shtc-plot, on real runs. Most tests look into the figure; a few go through the command."""

import sys

import h5py
import numpy as np
import pytest
from harness import BUILD_DIR, SOURCE_DIR, assert_close, small_case
from mocks import Mocks
from PIL import Image
from systems import drude_case, solid_case

sys.path.insert(0, str(SOURCE_DIR / "src" / "tools"))
from shtc_tools.plot import fields, history, main, probes, results, snapshot  # noqa: E402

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
    first = results.Results(shtc.run(ramp(dimension, output)).directory).snapshot(0)
    views = fields.choose_views([first], [], [snapshot.Plane(*plane) for plane in planes])
    assert len(views) == panel_count  # v1 and v3 are zero
    for axes, view in zip(fields.Picture([first], views, None).figure.axes, views):
        fixed = first.cut(*view).fixed
        assert all(abs(fixed[axis] - at) <= UPPER[axis] / 12 for axis, at in planes)
        where, values = drawn_points(axes)
        where = {"y": 0, "z": 0, **where, **fixed}
        expected = where["x"] + 10 * where["y"] + 100 * where["z"]
        assert_close(values, -expected if view[0] == "v2" else expected, 1e-5)


def test_only_the_points_drawn_are_read(shtc, monkeypatch):
    last = results.Results(shtc.run(ramp(3)).directory).snapshot()
    sizes, read = [], h5py.Dataset.__getitem__
    monkeypatch.setattr(h5py.Dataset, "__getitem__",
                        lambda *a: (values := read(*a), sizes.append(values.size))[0])
    monkeypatch.setitem(snapshot.MOST_POINTS, 2, 8)
    last.cut("v2", (snapshot.Plane("z", 0.2),))
    assert sizes == [6 * 8]


def test_a_spectrum_of_uneven_samples():
    time = np.cumsum(np.random.default_rng(1).uniform(0.002, 0.004, 4000))
    frequency, amplitude = probes.spectrum(time, 5 + 0.3 * np.sin(2 * np.pi * 7.3 * time))
    assert_close(frequency[np.argmax(amplitude)], 7.3, 0.02)
    assert_close(amplitude.max(), 0.3, 0.005)


def test_histories_and_probes_show_the_tables(shtc):
    run = shtc.run(small_case("simm", {"probes": {"a": {"at": [0.3, 0.2]}}}))
    folder = results.Results(run.directory)
    energy, involutions, _, short = history.history(folder.diagnostics()).axes
    assert_close(short.lines[0].get_ydata(), folder.diagnostics()["grid_scale"])
    assert_close(energy.lines[0].get_ydata(), run.diagnostics()["energy_error"])
    assert [line.get_label()[:5] for line in involutions.lines] == ["div B", "div D"]
    assert sorted(probes.signals(folder.probes(), [])) == ["B1", "B2", "B3", "D1", "D2", "D3"]
    signal, _ = probes.probes(folder.probes(), ["E3"]).axes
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


def test_a_torn_last_line_is_left_out(tmp_path):
    (tmp_path / "t.csv").write_text("step,time\n0,0.5\n1,0.7")
    assert_close(results.read_table(tmp_path / "t.csv"), {"step": [0], "time": [0.5]})


def test_an_animation_has_a_frame_for_each_snapshot(shtc, plot):
    run = shtc.run(small_case("htc", {"output.every": 0.025}))
    assert results.Results(run.directory).snapshot(0.06).time == pytest.approx(0.05)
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
    shot, strain = snapshot.Snapshot(result.snapshot_paths()[-1]), result.snapshot()["e"]
    assert_close(shot.cut("e13", ()).values, strain[..., 4])
    full = strain[..., [0, 5, 4, 5, 1, 3, 4, 3, 2]]
    assert_close(shot.cut("e", ()).values, np.linalg.norm(full, axis=-1), 1e-20)
    signals = {**result.probes(), "p.m1": 1e9 * result.probes()["p.m1"]}
    assert "e12" in probes.signals(signals, [])


def test_heat_is_drawn_with_the_balance(shtc):
    result = shtc.run(drude_case("htc"), env={"SHTC_BACK_END": "interpreted"})
    figure = history.history(result.diagnostics())
    balance, = (axes for axes in figure.axes if axes.get_title() == "Energy balance")
    assert [line.get_label() for line in balance.lines] == ["Energy", "Heat"]
