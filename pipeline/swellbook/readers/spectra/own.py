"""Swellbook's own summaries and archives: the parameters as the general reader gives them, with their spectra."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from swellbook.core.errors import UnreadableFile
from swellbook.core.samples import Block, joined
from swellbook.core.settings import Reading
from swellbook.readers.containers.netcdf import open_netcdf
from swellbook.readers.general import NETCDF
from swellbook.readers.rawfile import RawFile
from swellbook.readers.spectra.adapter import Spectra
from swellbook.readers.spectra.cube import Cube, all_values
from swellbook.readers.spectra.layouts import OURS, contents_of


def _read(file: RawFile, settings: Reading) -> Iterator[Block]:
    blocks = list(NETCDF.read(file, settings.model_copy(update={"select": {}})))
    with open_netcdf(file) as source:
        stored = {each.path: each for each in source.variables}
        if contents_of(file).layout is not OURS:
            raise UnreadableFile("it is not a summary or an archive as Swellbook writes them; check `format`")
        cube = Cube.of(source, stored["efth"])
        if not any(np.isfinite(cube.values(cube.density, 2, part)).any() for part in cube.parts()):
            yield from blocks
            return
        parameters, bounds = joined(blocks), all_values(stored["freq_bounds"])
        freq, edges = bounds.mean(axis=1), np.append(bounds[:, 0], bounds[-1, 1])
        names: list[str] = [name for name in ("efth", "a1", "b1", "a2", "b2") if name in stored]
        for name in names:
            file.receipt.account(f"variable `{name}`", f"used as {name}")
        for part in cube.parts():
            beside = {name: cube.values(stored[name], 2, part) for name in names}
            beside |= {name: values[part] for name, values in parameters.channels.items()}
            spectra = Spectra(parameters.time[part], freq, beside.pop("efth"), None, edges, beside)
            yield spectra.block(parameters.instrument)


READER = replace(
    NETCDF,
    name=OURS.name,
    recognises=lambda file: contents_of(file).layout is OURS,
    read=_read,
    keys=("timezone", "columns", "units"),
)
