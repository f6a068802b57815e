"""What stays in the archive when files lose it, and what gives way when it is read again."""

import gzip

import numpy as np
import pytest

from sites import T0, waves
from swellbook.upkeep.versions import promote, reprocess, rollback

HOURS = np.arange(8)
HEIGHTS = 1 + HOURS / 10


def test_an_upload_that_starts_after_a_clock_reset_takes_nothing_away(site):
    for start in (0, 600):
        site.write("latest.csv", *waves(600, T0 + start))
        site.run()
    site.write("latest.csv", *np.concatenate([waves(50, 946_684_800), waves(600, T0 + 1200)], axis=1))
    tally = site.run()
    assert (tally.replaced, tally.removed) == (0, {})
    assert site.archive().coverage.values[1:].tolist() == [1, 1, 1]
    assert len(site.summaries()) == 4


@pytest.mark.parametrize(
    ("remaining", "archived"),
    [
        ([0, 1, 2, 4, 5, 6, 7], [0, 1, 2, 4, 5, 6, 7]),
        # Across the new year, and wider than a step.
        ([0, 3, 4, 5, 6, 7], [0, 3, 4, 5, 6, 7]),
        ([1, 2, 3, 4, 5, 6], HOURS),
        ([0, 2], [0, 2, 3, 4, 5, 6, 7]),
    ],
)
def test_only_a_hole_between_unchanged_neighbours_is_a_correction(site, remaining, archived):
    site.table("a.csv", HOURS, HEIGHTS)
    site.run()
    site.table("a.csv", remaining, HEIGHTS[remaining])
    assert site.run().removed.total() == len(HOURS) - len(archived)
    assert list(site.heights()) == list(archived)


def test_a_hole_beside_a_changed_value_or_a_gap_is_no_correction(site):
    hours = [0, 1, 2, 3, 4, 5, 30, 31]
    site.table("a.csv", hours, HEIGHTS)
    site.run()
    site.table("a.csv", [2, 3, 4, 30, 31], [2.0, *HEIGHTS[3:5], *HEIGHTS[6:]])
    site.run()
    assert list(site.heights()) == hours


def test_uploads_that_never_shared_a_file_have_no_hole_between_them(site):
    for hours in ([0, 1], [2, 3], [4, 5], [0, 1, 4, 5]):
        site.table("latest.csv", hours, HEIGHTS[hours])
        site.run()
    assert list(site.heights()) == [0, 1, 2, 3, 4, 5]


def test_a_name_that_is_used_again_says_nothing_of_what_it_held_before(site):
    path = site.table("latest.csv", [0, 1, 2], 1.0)
    site.run()
    path.unlink()
    site.run()
    site.table("latest.csv", [3, 4], 1.5)
    site.run()
    site.run(reprocess, promote=True)
    assert site.archive().carried_over.values.tolist() == [1, 1, 1, 0, 0]


def moved(site, path):
    path.rename(site.raw / "moved.csv")


def gzipped(site, path):
    (site.raw / "a.csv.gz").write_bytes(gzip.compress(path.read_bytes()))
    path.unlink()


def grown_and_moved(site, path):
    path.write_text(path.read_text() + f"{T0 + 8 * 3600},1.8\n")
    moved(site, path)


def edited(site, path):
    path.write_text(path.read_text().replace("1.3000", "1.35"))


@pytest.mark.parametrize("change", [moved, gzipped, grown_and_moved, edited])
def test_a_corrected_clock_never_doubles_the_archive(site, change):
    path = site.table("a.csv", HOURS, HEIGHTS)
    site.run()
    change(site, path)
    site.configure(clock_offset=100 * 3600)
    site.run(reprocess, promote=True)
    assert min(site.heights()) == 100
    assert not site.archive().carried_over.any()


@pytest.mark.parametrize("change", [moved, gzipped, grown_and_moved])
def test_what_was_carried_over_gives_way_when_its_content_returns(site, change):
    path = site.write("a.csv", *waves(1800)) if change is not grown_and_moved else site.table("a.csv", HOURS, HEIGHTS)
    site.run()
    away = path.rename(site.folder / "away")
    site.configure(clock_offset=100 * 3600)
    site.run(reprocess, promote=True)
    count = len(site.heights())
    change(site, away.rename(path))
    assert site.run().removed.total() == count
    assert min(site.heights()) == 100
    assert site.is_sound()


def test_an_edit_leaves_the_rest_of_a_long_file_tied_to_it(site):
    hours = np.arange(0, 500 * 24, 24)
    heights = 1 + hours % 7 / 10
    site.table("a.csv", hours, heights)
    site.run()
    path = site.table("a.csv", hours, [*heights[:-1], 1.05])
    assert site.run().written == 1
    moved(site, path)
    site.configure(clock_offset=3600)
    site.run(reprocess, promote=True)
    assert list(site.heights()) == list(hours + 1)


