"""Straight lines that give a model the mean and the variance of the measurements.

Least squares would shrink the variance, and with it the energy and the storms.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from swellbook.core.arrays import Floats, Ints, Mask, Rows
from swellbook.core.clock import DAY
from swellbook.study.correlate.pairs import LEAST_PAIRS, Pairs
from swellbook.study.skill import correlation, mean_direction

# Sectors with pairs on fewer days than this share one line.
_LEAST_DAYS = 150
# A variable with this correlation to the height has nothing of its own to rescale.
_ALL_BUT_HEIGHT = 0.98


class Line(NamedTuple):
    """offset + slope × the model's value + rise × the model's height."""

    offset: float
    slope: float
    rise: float = 0.0

    @classmethod
    def between(cls, pairs: Pairs, name: str) -> Self:
        """A period also gets the measured correlation with the height, on which power and yield depend."""
        model, measured, height = pairs.model[name], pairs.measured[name], pairs.model["hm0"]
        spread = measured.std() / model.std() if np.ptp(model) > 1e-9 else 1.0
        has, wanted = correlation(model, height), correlation(measured, pairs.measured["hm0"])
        slope, rise = spread, 0.0
        if abs(has) < _ALL_BUT_HEIGHT and np.isfinite(wanted):
            slope = spread * np.sqrt((1 - wanted**2) / (1 - has**2))
            rise = (wanted * measured.std() - has * slope * model.std()) / height.std()
        return cls(float(measured.mean() - slope * model.mean() - rise * height.mean()), float(slope), float(rise))


@dataclass(frozen=True, eq=False)
class Correction:
    sectors: int
    # For each variable, by the sector of the model's direction. The key None is for all other sea states.
    lines: dict[str, dict[int | None, Line]]
    # Degrees clockwise.
    turn: float
    # The lowest that was measured of the height, and of each period over the root of the height.
    floors: dict[str, float]

    @classmethod
    def fit(cls, pairs: Pairs, periods: Iterable[str], sectors: int) -> Self:
        measured, model, sector = pairs.measured, pairs.model, _sector_of(pairs.model, sectors)
        lines, floors = {}, {}
        for name in ("hm0", *periods):
            scale = _floor_scale(name, measured["hm0"])
            known = np.isfinite(measured[name] + model[name]) & (scale > 0)
            if known.sum() >= LEAST_PAIRS:
                groups = _groups(pairs.time, sector, known, sectors)
                lines[name] = {key: Line.between(pairs.part(own), name) for key, own in groups.items()}
                floors[name] = float((measured[name][known] / scale[known]).min())
        turns = (measured["direction"] - model["direction"])[np.isfinite(measured["direction"] + model["direction"])]
        return cls(sectors, lines, mean_direction(turns) if turns.size >= LEAST_PAIRS else 0.0, floors)

    def apply(self, model: Rows) -> Rows:
        """A line may run below zero, so no sea is made lower or steeper than any that was measured."""
        sector, corrected = _sector_of(model, self.sectors), {"direction": (model["direction"] + self.turn) % 360}
        for name, lines in self.lines.items():
            offset, slope, rise = np.array([lines.get(at, lines[None]) for at in range(self.sectors + 1)])[sector].T
            line = offset + slope * model[name] + rise * model["hm0"]
            floor = self.floors[name] * _floor_scale(name, corrected.get("hm0", model["hm0"]))
            corrected[name] = np.maximum(line, np.minimum(floor, model[name]))
        return corrected

    def formulae(self) -> Iterator[str]:
        """A prime marks the model's value."""
        for name, lines in self.lines.items():
            for sector, (offset, slope, rise) in lines.items():
                terms = f"{offset:.3f} + {slope:.4f} {name.capitalize()}'" + (f" + {rise:.4f} Hm0'" if rise else "")
                elsewhere = ", from other directions" if len(lines) > 1 else ""
                where = elsewhere if sector is None else f", from {sector * 360 / self.sectors:g} degrees"
                yield f"{name.capitalize()} = {terms.replace('+ -', '- ')}{where}"
        if self.turn:
            yield f"Direction = Direction' {'-+'[self.turn > 0]} {abs(self.turn):.1f} degrees"


def _floor_scale(name: str, hm0: Floats) -> Floats:
    return np.ones(hm0.size) if name == "hm0" else np.sqrt(hm0)


def _sector_of(model: Rows, sectors: int) -> Ints:
    """From 0 for north. One beyond the last where the direction is unknown."""
    return np.nan_to_num(np.floor(model["direction"] * sectors / 360 + 0.5) % sectors, nan=sectors).astype(int)


def _groups(time: Floats, sector: Ints, known: Mask, sectors: int) -> dict[int | None, Mask]:
    """The pairs of each sector that has enough. The rest get a line of their own, or else that of all the pairs."""

    def is_enough(chosen: Mask) -> bool:
        return np.unique(time[chosen] // DAY).size >= _LEAST_DAYS

    filled = [each for each in range(sectors) if sectors > 1 and is_enough(known & (sector == each))]
    rest = known & ~np.isin(sector, filled)
    return {**{each: known & (sector == each) for each in filled}, None: rest if is_enough(rest) else known}
