import numpy as np
import pytest
import xarray as xr

from swellbook.core.grid import Grid
from swellbook.core.rows import blank_rows
from swellbook.core.settings import Settings
from swellbook.store.archive import write_rows

GRID, COUNT = Grid.of(Settings()), 1200


def written(path, **known_bands):
    rows, random = blank_rows(COUNT, GRID.freq.size), np.random.default_rng(0)
    rows["time"] = rows["end"] = 1800.0 * np.arange(COUNT)
    for name, bands in known_bands.items():
        rows[name][1:, :bands] = random.random((COUNT - 1, bands))
    write_rows(path, rows, GRID, {})
    return rows


@pytest.mark.parametrize(("efth", "a1"), [(0, 0), (1, 0), (0, 7), (50, 120), (111, 111), (195, 60)])
def test_spectra_that_stop_at_any_band_are_read_back(tmp_path, efth, a1):
    rows = written(tmp_path / "year.nc", efth=efth, a1=a1)
    with xr.open_dataset(tmp_path / "year.nc") as stored:
        for name in ("efth", "a1", "b1"):
            np.testing.assert_array_equal(stored[name], rows[name])


def test_bands_above_an_instruments_range_take_no_space(tmp_path):
    for bands in (95, 195):
        written(tmp_path / f"{bands}.nc", efth=bands)
    saved = (tmp_path / "195.nc").stat().st_size - (tmp_path / "95.nc").stat().st_size
    assert saved == pytest.approx(COUNT * 100 * 4, rel=0.02)
