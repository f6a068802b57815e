"""Simulated sea-state parameters for the climate's tests."""

import numpy as np
import pandas as pd

from swellbook.climate.seas import Seas, filled_rows
from swellbook.core.clock import DAY, HOUR, year_start

START = year_start(2001)


def times(days, hours=1.0, first_day=0):
    return START + first_day * DAY + np.arange(round(days * 24 / hours)) * hours * HOUR


def rows_of(time, **columns):
    return filled_rows({"time": time, "end": np.add(time, 1200), "qc": 1, **columns})


def seas_of(time, **columns):
    return Seas.of(rows_of(time, **columns), 1025)


def months_of(time):
    return time.astype("int64").astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12 + 1


def benchmark_years(folder):
    """Time, Hm0 and Tz from the one file in a folder of the environmental contour benchmark."""
    table = pd.read_csv(next(folder.glob("*.gz")), sep=";", header=0, names=["time", "hm0", "tz"])
    time = pd.to_datetime(table.time, format="%Y-%m-%d-%H").to_numpy("datetime64[s]").astype(float)
    return time, table.hm0.to_numpy(), table.tz.to_numpy()


def era5_years(real):
    table = pd.read_csv(real / "providers/era5/ERA5_2000_2010.csv.gz", comment="#", parse_dates=["time"])
    return seas_of(table.time.to_numpy("datetime64[s]").astype(float), hm0=table.swh, tp=table.pp1d)
