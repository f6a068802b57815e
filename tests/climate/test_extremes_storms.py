import numpy as np
import pytest

from simulated_storms import record
from swellbook.climate.extremes_storms import annual_peaks, automatic_storms, find_storms, months_since_1970


def test_spells_up_to_48_hours_apart_are_one_storm():
    time = 3600.0 * np.array([0, 10, 48, 97, 98, 500])
    storms = find_storms(time, np.array([4.51, 1.03, 5.13, 4.27, 4.22, 4.0]), 4)
    assert storms.peaks.tolist() == [2, 3]
    assert storms.excess == pytest.approx([1.13, 0.27])


def test_rounded_heights_move_the_threshold_and_lose_their_ties():
    storms = find_storms(1e6 * np.arange(4), np.float32([4.1, 4.2, 4.2, 4.7]).astype(float), 4.1)
    assert storms.threshold == 4.15
    assert storms.excess == pytest.approx([0.025, 0.075, 0.55], abs=1e-6)


def test_automatic_threshold_is_the_99th_percentile_of_time_whatever_the_sampling():
    time, hm0, _, weights = record(10)
    denser = 1 + 5 * (hm0 > 2)
    expected = pytest.approx(np.quantile(hm0, 0.99), abs=0.01)
    assert automatic_storms(time, hm0, weights).threshold == expected
    assert automatic_storms(*(np.repeat(x, denser) for x in (time, hm0, weights / denser))).threshold == expected


def test_automatic_threshold_is_lowered_to_reach_30_storms():
    time, hm0, _, weights = record(3)
    assert find_storms(time, hm0, np.quantile(hm0, 0.99)).peaks.size < 30
    assert automatic_storms(time, hm0, weights).peaks.size >= 30


@pytest.mark.parametrize(("lost", "count"), [([], 5), ([5, 6, 7, 8], 5), ([11, 12, 13], 4)])
def test_a_year_counts_if_its_winter_was_seen(lost, count):
    """Six calendar years hold five whole winters, each at its worst at New Year."""
    time, noise, _, weights = record(6)
    months = months_since_1970(time)
    hm0 = np.minimum(noise, 2) * (2 + np.cos(2 * np.pi * (months % 12 + 0.5) / 12) ** 3) + np.sin(time)
    kept = ~np.isin(months - 12 * 32, lost)
    assert annual_peaks(months[kept], hm0[kept], weights[kept]).size == count
