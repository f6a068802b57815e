import pytest
import xarray as xr

import swellbook
from sites import waves
from swellbook.store import netcdf


def test_run_counts_warns_of_rejected_files_and_has_then_nothing_to_do(site):
    site.write("a.csv", *waves(1200))
    (site.raw / "b.csv").write_bytes(bytes(range(256)))
    with pytest.warns(UserWarning, match=r"bay: rejected .*b\.csv"):
        counts = swellbook.run(site.config)
    assert counts.loc["bay", ["files_read", "files_rejected", "sea_states"]].tolist() == [1, 1, 2]
    assert swellbook.run(site.config, "bay").sea_states.tolist() == [0]


def test_a_station_that_stops_raises_once_the_others_are_done(site):
    site.write("a.csv", *waves(1200))
    site.config.write_text(f"[stations.blocked]\nfiles = 'raw/*'\n{site.config.read_text()}")
    site.store.mkdir()
    (site.store / "blocked").write_text("in the way")
    with pytest.raises(swellbook.SwellbookError, match="station blocked stopped"):
        swellbook.run(site.config)
    assert site.archive().time.size == 2


def test_an_archive_that_was_closed_is_not_called_damaged(site):
    site.table("a.csv", [0], 1.0)
    site.run()
    with swellbook.open_archive(site.config, site.name) as archive:
        pass
    with pytest.raises(swellbook.SwellbookError, match="has been closed"):
        archive.hm0.load()


def test_chunking_an_archive_reads_nothing(site, monkeypatch):
    site.write("a.csv", *waves(1800))
    site.run()
    expected, read, read_column = site.archive(), [], netcdf.read_column
    with swellbook.open_archive(site.config, site.name) as archive:
        monkeypatch.setattr(
            netcdf, "read_column", lambda file, name, *part: read.append(name) or read_column(file, name, *part)
        )
        whole, part, one = archive.chunk(time=2), archive.isel(time=[2, 0]).chunk(), archive.hm0.chunk()
        assert read == []
        xr.testing.assert_identical(one.compute(), expected.hm0)
        assert set(read) == {"hm0"}
        xr.testing.assert_identical(whole.compute(), expected)
        xr.testing.assert_identical(part.compute(), expected.isel(time=[2, 0]))
