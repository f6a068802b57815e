"""Times for samples that come faster than their stamps tick."""

from fractions import Fraction

import numpy as np

from swellbook.core.arrays import Floats, Ints
from swellbook.core.errors import NeedsSetting

_FRACTIONAL_RATES = (1.28, 2.5, 2.56, 3.84, 5.12, 6.4, 10.24, 12.5, 12.8)
# Spreadsheets drop the fraction of a second when they save, or the seconds altogether.
_TICKS = (60, 1)


def find_tick(time: Floats, values: list[Floats]) -> int | None:
    """The seconds to which stamps were cut, if different samples share them. Repeated rows are no such case."""
    shared = np.diff(time) == 0
    different = np.any([np.abs(np.diff(channel)) > 0 for channel in values], axis=0)
    if 10 * np.count_nonzero(shared & different) <= shared.size:
        return None
    known = time[np.isfinite(time)]
    for tick in _TICKS:
        if not (known % tick).any() and (tick == 1 or np.ptp(known) > 0):
            return tick
    raise NeedsSetting(
        "different samples share a stamp; choose one place with `select`, save the times with more decimals, "
        "or choose other `columns` for the time"
    )


def find_rate(time: Floats, tick: int) -> float:
    """Hz, from the number of rows in the ticks that have both their neighbours."""
    known = time[np.isfinite(time)]
    starts = np.flatnonzero(np.diff(known, prepend=-np.inf))
    follows = np.diff(known[starts]) == tick
    counts = np.diff(starts)[1:][follows[:-1] & follows[1:]]
    if counts.size:
        usual = np.median(counts)
        whole = counts[np.abs(counts - usual) <= 1]
        measured = (usual if np.mean(counts == usual) > 0.88 or not whole.size else whole.mean()) / tick
        rate = nearest_usual_rate(measured)
        if abs(rate - measured) <= 0.01 * rate + 1 / (tick * counts.size):
            return rate
    raise NeedsSetting("several samples share each stamp, and their rate cannot be told; set `sample_rate`")


def nearest_usual_rate(measured: float) -> float:
    return min((*_FRACTIONAL_RATES, max(1, round(measured))), key=lambda rate: abs(rate - measured))


def spread(time: Floats, tick: int, rate: float) -> Floats:
    """The earliest even times that fall within every stamp's tick, for each unbroken run of rows.

    The sums are of integers, so a sample gets the same time wherever its file starts.
    """
    ratio = Fraction(rate).limit_denominator(1000)
    per_second, per_sample = ratio.numerator, ratio.denominator
    rows = np.flatnonzero(np.abs(time) < 1e10)
    lags = time[rows].astype(np.int64) * per_second - rows * per_sample
    result = np.full(time.shape, np.nan)
    start = runs = 0
    while start < rows.size:
        end = start + _run_length(lags[start:], tick * per_second)
        seconds, rest = np.divmod(lags[start:end].max() + rows[start:end] * per_sample, per_second)
        result[rows[start:end]] = seconds + rest / per_second
        start, runs = end, runs + 1
        if runs > 10 + rows.size / (2 * tick * rate):
            raise NeedsSetting(f"its rows share stamps but do not run at {rate:g} Hz; sort them, or set `sample_rate`")
    return result


def _run_length(lags: Ints, tolerance: int) -> int:
    window = 64
    while True:
        part = lags[:window]
        outside = np.maximum.accumulate(part) - np.minimum.accumulate(part) >= tolerance
        if outside[-1]:
            return int(outside.argmax())
        if window >= lags.size:
            return lags.size
        window *= 8
