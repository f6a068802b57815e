import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from climates import era5_years, seas_of, times
from swellbook.climate.waiting import waiting

LIMIT = {"hm0": 1.5}


def test_a_case_worked_by_hand():
    # Each day is rough for 12 h and then calm for 12, so a job of 10 h can start at 12, 13 and 14 h.
    found = waiting(seas_of(times(31), hm0=np.tile(np.repeat([2, 1], 12), 31)), 10, LIMIT)
    waits = np.r_[12:0:-1, 0, 0, 0, 21:12:-1]
    assert found.wait_mean == pytest.approx(np.tile(waits, 31)[:-9].mean())
    assert [found.job_chance, found.job_calm_share, found.job_windows_by_month[0]] == pytest.approx([3 / 24, 0.5, 31])
    assert np.isnan(found.wait_mean_by_month[1:]).all()


@settings(max_examples=40)
@given(st.lists(st.tuples(st.booleans(), st.booleans()), min_size=30, max_size=60), st.integers(1, 3))
def test_waits_are_those_that_counting_gives(states, hours):
    low, short = np.array(states).T
    starts = [at for at in range(len(states) - hours + 1) if (low & short)[at : at + hours].all()]
    seas = seas_of(times(len(states) / 24), hm0=np.where(low, 1, 2), tp=np.where(short, 8, 14))
    found = waiting(seas, hours, LIMIT | {"tp": 10})
    if starts:
        waits = [min(start for start in starts if start >= at) - at for at in range(starts[-1] + 1)]
        assert found.wait_mean == pytest.approx(np.mean(waits))
    else:
        assert "never has" in found.why_no_waiting


def test_a_short_gap_is_bridged_and_no_job_spans_a_long_one():
    def with_gap(hours):
        return waiting(seas_of(times(3)[np.r_[0:20, 20 + hours : 40 + hours]], hm0=1), 30, LIMIT)

    assert with_gap(4).wait_mean == 0
    assert "never has 30 h with Hm0 under 1.5 m" in with_gap(12).why_no_waiting


def test_what_casts_doubt_is_said():
    found = waiting(seas_of(times(40, 24), hm0=np.repeat([1, 2], 20), te=7), 48, LIMIT | {"tp": 10})
    assert all(words in found.waiting_warning for words in ("last 52.5 %", "24 h apart", "Tp for the job's limit"))
    assert "24 h apart cannot judge a job of 12 h" in waiting(seas_of(times(9, 24), hm0=1), 12, LIMIT).why_no_waiting
    assert "no period" in waiting(seas_of(times(2), hm0=1), 3, {"tp": 10}).why_no_waiting


def test_eleven_years_of_a_reanalysis(real):
    found = waiting(era5_years(real), 24, LIMIT)
    figures = [found.wait_mean, found.wait_p90, found.wait_mean_by_month[11], found.wait_p90_by_month[11]]
    assert figures == pytest.approx([66.3, 218, 186.8, 488], abs=0.05)
