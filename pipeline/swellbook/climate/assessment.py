"""From sea states to their wave climate, section by section."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from swellbook.climate import occurrence, statistics
from swellbook.climate.basis import basis
from swellbook.climate.converter import converter
from swellbook.climate.extremes import extremes
from swellbook.climate.matrix import Matrix, MatrixHints
from swellbook.climate.seas import Seas
from swellbook.climate.table import absent
from swellbook.climate.windows import windows
from swellbook.core.arrays import Rows
from swellbook.core.clock import ALL_TIME, Interval
from swellbook.core.errors import ConfigError


@dataclass(frozen=True)
class Choices:
    within: Interval = ALL_TIME
    exclude_suspect: bool = False
    # Of the storm peaks, in m. Chosen from the record if None.
    threshold: float | None = None
    # The station's own if None.
    power_matrix: Path | None = None
    matrix_hints: MatrixHints = field(default_factory=MatrixHints)
    # In W. From the matrix if None.
    rated_power: float | None = None

    def __post_init__(self) -> None:
        for flag, value in (("--threshold", self.threshold), ("--rated-power", self.rated_power)):
            if value is not None and not 0 < value < np.inf:
                raise ConfigError(f"{flag} must be a number above 0")


def assess_seas(
    seas: Seas, rows: Rows, spectrum: xr.Dataset, matrix: Matrix | None, choices: Choices, attributes: dict[str, Any]
) -> xr.Dataset:
    """The variables of `swellbook.climate.table`, and the extremes."""
    used = seas.observed > 0
    parameters = _joined(statistics.statistics(seas))
    sections = [
        xr.Dataset(attrs=attributes),
        basis(seas, rows),
        parameters,
        *statistics.variability(seas, parameters),
        statistics.exceedance(seas),
        occurrence.scatter(seas),
        occurrence.period_fit(seas),
        occurrence.roses(seas),
        windows(seas),
        spectrum,
        converter(seas, matrix, choices.rated_power)
        if matrix
        else absent("converter", "no power matrix was given; set --power-matrix or `power_matrix`"),
        extremes(rows["time"][used], seas["hm0"][used], seas["tm02"][used], seas.observed[used], choices.threshold),
    ]
    return _joined(sections)


def _joined(sections: Iterable[xr.Dataset]) -> xr.Dataset:
    variables: dict[Any, Any] = {}
    axes: dict[Any, Any] = {}
    attributes: dict[str, Any] = {}
    for part in sections:
        variables |= part.data_vars.variables
        axes |= part.coords.variables
        for key, value in part.attrs.items():
            is_list = key in ("warnings", "notes")
            attributes[key] = f"{attributes.get(key, '')}\n{value}".strip() if is_list else value
    return xr.Dataset(variables, axes, attributes)
