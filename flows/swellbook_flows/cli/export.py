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
    from swellbook.config import load_config
    from swellbook.export import SCALARS, write_csv
    from swellbook.store.archive import read_years
    from swellbook.store.layout import StationStore

    loaded, within = load_config(config, store), options.interval(start, end)
    version = StationStore(loaded.store, loaded.station(station).name).require_current()
    write_csv(read_years(version, SCALARS, within), sys.stdout)
