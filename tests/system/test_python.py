"""The Python package, which is `api` here since the fixture has its name."""

import pickle
import re
import signal
import sys
import textwrap

import h5py
import numpy as np
import pytest
from harness import (BUILD_DIR, MPI_ENVIRONMENT, PROGRAM, Result, assert_close, assert_small,
                     changed, descendants, is_alive, small_case)

sys.path.insert(0, str(BUILD_DIR / "python"))
import shtc as api  # noqa: E402

ENDLESS = small_case("htc", {"time.end": 1e6, "probes.a.at": [0.3, 0.2]})


@pytest.fixture(autouse=True)
def environment(shtc, monkeypatch):
    monkeypatch.chdir(shtc.cwd)
    for name, value in {**MPI_ENVIRONMENT, "SHTC_PROGRAM": PROGRAM,
                        "SHTC_BACK_END": "interpreted"}.items():
        monkeypatch.setenv(name, str(value))


def script(shtc, text, case, **options):
    """Starts a user's script, which finds the program and the library by itself."""
    (shtc.cwd / "script.py").write_text(
        f"import numpy as np, shtc, signal\ncase = {case!r}\n"
        f"signal.signal(signal.SIGINT, signal.default_int_handler)\n{textwrap.dedent(text)}")
    return shtc.launch("script.py", program=sys.executable, directory=shtc.cwd / "out", **options,
                       env={"PYTHONPATH": str(BUILD_DIR / "python"), "SHTC_PROGRAM": "",
                            "SHTC_BACK_END": "interpreted"})


def test_a_dict_runs_as_its_file_does(shtc):
    case = small_case("simm", {"output.every": 0.05, "probes.on.at": [0.3, 1e-5]})
    expected, seen = shtc.run(changed(case, {"parameters.a": 0.02}), ranks=3, output="by-hand"), []
    result = api.run(changed(case, {"grid.cells": np.array([18, 14])}),
                     {"parameters.a": np.float64(0.02)}, ranks=3, progress=seen.append)
    assert result.directory == shtc.cwd / "out/case" and result.summary["ranks"] == 3
    assert seen[-1][:2] == (1, 0.1)
    assert result.case["probes"] == {"on": {"at": [0.3, 1e-5]}}
    assert_close(dict(result.diagnostics), expected.diagnostics())
    assert_close(dict(result.probes), expected.probes())
    assert_close(dict(result.snapshots[-1]), expected.snapshot().fields)
    assert_close(result.snapshots.at(0.04)["D2"], expected.snapshot(1)["D"][..., 1])
    assert_close(result.probes.to_xarray()["on.E1"].sel(time=0.1), expected.probes()["on.E1"][-1])


def test_only_what_is_indexed_is_read(shtc, monkeypatch):
    expected = shtc.run(small_case("simm", {"output.every": 0.05}))
    series, last = api.load("out").snapshots.to_xarray(), api.load("out").snapshots[-1]
    series = pickle.loads(pickle.dumps(series))
    whole = np.array([snapshot["D"] for snapshot in expected.snapshots()])
    sizes, read = [], h5py.Dataset.__getitem__
    monkeypatch.setattr(h5py.Dataset, "__getitem__",
                        lambda *a: (values := read(*a), sizes.append(values.size))[0])
    assert_close(series.D.sel(component=2, y_vertex=0.5), whole[:, 7, :, 1])
    assert sizes == [19] * 3
    for index in (np.s_[::-2, -1], np.s_[..., 0], np.s_[3, 4, 1], np.s_[2:9:3]):
        assert_close(last.field("D")[index], whole[-1][index])
    assert_close(last.to_xarray().B.x, (np.arange(18) + 0.5) / 18, 1e-15)
    with pytest.raises(KeyError, match="no field 'E3'; it has B B1"):
        last["E3"]


def test_failures_are_exceptions_with_the_solvers_message(shtc):
    with pytest.raises(api.BadInput, match="^grid.cels: .*did you mean 'cells'\\?$"):
        api.run(small_case("htc", {"grid.cels": 3}), ranks=2)
    with pytest.raises(api.FileError, match="none.yaml: cannot open"):
        api.check("none.yaml")
    with pytest.raises(api.SolutionFailed, match="convex"):
        api.run(small_case("htc", {"sources.D1": "-1e4*t"}), output="failed")
    assert api.load("failed").summary["status"] == "failed"
    with pytest.raises(api.BadInput, match="already holds results"):
        api.run(small_case(), output="failed")
    with pytest.raises(api.Stopped, match="before the wall time"):
        api.run(ENDLESS, wall_time=0.1)
    with pytest.raises(api.Error, match="ended with code 1"):
        api.run(small_case(), launcher="false")
    with pytest.raises(api.BadInput, match="parameters.n: a case cannot hold a function"):
        api.run(small_case(), {"parameters.n": lambda: 1})


