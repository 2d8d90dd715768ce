"""The fields over time."""

from pathlib import Path
from typing import Sequence

import numpy as np
from matplotlib.animation import FFMpegWriter
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from shtc import Snapshot, Snapshots
from shtc_tools import figures
from shtc_tools.command import Failure, note
from shtc_tools.plot.fields import Picture

MOST_FRAMES = 200


def frames(snapshots: Snapshots) -> list[Snapshot]:
    """Evenly spaced ones, of those that hold what the last does."""
    stride = -(-len(snapshots) // MOST_FRAMES)
    alike = list(filter(snapshots[-1].is_like, snapshots[(len(snapshots) - 1) % stride::stride]))
    if len(alike) < len(snapshots):
        note(f"animating {len(alike)} of {len(snapshots)} snapshots")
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
