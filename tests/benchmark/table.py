"""Results as Markdown, in the form that docs/performance.md has them."""

import statistics
from typing import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(map(str, line)) + " |\n" for line in lines)


def median_ratio(above: Sequence[float], below: Sequence[float]) -> str:
    """Of times that were taken in pairs: the median of their ratios, and its range."""
    ratios = [a / b for a, b in zip(above, below)]
    median = f"{statistics.median(ratios):.2f}"
    return f"{median} ({min(ratios):.2f} to {max(ratios):.2f})" if len(ratios) > 1 else median


def grid_name(cells: Sequence[int]) -> str:
    if len(set(cells)) == 1:
        return f"{cells[0]}{' ²³'[len(cells) - 1]}".rstrip()
    return " × ".join(map(str, cells))


def scheme_name(scheme: str) -> str:
    return scheme if scheme == "fdtd" else scheme.upper()
