"""Halos travel while points are swept. Nothing is timed: a sweep polls MPI at regular intervals, so
the count of polls tells how far it has come when a message starts and when the wait for it does."""

import sys

import numpy as np
import pytest

from harness import BUILD_DIR, SOURCE_DIR, assert_close, small_case

sys.path.insert(0, str(SOURCE_DIR / "src" / "tools"))
from shtc_tools.scaling import measure, model  # noqa: E402

SHIM = BUILD_DIR / "libslow_network.so"


def run_with_shim(shtc, case, *settings):
    assert SHIM.exists(), "build the target slow_network"
    return shtc.run(case, ranks=2, output="run-1", prefix=("env", f"LD_PRELOAD={SHIM}", *settings))


@pytest.mark.parametrize("cells, partition", [([520, 1000], [1, 2]), ([1040, 500], [2, 1])])
@pytest.mark.parametrize("scheme", ["simm", "htc"])
def test_each_batch_travels_while_its_zone_is_swept(shtc, scheme, cells, partition):
    case = small_case(scheme, {"grid.cells": cells, "time": {"end": 2e-4, "dt": 1e-4},
                               "scheme.time_order": 2, "output.stride": 20})
    run_with_shim(shtc, case, "NETWORK_LOG=log")
    run = measure.measure(shtc.cwd, 1)
    assert run.partition == partition
    windows = [batch.window for batch in model.batches(run, run.block, partition) if batch.messages]
    sent = round(2 * run.per_step["messages"])
    for rank in range(2):
        _, _, started, awaited, _, _ = np.loadtxt(shtc.cwd / f"log.{rank}", unpack=True)
        polls = (awaited - started)[np.argsort(started, kind="stable")]
        # Setup and diagnostics wait at once. What the steps send last, no sweep may need.
        overlapped = polls[polls > 0]
        assert len(overlapped) >= sent - len(windows) > 0
        typical = [np.median(overlapped[k::len(windows)]) for k in range(len(windows))]
        assert min(typical) >= 5
        assert_close(np.divide(typical, sum(typical)), np.divide(windows, sum(windows)), 0.05)


def test_the_shim_holds_messages_back_and_changes_no_result(shtc):
    """A loaded machine can only make the run longer."""
    case = small_case("htc", {"time.end": 0.01})
    slowed = run_with_shim(shtc, case, "NETWORK_BANDWIDTH=2e5")
    summary = slowed.summary()
    sending = summary["steps"] * summary["per_step"]["message_bytes"] / 2e5
    assert summary["seconds"]["stepping"] > 0.75 * sending > 0.05
    assert_close(slowed.snapshot().fields, shtc.run(case, ranks=2).snapshot().fields)
