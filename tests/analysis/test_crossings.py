import numpy as np
import pytest

from swellbook.analysis.crossings import find_waves, surface_statistics, wave_statistics

HEIGHTS = [5.5, 4.8, 4.2, 3.9, 3.8, 3.4, 2.9, 2.8, 2.7, 2.3, 2.2, 1.9, 1.8, 1.1, 0.23]
PERIODS = [12.5, 13, 12, 11.2, 15.2, 8.5, 11.9, 11, 9.3, 10.1, 7.2, 5.6, 6.3, 4, 0.9]


@pytest.mark.parametrize(("crossing", "sign"), [("up", 1), ("down", -1)])
def test_check_values(crossing, sign):
    cycles = [
        height / 2 * np.sin(2 * np.pi * np.arange(round(period * 40)) / round(period * 40))
        for height, period in np.random.default_rng(1).permutation(np.column_stack([HEIGHTS, PERIODS]))
    ]
    found = wave_statistics(find_waves(sign * np.concatenate([[-1], *cycles, [0, 1]]), 40, crossing))
    expected = {"n_waves": 15, "hmean": 2.902, "hrms": 3.203, "h13": 4.44, "t13": 12.78, "tz": 9.247}
    expected |= {"hmax": 5.5, "thmax": 12.5, "h10": 5.5, "t10": 12.5, "crest_max": 2.75, "trough_max": 2.75}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=5e-4)
    assert np.isnan(found["h2pct"])


def test_two_sines_of_near_frequency():
    time = np.arange(0.05, 20000, 0.1)
    found = wave_statistics(find_waves(np.sin(2 * np.pi * 0.1 * time) + np.sin(2 * np.pi * 0.1002 * time), 10))
    ratios = [found[name] / found["hrms"] for name in ("hmean", "h13", "hmax")]
    assert ratios == pytest.approx([0.90, 1.35, np.sqrt(2)], abs=0.005)


def test_exceeded_heights():
    series = np.concatenate([[1], *([-height / 2, height / 2] for height in range(1, 1001)), [-1]])
    found = wave_statistics(find_waves(series, 1))
    assert [found[name] for name in ("h2pct", "h1pct", "h01pct")] == pytest.approx([980.98, 990.99, 999.999])


def test_a_zero_makes_one_crossing_and_a_gap_drops_its_wave():
    waves = find_waves(np.array([1, 0, -1, 0, 2, 0, 1, 0, -1, np.nan, 1, -3, 1, -1]), 1)
    assert pytest.approx(np.array([[1, 6, 2, 1], [10.25, 2.25, 1, 3]])) == np.array(waves).T


def test_crest_fit_finds_the_height_between_samples():
    series = np.cos(2 * np.pi * (np.arange(80) + 0.5) / 8)
    assert find_waves(series, 1).height == pytest.approx(2 * np.cos(np.pi / 8))
    assert find_waves(series, 1, crest_fit=True).height == pytest.approx(2, rel=0.01)


def test_shape_of_a_peaked_wave():
    phase = 2 * np.pi * np.arange(400) / 20
    found = surface_statistics(3 + np.cos(phase) + 0.2 * np.cos(2 * phase), 2)
    kurtosis = (3 / 8 + 1.5 * 0.2**2 + 3 / 8 * 0.2**4) / 0.52**2
    assert found == pytest.approx({"skewness": 0.15 / 0.52**1.5, "kurtosis": kurtosis, "tc": 10})
