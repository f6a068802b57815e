import numpy as np
import pytest

from climates import months_of, seas_of, times
from swellbook.analysis.moments import spectral_parameters
from swellbook.climate import occurrence, statistics
from swellbook.climate.spectrum import mean_spectrum
from swellbook.climate.windows import windows


def test_percentiles_and_exceedance_go_by_time_and_not_by_count():
    seas = seas_of(np.r_[times(16, 3), times(4, 0.5, first_day=16)], hm0=np.repeat([1, 4], [128, 192]))
    found = statistics.parameter_statistics(seas, "hm0")
    assert list(found.hm0_percentile) == [1, 1, 1, 1, 4]
    assert [found.hm0_mean, found.hm0_deviation, found.hm0_plain_mean] == pytest.approx([1.6, 1.2, 2.8])
    assert found.hm0_coverage_by_month[0] == pytest.approx(20 / 31)
    assert found.hm0_coverage_by_year[0] == pytest.approx(20 / 365)
    assert list(statistics.exceedance(seas).hm0_exceeded.sel(exceedance=[0.19, 0.21])) == [4, 1]


def test_directions_average_as_vectors_and_fall_in_sectors_centred_on_north():
    seas = seas_of(times(2), hm0=1.2, power=1000, power_direction=np.tile([350, 20], 24))
    found = statistics.parameter_statistics(seas, "power_direction")
    figures = [found[f"power_direction_{name}"] for name in ("mean", "deviation", "minimum", "maximum")]
    assert figures == pytest.approx([5, 15, 350, 20])
    roses = occurrence.roses(seas).sel(hm0_bin=1.25, sector=[0, 30])
    np.testing.assert_allclose([roses.rose_time, roses.rose_power], [[0.5, 0.5], [500, 500]])


def test_seasons_and_variability():
    time = times(730, 3)
    power = np.where(np.isin(months_of(time), [12, 1, 2]), 4.0, 1.0) * np.repeat([1, 3], 2920)
    seas = seas_of(time, hm0=1, power=power)
    found = statistics.parameter_statistics(seas, "power")
    np.testing.assert_allclose(found.power_mean_by_season, [8, 2, 2, 2])
    within, between = statistics.variability(seas, found)
    assert within.monthly_variability == pytest.approx(6 / (2 + 6 * 90.25 / 365.25))
    assert between.interannual_variability == pytest.approx(np.sqrt(2) / 2)


def test_scatter_tables_and_the_fit():
    hm0 = np.tile([1, 1, 1, 4], 12)
    seas = seas_of(times(2), hm0=hm0, te=5 * np.sqrt(hm0), power=1000 * hm0)
    tables, fit = occurrence.scatter(seas), occurrence.period_fit(seas)
    assert tables.scatter_hours.sel(hm0_bin=1.25, te_bin=5.5) == pytest.approx(0.75 * 8766)
    assert tables.scatter_energy.sel(hm0_bin=4.25, te_bin=10.5) == pytest.approx(8766)
    assert [fit.period_fit_alpha, fit.period_fit_beta, fit.period_fit_r2] == pytest.approx([5, 0.5, 1])


@pytest.mark.parametrize("depth", [np.nan, 30, 6])
@pytest.mark.parametrize("period", ["tm01", "tm02", "tp"])
def test_estimates_are_right_for_a_bretschneider_sea(period, depth):
    edges = np.arange(0.01025, 4, 0.0005)
    freq = edges[:-1] + 0.00025
    true = spectral_parameters(freq, edges, 1e-4 * freq**-5 * np.exp(-1.25 * (10 * freq) ** -4), depth)
    seas = seas_of(times(1), hm0=true["hm0"], depth=depth, **{period: true[period]})
    assert [seas["te"][0], seas["power"][0]] == pytest.approx([true["te"], true["power"]], rel=0.002)
    assert seas.estimated_share("te") == seas.estimated_share("power") == 1


def test_windows_end_at_rough_seas_and_at_gaps():
    time = np.r_[times(1), times(1, first_day=2)]
    found = windows(seas_of(time, hm0=np.repeat([2.2, 1.2], [12, 36]))).sel(window_hm0=1.5)
    assert list(found.windows_seen) == [2, 2, 2, 1, 0, 0]
    # Each day has 13 starts with 12 hours ahead of them. One is calm on the first day, and all on the second.
    assert found.window_chance.sel(window_duration=12) == pytest.approx(14 / 26)
    assert np.isnan(found.window_chance.sel(window_duration=48))


def test_the_mean_spectrum_leaves_out_failed_sea_states_and_unseen_bands():
    time = times(1, 6)
    efth = np.array([[1, 2, np.nan], [3, np.nan, np.nan], [99, 99, 99], [5, 4, np.nan]])
    years = [{"time": time[part], "efth": efth[part]} for part in (slice(2), slice(2, 4))]
    found = mean_spectrum(seas_of(time, hm0=1, qc=[1, 1, 4, 1]), np.array([0.1, 0.2, 0.3]), years)
    np.testing.assert_allclose([found.efth_mean, found.efth_coverage], [[3, 3], [0.75, 0.5]])
