"""Samples and sea states from files, with no store."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import xarray as xr

from swellbook.core import cf
from swellbook.core.dataset import sample_dataset, sea_state_dataset
from swellbook.core.errors import UnreadableFile
from swellbook.core.grid import Grid
from swellbook.core.receipt import Receipt, damage_notice
from swellbook.ingest.config import settings_from
from swellbook.ingest.in_memory import analyze_dataset
from swellbook.ingest.loose_files import analyze_files
from swellbook.ingest.workers import Workers
from swellbook.readers.rawfile import RawFile
from swellbook.readers.registry import read_blocks
from swellbook.seastate.corrected import in_true_phase

StrPath = str | os.PathLike[str]


def read(path: StrPath, **keys: Any) -> xr.Dataset:
    """The samples of one file along `time`, in SI units and UTC. `keys` are those of a station.

    What could change a number is in the attribute `notices`, and is given as a warning.
    """
    settings, file = settings_from(keys), RawFile(Path(path))
    try:
        samples = in_true_phase(sample_dataset(list(read_blocks(file, settings)), file.path.name))
    except UnreadableFile as fault:
        raise type(fault)(f"{path}: {fault}") from None
    damage = [damage_notice(samples.attrs["damaged_rows"])] if samples.attrs["damaged_rows"] else []
    return _with_notices(samples, [f"{path}: {notice}" for notice in (*file.receipt.notices, *damage)])


def analyze(paths_or_dataset: StrPath | Iterable[StrPath] | xr.Dataset, **keys: Any) -> xr.Dataset:
    """Sea states from files, globs or a dataset of samples such as `read` gives.

    The result is lazy if the samples are dask arrays. A file that cannot be read gives a warning,
    or an error if no other can. Notices are as for `read`.
    """
    settings = settings_from(keys)
    notices: list[str] = []
    if isinstance(paths_or_dataset, xr.Dataset):
        receipt = Receipt(ignored=settings.ignore)
        columns = analyze_dataset(paths_or_dataset, settings, receipt)
        notices += [*str(paths_or_dataset.attrs.get("notices", "")).splitlines(), *receipt.notices]
    else:
        paths = [paths_or_dataset] if isinstance(paths_or_dataset, str | os.PathLike) else paths_or_dataset
        # One process: workers would import a caller's unguarded script again.
        with Workers(1) as workers:
            columns, faults = analyze_files([str(path) for path in paths], settings, workers, on_notice=notices.append)
        for fault in faults:
            warnings.warn(str(fault), stacklevel=2)
    return _with_notices(sea_state_dataset(columns, Grid.of(settings), cf.loose_attributes(settings)), notices)


def _with_notices(dataset: xr.Dataset, notices: list[str]) -> xr.Dataset:
    if notices:
        dataset.attrs["notices"] = "\n".join(notices)
        warnings.warn(dataset.attrs["notices"], stacklevel=3)
    return dataset
