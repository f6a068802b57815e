"""What users stored with a release opens whole, and goes on growing."""

import multiprocessing
import os
import shutil
import signal
import sys
import tarfile
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from sites import T0, Site, waves
from swellbook.store.files import FORMAT_VERSION
from swellbook.upkeep.repair import examine
from swellbook.upkeep.versions import reprocess, rollback


def unpacked(format_version, folder):
    site = Site(folder)
    with tarfile.open(Path(__file__).parent / f"released/format-{format_version}.tar.gz") as packed:
        packed.extractall(folder, filter="data")
    return site


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def released(request, tmp_path):
    return unpacked(request.param, tmp_path)


def as_stored(site):
    return xr.concat(
        [xr.load_dataset(path) for path in sorted(site.current.glob("archive/*.nc"))], "time", data_vars="minimal"
    )


def assert_holds(archive, stored):
    for name in stored.data_vars:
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


def test_a_plain_run_needs_no_raw_files_and_changes_no_value(released):
    before = as_stored(released)
    shutil.rmtree(released.raw)
    assert released.run().written == 0
    assert_holds(released.archive(), before)
    assert released.is_sound()


def test_its_sea_states_know_their_content_well_enough_for_a_clock_to_be_corrected(released):
    (released.raw / "kept.csv").rename(released.raw / "moved.csv")
    (released.raw / "another.csv").unlink(missing_ok=True)
    released.configure(clock_offset=86400, withdraw=["raw/wrong.csv", "raw/another.csv"])
    released.run(reprocess, promote=True)
    assert released.archive().carried_over.values.tolist() == [1, 0, 0, 0]
    released.write("back.csv", *waves(600, T0 + 2400))
    released.run()
    assert released.archive().carried_over.values.tolist() == [0, 0, 0, 0]


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.parametrize("renames", range(2))
def test_a_migration_that_is_killed_is_completed_by_the_next_run(tmp_path, renames):
    site = unpacked(1, tmp_path)
    before = as_stored(site)

    def run_until_killed():
        turns = iter(range(renames))
        sys.addaudithook(
            lambda event, _: event == "os.rename" and next(turns, None) is None and os.kill(os.getpid(), signal.SIGKILL)
        )
        site.run()

    child = multiprocessing.get_context("fork").Process(target=run_until_killed)
    child.start()
    child.join()
    assert child.exitcode == -signal.SIGKILL
    assert_holds(site.archive(), before)
    assert site.run().written == 0
    assert_holds(site.archive(), before)
    years = site.current.glob("archive/*.nc")
    assert [all(xr.load_dataset(path, group="provenance").content.values) for path in years] == [True, True]
    assert site.is_sound()
