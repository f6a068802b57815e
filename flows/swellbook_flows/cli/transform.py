"""`swellbook transform`."""

from collections import Counter
from typing import Annotated

import typer

from swellbook_flows import display
from swellbook_flows.cli import options

_USUAL_SLOPE = 0.02
_REMARKS = {
    "unusable": "Left out, as failed or without a height",
    "shadowed": "Left out, as a more direct source covers their time",
    "no_period": "Left out, as they have no period",
    "no_spectrum": "With parameters alone, so given a JONSWAP spectrum",
    "no_direction": "Without directions, so taken to come straight in",
    "no_depth": "Without a depth, so taken to start in deep water",
    "from_land": "Heading mostly offshore, so that little arrives",
    "depth_limited": "With Hm0 limited by the depth",
}


def transform(
    config: options.ConfigFile,
    station: options.StationName,
    depth: Annotated[float, typer.Option(metavar="M", help="Metres of water at the new place.")],
    shore_normal: Annotated[
        float, typer.Option(metavar="DEG", help="The direction from which waves come straight in: 270 on a west coast.")
    ],
    slope: Annotated[
        float | None,
        typer.Option(
            metavar="S", help=f"Of the bed, rise over run, for the breaker type. {_USUAL_SLOPE} if not given."
        ),
    ] = None,
    name: Annotated[
        str | None, typer.Option(metavar="NEW", help="Of the new station. As in harbour-8m if not given.")
    ] = None,
    store: options.Store = None,
    start: options.From = None,
    end: options.To = None,
) -> None:
    """Carry a station's archive to another depth and coast, as a new station.

    Example: swellbook transform stations.toml buoy --depth 8 --shore-normal 270 --name pier
    """
    from swellbook.core.clock import interval_between
    from swellbook.ingest.config import load_config
    from swellbook.ingest.run import Run
    from swellbook.ingest.tally import Tally
    from swellbook.ingest.workers import Workers
    from swellbook.study.transform.derive import derive
    from swellbook.study.transform.nearshore import Shore
    from swellbook_flows import closing

    shore = Shore(depth, shore_normal, _USUAL_SLOPE if slope is None else slope)
    loaded, within = load_config(config, store), interval_between(start, end)
    tally = Tally(f"{station}-{depth:g}m" if name is None else name)
    with display.progress_bar() as progress, Workers(None, None, progress) as workers:
        progress("Carrying the spectra", 0, 1)
        counts = derive(loaded, station, tally.station, shore, Run(loaded.store, workers, tally), within)
    closing.show([tally])
    _print_counts(counts, f"{shore.slope:g}" + " (assumed; set --slope)" * (slope is None))
    display.say(f"`export`, `status`, `climate` and `report` now take the station `{tally.station}`.")


def _print_counts(counts: Counter[str], slope: str) -> None:
    from swellbook.theory.shoaling import BREAKER_TYPES

    display.say()
    for key, remark in _REMARKS.items():
        if counts[key]:
            display.say(f"{remark}: {counts[key]}")
    display.say(f"Breakers on a slope of {slope}: " + ", ".join(f"{counts[kind]} {kind}" for kind in BREAKER_TYPES))
