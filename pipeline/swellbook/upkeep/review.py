"""The flagged stretches of an archive that await a person's verdict, the gravest first."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from swellbook.climate.extremes_storms import STORM_GAP
from swellbook.core.arrays import Floats, Ints, Mask, Rows
from swellbook.core.clock import DAY, HOUR, Interval, to_datetime64, to_iso
from swellbook.core.rows import fired_tests, fires, plain, significant_height, take
from swellbook.core.station import Station
from swellbook.core.variables import TESTS, Flag
from swellbook.store.archive import read_columns
from swellbook.store.decisions import Decisions
from swellbook.store.layout import StationStore, Version

# What a stretch may change in a study, the gravest first.
EFFECTS = ("the highest sea", "the highest wave", "a year's highest sea", "a storm's peak")
# Flagged sea states with at most this many seconds between them belong to one stretch.
_SAME_STRETCH = 3 * HOUR
# A study may choose its own threshold, so the list allows for more storms a year than the automatic one gives.
_STORMS_A_YEAR = 10


def flagged_stretches(station: Station, store: Path, within: Interval) -> list[dict[str, Any]]:
    """Plain values, ready for JSON. Each stretch is weighed against the whole archive, whatever `within` is."""
    version = StationStore(store, station.name).require_current()
    rows = read_columns(version, ["end", "hm0", "h13", "hmax", "qc", "qc_automatic", "qc_direction", *TESTS])
    waiting = _awaits_a_verdict(rows, version)
    # The figures that stand whatever is decided come from the usable sea states that wait for nothing.
    study = _Study(rows, settled=~waiting & (rows["qc"] <= Flag.SUSPECT))
    events = [
        _describe(rows, members, study.effect_of(members))
        for members in _stretches(rows, waiting)
        if rows["time"][members[-1]] >= within[0] and rows["time"][members[0]] < within[1]
    ]
    return sorted(events, key=_gravity)


def _awaits_a_verdict(rows: Rows, version: Version) -> Mask:
    """An exclusion is a person's verdict too. A verdict on the directions settles a flag that only they drew."""
    others = [rows[name] for name in TESTS if name != "qc_check_ratio"]
    waiting = fires(rows["qc_automatic"]) & ~fires(rows["qc_excluded"])
    only_directions = ~fires(np.array(others)).any(axis=0)
    for verdict in Decisions.of(version).verdicts:
        waiting &= ~(verdict.covers(rows) & (only_directions | (verdict.what == "all")))
    return waiting


def _stretches(rows: Rows, waiting: Mask) -> Iterator[Ints]:
    """Neighbours in the archive belong together even where sea states come less often than `_SAME_STRETCH`."""
    index = np.flatnonzero(waiting)
    pause = rows["time"][index[1:]] - rows["end"][index[:-1]]
    joined = (pause <= _SAME_STRETCH) | ((np.diff(index) == 1) & (pause <= DAY))
    return (members for members in np.split(index, np.flatnonzero(~joined) + 1) if members.size)


class _Study:
    """The maxima and the storms of an archive, as far as they are needed to weigh a stretch."""

    def __init__(self, rows: Rows, settled: Mask) -> None:
        self._time, self._height, self._hmax = rows["time"], significant_height(rows), rows["hmax"]
        self._settled = np.where(settled, self._height, np.nan)
        self._years = to_datetime64(self._time).astype("M8[Y]")
        self._highest_sea, self._highest_wave = _highest(self._settled), _highest(self._hmax[settled])
        self._yearly = {year: _highest(self._settled[self._years == year]) for year in np.unique(self._years)}
        self._least_storm = self._storm_threshold()

    def effect_of(self, members: Ints) -> str | None:
        """The gravest figure that differs with whether these sea states are passed or failed."""
        peak = members[np.nan_to_num(self._height[members], nan=-1).argmax()]
        height, time = self._height[peak], self._time[peak]
        around = self._settled[slice(*self._time.searchsorted([time - STORM_GAP, time + STORM_GAP]))]
        moves = (
            height > self._highest_sea,
            _highest(self._hmax[members]) > self._highest_wave,
            any(
                _highest(self._height[members[self._years[members] == year]]) > self._yearly[year]
                for year in {*self._years[members]}
            ),
            height >= self._least_storm and height > _highest(around),
        )
        return next((effect for effect, moved in zip(EFFECTS, moves, strict=True) if moved), None)

    def _storm_threshold(self) -> float:
        """The lowest of the storms, found among the highest settled seas of blocks as long as a storm."""
        known = np.isfinite(self._settled)
        blocks, firsts = np.unique(self._time[known] // (2 * STORM_GAP), return_index=True)
        if not blocks.size:
            return 0.0
        peaks = np.sort(np.maximum.reduceat(self._settled[known], firsts))
        return float(peaks[-int(np.ceil(_STORMS_A_YEAR * blocks.size * 2 * STORM_GAP / (365 * DAY)))])


def _highest(values: Floats) -> float:
    return float(np.fmax.reduce(values, initial=0))


def _describe(rows: Rows, members: Ints, effect: str | None) -> dict[str, Any]:
    own, last = take(rows, members), members[-1]
    height, end = significant_height(own), rows["end"][last]
    if end <= rows["time"][last]:
        # A row of a table has no length, and a verdict must run past its stamp and stop at the next.
        end = min([end + HOUR, *rows["time"][last + 1 : last + 2]])
    return {
        "start": to_iso(np.floor(own["time"][0])),
        "end": to_iso(np.floor(end) if np.floor(end) > rows["time"][last] else end),
        "sea_states": int(members.size),
        "failed": int((own["qc_automatic"] == Flag.FAILED).sum()),
        "unflagged_between": int(last - members[0] + 1 - members.size),
        "highest": plain(np.fmax.reduce(height)),
        "highest_at": to_iso(own["time"][np.nanargmax(height)]) if np.isfinite(height).any() else None,
        "moves": effect,
        "tests": dict(fired_tests(own).most_common()),
    }


def _gravity(event: dict[str, Any]) -> tuple[float, ...]:
    """Those that move a figure go by their height. The rest go by their length, and those with no values come last."""
    if event["moves"]:
        return EFFECTS.index(event["moves"]), -(event["highest"] or 0)
    return len(EFFECTS) + (event["highest"] is None), -event["sea_states"], -(event["highest"] or 0)
