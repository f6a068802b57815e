"""The look that all figures share."""

import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes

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


def explain(axes: Axes, why: str) -> None:
    """In the place of a panel that has nothing to show."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, textwrap.fill(why, 44), ha="center", va="center", color=MUTED, transform=axes.transAxes)


def legend_above(axes: Axes, handles: Sequence[Artist] = ()) -> None:
    """In one row over the panel, where it hides nothing."""
    if entries := list(handles) or axes.get_legend_handles_labels()[0]:
        axes.legend(handles=entries, loc="lower right", bbox_to_anchor=(1, 1), ncols=len(entries), borderaxespad=0)
