"""Wave groups: runs of high waves, the envelope, and how the energy comes and goes. Nothing bridges a gap."""

import math

import numpy as np
from scipy.fft import ifft, next_fast_len, rfft

from swellbook.analysis.crossings import Waves
from swellbook.analysis.masked import ratio
from swellbook.analysis.series import as_rows
from swellbook.core.arrays import Floats
from swellbook.core.kernels import kernel, square

# The part of the spectrum that makes the groups, in units of the peak frequency.
_GROUP_BAND = (0.5, 1.5)
_LEAST_PAIRS = 10
# Heights whose variance is under this share of their mean square are all alike, and have no correlation.
_ALIKE = 1e-9


@kernel(microseconds=4)
def _tally_runs(start: Floats, period: Floats, height: Floats, threshold: Floats, out: Floats) -> None:
    """Per row: high waves, runs, spacings and their total, and pairs of neighbours with the sums of their heights."""
    for r in range(len(height)):
        last_run = -1
        for i in range(height.shape[1]):
            now = height[r, i]
            follows = i > 0 and abs(start[r, i] - start[r, i - 1] - period[r, i - 1]) < 1e-6
            before = height[r, i - 1] if follows else 0.0
            if follows:
                for column, value in enumerate((1.0, before + now, square(before) + square(now), before * now)):
                    out[4 + column, r] += value
            else:
                last_run = -1
            if now > threshold[r]:
                out[0, r] += 1
                if before <= threshold[r]:
                    out[1, r] += 1
                    if last_run >= 0:
                        out[2, r], out[3, r] = out[2, r] + 1, out[3, r] + i - last_run
                    last_run = i


def counted_runs(waves: Waves, threshold: Floats) -> dict[str, Floats]:
    """Runs of waves higher than each record's `threshold`, and the correlation of successive heights."""
    tallies = np.zeros((8, len(threshold)))
    _tally_runs(as_rows(waves.start), as_rows(waves.period), as_rows(waves.height), threshold, tallies)
    high, runs, spacings, spaced, pairs, total, squares, products = tallies
    mean, mean_square = ratio(total, 2 * pairs), ratio(squares, 2 * pairs)
    variance = mean_square - mean**2
    varied = (pairs >= _LEAST_PAIRS) & (variance > _ALIKE * mean_square)
    return {
        "run_length": ratio(high, runs),
        "run_spacing": ratio(spaced, spacings),
        "height_correlation": ratio(ratio(products, pairs) - mean**2, np.where(varied, variance, 0)),
    }


def _in_group_band(freq: Floats, tp: Floats) -> Floats:
    relative = freq * tp[:, None]
    return ((relative > _GROUP_BAND[0] - 1e-9) & (relative < _GROUP_BAND[1] + 1e-9)).astype(np.float32)


def group_band(freq: Floats, edges: Floats, density: Floats, tp: Floats) -> tuple[Floats, Floats, Floats]:
    """Hm0, Tm02 and the narrowness ν of the spectrum from 0.5 to 1.5 times the peak frequency."""
    variance = np.where(np.isnan(density), 0, density) * np.diff(edges) * _in_group_band(freq, tp)
    m0, m1, m2 = ((variance * freq**order).sum(axis=-1) for order in range(3))
    nu_squared = ratio(m0 * m2, m1**2) - 1
    return 4 * np.sqrt(m0), np.sqrt(ratio(m0, m2)), np.sqrt(np.where(nu_squared > _ALIKE, nu_squared, np.nan))


def envelope_run(elevation: Floats, rate: float, tp: Floats, amplitude: Floats) -> Floats:
    """The mean time in s for which the Hilbert envelope of the group band stays above `amplitude`."""
    missing, size = np.isnan(elevation), next_fast_len(elevation.shape[-1], real=True)
    # Single precision halves the cost, and is ample for a comparison with a threshold.
    transform = rfft(np.where(missing, 0, elevation).astype(np.float32), size)
    transform *= _in_group_band(np.fft.rfftfreq(size, 1 / rate), tp)
    envelope = 2 * abs(ifft(transform, size)[:, : elevation.shape[-1]])
    above, below = (envelope > amplitude[:, None]) & ~missing, (envelope <= amplitude[:, None]) & ~missing
    # Each whole run has two ends. One that is cut short by a gap has one, and so counts as half a run.
    ends = ((above[:, 1:] & below[:, :-1]) | (below[:, 1:] & above[:, :-1])).sum(axis=-1)
    return ratio(2 * above.sum(axis=-1), ends) / rate


@kernel(microseconds=2)
def _tally_windows(rows: Floats, length: int, out: Floats) -> None:
    """Per row: the windows without a gap, and the sums of their energies and of the squares of those."""
    for r in range(len(rows)):
        unbroken, energy = 0, 0.0
        count = total = squares = 0.0
        for i in range(rows.shape[1]):
            if math.isnan(rows[r, i]):
                unbroken, energy = 0, 0.0
                continue
            unbroken, energy = unbroken + 1, energy + square(rows[r, i])
            if unbroken > length:
                energy -= square(rows[r, i - length])
            if unbroken >= length:
                count, total, squares = count + 1, total + energy, squares + square(energy)
        out[0, r], out[1, r], out[2, r] = count, total, squares


def energy_variation(elevation: Floats, length: int) -> Floats:
    """Standard deviation over mean of η², once averaged over `length` samples. It needs three such lengths."""
    tallies = np.empty((3, len(elevation)))
    _tally_windows(as_rows(elevation), length, tallies)
    count, total, squares = tallies
    return np.where(count > 2 * length, np.sqrt(np.maximum(ratio(count * squares, total**2) - 1, 0)), np.nan)
