"""Samples and sea states from files, with no store."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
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
    """Read the samples of one raw file, or its ready spectra or parameters.

    Parameters
    ----------
    path : str or path
        The file, in any of the formats of docs/formats.md.
    **keys
        Keys of a station, such as `columns`, `units` or `timezone`. docs/configuration.md gives their units.

    Returns
    -------
    xarray.Dataset
        Each channel along `time`, in UTC. Lengths are in m, pressures in Pa and angles in degrees. Spectra are along
        (`time`, `freq`), in m²/Hz.

    Raises
    ------
    SwellbookError
        If the file cannot be read. The message names the cause and the mend.

    Warns
    -----
    UserWarning
        Of whatever was assumed or left unread and could change a number. The attribute `notices` has the same text.

    Notes
    -----
    The phase shift of a buoy's filter is undone where the format tells of one. Nothing else is cleaned.
    """
    settings, file = settings_from(keys), RawFile(Path(path))
    try:
        samples = in_true_phase(sample_dataset(list(read_blocks(file, settings)), file.path.name))
    except UnreadableFile as fault:
        raise type(fault)(f"{path}: {fault}") from None
    damage = [damage_notice(samples.attrs["damaged_rows"])] if samples.attrs["damaged_rows"] else []
    return _with_notices(samples, [f"{path}: {notice}" for notice in (*file.receipt.notices, *damage)])


def analyze(paths_or_dataset: StrPath | Iterable[StrPath] | xr.Dataset | pd.DataFrame, **keys: Any) -> xr.Dataset:
    """Compute checked sea states from raw files or from data in memory, with no store.

    Parameters
    ----------
    paths_or_dataset : str, path, list of them, xarray.Dataset or pandas.DataFrame
        Files, folders or globs. Or a dataset or a DataFrame, which is read like the NetCDF or CSV file that it would be
        saved to: with the same titles, units, flags and keys.
    **keys
        Keys of a station, such as `depth` in m, `record_length` in s or `band` in Hz. docs/configuration.md lists them.

    Returns
    -------
    xarray.Dataset
        The variables of docs/variables.md along `time` and `freq`, except the single waves. They are dask arrays if
        the samples are.

    Raises
    ------
    SwellbookError
        If a key is wrong, or no file gives a sea state.

    Warns
    -----
    UserWarning
        Of each file that cannot be read while others can, and of notices as `read` does.

    Notes
    -----
    It builds the dask graph of a run. Spectra are estimated by the method of Welch (1967), and single waves are
    found by their zero crossings. docs/methods.md gives every step with its source.
    """
    settings = settings_from(keys)
    notices: list[str] = []
    if isinstance(paths_or_dataset, xr.Dataset | pd.DataFrame):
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
