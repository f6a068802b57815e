"""The members of a zip count as one file, so those of two places must be caught before they are merged."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from swellbook.core.arrays import Floats
from swellbook.core.errors import NeedsSetting
from swellbook.core.samples import HEIGHT_CHANNELS, SURFACE_CHANNELS, Block
from swellbook.readers.containers.zip import Member
from swellbook.readers.interpret.places import select_hint

_LEADS = (*SURFACE_CHANNELS, "efth", *HEIGHT_CHANNELS)
# Members disagree if most of their common values differ by more than this share of their deviation.
_TOLERANCE = 0.1
# A clock that drifts leaves a shorter overlap between one file of samples and the next.
_LONG_OVERLAP = 256


class _Series(NamedTuple):
    time: Floats
    values: Floats


class Overlaps:
    def __init__(self, read_again: Callable[[Member], list[Block]]) -> None:
        self._read_again = read_again
        self._seen: dict[Hashable, list[tuple[float, float, Member]]] = defaultdict(list)
        self._latest = -np.inf

    def check(self, member: Member, blocks: list[Block]) -> None:
        """Refuses the zip if an earlier member gives other values for the same times."""
        for kind, series in _series(blocks).items():
            first, last = series.time[0], series.time[-1]
            for start, end, other in self._seen[kind] if first <= self._latest else ():
                if start <= last and first <= end and _disagree(series, _series(self._read_again(other))[kind]):
                    folder, slash, _ = other.name.rpartition("/")
                    apart = slash and not member.name.startswith(f"{folder}/")
                    raise NeedsSetting(
                        f"its members `{other.name}` and `{member.name}` give different values for the same times, "
                        f"as two places would; {select_hint('member', f'{folder}/*' if apart else other.name)}, "
                        "with * for any text, or unpack it"
                    )
            self._seen[kind].append((first, last, member))
            self._latest = max(self._latest, last)


def _series(blocks: list[Block]) -> dict[Hashable, _Series]:
    """By the leading channel. Samples of different instruments are kept apart later, and need no check."""
    parts = defaultdict(list)
    for block in blocks:
        if lead := next((name for name in _LEADS if name in block.channels), None):
            values = block.channels[lead]
            values = np.fmax.reduce(values, axis=1) if values.ndim > 1 else values
            if (known := np.isfinite(values)).any():
                kind = lead, block.instrument if block.instrument.gives == "samples" else None
                parts[kind].append(np.array([block.time[known], values[known]]))
    joined = {kind: np.hstack(some) for kind, some in parts.items()}
    return {kind: _Series(*both[:, np.argsort(both[0], kind="stable")]) for kind, both in joined.items()}


def _disagree(first: _Series, second: _Series) -> bool:
    less, more = sorted((first, second), key=lambda series: series.time.size)
    reach = 0.6 * np.median(np.diff(more.time)) if more.time.size > 1 else 0
    common = more.time.searchsorted(less.time + reach, "right") > more.time.searchsorted(less.time - reach)
    if common.sum() < min(less.time.size / 2, _LONG_OVERLAP):
        return False
    differences = less.values[common] - np.interp(less.time[common], more.time, more.values)
    return bool(np.median(abs(differences)) > _TOLERANCE * more.values.std())
