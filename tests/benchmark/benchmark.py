"""Measures the tables of docs/performance.md. Run it through run.sh, on an idle machine."""

import argparse
import time
from pathlib import Path

import accuracy
import bend
import builds
import checkpoints
import contests
import gallery
import overlap
import paper
import poles
import preconditioners
import probes
import reflection
import scaling
import shocks
import steps
import steps_3d
import streaming
import typed
from options import Options

PARTS = {
    "steps": steps.against_meep,
    "accuracy": accuracy.work_precision,
    "cylinder": contests.cylinder,
    "sphere": contests.sphere,
    "ring": contests.ring,
    "bend": bend.against_meep,
    "steps-3d": steps_3d.against_rivals,
    "poles": poles.step_with_poles,
    "poles-by-scheme": poles.poles_by_scheme,
    "plasmon": poles.plasmon_errors,
    "memory": steps_3d.memory,
    "streaming": streaming.out_of_cache,
    "bandwidth": streaming.bandwidth_scaling,
    "typed": typed.back_ends,
    "preconditioners": preconditioners.large_steps,
    "probes": probes.line_of_probes,
    "layers": reflection.layers,
    "shocks": shocks.cost_of_dissipation,
    "scaling": scaling.weak_scaling,
    "checkpoints": checkpoints.against_plain_writes,
}
ON_REQUEST = {"builds": builds.side_by_side, "overlap": overlap.slow_networks,
              "paper": paper.whole_runs, "gallery": gallery.redraw}


def main() -> None:
    parser = argparse.ArgumentParser(prog="run.sh", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"{', '.join(PARTS)}, all by default; or {', '.join(ON_REQUEST)}")
    parser.add_argument("--output", type=Path, default=Path("out/benchmark"),
                        help="for PART.md and work-precision.png (default: %(default)s)")
    parser.add_argument("--rounds", type=int, default=3, metavar="N",
                        help="how often the sides of a ratio take turns (default: %(default)s)")
    parser.add_argument("--small", action="store_true",
                        help="shrink the longest runs, to try the benchmark itself")
    parser.add_argument("--against", default=builds.FIRST_RELEASE, metavar="COMMIT|FOLDER",
                        help="for builds and overlap: a commit, or a build's folder "
                             "(default: %(default)s)")
    arguments = parser.parse_args()
    parts = {**PARTS, **ON_REQUEST}
    for unknown in set(arguments.parts) - set(parts):
        parser.error(f"no part is called {unknown}")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    options = Options(arguments.output, arguments.rounds, arguments.small, arguments.against)
    arguments.output.mkdir(parents=True, exist_ok=True)
    for name in arguments.parts or PARTS:
        start = time.monotonic()
        text = parts[name](options)
        (arguments.output / f"{name}.md").write_text(text, encoding="utf-8")
        print(f"{name}, in {time.monotonic() - start:.0f} s\n\n{text}", flush=True)


if __name__ == "__main__":
    main()
