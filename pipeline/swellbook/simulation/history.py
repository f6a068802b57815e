"""Years of an invented ocean coast: a swell and a wind sea that follow the seasons and the weather."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swellbook.analysis.direction import directional_parameters
from swellbook.analysis.moments import spectral_parameters
from swellbook.core.arrays import Floats
from swellbook.core.clock import DAY, HOUR, YEAR
from swellbook.simulation.formats import NOTICE, csv_rows, whole_seconds
from swellbook.simulation.sea import Sea, System
from swellbook.theory.dispersion import GRAVITY
from swellbook.theory.spectra import jonswap

_SHORTEST_PERIOD = 4.0
# Hm0 approaches the lesser of this many metres and this share of the depth, and never reaches it.
_HIGHEST, _HIGHEST_IN_DEPTHS = 14.0, 0.6
# Of the swell and of the wind sea.
_SPREADS, _GAMMAS = (18.0, 32.0), (3.3, 2.0)
# The weather is drawn at this step. It remembers for these times: the season's character, the swell's height, period
# and direction, the wind sea's height, steepness and direction, and the scatter of one record.
_STEP = 3 * HOUR
_MEMORIES = np.array([40, 0.9, 0.8, 1.5, 0.35, 0.3, 0.6, 0.04]) * DAY
_EDGES = np.geomspace(0.035, 0.58, 65)
_FREQ = (_EDGES[1:] + _EDGES[:-1]) / 2
_BLOCK = 2048
# The unit and decimals of each column.
_COLUMNS = {
    "hm0": ("m", 3),
    **dict.fromkeys(("tp", "te", "tm02"), ("s", 2)),
    **dict.fromkeys(("dp", "dm", "power_direction"), ("degree true", 1)),
    "power": ("W/m", 0),
    **dict.fromkeys(("epsilon0", "directionality"), ("", 3)),
}


class History(NamedTuple):
    # Seconds since 1970.
    time: Floats
    # Along (time, system): the swell, then the wind sea.
    hm0: Floats
    tp: Floats
    direction: Floats

    def part(self, index: slice | np.ndarray) -> "History":
        return History(*(values[index] for values in self))

    def seas(self) -> Iterator[Sea]:
        for state in np.stack(self[1:], axis=-1).tolist():
            yield [
                System(hm0, tp, direction, spread, gamma=gamma)
                for (hm0, tp, direction), spread, gamma in zip(state, _SPREADS, _GAMMAS, strict=True)
            ]


def _weather(elapsed: Floats, seed: int) -> Iterator[Floats]:
    """Smooth, independent series of unit variance, which do not depend on how often they are sampled."""
    for number, memory in enumerate(_MEMORIES):
        lags = np.arange(1, 10 * memory / _STEP) * _STEP / memory
        kernel = lags * np.exp(-lags)
        knots = int(elapsed[-1] / _STEP) + 2
        noise = np.random.default_rng([seed, number, 1]).standard_normal(knots + kernel.size - 1)
        yield np.interp(elapsed / _STEP, np.arange(knots), np.convolve(noise, kernel / np.linalg.norm(kernel), "valid"))


def _period(hm0: Floats, steepness: Floats | float) -> Floats:
    return np.sqrt(2 * np.pi * hm0 / (GRAVITY * steepness))


def simulate_history(time: Floats, seed: int, depth: float = np.inf) -> History:
    """Sea states at rising times, in seconds since 1970. They are highest in mid-January."""
    mood, ocean, reach, track, wind, youth, veer, scatter = _weather(time - time[0], seed)
    winter = np.cos(2 * np.pi * (time - 15 * DAY) / YEAR)
    season = np.exp(0.33 * winter + 0.08 * mood + 0.045 * scatter)
    hm0 = season * np.array([1.45 * np.exp(0.38 * ocean), 0.85 * np.exp(0.3 * ocean + 0.48 * wind)])
    limit, whole = min(_HIGHEST, _HIGHEST_IN_DEPTHS * depth), np.hypot(*hm0)
    hm0 *= limit * np.tanh(whole / limit) / whole
    swell_tp = np.maximum(
        10.8 * np.exp(0.1 * winter + 0.07 * ocean + 0.33 * np.tanh(reach / 2.5)), _period(hm0[0], 0.025)
    )
    sea_tp = np.maximum(_period(hm0[1], 0.031 + 0.008 * np.tanh(youth)), _SHORTEST_PERIOD)
    direction = np.array([290 - 10 * winter + 16 * track, 265 - 25 * winter + 55 * veer / np.hypot(1, hm0[1] / 2)])
    # Periods in tenths of a second share a few hundred shapes of spectrum, which are then worked out once each.
    return History(time, hm0.T, np.array([swell_tp, sea_tp]).T.round(1), direction.T % 360)


def parameters(history: History, depth: float = np.inf) -> dict[str, Floats]:
    """The parameters of each sea state's spectrum, by variable name."""
    periods, which = np.unique(history.tp, return_inverse=True)
    shapes = jonswap(_FREQ, 1, periods[:, None], np.array(_GAMMAS)[:, None, None])
    shapes /= 16 * (shapes @ np.diff(_EDGES))[..., None]
    which = which.reshape(history.tp.shape)
    # The first two harmonics of cos-2s spreading.
    s, turn = 2 / np.radians(_SPREADS) ** 2 - 1, np.exp(1j * np.radians(history.direction))
    first, second = turn * s / (s + 1), turn**2 * s * (s - 1) / ((s + 1) * (s + 2))
    harmonics = np.stack([first.real, first.imag, second.real, second.imag], axis=1)
    blocks = []
    for start in range(0, len(which), _BLOCK):
        part = slice(start, start + _BLOCK)
        systems = history.hm0[part, :, None] ** 2 * shapes[[0, 1], which[part]]
        density = np.maximum(systems.sum(axis=1), 1e-300)
        a1, b1, a2, b2 = (harmonics[part] @ (systems / density[:, None])).swapaxes(0, 1)
        directions = directional_parameters(_FREQ, _EDGES, density, a1, b1, a2, b2, depth)
        blocks.append(spectral_parameters(_FREQ, _EDGES, density, depth) | directions)
    return {name: np.concatenate([block[name] for block in blocks]) for name in _COLUMNS}


def parameter_table(history: History, depth: float = np.inf) -> Iterator[bytes]:
    """The pieces of a CSV file that a station can read."""
    titles = (f"{name} ({unit})" if unit else name for name, (unit, _) in _COLUMNS.items())
    yield f"# {NOTICE}\ntime (UTC),{','.join(titles)}\n".encode()
    columns = (values.round(_COLUMNS[name][1]) for name, values in parameters(history, depth).items())
    yield csv_rows(whole_seconds(history.time), *columns)
