"""The time loop: its schedule, its summary, its warnings, its failures and its size."""

import json
import re

import numpy as np
import pytest

from harness import assert_close, assert_small, changed, small_case
from restarts import ACOUSTICS, step_of

SCHEMES = pytest.mark.parametrize("scheme", ["simm", "htc"])
TYPED = {"energy": "B^2/2 + D^2/2 + D^4/7"}


def cube(cells):
    return {"grid": {"cells": cells, "lower": [0] * 3, "upper": [1] * 3},
            "time": {"end": 0.003, "dt": 0.001},
            "initial": {"B1": "0.2*sin(2*pi*(y + z))", "D2": "0.3*cos(2*pi*(x - z))"}}


@SCHEMES
def test_snapshots_land_on_their_times_without_slivers(shtc, scheme):
    output = {"every": 0.1, "times": [0, "0.1 + 0.2", 0.45, 9], "diagnostics_every": 1}
    result = shtc.run(small_case(scheme, {"output": output, "time": {"end": 0.7, "dt": 0.01}}))
    assert_close([snapshot.time for snapshot in result.snapshots()],
                 [0, 0.1, 0.2, 0.3, 0.4, 0.45, 0.5, 0.6, 0.7], 1e-16)
    assert_close(result.diagnostics()["dt"][1:], np.full(70, 0.01), 1e-14)


@SCHEMES
def test_diagnostics_have_first_and_last_step_and_change_nothing(shtc, scheme):
    rare = shtc.run(small_case(scheme, {"output.diagnostics_every": 8}))
    assert list(rare.diagnostics()["step"]) == [0, 8, 16, 20]
    often = shtc.run(small_case(scheme, {"output.diagnostics_every": 1, "probes.a.at": [0, 0]}),
                     output="often")
    assert_close(rare.snapshot().fields, often.snapshot().fields)


def test_columns(shtc):
    result = shtc.run(small_case("simm", {**ACOUSTICS, "sources.rho": "t*sin(2*pi*x)",
                                          "exact.v2": "0", "probes.a.at": [0.5, 0.5]}))
    assert ",".join(result.diagnostics()) == (
        "step,time,dt,energy,energy_error,curl_v,picard_iterations,linear_iterations,"
        "source_work,layer_loss,error_l2_v2,error_max_v2,grid_scale")
    assert ",".join(result.probes()) == "step,time,a.v1,a.v2,a.v3,a.rho,a.u1,a.u2,a.u3,a.s"
    assert list(result.probes()["step"]) == list(range(21))


def test_summary(shtc):
    result = shtc.run(small_case("simm", {"output.diagnostics_every": 1}), ranks=2)
    summary, rows = result.summary(), result.diagnostics()
    assert {key: summary[key] for key in ("status", "ranks", "cells", "steps", "time")} == {
        "status": "finished", "ranks": 2, "cells": [18, 14], "steps": 20, "time": 0.1}
    assert np.prod(summary["partition"]) == 2
    assert all(summary["versions"][name] for name in ("shtc", "petsc", "mpi", "hdf5"))
    assert summary["largest_errors"] == {
        name: np.abs(rows[name]).max() for name in ("energy_error", "div_B", "div_D")}
    for name in ("picard_iterations", "linear_iterations"):
        assert summary["per_step"][name] == pytest.approx(rows[name][1:].mean())
    seconds = summary["seconds"]
    assert all(0 < value <= seconds["total"] for value in seconds.values())
    assert summary["cell_steps_per_second"] == pytest.approx(18 * 14 * 20 / seconds["stepping"])
    for name in ("compute", "halo", "reductions", "io"):
        spread = summary["ranks_seconds"][name]
        assert 0 < spread["least"] <= spread["mean"] <= spread["most"]


def test_traffic_of_output_is_not_counted_as_that_of_steps(shtc):
    rare = shtc.run(small_case("htc"), ranks=2).summary()["per_step"]
    often = shtc.run(small_case("htc", {"output": {"diagnostics_every": 1, "every": 0.02}}),
                     output="often", ranks=2).summary()["per_step"]
    assert rare == often and rare["message_bytes"] > rare["messages"] > 0


