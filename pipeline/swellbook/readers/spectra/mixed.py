"""NetCDF files that hold parameters or samples as well as spectra.

The general reader takes the parameters, with their flags and their provider, and each spectrum joins the row of its
stamp. If the spectra cannot be used, the file gives what the general reader gives, and a notice says why.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from swellbook.core.arrays import Floats, Ints
from swellbook.core.errors import UnreadableFile
from swellbook.core.samples import Block, joined
from swellbook.core.settings import Reading
from swellbook.readers.general import NETCDF
from swellbook.readers.rawfile import RawFile
from swellbook.readers.spectra.layouts import ANY, Layout, contents_of
from swellbook.readers.spectra.netcdf import names_other_data, read_spectra

# Heights from the spectra may differ from the file's own by this factor. A wrong unit gives 2.5 or more.
_GREATEST_RATIO = 2


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    layout, receipt = contents_of(file).layout or ANY, file.receipt
    mend = f'set `format = "{layout.name}"` to read only its spectra'
    # Until its spectra have proved sound, the file is one for the general reader.
    receipt.format = NETCDF.name
    general = NETCDF.read(file, settings)
    if names_other_data(settings):
        yield from general
        return
    try:
        first = next(general, None)
    except UnreadableFile as fault:
        fault.args = (f"{fault}; or {mend}",)
        raise
    if first is None:
        return
    if first.instrument.gives != "parameters":
        receipt.notice(
            f"its samples are read, and its spectra are not; {mend}, or list `spectra` in `ignore`", "spectra"
        )
        yield first
        yield from general
        return
    blocks = [first, *general]
    parameters = joined(blocks)
    try:
        trial = RawFile(file.path)
        _check(read_spectra(layout, trial, settings, has_parameters=True), parameters, mend)
    except UnreadableFile as fault:
        receipt.notice(
            f"only its parameters are read, and not its spectra: {fault}; or list `spectra` in `ignore`", "spectra"
        )
        yield from blocks
        return
    yield from _with_parameters(layout, file, settings, parameters)


def _check(spectra: Iterator[Block], parameters: Block, mend: str) -> None:
    """The spectra must share their stamps and their heights with the parameters."""
    given = parameters.channels.get("hm0", parameters.channels.get("h13", np.full(parameters.time.size, np.nan)))
    ratios: list[float] = []
    for block in spectra:
        own, theirs = _hm0(block), np.append(given, np.nan)[_rows_at(block.time, parameters.time)]
        both = (own > 0) & (theirs > 0)
        ratios += (own[both] / theirs[both]).tolist()
    if not ratios:
        raise UnreadableFile(f"no spectrum has a significant height at its stamp; {mend}")
    if not 1 / _GREATEST_RATIO < np.median(ratios) < _GREATEST_RATIO:
        raise UnreadableFile(f"their heights are far from the file's own; check their attribute `units`, and {mend}")


def _with_parameters(layout: Layout, file: RawFile, settings: Reading, parameters: Block) -> Iterator[Block]:
    file.receipt.format = READER.name
    general, unused = parameters.instrument, np.ones(parameters.time.size + 1, bool)
    padded = {name: np.append(values, np.nan) for name, values in parameters.channels.items()}
    for block in read_spectra(layout, file, settings, has_parameters=True):
        rows, own = _rows_at(block.time, parameters.time), block.instrument
        unused[rows] = False
        given = {name: values[rows] for name, values in padded.items()}
        # The other parameters are kept only beside an Hm0.
        channels = {"hm0": _hm0(block)} | block.channels
        channels |= {name: np.where(np.isnan(each), channels.get(name, np.nan), each) for name, each in given.items()}
        general = replace(general, modelled=general.modelled or own.modelled)
        north = general if general.true_north or general.magnetic else own
        instrument = replace(general, gives="spectra", freq=own.freq, edges=own.edges, true_north=north.true_north)
        magnetic = ("", *north.magnetic) if north.magnetic else ()
        yield Block(block.time, channels, replace(instrument, magnetic=magnetic))
    if (rest := unused[:-1]).any():
        yield Block(parameters.time[rest], {name: each[rest] for name, each in parameters.channels.items()}, general)


def _rows_at(stamps: Floats, times: Floats) -> Ints:
    """The row of each stamp among `times`, or -1 if it has none."""
    rows = {time: row for row, time in enumerate(times.round(3).tolist())}
    return np.array([rows.get(stamp, -1) for stamp in stamps.round(3).tolist()], int)


def _hm0(block: Block) -> Floats:
    efth = block.channels["efth"]
    hm0 = 4 * np.sqrt(np.nansum(efth.clip(0) * np.diff(block.instrument.edges), axis=1))
    return np.where(np.isnan(efth).all(axis=1), np.nan, hm0)


READER = replace(NETCDF, name="netcdf-spectra", recognises=lambda file: contents_of(file).is_mixed, read=_read)
