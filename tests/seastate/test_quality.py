import numpy as np
import pytest

from simulated_seas import TIME, from_head, measured, sea
from swellbook.errors import ConfigError
from swellbook.settings import Settings, validated


@pytest.mark.parametrize("step", [-3, 3])
def test_a_step_fails_wherever_it_falls(step):
    moments = np.array([3, 10, 30, 61, 900, 930, 1750, 1790, 1797])
    head = sea(1, 10, moments.size, depth=10) + step * (moments[:, None] < TIME)
    assert (from_head(head).rows["qc_shift"] == 4).all()
    assert (measured("heave", head).rows["qc_shift"] == 4).all()


def test_a_step_in_a_gap_fails_and_a_small_one_is_suspect():
    heave = sea(0.5, 8, 2) + np.array([[2], [0.3]]) * (TIME > 900)
    heave[0, 1500:2100] = np.nan
    assert measured("heave", heave).rows["qc_shift"].tolist() == [4, 3]


def test_a_descent_faster_than_any_tide_fails():
    head = sea(1, 10, 3, depth=10) + np.array([[-4], [4], [10]]) * TIME / 3600
    assert from_head(head).rows["qc_shift"].tolist() == [1, 1, 4]
    assert from_head(head, quality={"tide_rate": 12}).rows["qc_shift"].tolist() == [1, 1, 1]


@pytest.mark.parametrize("size", [600, 3600])
def test_long_swell_on_a_great_tide_passes(size):
    head = sea(4, 22, 100, depth=20) + 7 * np.sin(2 * np.pi * TIME / 44700 + np.arange(100)[:, None])
    assert (from_head(head[:, :size]).rows["qc_shift"] == 1).all()


def test_thresholds_out_of_order_are_refused():
    with pytest.raises(ConfigError, match=r"quality\.coverage.*suspect level first"):
        validated(Settings, {"quality": {"coverage": [0.5, 0.9]}})
