"""The growth laws by name, all in terms of Hm0 and the peak period."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.clock import HOUR
from swellbook.theory.growth import TS_OVER_TP, WindSea, jonswap_duration, jonswap_growth, smb_duration, smb_growth


class Law(NamedTuple):
    growth: Callable[..., WindSea]
    duration: Callable[..., Floats]
    period_over_tp: float


LAWS = {"jonswap": Law(jonswap_growth, jonswap_duration, 1.0), "smb": Law(smb_growth, smb_duration, TS_OVER_TP)}


def one_case(method: str, speed: float, fetch: float, duration: float) -> dict[str, Any]:
    """The sea under a steady wind, from arguments in SI units. A flat calm has no period."""
    law = LAWS[method]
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
