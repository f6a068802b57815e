import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swellbook.theory import group_speed, phase_speed, pressure_response, wavenumber
from swellbook.theory.dispersion import at_each_depth


@pytest.mark.parametrize(
    ("period", "depth", "length", "speed", "response"),
    [(8, 10, 70.898, 7.1795, 0.7047), (8, 3, 42.031, 4.9322, 0.9072), (6, 5, 38.090, 5.2633, 0.7354)],
)
def test_check_values(period, depth, length, speed, response):
    assert 2 * np.pi / wavenumber(1 / period, depth) == pytest.approx(length, abs=5e-4)
    assert phase_speed(1 / period, depth) * period == pytest.approx(length, abs=5e-4)
    assert group_speed(1 / period, depth) == pytest.approx(speed, abs=5e-5)
    assert pressure_response(1 / period, depth, -depth) == pytest.approx(response, abs=5e-5)


def test_records_that_share_depths_each_get_their_own_row():
    deep = 9.81 * 8 / (4 * np.pi)
    speeds = at_each_depth(group_speed, np.array([1 / 8]), np.array([[10, np.nan], [3, 10]]))
    assert speeds == pytest.approx(np.array([[[7.1795], [deep]], [[4.9322], [7.1795]]]), abs=5e-5)


@given(st.floats(-5, 2), st.floats(-3, 6))
def test_wavenumber_solves_the_relation(log_frequency, log_depth):
    frequency, depth = 10**log_frequency, 10**log_depth
    k = wavenumber(frequency, depth)
    assert 9.81 * k * np.tanh(k * depth) / (2 * np.pi * frequency) ** 2 == pytest.approx(1, rel=1e-13)


@pytest.mark.parametrize("depth", [1e4, 1e308, np.inf])
def test_deep_water(depth):
    omega = 2 * np.pi * np.array([0.1, 50])
    assert group_speed([0.1, 50], depth) == pytest.approx(9.81 / omega / 2)
    assert pressure_response([0.1, 50], depth, -3) == pytest.approx(np.exp(-3 * omega**2 / 9.81))
    assert pressure_response([0, 50], depth, -depth) == pytest.approx([1, 0])


def test_zero_frequency_and_missing_depth():
    assert group_speed(0, 10) == pytest.approx(np.sqrt(98.1))
    assert np.isnan(wavenumber(0.1, np.nan))


@pytest.mark.parametrize(
    ("arguments", "name"), [((-1, 5, 0), "frequency"), ((1, -5, 0), "depth"), ((1, 5, 1), "z"), ((1, 5, -6), "z")]
)
def test_a_wrong_argument_is_named(arguments, name):
    with pytest.raises(ValueError, match=f"`{name}`"):
        pressure_response(*arguments)
