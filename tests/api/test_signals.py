import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal

import swellbook

RATE = 2.0
FIRST, NOISE = np.random.default_rng(0).standard_normal((2, 8000))
# Three seconds later, with as much noise as signal.
SECOND = np.roll(FIRST, 6) + NOISE


def stamped(values):
    return xr.DataArray(values, {"time": pd.date_range("2020", periods=values.size, freq="500ms")})


def test_the_cross_spectrum_is_scipys():
    found, welch = swellbook.cross_spectrum(FIRST, SECOND, RATE), {"fs": RATE, "nperseg": 200, "detrend": "linear"}
    freq, cross = signal.csd(FIRST, SECOND, **welch)
    np.testing.assert_allclose(found.freq, freq)
    np.testing.assert_allclose(found.co + 1j * found.quad, cross, atol=1e-9)
    np.testing.assert_allclose(found.coherence, signal.coherence(FIRST, SECOND, **welch)[1], atol=1e-9)
    assert found.phase.sel(freq=0.05) == pytest.approx(-360 * 0.05 * 3, abs=12)


def test_the_correlation_peaks_at_the_delay_in_spite_of_a_gap():
    second = np.where(np.arange(SECOND.size) == 3000, np.nan, SECOND)
    found = swellbook.cross_correlation(stamped(FIRST), stamped(second)).correlation
    assert [found.idxmax(), found.max()] == pytest.approx([3, 0.5**0.5], abs=0.02)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((FIRST, SECOND), {}, "`rate`"),
        ((FIRST, SECOND[1:], RATE), {}, "one length"),
        ((FIRST[:99], SECOND[:99], RATE), {}, "`segment_length`"),
        ((FIRST, SECOND * np.nan, RATE), {}, "missing sample"),
        ((FIRST, SECOND, RATE), {"taper": "box"}, "`taper`"),
        ((FIRST, SECOND, RATE), {"overlap": 50}, "`overlap`"),
        ((stamped(FIRST)[1:], stamped(SECOND)[:-1]), {}, "different times"),
        ((stamped(FIRST).drop_isel(time=9), SECOND[1:]), {}, "evenly"),
    ],
)
def test_a_wrong_call_is_explained(arguments, options, message):
    with pytest.raises(swellbook.SwellbookError, match=message):
        swellbook.cross_spectrum(*arguments, **options)
