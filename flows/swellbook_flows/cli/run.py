"""`swellbook run` and `swellbook serve`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from swellbook_flows import display
from swellbook_flows.cli import options

if TYPE_CHECKING:
    from swellbook.ingest.tally import Tally


def run(
    config: options.ConfigFile,
    stations: options.StationNames = None,
    store: options.Store = None,
    direct: options.Direct = False,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    page: Annotated[bool, typer.Option("--page", help="Also renew the morning page, as `serve` does.")] = False,
) -> None:
    """Process whatever is new or changed.

    Example: swellbook run stations.toml harbour --direct
    """
    from swellbook.ingest.config import load_config
    from swellbook_flows import launch
    from swellbook_flows.stations import Engine

    loaded = load_config(config, store)
    with display.progress_bar() as progress:
        tallies = launch.run(loaded, stations, Engine(direct, workers, scheduler), progress, page)
    close_run(tallies)


def serve(
    config: options.ConfigFile,
    store: options.Store = None,
    workers: options.WorkerCount = None,
    scheduler: options.Scheduler = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="Of the server that it starts. Another if this is taken.")
    ] = 4200,
) -> None:
    """Process new files now, and then on the schedule.

    Example: swellbook serve stations.toml
    """
    from swellbook.ingest.config import load_config
    from swellbook_flows.launch import flow_parameters, raising_the_alarm
    from swellbook_flows.prefect_server import connected
    from swellbook_flows.stations import Engine

    loaded = load_config(config, store)
    with raising_the_alarm(loaded), connected(temporary=False, port=port) as which:
        from swellbook_flows import schedule

        display.say(which)
        schedule.serve(loaded, {**flow_parameters(loaded, Engine(False, workers, scheduler)), "refresh": True})


def close_run(tallies: Sequence["Tally"], *, with_table: bool = True) -> None:
    from swellbook_flows import closing

    if not closing.show(tallies, with_table=with_table):
        raise typer.Exit(1)