def test_a_version_does_not_take_in_what_it_has_read_for_itself(site):
    path = site.table("a.csv", HOURS, HEIGHTS)
    site.run()
    site.configure(clock_offset=100 * 3600)
    site.run(reprocess)
    path.unlink()
    site.run(promote)
    assert list(site.heights()) == list(HOURS + 100)
    site.run(rollback)
    assert list(site.heights()) == list(HOURS)


def test_a_rollback_keeps_a_hole_that_was_cut_in_a_file_since_deleted(site):
    site.table("a.csv", HOURS, HEIGHTS)
    site.run()
    site.run(reprocess, promote=True)
    path = site.table("a.csv", np.delete(HOURS, 3), np.delete(HEIGHTS, 3))
    site.run()
    path.unlink()
    site.run(rollback)
    assert list(site.heights()) == [0, 1, 2, 4, 5, 6, 7]


@pytest.mark.parametrize("length", [400, 900, 1200])
def test_a_partial_record_that_was_carried_over_blocks_no_successor(site, length):
    path = site.write("a.csv", *waves(950))
    site.run()
    path.unlink()
    site.configure(record_length=length)
    site.run(reprocess, promote=True)
    site.write("b.csv", *waves(3600 - 950, T0 + 950))
    site.run()
    archive = site.archive()
    start = (archive.time.values - np.datetime64(T0, "s")) / np.timedelta64(1, "s")
    first, last = start + archive.samples_start.values, start + archive.samples_end.values
    assert (first[1:] >= last[:-1]).all()
    # Two records with one start cannot both stand, so with 1200 s the shorter of their stretches is left out.
    assert (last - first).sum() == (3600 if length < 1200 else 3600 - 250)


def test_a_datawell_file_that_is_renamed_to_its_right_time_moves_there(site):
    heave = np.rint(100 * waves(1800, rate=1.28)[1]).astype(int)
    path = site.raw / "buoy}2024-01-01T00h00Z.raw"
    path.write_text("".join(f"0,{value},0,0\n" for value in heave))
    site.configure(record_length=1800)
    site.run()
    path.rename(site.raw / "buoy}2024-01-01T05h00Z.raw")
    site.run()
    assert list(site.heights()) == [6]


def test_a_replaced_sea_state_keeps_its_summary_in_the_history_and_a_fuller_one_needs_none(site):
    for seconds, scale, replaced in ((400, 1, 0), (600, 1, 0), (600, 2, 1)):
        site.write("a.csv", *waves(seconds, scale=scale))
        tally = site.run()
        assert tally.replaced == len(site.explain(0)["history"]) == replaced
    assert "1 replaced" in "".join(tally.remarks())
    facts = site.explain(0)
    assert facts["sea_state"]["values"]["hm0"] == pytest.approx(2 * facts["history"][0]["values"]["hm0"], rel=1e-3)
    assert facts["history"][0]["summary"]


def test_a_value_that_its_file_has_replaced_does_not_return_when_its_successor_is_cut_out(site):
    for hours, heights in (([0, 1, 2], [1.0, 9.0, 1.2]), ([0, 1, 2], [1.0, 1.1, 1.2]), ([0, 2], [1.0, 1.2])):
        site.table("a.csv", hours, heights)
        site.run()
    assert site.heights() == {0: 1.0, 2: 1.2}


def test_what_was_outranked_does_not_return_at_the_old_times_when_a_clock_is_corrected(site):
    path = site.table("telemetry.csv", HOURS, HEIGHTS.round())
    site.run()
    path.unlink()
    site.table("card.csv", HOURS, HEIGHTS)
    site.run()
    site.configure(clock_offset=100 * 3600)
    site.run(reprocess, promote=True)
    assert list(site.heights()) == list(HOURS + 100)


def test_a_file_that_rolls_on_between_two_switches_is_not_doubled_by_their_clocks(site):
    def roll(*firsts):
        for first in firsts:
            site.table("latest.csv", HOURS[first : first + 3], HEIGHTS[first : first + 3])
            site.run()

    roll(0)
    site.configure(clock_offset=100 * 3600)
    site.run(reprocess)
    roll(1, 2)
    site.run(promote)
    assert list(site.heights()) == [100, 101, 102, 103, 104]
    roll(3, 4, 5)
    site.run(rollback)
    assert list(site.heights()) == list(HOURS)


@pytest.mark.parametrize("step", [1, 24])
def test_a_hole_just_after_what_a_growing_file_first_held_is_a_correction(site, step):
    for hours in (HOURS[:3], HOURS, np.delete(HOURS, 3)):
        site.table("a.csv", hours * step, HEIGHTS[hours])
        site.run()
    assert list(site.heights()) == list(hours * step)
