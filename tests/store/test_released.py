"""What users stored with a release opens whole, and goes on growing."""

import re
import shutil
import sqlite3
import tarfile
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from packaging.version import Version

from damaging import falsify
from killing import killed_after, needs_fork
from sites import T0, Site, per_content, waves
from swellbook.core.cf import release
from swellbook.core.errors import Damaged
from swellbook.seastate.revisions import REVISION
from swellbook.store.files import FORMAT_VERSION, stamp_of
from swellbook.upkeep.examine import examine
from swellbook.upkeep.versions import reprocess, rollback


def unpacked(format_version, folder):
    site = Site(folder)
    with tarfile.open(Path(__file__).parent / f"released/format-{format_version}.tar.gz") as packed:
        packed.extractall(folder, filter="data")
    return site


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def released(request, tmp_path):
    return unpacked(request.param, tmp_path)


load_year = per_content(xr.load_dataset)


def as_stored(site):
    return xr.concat(map(load_year, sorted(site.current.glob("archive/*.nc"))), "time", data_vars="minimal")


def assert_holds(archive, stored):
    held = archive.sel(time=stored.time).variables
    for name, variable in stored.data_vars.variables.items():
        np.testing.assert_array_equal(held[name], variable, err_msg=name)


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


def test_this_release_has_a_number_of_its_own():
    """A rejected file is tried again only when the number changes."""
    table = re.findall(r"(?m)^\| ([0-9.]+) \| `\w+` \|", (Path(__file__).parent / "released/README.md").read_text())
    assert table and Version(release()) > max(map(Version, table))


def test_a_file_that_an_earlier_release_rejected_is_tried_again(tmp_path):
    site = unpacked(2, tmp_path)
    path = site.table("broken.bin", [100], 1.5)
    # As far as the ledger can tell, the file is the one that was rejected.
    with closing(sqlite3.connect(site.current / "ledger.sqlite")) as db, db:
        db.execute("UPDATE files SET signature = ? WHERE name = 'raw/broken.bin'", [f"w {stamp_of(path)}"])
    site.run()
    assert site.heights()[100] == 1.5


def test_after_a_plain_run_any_altered_value_is_found_and_mended(released):
    before = as_stored(released)
    shutil.rmtree(released.raw)
    released.run()
    falsify(released.current / "archive/bay_2024.nc")
    released.run(examine, repair=True)
    assert ([problem.path.name for problem in released.result[0]], released.result[1]) == (["bay_2024.nc"], [])
    assert_holds(released.archive(), before)


@pytest.mark.parametrize("raw_files", ["there", "gone"])
@pytest.mark.parametrize("altered", ["archive/bay_2024.nc", "seastates/2024/01/bay_20240101T000000Z.nc"])
def test_copies_that_differed_before_there_were_checksums_are_settled_only_by_raw_files(tmp_path, altered, raw_files):
    site = unpacked(2, tmp_path)
    before = as_stored(site)
    falsify(site.current / altered)
    if raw_files == "gone":
        shutil.rmtree(site.raw)
    site.run(examine, repair=True)
    copies = [site.archive().hm0[2].item(), xr.load_dataset(site.summaries()[2]).hm0.item()]
    if raw_files == "gone":
        assert "no checksum tells which is right" in site.result[1][0].fault and sorted(copies) == [before.hm0[2], 9]
    else:
        assert site.result[1] == [] and copies == [before.hm0[2]] * 2


@pytest.mark.parametrize("left", ["summaries", "an earlier version", "nothing"])
@pytest.mark.parametrize("format_version", [1, 2])
def test_a_year_that_was_damaged_before_there_were_checksums(tmp_path, format_version, left):
    site = unpacked(format_version, tmp_path)
    before = as_stored(site)
    shutil.rmtree(site.raw)
    (site.current / "archive/bay_2024.nc").write_bytes(b"\x89HDF")
    if left != "summaries":
        shutil.rmtree(site.current / "seastates/2024")
    if left == "nothing":
        shutil.rmtree(site.store / "bay/versions/0001")
    with pytest.raises(Damaged):
        site.run()
    site.run(examine, repair=True)
    if left == "nothing":
        assert "at least 2 sea states of 2024" in site.result[1][0].fault and not site.is_sound()
    else:
        assert site.is_sound()
        np.testing.assert_array_equal(site.archive().hm0, before.hm0)


def test_a_year_whose_values_are_whole_but_which_xarray_cannot_open_gets_no_good_checksum(tmp_path):
    site = unpacked(2, tmp_path)
    before, path = as_stored(site), site.current / "archive/bay_2024.nc"
    # This text is in the declaration of a dimension, which the reading of values does not need.
    path.write_bytes(path.read_bytes().replace(b"This is a netCDF dimension", b"This is a broken dimension"))
    assert not site.is_sound()
    with pytest.raises(Damaged):
        site.run()
    site.run(examine, repair=True)
    assert site.is_sound()
    after = as_stored(site)
    assert_holds(after, before.drop_vars("revision"))
    # The repair makes the sea states again from their raw files, so they bear today's revision.
    np.testing.assert_array_equal(after.revision, np.where(after.carried_over, before.revision, REVISION))


@needs_fork
@pytest.mark.parametrize("renames", range(3))
@pytest.mark.parametrize("format_version", [1, 2])
def test_a_migration_that_is_killed_is_completed_by_the_next_run(tmp_path, format_version, renames):
    site = unpacked(format_version, tmp_path)
    before = as_stored(site)
    assert killed_after(renames, site.run)
    assert_holds(site.archive(), before)
    assert site.run().written == 0
    assert_holds(site.archive(), before)
    years = site.current.glob("archive/*.nc")
    assert [all(xr.load_dataset(path, group="provenance").content.values) for path in years] == [True, True]
    assert site.is_sound()
