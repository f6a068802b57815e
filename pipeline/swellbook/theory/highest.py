"""The highest of `n_waves` independent waves in a steady sea of height `hm0`, in m.

`distribution` names that of the single waves: "rayleigh" or "forristall".
"""

from collections.abc import Callable
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from swellbook.core.arrays import Floats
from swellbook.theory.dispersion import positive
from swellbook.theory.distributions import (
    as_probability,
    forristall_exceedance,
    forristall_height,
    rayleigh_exceedance,
    rayleigh_height,
)

Distribution = Literal["rayleigh", "forristall"]
_Curve = Callable[[ArrayLike, ArrayLike], Floats]

_CURVES: dict[str, tuple[_Curve, _Curve]] = {
    "rayleigh": (rayleigh_exceedance, rayleigh_height),
    "forristall": (forristall_exceedance, forristall_height),
}
# Even steps in the Gumbel variable, over which the trapezoid rule gives a mean to 1e-6.
_RARITY = np.exp(-np.arange(-3, 18, 0.5))
_WEIGHTS = 0.5 * _RARITY * np.exp(-_RARITY)


def _curves(distribution: str) -> tuple[_Curve, _Curve]:
    if distribution not in _CURVES:
        raise ValueError(f"`distribution` must be {' or '.join(_CURVES)}, not {distribution!r}")
    return _CURVES[distribution]


def _count(n_waves: ArrayLike) -> Floats:
    count = np.asarray(n_waves, float)
    if ((count < 1) | np.isinf(count)).any():
        raise ValueError("`n_waves` must be finite and at least 1")
    return count


def _any_of(probability: Floats, trials: Floats) -> Floats:
    """1 − (1 − p)ⁿ, without losing a small p to rounding."""
    with np.errstate(divide="ignore"):
        return -np.expm1(trials * np.log1p(-probability))


def highest_wave_exceedance(
    height: ArrayLike, hm0: ArrayLike, n_waves: ArrayLike, distribution: Distribution = "rayleigh"
) -> Floats:
    """The probability that at least one of the waves exceeds `height`."""
    return _any_of(_curves(distribution)[0](height, hm0), _count(n_waves))


def highest_wave_height(
    probability: ArrayLike, hm0: ArrayLike, n_waves: ArrayLike, distribution: Distribution = "rayleigh"
) -> Floats:
    """The height that the highest wave exceeds with this probability: 0.5 gives the median."""
    return _curves(distribution)[1](_any_of(as_probability("probability", probability), 1 / _count(n_waves)), hm0)


def highest_wave_mode(hm0: ArrayLike, n_waves: ArrayLike, distribution: Distribution = "rayleigh") -> Floats:
    """The most probable highest wave of many: the height that one wave in `n_waves` exceeds."""
    return _curves(distribution)[1](1 / _count(n_waves), hm0)


def highest_wave_mean(hm0: ArrayLike, n_waves: ArrayLike, distribution: Distribution = "rayleigh") -> Floats:
    """The expected highest wave, integrated from its exact distribution, so it holds for few waves too."""
    heights = highest_wave_height(-np.expm1(-_RARITY), 1.0, _count(n_waves)[..., None], distribution)
    return positive("hm0", hm0) * (heights * _WEIGHTS).sum(axis=-1)


def simulate_highest_waves(
    hm0: ArrayLike, n_waves: ArrayLike, trials: int, distribution: Distribution = "rayleigh", seed: int | None = None
) -> Floats:
    """Random draws of the highest wave, along a new first axis of length `trials`."""
    if not isinstance(trials, int | np.integer) or trials < 1:
        raise ValueError(f"`trials` must be a whole number above 0, not {trials!r}")
    chances = 1 - np.random.default_rng(seed).random((trials, *np.broadcast(hm0, n_waves).shape))
    return highest_wave_height(chances, hm0, n_waves, distribution)
