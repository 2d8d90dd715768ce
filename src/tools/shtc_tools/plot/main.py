"""The command line of shtc-plot."""

import argparse
import os
from pathlib import Path

# Cluster file systems often refuse locks, and a finished snapshot never changes. HDF5 reads this
# as it loads.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")

from shtc_tools import command, figures  # noqa: E402
from shtc_tools.command import Failure  # noqa: E402
from shtc_tools.plot import animation, fields, history, paper, probes  # noqa: E402
from shtc_tools.plot.results import Results  # noqa: E402
from shtc_tools.plot.snapshot import AXES, Plane  # noqa: E402


def plane(text: str) -> Plane:
    axis, equals, position = text.lower().replace(" ", "").partition("=")
    if not equals or axis not in list(AXES):
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form z=0.5")
    return Plane(axis, command.number(position))


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="shtc-plot", allow_abbrev=False,
        description="Draws the fields, histories and probes of a run, finished or still going.")
    add = parser.add_argument
    add("directory", metavar="DIR", type=Path, help="the output folder of a run")
    add("--field", metavar="NAME", action="append", default=[],
        help="a component (B3), or a vector or tensor (B) for its magnitude; may be repeated")
    add("--time", metavar="T", type=command.number,
        help="draw the snapshot nearest to T (default: the last)")
    add("--plane", metavar="AXIS=X", type=plane, action="append", default=[],
        help="cut a volume to a map, or a map to a line; may be repeated")
    add("--range", metavar=("LOW", "HIGH"), type=command.number, nargs=2,
        help="fix the scale of the fields")
    add("--only", choices=["fields", "history", "probes"], help="draw one picture alone")
    add("--animate", nargs="?", const="gif", choices=["gif", "mp4"],
        help="also animate the fields (default: gif; mp4 needs ffmpeg)")
    add("--paper", action="store_true",
        help="redraw the paper's figures from the runs of cases/paper that lie in DIR")
    add("--format", choices=["png", "pdf", "svg"], default="png", help="default: png")
    add("--output", metavar="FOLDER", type=Path, help="default: DIR/plots")
    return parser


def draw_fields(results: Results, options: argparse.Namespace) -> None:
    snapshot = results.snapshot(options.time)
    views = fields.choose_views([snapshot], options.field, options.plane)
    picture = fields.Picture([snapshot], views, options.range)
    figures.save(picture.figure, options.output / f"fields.{options.format}")


def draw_animation(results: Results, options: argparse.Namespace) -> None:
    if len(results.snapshot_paths) < 2:
        raise Failure(f"an animation needs two snapshots, and {results.directory} has "
                      f"{len(results.snapshot_paths)}; output.every sets how many are written")
    frames = animation.frames(results.snapshot_paths)
    samples = [frames[0], frames[len(frames) // 2], frames[-1]]
    picture = fields.Picture(frames, fields.choose_views(samples, options.field, options.plane),
                             options.range)
    animation.animate(picture, frames, options.output / f"animation.{options.animate}")


def draw_run(options: argparse.Namespace) -> None:
    results = Results(options.directory)
    kinds = [options.only] if options.only else ["fields", "history", "probes"]
    diagnostics = results.diagnostics() if "history" in kinds else {}
    signals = results.probes() if "probes" in kinds else {}
    has_fields = "fields" in kinds and results.snapshot_paths
    if not (has_fields or diagnostics or signals):
        raise Failure(f"{options.directory} has no {options.only or 'results'} to draw yet")
    if signals and not has_fields:
        probes.check_names(signals, options.field)
    if has_fields:
        draw_fields(results, options)
    if diagnostics:
        figures.save(history.history(diagnostics), options.output / f"history.{options.format}")
    if signals:
        figures.save(probes.probes(signals, options.field),
                     options.output / f"probes.{options.format}")
    if options.animate:
        draw_animation(results, options)


def draw(options: argparse.Namespace) -> None:
    options.output = options.output or options.directory / "plots"
    options.field = list(dict.fromkeys(options.field))
    if options.range and not options.range[0] < options.range[1]:
        raise Failure("--range takes the lower end first")
    if not options.paper:
        draw_run(options)
        return
    for option in ("field", "time", "plane", "range", "only", "animate"):
        if getattr(options, option) not in (None, []):
            raise Failure(f"--paper draws fixed figures, and takes no --{option}")
    for name, figure in paper.paper_figures(options.directory):
        figures.save(figure, options.output / f"{name}.{options.format}")


def main() -> int:
    return command.execute(make_parser(), draw)
