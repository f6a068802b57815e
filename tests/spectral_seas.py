"""One simulated sea with a known spectrum, and the files in which the tests of readers write it."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.testing import assert_allclose

from reading import START, outcome

FREQ = 0.03453 * 1.1 ** np.arange(30)
FROM = np.arange(7.5, 360, 15)
TIME = pd.date_range("2024-03-15T12:00", periods=3, freq="h")
DENSITY = np.exp(-(((FREQ - 0.1) / 0.03) ** 2)) * np.array([[4.0], [5.0], [6.0]])
# Cos-2s spreading with s = 4 about 240°, whose harmonics have the lengths s/(s+1) and s(s-1)/((s+1)(s+2)).
MEAN, R1, R2 = np.radians(240), 0.8, 0.4
SHAPE = np.cos((np.radians(FROM) - MEAN) / 2) ** 8
PER_DEGREE = DENSITY[..., None] * SHAPE / SHAPE.sum() / 15
PER_RADIAN = np.degrees(PER_DEGREE)
TO, CARTESIAN = (FROM + 180) % 360, (270 - FROM) % 360
PEAK = 11


def assert_is_the_sea(found, scale=1.0, modelled=False, freq=FREQ):
    assert not found.told, found.told
    block = found.block
    assert_allclose(block.time, START + 3600 * np.arange(block.time.size))
    assert_allclose(block.instrument.freq, freq, rtol=5e-3)
    assert_allclose(block.channels["efth"], scale * DENSITY[: block.time.size], rtol=5e-3, atol=2e-3)
    moments = [block.channels[name][0, PEAK] for name in ("a1", "b1", "a2", "b2")]
    expected = [R1 * np.cos(MEAN), R1 * np.sin(MEAN), R2 * np.cos(2 * MEAN), R2 * np.sin(2 * MEAN)]
    assert_allclose(moments, expected, atol=5e-3)
    assert block.instrument.modelled == modelled


def netcdf(folder, dataset, **keys):
    dataset.to_netcdf(folder / "made.nc")
    return outcome(folder, (folder / "made.nc").read_bytes(), "a.nc", **keys)


def efth(values=PER_DEGREE, unit="m2 s degree-1", freq=FREQ, freq_unit="Hz", directions=FROM, sense="coming from"):
    axes = {"time": TIME, "freq": ("freq", freq, {"units": freq_unit}), "dir": ("dir", directions, {"comment": sense})}
    return xr.Dataset({"efth": (list(axes), values, {"units": unit})}, axes)


def swan(sites=((-5, 50, 1),), times=TIME, axis=("NDIR", FROM), unit=("m2/Hz/degr", 1), place="LONLAT"):
    lines = ["SWAN   1", "$ Données", *(["TIME", "     1"] * (times is not None)), place, str(len(sites))]
    lines += [f"{x} {y}" for x, y, _ in sites]
    lines += ["AFREQ", "30", *map(str, FREQ), axis[0], "24", *map(str, axis[1]), "QUANT", "1", "Dens", unit[0], "-99"]
    for at, time in enumerate([None] if times is None else times):
        lines += [f"{time:%Y%m%d.%H%M%S}"] if time else []
        for *_, scale in sites:
            rows = [" ".join(f"{value:.0f}" for value in row) for row in PER_DEGREE[at] * 1e7]
            lines += ["FACTOR", str(scale * unit[1] / 1e7), *rows] if scale else ["NODATA"]
    return "\n".join(lines) + "\n"
