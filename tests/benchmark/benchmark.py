"""Measures the tables of docs/performance.md. Run it through run.sh, on an idle machine."""

import argparse
from pathlib import Path

import accuracy
import preconditioners
import reflection
import steps
import streaming

PARTS = {
    "steps": steps.against_meep,
    "accuracy": accuracy.work_precision,
    "streaming": streaming.out_of_cache,
    "bandwidth": streaming.bandwidth_scaling,
    "typed": steps.typed_energies,
    "preconditioners": preconditioners.large_steps,
    "layers": reflection.layers,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="run.sh", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"{', '.join(PARTS)}; all by default")
    parser.add_argument("--output", type=Path, default=Path("out/benchmark"),
                        help="for PART.md and work-precision.png (default: %(default)s)")
    arguments = parser.parse_args()
    for unknown in set(arguments.parts) - set(PARTS):
        parser.error(f"no part is called {unknown}")
    arguments.output.mkdir(parents=True, exist_ok=True)
    for name in arguments.parts or PARTS:
        text = PARTS[name](arguments.output)
        (arguments.output / f"{name}.md").write_text(text, encoding="utf-8")
        print(f"{name}\n\n{text}", flush=True)


if __name__ == "__main__":
    main()
