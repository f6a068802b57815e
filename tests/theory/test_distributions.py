import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from swellbook import theory as t
from swellbook.analysis.groups import group_band

# At this Hm0 the Rayleigh Hrms is 1.
UNIT = np.sqrt(2)


def cut_narrowness():
    edges = np.linspace(0.01, 0.5, 4901)
    freq = (edges[1:] + edges[:-1]) / 2
    return group_band(freq, edges, t.bretschneider(freq, 2, 10)[None], np.array([10.0]))[2][0]


@pytest.mark.parametrize(
    ("compute", "expected"),
    [
        (lambda: t.rayleigh_mean_of_highest(1, UNIT), "0.8862"),
        (lambda: t.rayleigh_mean_of_highest(1 / 3, UNIT), "1.4157"),
        (lambda: t.rayleigh_mean_of_highest(0.1, UNIT), "1.7999"),
        (lambda: t.rayleigh_mean_of_highest(0.01, UNIT), "2.3592"),
        (lambda: t.rayleigh_mean_of_highest(1 / 3, 1), "1.0011"),
        (lambda: t.rayleigh_height(0.02, 1) / t.rayleigh_mean_of_highest(1, 1), "2.23"),
        (lambda: t.highest_wave_mode(1, 1000), "1.858"),
        (lambda: t.highest_wave_mode(1, 1000) + np.euler_gamma / np.sqrt(8 * np.log(1000)), "1.936"),
        (lambda: t.highest_wave_mean(1, 1000), "1.928"),
        (lambda: t.highest_wave_height(0.5, 1, 1000), "1.907"),
        (lambda: t.highest_wave_height(0.1, 1, 1000), "2.140"),
        (lambda: t.stive_heights(2, 5)[0], "2.713"),
        (lambda: t.stive_heights(2, 5)[1], "3.141"),
        (cut_narrowness, "0.180"),
        (lambda: t.mean_run_length(2, 2, cut_narrowness()), "1.12"),
        (lambda: t.mean_run_length(2, 2, 0.18) / t.mean_run_spacing(2, 2, 0.18), "0.135"),
        (lambda: t.surface_exceedance(1, 4), "0.1587"),
        (lambda: t.upcrossing_interval(2, 4, 10), "73.89"),
        (lambda: t.crest_exceedance(2, 4), "0.1353"),
        # A linear crest of 2 becomes 2 + μ 2²/2.
        (lambda: t.crest_exceedance(2.2, 4, 0.1), "0.1353"),
        (lambda: t.forristall_exceedance(4, 4), "0.104"),
        (lambda: t.edgeworth_exceedance(8, 4, 0.5) / np.exp(-8), "5.000"),
    ],
)
def test_check_values(compute, expected):
    assert f"{compute():.{len(expected.split('.')[1])}f}" == expected


@given(st.floats(1e-6, 1), st.floats(0.1, 15), st.floats(2, 50))
def test_each_height_has_its_probability(p, hm0, depth):
    for height, exceedance, rest in (
        (t.rayleigh_height, t.rayleigh_exceedance, (0.93,)),
        (t.forristall_height, t.forristall_exceedance, ()),
        (t.battjes_groenendijk_height, t.battjes_groenendijk_exceedance, (depth, 0.01)),
        (t.highest_wave_height, t.highest_wave_exceedance, (200, "forristall")),
    ):
        assert exceedance(height(p, hm0, *rest), hm0, *rest) == pytest.approx(p)


@pytest.mark.parametrize("depth", [1.5, 4, 20, np.inf])
def test_the_composite_weibull_has_its_hrms_and_its_knee(depth):
    def rarity(height):
        return -np.log(t.battjes_groenendijk_exceedance(height, 2, depth, 0.02))

    height = np.linspace(0, 12, 1201)
    square = np.trapezoid(2 * height * t.battjes_groenendijk_exceedance(height, 2, depth, 0.02), height)
    assert np.sqrt(square) == pytest.approx((2.69 + 1.62 / depth) / 2, rel=1e-4)
    if depth < 30:
        knee = 0.466 * depth
        assert (rarity(knee) / rarity(knee / 2), rarity(knee * 1.1) / rarity(knee)) == pytest.approx((4, 1.1**3.6))


@pytest.mark.parametrize("count", [1, 3, 200])
def test_the_mean_highest_wave_agrees_with_integration_and_with_draws(count):
    mean = quad(lambda h: 1 - (1 - np.exp(-(h**2.126) / 8.42)) ** count, 0, 20)[0]
    assert t.highest_wave_mean(4, count, "forristall") == pytest.approx(mean, rel=1e-5)
    draws = t.simulate_highest_waves([4, 8], count, 40_000, "forristall", seed=1)
    assert draws.mean(axis=0) == pytest.approx([mean, 2 * mean], rel=0.01)


def test_arguments_broadcast_and_missing_stays_missing():
    hm0 = [[1], [np.nan]]
    for found in t.highest_wave_mean(hm0, [10, 20, 30]), t.battjes_groenendijk_height(0.1, hm0, [3, 4, 5], 0):
        assert np.isnan(found).tolist() == [[False] * 3, [True] * 3]


@pytest.mark.parametrize(
    ("function", "arguments", "name"),
    [
        (t.rayleigh_height, (2, 1), "probability"),
        (t.rayleigh_exceedance, (-1, 1), "height"),
        (t.rayleigh_mean_of_highest, (0, 1), "share"),
        (t.crest_exceedance, (1, 0), "hm0"),
        (t.battjes_groenendijk_height, (0.1, 1, 5, -0.1), "slope"),
        (t.highest_wave_mean, (1, 0.5), "n_waves"),
        (t.highest_wave_mode, (1, 10, "gauss"), "distribution"),
        (t.simulate_highest_waves, (1, 10, 0), "trials"),
        (t.mean_run_length, (1, 1, 0), "nu"),
    ],
)
def test_a_bad_argument_is_named(function, arguments, name):
    with pytest.raises(ValueError, match=f"`{name}`"):
        function(*arguments)


def test_forristalls_crests_are_rayleighs_in_a_gentle_sea_and_rise_with_steepness_and_shoaling():
    from_linear = t.crest_exceedance(1.0, 1.0)
    assert t.forristall_crest_exceedance(1.0, 1.0, 1e3) == pytest.approx(from_linear, rel=0.005)
    # A steepness of 0.064, and in 30 m a wavenumber of 0.04576 and an Ursell number of 0.1768.
    found = t.forristall_crest_exceedance(10.0, 10.0, 10.0, [np.inf, 30])
    np.testing.assert_allclose(-np.log(found), [(1 / 0.37005) ** 1.88528, (1 / 0.38419) ** 1.80042], rtol=1e-3)
