"""One shell script for each rank count. This machine and the schedulers run the same script."""

import os
import shlex
import subprocess
from pathlib import Path
from typing import Optional, Sequence

from shtc.locations import program
from shtc_tools.command import Failure, note
from shtc_tools.scaling.study import Point, Study, point_folder, set_options

LOCAL_MPI = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
             "OMPI_MCA_rmaps_base_oversubscribe": "1"}
LAUNCHERS = {None: "mpirun -n {ranks}", "pbs": "mpirun -n {ranks}",
             "slurm": "srun --mpi=pmix -n {ranks}"}

SCRIPT = """\
#!/bin/bash
# Runs the repeats that its arguments name, or all of them.
set -e
cd {workdir}
[ $# -gt 0 ] || set -- {repeats}
for repeat; do
    run={folder}/run-$repeat
    TERM=dumb {command} \\
        --output "$run" --overwrite --quiet {petsc}</dev/null >"$run.log" 2>&1
    rm -rf "$run/snapshots" "$run/snapshots.xdmf3" "$run/checkpoints" # only their cost matters
done
"""


def write_script(directory: Path, study: Study, point: Point, launcher: str,
                 petsc: Sequence[str]) -> None:
    folder = point_folder(directory, point.ranks).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    command = [*shlex.split(launcher.replace("{ranks}", str(point.ranks))), program(), "run",
               study.case, "--ranks", str(point.ranks), *set_options(point.settings)]
    text = SCRIPT.format(workdir=shlex.quote(os.getcwd()), folder=shlex.quote(str(folder)),
                         repeats=" ".join(str(i + 1) for i in range(study.repeats)),
                         command=shlex.join(command),
                         petsc=shlex.join(["--", *petsc]) + " " if petsc else "")
    (folder / "job.sh").write_bytes(os.fsencode(text))


def run_here(directory: Path, study: Study) -> None:
    """Repeats are the outer loop, so that a noisy minute does not spoil one rank count alone."""
    cores = len(os.sched_getaffinity(0))
    environment = {**LOCAL_MPI, **os.environ}
    if study.points[-1].ranks > cores:
        note(f"warning: this machine offers {cores} cores; times on more ranks mean nothing")
    for repeat in range(1, study.repeats + 1):
        for point in study.points:
            folder = point_folder(directory, point.ranks)
            note(f"ranks {point.ranks}, run {repeat} of {study.repeats}")
            code = subprocess.call(["bash", folder / "job.sh", str(repeat)], env=environment)
            if code != 0:
                log = folder / f"run-{repeat}.log"
                tail = log.read_text(errors="replace").splitlines()[-12:]
                raise Failure("\n".join([f"the run exited with {code}; {log} ends:", *tail]),
                              code if code in (2, 3, 4, 75) else 1)


def submit_command(scheduler: str, ranks: int, per_node: Optional[int], limit: str) -> list[str]:
    """Whole nodes, since a neighbour's job would share the memory bandwidth."""
    name, each = f"shtc-{ranks}", min(per_node or ranks, ranks)
    nodes = -(-ranks // each)
    if scheduler == "slurm":
        return ["sbatch", "--parsable", f"--job-name={name}", f"--ntasks={ranks}", "--exclusive",
                f"--time={limit}", "--output=job.log", *([f"--nodes={nodes}"] if per_node else [])]
    return ["qsub", "-V", "-N", name, "-S", "/bin/bash", "-j", "oe", "-o", "job.log",
            "-l", f"select={nodes}:ncpus={each}:mpiprocs={each}", "-l", "place=scatter:excl",
            "-l", f"walltime={limit}"]


def submit(directory: Path, study: Study, scheduler: str, per_node: Optional[int], limit: str,
           extra: Sequence[str]) -> None:
    for point in study.points:
        command = submit_command(scheduler, point.ranks, per_node, limit)
        done = subprocess.run([*command, *extra, "job.sh"], capture_output=True, text=True,
                              cwd=point_folder(directory, point.ranks), check=False)
        if done.returncode != 0:
            raise Failure(f"{command[0]} refused {point.ranks} ranks: {done.stderr.strip()}")
        print(f"ranks {point.ranks}: job {done.stdout.strip()}", flush=True)
