import numpy as np
import pytest
from numpy.testing import assert_allclose

from swellbook.theory import jonswap, synthesis, wavenumber

DURATION, SAMPLES = 600.0, 1200
FREQ = np.arange(600) / DURATION
DENSITY = jonswap(FREQ, 2, 8)
M0 = DENSITY.sum() / DURATION


@pytest.mark.parametrize("samples", [8, 9])
def test_the_series_is_the_sum_of_its_cosines(samples):
    amplitudes = np.array([0.5, 1j, 2, 0, 0.25 - 1j])
    angle = 2 * np.pi * np.arange(samples) / samples
    by_hand = 0.5 - np.sin(angle) + 2 * np.cos(2 * angle) + 0.25 * np.cos(4 * angle) + np.sin(4 * angle)
    assert_allclose(synthesis.synthesize(amplitudes, samples), by_hand, atol=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_random_phases_give_the_exact_variance_of_overlapping_systems(seed):
    systems = np.array([DENSITY, jonswap(FREQ, 1, 9), jonswap(FREQ, 3, 7)])
    amplitudes = synthesis.random_amplitudes(systems, DURATION, seed)
    assert_allclose(abs(amplitudes.sum(axis=0)) ** 2, 2 * systems.sum(axis=0) / DURATION, atol=1e-15)
    assert abs(np.exp(1j * np.angle(amplitudes[:, 60:])).mean(axis=1)).max() < 0.15
    alone = synthesis.synthesize(synthesis.random_amplitudes(DENSITY, DURATION, seed), SAMPLES)
    assert alone.var() == pytest.approx(M0, rel=1e-12)


def test_gaussian_amplitudes_scatter_as_sampling_theory_says():
    amplitudes = synthesis.gaussian_amplitudes(np.tile(DENSITY, (1000, 1)), DURATION, 1)
    variances = synthesis.synthesize(amplitudes, SAMPLES).var(axis=-1)
    assert variances.mean() == pytest.approx(M0, rel=0.02)
    assert variances.var() == pytest.approx((DENSITY**2).sum() / DURATION**2, rel=0.15)


def test_a_group_focuses_at_its_place_and_time():
    amplitudes = synthesis.focused_amplitudes(DENSITY, DURATION, 123.5, distance=200, depth=12)
    there = synthesis.synthesize(amplitudes * np.exp(-200j * wavenumber(FREQ, 12)), SAMPLES)
    assert there.argmax() == 247
    assert there.max() == pytest.approx(np.sqrt(2 * DENSITY / DURATION).sum())
    assert synthesis.synthesize(amplitudes, SAMPLES).argmax() < 247


@pytest.mark.parametrize("s", [0, 2, 10, 75])
def test_directions_have_the_harmonics_of_cos2s(s):
    angle = np.radians(synthesis.spread_directions(350, np.degrees(np.sqrt(2 / (s + 1))), 680, s) - 350)
    assert np.cos(angle).mean() == pytest.approx(s / (s + 1), abs=0.004)
    assert np.cos(2 * angle).mean() == pytest.approx(s * (s - 1) / ((s + 1) * (s + 2)), abs=0.006)
    assert_allclose(np.sin(angle).reshape(-1, 2).sum(axis=1), 0, atol=1e-12)


def test_no_spread_is_one_direction():
    assert_allclose(synthesis.spread_directions([[10], [-20]], 0, 3, 0), [[10] * 3, [340] * 3])


@pytest.mark.parametrize(
    ("name", "function", "arguments"),
    [
        ("density", synthesis.random_amplitudes, ([0, -1], 10, 0)),
        ("density", synthesis.random_amplitudes, (1, 10, 0)),
        ("duration", synthesis.gaussian_amplitudes, ([0, 1], -10, 0)),
        ("depth", synthesis.focused_amplitudes, ([0, 1], 10, 0, 5, -3)),
        ("spread", synthesis.spread_directions, (0, 90, 4, 0)),
        ("samples", synthesis.synthesize, (np.ones(6), 8)),
    ],
)
def test_a_bad_argument_is_named(name, function, arguments):
    with pytest.raises(ValueError, match=f"`{name}`"):
        function(*arguments)
