"""The wave systems that make up a simulated sea."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.theory.spectra import jonswap, tma

Spectrum = Literal["jonswap", "bretschneider", "tma"]


class Comb(NamedTuple):
    """The frequencies of a record's components: the first `size` multiples of 1/`duration`, from 0."""

    duration: float
    size: int

    @property
    def frequency(self) -> Floats:
        return np.arange(self.size) / self.duration


@lru_cache(maxsize=512)
def _model_shape(comb: Comb, tp: float, gamma: float, depth: float) -> Floats:
    return tma(comb.frequency, 1, tp, depth, gamma) if depth < np.inf else jonswap(comb.frequency, 1, tp, gamma)


@dataclass(frozen=True)
class System:
    """A model spectrum, with one direction (coming from) and spread in degrees."""

    hm0: float = 2.0
    tp: float = 10.0
    direction: float = 270.0
    spread: float = 25.0
    spectrum: Spectrum = "jonswap"
    gamma: float = 3.3

    def on(self, comb: Comb, depth: float) -> Floats:
        """Rows of density to any scale, direction and spread."""
        gamma = 1.0 if self.spectrum == "bretschneider" else self.gamma
        shape = _model_shape(comb, self.tp, gamma, depth if self.spectrum == "tma" else np.inf)
        return np.array([shape, np.full(comb.size, self.direction), np.full(comb.size, self.spread)])


@dataclass(frozen=True)
class Measured:
    """A spectrum in bands between `edges` in Hz, with a direction and a spread for each band."""

    edges: Floats
    density: Floats
    direction: Floats
    spread: Floats

    @property
    def hm0(self) -> float:
        return float(4 * np.sqrt(self.density @ np.diff(self.edges)))

    @property
    def tp(self) -> float:
        return float(2 / (self.edges[:-1] + self.edges[1:])[self.density.argmax()])

    def on(self, comb: Comb, depth: float) -> Floats:
        """Rows of density to any scale, direction and spread."""
        variance_below = np.append(0, np.cumsum(self.density * np.diff(self.edges)))
        shape = np.diff(np.interp((np.arange(comb.size + 1) - 0.5) / comb.duration, self.edges, variance_below))
        band = np.searchsorted(self.edges[1:-1], comb.frequency)
        return np.array([np.maximum(shape, 0), self.direction[band], self.spread[band]])


Sea = Sequence[System | Measured]


def components(sea: Sea, comb: Comb, depth: float) -> tuple[Floats, Floats, Floats]:
    """Density, direction and spread along (system, component). The components carry all of each system's height."""
    shape, direction, spread = np.stack([system.on(comb, depth) for system in sea], axis=1)
    shape[:, 0] = 0
    variance = np.array([[system.hm0**2 / 16] for system in sea])
    return shape * (variance * comb.duration / shape.sum(axis=1, keepdims=True)), direction, spread
