import numpy as np
import pytest
from scipy.signal import lfilter

from climates import era5_years, months_of, seas_of, times
from swellbook.climate.matrix import MatrixHints, read_matrix
from swellbook.climate.net_yield import net_yield
from swellbook.climate.years import relative_years
from swellbook.core.choices import Choices

FACTORS = np.array([0.9, 1.1, 1.0, 1.2, 0.8])


def five_years():
    """Daily, with 100 kW on average and three times as much in winter as in summer."""
    time = times(1826, 24)
    year = time.astype("int64").astype("datetime64[s]").astype("datetime64[Y]").astype(int) - 31
    return time, 1e5 * FACTORS[year] * (1 + 0.5 * np.cos(2 * np.pi * np.arange(time.size) / 365.2))


def test_a_case_worked_by_hand():
    time, output = five_years()
    choices = Choices(project_years=20, availability=90, losses={"cable": 5}, uncertainties={"matrix": 6, "buoy": 2})
    found = net_yield(seas_of(time, hm0=1, te=8), output, choices, model_error=0.04)
    p50, variance, lasting = 876_600 * 0.9 * 0.95, 0.1 / 4, 0.06**2 + 0.02**2 + 0.04**2
    assert [found.p50_energy, found.yield_years] == pytest.approx([p50, 5], rel=1e-3)
    assert found.p90_energy == pytest.approx(
        p50 * (1 - 1.2816 * (variance / 20 + variance / 5 + lasting) ** 0.5), rel=1e-3
    )
    in_one_year = p50 * (1 - 2.3263 * (variance + variance / 5 + lasting) ** 0.5)
    assert found.energy_exceeded_in_one_year.sel(yield_level=99) == pytest.approx(in_one_year, rel=2e-3)
    assert found.uncertainty_name.values.tolist()[2:] == ["(correction of the model)", "matrix", "buoy"]
    assert found.yield_warning.startswith("P90 rests on only 5 years")


def test_a_year_with_a_small_gap_counts_and_one_without_its_winter_does_not():
    time, output = five_years()
    month, year = months_of(time), np.arange(time.size) * 5 // time.size
    kept = ~((year == 2) & np.isin(month, [6, 7, 8])) & ~((year == 4) & np.isin(month, [1, 2, 12]))
    seas = seas_of(time[kept], hm0=1, te=8)
    found = relative_years(seas.timeline, seas.observed, output[kept])
    np.testing.assert_allclose(found[:4] / found[0], FACTORS[:4] / FACTORS[0], rtol=0.02)
    assert np.isnan(found[4])
    short = net_yield(seas, output[kept], Choices())
    assert "there are 4" in short.why_no_p90 and "p90_energy" not in short and short.p50_energy > 0


def test_part_of_a_year_gives_no_yield():
    assert (
        "every calendar month" in net_yield(seas_of(times(200, 24), hm0=1, te=8), np.ones(200), Choices()).why_no_yield
    )


def test_a_trend_a_bare_budget_and_a_raw_model_are_warned_of():
    time = times(3652, 24)
    warning = net_yield(seas_of(time, hm0=1, te=8, origin=5), np.linspace(0.9, 1.1, time.size), Choices()).yield_warning
    assert all(words in warning for words in ("rises by 20.0 % a decade", "no error of the", "uncorrected model"))


@pytest.mark.parametrize(("record_years", "project_years"), [(10, 10), (20, 1)])
def test_p90_is_exceeded_nine_times_in_ten_on_simulated_sites(record_years, project_years):
    """Seasons, weather that lasts for days and good and bad years, a rated power, and a tenth of the weeks lost."""
    random, days = np.random.default_rng(7), np.arange(round(365.25 * (record_years + project_years)))
    recorded = np.flatnonzero((days < 365.25 * record_years) & (random.random(days.size)[days // 7] > 0.1))
    seas, exceeded = seas_of(times(days.size, 24)[recorded], hm0=1, te=8), []
    for _ in range(500):
        weather = lfilter([0.6], [1, -0.8], random.standard_normal(days.size))
        years = random.normal(0, 0.08, record_years + project_years)[(days / 365.25).astype(int)]
        output = np.minimum(1e5 * np.exp(0.6 * np.cos(2 * np.pi * days / 365.25) + 0.7 * weather + years), 5e5)
        found = net_yield(seas, output[recorded], Choices(project_years=project_years))
        exceeded.append(output[days >= 365.25 * record_years].mean() * 8.766 > found.p90_energy.item())
    assert np.mean(exceeded) == pytest.approx(0.9, abs=0.035)


def test_eleven_years_of_a_reanalysis(real, tmp_path):
    rows = "0.5-1.5,20,40,30,15\n1.5-2.5,70,160,110,60\n2.5-4.5,150,400,300,200\n4.5-7,300,500,500,400\n"
    (tmp_path / "m.csv").write_text(f"Hm0/Te kW,4-7,7-10,10-13,13-16\n{rows}")
    seas = era5_years(real)
    found = net_yield(seas, read_matrix(tmp_path / "m.csv", MatrixHints()).output(seas, None), Choices())
    figures = [found.p50_energy, found.p50_energy * found.yield_variability, found.p90_energy]
    assert figures == pytest.approx([680_200, 74_700, 638_400], abs=150)
