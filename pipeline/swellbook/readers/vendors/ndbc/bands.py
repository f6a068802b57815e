"""NDBC's frequency bands. Files print only their centres, and some print them rounded."""

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.samples import Instrument

_MODERN = np.r_[np.linspace(0.03, 0.095, 14), np.linspace(0.105, 0.355, 26), np.linspace(0.375, 0.495, 7)]
# Edges of the usual 46, 47 and 38 bands.
_USUAL = (_MODERN, np.r_[0.01, _MODERN], np.linspace(0.025, 0.405, 39))
_ROUNDING = 0.00051


def usual_bands(printed: Floats) -> Instrument | None:
    for edges in _USUAL:
        centres = (edges[:-1] + edges[1:]) / 2
        if centres.size == printed.size and (abs(centres - printed) < _ROUNDING).all():
            return _instrument(centres, edges)
    return None


def bands(printed: Floats) -> Instrument | None:
    """None unless these can be frequencies. Unusual bands meet halfway between their centres."""
    if printed.size < 3 or not ((printed > 0) & (printed < 5)).all() or (np.diff(printed) < 1e-4).any():
        return None
    padded = np.pad(printed, 1, "reflect", reflect_type="odd")
    return usual_bands(printed) or _instrument(printed, np.maximum((padded[:-1] + padded[1:]) / 2, 0))


def _instrument(centres: Floats, edges: Floats) -> Instrument:
    freq, around = (tuple(values.round(6).tolist()) for values in (centres, edges))
    return Instrument(gives="spectra", freq=freq, edges=around, true_north=True)
