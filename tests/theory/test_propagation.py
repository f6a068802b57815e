import numpy as np
import pytest
from numpy.testing import assert_allclose

from swellbook import theory

pytestmark = pytest.mark.filterwarnings("error")
FREQ, AMPLITUDE = 1 / np.array([6, 7, 8, 9]), np.array([0.8, 1.2, 0.8, 0.4])


@pytest.mark.parametrize(
    ("period", "depth", "length", "speed", "response"),
    [(8, 10, 70.898, 7.1795, 0.7047), (8, 3, 42.031, 4.9322, 0.9072), (6, 5, 38.090, 5.2633, 0.7354)],
)
def test_check_values(period, depth, length, speed, response):
    assert theory.wavelength(1 / period, depth) == pytest.approx(length, abs=5e-4)
    assert theory.energy_flux(1, 1 / period, depth) / theory.wave_energy(1) == pytest.approx(speed, abs=5e-5)
    assert theory.dynamic_pressure(1, 1 / period, depth, -depth) / (1025 * 9.81) == pytest.approx(response, abs=5e-5)


def test_a_sea_of_four_components():
    assert 4 * np.sqrt(theory.wave_energy(2 * AMPLITUDE).sum() / (1025 * 9.81)) == pytest.approx(4.8)
    assert theory.energy_flux(2 * AMPLITUDE, FREQ, np.inf).sum() == pytest.approx(80_380, abs=5)
    assert_allclose(
        2 * np.pi / theory.wavenumber_on_current(FREQ, np.inf, -1), [43.38, 61.71, 83.15, 107.71], atol=5e-3
    )


def test_depth_regimes():
    found = theory.depth_regime(1 / 8, [1.4, 1.6, 49, 51, np.inf, np.nan])
    assert found.tolist() == ["shallow", "intermediate", "intermediate", "deep", "deep", ""]


def test_waves_on_a_current_satisfy_the_shifted_dispersion_relation():
    freq, depth, current = np.random.default_rng(2).uniform([0.03, 2, -1], [0.3, 300, 5], (500, 3)).T
    k = theory.wavenumber_on_current(freq, depth, current)
    assert_allclose(2 * np.pi * freq - k * current, np.sqrt(9.81 * k * np.tanh(k * depth)), rtol=1e-10)


def test_blocking_in_deep_water_is_at_a_quarter_of_the_phase_speed():
    omega = 2 * np.pi / 8
    limit = -9.81 / (4 * omega)
    assert theory.wavenumber_on_current(1 / 8, np.inf, limit * (1 - 1e-8)) == pytest.approx(4 * omega**2 / 9.81, 1e-3)
    with pytest.raises(ValueError, match="`current` blocks"):
        theory.wavenumber_on_current(1 / 8, np.inf, [0, limit * (1 + 1e-8)])
