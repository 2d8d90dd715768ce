"""This build against another: stepping time and peak memory on the same cases, in turns."""

import os
import shutil
import statistics
import subprocess
from pathlib import Path
from typing import Iterator

import problems
import solver
from options import Options
from table import grid_name, median_ratio, table

FIRST_RELEASE = "1d66bad"
SCHEMES = ("simm", "htc")


def output_of(*command: object) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(words)}\n{done.stdout}{done.stderr}")
    return done.stdout.strip()


def build_commit(name: str) -> Path:
    """Its sources and build are kept within our build folder, for the next time."""
    commit = output_of("git", "-C", solver.ROOT, "rev-parse", "--verify", f"{name}^{{commit}}")
    folder = solver.BUILD.resolve() / "commits" / commit[:12]
    if not (folder / "build" / "shtc").exists():
        print(f"Building {name} in {folder} ...", flush=True)
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        output_of("git", "-C", solver.ROOT, "archive", "-o", folder / "source.tar", commit)
        output_of("tar", "-C", folder, "-xf", folder / "source.tar")
        output_of("cmake", "-S", folder, "-B", folder / "build", "-DSHTC_BUILD_TESTS=OFF",
                  *os.environ.get("SHTC_CMAKE_FLAGS", "").split())
        output_of("cmake", "--build", folder / "build", "--target", "shtc_cli",
                  "--parallel", len(os.sched_getaffinity(0)))
    return folder / "build" / "shtc"


def other_program(name: str) -> Path:
    program = Path(name).resolve() / "shtc"
    return program if program.is_file() else build_commit(name)


def cases(small: bool) -> Iterator[tuple[str, str, str, solver.Settings]]:
    for name in problems.PAPER_ENDS:
        system, scheme = name.split("-")
        yield f"the paper's {system}", scheme, f"paper/{name}", problems.paper(name, small)
    for order, cells, steps in ((2, 256, 100), (8, 64, 600)):
        for scheme in SCHEMES:
            yield f"Kerr wave, order {order}", scheme, "waves/kerr-wave", problems.kerr_wave(
                {"name": scheme, "order": order}, cells, steps // 10 if small else steps)
    yield "large steps", "simm", "waves/large-steps", {
        "time.end": 0.3 if small else 2, "output": None}
    for scheme in SCHEMES:
        yield "streaming", scheme, problems.BASE, problems.streaming(
            scheme, problems.streaming_grids(small)[0])
    for scheme in SCHEMES:
        yield "glass sphere", scheme, problems.BASE, problems.sphere(
            scheme, 48 if small else 96)


def side_by_side(options: Options) -> str:
    """The builds take turns at going first. Times are of the whole span, however many steps."""
    programs = [solver.PROGRAM, other_program(options.against)]
    rows = []
    for label, scheme, case, settings in cases(options.small):
        runs: list[list[solver.Run]] = [[], []]
        for turn in range(options.rounds):
            for side in (turn % 2, 1 - turn % 2):
                runs[side].append(solver.run(case, settings, program=programs[side]))
        times = [[run.seconds for run in side] for side in runs]
        peaks = [max(run.summary["peak_memory_bytes"] for run in side) for side in runs]
        rows.append((label, scheme.upper(), grid_name(runs[0][0].summary["cells"]),
                     *(f"{statistics.median(side):.3g}" for side in times), median_ratio(*times),
                     *(f"{peak / 1e6:.0f}" for peak in peaks), f"{peaks[0] / peaks[1]:.2f}"))
    return table(["case", "scheme", "grid", "seconds, new", "old", "new/old",
                  "peak MB, new", "old", "new/old"], rows)
