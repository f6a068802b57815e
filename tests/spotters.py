"""Simulated Spotter motion and files."""

import numpy as np
from scipy import signal

from reading import START

RATE = 2.5
TIME = np.arange(4500) / RATE
SECTIONS = (
    (0.8972684452, -1.7945369122, 0.8972684291, 1.0, -1.8514229621, 0.8578089736),
    (1.0, -1.9999999768, 1.0000000180, 1.0, -1.9318795385, 0.9385430645),
)
FLT_HEADER = "millis,GPS_Epoch_Time(s),outx(mm),outy(mm),outz(mm)\n"
LOC_HEADER = "GPS_Epoch_Time(s),lat(deg),lat(min*1e5),long(deg),long(min*1e5)\n"


def as_the_buoy_logs(motion, size=4500):
    """A function of time, through the buoy's filter long after that has settled."""
    return signal.sosfilt(SECTIONS, motion(np.arange(-2000, size) / RATE))[2000:]


def skewed(time):
    """A 6 s wave with sharp crests: skewness 3a²b/4 over ((a² + b²)/2)^1.5, for a = 1 and b = 0.25."""
    return np.cos(2 * np.pi * time / 6) + 0.25 * np.cos(4 * np.pi * time / 6)


def flt_rows(east, north, up, time=None):
    time = np.arange(len(up)) / RATE if time is None else time
    rows = zip(time, east, north, up, strict=True)
    return [f"{t * 1e3:.0f},{START + t:.2f},{e * 1e3:.2f},{n * 1e3:.2f},{z * 1e3:.2f}, \n" for t, e, n, z in rows]
