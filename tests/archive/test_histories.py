"""Ordinary but awkward histories of raw files, settings and versions."""

import shutil
from datetime import UTC, datetime

import numpy as np
import pytest

from sites import T0, Site, assert_same_sea_states, waves
from swellbook.core.variables import Origin
from swellbook.upkeep.examine import examine
from swellbook.upkeep.versions import promote, reprocess, rollback


def at(seconds):
    return datetime.fromtimestamp(T0 + seconds, UTC)


def extents(site):
    """Of each sea state, in seconds after T0. The store must be sound too."""
    site.run(examine, repair=False)
    assert site.result == ([], [])
    return ((site.archive().time_bounds.values - np.datetime64(T0, "s")) / np.timedelta64(1, "s")).tolist()


def fill(site, count, seconds=600):
    for number in range(count):
        site.write(f"{number}.csv", *waves(seconds, T0 + seconds * number))
    site.run()


def assert_as_fresh(site):
    fresh = Site(site.folder / "fresh")
    shutil.copy(site.config, fresh.config)
    shutil.copytree(site.raw, fresh.raw, dirs_exist_ok=True)
    fresh.run()
    assert extents(site) == extents(fresh)
    assert_same_sea_states(site.archive(), fresh.archive())


def test_a_burst_that_grows_under_a_new_name_is_completed_despite_a_gap(site):
    site.configure(records="bursts")
    time, heave = waves(900)
    path = site.write("live.csv", time[:600], heave[:600])
    site.run()
    path.unlink()
    kept = abs(time - T0 - 700) > 4
    site.write("done.csv", time[kept], heave[kept])
    site.run()
    assert_as_fresh(site)


@pytest.mark.parametrize(("start", "later"), [(3300, 7200), (0, 15100)])
def test_the_rest_of_a_burst_whose_first_file_is_gone_is_no_second_sea_state(site, start, later):
    site.configure(records="bursts")
    first = site.write("a.csv", *waves(400, T0 + start))
    site.write("b.csv", *waves(400, T0 + start + 400))
    site.run()
    first.unlink()
    site.write("c.csv", *waves(400, T0 + later - 300))
    site.run()
    assert extents(site) == [[start, start + 800], [later - 300, later + 100]]


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_sea_states_within_one_second_the_better_stands(site, order):
    site.configure(records="bursts", summaries=True)
    for file in [("a.csv", *waves(600, T0 + 0.25)), ("b.csv", [T0, T0 + 1800], [1.0, 1.1], "hm0 (m)")][::order]:
        site.write(*file)
        site.run()
    assert extents(site)[0] == [0.25, 600.25]
    assert site.archive().origin.values.tolist() == [Origin.SAMPLES, Origin.PARAMETERS]


def test_a_new_deployment_does_not_displace_the_last_record_of_the_old_one(site):
    site.configure(record_length=1200, deployments=[{"start": at(600), "record_length": 600}])
    fill(site, 1)
    (site.raw / "0.csv").unlink()
    site.write("new.csv", *waves(600, T0 + 600))
    site.run()
    assert extents(site) == [[0, 1200], [600, 1200]]


def test_a_deployment_that_starts_within_the_latest_record_divides_it(site):
    fill(site, 2)
    site.configure(deployments=[{"start": at(900), "depth": 7}])
    site.run()
    assert_as_fresh(site)


def test_reprocessing_drops_a_file_that_its_deployment_no_longer_reaches(site):
    site.configure(files=[], deployments=[{"start": at(0), "files": "raw/*"}])
    fill(site, 2)
    site.configure(files=[], deployments=[{"start": at(600), "files": "raw/*"}])
    site.run(reprocess, promote=True)
    assert_as_fresh(site)


@pytest.mark.parametrize("work", ["run", "reprocess"])
def test_a_file_cut_short_while_the_ledger_was_lost_costs_no_samples(site, work):
    fill(site, 1, 1200)
    (site.current / "ledger.sqlite").unlink()
    site.write("0.csv", *waves(800))
    site.run() if work == "run" else site.run(reprocess, promote=True)
    assert site.archive().coverage.values.tolist() == [1, 1]


def test_a_lost_ledger_does_not_widen_the_period_of_a_reprocess(site):
    fill(site, 3)
    (site.current / "ledger.sqlite").unlink()
    site.configure(depth=6)
    site.run(reprocess, within=(T0 + 600, T0 + 1200), promote=True)
    np.testing.assert_array_equal(site.archive().depth, [np.nan, 6, np.nan])


def test_a_new_ledger_counts_years_whose_raw_files_are_gone(site):
    fill(site, 1)
    (site.current / "ledger.sqlite").unlink()
    (site.raw / "0.csv").unlink()
    site.run()
    assert extents(site) == [[0, 600]]


@pytest.mark.parametrize(("old", "new"), [(600, 1200), (1200, 600), (600, 900)])
def test_a_period_reprocessed_with_another_length_leaves_no_hole_and_later_no_overlap(site, old, new):
    site.configure(record_length=old)
    fill(site, 6)
    site.configure(record_length=new)
    site.run(reprocess, within=(T0 + 600, T0 + 1800), promote=True)
    for resent in (None, 0, 2400):
        if resent is not None:
            site.write(f"again{resent}.csv", *waves(100, T0 + resent))
            site.run()
        starts, ends = np.transpose(extents(site))
        assert [*starts, 3600] == [0, *ends]


@pytest.mark.parametrize("history", ["grown", "partly reprocessed"])
def test_a_corrected_clock_leaves_nothing_at_the_old_times(site, history):
    fill(site, 1, 1800)
    if history == "grown":
        site.write("0.csv", *waves(2400))
    else:
        site.run(reprocess, within=(T0, T0 + 600), promote=True)
    site.configure(clock_offset=7200)
    site.run(reprocess, promote=True)
    assert_as_fresh(site)


def test_a_correction_reaches_a_sea_state_outside_the_reprocessed_period(site):
    fill(site, 1, 1800)
    site.run(reprocess, within=(T0, T0 + 600), promote=True)
    time, heave = waves(1800)
    kept = abs(time - T0 - 960) > 60
    site.write("0.csv", time[kept], heave[kept])
    site.run()
    np.testing.assert_allclose(site.archive().coverage, [1, 0.8, 1], atol=1e-3)


def test_a_rollback_keeps_a_correction_whose_file_is_gone(site):
    fill(site, 1)
    first = site.archive().hm0.item()
    site.run(reprocess, promote=True)
    path = site.write("0.csv", *waves(600, scale=2))
    site.run()
    path.unlink()
    site.run(rollback)
    assert site.archive().hm0.item() == pytest.approx(2 * first, rel=1e-3)
    assert extents(site) == [[0, 600]]


def test_an_exclusion_may_be_added_while_a_version_waits(site):
    fill(site, 2)
    site.configure(depth=6)
    site.run(reprocess)
    site.configure(depth=6, exclude=[{"start": at(0), "end": at(600), "reason": "on deck"}])
    site.run()
    assert site.archive().qc.values.tolist() == [4, 1]
    site.run(promote)
    assert_as_fresh(site)
