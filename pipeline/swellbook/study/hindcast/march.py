"""The wind sea through time: it grows by equivalent duration, and decays when the wind drops or turns."""

import math
from dataclasses import dataclass

import numpy as np

from swellbook.core.arrays import Floats, Mask, Rows
from swellbook.core.clock import DAY, HOUR
from swellbook.core.kernels import kernel, kernel_part, square
from swellbook.study.hindcast.fetch import Fetch
from swellbook.study.hindcast.laws import Law
from swellbook.theory.dispersion import GRAVITY

# The wind is interpolated over a step up to this long. A longer one is a gap.
LONGEST_STEP = 6 * HOUR + 600
_SUBSTEP = 900.0
_SECTORS = 24
# m/s: the ordinary wind whose time of growth is the spin-up.
_SPIN_UP_WIND = 10.0
_OLDEST_SEA = 2 * DAY
# Short waves die first, so the period falls this many times more slowly than the height.
_PERIOD_LAG = 3.0


@dataclass(frozen=True)
class Tuning:
    wind_factor: float = 1.0
    fetch_factor: float = 1.0
    # The time in which a sea decays to 1/e, over the time that the wind needed to raise it.
    decay_ratio: float = 0.5
    # Metres of steady swell, added in energy.
    swell_hm0: float = 0.0


class March:
    """A wind record on steps short enough that its own step does not matter."""

    def __init__(self, wind: Rows, fetch: Fetch, law: Law) -> None:
        self.time, self._law = wind["time"], law
        steps = np.diff(self.time, prepend=-np.inf)
        self._restarts = steps > LONGEST_STEP
        steps[self._restarts] = 0
        counts = np.ceil(steps / _SUBSTEP).astype(int).clip(1)
        self._last = counts.cumsum() - 1
        self._steps = np.repeat(steps / counts, counts)
        to_go = np.repeat(self._last, counts) - np.arange(self._steps.size) + 0.5
        middles = np.repeat(self.time, counts) - to_go * self._steps
        self._speed = np.interp(middles, self.time, wind["wind_speed"])
        self._direction = np.zeros(middles.size)
        self._has_direction = known = np.isfinite(wind["wind_direction"])
        if known.any():
            turning = np.unwrap(wind["wind_direction"][known], period=360)
            self._direction = np.interp(middles, self.time[known], turning) % 360
        self._fetch = fetch.toward(self._direction)
        self.spin_up = min(float(law.duration(_SPIN_UP_WIND, fetch.lengths.max())), DAY)
        # Height and period against duration, all scaled by g and the wind. At a speed of g, so is a second.
        ages = np.append(0, np.geomspace(1, 1e7, 600))
        sea = law.growth(GRAVITY, duration=ages)
        # It ends where growth does, so that a height tells an age.
        curve = ages, sea.height / GRAVITY, sea.period / law.period_over_tp
        self._curve = np.array([values[: sea.height.argmax() + 1] for values in curve])

    @property
    def settled(self) -> Mask:
        """The stamps at which the march has forgotten that it started from a calm."""
        started = np.maximum.accumulate(np.where(self._restarts, self.time, -np.inf))
        return self.time - started >= self.spin_up

    def run(self, tuning: Tuning) -> Rows:
        """At each stamp, `hm0` of the whole sea, and `hm0_sea`, `tp` and `dm` of the wind sea."""
        winds = self._speed * tuning.wind_factor * _along_sectors()[:, None]
        ceilings = self._law.growth(winds, self._fetch * tuning.fetch_factor).height
        height, period, direction = _march(
            self._steps, winds, ceilings, self._direction, self._curve, tuning.decay_ratio
        )[:, self._last]
        return {
            "time": self.time,
            "hm0": np.hypot(height, tuning.swell_hm0),
            "hm0_sea": height,
            "tp": np.where(height > 0, period, np.nan),
            "dm": np.where((height > 0) & self._has_direction, direction, np.nan),
        }


def _along_sectors() -> Floats:
    """The share of the wind that blows along its own sector, the next, and so on short of a right angle."""
    return np.cos(np.arange(_SECTORS // 4) * 2 * np.pi / _SECTORS)


@kernel_part
def _look_up(value: float, given: Floats, wanted: Floats) -> float:
    """Linear interpolation, without the arrays that np.interp would allocate."""
    above = max(int(np.searchsorted(given, value)), 1)
    if above == given.size:
        return wanted[-1]
    share = (value - given[above - 1]) / (given[above] - given[above - 1])
    return wanted[above - 1] + share * (wanted[above] - wanted[above - 1])


@kernel_part
def _advance(sea: Floats, step: float, wind: float, ceiling: float, curve: Floats, decay_ratio: float) -> None:
    """Move one sector's height, period and age on by a step."""
    height, period, age = sea[0], sea[1], sea[2]
    length, time = square(wind) / GRAVITY, wind / GRAVITY
    if height < ceiling:
        equivalent = _look_up(height / length, curve[1], curve[0]) * time
        grown = min(_look_up((equivalent + step) / time, curve[0], curve[1]) * length, ceiling)
        # The old sea's age lives on by its share of the energy, so that a breath of wind changes it little.
        inherited = (age - min(equivalent, _OLDEST_SEA)) * (height / grown) ** 2
        height, age = grown, min(_look_up(grown / length, curve[1], curve[0]) * time, _OLDEST_SEA) + inherited
    decay = step / max(decay_ratio * age, 1.0)
    if height > ceiling:
        height = ceiling + (height - ceiling) * math.exp(-decay)
    period *= math.exp(-decay / _PERIOD_LAG)
    if ceiling > 0:
        period = max(period, _look_up(min(height, ceiling) / length, curve[1], curve[2]) * time)
    sea[0], sea[1], sea[2] = height, period, age


@kernel(microseconds=30)
def _march(
    steps: Floats, winds: Floats, ceilings: Floats, direction: Floats, curve: Floats, decay_ratio: float
) -> Floats:
    """Height, period and direction of the highest sector after each step. A step of 0 starts from a calm."""
    found, seas, width = np.zeros((3, steps.size)), np.zeros((_SECTORS, 3)), 360 / _SECTORS
    for index in range(steps.size):
        if steps[index] == 0:
            seas[:] = 0
            continue
        highest = own = int(direction[index] / width + 0.5) % _SECTORS
        for sector in range(_SECTORS):
            apart = min((sector - own) % _SECTORS, (own - sector) % _SECTORS)
            wind, ceiling = (winds[apart, index], ceilings[apart, index]) if apart < len(winds) else (0.0, 0.0)
            _advance(seas[sector], steps[index], wind, ceiling, curve, decay_ratio)
        for sector in range(_SECTORS):
            if seas[sector, 0] > seas[highest, 0]:
                highest = sector
        found[0, index], found[1, index] = seas[highest, 0], seas[highest, 1]
        found[2, index] = direction[index] if highest == own else highest * width
    return found