def test_warnings_and_relative_paths(shtc):
    with h5py.File("glass.h5", "w") as file:
        file["eps"] = np.full((14, 18), 2)
    case = small_case("htc", {"energy": "linear", "parameters.spare": 1,
                              "materials.epsilon": {"file": "glass.h5", "dataset": "eps"}})
    with pytest.warns(api.SolverWarning, match="^parameters.spare: nothing uses") as caught:
        assert api.check(case)["steps"] == 20
    assert caught[0].filename == __file__


@pytest.mark.parametrize("call", ["shtc.run(case, ranks=2, output='out')",
                                  "shtc.Simulation(case, output='out').run()"])
def test_loading_while_it_runs_and_ctrl_c(shtc, call):
    job = script(shtc, call, ENDLESS)
    job.wait_until(lambda: api.Result.exists("out"))
    result = api.load("out")
    job.wait_until(lambda: result.probes)
    rows = len(result.probes["time"])
    job.wait_until(lambda: len(result.probes["time"]) > rows)
    assert result.summary["status"] == "running" and len(result.snapshots) == 1
    job.process.send_signal(signal.SIGINT)
    step = int(re.search(r"Interrupted: Stopped on request at step (\d+)",
                         job.finish(None).stderr)[1])
    assert result.summary["checkpoint_step"] == step
    resumed = api.run(ENDLESS, {"time.end": 0.005 * (step + 3)}, output="out", resume=True)
    assert (resumed.summary["first_step"], resumed.summary["steps"]) == (step, step + 3)


def test_a_run_saves_and_stops_if_python_is_killed(shtc):
    job = script(shtc, "shtc.run(case, output='out')", ENDLESS)
    job.wait_until(lambda: api.Result.exists("out"))
    child, = descendants(job.process.pid)
    job.process.kill()
    watcher = shtc.launch(60, program="sleep")
    watcher.wait_until(lambda: not is_alive(child))
    assert api.load("out").summary["status"] == "stopped"


@pytest.mark.parametrize("ranks, start", [
    (1, "comm = None"), (3, "from mpi4py import MPI; comm = MPI.COMM_WORLD.Dup()")])
def test_a_simulation_steps_and_reads_and_sets(shtc, ranks, start):
    case = small_case("fdtd", {"initial": {"D3": "0.1*sin(2*pi*x)*cos(4*pi*y)"}})
    expected = shtc.run(case, output="by-hand")
    script(shtc, f"""
        {start}
        with shtc.Simulation(case, {{"initial": None}}, output="out", comm=comm) as simulation:
            x, y = simulation.coordinates("D3")
            simulation["D3"] = 0.1*np.sin(2*np.pi*x)*np.cos(4*np.pi*y)
            x, y = np.arange(18)/18, np.arange(14)[:, None]/14
            assert np.allclose(simulation.gather("D3"), 0.1*np.sin(2*np.pi*x)*np.cos(4*np.pi*y))
            simulation.step(2)
            times = []
            simulation.run(until=0.02, callback=lambda own: times.append(own.time))
            assert np.allclose(times, [0.015, 0.02]) and simulation.steps == 4
            try:
                simulation["E3"] = 0
                raise AssertionError
            except shtc.BadInput as error:
                assert "cannot be set" in str(error)
            simulation.run()
            energy = simulation.diagnostic("energy")
        assert simulation.finished and energy == simulation.result.diagnostics["energy"][-1]
        """, case, ranks=ranks).finish()
    assert_close(Result(0, "", "", shtc.cwd / "out").snapshot().fields, expected.snapshot().fields,
                 1e-15)


def test_a_simulation_takes_a_wall_time_as_text(shtc):
    done = script(shtc, 'shtc.Simulation(case, wall_time="00:00:00.1").run()', ENDLESS).finish(1)
    assert re.search("errors.Stopped: .*before the wall time", done.stderr)


def test_an_exception_on_one_rank_ends_the_job(shtc):
    done = script(shtc, """
        with shtc.Simulation(case, output="out") as simulation:
            assert not any(part.start for part in simulation.slices("D3")), "only here"
            simulation.run()
        """, ENDLESS, ranks=2).finish(1, timeout=40)
    assert "only here" in done.stderr


@pytest.mark.parametrize("scheme, before, after", [
    ("htc", "pass", "simulation.run()"),
    pytest.param("fdtd", "newer = shtc.Simulation(case, output='newer')", "simulation['E3']",
                 marks=pytest.mark.slow),
    pytest.param("simm", "simulation.close()", "shtc.Simulation(case, output='next')",
                 marks=pytest.mark.slow)])
def test_an_exit_on_one_rank_ends_the_job(shtc, scheme, before, after):
    done = script(shtc, f"""
        with shtc.Simulation(case, output="out") as simulation:
            simulation.step()
            leaves = any(part.start for part in simulation.slices("D3"))
            {before}
            if leaves:
                raise SystemExit
            {after}
        """, small_case(scheme), ranks=2).finish(1, timeout=40)
    assert "rank 1 is ending while others go on" in done.stderr


