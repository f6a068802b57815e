import numpy as np
import pytest

from swellbook.report.thinning import thinned_line


@pytest.mark.parametrize("seed", range(5))
def test_every_columns_peak_survives_and_no_line_crosses_a_gap(seed):
    random = np.random.default_rng(seed)
    time = 1800.0 * np.arange(50_000)
    values = random.gamma(2, size=time.size)
    for start in 10_000 * np.arange(4) + random.integers(100, 5000, 4):
        values[start : start + random.integers(200, 2000)] = np.nan

    x, y = thinned_line(time, values, np.full(time.size, 1800.0), 100 * 1800.0)

    assert x.size < 1100
    assert set(np.fmax.reduce(values.reshape(-1, 100), axis=1, initial=0)) - {0} <= set(y)
    assert np.isnan(y).sum() == 4
    missing_so_far = np.cumsum(np.isnan(values))[time.searchsorted(x)]
    assert not np.diff(missing_so_far)[np.isfinite(np.diff(y))].any()


def test_a_short_record_keeps_every_point_and_shows_one_lost_sea_state():
    x, y = thinned_line(np.array([0.0, 10, 30, 40]), np.array([1.0, 2, 3, 4]), np.full(4, 10.0), 0.1)
    np.testing.assert_array_equal(y, [1, 2, np.nan, 3, 4])
    assert x[~np.isnan(y)].tolist() == [0, 10, 30, 40]
