"""The command line of shtc-plot."""

import argparse
from pathlib import Path

from shtc.field import AXES
from shtc_tools import command
from shtc_tools.command import Failure
from shtc_tools.plot.cuts import Plane

KINDS = ["fields", "history", "probes", "monitors"]
OF_RESULTS = ("field", "time", "range", "animate", "window", "frequency", "resonances", "bare")


def plane(text: str) -> Plane:
    axis, equals, position = text.lower().replace(" ", "").partition("=")
    if not equals or axis not in list(AXES):
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form z=0.5")
    return Plane(axis, command.number(position))


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="shtc-plot", allow_abbrev=False,
        description="Draws the fields, histories, probes and monitors of a run, finished or still "
                    "going, or the set-up of a case.")
    add = parser.add_argument
    add("directory", metavar="DIR|CASE", type=Path,
        help="the output folder of a run, or a case file")
    add("--field", metavar="NAME", action="append", default=[],
        help="a component (B3), or a vector or tensor (B) for its magnitude; may be repeated")
    add("--time", metavar="T", type=command.number,
        help="draw the snapshot nearest to T (default: the last)")
    add("--plane", metavar="AXIS=X", type=plane, action="append", default=[],
        help="cut a volume to a map, or a map to a line; may be repeated")
    add("--range", metavar=("LOW", "HIGH"), type=command.number, nargs=2,
        help="fix the scale of the fields")
    add("--window", metavar="T", type=command.number, nargs="+",
        help="START [END] of the time from which the probes' spectra and resonances are taken")
    add("--resonances", metavar="F", type=command.number, nargs="*",
        help="list the probes' resonances; with LOW HIGH, those between these frequencies")
    add("--frequency", metavar="F", type=command.number, action="append", default=[],
        help="draw Fourier monitors at the frequency nearest to F; may be repeated")
    add("--only", choices=[*KINDS, "setup"], help="draw one kind of picture alone")
    add("--bare", action="store_const", const=True,
        help="do not mark materials, layers, sources, probes and monitors")
    add("--set", metavar="KEY=VALUE", action="append", default=[],
        help="change the CASE, as for shtc run; may be repeated")
    add("--animate", nargs="?", const="gif", choices=["gif", "mp4"],
        help="also animate the fields (default: gif; mp4 needs ffmpeg)")
    add("--paper", action="store_true",
        help="redraw the paper's figures from the runs of cases/paper that lie in DIR")
    add("--format", choices=["png", "pdf", "svg"], default="png", help="default: png")
    add("--output", metavar="FOLDER", type=Path, help="default: plots in the output folder")
    return parser


def refuse(options: argparse.Namespace, reason: str, *names: str) -> None:
    for name in names:
        if getattr(options, name) != make_parser().get_default(name):
            raise Failure(f"{reason}, and takes no --{name}")


def check_intervals(options: argparse.Namespace) -> None:
    for name, counts, form in (("range", [2], "LOW HIGH"), ("window", [1, 2], "START [END]"),
                               ("resonances", [0, 2], "nothing, or LOW HIGH")):
        ends = getattr(options, name)
        if ends is not None and len(ends) not in counts:
            raise Failure(f"--{name} takes {form}")
        if ends and len(ends) == 2 and not ends[0] < ends[1]:
            raise Failure(f"--{name} takes the lower end first")
