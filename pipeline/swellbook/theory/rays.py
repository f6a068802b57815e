"""Wave rays over a grid of depths."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swellbook.core.arrays import Floats, Mask
from swellbook.theory.dispersion import positive, wavenumber
from swellbook.theory.propagation import wavelength
from swellbook.theory.shoaling import shoaling_coefficient

# In grid spacings: the step along a ray, and the distance to the twin that measures how the rays spread.
_STEP, _APART = 0.5, 1e-4


class Rays(NamedTuple):
    """Points half a grid spacing apart along the last axis, and NaN after a ray has ended."""

    # In m: east and north of the grid's first point, and the depth there.
    x: Floats
    y: Floats
    depth: Floats
    # Where the waves come from, in degrees clockwise from north.
    direction: Floats
    # Kr and Ks since the start. Kr is NaN from where a ray has crossed its neighbours.
    refraction: Floats
    shoaling: Floats


class _Bed:
    """A state holds x, y and the heading of travel, anticlockwise from east, along its first axis."""

    def __init__(self, depth: ArrayLike, spacing: float, frequency: Floats, min_depth: float) -> None:
        # Slow to import, and every run imports this package.
        from scipy.interpolate import RectBivariateSpline

        grid = np.asarray(depth, float)
        if grid.ndim != 2 or min(grid.shape) < 4:
            raise ValueError("`depth` must be a grid of at least 4 by 4 points, with rows from south to north")
        if not (grid > min_depth).any():
            raise ValueError("`depth` holds no water deeper than `min_depth`; depths are positive, and land is not")
        deep = max(np.max(grid, where=np.isfinite(grid), initial=0), np.nanmax(wavelength(frequency, np.inf)))
        north, east = (spacing * np.arange(size) for size in grid.shape)
        self.spline = RectBivariateSpline(east, north, np.nan_to_num(grid, posinf=float(deep), neginf=0).T)
        self.width, self.length, self.frequency, self.min_depth = east[-1], north[-1], frequency, min_depth

    def holds(self, state: Floats) -> Mask:
        x, y, _ = state
        return (x >= 0) & (x <= self.width) & (y >= 0) & (y <= self.length) & (self.spline.ev(x, y) >= self.min_depth)

    def deepening(self, state: Floats) -> tuple[Floats, Floats]:
        """The gain in depth per metre ahead, and per metre to the left."""
        x, y, heading = state
        gradient = (self.spline.ev(x, y, dx=1) + 1j * self.spline.ev(x, y, dy=1)) * np.exp(-1j * heading)
        return gradient.real, gradient.imag

    def change(self, state: Floats) -> Floats:
        """Per metre along the ray, which bends toward the side where the crests are slower."""
        x, y, heading = state
        depth = np.maximum(self.spline.ev(x, y), self.min_depth / 2)
        k = wavenumber(self.frequency, depth)
        twice = np.minimum(2 * k * depth, 100)
        return np.array(
            [np.cos(heading), np.sin(heading), -2 * k / (np.sinh(twice) + twice) * self.deepening(state)[1]]
        )

    def advance(self, state: Floats, step: float) -> Floats:
        """One Runge-Kutta step of fixed length, so that a ray and its twin stay abreast."""
        first = self.change(state)
        second = self.change(state + step / 2 * first)
        third = self.change(state + step / 2 * second)
        return state + step / 6 * (first + 2 * second + 2 * third + self.change(state + step * third))

    def twin(self, state: Floats, apart: float) -> Floats:
        """To the left and on the same depth contour, along which the incoming direction is taken to be uniform."""
        ahead, left = self.deepening(state)
        offset = apart * np.exp(1j * state[2]) * (1j - left * ahead / (ahead**2 + 1e-6 * left**2 + 1e-30))
        return state + np.array([offset.real, offset.imag, np.zeros_like(ahead)])


def trace_rays(
    depth: ArrayLike,
    spacing: float,
    frequency: ArrayLike,
    x: ArrayLike,
    y: ArrayLike,
    direction: ArrayLike,
    min_depth: float = 0.5,
) -> Rays:
    """Follow waves of a `frequency` in Hz from the points `x`, `y`, at which they come from `direction` in degrees.

    `depth[row, column]` is in m at x = column × `spacing` m east and y = row × `spacing` m north; land is 0, negative
    or NaN. The four arguments that describe a ray broadcast. A ray ends at the grid's edge, at `min_depth` m, or
    after twice the grid's circumference.
    """
    heading = np.radians(270 - np.asarray(direction, float))
    freq, *start = np.broadcast_arrays(positive("frequency", frequency), np.asarray(x), np.asarray(y), heading)
    bed = _Bed(depth, float(positive("spacing", spacing)), freq, float(positive("min_depth", min_depth)))
    state, step = np.array(start, float), _STEP * spacing
    if not (alive := bed.holds(state)).all():
        raise ValueError("`x` and `y` must lie on the grid, in water at least `min_depth` deep")
    pair, path = np.stack([state, bed.twin(state, _APART * spacing)], axis=1), []
    for _ in range(int(4 * (bed.width + bed.length) / step)):
        path.append(np.where(alive, pair, np.nan))
        pair = np.where(alive, bed.advance(pair, step), pair)
        if not (alive := alive & bed.holds(pair[:, 0])).any():
            break
    (east, twin_east), (north, twin_north), (headings, _) = np.stack(path, axis=-1)
    width = (twin_north - north) * np.cos(headings) - (twin_east - east) * np.sin(headings)
    width = np.where(np.logical_and.accumulate(width > 0, axis=-1), width, np.nan)
    depths = np.where(np.isnan(east), np.nan, bed.spline.ev(east, north))
    shoaling = shoaling_coefficient(freq[..., None], depths, depths[..., :1])
    return Rays(east, north, depths, (270 - np.degrees(headings)) % 360, np.sqrt(width[..., :1] / width), shoaling)
