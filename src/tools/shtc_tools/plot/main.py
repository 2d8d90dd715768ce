"""Which pictures shtc-plot draws."""

import argparse
from pathlib import Path
from typing import Any, Optional

import shtc
from shtc.sketch import resolve
from shtc_tools import command, figures
from shtc_tools.command import Failure, note
from shtc_tools.plot import animation, fields, history, monitors, paper, probes, resonances, setup
from shtc_tools.plot.options import KINDS, OF_RESULTS, check_intervals, make_parser, refuse
from shtc_tools.plot.scene import Scene


def save(figure: Any, name: str, options: argparse.Namespace) -> None:
    figures.save(figure, options.output / f"{name}.{options.format}")


def draw_fields(snapshots: shtc.Snapshots, scene: Optional[Scene],
                options: argparse.Namespace) -> None:
    snapshot = snapshots[-1] if options.time is None else snapshots.at(options.time)
    views = fields.choose_views([snapshot], options.field, options.plane)
    save(fields.Picture([snapshot], views, options.range, scene).figure, "fields", options)


def draw_animation(snapshots: shtc.Snapshots, scene: Optional[Scene],
                   options: argparse.Namespace) -> None:
    if len(snapshots) < 2:
        raise Failure(f"an animation needs two snapshots, and {options.directory} has "
                      f"{len(snapshots)}; output.every sets how many are written")
    frames = animation.frames(snapshots)
    samples = [frames[0], frames[len(frames) // 2], frames[-1]]
    picture = fields.Picture(frames, fields.choose_views(samples, options.field, options.plane),
                             options.range, scene)
    animation.animate(picture, frames, options.output / f"animation.{options.animate}")


def draw_probes(result: shtc.Result, options: argparse.Namespace) -> None:
    table, found = result.probes, None
    window: Any = (*(options.window or ()), None, None)[:2]
    if options.resonances is not None:
        window = window if options.window else (result.quiet_from(), None)
        columns = [f"{probe}.{component}" for component, curves
                   in probes.signals(table, options.field).items() for probe in curves]
        found = resonances.find(result, columns, options.resonances or None, window)
    save(probes.probes(table, options.field, window, found), "probes", options)
    if found is not None:
        resonances.report(found, options.output / "resonances.csv")


def draw_run(options: argparse.Namespace) -> None:
    result = shtc.load(options.directory)
    scene = None if options.bare else Scene.of_run(result)
    parts = {"fields": "snapshots", "history": "diagnostics"}
    has = {kind: data for kind in ([options.only] if options.only else KINDS)
           if (data := getattr(result, parts.get(kind, kind)))}
    if not has:
        raise Failure(f"{options.directory} has no {options.only or 'results'} to draw yet")
    if "probes" not in has:
        refuse(options, "this draws no probes", "window", "resonances")
    elif "fields" not in has:
        probes.check_names(has["probes"], options.field)
    if "fields" in has:
        draw_fields(has["fields"], scene, options)
    if "history" in has:
        save(history.history(has["history"]), "history", options)
    if "probes" in has:
        draw_probes(result, options)
    if "monitors" in has:
        for name, figure in monitors.monitor_figures(result, scene, options.field, options.plane,
                                                     options.frequency, options.range):
            save(figure, name, options)
    if options.animate:
        draw_animation(result.snapshots, scene, options)


def names_a_case(path: Path) -> bool:
    return path.is_file() or (path.suffix == ".yaml" and not path.exists())


def draw_setup(options: argparse.Namespace) -> None:
    refuse(options, "the set-up is drawn from the case alone", *OF_RESULTS)
    is_case = names_a_case(options.directory)
    path = options.directory if is_case else shtc.load(options.directory).directory / "case.yaml"
    case = resolve(path, options.set, note if is_case else None)
    folder = Path(case["output"]["directory"]) if is_case else options.directory
    options.output = options.output or folder / "plots"
    save(setup.setup(Scene(path, case, options.set), options.plane), "setup", options)


def draw(options: argparse.Namespace) -> None:
    check_intervals(options)
    if names_a_case(options.directory) and not options.paper:
        if options.only not in (None, "setup"):
            raise Failure(f"{options.directory} is a case; give the output folder of its run")
        options.only = "setup"
    if options.only == "setup" and not options.paper:
        draw_setup(options)
        return
    options.output = options.output or options.directory / "plots"
    options.field = list(dict.fromkeys(options.field))
    if not options.paper:
        refuse(options, "a run is drawn as it ran", "set")
        draw_run(options)
        return
    refuse(options, "--paper draws fixed figures", *OF_RESULTS, "plane", "only", "set")
    for name, figure in paper.paper_figures(options.directory):
        save(figure, name, options)


def main() -> int:
    return command.execute(make_parser(), draw)
