import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swellbook.theory.growth import jonswap_duration, jonswap_growth, smb_duration, smb_growth

LAWS = [(jonswap_growth, jonswap_duration), (smb_growth, smb_duration)]


@pytest.mark.parametrize(
    ("growth", "hours", "height", "period", "limit"),
    [
        (jonswap_growth, 6, 2.852, 7.236, "duration"),
        (jonswap_growth, 7.1, 3.231, 7.863, "fetch"),
        (smb_growth, 6.21, 3.692, 7.600, "fetch"),
    ],
)
def test_check_values(growth, hours, height, period, limit):
    sea = growth(20, 100e3, hours * 3600)
    assert sea[:2] == pytest.approx((height, period), abs=5e-4)
    assert sea.limited_by == limit


@pytest.mark.parametrize(("duration", "hours"), [(jonswap_duration, 7.09), (smb_duration, 6.20)])
def test_least_durations(duration, hours):
    assert duration(20, 100e3) / 3600 == pytest.approx(hours, abs=5e-3)


@pytest.mark.parametrize(("growth", "height", "period"), [(jonswap_growth, 0.2433, 8.134), (smb_growth, 0.283, 7.54)])
def test_endless_wind_gives_a_fully_developed_sea(growth, height, period):
    sea = growth(20)
    assert sea[:2] == pytest.approx((height * 400 / 9.81, period * 20 / 9.81))
    assert sea.limited_by == "fully developed"


@pytest.mark.parametrize(("growth", "duration"), LAWS)
@given(speed=st.floats(3, 40), fetch=st.floats(10, 2e4))
def test_the_least_duration_raises_the_fetch_limited_sea(growth, duration, speed, fetch):
    assert growth(speed, duration=duration(speed, fetch))[:2] == pytest.approx(growth(speed, fetch)[:2])


@pytest.mark.parametrize(("growth", "duration"), LAWS)
def test_calm_and_missing_values_broadcast(growth, duration):
    speed, fetch = np.array([[0], [10], [np.nan]]), [0, 1e4, np.inf]
    sea = growth(speed, fetch)
    for values in (sea.height, sea.period, duration(speed, fetch)):
        np.testing.assert_array_equal(np.sign(values), [[0, 0, 0], [0, 1, 1], [np.nan] * 3])
    assert sea.limited_by[1:].tolist() == [["fetch", "fetch", "fully developed"], [""] * 3]
    assert growth(10, 1e4, 0).height == 0


@pytest.mark.parametrize("growth", [jonswap_growth, smb_growth])
@pytest.mark.parametrize(
    ("name", "value"), [("wind_speed", -1), ("wind_speed", np.inf), ("fetch", -1), ("duration", -1)]
)
def test_a_bad_argument_is_named(growth, name, value):
    with pytest.raises(ValueError, match=name):
        growth(**{"wind_speed": 10, name: value})
