"""What a rank reads, writes, sends and holds for the sake of files does not grow with the job.

`pytest --slow -s` prints the counts of the busiest rank.
"""

import json
import math
import subprocess
from collections import defaultdict, namedtuple

import h5py
import numpy as np
import pytest

from harness import BUILD_DIR, assert_close, changed

Counts = namedtuple("Counts", "extents bytes messages message_bytes")
Job = namedtuple("Job", "partition cells passes memory_told memory_used")
Pass = namedtuple("Pass", "busiest share arrays")  # share: a rank's part of the values, in bytes

LAYERS = pytest.mark.parametrize("layer", ["ompio", "romio321"])
METADATA_EXTENTS, METADATA_BYTES = 40, 16000  # for each array, at most
INPUTS = {"contiguous.h5": lambda shape: {},
          "planes.h5": lambda shape: {"chunks": (1, *shape[1:])},
          "chunks.h5": lambda shape: {"chunks": (4, 4, 16)}}


def case_on(cells):
    """Three steps, each with a checkpoint; the third prunes."""
    return {"system": "acoustics", "energy": "linear",
            "grid": {"cells": cells, "lower": 0, "upper": cells},
            "initial": {name: {"file": file, "dataset": "/data"}
                        for name, file in zip(("v1", "v2", "v3"), INPUTS)},
            "scheme": {"name": "htc", "time_order": 2}, "time": {"end": 0.03, "dt": 0.01},
            "checkpoint": {"every_steps": 1, "keep": 2}}


def counted_run(shtc, case, *arguments, ranks, layer):
    """The result, and by file name and mode each rank's counts for each time that it opened it."""
    if "OMPI_INNER_HEADERS-NOTFOUND" in (BUILD_DIR / "CMakeCache.txt").read_text():
        pytest.skip("needs Open MPI's inner headers")
    if f"io: {layer}" not in subprocess.getoutput("ompi_info"):
        pytest.skip(f"this MPI has no {layer}")
    library = BUILD_DIR / "tests" / "unit" / "io" / "libcounted_storage.so"
    assert library.exists(), "build the target counted_storage"
    logs = shtc.cwd / f"counts{len(shtc.jobs)}"
    logs.mkdir()
    result = shtc.run(case, *arguments, ranks=ranks, timeout=1800,
                      prefix=("env", f"LD_PRELOAD={library}", f"COUNTS={logs}"),
                      env={"OMPI_MCA_io": layer})
    found = defaultdict(lambda: defaultdict(list))
    for log in logs.iterdir():
        for line in log.read_text().splitlines():
            *counts, mode, path = line.split(maxsplit=5)
            found[path.rpartition("/")[2], mode][log.name].append(list(map(int, counts)))
    return result, found


def busiest(by_rank):
    return Counts(*map(int, np.max([np.sum(times, axis=0) for times in by_rank.values()], axis=0)))


def measure(shtc, cells, ranks, layer):
    values = np.random.default_rng(1).uniform(-1, 1, (*cells[::-1], 3))
    for component, (name, options) in enumerate(INPUTS.items()):
        with h5py.File(shtc.cwd / name, "w") as file:
            file.create_dataset("data", data=values[..., component], **options(values.shape[:3]))
    case = case_on(cells)
    result, first = counted_run(shtc, case, "--overwrite", ranks=ranks, layer=layer)
    used, last = result.summary()["peak_memory_bytes"], result.snapshot().fields
    assert_close(result.snapshot(0)["v"], values)
    told = json.loads(shtc.check(case, "--ranks", ranks, "--json").stdout)["peak_memory_bytes"]

    result.checkpoint_paths()[-1].unlink()
    result, second = counted_run(shtc, changed(case, {"checkpoint.every_steps": None}), "--resume",
                                 "--set", "checkpoint.keep=9", ranks=ranks, layer=layer)
    assert result.summary()["first_step"] == 2
    assert_close(result.snapshot().fields, last)

    scalar = 8 * math.prod(cells) // ranks
    passes = {
        "writing a snapshot": Pass(busiest(first["000001.h5.tmp", "write"]), 4 * scalar, 6),
        "verifying it": Pass(busiest(first["000001.h5.tmp", "read"]), 4 * scalar, 6),
        "writing a checkpoint": Pass(busiest(first["step_0000000003.h5.tmp", "write"]),
                                     4 * scalar, 1),
        "verifying that": Pass(busiest(first["step_0000000003.h5.tmp", "read"]), 4 * scalar, 1),
        "pruning": Pass(busiest(first["step_0000000002.h5", "read"]), 4 * scalar, 1),
        "resuming": Pass(busiest(second["step_0000000002.h5", "read"]), 8 * scalar, 2),
        **{f"reading {name}": Pass(busiest(first[name, "read"]), scalar, 1) for name in INPUTS}}
    return Job(result.summary()["partition"], cells, passes, told,
               max(used, result.summary()["peak_memory_bytes"]))


def show(job):
    print(f"\n{job.cells} cells on {job.partition} ranks: {job.memory_used / 2**20:.1f} MiB, of "
          f"{job.memory_told / 2**20:.1f} predicted")
    print(f"{'':24}", *(f"{name:>14}" for name in (*Counts._fields, "share")))
    for name, (counts, share, _) in job.passes.items():
        print(f"{name:24}", *(f"{count:14}" for count in (*counts, share)))


def assert_bounded(job):
    """By the rank's own share, its planes, a side of the partition and the depth of a reduction."""
    depth = math.log2(math.prod(job.partition))
    planes = math.ceil(job.cells[2] / job.partition[2])
    for name, (counts, share, arrays) in job.passes.items():
        assert counts.bytes >= share, f"{name}: the counts miss something"
        assert counts.message_bytes <= 2 * share + arrays * METADATA_BYTES, name
        assert counts.messages <= arrays * (2 * max(job.partition) + 45 * depth), name
        if name.endswith(("planes.h5", "chunks.h5")):
            chunk = 8 * (job.cells[0] * job.cells[1] if "planes" in name else 4 * 4 * 16)
            assert counts.bytes <= 4 * share + 2 * chunk + METADATA_BYTES, name
        else:
            assert counts.bytes <= 2 * share + arrays * METADATA_BYTES, name
            assert counts.extents <= arrays * (planes + METADATA_EXTENTS), name
    assert job.memory_used <= 1.05 * job.memory_told


@LAYERS
def test_a_row_of_ranks_along_x(shtc, layer):
    job = measure(shtc, [192, 64, 7], 8, layer)
    assert job.partition == [8, 1, 1]
    show(job)
    assert_bounded(job)


@pytest.mark.slow
@LAYERS
@pytest.mark.parametrize("block", [(24, 24, 24), (96, 12, 12)], ids=["cube", "long"])
def test_8_27_and_64_ranks_with_equal_blocks(shtc, block, layer):
    jobs = [measure(shtc, [side * n for n in block], side**3, layer) for side in (2, 3, 4)]
    for job in jobs:
        show(job)
    for job in jobs:
        assert_bounded(job)
