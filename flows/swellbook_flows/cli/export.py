"""`swellbook export`."""

import sys

from swellbook_flows.cli import options


def export(
    config: options.ConfigFile,
    station: options.StationName,
    store: options.Store = None,
    start: options.From = None,
    end: options.To = None,
) -> None:
    """Print a station's archive as CSV.

    Example: swellbook export stations.toml harbour --from 2024-01-01 --to 2024-12-31 > 2024.csv
    """
    from swellbook.clock import interval_between
    from swellbook.config import load_config
    from swellbook.export import SCALARS, write_csv
    from swellbook.store.archive import read_years

    loaded, within = load_config(config, store), interval_between(start, end)
    version = options.station_store(loaded, station).require_current()
    write_csv(read_years(version, SCALARS, within), sys.stdout)
