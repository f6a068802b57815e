"""Simulated sea-state parameters for the climate's tests."""

import numpy as np

from swellbook.climate.seas import COLUMNS, Seas
from swellbook.core.clock import DAY, HOUR, year_start
from swellbook.core.rows import blank_rows

START = year_start(2001)


def times(days, hours=1.0, first_day=0):
    return START + first_day * DAY + np.arange(round(days * 24 / hours)) * hours * HOUR


def rows_of(time, **columns):
    blank = blank_rows(len(time), 0)
    rows = {name: blank[name] for name in ("time", *COLUMNS)}
    for name, values in {"time": time, "end": np.add(time, 1200), "qc": 1, **columns}.items():
        rows[name][:] = values
    return rows


def seas_of(time, **columns):
    return Seas.of(rows_of(time, **columns), 1025)


def months_of(time):
    return time.astype("int64").astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12 + 1
