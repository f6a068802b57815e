"""Where a record was taken: as the settings say, else as its own channels do, else as its instrument does."""

from typing import Literal

import numpy as np

from swellbook.analysis.masked import median, pick
from swellbook.core.arrays import Floats
from swellbook.core.samples import Records
from swellbook.core.settings import Settings


def place(name: Literal["latitude", "longitude", "depth"], records: Records, settings: Settings) -> Floats:
    """One value per record, NaN where nothing tells."""
    if (stated := getattr(settings, name)) is not None:
        return np.full(records.start.size, stated)
    own = np.full(records.start.size, getattr(records.instrument, name), float)
    if (values := records.channels.get(name)) is not None:
        middle = _median_longitude(values) if name == "longitude" else median(values)
        own = np.where(np.isnan(middle), own, middle)
    return np.where(own > 0, own, np.nan) if name == "depth" else own


def _median_longitude(values: Floats) -> Floats:
    """Taken about one of the values, so that a buoy on the date line stays there."""
    first = pick(values, np.isnan(values).argmin(axis=-1))
    middle = median(values - 360 * np.round((values - first[:, None]) / 360))
    return middle - 360 * np.round(middle / 360)
