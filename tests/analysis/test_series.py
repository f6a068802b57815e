import numpy as np
import pytest

from swellbook.analysis.series import detrend, fill_gaps


def test_short_gaps_follow_a_cubic_and_long_ones_stay():
    whole = np.polyval([0.01, -0.3, 1, 2], np.arange(40.0))
    series = whole.copy()
    series[[0, 5, 10, 11, 12, 20, 21, 22, 23]] = np.nan
    expected = whole.copy()
    expected[0], expected[20:24] = whole[1], np.nan
    assert fill_gaps(series, 3) == pytest.approx(expected, nan_ok=True)


def test_a_wide_gap_does_not_amplify_noise():
    noise = np.random.default_rng(1).normal(size=(4000, 100))
    noise[:, 34:66] = np.nan
    assert fill_gaps(noise, 32).std(axis=0).max() < 1.1


def test_detrend_ignores_gaps():
    line = 3 + 0.1 * np.arange(50)
    line[5:30] = np.nan
    assert detrend(line) == pytest.approx(line * 0, abs=1e-12, nan_ok=True)
