import numpy as np
import pytest

from swellbook.analysis.moments import spectral_parameters
from swellbook.theory import bretschneider, jonswap

EDGES = np.geomspace(0.01, 1000, 20001)
FREQ = (EDGES[1:] + EDGES[:-1]) / 2


@pytest.mark.parametrize(
    ("model", "printed"),
    [
        (bretschneider, "0.8572 0.7718 0.7104 1.027 0.4247 0.2805 2.000"),
        (jonswap, "0.9033 0.8343 0.7774 1.030 0.3896 0.2308 3.143"),
    ],
)
def test_check_values_on_uneven_bands(model, printed):
    found = spectral_parameters(FREQ, EDGES, model(FREQ, 2, 10))
    values = [found[name] / 10 for name in ("te", "tm01", "tm02", "tpc")] + [found[n] for n in ("nu", "epsilon0", "qp")]
    assert [
        f"{value:.{len(text) - 2}f}" for value, text in zip(values, printed.split(), strict=True)
    ] == printed.split()
    assert found["tp"] == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize(("water_density", "factor"), [(1025, 490.6), (1020, 488.2)])
def test_deep_water_power(water_density, factor):
    found = spectral_parameters(FREQ, EDGES, jonswap(FREQ, 2, 10), np.nan, water_density)
    assert found["power"] / (4 * found["te"]) == pytest.approx(factor, abs=0.05)


def test_four_components():
    freq, edges = 1 / np.array([9, 8, 7, 6]), np.array([0.1, 0.12, 0.13, 0.15, 0.2])
    variance = np.array([0.4, 0.8, 1.2, 0.8]) ** 2 / 2
    found = spectral_parameters(freq, edges, variance / np.diff(edges))
    m0, m2, m4 = (variance @ freq**order for order in (0, 2, 4))
    assert found["hm0"] == pytest.approx(4.8)
    assert found["power"] == pytest.approx(80380, abs=5)
    assert found["tm24"] == pytest.approx(np.sqrt(m2 / m4))
    assert found["epsilon"] == pytest.approx(np.sqrt(1 - m2**2 / m0 / m4))
    assert found["steepness"] == pytest.approx(2 * np.pi * 4.8 * m2 / m0 / 9.81)


def test_power_at_each_depth_leaves_out_zero_frequency():
    found = spectral_parameters(np.array([0, 0.125]), np.array([0, 0.1, 0.2]), np.full((2, 2), 10.0), [10, 3])
    assert found["power"] == pytest.approx(1025 * 9.81 * np.array([7.1795, 4.9322]), rel=1e-5)


def test_unseen_ends_are_left_out_but_holes_and_calms_give_nan():
    nan = np.nan
    density = np.array([[nan, 10, nan], [10, nan, 10], [0, 0, 0], [nan, nan, nan]])
    found = spectral_parameters(np.array([0.1, 0.2, 0.3]), np.array([0.05, 0.15, 0.25, 0.35]), density)
    assert (found["hm0"][0], found["tp"][0]) == pytest.approx((4, 5))
    assert all(np.isnan(values[1:]).all() for values in found.values())
