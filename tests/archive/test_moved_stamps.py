"""Stamps that are corrected inside a file leave the same values at two times, and the run says so."""

import shutil

import numpy as np
import pytest

from sites import waves
from swellbook.upkeep.versions import reprocess

HOURS = np.arange(48)
HEIGHTS = (2 + 0.3 * np.sin(HOURS / 5)).round(2)


@pytest.mark.parametrize(
    ("shift", "words", "left"), [(1, "1 hour later", 1), (-72, "3 days earlier", 48), (731 * 24, "731 days later", 48)]
)
def test_the_run_tells_of_it_and_the_mend_that_it_names_works(site, shift, words, left):
    path = site.table("a.csv", HOURS, HEIGHTS)
    site.run()
    site.table("a.csv", HOURS + shift, HEIGHTS)
    (message,) = (remark for remark in site.run().remarks() if "two times" in remark)
    assert message.startswith("raw/a.csv: ") and words in message and f"keeps {left} at the old times" in message
    assert "copy it to a new name, and `withdraw` this one" in message
    assert not site.run().remarks()
    shutil.copy(path, site.raw / "b.csv")
    site.configure(withdraw="raw/a.csv")
    site.run()
    assert site.heights() == dict(zip(HOURS + shift, HEIGHTS, strict=True))


def test_one_record_of_samples_is_evidence_enough_also_when_reprocess_is_first_to_see_it(site):
    time, heave = waves(600)
    site.write("a.csv", time, heave)
    site.run()
    site.write("a.csv", time + 7200, heave)
    assert "1 sea state 2 hours later" in site.run(reprocess).moved_stamps["raw/a.csv"]


def test_the_end_of_a_file_may_be_all_that_moves(site):
    site.table("a.csv", np.where(HOURS < 40, HOURS, HOURS + 240), HEIGHTS)
    site.run()
    site.table("a.csv", HOURS, HEIGHTS)
    assert "8 sea states 10 days earlier" in site.run().moved_stamps["raw/a.csv"]


@pytest.mark.parametrize("step", [3, 24])
def test_a_file_that_rolls_on_with_rounded_values_draws_no_word(site, step):
    heights = np.random.default_rng(1).choice([0.9, 1.0, 1.1], 24 + 8 * step)
    heights[-3 * step :] = 1.0
    for first in range(0, 8 * step + 1, step):
        site.table("latest.csv", np.arange(first, first + 24), heights[first : first + 24])
        assert not site.run().moved_stamps
    assert len(site.heights()) == heights.size
