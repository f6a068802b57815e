"""Measured spectra as seas to simulate."""

import warnings

import numpy as np
import xarray as xr

from swellbook.analysis.direction import circular_spread, mean_direction
from swellbook.core.dataset import sea_state_dataset
from swellbook.core.errors import ConfigError, UnreadableFile
from swellbook.core.grid import Grid
from swellbook.core.settings import Settings
from swellbook.core.variables import Flag
from swellbook.ingest.loose_files import analyze_files
from swellbook.ingest.workers import Workers
from swellbook.simulation.sea import Measured, Sea, System


def _sea_states(pattern: str) -> xr.Dataset:
    settings = Settings()
    with Workers(1) as workers:
        rows, faults = analyze_files([pattern], settings, workers)
    for fault in faults:
        warnings.warn(str(fault), stacklevel=2)
    return sea_state_dataset(rows, Grid.of(settings), {})


def measured_seas(pattern: str, count: int, fallback: System) -> list[Sea]:
    """The first `count` usable spectra in a file or glob. Bands with no direction take that of `fallback`."""
    try:
        states = _sea_states(pattern)
    except (ConfigError, UnreadableFile, OSError) as fault:
        raise ConfigError(f"--measured: {fault}") from None
    density = (
        np.atleast_2d(np.nan_to_num(states["efth"].values.astype(float))) if "efth" in states else np.zeros((1, 1))
    )
    usable = np.flatnonzero((density.sum(axis=-1) > 0) & (states["qc"].values != Flag.FAILED))[:count]
    if not usable.size:
        raise ConfigError(f"--measured: {pattern} holds no usable spectrum; give a summary or a file of spectra")
    first = np.full(density.shape, np.nan, complex)
    if "a1" in states:
        first[:] = states["a1"].values + 1j * states["b1"].values.astype(float)
    direction = np.nan_to_num(mean_direction(first[usable]), nan=fallback.direction)
    spread = np.nan_to_num(circular_spread(first[usable]), nan=fallback.spread)
    bounds = states["freq_bounds"].values.astype(float)
    edges = np.append(bounds[:, 0], bounds[-1, 1])
    return [[Measured(edges, *bands)] for bands in zip(density[usable], direction, spread, strict=True)]
