"""The command line of shtc-scaling."""

import argparse
import os
import shlex
import shutil
import sys
from pathlib import Path

from shtc_tools import command, figures
from shtc_tools.command import Failure
from shtc_tools.scaling import chart, jobs, measure, model, report, study

RESULTS = ("scaling.txt", "scaling.csv", "model.csv", "scaling.png")


def rank_counts(text: str) -> list[int]:
    return sorted({command.count(word) for word in text.split(",")})


def launcher(text: str) -> str:
    if not shlex.split(text):
        raise ValueError(text)
    return text


def add_study_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("case", metavar="CASE")
    add("--ranks", metavar="N,N,...", type=rank_counts, required=True)
    add("--set", metavar="KEY=VALUE", action="append", default=[], help="as for shtc run")
    add("--steps", metavar="N", type=command.count,
        help=f"of each run (default: {study.DEFAULT_STEPS}, or the case's if it has fewer)")
    add("--repeats", metavar="N", type=command.count, default=3,
        help="runs of each rank count; the fastest counts (default: 3)")
    add("--output", metavar="DIR", type=Path, help="default: out/CASE-strong or out/CASE-weak")
    add("--overwrite", action="store_true", help="replace an earlier study in DIR")
    add("--launcher", metavar="COMMAND", type=launcher,
        help="default: 'mpirun -n {ranks}', and under Slurm 'srun --mpi=pmix -n {ranks}'")
    add("--submit", choices=["slurm", "pbs"], help="submit one job a rank count")
    add("--ranks-per-node", metavar="N", type=command.count, help="needed for PBS")
    add("--time-limit", metavar="HH:MM:SS", default="00:30:00", help="of a job (default: 00:30:00)")
    add("--submit-option", metavar="WORD", action="append", default=[],
        help="goes to sbatch or qsub, as in --submit-option=--account=physics")


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="shtc-scaling", description="Measures how a case scales with the number of ranks.")
    commands = parser.add_subparsers(dest="kind", required=True)
    for kind, summary in (("strong", "the case's grid on every rank count"),
                          ("weak", "the case's grid on the fewest ranks, refined as they grow"),
                          ("report", "the tables and the plot of a study's finished runs")):
        sub = commands.add_parser(kind, help=summary, description=summary, allow_abbrev=False)
        if kind == "report":
            sub.add_argument("output", metavar="DIR", type=Path)
        else:
            sub.epilog = "Options after -- go to PETSc."
            add_study_options(sub)
        sub.add_argument("--latency", metavar="SECONDS", type=command.positive, default=2e-6,
                         help="of a message, for the model (default: 2e-6)")
        sub.add_argument("--bandwidth", metavar="BYTES", type=command.positive, default=5e8,
                         help="a second and rank, for the model (default: 5e8)")
    return parser


def make_report(options: argparse.Namespace) -> None:
    directory = options.output
    the_study = study.Study.load(directory)
    measured = measure.measure_study(directory, the_study)
    network = model.Network(options.latency, options.bandwidth)
    result = report.Report(the_study, measured, network,
                           model.predict(the_study.kind, measured[-1], network))
    print(report.text(result))
    (directory / "scaling.txt").write_bytes(os.fsencode(report.text(result)))
    report.write_tables(result, directory)
    figures.save(chart.chart(result), directory / "scaling.png")


def check_options(options: argparse.Namespace, starter: str) -> None:
    if options.submit == "pbs" and not options.ranks_per_node:
        raise Failure("--submit pbs needs --ranks-per-node")
    if not options.submit and (options.ranks_per_node or options.submit_option):
        raise Failure("--ranks-per-node and --submit-option need --submit")
    needed = {"slurm": "sbatch", "pbs": "qsub"}.get(options.submit, shlex.split(starter)[0])
    if not shutil.which(needed):
        raise Failure(f"{needed} is not on the PATH")
    if (options.output / "study.json").exists() and not options.overwrite:
        raise Failure(f"{options.output} holds a study; give --overwrite or another --output")


def clear(directory: Path) -> None:
    """Removes only what an earlier study wrote."""
    if (directory / "study.json").exists():
        for point in study.Study.load(directory).points:
            shutil.rmtree(study.point_folder(directory, point.ranks), ignore_errors=True)
        for name in RESULTS:
            (directory / name).unlink(missing_ok=True)


def make_study(options: argparse.Namespace, petsc: list[str]) -> None:
    options.output = options.output or Path("out", f"{Path(options.case).stem}-{options.kind}")
    directory, starter = options.output, options.launcher or jobs.LAUNCHERS[options.submit]
    check_options(options, starter)
    # The short runs stand for a long one. Both schedulers pass the environment on.
    os.environ.setdefault("SHTC_BACK_END", "compiled")
    points = study.plan(options.kind, options.case, options.set, options.ranks, options.steps)
    the_study = study.Study(options.kind, os.path.abspath(options.case), options.repeats, points)
    clear(directory)
    for point in points:
        jobs.write_script(directory, the_study, point, starter, petsc)
    the_study.save(directory)
    if options.submit:
        jobs.submit(directory, the_study, options.submit, options.ranks_per_node,
                    options.time_limit, options.submit_option)
        print(f"When the jobs have ended: shtc-scaling report {shlex.quote(str(directory))}")
    else:
        jobs.run_here(directory, the_study)
        make_report(options)


def main() -> int:
    end = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    petsc, sys.argv = sys.argv[end + 1:], sys.argv[:end]
    return command.execute(make_parser(), lambda options: make_report(options)
                           if options.kind == "report" else make_study(options, petsc))
