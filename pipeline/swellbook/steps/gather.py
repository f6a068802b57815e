"""Join ready spectra and parameters from however many files give them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from swellbook.arrays import Rows
from swellbook.grid import Grid
from swellbook.samples import HEIGHT_CHANNELS, Block, Instrument
from swellbook.seastate.ready import from_parameters, from_spectra
from swellbook.settings import Settings
from swellbook.steps.plan import Window, within
from swellbook.steps.spans import Kind, subset
from swellbook.store.ledger import Span

Named = list[tuple[str, Block]]


def ready_rows(
    windows: Sequence[Window], blocks: Sequence[tuple[Span, Block]], settings: Settings, grid: Grid
) -> Iterator[Rows]:
    """Candidates, of which several may share a time. A time with no spectrum and no height has none."""
    intervals = [(window.first, window.stop) for window in windows]
    groups: dict[tuple[Instrument, str], Named] = defaultdict(list)
    for span, block in blocks:
        if span.kind == Kind.READY:
            # The parts of a spectrum may come in separate files. Parameters of two files are never mixed.
            apart = span.name if block.instrument.gives == "parameters" else ""
            groups[block.instrument, apart].append((span.name, subset(block, within(block.time, intervals))))
    for (instrument, _), named in sorted(groups.items(), key=lambda group: repr(group[0])):
        block, sources = _joined(named, instrument)
        spectra = instrument.gives == "spectra"
        telling = [
            _known(block.channels[name]) for name in block.channels.keys() & ({"efth"} if spectra else HEIGHT_CHANNELS)
        ]
        if telling and (wanted := np.any(telling, axis=0)).any():
            rows = (from_spectra if spectra else from_parameters)(subset(block, wanted), settings, grid)
            yield {**rows, "source": sources[wanted]}


def _known(values: np.ndarray) -> np.ndarray:
    return ~np.isnan(values).all(axis=1) if values.ndim > 1 else ~np.isnan(values)


def _joined(named: Named, instrument: Instrument) -> tuple[Block, np.ndarray]:
    """One row per time, and its sources. Each channel comes from the last file, by name, that has it."""
    time = np.unique(np.concatenate([block.time for _, block in named]))
    names = sorted({name for name, _ in named})
    channels, givers = {}, {}
    for name, block in sorted(named, key=lambda pair: pair[0]):
        slots, number = time.searchsorted(block.time), names.index(name)
        for channel, values in block.channels.items():
            if channel not in channels:
                channels[channel] = np.full((time.size, *values.shape[1:]), np.nan)
                givers[channel] = np.full(time.size, -1)
            known = _known(values)
            channels[channel][slots[known]], givers[channel][slots[known]] = values[known], number
    kinds, kind = np.unique(np.column_stack([np.full(time.size, -1), *givers.values()]), axis=0, return_inverse=True)
    texts = np.array([";".join(names[number] for number in sorted(set(numbers) - {-1})) for numbers in kinds], "S")
    return Block(time, channels, instrument), texts[kind.reshape(-1)]
