"""A checkpoint, verification included, against a plain write and flush of the same bytes."""

import contextlib
import json
import os
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import problems
import solver
from options import Options
from table import grid_name, median_ratio, table

COUNT = 9  # checkpoints in a run, and plain files after it


def time_checkpoints(folder: Path, settings: solver.Settings, prunes: bool) -> tuple[float, float]:
    """The median checkpoint, from the total that each renews in summary.json, without the
    share that other programs took of the core; and the mean step."""
    settings = {**settings, "time": {"end": COUNT * 0.001, "dt": 0.001},
                "checkpoint": {"every_steps": 1, "keep": 2 if prunes else COUNT}}
    totals = {0: 0.0}
    with ThreadPoolExecutor() as pool:
        run = pool.submit(solver.run_into, folder, problems.BASE, settings)
        while wait([run], timeout=0.02).not_done:
            with contextlib.suppress(FileNotFoundError):
                summary = json.loads((folder / "summary.json").read_bytes())
                totals[summary["checkpoint_step"] or 0] = summary["seconds"]["checkpoint"]
            for old in [] if prunes else sorted(folder.glob("checkpoints/*.h5"))[:-1]:
                old.unlink()
    seconds = run.result().summary["seconds"]
    totals[COUNT] = seconds["checkpoint"]
    steps = sorted(totals)
    each = [(totals[b] - totals[a]) / (b - a) for a, b in zip(steps, steps[1:])]
    return statistics.median(each) * run.result().core_share, seconds["stepping"] / COUNT


def own_clock() -> float:
    """It stands still while other programs keep this one from its core."""
    try:
        waiting = int(Path("/proc/self/schedstat").read_text().split()[1])
    except OSError:
        waiting = 0
    return time.perf_counter() - 1e-9 * waiting


def time_plain_writes(folder: Path, data: bytes, pause: float) -> float:
    times = []
    for number in range(COUNT):
        time.sleep(pause)
        start = own_clock()
        with open(folder / f"plain{number}", "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        times.append(own_clock() - start)
        (folder / f"plain{number - 1}").unlink(missing_ok=True)
    return statistics.median(times)


def one_turn(disk: Path, settings: solver.Settings, prunes: bool) -> tuple[float, float, int]:
    """The seconds of a checkpoint and of a plain file, and their bytes. Both sides keep one pace
    and lose their old files: a virtual machine is slow to fill pages that have long been free."""
    with tempfile.TemporaryDirectory(dir=disk) as name:
        folder = Path(name)
        ours, step = time_checkpoints(folder, settings, prunes)
        data = max((folder / "checkpoints").iterdir()).read_bytes()
        return ours, time_plain_writes(folder, data, step), len(data)


def against_plain_writes(options: Options) -> str:
    """On the disk of the output folder, since /tmp may be memory."""
    cells = [40 if options.small else 128] * 3
    settings = {**problems.streaming("htc", cells), "scheme.time_order": 2}
    rows = []
    for work, prunes in (("written and verified", False), ("and the folder pruned", True)):
        ours, plain, sizes = zip(*(one_turn(options.output, settings, prunes)
                                   for _ in range(options.rounds)))
        rows.append((work, grid_name(cells), f"{sizes[0] / 1e6:.0f}",
                     f"{statistics.median(ours):.3f}", f"{statistics.median(plain):.3f}",
                     median_ratio(ours, plain)))
    return table(["checkpoint", "grid", "MB", "seconds", "plain write", "ratio"], rows)
