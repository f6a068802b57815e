"""The scatter tables of a report, as tables that can be read, searched and saved."""

import numpy as np
import xarray as xr

from swellbook.climate.spreadsheets import grid_sheet
from swellbook.core.sheet import Sheet
from swellbook.report.caveats import covers_year
from swellbook.report.page import Download, Table, cell_text
from swellbook.store.sheets import as_csv

# The variable of each table, and what runs across it.
_ACROSS = {
    "scatter_hours": "the energy period Te (s)",
    "scatter_hours_tp": "the peak period Tp (s)",
    "scatter_hours_tz": "the zero-crossing period Tz (s)",
    "scatter_hours_direction": "the direction that the waves come from (°)",
}
_ESTIMATES = {"scatter_hours": "te", "scatter_hours_tp": "tp", "scatter_hours_tz": "tm02"}


def scatter_tables(climate: xr.Dataset) -> list[Table]:
    """A table by Tp or Tz is left out if that period is wholly estimated, since it would only repeat that by Te."""
    tables: list[Table] = []
    for name, across in _ACROSS.items():
        is_estimate = float(climate.get(f"{_ESTIMATES.get(name)}_estimated_share", 0)) > 0.999
        if name in climate and climate[name].sum() > 0 and not (tables and is_estimate):
            tables.append(_table(climate[name], across, grid_sheet(climate, name), covers_year(climate)))
    return tables


def _table(hours: xr.DataArray, across: str, sheet: Sheet, is_whole_year: bool) -> Table:
    """Hours a year would claim too much for part of a year, which is shown as shares of its time."""
    values = hours.values if is_whole_year else 100 * hours.values / hours.values.sum()
    rows, columns = (slice(at[0], at[-1] + 1) for at in (np.flatnonzero(values.sum(axis=axis)) for axis in (1, 0)))
    heights, ticks = (hours[dim].values[part] for dim, part in zip(hours.dims, (rows, columns), strict=True))
    values, decimals = values[rows, columns], 0 if is_whole_year else 1

    def cells(amounts: np.ndarray) -> list[str]:
        return [cell_text(amount, decimals) for amount in (*amounts, amounts.sum())]

    lines = [[f"{height:g}", *cells(row)] for height, row in zip(heights, values, strict=True)]
    what = "Hours in the mean year" if is_whole_year else "Per cent of the observed time"
    return Table(
        ["Hm0 (m)", *(f"{tick:g}" for tick in ticks), "All"],
        [*lines, ["All", *cells(values.sum(axis=0))]],
        f"{what}, by Hm0 and {across}. The labels are the centres of the bins",
        download=Download(f"{hours.name}.csv", as_csv(sheet)),
    )
