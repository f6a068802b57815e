"""A buoy that takes its heave from GPS, and adds false long waves when it loses satellites."""

from dataclasses import replace

import numpy as np

from swellbook.analysis.gps_noise import find_gps_noise, remove_below
from swellbook.analysis.series import fill_gaps
from swellbook.core.arrays import Floats
from swellbook.core.samples import Records
from swellbook.core.settings import Settings
from swellbook.seastate.cleaning import possible, short_gap, true_phase
from swellbook.seastate.sensor import Heave, Surface
from swellbook.seastate.spectra import Spectrum


class GpsHeave(Heave):
    def __init__(self, records: Records, settings: Settings) -> None:
        super().__init__(records, settings)
        self._records, self._limits = records, settings.quality

    def surface(self, detrended: Floats, spectrum: Spectrum) -> Surface:
        whole, records = super().surface(detrended, spectrum), self._records
        horizontal = [
            fill_gaps(true_phase(possible(values), records.rate, records.instrument), short_gap(records.rate))
            for name, values in records.channels.items()
            if name in ("east", "north")
        ]
        noise = find_gps_noise(detrended, horizontal, records.rate, (spectrum.wave_edges[0], spectrum.wave_edges[-1]))
        least, most = self._limits.gps_noise
        noisy = noise.below > least
        # A `band` that ends below the cut-off has nothing left.
        swamped = (noise.among_waves > most) | (noisy & (noise.cutoff > spectrum.wave_freq[-2]))
        removed = noisy & ~swamped
        cutoff = np.where(removed, noise.cutoff, np.nan)
        elevation = detrended.copy()
        elevation[removed] = remove_below(detrended[removed], records.rate, cutoff[removed])
        return replace(
            whole,
            elevation=elevation,
            density=np.where(spectrum.wave_freq < cutoff[:, None] - 1e-9, np.nan, whole.density),
            variables={"low_cutoff": cutoff},
            slow_noise=np.maximum(noise.below, noise.among_waves),
            swamped=swamped,
        )