def test_ranks_may_exit_at_different_times_once_they_are_done(shtc):
    done = script(shtc, """
        with shtc.Simulation(case, output="out") as simulation:
            simulation.run()
            if any(part.start for part in simulation.slices("D3")):
                raise SystemExit
            print(simulation["E3"].size, "points")
        """, small_case("htc"), ranks=2).finish(timeout=40)
    assert "126 points" in done.stdout


def test_a_torn_last_line_is_left_out(tmp_path):
    (tmp_path / "t.csv").write_text("step,time\n0,0.5\n1,0.7")
    assert_close(dict(api.Table(tmp_path / "t.csv")), {"step": [0], "time": [0.5]})


def test_a_spectrum_of_uneven_samples():
    time = np.cumsum(np.random.default_rng(1).uniform(0.002, 0.004, 4000))
    frequency, amplitude = api.spectrum(time, 5 + 0.3 * np.sin(2 * np.pi * 7.3 * time))
    assert_close(frequency[np.argmax(amplitude)], 7.3, 0.02)
    assert_close(amplitude.max(), 0.3, 0.005)


@pytest.mark.parametrize("count, jitter, tolerance", [(300, 0, 1e-6), (30_000, 0, 1e-6),
                                                      (5000, 0.6, 1e-5)])
@pytest.mark.parametrize("second", [1, 1e-15])
def test_resonances_closer_than_a_spectrum_can_tell(count, jitter, tolerance, second):
    steps = 1 + jitter * np.random.default_rng(2).uniform(-1, 1, count)
    time = (np.cumsum(steps) - steps[0]) * 200 / count
    lines = np.array([[0.11, 25, 3, 1], [0.2, 1e3, 1, -2], [0.202, 1e5, 0.1, 0],
                      [0.45, -900, 2, 3]])
    signal = 7 + sum(a * np.exp(-np.pi * f / q * time) * np.cos(2 * np.pi * f * time + phase)
                     for f, q, a, phase in lines)
    found = np.array(api.resonances(time * second, signal / second))[:, :4]
    assert_close(found[:, :3] * [second, 1, second] / lines[:, :3], np.ones((4, 3)), 10 * tolerance)
    assert_close(found[:, 3], lines[:, 3], 10 * tolerance)
    assert len(api.resonances(time, signal, (0.15, 0.3), start=20)) == 2


def test_signals_without_loss_or_without_resonances():
    time = np.arange(2000) / 10
    (line,) = api.resonances(time, np.sin(time))
    assert line.q == np.inf
    assert_small(2 * np.pi * line.frequency - 1, 1e-10)
    assert api.resonances(time, 0 * time) == api.resonances(time, 1 + np.exp(-time)) == []
    assert api.resonances(time, np.random.default_rng(3).normal(size=2000), (0, 1)) == []
    for arguments, message in [((time, time * np.nan), "not finite"), ((-time, time), "ascend"),
                               ((time, time, (6, 7)), "the 5 that"), (([0], [0]), "1 samples")]:
        with pytest.raises(api.BadInput, match=message):
            api.resonances(*arguments)


SLAB = {"system": "maxwell", "energy": "linear", "parameters": {"n": 2},
        "materials": {"epsilon": "if(abs(x) < 0.25, n^2, 1)"},
        "grid": {"cells": [160], "lower": -2, "upper": 2, "boundary": "pml"},
        "sources": {"D3": "delta(x + 1.25)*exp(-(t - 2)^2/0.25)*sin(4*(t - 2))"},
        "scheme": {"name": "fdtd", "order": 4}, "time": {"end": 20, "cfl": 0.5},
        "monitors": {"back": {"flux": {"x": -0.75}, "frequencies": [0.4, 0.5, 0.75]},
                     "through": {"flux": {"x": 1}, "frequencies": [0.4, 0.5, 0.75]},
                     "wave": {"fourier": ["E"], "frequencies": [0.4, 0.5, 0.75]},
                     "peak": {"maximum": ["E"]}}}


def test_a_reflectance_in_one_step(shtc):
    with pytest.raises(api.BadInput, match="'wave' is not a flux monitor; .* back, through"):
        api.run(SLAB, reference={"parameters.n": 1}, subtract="wave")
    assert not (shtc.cwd / "out").exists()
    result = api.run(SLAB, reference={"parameters.n": 1}, subtract="back", progress=False)
    frequency, incident = result.reference.monitors["through"].values()
    airy = 1 / (1 + (0.75 * np.sin(2 * np.pi * frequency))**2)
    assert_close(result.monitors["through"]["flux"] / incident, airy, 0.005)
    assert_close(-result.monitors["back"]["flux"] / incident, 1 - airy, 0.005)

    wave = result.reference.monitors["wave"].to_xarray().E.sel(component=3, x=slice(0, 1))
    assert wave.dims == ("frequency", "x")
    travelled = np.exp(2j * np.pi * wave.frequency * (wave.x - wave.x[0]))
    assert_small(abs(wave / wave[:, 0] - travelled), 0.002)
    assert_close(abs(wave[:, 0])**2 / incident, 1, 0.001)
    assert result.monitors["peak"]["E3"].shape == (160,)
