"""The same work done with pandas, MHKiT and xarray, as a user's script would do it.

As a command it takes a folder for the summaries, a glob for the new files, and the stations' folders.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

try:
    from mhkit import utils
    from mhkit.wave import resource
except ImportError:
    raise SystemExit('this benchmark needs MHKiT: `pip install ".[bench]"` in the clone') from None

RATE, SEGMENT, BAND, DEPTH = 1.28, 256, (0.03, 0.58), 50.0
# MHKiT is at its fastest per record near this size.
BATCH = 50


def sea_states(heave: np.ndarray) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Parameters by record, and spectra by frequency, from a batch of (record, sample)."""
    time = np.arange(heave.shape[1]) / RATE
    whole = resource.elevation_spectrum(pd.DataFrame(heave.T, index=time), RATE, SEGMENT)
    spectra = whole.loc[BAND[0] - 1e-9 : BAND[1] + 1e-9]
    found = {
        "hm0": resource.significant_wave_height(spectra),
        "tp": resource.peak_period(spectra),
        "te": resource.energy_period(spectra),
        "tm01": resource.average_wave_period(spectra),
        "tm02": resource.average_zero_crossing_period(spectra),
        "tm24": resource.average_crest_period(spectra),
        "epsilon": resource.spectral_bandwidth(spectra),
        "epsilon0": resource.spectral_width(spectra),
        "power": resource.energy_flux(spectra, DEPTH, g=9.81),
    }
    table = pd.DataFrame({name: np.ravel(values) for name, values in found.items()})
    return table.join(pd.DataFrame([_waves(time, record) for record in heave])), spectra


def _waves(time: np.ndarray, heave: np.ndarray) -> dict[str, float]:
    # Without its trend, since MHKiT counts a sample of exactly 0 as two crossings.
    surface = heave - np.polyval(np.polyfit(time, heave, 1), time)
    crossings = utils.upcrossing(time, surface)
    heights, periods = utils.heights(time, surface, crossings), utils.periods(time, surface, crossings)
    third = np.argsort(-heights)[: heights.size // 3]
    return {"hmax": heights.max(), "h13": heights[third].mean(), "t13": periods[third].mean(), "tz": periods.mean()}


def in_memory(heave: np.ndarray) -> pd.DataFrame:
    return pd.concat([sea_states(heave[first : first + BATCH])[0] for first in range(0, len(heave), BATCH)])


def from_files(paths: Sequence[Path], summaries: Path | None = None) -> pd.DataFrame:
    tables = []
    for first in range(0, len(paths), BATCH):
        batch = paths[first : first + BATCH]
        heave = np.array([pd.read_csv(path, header=None, usecols=[1]).to_numpy()[:, 0] / 100 for path in batch])
        table, spectra = sea_states(heave)
        tables.append(table)
        for index, path in enumerate(batch if summaries else ()):
            _write_summary(summaries / f"{path.stem}.nc", table.iloc[index], spectra.iloc[:, index])
    return pd.concat(tables)


def _write_summary(path: Path, state: pd.Series, spectrum: pd.Series) -> None:
    """Sixty variables: the spectrum, and the parameters over again under further names."""
    attributes = {"units": "1", "long_name": "a parameter"}
    scalars = {f"v{n}": ("time", [state.iloc[n % state.size]], attributes) for n in range(59)}
    efth = (("time", "freq"), spectrum.to_numpy()[None], attributes)
    xr.Dataset({**scalars, "efth": efth}, {"time": [0.0], "freq": spectrum.index.to_numpy()}).to_netcdf(path)


if __name__ == "__main__":
    results, pattern, *stations = sys.argv[1:]
    for station in map(Path, stations):
        (summaries := Path(results, station.name)).mkdir(parents=True, exist_ok=True)
        from_files(sorted(station.glob(pattern)), summaries)