def test_broken_involution_draws_a_warning(shtc):
    assert shtc.run(small_case()).stderr == ""
    text = shtc.run(small_case("simm", {"initial": {"B1": "0.1*sin(2*pi*x)"}}), "--overwrite",
                    ranks=2).stderr
    assert text.count("warning") == 1
    assert all(word in text for word in ("initial.B1", "div_B", "curl_of"))


def test_typed_energy_is_compiled_by_check_or_else_interpreted(shtc, tmp_path):
    case = small_case("htc", TYPED)
    cache = {"SHTC_CACHE_DIR": str(tmp_path / "cache")}
    no_compiler = {**cache, "SHTC_CC": "/nonexistent/cc"}
    slow = shtc.run(case, ranks=2, env=no_compiler)
    assert slow.summary()["kernels"] == "interpreted" and slow.stderr.count("interpreted") == 1
    shtc.check(case, env=cache)
    fast = shtc.run(case, output="fast", ranks=2, env=no_compiler)
    assert fast.summary()["kernels"] == "compiled" and fast.stderr == ""
    assert_close(fast.snapshot().fields, slow.snapshot().fields, 1e-13)


def test_ranks_agree_where_only_some_can_load_the_compiled_energy(shtc):
    own_cache = ["sh", "-c", 'SHTC_CACHE_DIR="$PWD/cache$OMPI_COMM_WORLD_RANK" exec "$0" "$@"']
    result = shtc.run(small_case("htc", TYPED), ranks=2, prefix=own_cache)
    assert result.summary()["kernels"] == "interpreted"


@pytest.mark.parametrize("source, cause", [("-3000*(x > 0.8)*(y > 0.8)", "convex"),
                                           ("sqrt(0.0051 - t*(x > 0.8))", "finite")])
@SCHEMES
def test_failure_keeps_what_was_written_and_saves_no_bad_state(shtc, scheme, source, cause):
    case = small_case(scheme, {"sources.D1": source, "time.dt": 0.001, "output.every": 0.002,
                               "checkpoint": {"every_steps": 1, "keep": 2}})
    result = shtc.run(case, ranks=2, expect=3)
    assert result.stderr.count("shtc: error:") == 1 and cause in result.stderr
    assert re.search(r"step \d+.*\bx\b", result.stderr)
    summary = result.summary()
    assert summary["status"] == "failed" and cause in summary["error"]
    assert len(result.snapshots()) > 1
    assert all(np.isfinite(field).all() for field in result.snapshot().fields.values())
    assert step_of(result.checkpoint_paths()[-1]) == summary["steps"]
    again = shtc.run(case, "--resume", ranks=2, expect=3).summary()
    assert again["first_step"] == summary["steps"] and again["error"] == summary["error"]


def test_table_that_cannot_grow_ends_the_run_on_all_ranks(shtc):
    case = small_case("htc", {"time.end": 1e5, "probes": {f"p{i}": {"at": [i / 99, 0.3]}
                                                          for i in range(99)}})
    limited = ["sh", "-c", 'ulimit -f 20000; exec "$0" "$@"']
    result = shtc.run(case, ranks=2, prefix=limited, expect=4)
    assert result.stderr.count("shtc: error:") == 1 and "probes.csv" in result.stderr
    assert result.summary()["status"] == "failed"


@pytest.mark.parametrize("ranks", [8, pytest.param(27, marks=pytest.mark.slow)])
@SCHEMES
def test_many_ranks_agree_with_one(shtc, scheme, ranks):
    case = small_case(scheme, {**cube([20, 13, 14]), "scheme.order": 4, "probes.a.at": [0.5] * 3,
                               "grid.boundary": ["periodic", "wall", "periodic"]})
    one, many = shtc.run(case), shtc.run(case, output="many", ranks=ranks, timeout=600)
    assert sum(count > 1 for count in many.summary()["partition"]) >= (2 if ranks == 8 else 3)
    tolerance = 1e-12 if scheme == "simm" else 0
    assert_close(many.snapshot().fields, one.snapshot().fields, tolerance)
    assert_close(many.probes(), one.probes(), tolerance)
    assert_small(many.diagnostics()["energy_error"], 1e-13)


