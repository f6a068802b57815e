"""`swellbook verify`."""

from typing import Annotated

import typer

from swellbook.core.phrases import counted
from swellbook_flows import display
from swellbook_flows.cli import options

_MOST_SHOWN = 20


def verify(
    config: options.ConfigFile,
    stations: options.StationNames = None,
    store: options.Store = None,
    repair: Annotated[bool, typer.Option("--repair", help="Rebuild what can be rebuilt.")] = False,
    accept_losses: Annotated[
        bool, typer.Option("--accept-losses", help="Stop telling of the sea states that a repair could not get back.")
    ] = False,
    workers: options.WorkerCount = None,
) -> None:
    """Check every file of the store against its checksum, and the summaries against the archive.

    Example: swellbook verify stations.toml --repair
    """
    from swellbook.core.station import Station
    from swellbook.ingest.config import load_config
    from swellbook.ingest.run import Run
    from swellbook.upkeep.examine import examine
    from swellbook_flows.stations import Engine, for_each

    loaded, lines, unsound = load_config(config, store), [], []

    def work(station: Station, run: Run) -> None:
        home = options.station_store(loaded, station.name)
        if not (home.numbers() or home.link.exists()):
            lines.append(f"{station.name}: nothing is stored yet")
            return
        found, left = examine(station, run, repair=repair, accept_losses=accept_losses)
        shown = left or found
        lines.extend(f"{station.name}: {problem.path} {problem.fault}" for problem in shown[:_MOST_SHOWN])
        verdict = f"{len(left)} left" if repair or accept_losses else "--repair mends what can be mended"
        lines.append(f"{station.name}: " + (f"{counted(len(found), 'problem')}; {verdict}" if found else "all agree"))
        lines.extend(f"{station.name}: {note}" for note in run.tally.notes)
        unsound.extend(left)

    with display.progress_bar() as progress:
        tallies = for_each(loaded.select(stations), loaded.store, work, Engine(workers=workers), progress)
    for line in lines:
        display.say(line)
    for tally in tallies:
        if tally.error:
            display.warn(f"station {tally.station}: {tally.error}")
    if unsound or any(tally.error for tally in tallies):
        raise typer.Exit(1)
