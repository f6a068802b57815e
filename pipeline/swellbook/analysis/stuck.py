"""Finding stretches in which a sensor repeats one value, and telling them from a calm sea that was rounded."""

import math

import numpy as np

from swellbook.analysis.series import as_rows
from swellbook.core.arrays import Floats, Mask
from swellbook.core.kernels import kernel, kernel_part

# A run is stuck if a record would hold one so long less often than this.
_CHANCE = 1e-3
# A natural run begins and ends within this many steps of the resolution.
_GENTLE_STEPS = 3.5
# Equal samples gather in lulls, so in a run that begins and ends gently only one in so many counts as evidence.
_LULL = 5


@kernel_part
def _survey(row: Floats, shortest: int) -> tuple[float, float, int]:
    """The smallest step, how often neighbours are equal (long runs counting as short), and the longest run."""
    resolution, equal, unequal, run, longest = np.inf, 0, 0, 1, 1
    last = np.nan
    for value in row:
        if math.isnan(value):
            continue
        step, last = abs(value - last), value
        if step == 0:
            run += 1
            equal += run <= shortest
            longest = max(longest, run)
        else:
            run = 1
            if step > 0:
                unequal += 1
                resolution = min(resolution, step)
    return resolution, equal / max(equal + unequal, 1), longest


@kernel()
def _mark(rows: Floats, shortest: int, stuck: Mask, resolutions: Floats) -> None:
    for r in range(rows.shape[0]):
        row = rows[r]
        resolutions[r], chance, longest = _survey(row, shortest)
        if longest < shortest:
            continue
        gentle = _GENTLE_STEPS * resolutions[r]
        known, start = np.flatnonzero(~np.isnan(row)), 0
        for end in range(1, known.size + 1):
            value = row[known[start]]
            if end < known.size and row[known[end]] == value:
                continue
            if end - start >= shortest:
                before, after = row[max(known[start] - 1, 0)], row[min(known[end - 1] + 1, row.size - 1)]
                abrupt = abs(before - value) > gentle or abs(after - value) > gentle
                if row.size * chance ** ((end - start - 1) / (1 if abrupt else _LULL)) < _CHANCE:
                    for member in range(start, end):
                        stuck[r, known[member]] = True
            start = end


def find_stuck(series: Floats, shortest: int) -> tuple[Mask, Floats]:
    """Which samples lie in an improbable run of `shortest` or more equal values, and each series' smallest step.

    Missing samples do not end a run. A series that never changes is flat and not stuck, and its smallest step is
    infinite.
    """
    rows = as_rows(series)
    stuck, resolution = np.zeros(rows.shape, bool), np.empty(len(rows))
    _mark(rows, shortest, stuck, resolution)
    return stuck.reshape(series.shape), resolution.reshape(series.shape[:-1])
