"""`swellbook run`, and the table that closes a run."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import typer

from swellbook_flows.cli import display, options

if TYPE_CHECKING:
    from swellbook.steps.ingest import Tally


def run(
    config: options.ConfigFile,
    stations: options.StationNames = None,
    store: options.Store = None,
    direct: options.Direct = False,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Process whatever is new or changed.

    Example: swellbook run stations.toml harbour --direct
    """
    from swellbook.config import load_config
    from swellbook_flows import launch

    loaded = load_config(config, store)
    with display.progress_bar() as progress:
        tallies = launch.run(loaded, stations, launch.Engine(direct, workers, scheduler), progress)
    close_run(tallies)


def close_run(tallies: Sequence["Tally"]) -> None:
    """Print what was done, and exit with 1 if a file was newly rejected or a station failed."""
    from swellbook_flows.stations import TALLY_HEADER, tally_row

    display.table(TALLY_HEADER, map(tally_row, tallies), left=(0, len(TALLY_HEADER) - 1))
    for tally in tallies:
        rejections = [f"rejected {name}: {reason}" for name, reason in tally.rejected.items()]
        for line in (*display.fired_lines(tally.fired), *tally.remarks(), *rejections):
            display.say(f"{tally.station}: {line}")
    for tally in tallies:
        if tally.error:
            display.warn(f"station {tally.station} stopped: {tally.error}")
        elif tally.rejected:
            name, reason = next(iter(tally.rejected.items()))
            display.warn(f"station {tally.station} rejected {len(tally.rejected)} of its files, first {name}: {reason}")
    if any(tally.error or tally.rejected for tally in tallies):
        raise typer.Exit(1)
