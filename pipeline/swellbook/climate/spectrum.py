"""The mean spectrum, summed a year at a time."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from swellbook.climate.seas import Seas
from swellbook.climate.table import absent, section
from swellbook.core.arrays import Floats, Rows
from swellbook.core.variables import Origin


def mean_spectrum(seas: Seas, freq: Floats, years: Iterable[Rows]) -> xr.Dataset:
    """`years` gives `time` and `efth`. Each band is averaged over the sea states whose instrument saw it."""
    timeline = seas.timeline
    has_spectrum = (timeline.rank <= Origin.SPECTRUM) | np.isfinite(seas["epsilon0"])
    seconds = timeline.seconds(np.isfinite(seas["hm0"]) & has_spectrum)
    both = np.array([timeline.weights(seconds), seconds])
    total, seen = np.zeros(freq.size), np.zeros((2, freq.size))
    for rows in years if seconds.any() else ():
        # By time, since a run may have published more sea states since the parameters were read.
        index = timeline.time.searchsorted(rows["time"]).clip(max=seconds.size - 1)
        own = both[:, index] * (timeline.time[index] == rows["time"])
        known = np.isfinite(rows["efth"])
        # A matrix product would copy the spectra to doubles, and start threads that a busy machine stalls.
        total += np.einsum("t,tf->f", own[0], np.where(known, rows["efth"], 0))
        seen += [np.einsum("t,tf->f", each, known) for each in own]
    if not (bands := seen[0] > 0).any():
        return absent("spectrum", "the sea states have no spectra")
    coverage = np.minimum(seen[1, bands] / timeline.span, 1)
    return section({"freq": freq[bands], "efth_mean": total[bands] / seen[0, bands], "efth_coverage": coverage})
