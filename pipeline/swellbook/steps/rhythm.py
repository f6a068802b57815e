"""Tell bursts from continuous sampling by the runs of samples alone."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from swellbook.clock import Interval
from swellbook.settings import Settings
from swellbook.steps.plan import LONGEST_BURST, merged
from swellbook.steps.spans import BREAK, Kind
from swellbook.store.ledger import Span

_SHORTEST_BURST, _SHORTEST_PAUSE = 60.0, 30.0


class Rhythm(NamedTuple):
    seconds: float
    # Between starts. None for a lone burst.
    interval: float | None


def runs_of(spans: Iterable[Span]) -> list[Interval]:
    """Of the samples that are cut on the clock."""
    return merged(((span.start, span.end) for span in spans if span.kind == Kind.CLOCK), BREAK)


def are_bursts(spans: Iterable[Span], settings: Settings) -> bool:
    """For `analyze`: unless a key says how to cut the samples, their own rhythm does."""
    told = settings.records or settings.model_fields_set & {"record_length", "record_interval", "record_offset"}
    return not told and bursts_in(runs_of(spans), settings, lone=True) is not None


def bursts_in(runs: list[Interval], settings: Settings, *, lone: bool = False) -> Rhythm | None:
    """Bursts are of one length and come at one interval, which drop-outs do not.

    With `lone`, a single run counts too if no clock record would hold all of it and be nearly full.
    """
    if not runs:
        return None
    starts, ends = np.array(runs).T
    lengths, length = ends - starts, settings.record_length
    usual = float(np.sort(lengths)[lengths.size // 2])
    if not _SHORTEST_BURST <= usual <= LONGEST_BURST:
        return None
    if len(runs) == 1:
        late = (starts[0] - settings.record_offset + 1) % settings.interval
        fills_a_record = late + usual <= length + 2 and usual >= settings.quality.coverage[0] * length
        return (
            Rhythm(usual, None)
            if lone and settings.segment_length <= usual + 1 <= length + 2 and not fills_a_record
            else None
        )
    steps = np.diff(starts)
    interval = float(np.sort(steps)[(steps.size - 1) // 2])
    alike = (abs(lengths - usual) <= 0.02 * usual + 1).sum() >= max(2, 0.6 * len(runs))
    regular = (abs(steps - np.round(steps / interval) * interval) <= 0.02 * interval).mean() >= 0.6
    spread_out = interval - usual >= _SHORTEST_PAUSE and ends[-1] - starts[0] > length
    return Rhythm(usual, interval) if alike and regular and spread_out else None
