"""The fields over time."""

from pathlib import Path
from typing import Sequence

import numpy as np
from matplotlib.animation import FFMpegWriter
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from shtc_tools import figures
from shtc_tools.command import Failure, note
from shtc_tools.plot.fields import Picture
from shtc_tools.plot.snapshot import Snapshot

MOST_FRAMES = 200


def frames(paths: Sequence[Path]) -> list[Snapshot]:
    """Evenly spaced ones, of those that hold what the last does: a resumed run may change it."""
    def layout(snapshot: Snapshot) -> object:
        return {name: [c.tolist() for c in axes.values()]
                for name, axes in snapshot.coordinates.items()}

    stride = -(-len(paths) // MOST_FRAMES)
    snapshots = [Snapshot(path) for path in paths[(len(paths) - 1) % stride::stride]]
    last = layout(snapshots[-1])
    alike = [snapshot for snapshot in snapshots if layout(snapshot) == last]
    if len(alike) < len(paths):
        note(f"animating {len(alike)} of {len(paths)} snapshots")
    return alike


def write_gif(picture: Picture, snapshots: Sequence[Snapshot], rate: int, path: Path) -> None:
    """Matplotlib's own writer picks too few colours for a smooth map."""
    def render(snapshot: Snapshot) -> Image.Image:
        picture.show(snapshot)
        picture.figure.canvas.draw()
        return Image.fromarray(np.asarray(picture.figure.canvas.buffer_rgba())[..., :3]).quantize()

    render(snapshots[0]).save(path, save_all=True, append_images=map(render, snapshots[1:]),
                              duration=1000 // rate, loop=0)


def write_mp4(picture: Picture, snapshots: Sequence[Snapshot], rate: int, path: Path) -> None:
    if not FFMpegWriter.isAvailable():
        raise Failure("an mp4 needs ffmpeg, which is not installed; a gif does not")
    writer = FFMpegWriter(fps=rate)
    with writer.saving(picture.figure, path, dpi=picture.figure.dpi):
        for snapshot in snapshots:
            picture.show(snapshot)
            writer.grab_frame()


def animate(picture: Picture, snapshots: Sequence[Snapshot], path: Path) -> None:
    picture.figure.set_dpi(80)
    FigureCanvasAgg(picture.figure).draw()
    picture.figure.set_layout_engine("none")  # or the panels would jitter
    write = write_gif if path.suffix == ".gif" else write_mp4
    with figures.replacing(path) as partial:
        write(picture, snapshots, min(15, max(2, len(snapshots) // 4)), partial)
