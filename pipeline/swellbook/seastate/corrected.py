"""Samples as read, with the phase shift of their instrument's filter taken out."""

import json
from dataclasses import asdict, replace

import numpy as np
import xarray as xr

from swellbook.core.clock import from_datetime64
from swellbook.core.samples import DISPLACEMENT_CHANNELS, Instrument, saved_instrument
from swellbook.seastate.cleaning import short_gap, true_phase


def in_true_phase(samples: xr.Dataset) -> xr.Dataset:
    instrument = saved_instrument(samples.attrs) or Instrument()
    if not (instrument.filter_sections and (rate := instrument.rate)):
        return samples
    steps = np.rint(np.diff(from_datetime64(samples["time"].values)) * rate)
    # A gap of any length need only be long enough to end a run.
    slots = np.append(0, steps.clip(1, short_gap(rate) + 2).astype(int).cumsum())
    corrected = {}
    for name in samples.keys() & DISPLACEMENT_CHANNELS:
        even = np.full(slots[-1] + 1, np.nan)
        even[slots] = samples[name].values
        corrected[name] = samples[name].copy(data=true_phase(even, rate, instrument)[slots])
    # Without the filter among its traits, an analysis will not correct it again.
    traits = json.dumps(asdict(replace(instrument, filter_sections=())))
    return samples.assign(corrected).assign_attrs(instrument=traits)
