import numpy as np
import pytest

from swellbook.analysis.direction import directional_parameters, rebin_coefficients

FREQ, EDGES = np.array([0.05, 0.1, 0.2]), np.array([0.04, 0.06, 0.14, 0.26])


def parameters(density, direction, r1, r2, **keys):
    angle = np.radians(direction) * np.ones(3)
    harmonics = r1 * np.cos(angle), r1 * np.sin(angle), r2 * np.cos(2 * angle), r2 * np.sin(2 * angle)
    return directional_parameters(FREQ, EDGES, np.array(density, float), *harmonics, **keys)


@pytest.mark.parametrize("direction", [0, 33.3, 184, 359.9])
def test_cosine_squared_spreading(direction):
    found = parameters([1, 3, 2], direction, 8 / (3 * np.pi), 0.5)
    assert found["directionality"] == pytest.approx(0.8488, abs=5e-5)
    assert [found["spread_peak"], found["spread_mean"]] == pytest.approx([31.5, 31.5], abs=0.05)
    assert [found["dp"], found["dm"], found["power_direction"]] == pytest.approx([direction] * 3, abs=1e-6)


def test_means_weigh_by_true_width_and_power_by_group_speed():
    # Equal variances from 350° and 30°; in deep water the first carries twice the power.
    found = parameters([4, 1, 0], np.array([350, 30, 0]), 0.5, 0)
    assert (found["dp"], found["dm"]) == pytest.approx((350, 10))
    assert found["power_direction"] == pytest.approx(10 - np.degrees(np.arctan(np.tan(np.radians(20)) / 3)))


def test_limits_of_directionality():
    assert parameters([1, 1, 1], 40, 1, 1)["directionality"] == 1
    even = parameters([1, 1, 1], 40, 0, 0)
    assert even["directionality"] == pytest.approx(1 / np.pi)
    assert np.isnan([even["dp"], even["dm"], even["power_direction"]]).all()


@pytest.mark.parametrize("density", [[0, 0, 0], [np.nan] * 3])
def test_no_energy_has_no_direction(density):
    assert np.isnan(list(parameters(density, 40, 0.8, 0.5).values())).all()


def test_rebinning_weighs_by_energy():
    new = rebin_coefficients(np.arange(4.0), np.array([3.0, 1, 1]), np.array([[-1, 1, np.nan]]), np.array([0.0, 2, 3]))
    np.testing.assert_allclose(new, [[-0.5, np.nan]])