LARGE = {
    "tiny": ({}, 1),
    "3d": (cube([64, 64, 64]), 1),
    "3d-two-ranks": (cube([96, 64, 64]), 2),
    "3d-order8-pml": ({**cube([64, 60, 56]), "scheme.order": 8, "grid.boundary": "pml"}, 1),
    "2d-acoustics": ({**ACOUSTICS, "grid.cells": [900, 800], "time": {"end": 3e-4, "dt": 1e-4}}, 1),
    "2d-sources": ({"grid.cells": [700, 600], "time": {"end": 3e-4, "dt": 1e-4},
                    "materials.eps": "1 + x", "energy": "B^2/2 + D^2/(2*eps) + D^4",
                    "sources.D3": "sin(x - t)"}, 1),
}
LARGE_STEP = {**ACOUSTICS, "grid.cells": [500, 400], "time": {"end": 0.02, "dt": 0.02}}
GLASS = {"sphere": "x^2 + y^2 + z^2 < 0.5^2", "rod": "x^2 + y^2 < 0.9^2",
         "graded": "(x^2 + y^2 + z^2 < 0.5^2) + exp(x*y*z)"}


def in_glass(shape):
    return {"system": "maxwell", "energy": "linear", "materials": {"epsilon": f"1 + ({shape})"},
            "grid": {"cells": [80] * 3, "lower": -1, "upper": 1, "smoothing": True},
            "initial": {"D3": "sin(pi*x)", "B3": "sin(pi*y)"}, "scheme": {"name": "fdtd"},
            "time": {"end": 0.002, "dt": 0.001}, "output": {"fields": ["E"], "plane": {"z": 0}}}


MEMORY_CASES = {
    **{f"fdtd-{name}": (in_glass(shape), 1) for name, shape in GLASS.items()},
    **{f"{scheme}-{name}": (small_case(scheme, changes), ranks)
       for scheme in ("simm", "htc", "fdtd") for name, (changes, ranks) in LARGE.items()},
    **{f"simm-{name}": (small_case("simm", {**LARGE_STEP, "scheme.preconditioner": name}), 1)
       for name in ("auto", "fft", "assembled")},
}
QUICK = ("htc-tiny", "simm-3d", "fdtd-sphere")


@pytest.mark.parametrize("name", [
    pytest.param(name, marks=() if name in QUICK else pytest.mark.slow) for name in MEMORY_CASES])
def test_check_predicts_memory(shtc, name):
    case, ranks = MEMORY_CASES[name]
    told = json.loads(shtc.check(case, "--ranks", ranks, "--json").stdout)["peak_memory_bytes"]
    used = shtc.run(case, ranks=ranks).summary()["peak_memory_bytes"]
    print(f"{name}: {told / 2**20:.1f} MiB predicted, {used / 2**20:.1f} MiB used")
    assert told == pytest.approx(used, rel=0.08 if "fdtd" in name else 0.15)


@pytest.mark.parametrize("ranks, cells", [
    (4, [96, 96, 48]), pytest.param(16, [192, 96, 96], marks=pytest.mark.slow)])
def test_memory_per_rank_does_not_grow_with_the_grid(shtc, ranks, cells):
    case = small_case("simm", {**cube([96, 48, 48]), "time.end": 0.001})
    small = shtc.run(case, ranks=2).summary()
    large = shtc.run(changed(case, {"grid.cells": cells}), "--overwrite", ranks=ranks).summary()
    one_global_vector = 3 * 8 * np.prod(cells)
    assert large["peak_memory_bytes"] - small["peak_memory_bytes"] < one_global_vector / 2
