"""Settle whether a pressure includes the air's: by `atmosphere`, else by `depth`, else by the file's label."""

from dataclasses import replace
from typing import Literal

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting
from swellbook.core.receipt import Origin, Receipt
from swellbook.core.samples import Block
from swellbook.core.settings import Settings
from swellbook.readers.registry import GENERAL_FORMATS
from swellbook.theory.dispersion import GRAVITY

# Pa. Air at the shore of any sea presses harder than this.
LEAST_AIR_PRESSURE = 85_000.0
# Pa: the usual change over four samples is less than this in air, and more under waves.
_STILL = 50.0
_MENDS = {"gauge": 'to "gauge"', "absolute": "to a barometer file or a constant in hPa"}

Reference = Literal["absolute", "gauge"]


def is_by_label(receipt: Receipt) -> bool:
    """Whether the channels are known only by their names, as in a table or a dataset, and not by their format."""
    return receipt.format in (*GENERAL_FORMATS, "")


def with_pressure_reference(block: Block, settings: Settings, receipt: Receipt) -> Block:
    if settings.sensor_height is None:
        raise NeedsSetting("it holds pressure, which needs `sensor_height`: the sensor's metres above the bed")
    label, pressure = block.instrument.pressure_reference, block.channels["pressure"]
    given: Reference | None = None
    if settings.atmosphere is not None:
        given = "gauge" if settings.atmosphere == "gauge" else "absolute"
    if label and not is_by_label(receipt):
        if given not in (None, label):
            raise NeedsSetting(
                f"it holds {label} pressure, which `atmosphere` contradicts; set that key {_MENDS[label]}"
            )
        receipt.convention("pressure", label, Origin.FORMAT)
        return block
    if not (pressure := pressure[np.isfinite(pressure)]).size:
        return block
    if given:
        _check_given(given, label, _fitting_depth(pressure, settings, given), receipt)
        return block
    reference = _from_the_file(label, pressure, settings, receipt)
    return replace(block, instrument=replace(block.instrument, pressure_reference=reference))


def _check_given(given: Reference, label: Reference | None, fitting: Reference | None, receipt: Receipt) -> None:
    if given == "gauge" and fitting == "absolute":
        raise NeedsSetting(
            "its pressure is one atmosphere more than `depth` explains, so it is absolute, not gauge; "
            f"set `atmosphere` {_MENDS['absolute']}"
        )
    receipt.convention("pressure", given, Origin.SET)
    if fitting not in (None, given):
        receipt.notice(f"its pressure fits `depth` only if it is {fitting}, but `atmosphere` is obeyed; check both")
    elif label not in (None, given):
        receipt.notice(
            f"it calls its pressure {label}, but `atmosphere` is obeyed; if that is right, list `pressure` in `ignore`",
            about="pressure",
        )


def _from_the_file(label: Reference | None, pressure: Floats, settings: Settings, receipt: Receipt) -> Reference:
    is_low = np.median(pressure) < LEAST_AIR_PRESSURE
    fitting = _fitting_depth(pressure, settings, label) or ("gauge" if is_low else None)
    if (reference := fitting or label) is None:
        raise NeedsSetting(
            'it does not say whether its pressure includes the air; set `atmosphere` to "gauge" if it does not, '
            f"or else {_MENDS['absolute']}"
        )
    receipt.convention("pressure", reference, Origin.STATED if reference == label else Origin.ASSUMED)
    if label not in (None, reference):
        cause = "it is less than the air's" if is_low else "only that fits `depth`"
        receipt.notice(
            f"it calls its pressure {label}, but is read as {reference}, since {cause}; "
            f"set `atmosphere` {_MENDS[reference]}, or mend `depth`"
        )
    return reference


def _fitting_depth(pressure: Floats, settings: Settings, claimed: Reference | None) -> Reference | None:
    """The two differ by ten metres of water, so a stated depth tells them apart through most tides."""
    if settings.depth is None or settings.sensor_height is None:
        return None
    typical = float(np.median(pressure))
    # On deck, an absolute sensor reads like a gauge under ten metres of still water.
    is_still = pressure.size < 5 or np.median(np.abs(pressure[4:] - pressure[:-4])) < _STILL
    if claimed == "absolute" and is_still and typical > LEAST_AIR_PRESSURE:
        return None
    excess = typical / (settings.density * GRAVITY) + settings.sensor_height - settings.depth
    return "gauge" if abs(excess) < 3 else "absolute" if abs(excess - 10) < 3 and settings.depth > 3 else None
