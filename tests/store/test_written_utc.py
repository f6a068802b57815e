"""`timezone = "UTC"` counts as set, and is a change of settings only where it moves a file."""

import pickle
from datetime import UTC, datetime

import pytest

from sites import Site
from swellbook.core.errors import StoreError
from swellbook.core.settings import Reading, Settings
from swellbook.ingest.config import settings_from
from swellbook.store.layout import StationStore
from swellbook.store.recipe import Recipe, changes_from, has_same_clock
from swellbook.upkeep.versions import reprocess

JANUARY, MARCH = datetime(2024, 1, 1, tzinfo=UTC), datetime(2024, 3, 1, tzinfo=UTC)


def site_with(folder, header, **keys):
    """Two sea states, which the file stamps 12:00 and 13:00 on the first day of 2024."""
    site = Site(folder, **keys)
    (site.raw / "a.csv").write_text(f"{header}time,hm0 (m)\n2024-01-01 12:00,1.5\n2024-01-01 13:00,1.6\n")
    site.run()
    return site


def current(site):
    return StationStore(site.store, site.name).require_current()


@pytest.mark.parametrize("written", ["", "UTC", "+10:00"])
def test_what_was_written_survives_every_copy(tmp_path, written):
    keys = {"atmosphere": "air.csv"} | ({"timezone": written} if written else {})
    site = Site(tmp_path)
    site.configure({"defaults": keys}, deployments=[{"start": MARCH, "depth": 9}])
    settings = settings_from(keys)
    copies = [
        settings,
        *(period.settings for period in site.station.periods),
        pickle.loads(pickle.dumps(settings)),
        settings.model_copy(update={"depth": 5}),
        Settings.model_validate(settings.model_dump()),
        Settings.model_validate_json(settings.model_dump_json()),
        Recipe.from_table(Recipe.of(site.station).table()).settings,
    ]
    assert {(each.given_timezone, each.atmosphere.given_timezone) for each in copies} == {(written, written)}


def test_the_default_is_utc_and_differs_from_a_written_one():
    assert Reading().timezone == "UTC"
    assert Reading().model_dump_json() != Reading(timezone="UTC").model_dump_json()
    assert Reading().model_copy(update={"timezone": "+10:00"}).given_timezone == "+10:00"


def test_a_deployment_that_sets_only_utc_differs_from_its_station(tmp_path):
    site = Site(tmp_path, deployments=[{"start": MARCH, "timezone": "UTC"}])
    recipe = Recipe.from_table(Recipe.of(site.station).table())
    assert [recipe.at(day.timestamp()).given_timezone for day in (JANUARY, MARCH)] == ["", "UTC"]


@pytest.mark.parametrize("header", ["", "# Time zone: UTC\n"])
def test_it_is_no_change_where_no_file_has_another_zone(tmp_path, header):
    """The first run stores the recipe that earlier releases stored, whether or not the key was written."""
    site = site_with(tmp_path, header, atmosphere="air.csv")
    assert 'timezone = "UTC"' in current(site).recipe.read_text()
    site.configure(atmosphere="air.csv", timezone="UTC")
    assert has_same_clock(current(site), Recipe.of(site.station))
    assert site.run().written == 0
    assert site.is_sound()


def test_it_is_a_change_where_a_file_states_another_zone(tmp_path):
    site = site_with(tmp_path, "# Time zone: UTC+10\n")
    assert site.heights() == {3: 1.5, 4: 1.6}
    site.configure(deployments=[{"start": MARCH, "timezone": "UTC"}])
    assert not changes_from(current(site), site.station)
    site.configure(timezone="UTC")
    assert not has_same_clock(current(site), Recipe.of(site.station))
    with pytest.raises(StoreError, match=r"`timezone` \(was not set, now UTC\)"):
        site.run()
    site.run(reprocess, promote=True)
    assert site.heights() == {13: 1.5, 14: 1.6}
    site.configure()
    assert changes_from(current(site), site.station) == {"timezone": ("UTC", None)}
