"""The bytes that a step moves, from the dump of its kernels and the calls that PETSc counts."""

import csv
import re
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import solver

DOUBLE = 8
UNKNOWNS = 3  # components of the KSP's vectors, for Maxwell in 3D
# How many vectors each of PETSc's operations reads and writes.
VECTORS = {"VecSet": 1, "VecNorm": 1, "VecCopy": 2, "VecScale": 2, "VecDot": 2, "VecTDot": 2,
           "VecAXPY": 3, "VecAYPX": 3, "VecWAXPY": 3, "VecAXPBYCZ": 4}
NOT_ARRAYS = ("mask", "weight", "box", "added value", "shared value", "terms of")
KERNEL = re.compile(r"^/\* (\w+)\n( \* row .*?) \*/\n(.*?)^}", re.M | re.S)

Arrays = set[tuple[str, int]]  # a component's name, and which of those that share the name


def arrays_of(legend: str, rows: set[str]) -> Arrays:
    """A stencil has a row for each shift of an array. Rows alike in both are of several arrays."""
    seen: Counter[tuple[str, str]] = Counter()
    arrays = set()
    for row, name, shift in re.findall(r"row (\d+): (.*?)( at .*)?$", legend, re.M):
        if row in rows and not name.startswith(NOT_ARRAYS):
            seen[name, shift] += 1
            arrays.add((name, seen[name, shift]))
    return arrays


def sweep_arrays(source: str) -> dict[str, float]:
    """How many a sweep reads plus how many it writes. A later pass finds in cache what an earlier
    one has used. The pass that renews Hessians is left out, since most calls skip it."""
    kernels = defaultdict(list)
    for name, legend, body in KERNEL.findall(source):
        kernels[name].append([arrays_of(legend, set(re.findall(use, body)))
                              for use in (r"AT\((\d+), -?\d+\)(?! = )", r"AT\((\d+), -?\d+\) = ")])
    counts = {}
    if stages := kernels.pop("HTCStage", None):  # sweeps that share a name, not passes
        counts["HTCStage"] = sum(len(read) + len(written) for read, written in stages) / len(stages)
    for name, passes in kernels.items():
        all_read: Arrays = set()
        all_written: Arrays = set()
        for read, written in passes:
            if not any(array.startswith("Hessian") for array, _ in written):
                all_read |= read - all_written
                all_written |= written
        counts[name] = len(all_read) + len(all_written)
    return counts


def calls_in_steps(log: Path) -> dict[str, int]:
    with open(log, newline="", encoding="utf-8") as file:
        return {row["Event Name"]: int(row["Count"]) for row in csv.DictReader(file)
                if row["Stage Name"] == "shtc stepping" and int(row["Count"] or 0)}


def counted_run(case: str, settings: solver.Settings) -> tuple[solver.Run, float]:
    """The run, and its bytes a cell and step."""
    with tempfile.TemporaryDirectory() as folder:
        source, log = Path(folder, "kernels.c"), Path(folder, "log.csv")
        result = solver.run(case, settings, ["-log_view", f":{log}:ascii_csv"],
                            {"SHTC_DUMP_KERNELS": str(source)})
        arrays, calls = sweep_arrays(source.read_text(encoding="utf-8")), calls_in_steps(log)
    arrays.update((name, count * UNKNOWNS) for name, count in VECTORS.items())
    for name in calls.keys() - arrays.keys():
        if not name.startswith(("summary", "KSP", "PC", "Mat")):  # these only call the others
            print(f"warning: the bytes of {name} are not counted", file=sys.stderr)
    total = sum(count * arrays.get(name, 0) for name, count in calls.items())
    return result, DOUBLE * total / result.summary["steps"]
