"""What users stored with a release opens whole, and goes on growing."""

import tarfile
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from sites import T0, Site, waves
from swellbook.store.files import FORMAT_VERSION
from swellbook.upkeep.repair import examine
from swellbook.upkeep.versions import rollback


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def released(request, tmp_path):
    site = Site(tmp_path)
    with tarfile.open(Path(__file__).parent / f"released/format-{request.param}.tar.gz") as packed:
        packed.extractall(tmp_path, filter="data")
    return site


def as_stored(site):
    return xr.concat(
        [xr.load_dataset(path) for path in sorted(site.current.glob("archive/*.nc"))], "time", data_vars="minimal"
    )


def assert_holds(archive, stored):
    for name in stored.data_vars.keys() - {"content"}:
        np.testing.assert_array_equal(archive[name].sel(time=stored.time), stored[name], err_msg=name)


def test_it_opens_whole(released):
    assert_holds(released.archive(), as_stored(released))
    assert released.archive().carried_over.values.tolist() == [1, 0, 0, 0]
    assert list(released.status()["rejected"]) == ["raw/broken.bin"]
    released.run(examine, repair=False)
    assert released.result == ([], [])


def test_it_is_extended_and_rolled_back(released):
    before = as_stored(released)
    released.write("new.csv", *waves(900, T0 + 4500))
    tally = released.run()
    assert (tally.written, tally.rejected) == (2, {})
    assert_holds(released.archive(), before.isel(time=slice(3)))
    np.testing.assert_array_equal(released.archive().coverage, [1] * 5)
    released.run(rollback)
    np.testing.assert_array_equal(released.archive().depth, [np.nan] * 5)
