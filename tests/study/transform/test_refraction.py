import numpy as np
import pytest
from numpy.testing import assert_allclose

from swellbook import theory
from swellbook.study.transform.refraction import Spectra, carry

pytestmark = pytest.mark.filterwarnings("error")


def one_band(first, second, from_depth, depth, freq=1 / 8):
    spectra = Spectra(np.ones((1, 1)), np.array([[first]], complex), np.array([[second]], complex))
    return Spectra(*(part.item() for part in carry(np.array([freq]), spectra, np.array([from_depth]), depth)))


def test_a_narrow_swell_changes_like_a_regular_wave():
    turn = np.exp(1j * np.radians(30))
    found = one_band(turn, turn**2, np.inf, 5)
    assert np.sqrt(found.density) == pytest.approx(0.9478 * 1.0227, 1e-3)
    assert np.angle(found.first, deg=True) == pytest.approx(15.40, abs=0.03)


@pytest.mark.parametrize(("from_depth", "depth"), [(np.inf, 4), (30, 30), (5, 40)])
def test_the_flux_of_all_that_can_arrive_is_conserved(from_depth, depth):
    """The spreading with the harmonics r and r² and the most entropy is the wrapped Cauchy distribution."""
    for length, mean, freq in np.random.default_rng(4).uniform([0.3, -0.4, 0.05], [0.97, 0.4, 0.3], (30, 3)):
        first = length * np.exp(1j * mean)
        widest = np.arcsin(min(theory.phase_speed(freq, from_depth) / theory.phase_speed(freq, depth), 1))
        angle = np.linspace(-widest, widest, 4001)
        spreading = (1 - length**2) / abs(np.exp(1j * angle) - first) ** 2 / (2 * np.pi)
        expected = theory.group_speed(freq, from_depth) * np.trapezoid(spreading * np.cos(angle), angle)
        found = one_band(first, first**2, from_depth, depth, freq)
        assert_allclose(found.density * found.first.real * theory.group_speed(freq, depth), expected, rtol=5e-3)


def test_waves_that_head_offshore_or_turn_back_do_not_arrive():
    assert one_band(-1, 1, 20, 5).density < 1e-3
    assert one_band(np.exp(1j), np.exp(2j), 3, 50).density < 1e-3
