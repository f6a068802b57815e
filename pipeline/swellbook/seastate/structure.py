"""The make-up of a sea state: its wave systems, its extremes against theory, and its groups."""

from collections.abc import Mapping

import numpy as np

from swellbook.analysis.crossings import Waves
from swellbook.analysis.groups import counted_runs, energy_variation, envelope_run, group_band
from swellbook.analysis.masked import pick, span
from swellbook.analysis.peakedness import fit_gamma
from swellbook.analysis.systems import (
    MOST_SYSTEMS,
    band_totals,
    find_systems,
    height_and_direction,
    peak_period,
    totals_below,
)
from swellbook.core.arrays import Floats
from swellbook.core.settings import Settings
from swellbook.theory.distributions import forristall_height, mean_run_length, mean_run_spacing
from swellbook.theory.highest import highest_wave_mean

# For a spectrum that does not give its degrees of freedom. It is usual for an operational buoy.
_ASSUMED_DOF = 24.0
# In units of Hm0.
_ROGUE_HEIGHT, _ROGUE_CREST = 2.0, 1.25
_ENERGY_SECONDS = 100.0


def _usable(freq: Floats, density: Floats) -> Floats:
    """As for Hm0, 0 Hz is left out, and a spectrum with a hole or with no energy is all NaN."""
    seen = np.isfinite(density) & (density >= 0) & (freq > 0)
    first, end = span(seen)
    whole = (seen.sum(axis=-1) == end - first) & (seen & (density > 0)).any(axis=-1)
    return np.where(seen & whole[:, None], density, np.nan).astype(np.float64, order="C", copy=False)


def _part(name: str, sums: Floats, tp: Floats) -> dict[str, Floats]:
    hm0, direction = height_and_direction(sums)
    return {f"hm0_{name}": hm0, f"tp_{name}": tp, f"dm_{name}": direction}


def _swell_and_sea(freq: Floats, edges: Floats, density: Floats, totals: Floats, split: float) -> dict[str, Floats]:
    swell = totals_below(split, edges, totals)
    sides = {
        "swell": (swell, edges[:-1] < split - 1e-9, np.minimum(freq, split)),
        "sea": (totals[..., -1] - swell, edges[1:] > split + 1e-9, np.maximum(freq, split)),
    }
    found: dict[str, Floats] = {}
    for name, (sums, bands, centres) in sides.items():
        side = np.where(bands, density, np.nan)
        unseen = np.isnan(side).all(axis=-1, keepdims=True)
        found |= _part(name, np.where(unseen, np.nan, sums), peak_period(centres, side))
    return found


def spectrum_structure(
    freq: Floats,
    edges: Floats,
    density: Floats,
    dof: Floats,
    a1: Floats | None,
    b1: Floats | None,
    settings: Settings,
) -> dict[str, Floats]:
    """Swell and wind sea, the wave systems and γ by variable name, from spectra along (record, band)."""
    freq, edges = np.array(freq, float), np.array(edges, float)
    density = _usable(freq, density)
    dof = np.where(np.broadcast_to(dof, len(density)) > 0, dof, _ASSUMED_DOF).astype(float)
    if a1 is None or b1 is None:
        a1 = b1 = np.full_like(density, np.nan)
    totals = band_totals(density * np.diff(edges), a1, b1)
    first, end, peak = find_systems(freq, edges, density, dof, totals)
    present = end > first
    found = {
        **_swell_and_sea(freq, edges, density, totals, settings.swell_split),
        **fit_gamma(freq, edges, density, first[:, 0], end[:, 0], peak[:, 0]),
        "n_systems": np.where(present[:, 0], present.sum(axis=-1), np.nan),
    }
    for k in range(MOST_SYSTEMS):
        sums = np.where(present[:, k, None], pick(totals, end[:, k, None]) - pick(totals, first[:, k, None]), np.nan)
        found |= _part(f"system{k + 1}", sums, 1 / np.where(present[:, k], freq[peak[:, k]], np.nan))
    return found


def wave_structure(
    elevation: Floats,
    rate: float,
    waves: Waves,
    freq: Floats,
    edges: Floats,
    density: Floats,
    results: Mapping[str, Floats],
) -> dict[str, Floats]:
    """Expected heights, rogue waves and groups by variable name. `results` holds hm0, tp, n_waves and hmax."""
    hm0, count = (np.where(results[name] > 0, results[name], np.nan) for name in ("hm0", "n_waves"))
    hmax = highest_wave_mean(hm0, count, "forristall")
    rogue = (waves.height > _ROGUE_HEIGHT * hm0[:, None]) | (waves.crest > _ROGUE_CREST * hm0[:, None])
    band_hm0, band_tm02, nu = group_band(freq, edges, density, results["tp"])
    return {
        "hmax_expected": hmax,
        "hmax_ratio": results["hmax"] / hmax,
        "h2pct_expected": forristall_height(0.02, hm0),
        "h1pct_expected": forristall_height(0.01, hm0),
        "n_rogue": np.where(np.isnan(hmax), np.nan, rogue.sum(axis=-1)),
        **counted_runs(waves, hm0),
        "run_length_envelope": envelope_run(elevation, rate, results["tp"], band_hm0 / 2) / band_tm02,
        "run_length_expected": mean_run_length(hm0, hm0, nu),
        "run_spacing_expected": mean_run_spacing(hm0, hm0, nu),
        "energy_variation": energy_variation(elevation, max(round(_ENERGY_SECONDS * rate), 1)),
    }
