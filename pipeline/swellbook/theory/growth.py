"""Growth of a sea in deep water under a steady wind: speed in m/s at 10 m, fetch in m, duration in s."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import GRAVITY, not_negative

# The significant period of a wind sea over its peak period.
TS_OVER_TP = 0.945

# Values of gF/U² from which a sea is fully developed. SMB only nears its greatest height, so 99 % counts.
_JONSWAP_FULL = (0.2433 / 0.0016) ** 2
_SMB_FULL = (np.arctanh(0.99) / 0.0125) ** (1 / 0.42)
# Of SMB's least duration, K exp(√(A l² − B l + C) + D l), where l is ln(gF/U²).
_K, _A, _B, _C, _D = 6.5882, 0.0161, 0.3692, 2.2024, 0.8798


class WindSea(NamedTuple):
    """A significant height in m, a period in s, and "fetch", "duration" or "fully developed" ("" if missing)."""

    height: Floats
    period: Floats
    limited_by: NDArray[np.str_]


def jonswap_growth(wind_speed: ArrayLike, fetch: ArrayLike = np.inf, duration: ArrayLike = np.inf) -> WindSea:
    """Hm0 and the peak period by the JONSWAP laws, for a wind in m/s at 10 m, a fetch in m and a duration in s."""
    speed = _speed(wind_speed)
    room, reached = _scaled("fetch", fetch, speed**2), (_scaled("duration", duration, speed) / 68.8) ** 1.5
    used = np.minimum(room, reached)
    height, period = np.minimum(0.0016 * np.sqrt(used), 0.2433), np.minimum(0.286 * np.cbrt(used), 8.134)
    return _sea(speed, height, period, room, reached, _JONSWAP_FULL)


def smb_growth(wind_speed: ArrayLike, fetch: ArrayLike = np.inf, duration: ArrayLike = np.inf) -> WindSea:
    """The significant height and period (about 0.945 Tp) by Sverdrup, Munk and Bretschneider.

    The wind is in m/s at 10 m, the fetch in m and the duration in s.
    """
    speed = _speed(wind_speed)
    room, reached = _scaled("fetch", fetch, speed**2), _smb_fetch_reached(_scaled("duration", duration, speed))
    used = np.minimum(room, reached)
    height, period = 0.283 * np.tanh(0.0125 * used**0.42), 7.54 * np.tanh(0.077 * used**0.25)
    return _sea(speed, height, period, room, reached, _SMB_FULL)


def jonswap_duration(wind_speed: ArrayLike, fetch: ArrayLike = np.inf) -> Floats:
    """Seconds after which duration no longer limits a JONSWAP sea, for a wind in m/s and a fetch in m."""
    speed = _speed(wind_speed)
    return 68.8 * np.minimum(_scaled("fetch", fetch, speed**2), _JONSWAP_FULL) ** (2 / 3) * speed / GRAVITY


def smb_duration(wind_speed: ArrayLike, fetch: ArrayLike = np.inf) -> Floats:
    """Seconds after which duration no longer limits an SMB sea, for a wind in m/s and a fetch in m."""
    speed = _speed(wind_speed)
    room = np.minimum(_scaled("fetch", fetch, speed**2), _SMB_FULL)
    log = np.log(np.maximum(room, 1e-100))
    return _K * np.exp(np.sqrt(_A * log**2 - _B * log + _C) + _D * log) * (room > 0) * speed / GRAVITY


def _speed(wind_speed: ArrayLike) -> Floats:
    speed = not_negative("wind_speed", wind_speed)
    if np.isinf(speed).any():
        raise ValueError("`wind_speed` must be finite")
    return speed


def _scaled(name: str, value: ArrayLike, scale: Floats) -> Floats:
    """g × value / scale. Finite stand-ins keep a calm and an endless fetch out of 0 × ∞."""
    return GRAVITY * np.minimum(not_negative(name, value), 1e50) / np.maximum(scale, 1e-50)


def _smb_fetch_reached(duration: Floats) -> Floats:
    """The scaled fetch that has this least duration. Squaring that law leaves a quadratic in l."""
    log = np.log(np.maximum(duration, 1e-100) / _K)
    a, b, c = _D**2 - _A, _B - 2 * _D * log, log**2 - _C
    return np.exp((-b - np.sqrt(b**2 - 4 * a * c)) / (2 * a)) * (duration > 0)


def _sea(speed: Floats, height: Floats, period: Floats, room: Floats, reached: Floats, full: float) -> WindSea:
    cases = [np.minimum(room, reached) >= full, room <= reached, room > reached]
    limit = np.select(cases, ["fully developed", "fetch", "duration"], "")
    return WindSea(height * speed**2 / GRAVITY, period * speed / GRAVITY, limit[()])
