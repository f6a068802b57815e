import numpy as np
import pytest

from simulated_seas import TIME, from_head, measured, sea
from swellbook.core.errors import ConfigError
from swellbook.core.keys import validated
from swellbook.core.samples import Instrument
from swellbook.core.settings import Settings
from swellbook.seastate.ranges import range_flags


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


def sine(amplitude, period):
    return amplitude * np.sin(2 * np.pi * TIME / period)


@pytest.mark.parametrize("rate", [1, 1.28, 2, 4, 10])
@pytest.mark.parametrize("decimals", [2, 12])
def test_a_few_sines_are_good(rate, decimals):
    time = np.arange(round(1800 * rate)) / rate
    first, second, third = (a * np.sin(2 * np.pi * time / period) for a, period in ((1, 10), (0.5, 4), (0.05, 16)))
    rows = measured("heave", np.round([first, second, third, first + second + third], decimals), rate).rows
    assert rows["qc"].tolist() == [1] * 4
    assert rows["n_spikes"].sum() == rows["n_stuck"].sum() == 0


def test_acceleration_fires_on_violent_motion_and_not_on_fast_noise():
    assert measured("heave", [sine(1.5, 4), sine(3, 4)]).rows["qc_acceleration"].tolist() == [1, 3]
    noisy = np.sin(np.arange(18000) / 12) + np.random.default_rng(0).normal(0, 0.05, 18000)
    assert measured("heave", noisy, 10).rows["qc_acceleration"][0] == 1


def test_the_band_test_looks_at_the_instrument_and_not_at_the_chosen_band():
    heave = sea(0.1, 8) + [sine(0.2, period) for period in (60, 40, 10, 1 / 0.58, 1.5)]
    assert measured("heave", heave, instrument=Instrument(band=(0.025, 0.58))).rows["qc_band"].tolist() == [
        3,
        3,
        1,
        3,
        3,
    ]
    assert measured("heave", sea(1, 10), band=(0.2, 0.8)).rows["qc_band"][0] == 1


def test_low_frequency_energy_is_tested_only_where_the_site_asks():
    heave = sea(1, 8) + np.array([sine(0, 29), sine(0.3, 29)])
    assert measured("heave", heave).rows["qc_low_frequency"].tolist() == [2, 2]
    assert measured("heave", heave, quality={"low_frequency_share": 0.2}).rows["qc_low_frequency"].tolist() == [1, 3]


def test_parameters_out_of_range_are_flagged_and_kept():
    rows = measured("heave", [sine(8, 20), sine(1, 100 / 3), sine(10, 20)]).rows
    assert rows["qc_range"].tolist() == rows["qc"].tolist() == [1, 3, 4]
    assert rows["hm0"][2] == pytest.approx(20 * np.sqrt(2), rel=1e-3)


def test_the_range_test_takes_whatever_parameters_there_are():
    rows = {"hm0": np.array([2, np.nan, -1, 2, 0]), "spread_peak": np.array([30, np.nan, 30, 81, np.nan])}
    assert range_flags(rows, Settings().quality).tolist() == [1, 2, 4, 3, 1]
