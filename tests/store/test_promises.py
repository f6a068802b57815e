import sqlite3
from contextlib import closing

import h5py
import netCDF4
import numpy as np
import pytest
import xarray as xr

import swellbook
from sites import T0, Site, waves
from swellbook.core.errors import StoreError
from swellbook.store.files import FORMAT_VERSION
from swellbook.store.layout import Busy, StationStore


@pytest.fixture
def filled(site):
    site.write("a.csv", *waves(4500))
    site.run()
    return site


def test_a_reader_keeps_whole_data_through_a_run_and_blocks_nothing(filled):
    year = filled.current / "archive/bay_2024.nc"
    with swellbook.open_archive(filled.config, "bay") as held, netCDF4.Dataset(year) as plain:
        filled.write("b.csv", *waves(1500, T0 + 4500))
        assert filled.run().written == 3
        np.testing.assert_allclose(held.coverage, [1] * 7 + [0.5])
        np.testing.assert_allclose(plain["coverage"][:], [1, 0.5])
    assert filled.archive().time.size == 10


def test_there_is_one_writer_and_readers_do_not_wait(filled, monkeypatch):
    monkeypatch.setattr("swellbook.ingest.run._PATIENCE", 0.1)
    with StationStore(filled.store, "bay").writing():
        with pytest.raises(Busy, match="another run"):
            filled.run()
        assert filled.status()["sea_states"] == 8


def test_the_lazy_archive_indexes_like_the_files_joined_by_xarray(filled):
    with xr.open_mfdataset(sorted(filled.current.glob("archive/*.nc"))) as joined:
        expected = joined.efth.load()
    for index in (7, slice(4, None), slice(None, None, -3), [7, 0, 6], slice(0, 0)):
        with swellbook.open_archive(filled.config, "bay") as archive:
            xr.testing.assert_equal(archive.efth.isel(time=index, freq=[3, 9]), expected.isel(time=index, freq=[3, 9]))


@pytest.mark.parametrize("part", ["archive", "ledger", "recipe"])
def test_a_newer_format_is_refused(filled, part):
    if part == "archive":
        with netCDF4.Dataset(filled.current / "archive/bay_2024.nc", "r+") as file:
            file.format_version = 99
    elif part == "ledger":
        with closing(sqlite3.connect(filled.current / "ledger.sqlite")) as db:
            db.execute("PRAGMA user_version = 99")
    else:
        recipe = filled.current / "recipe.toml"
        recipe.write_text(recipe.read_text().replace(f"format_version = {FORMAT_VERSION}", "format_version = 99"))
    with pytest.raises(StoreError, match="upgrade"):
        filled.run()


def test_files_are_plain_netcdf(filled):
    for path in (filled.summaries()[0], filled.current / "archive/bay_2024.nc"):
        with netCDF4.Dataset(path) as file:
            assert (file.format_version, file["time"].dtype, file["tp"].units) == (FORMAT_VERSION, np.float64, "s")
            assert all(str(part.__dict__).isascii() for part in (file, *file.variables.values()))
            assert file["revision"][0] >= 1


def test_a_name_outside_ascii_stands_as_it_is_written(tmp_path):
    site = Site(tmp_path, "Bouée 浮標")
    site.write("a.csv", *waves(600))
    site.run()
    (year,) = site.current.glob("archive/*.nc")
    for path in (site.summaries()[0], year):
        with netCDF4.Dataset(path) as file:
            assert (file.station, file.title) == ("Bouée 浮標", "Sea states at Bouée 浮標")
    # Characters of a fixed length, which older tools read too, and not a NetCDF-4 string.
    with h5py.File(year) as file:
        assert file.attrs.get_id("station").dtype.kind == "S"
