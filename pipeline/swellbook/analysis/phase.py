"""Undoing the phase shift of an instrument's own filter, which bends the shapes of waves but not their spectrum."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import fft

from swellbook.analysis.series import as_rows, fill_gaps, mirror_into_gaps, pad_for_filter
from swellbook.core.arrays import Floats

# Seconds: beyond the memory of a filter that passes the longest swell, and over which a run fades out at its ends.
_PAD, _FADE = 120.0, 2.0


def undo_phase(series: Floats, rate: float, sections: Sequence[Sequence[float]], longest_gap: int) -> Floats:
    """The series as it would be had the filter's `sections` (b0 b1 b2 a0 a1 a2) changed amplitudes alone.

    Each run between gaps of over `longest_gap` samples is corrected by itself. Missing samples stay missing.
    """
    rows = as_rows(fill_gaps(series, longest_gap))
    for row in rows:
        edges = np.flatnonzero(np.diff(np.isnan(row), prepend=True, append=True))
        for start, stop in edges.reshape(-1, 2):
            row[start:stop] = _corrected_run(row[start:stop], rate, sections)
    return np.where(np.isnan(series), np.nan, rows.reshape(series.shape))


def _corrected_run(run: Floats, rate: float, sections: Sequence[Sequence[float]]) -> Floats:
    level = run.mean()
    padded, inside = pad_for_filter(run - level, round(_PAD * rate))
    delay = np.exp(-2j * np.pi * fft.rfftfreq(padded.size)[1:])
    response = np.prod([polyval(delay, section[:3]) / polyval(delay, section[3:]) for section in sections], axis=0)
    transform = fft.rfft(mirror_into_gaps(padded, round(_FADE * rate)))
    transform[1:] *= response.conj() / abs(response)
    return fft.irfft(transform, padded.size)[inside] + level
