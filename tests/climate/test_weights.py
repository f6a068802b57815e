import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from climates import START, months_of, rows_of, seas_of, times
from swellbook.climate.basis import basis
from swellbook.climate.seas import Seas
from swellbook.climate.statistics import parameter_statistics
from swellbook.core.clock import DAY, HOUR
from swellbook.core.variables import Origin


def mean(time, name="hm0", **columns):
    return float(parameter_statistics(seas_of(time, **columns), name)[f"{name}_mean"])


def told(time, **columns):
    rows = rows_of(time, **columns)
    return basis(Seas.of(rows, 1025), rows)


@pytest.mark.parametrize("seed", range(2))
def test_neither_a_change_of_sampling_nor_a_lost_winter_moves_mean_power(seed):
    time = times(3652, hours=0.5)
    weather = lfilter([0.2], [1, -0.98], np.random.default_rng(seed).standard_normal(time.size))
    day = (time - START) / DAY
    hm0 = np.exp(0.6 + 0.4 * np.cos(2 * np.pi * day / 365.25) + 0.25 * weather)
    truth = 490.6 * np.mean(hm0**2 * 9)
    for kept in ((day > 1917) | (np.arange(time.size) % 6 == 0), (day < 1065) | (day > 1145)):
        assert mean(time[kept], "power", hm0=hm0[kept], te=9) == pytest.approx(truth, rel=0.02)


def test_a_single_year_survives_both_where_the_plain_mean_does_not():
    time = times(365, hours=0.5)
    day = (time - START) / DAY
    power = 3e4 + 2e4 * np.cos(2 * np.pi * day / 365)
    winter = np.isin(months_of(time), [12, 1, 2])
    for kept in ((day > 105) | (np.arange(time.size) % 6 == 0), ~winter | (day % 7 < 1)):
        assert abs(power[kept].mean() / 3e4 - 1) > 0.02
        assert mean(time[kept], "power", hm0=2, power=power[kept]) == pytest.approx(3e4, rel=0.005)


def test_the_interval_is_local_and_gaps_count_for_nothing():
    time = np.r_[times(10, 3), times(10, 0.5, first_day=10), times(10, 3, first_day=25)]
    np.testing.assert_allclose(seas_of(time, hm0=1).observed / HOUR, np.repeat([3, 0.5, 3], [80, 480, 80]))


def test_failed_sea_states_leave_their_time_uncovered():
    found = told(times(10), hm0=1, qc=np.tile([1, 4, 3, 4], 60))
    assert (found.coverage, found.sea_states_left_out, found.sea_states_suspect) == (0.5, 120, 60)


def test_three_days_across_a_month_end_are_weighted_by_time_alone():
    time = times(3, first_day=30.75)
    assert mean(time, hm0=np.where(months_of(time) == 1, 13, 1)) == pytest.approx((6 * 13 + 66) / 72)
    assert "year is not covered" in told(time, hm0=1).warnings


def test_fourteen_months_count_no_month_twice():
    time = times(365 + 59)
    assert mean(time, hm0=np.where(months_of(time) <= 2, 3, 1)) == pytest.approx(1 + 2 * 59.25 / 365.25)
    assert told(time, hm0=1).warnings == ""


def test_a_few_hours_do_not_stand_for_a_month():
    time = times(365, first_day=181)
    time = time[(months_of(time) != 1) | (abs(time - START - 375 * DAY) <= HOUR)]
    hm0 = np.select([months_of(time) == 1, np.isin(months_of(time), [12, 2])], [9, 3], 1)
    # Three of the 48 hours that it needs; December and February stand in for the rest.
    assert mean(time, hm0=hm0) == pytest.approx(1 + (2 * (31 + 31 + 28) + 6 * 31 * 3 / 48) / 365)
    assert "sea states in Jan." in told(time, hm0=hm0).warnings


def test_a_period_known_in_summer_alone_is_remarked_on():
    time = times(365)
    assert "not covered for wave power" in told(time, hm0=1, te=np.where(months_of(time) == 7, 8, np.nan)).warnings


def test_two_sources_a_minute_apart_cover_their_time_once():
    time = np.sort(np.r_[times(10), times(10) + 60])
    assert seas_of(time, hm0=1).observed.sum() == pytest.approx(10 * DAY, abs=HOUR)


def test_a_hindcast_fills_only_what_was_not_measured():
    time = np.r_[times(10), times(20, 3) + 600]
    origin = np.repeat([Origin.SAMPLES, Origin.HINDCAST], [240, 160])[np.argsort(time)]
    hm0 = np.where(origin == Origin.HINDCAST, 4, 1)
    found = told(np.sort(time), hm0=hm0, origin=origin)
    assert found.hindcast_share == pytest.approx(0.5, abs=0.001) and found.coverage == pytest.approx(1)
    assert "hindcast" in found.warnings
    assert mean(np.sort(time), hm0=hm0, origin=origin) == pytest.approx(2.5, abs=0.002)


@given(st.lists(st.tuples(st.floats(1, 40 * DAY), st.sampled_from([1, 2, 4])), min_size=1, max_size=60))
def test_no_moment_counts_twice(states):
    steps, origin = zip(*states, strict=True)
    seas = seas_of(START + np.cumsum(steps), hm0=1, origin=origin)
    assert seas.observed.min() >= 0 and seas.observed.sum() <= seas.timeline.span + 1e-3
    assert seas.timeline.weights(seas.observed).sum() == pytest.approx(1)
