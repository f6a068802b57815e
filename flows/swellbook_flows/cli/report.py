"""`swellbook report`."""

from pathlib import Path
from typing import Annotated

import typer

from swellbook_flows import display
from swellbook_flows.cli import climate, options

Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the pages here, and not in the store.")]


def report(
    config: options.ConfigFile,
    stations: options.StationNames = None,
    store: options.Store = None,
    out: Out = None,
    start: options.From = None,
    end: options.To = None,
    exclude_suspect: climate.ExcludeSuspect = False,
    threshold: climate.Threshold = None,
    power_matrix: climate.PowerMatrix = None,
    matrix_period: climate.MatrixPeriod = None,
    matrix_rows: climate.MatrixRows = None,
    matrix_unit: climate.MatrixUnit = None,
    rated_power: climate.RatedPower = None,
) -> None:
    """Write one self-contained HTML page per station, and an index.

    Example: swellbook report stations.toml --out for-client
    """
    from swellbook.ingest.config import load_config
    from swellbook.report.site import write_reports

    matrix = matrix_period, matrix_rows, matrix_unit
    choices = climate.chosen(start, end, exclude_suspect, threshold, power_matrix, matrix, rated_power)
    loaded = load_config(config, store)
    written = write_reports(loaded, loaded.select(stations), choices, out)
    for path in (*written.pages.values(), written.index):
        display.say(str(path))
    for name, fault in written.faults.items():
        display.warn(f"{name}: {fault}")
    if written.faults:
        raise typer.Exit(1)
