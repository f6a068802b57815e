"""Years of simulated sea states as tables, and a model of them that is wrong in known ways."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter


def _weather(seed, count, kept):
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], np.random.default_rng(seed).standard_normal((3, count)))


def true_seas(years):
    """Three-hourly from 2001, and highest in winter."""
    time = pd.date_range("2001", str(2001 + years), freq="3h", inclusive="left", name="time")
    height, period, direction = _weather(1, time.size, 0.93)
    hm0 = np.exp(0.5 + 0.3 * np.cos(2 * np.pi * time.day_of_year.to_numpy() / 365.25) + 0.3 * height)
    return pd.DataFrame({"hm0": hm0, "tp": 8 * hm0**0.35 * np.exp(0.1 * period), "dm": 290 + 15 * direction}, time)


def model_of(truth):
    """Its heights are 15 % low and its periods 5 %, with errors that last for hours."""
    height, period, direction = _weather(2, len(truth), 0.7)
    return truth.assign(
        hm0=0.85 * truth.hm0 * (1 + 0.07 * height),
        tp=0.95 * truth.tp * (1 + 0.05 * period),
        dm=truth.dm + 5 * direction,
    )
