"""`swellbook compare`."""

import json
from typing import Any

from swellbook_flows import display
from swellbook_flows.cli import options


def compare(
    config: options.ConfigFile,
    station: options.StationName,
    store: options.Store = None,
    version: options.VersionNumber = None,
    output: options.Output = "table",
) -> None:
    """Show what differs between the current version and the new one.

    Example: swellbook compare stations.toml harbour
    """
    from swellbook.ingest.config import load_config
    from swellbook.upkeep import compare

    home = options.station_store(load_config(config, store), station)
    found = compare.compare(*compare.versions_to_compare(home, version))
    if output == "json":
        print(json.dumps(found, indent=1))
        return
    _print_overview(found)
    _print_parameters(found["parameters"])


def _print_overview(found: dict[str, Any]) -> None:
    old, new = sides = found["old"], found["new"]
    rows = [
        [key, *("not set" if value is None else value for value in pair.values())]
        for key, pair in found["settings"].items()
    ]
    rows += [[name.replace("_", " "), old[name], new[name]] for name in ("sea_states", "carried_over")]
    rows += [[flag, old["flags"][flag], new["flags"][flag]] for flag in ("good", "suspect", "failed")]
    for test in dict.fromkeys([*old["tests_fired"], *new["tests_fired"]]):
        rows.append([f"  {test}", *(side["tests_fired"].get(test, 0) for side in sides)])
    rows.append(
        ["plain mean power, kW/m", *(display.number(side["mean_power"] and side["mean_power"] / 1e3) for side in sides)]
    )
    display.table(["", *(f"version {side['version']}" for side in sides)], rows)
    display.say()
    if not found["settings"]:
        display.say("The settings are the same.")
    for name in ("gained", "lost"):
        times = found[name]
        display.say(
            f"Sea states {name}: {times['count']}"
            + (f", from {times['first']} to {times['last']}" if times["count"] else "")
        )
    display.say("Flags changed: " + (", ".join(f"{n} {move}" for move, n in found["flag_changes"].items()) or "none"))


def _print_parameters(parameters: dict[str, dict[str, Any]]) -> None:
    rows = [
        [
            name,
            p["units"],
            p["pairs"],
            f"{p['bias']:+.3g}",
            display.number(p["bias_percent"]),
            f"{p['scatter']:.3g}",
            f"{p['largest']:.3g}",
        ]
        for name, p in parameters.items()
        if p["largest"]
    ]
    display.say()
    if rows:
        display.table(["new minus old", "unit", "pairs", "bias", "bias %", "scatter", "largest"], rows, left=(0, 1))
    display.say(f"{len(parameters) - len(rows)} parameters are unchanged.")
