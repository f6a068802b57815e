import numpy as np
import pytest
from numpy.testing import assert_allclose

from swellbook import theory

pytestmark = pytest.mark.filterwarnings("error")


def test_the_least_shoaling_coefficient():
    share = np.linspace(0.1, 0.2, 1001)
    ks = theory.shoaling_coefficient(0.1, share * 9.81 * 100 / (2 * np.pi))
    assert ks.min() == pytest.approx(0.9130, abs=5e-5)
    assert share[ks.argmin()] == pytest.approx(0.159, abs=5e-4)


def test_oblique_waves_from_deep_water():
    assert theory.refracted_angle(30, 1 / 8, 5) == pytest.approx(15.40, abs=5e-3)
    assert theory.refraction_coefficient(30, 1 / 8, 5) == pytest.approx(0.9478, abs=5e-5)
    assert theory.shoaling_coefficient(1 / 8, 5) == pytest.approx(1.0227, abs=5e-5)


def test_going_deeper_undoes_refraction_or_turns_the_wave_back():
    assert_allclose(theory.refracted_angle([-15.40, 40], 1 / 8, np.inf, 5), [-30, np.nan], atol=0.02)


def test_the_breaking_point():
    point = theory.breaking_point(2, 1 / 8, 10, 1 / 50)
    assert_allclose(point[:2], [2.897, 2.430], atol=5e-4)
    assert point.distance == pytest.approx(144.9, abs=0.05)
    assert theory.breaker_type(theory.surf_similarity(point.height, 1 / 8, 1 / 50)) == "spilling"


def test_any_wave_breaks_with_the_flux_it_came_with():
    freq, depth, share = np.random.default_rng(3).uniform([0.04, 1, 0.01], [0.5, 200, 0.95], (200, 3)).T
    height = share * theory.miche_height(freq, depth)
    point = theory.breaking_point(height, freq, depth, 0.05)
    assert_allclose(theory.energy_flux(point.height, freq, point.depth), theory.energy_flux(height, freq, depth))
    assert (point.depth < depth).all()


def test_the_limits_of_miche():
    assert theory.miche_height(0.1, np.inf) == pytest.approx(0.142 * 9.81 * 100 / (2 * np.pi))
    assert theory.miche_height(0.001, 1) == pytest.approx(0.142 * 2 * np.pi, 1e-4)


def test_breaker_types():
    assert theory.breaker_type([0.39, 0.4, 2, 2.1, np.nan]).tolist() == ["spilling", *["plunging"] * 2, "surging", ""]


def test_set_down_and_set_up():
    k = 2 * np.pi / 70.898
    assert_allclose(theory.set_down(2, 1 / 8, [10, 1e6, np.inf]), [-4 * k / (8 * np.sinh(20 * k)), 0, 0], rtol=1e-4)
    assert theory.set_up_slope(0.02, 0.8) == pytest.approx(0.02 * 6 / 31)


@pytest.mark.parametrize(
    ("name", "function", "arguments"),
    [
        ("from_depth", theory.shoaling_coefficient, (0.1, 5, -1)),
        ("angle", theory.refraction_coefficient, (100, 0.1, 5)),
        ("height", theory.breaking_point, (5, 0.1, 2, 0.02)),
        ("slope", theory.breaking_point, (1, 0.1, 9, 0)),
    ],
)
def test_bad_input_is_named(name, function, arguments):
    with pytest.raises(ValueError, match=f"^`{name}`"):
        function(*arguments)
