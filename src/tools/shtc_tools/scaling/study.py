"""What a study runs, and where its files lie."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Optional, Sequence

import shtc
from shtc.commands import predict
from shtc_tools.command import Failure

FORMAT_VERSION = 1
DEFAULT_STEPS = 100


@dataclass(frozen=True)
class Point:
    ranks: int
    settings: list[str]  # for --set


@dataclass(frozen=True)
class Study:
    kind: str  # strong or weak
    case: str
    repeats: int
    points: list[Point]

    def save(self, directory: Path) -> None:
        text = json.dumps({"format_version": FORMAT_VERSION, **asdict(self)}, indent=2)
        (directory / "study.json").write_text(text + "\n", encoding="utf-8")

    @staticmethod
    def load(directory: Path) -> "Study":
        path = directory / "study.json"
        if not path.exists():
            raise Failure(f"{directory} is not the folder of a study: it has no study.json")
        try:
            stored = json.loads(path.read_text(encoding="utf-8"))
            if stored["format_version"] > FORMAT_VERSION:
                raise Failure(f"{path} was written by a newer shtc-scaling", 4)
            return Study(stored["kind"], stored["case"], stored["repeats"],
                         [Point(**point) for point in stored["points"]])
        except (ValueError, KeyError, TypeError) as error:
            raise Failure(f"{path} is damaged: {error}", 4) from error


def point_folder(directory: Path, ranks: int) -> Path:
    return directory / f"ranks-{ranks:06d}"


def set_options(settings: Sequence[str]) -> list[str]:
    return [word for setting in settings for word in ("--set", setting)]


def check(case: str, settings: Sequence[str], ranks: int) -> dict[str, Any]:
    """Only the solver can read a case, so it is asked for the grid and the step."""
    try:
        return predict(case, settings, ranks, None)
    except shtc.Error as error:
        raise Failure(f"the case cannot run with --ranks {ranks}:\n{error}",
                      4 if error.code == 4 else 2) from error


def spread(count: int, lengths: Sequence[float]) -> list[int]:
    """Factors of `count`, one an axis, that leave `lengths` over factors as even as they can."""
    primes, divisor = [], 2
    while count > 1:
        while count % divisor == 0:
            primes.append(divisor)
            count //= divisor
        divisor += 1
    factors = [1] * len(lengths)
    for prime in reversed(primes):
        longest = max(reversed(range(len(lengths))), key=lambda k: lengths[k] / factors[k])
        factors[longest] *= prime
    return factors


def plan(kind: str, case: str, settings: Sequence[str], ranks: Sequence[int],
         steps: Optional[int]) -> list[Point]:
    """A weak study refines the grid with the ranks, and the step with the finest axis.

    Refining keeps the problem the same, where a longer domain would move its walls and sources.
    """
    base = check(case, settings, ranks[0])
    if not base["dt"]:
        raise Failure("this case's step follows from data that only a run reads; "
                      "give one for the study with --set time.dt=...")
    steps = steps or max(1, min(DEFAULT_STEPS, int(base["steps"])))
    points = []
    for count in ranks:
        factors = [1] * len(base["cells"])
        if kind == "weak":
            if count % ranks[0]:
                raise Failure("in a weak study each rank count must be a multiple of the "
                              f"smallest, and {count} is not a multiple of {ranks[0]}")
            factors = spread(count // ranks[0], factors)
        cells = [n * factor for n, factor in zip(base["cells"], factors)]
        dt = base["dt"] / max(factors)
        points.append(Point(count, [*settings, f"grid.cells={cells}", f"time.dt={dt!r}",
                                    f"time.end={steps * dt!r}"]))
        check(case, points[-1].settings, count)
    return points
