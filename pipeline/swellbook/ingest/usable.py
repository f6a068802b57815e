"""Check that the settings can make use of what a reader gives."""

from dataclasses import replace
from typing import Any

import numpy as np

from swellbook.core.errors import NeedsSetting, NoWaves, UnreadableFile
from swellbook.core.samples import Block
from swellbook.core.settings import Settings
from swellbook.ingest.spans import surface_channel
from swellbook.theory.dispersion import GRAVITY

_SLOWEST_SAMPLING = 2.5
# Pa. Air at the shore of any sea presses harder than this.
LEAST_AIR_PRESSURE = 85_000.0


def usable(block: Block, settings: Settings) -> Block:
    """Refuse samples that could only give wrong waves, and settle what a pressure is measured against."""
    if block.instrument.gives != "samples":
        return block
    surface = surface_channel(block)
    if surface is None:
        raise NoWaves("it has no heave, range, pressure or acceleration; if it should, name the column in `columns`")
    if block.instrument.rate is None:
        _check_sampling(block)
    return _with_pressure_reference(block, settings) if surface == "pressure" else block


def _check_sampling(block: Block) -> None:
    steps = np.diff(block.time)
    steps = steps[steps > 0]
    if steps.size >= 20 and (step := np.median(steps)) > _SLOWEST_SAMPLING:
        raise UnreadableFile(
            f"its samples are {step:g} s apart, too slow to show waves; check the time column in `columns` "
            "and its unit in `units`, or name a barometer in `atmosphere`"
        )


def _with_pressure_reference(block: Block, settings: Settings) -> Block:
    if settings.sensor_height is None:
        raise NeedsSetting("it holds pressure, which needs `sensor_height`: the sensor's metres above the bed")
    known, pressure = block.instrument.pressure_reference, block.channels["pressure"]
    if known and settings.atmosphere is not None and (known == "gauge") != (settings.atmosphere == "gauge"):
        mend = 'to "gauge"' if known == "gauge" else "to a barometer file or a constant in hPa"
        raise NeedsSetting(f"it holds {known} pressure, which `atmosphere` contradicts; set that key {mend}")
    if known or not np.isfinite(pressure).any():
        return block
    typical = float(np.nanmedian(pressure))
    fitting = _reference_that_fits_depth(typical, settings)
    if settings.atmosphere == "gauge" and fitting == "absolute":
        raise NeedsSetting(
            "its pressure is one atmosphere more than `depth` explains, so it is absolute, not gauge; "
            "set `atmosphere` to a barometer file or a constant in hPa"
        )
    if settings.atmosphere is not None:
        return block
    if typical < LEAST_AIR_PRESSURE or fitting:
        return replace(block, instrument=replace(block.instrument, pressure_reference=fitting or "gauge"))
    raise NeedsSetting(
        'it does not say whether its pressure includes the air; set `atmosphere` to "gauge" if it does not, '
        "or else to a barometer file or a constant in hPa"
    )


def _reference_that_fits_depth(pressure: float, settings: Settings) -> Any:
    """The two differ by ten metres of water, so a stated depth tells them apart through most tides."""
    if settings.depth is None or settings.sensor_height is None:
        return None
    excess = pressure / (settings.density * GRAVITY) + settings.sensor_height - settings.depth
    return "gauge" if abs(excess) < 3 else "absolute" if abs(excess - 10) < 3 and settings.depth > 3 else None
