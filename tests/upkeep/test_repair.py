import shutil

import netCDF4
import pytest
import xarray as xr

from sites import T0, Site, assert_same_sea_states, assert_summaries_match_archive, waves
from swellbook.upkeep.repair import examine


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-200])


def falsify(path):
    with netCDF4.Dataset(path, "r+") as file:
        file["hm0"][0] = 9


DAMAGE = {
    "ledger lost": lambda site: (site.current / "ledger.sqlite").unlink(),
    "ledger garbled": lambda site: (site.current / "ledger.sqlite").write_bytes(b"x" * 5000),
    "recipe garbled": lambda site: (site.current / "recipe.toml").write_text("["),
    "year lost": lambda site: (site.current / "archive/bay_2023.nc").unlink(),
    "year cut short": lambda site: cut_short(site.current / "archive/bay_2024.nc"),
    "summary lost": lambda site: site.summaries()[1].unlink(),
    "summary cut short": lambda site: cut_short(site.summaries()[1]),
    "summary falsified": lambda site: falsify(site.summaries()[1]),
    "summary misplaced": lambda site: shutil.copy(site.summaries()[0], site.summaries()[0].with_name("x.nc")),
}


def filled(folder, **keys):
    site = Site(folder, **keys)
    site.write("a.csv", *waves(1800, T0 + 2400))
    site.run()
    return site


@pytest.mark.parametrize("raw_files", ["there", "gone"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_found_and_repaired(tmp_path, damage, raw_files):
    site = filled(tmp_path)
    before = site.archive()
    DAMAGE[damage](site)
    if raw_files == "gone":
        (site.raw / "a.csv").unlink()
    untouched = site.fingerprint()
    site.run(examine, repair=False)
    assert site.result[1] and site.fingerprint() == untouched
    assert not site.run(examine, repair=True).error
    assert site.result[1] == []
    assert_same_sea_states(site.archive(), before)
    assert_summaries_match_archive(site)
    with xr.open_dataset(site.summaries()[1]) as summary:
        waves_lost = raw_files == "gone" and damage in ("summary lost", "summary cut short")
        assert summary.sizes["wave"] == (0 if waves_lost else summary.n_waves.item())


def test_a_plain_run_without_its_ledger_loses_and_rewrites_no_sea_state(site):
    site.write("a.csv", *waves(900))
    site.write("b.csv", *waves(900, T0 + 900))
    site.run()
    before = site.archive()
    (site.current / "ledger.sqlite").unlink()
    (site.raw / "a.csv").unlink()
    assert site.run().written == 0
    assert_same_sea_states(site.archive(), before)


def test_what_cannot_be_rebuilt_is_reported(tmp_path):
    site = filled(tmp_path, summaries=False)
    (site.raw / "a.csv").unlink()
    (site.current / "archive/bay_2023.nc").unlink()
    assert "2 sea states of 2023" in site.run(examine, repair=True).error
