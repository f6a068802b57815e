"""What the commands of a study print alike."""

import textwrap
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from swellbook_flows import display

# The title, the factor to its unit, and the decimals.
_QUANTITIES = {
    "hm0": ("Hm0, m", 1, 2),
    "tp": ("Tp, s", 1, 2),
    "te": ("Te, s", 1, 2),
    "direction": ("direction, degrees", 1, 1),
    "power": ("power, kW/m", 1e-3, 2),
}


@contextmanager
def warnings_shown() -> Iterator[None]:
    """The library's warnings, as lines on standard error."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_, **__: display.warn(str(message))
        yield


def say_remarks(remarks: Iterable[str]) -> None:
    for remark in remarks:
        display.say(textwrap.fill(remark, 110, subsequent_indent="  ", break_on_hyphens=False))


def say_made(made: Mapping[str, Any]) -> None:
    counts = f"{made['sea_states']} sea states ({made['suspect']} suspect, {made['failed']} failed)"
    display.say(f"`export`, `status`, `climate` and `report` now take the station `{made['station']}`, of {counts}.")


def skill_lines(held_out: Mapping[str, Any]) -> Iterator[str]:
    """A table of a model's skill before and after its fit."""
    line = "{:19}{:7}{:>8}{:>9}{:>8}{:>15}{:>7}".format
    yield line("", "", "bias", "bias, %", "RMSE", "scatter index", "r")
    for name, stages in held_out.items():
        title, factor, digits = _QUANTITIES[name]
        for stage, skill in stages.items():
            bias, rmse = (display.number(skill[key] * factor, digits) for key in ("bias", "rmse"))
            share = display.number(skill["relative_bias"] and 100 * skill["relative_bias"], 1)
            yield line(title, stage, bias, share, rmse, *(display.number(skill[key]) for key in ("scatter_index", "r")))
            title = ""
