"""The look that all figures share."""

import base64
import io
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

# Inches. A4 between its margins is a little narrower, so lettering prints at about 8 points.
WIDTH = 8.4
# Okabe and Ito's colours, which stay apart for colour-blind readers.
MEASURED, THEORY, ALERT = "#0072b2", "#e69f00", "#d55e00"
SECOND, OTHER = "#009e73", "#cc79a7"
MUTED = "#666666"
# Perceptually even, and pale where there is no energy.
ENERGY = "magma_r"
# Perceptually even, for shares of time.
AMOUNT = "viridis_r"
MISSING = "#d4d4d4"

_STYLE = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "figure.constrained_layout.use": True,
    "font.size": 9.5,
    "grid.alpha": 0.35,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "savefig.dpi": 130,
    # A dollar sign in a file's or a station's name is not the start of a formula.
    "text.parse_math": False,
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save within this, so that a user's own matplotlib settings neither matter nor change."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows a figure that pyplot did not make only if it has this."""
        drawn = io.BytesIO()
        self.savefig(drawn, format="png")
        return drawn.getvalue()


def new_figure(height: float) -> Figure:
    return _Figure(figsize=(WIDTH, height))


def picture(figure: Figure) -> str:
    """A data address of the figure as SVG, which prints sharply."""
    drawn = io.BytesIO()
    figure.set_dpi(200)
    with matplotlib.rc_context({"svg.hashsalt": "swellbook"}):
        # `savefig` would draw the figure twice, the first time only to lay it out.
        FigureCanvasSVG(figure).print_svg(drawn, metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
    return "data:image/svg+xml;base64," + base64.b64encode(drawn.getvalue()).decode()


def explain(axes: Axes, why: str) -> None:
    """In the place of a panel that has nothing to show."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, textwrap.fill(why, 44), ha="center", va="center", color=MUTED, transform=axes.transAxes)


def legend_above(axes: Axes, handles: Sequence[Artist] = ()) -> None:
    """In one row over the panel, where it hides nothing."""
    if entries := list(handles) or axes.get_legend_handles_labels()[0]:
        axes.legend(handles=entries, loc="lower right", bbox_to_anchor=(1, 1), ncols=len(entries), borderaxespad=0)
