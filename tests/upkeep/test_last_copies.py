"""No command removes the last copy of a sea state unless it is told to."""

from datetime import UTC, datetime

import pytest

from sites import T0, cli
from swellbook.core.errors import StoreError
from swellbook.upkeep.examine import examine
from swellbook.upkeep.prune import prune
from swellbook.upkeep.versions import promote, reprocess


def only_in_version_2(site, **keys):
    """Version 2 waits, and is the only one to have read b.csv."""
    site.table("a.csv", [1, 2], 1.0)
    site.run()
    site.configure(**keys)
    path = site.table("b.csv", [50, 51], 2.0)
    site.run(reprocess)
    return path


def pruned(site, *numbers):
    prune(site.station, site.store, numbers)
    return list(site.status()["versions"])


@pytest.mark.parametrize("switch", ["reprocess --promote", "promote"])
def test_a_later_version_takes_what_only_an_unpromoted_one_holds(site, switch):
    only_in_version_2(site, depth=30).unlink()
    site.configure(depth=40)
    notes = site.run(reprocess, promote=switch != "promote").notes
    if switch == "promote":
        site.run(promote)
    assert "2 sea states were carried over from version 2, which was never promoted" in notes[0]
    assert site.archive().depth.values.tolist() == [40, 40, 30, 30]
    assert pruned(site, 1, 2) == [3] and site.is_sound()


def test_an_unpromoted_version_with_another_clock_doubles_nothing(site):
    only_in_version_2(site, clock_offset=36000).unlink()
    (site.raw / "a.csv").unlink()
    site.configure()
    for number in (1, 3):
        site.run(reprocess, promote=True)
        assert site.heights() == {1: 1, 2: 1, 60: 2, 61: 2}
        pruned(site, number)


def test_prune_declines_to_delete_a_last_copy_until_it_is_told_to(site):
    only_in_version_2(site, depth=30).unlink()
    with pytest.raises(StoreError, match=r"version 2 holds the last whole copy of 2 sea states.*--discard-sea-states"):
        pruned(site, 2)
    assert list(site.status()["versions"]) == [1, 2]
    done = cli("prune", site.config, "bay", "--version", "2", "--discard-sea-states")
    assert "The last copy of 2 sea states" in done.stdout and list(site.status()["versions"]) == [1]


@pytest.mark.parametrize("grown", [False, True])
def test_a_sea_state_whose_raw_file_is_there_is_no_last_copy(site, grown):
    only_in_version_2(site, depth=30)
    if grown:
        site.table("b.csv", [50, 51, 52], 2.0)
    assert pruned(site, 2) == [1]


def test_two_versions_do_not_vouch_for_each_other_if_both_are_to_go(site):
    only_in_version_2(site, depth=30).unlink()
    site.run(reprocess)
    with pytest.raises(StoreError, match="last whole copy"):
        pruned(site, 2, 3)
    assert pruned(site, 2) == [1, 3]


@pytest.mark.parametrize("keys", [{"depth": 30}, {"clock_offset": 36000}])
def test_what_was_made_again_under_other_settings_needs_no_old_copy(site, keys):
    path = site.table("a.csv", [1, 2], 1.0)
    site.run()
    site.configure(**keys)
    site.run(reprocess, promote=True)
    path.unlink()
    assert pruned(site, 1) == [2]


def test_what_a_shortened_deployment_left_out_is_a_last_copy_once_its_file_is_gone(site):
    path = site.table("a.csv", [1, 2, 3], 1.0)
    site.run()
    site.configure(files=[], deployments=[{"start": datetime.fromtimestamp(T0 + 7200, UTC), "files": "raw/*"}])
    site.run(reprocess, promote=True)
    path.unlink()
    with pytest.raises(StoreError, match="copy of 1 sea state,"):
        pruned(site, 1)


@pytest.mark.parametrize("repaired", [False, True])
def test_a_damaged_or_lost_copy_is_no_copy(site, repaired):
    path = site.table("a.csv", [1, 2], 1.0)
    site.run()
    site.configure(clock_offset=36000)
    site.run(reprocess, promote=True)
    path.unlink()
    (site.current / "archive/bay_2024.nc").write_bytes(b"")
    if repaired:
        site.run(examine, repair=True)
    with pytest.raises(StoreError, match="copy of 2 sea states"):
        pruned(site, 1)
