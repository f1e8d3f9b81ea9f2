"""A page that is laid out in pixels, in the colours that all the pictures share."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.transforms import IdentityTransform
from PIL import Image

from l2proc.files.atomic import replacing

INK = "#1f2933"
FAINT_INK = "#66727f"
RULE = "#c5ccd3"
ACCENT = "#d9480f"
BLUE = "#1c64a8"

MARGIN = 50
_DPI = 100


class Page:
    """Positions are in pixels from the top left corner."""

    def __init__(self, width: int, height: int, title: str, subtitle: str) -> None:
        self.width, self.height = width, height
        self.figure = Figure(figsize=(width / _DPI, height / _DPI), dpi=_DPI, facecolor="white")
        self.text(MARGIN, 40, title, size=17, weight="bold")
        self.text(MARGIN, 72, subtitle, size=11, color=FAINT_INK)

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        bottom = self.height - top - height
        box = (left / self.width, bottom / self.height, width / self.width, height / self.height)
        axes = self.figure.add_axes(box)
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[:].set_color(RULE)
        axes.tick_params(color=RULE, labelcolor=FAINT_INK, labelsize=10)
        return axes

    def text(self, x: float, y: float, text: str, **style: Any) -> None:
        style = {"size": 11, "color": INK, "va": "center", "parse_math": False, **style}
        self.figure.text(x, self.height - y, text, transform=IdentityTransform(), **style)

    def box(self, left: float, top: float, width: float, height: float, **style: Any) -> None:
        corner = left, self.height - top - height
        self.figure.add_artist(
            Rectangle(corner, width, height, transform=IdentityTransform(), **style)
        )

    def key(self, x: float, y: float, colour: Any, label: str) -> None:
        """One entry of a legend."""
        self.box(x, y - 9, 18, 18, facecolor=colour, edgecolor=FAINT_INK, linewidth=0.5)
        self.text(x + 26, y, label, size=10.5)

    def colour_bar(
        self, x: float, y: float, width: float, colours: ScalarMappable, label: str
    ) -> None:
        bar = self.figure.colorbar(
            colours,
            self.axes(x, y, width, 16),
            orientation="horizontal",
            extend="both",
            extendfrac=0.025,
        )
        bar.outline.set_visible(False)
        bar.ax.locator_params(axis="x", nbins=round(width / 70))
        bar.ax.ticklabel_format(axis="x", useOffset=False)
        self.text(x, y - 16, label, size=10.5)

    def save(self, path: Path) -> None:
        """Write a PNG atomically."""
        canvas = FigureCanvasAgg(self.figure)
        canvas.draw()
        picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        with replacing(path) as partial:
            picture.save(partial, "png", compress_level=3)
