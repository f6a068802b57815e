import numpy as np
import pytest

from swellbook.theory import bretschneider, group_speed, jonswap, tma, wavenumber

FREQ = np.linspace(0, 20, 40001)


def test_bretschneider_check_value():
    density = bretschneider(0.125, 1.5, 8.7)
    assert density == pytest.approx(1.6454, abs=5e-5)
    assert 1025 * 9.81 * group_speed(0.125, np.inf) * density * 0.01 == pytest.approx(1033, abs=0.5)


def test_every_spectrum_holds_its_height():
    heights = np.array([[1.0], [3.0]])
    for density in (bretschneider(FREQ, heights, 9), jonswap(FREQ, heights, 9, [[2], [7]]), tma(FREQ, heights, 9, 4)):
        assert 4 * np.sqrt(np.trapezoid(density, FREQ)) == pytest.approx([1, 3], rel=1e-5)


def test_tma_is_jonswap_times_the_depth_factor():
    freq = np.linspace(0.07, 0.6, 20)
    kh = wavenumber(freq, 6) * 6
    scale = tma(freq, 2, 9, 6) / jonswap(freq, 2, 9) / (np.tanh(kh) ** 2 / (1 + 2 * kh / np.sinh(2 * kh)))
    assert scale == pytest.approx(scale[0])


def test_a_wrong_argument_is_named():
    with pytest.raises(ValueError, match="`tp`"):
        jonswap(0.1, 2, 0)
