"""shtc-scaling. Times are never judged; the counts and the arithmetic are."""

import csv
import dataclasses
import json
import subprocess
import sys

import pytest
from harness import BUILD_DIR, SOURCE_DIR, assert_close, small_case
from mocks import Mocks

sys.path.insert(0, str(SOURCE_DIR / "src" / "tools"))
from shtc_tools.scaling import measure, model, study  # noqa: E402


@pytest.fixture
def scaling(shtc):
    shtc.environment["SHTC_BACK_END"] = "interpreted"  # spares the compiler
    return lambda *arguments, **options: shtc.command(
        *arguments, program=BUILD_DIR / "shtc-scaling", **options)


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def test_a_strong_study(shtc, scaling):
    case = shtc.case_file(small_case("htc", {"time": {"end": 1, "cfl": 0.5},
                                             "grid.cells": [40, 30]}))
    folder = shtc.cwd / "it's $(a) study"
    del shtc.environment["SHTC_BACK_END"]
    text = scaling("strong", case, "--ranks", "2,1", "--steps", 5, "--repeats", 2,
                   "--output", folder, "--", "-log_view").stdout
    one, two = rows(folder / "scaling.csv")
    assert [(r["ranks"], r["cells"], r["runs"]) for r in (one, two)] == [
        ("1", "40x30", "2"), ("2", "40x30", "2")]
    assert float(one["messages"]) == 0 and float(two["messages"]) == 9  # a stage sends once
    summaries = [json.loads(p.read_text()) for p in folder.glob("ranks-000002/*/summary.json")]
    assert {s["back_end"] for s in summaries} == {"compiled"}
    fastest = min(s["seconds"]["stepping"] / s["steps"] for s in summaries)
    assert float(two["step_seconds"]) == fastest
    assert_close(float(two["efficiency"]), float(one["step_seconds"]) / fastest / 2, 1e-12)
    assert "MODEL, not measured" in text and "too small" in text
    assert "shtc stepping" in (folder / "ranks-000001" / "run-1.log").read_text()
    assert (folder / "scaling.png").exists() and not any(folder.rglob("*.h5"))


@pytest.mark.parametrize("boundary, periodic", [
    ("periodic", [True, True]), ("wall", [False, False]),
    ([["wall", "wall"], "periodic"], [False, True])])
def test_boundaries_are_read_from_the_case_as_run(shtc, boundary, periodic):
    run = shtc.run(small_case("simm", {"grid.boundary": boundary, "initial": {"D3": "x*y"}}))
    assert measure.periodic_axes(run.directory) == periodic


def test_a_weak_study_and_its_model_against_a_larger_run(shtc, scaling):
    case = shtc.case_file(small_case("htc", {"grid.cells": [80, 80]}))
    scaling("weak", case, "--ranks", "1,2", "--steps", 3, "--repeats", 1,
            "--set", "time.dt=0.001", "--output", "s")
    assert [r["cells"] for r in rows(shtc.cwd / "s/scaling.csv")] == ["80x80", "80x160"]
    last = rows(shtc.cwd / "s/model.csv")[-1]
    assert last["ranks"] == "100000" and float(last["cells_per_rank"]) == 80 * 80
    counted = shtc.run(case, "--set", "grid.cells=[240,240]", "--set", "time.dt=0.001", "--set",
                       "time.end=0.003", ranks=9).summary()["per_step"]
    assert float(last["messages"]) == pytest.approx(counted["messages"])
    assert float(last["message_bytes"]) == pytest.approx(counted["message_bytes"], rel=0.05)


def counted(shtc, scheme, order, cells, ranks, boundary="periodic", changes=None):
    """One step, on cells of one size, in which every component moves."""
    case = small_case(scheme, {
        "energy": "linear", "scheme.order": order, "time": {"end": 0.1, "dt": 0.1},
        "grid": {"cells": cells, "lower": 0, "upper": cells, "boundary": boundary},
        "initial": {f"{field}{k}": "sin(x + y + z)" if len(cells) == 3 else "sin(x + y)"
                    for field in "BD" for k in "123"}, **(changes or {})})
    folder = shtc.cwd / f"ranks-{ranks}"
    shtc.run(case, ranks=ranks, output=folder / "run-1", timeout=600)
    return measure.measure(folder, 1)


def assert_counts_extend(base, larger):
    found = model.extend(base, model.Network(1, 1), larger.block, larger.partition)
    assert found.messages == pytest.approx(larger.per_step["messages"])
    # Each parcel is padded to 256 bytes.
    assert found.message_bytes == pytest.approx(larger.per_step["message_bytes"], rel=0.1)


@pytest.mark.parametrize("order, boundary", [(2, "wall"), (4, "periodic")])
def test_the_model_counts_staggered_halos(shtc, order, boundary):
    assert_counts_extend(counted(shtc, "simm", order, [96, 192], 2, boundary),
                         counted(shtc, "simm", order, [288, 288], 9, boundary))


@pytest.mark.parametrize("order, boundary, changes", [
    (2, "periodic", {"energy": "kerr", "parameters.chi3": 0.01}),
    pytest.param(6, "wall", {"parameters.epsilon": 2}, marks=pytest.mark.slow)])
def test_the_model_counts_yees_halos(shtc, order, boundary, changes):
    assert_counts_extend(counted(shtc, "fdtd", order, [128, 256], 2, boundary, changes),
                         counted(shtc, "fdtd", order, [384, 384], 9, boundary, changes))


@pytest.mark.slow
@pytest.mark.parametrize("scheme, order, messages", [
    ("htc", 2, 10), ("simm", 2, 10), ("simm", 4, 34), ("fdtd", 2, 5), ("fdtd", 4, 10)])
