"""The panels that show one sea state. Each draws plain arrays on axes that it is given."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator
from scipy.special import chdtri

from swellbook.core.arrays import Floats, Mask
from swellbook.core.grid import Grid
from swellbook.report.style import ALERT, ENERGY, MEASURED, MUTED, THEORY

COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def draw_record(axes: Axes, elevation: Floats, mended: Mask, rate: float) -> None:
    minutes = np.arange(elevation.size) / rate / 60
    axes.plot(minutes, elevation, color=MEASURED, linewidth=0.5)
    if mended.any():
        label = f"mended samples: {mended.sum()}"
        axes.plot(minutes[mended], elevation[mended], "o", color=ALERT, markersize=4, label=label)
    if (missing := np.isnan(elevation)).any():
        label, upright = f"missing samples: {missing.sum()}", axes.get_xaxis_transform()
        axes.fill_between(minutes, 0, 1, where=missing.tolist(), color="0.88", transform=upright, label=label)
    if mended.any() or missing.any():
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, borderaxespad=0)
    axes.set(xlabel="Time from the start (min)", ylabel="Elevation (m)", xlim=(0, elevation.size / rate / 60))


def _top_frequency(grid: Grid, efth: Floats, share: float) -> float:
    """A little above the frequency under which `share` of the energy lies, so that the waves fill the panel."""
    totals = np.nancumsum(efth * np.diff(grid.edges))
    last_seen = grid.edges[1:][~np.isnan(efth)][-1]
    return float(min(1.2 * grid.edges[1:][np.searchsorted(totals, share * totals[-1])], last_seen))


def draw_spectrum(axes: Axes, grid: Grid, efth: Floats, dof: float, cutoff: float) -> None:
    """`cutoff` in Hz and `dof` may be NaN. Limits stop at the cut-off, above which the spectrum is not measured."""
    axes.plot(grid.freq, efth, color=MEASURED, linewidth=1.4, label="estimate")
    if dof > 0:
        lower, upper = (np.where(grid.freq > cutoff, np.nan, efth) * dof / chdtri(dof, p) for p in (0.025, 0.975))
        label = f"95 % limits, {dof:.0f} degrees of freedom"
        axes.fill_between(grid.freq, lower, upper, color=MEASURED, alpha=0.2, linewidth=0, label=label)
    top = _top_frequency(grid, efth, 0.98)
    if cutoff < top:
        axes.axvline(cutoff, ymax=0.75, color=MUTED, linestyle="--", linewidth=1, label="pressure cut-off")
    axes.set(xlabel="Frequency (Hz)", ylabel="Variance density (m²/Hz)", xlim=(0, top))
    axes.set_ylim(0, 1.2 * axes.get_ylim()[1])
    axes.legend(loc="upper right")


def as_compass(axes: PolarAxes) -> None:
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_thetagrids(range(0, 360, 45), COMPASS)


def draw_polar_spectrum(axes: PolarAxes, grid: Grid, efth: Floats, shares: Floats) -> None:
    """`shares` runs along (band, sector), with the first sector centred on north."""
    sectors = shares.shape[-1]
    angles = (np.arange(sectors + 1) - 0.5) * 2 * np.pi / sectors
    density = efth[:, None] * shares * sectors / 360
    # On a linear scale the sharp peak of a maximum-entropy estimate would hide all else.
    mesh = axes.pcolormesh(angles, grid.edges, density, cmap=ENERGY, norm=PowerNorm(0.5, 0), rasterized=True)
    as_compass(axes)
    axes.set_ylim(0, _top_frequency(grid, efth, 0.9))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], prune="both"))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_rlabel_position(float(np.nansum(density, axis=0).argmax()) * 360 / sectors + 180)
    axes.tick_params(axis="y", labelsize=8, labelcolor=MUTED)
    axes.set_axisbelow(False)
    ticks = np.nanmax(density) * np.linspace(0, 1, 5) ** 2
    label = "Variance density (m²/Hz/degree)"
    axes.figure.colorbar(mesh, ax=axes, location="bottom", shrink=0.85, label=label, ticks=ticks, format="{x:.2g}")


def draw_heights(axes: Axes, heights: Floats, hm0: float) -> None:
    ordered = np.sort(heights)[::-1]
    percent = 100 * np.arange(1, ordered.size + 1) / (ordered.size + 1)
    rayleigh = np.geomspace(percent[0] / 2, 100, 200)
    axes.plot(hm0 * np.sqrt(np.log(100 / rayleigh) / 2), rayleigh, color=THEORY, label="Rayleigh, from Hm0")
    axes.plot(ordered, percent, ".", color=MEASURED, markersize=4, label=f"{ordered.size} waves")
    axes.set(xlabel="Wave height (m)", ylabel="Waves that are higher (%)", yscale="log", xlim=(0, None))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("")
    axes.legend(loc="lower left")
