"""Check that the settings can make use of what a reader gives."""

from dataclasses import replace

import numpy as np

from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.receipt import Receipt
from swellbook.core.samples import Block
from swellbook.core.settings import Settings
from swellbook.ingest.pressure_kind import is_by_label, with_pressure_reference
from swellbook.ingest.spans import surface_channel

_SLOWEST_SAMPLING = 2.5
_LEVELS = ("heave", "range")


def usable(block: Block, settings: Settings, receipt: Receipt) -> Block:
    """Refuse samples that could only give wrong waves, and settle what takes the station's keys to settle."""
    if block.instrument.magnetic and settings.declination is None and block.instrument.declination is None:
        receipt.notice("its directions are magnetic, and stay so; set `declination` to have them true")
    if block.instrument.gives != "samples":
        return block
    if settings.modelled:
        receipt.notice("`modelled` is not applied to samples, only to ready spectra and parameters; remove it")
    if settings.gps:
        block = replace(block, instrument=replace(block.instrument, gps=True))
    if is_by_label(receipt):
        block = _with_one_surface(block, settings, receipt)
    surface = surface_channel(block)
    if surface is None:
        raise NoWaves("it has no heave, range, pressure or acceleration; if it should, name the column in `columns`")
    if block.instrument.rate is None:
        _check_sampling(block)
    return with_pressure_reference(block, settings, receipt) if surface == "pressure" else block


def _with_one_surface(block: Block, settings: Settings, receipt: Receipt) -> Block:
    """A logger's `level` is often just its pressure in metres, in which the waves have faded with depth."""
    level = next((name for name in _LEVELS if name in block.channels), None)
    if level is None:
        return block
    pressure = None if level in settings.columns else block.channels.get("pressure")
    if pressure is not None and settings.sensor_height is not None:
        receipt.account("the surface", f"from the pressure and not the {level}, since `sensor_height` is set")
        return replace(block, channels={name: each for name, each in block.channels.items() if name not in _LEVELS})
    if settings.sensor_height is not None:
        receipt.notice(
            f"`sensor_height` is set, but its {level} is taken for the surface itself; if that comes from pressure, "
            'name it as the pressure in `columns`, with `units = { pressure = "mH2O" }`, and otherwise remove the key'
        )
    elif pressure is not None and level_follows_pressure(block):
        receipt.notice(
            f"its {level} follows its pressure, and is taken for the surface; if it was computed from the pressure, "
            f"the waves come out too low, so set `sensor_height`, and otherwise name the {level} in `columns`"
        )
    return block


def level_follows_pressure(block: Block) -> bool:
    """Whether it has both, and their steps have a correlation of over a half."""
    level = next((name for name in _LEVELS if name in block.channels), None)
    if level is None or "pressure" not in block.channels:
        return False
    steps = np.diff([block.channels[level], block.channels["pressure"]])
    steps = steps[:, np.isfinite(steps).all(axis=0)]
    return bool(2 * abs((steps[0] * steps[1]).sum()) > np.sqrt((steps**2).sum(axis=1).prod()))


def _check_sampling(block: Block) -> None:
    steps = np.diff(block.time)
    steps = steps[steps > 0]
    if steps.size >= 20 and (step := np.median(steps)) > _SLOWEST_SAMPLING:
        raise UnreadableFile(
            f"its samples are {step:g} s apart, too slow to show waves; check the time column in `columns` "
            "and its unit in `units`, or name a barometer in `atmosphere`"
        )
