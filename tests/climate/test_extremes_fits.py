import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from simulated_storms import PERIODS, maxima_coverage, pareto_coverage
from swellbook.climate.extremes_fits import fit_maxima, fit_pareto, pareto_levels, pareto_p_value

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("shape", [-0.7, -0.3, 0.0, 0.4])
def test_pareto_fit_agrees_with_scipy(shape):
    excess = stats.genpareto.rvs(shape, scale=1.4, size=150, random_state=3)
    their_shape, _, their_scale = stats.genpareto.fit(excess, floc=0)
    fit = fit_pareto(excess)
    assert (fit.shape.item(), fit.scale.item()) == pytest.approx((their_shape, their_scale), abs=1e-3)


def test_shape_under_minus_one_is_held_at_a_uniform_distribution():
    excess = stats.genpareto.rvs(-1.6, size=60, random_state=0)
    fit = fit_pareto(excess)
    assert (fit.shape.item(), fit.scale.item()) == pytest.approx((-1, excess.max()))


@settings(max_examples=25)
@given(st.lists(st.floats(0.001, 20), min_size=20, max_size=40))
def test_levels_rise_with_the_period_and_lie_within_their_limits(excess):
    estimate, lower, upper = levels = pareto_levels(np.array(excess), 5, PERIODS)
    assert np.isfinite(levels).all() and (np.diff(levels) >= -1e-9).all()
    assert (lower <= estimate).all() and (estimate <= upper).all()


@pytest.mark.parametrize(("shape", "years"), [(-0.4, 4), (0.1, 8)])
def test_pareto_intervals_cover_the_truth(shape, years):
    held, too_low = pareto_coverage(shape, years, 200)
    # Three standard errors of 200 trials.
    assert held == pytest.approx(0.95, abs=0.046)
    assert too_low.max() < 0.058


def test_gumbel_intervals_cover_the_truth():
    assert maxima_coverage(0, 6, 400, free_shape=False)[0] == pytest.approx(0.95, abs=0.033)


def test_gev_intervals_cover_the_truth():
    assert maxima_coverage(-0.2, 25, 60, free_shape=True)[0].min() > 0.865


@pytest.mark.parametrize(("shape", "free_shape"), [(0, False), (0, True), (-0.25, True), (0.15, True)])
def test_maxima_fit_recovers_its_distribution(shape, free_shape):
    maxima = stats.genextreme.ppf((np.arange(5000) + 0.5) / 5000, -shape, 6, 0.8)
    assert np.ravel(fit_maxima(maxima, free_shape)) == pytest.approx([shape, 0.8, 6], abs=0.005)


def test_p_value_tells_a_pareto_sample_from_two_kinds_of_storm():
    shares = (np.arange(60) + 0.5) / 60
    assert pareto_p_value(stats.genpareto.ppf(shares, -0.2)) > 0.5
    assert pareto_p_value(shares + 4 * (shares > 0.5)) < 0.01
