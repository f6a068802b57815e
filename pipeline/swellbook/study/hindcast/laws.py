"""The growth laws by name, all in terms of Hm0 and the peak period."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from swellbook.core.arguments import argument
from swellbook.core.arrays import Floats
from swellbook.core.clock import HOUR
from swellbook.core.errors import ConfigError
from swellbook.study.hindcast.fetch import parse_fetch
from swellbook.study.hindcast.wind import STRONGEST_WIND, factor_to_10m
from swellbook.theory.growth import TS_OVER_TP, WindSea, jonswap_duration, jonswap_growth, smb_duration, smb_growth


class Law(NamedTuple):
    growth: Callable[..., WindSea]
    duration: Callable[..., Floats]
    period_over_tp: float


LAWS = {"jonswap": Law(jonswap_growth, jonswap_duration, 1.0), "smb": Law(smb_growth, smb_duration, TS_OVER_TP)}


def law_named(method: str) -> Law:
    if method not in LAWS:
        raise ConfigError(f"{argument('method')} must be {' or '.join(LAWS)}, not {method!r}")
    return LAWS[method]


def steady_case(method: str, wind: float, fetch: Sequence[str], hours: float | None, height: float) -> dict[str, Any]:
    """`one_case`, from what a user gives."""
    if not 0 <= wind <= STRONGEST_WIND:
        raise ConfigError(f"{argument('wind')} must be from 0 to {STRONGEST_WIND:g} m/s")
    if hours is not None and not hours >= 0:
        raise ConfigError(f"{argument('duration')} must be 0 hours or more")
    if not (fetches := parse_fetch(fetch)).is_uniform:
        raise ConfigError(f"one case has no direction; give one {argument('fetch')} in km")
    return one_case(method, wind * factor_to_10m(height), fetches.lengths[0], np.inf if hours is None else hours * HOUR)


def one_case(method: str, speed: float, fetch: float, duration: float) -> dict[str, Any]:
    """The sea under a steady wind, from arguments in SI units. A flat calm has no period."""
    law = law_named(method)
    sea = law.growth(speed, fetch, duration)
    period = float(sea.period) or np.nan
    return {
        "method": method,
        "hm0": float(sea.height),
        "tp": period / law.period_over_tp,
        **({"ts": period} if method == "smb" else {}),
        "limited_by": str(sea.limited_by),
        "wind_at_10m": speed,
        "hours_to_grow": float(law.duration(speed, fetch)) / HOUR,
    }
