import numpy as np
import pytest
from scipy import signal

from swellbook.analysis.bands import group_bins
from swellbook.analysis.spectrum import (
    auto_spectrum,
    correlation,
    cross_spectrum,
    degrees_of_freedom,
    transform_segments,
)


@pytest.mark.parametrize(("taper", "window"), [("hann", "hann"), ("cosine", ("tukey", 0.2)), ("none", "boxcar")])
@pytest.mark.parametrize(("length", "overlap"), [(256, 0.5), (251, 0.75), (1000, 0)])
def test_agrees_with_scipy(taper, window, length, overlap):
    x, y = np.random.default_rng(1).normal(size=(2, 3, 1000)) + np.linspace(0, 4, 1000)
    keys = {"fs": 1.28, "window": window, "nperseg": length, "noverlap": int(overlap * length), "detrend": "linear"}
    first, second = (transform_segments(series, 1.28, length, overlap, taper) for series in (x, y))
    freq, density = signal.welch(x, **keys)
    np.testing.assert_allclose(first.freq, freq)
    np.testing.assert_allclose(auto_spectrum(first), density, rtol=0, atol=1e-10)
    np.testing.assert_allclose(cross_spectrum(first, second), signal.csd(x, y, **keys)[1], rtol=0, atol=1e-10)


def test_a_sine_keeps_its_variance_across_a_gap():
    series = 1.5 * np.cos(2 * np.pi * 0.1013 * np.arange(3600) / 2)
    series[1010:1100] = np.nan
    segments = transform_segments(series, 2, 400)
    assert segments.used.sum() == 15
    assert auto_spectrum(segments).sum() * 0.005 == pytest.approx(1.5**2 / 2, rel=1e-3)


@pytest.mark.parametrize("count", [1, 2, 17])
def test_degrees_of_freedom_of_hann_with_half_overlap(count):
    segments = transform_segments(np.zeros(128 * (count + 1)), 1.28, 256)
    assert degrees_of_freedom(segments) == pytest.approx(36 * count**2 / (19 * count - 1))


@pytest.mark.parametrize(("taper", "overlap", "smoothing"), [("hann", 0.75, 3), ("cosine", 0, 8), ("none", 0.5, 1)])
def test_degrees_of_freedom_match_the_scatter(taper, overlap, smoothing):
    noise = np.random.default_rng(2).normal(size=(600, 1024))
    noise[:, 400:410] = np.nan
    segments = transform_segments(noise, 1, 256, overlap, taper)
    density = group_bins(auto_spectrum(segments), smoothing)[:, 2:-2]
    assert degrees_of_freedom(segments, smoothing) == pytest.approx(2 * density.mean() ** 2 / density.var(), rel=0.05)


def test_correlation_of_a_delayed_sine():
    time, omega = np.arange(3600) / 2, 2 * np.pi * 0.1013
    first, second = (transform_segments(2 * np.cos(omega * (time - delay)), 2, 400) for delay in (0, 1.5))
    lag, covariance = correlation(first, second)
    assert covariance == pytest.approx(2 * np.cos(omega * (lag - 1.5)), abs=0.01)