def test_the_model_counts_the_messages_of_a_rank_with_all_neighbours(shtc, scheme, order, messages):
    base = counted(shtc, scheme, order, [24, 24, 48], 2)
    larger = counted(shtc, scheme, order, [72] * 3, 27)
    assert larger.partition == [3, 3, 3]
    assert larger.per_step["messages"] == messages * base.per_step["messages"]
    assert_counts_extend(base, larger)


@pytest.mark.parametrize("cells, is_noted", [([16, 16, 64], True), ([64, 16, 16], False)])
def test_the_model_says_when_it_extends_a_run_that_could_chain(shtc, scaling, cells, is_noted):
    case = shtc.case_file(small_case("fdtd", {"grid": {"cells": cells, "upper": cells}}))
    text = scaling("strong", case, "--ranks", 2, "--steps", 2, "--repeats", 1).stdout
    assert "MODEL" in text and ("did not divide x" in text) == is_noted


@pytest.mark.parametrize("cells, ranks", [([1000] * 3, 1000), ([1000] * 3, 10_000),
                                          ([9000, 4000], 30)])
def test_the_model_divides_a_grid_as_the_solver_does(shtc, cells, ranks):
    case = small_case("fdtd", {"grid": {"cells": cells, "upper": cells}, "initial": {}})
    checked = json.loads(shtc.check(case, "--ranks", ranks, "--json").stdout)
    assert model.partition_of(cells, ranks) == checked["partition"][:len(cells)]


def test_the_models_arithmetic():
    """Two exchanges a step, of 8 bytes a point. On 100^3 the shell is 20 thick, and the core 58."""
    base = measure.Measurement(
        2, [1000] * 3, [1, 1, 2], [True] * 3, 1, 0, 5.032, {"halo": {"least": 0.032}},
        {"messages": 2, "message_bytes": 32e6, "reductions": 3}, 0, 0, 0, "htc", 2)

    def on_1000(bandwidth, base=base):
        return model.extend(base, model.Network(1e-6, bandwidth), [100] * 3, [10] * 3)

    found = on_1000(1e9)
    assert (found.block, found.messages, found.message_bytes) == ([100] * 3, 20, 960e3)
    assert found.waiting == 0
    copying = 960e-6 * (5 + 1 + 1) / 3
    assert found.step_seconds == pytest.approx(0.01 + copying + 3e-6 * 9.9658, rel=1e-6)
    assert on_1000(9.8e7).waiting == pytest.approx(12e-6 + 576e3 / 9.8e7 - 0.0058)  # the shell's
    assert on_1000(1e7).waiting == pytest.approx(20e-6 + 0.096 - 0.0098)
    walled = dataclasses.replace(base, periodic=[False] * 3)
    assert on_1000(1e9, walled).message_bytes == 2 * 960e3
    assert model.predict("weak", dataclasses.replace(base, ranks=1), model.Network(1, 1)) == []
    assert study.spread(12, [1, 1, 1]) == [2, 2, 3]


@pytest.mark.parametrize("scheduler, command, request_for_two", [
    ("slurm", "sbatch", "--ntasks=2"), ("pbs", "qsub", "select=2:ncpus=1:mpiprocs=1")])
def test_a_submitted_study_is_reported_as_far_as_it_ran(shtc, scaling, scheduler, command,
                                                        request_for_two):
    mocks = Mocks(shtc.cwd / "bin")
    mocks.add(command, "echo 17")
    mocks.add("srun", 'shift; mpirun "$@"')
    shtc.environment["PATH"] = mocks.path
    scaling("strong", shtc.case_file(small_case()), "--ranks", "1,2", "--repeats", 1, "--output",
            "s", "--submit", scheduler, "--ranks-per-node", 1, "--submit-option=-Aphysics")
    _, second = mocks.calls(command)
    assert request_for_two in second and second[-2:] == ["-Aphysics", "job.sh"]
    assert {"--exclusive", "place=scatter:excl"} & set(second)
    subprocess.run(["bash", shtc.cwd / "s/ranks-000002/job.sh"], cwd="/", env=shtc.environment,
                   check=True)
    assert "ranks 1: no finished run" in scaling("report", "s").stderr
    assert [r["ranks"] for r in rows(shtc.cwd / "s/scaling.csv")] == ["2"]


@pytest.mark.parametrize("arguments, message", [
    (["strong", "--ranks", "1,0"], "positive whole number"),
    (["strong", "--ranks", "1,997"], "--ranks 997"),
    (["weak", "--ranks", "2,3"], "multiple"),
    (["strong", "--ranks", "1", "--set", "time.edn=1"], "edn")])
def test_mistakes_are_named_before_anything_is_written(shtc, scaling, arguments, message):
    result = scaling(*arguments, shtc.case_file(small_case()), expect=2)
    assert message in result.stderr and not (shtc.cwd / "out").exists()


def test_a_study_is_replaced_only_on_request_and_a_wrong_launcher_is_noticed(shtc, scaling):
    arguments = ["strong", shtc.case_file(small_case()), "--ranks", 2, "--repeats", 1,
                 "--output", "s", "--launcher"]
    assert "asks for 2, but MPI has 1" in scaling(*arguments, "env", expect=2).stderr
    (shtc.cwd / "s" / "notes").touch()
    assert "--overwrite" in scaling(*arguments, "env", expect=2).stderr
    assert "exited with 1" in scaling(*arguments, "false", "--overwrite", expect=1).stderr
    assert (shtc.cwd / "s" / "notes").exists() and not any(shtc.cwd.rglob("summary.json"))
