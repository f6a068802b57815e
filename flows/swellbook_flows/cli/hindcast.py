"""`swellbook hindcast`."""

import json
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from swellbook.core.errors import ConfigError
from swellbook_flows import display
from swellbook_flows.cli import options

if TYPE_CHECKING:
    from swellbook.core.arrays import Rows

_LEFT_OUT = {"no_direction": "with no wind direction", "spin_up": "in spin-up", "measured": "that the station measured"}


def hindcast(
    files: Annotated[list[str] | None, typer.Argument(metavar="[WINDFILE...]", help="A wind record.")] = None,
    wind: Annotated[float | None, typer.Option(metavar="M/S", help="The steady wind of one case.")] = None,
    fetch: Annotated[
        list[str] | None,
        typer.Option(metavar="KM", help="Or DEGREES=KM for each direction, or a file of those. `inf` is open sea."),
    ] = None,
    duration: Annotated[
        float | None, typer.Option(metavar="HOURS", help="Of one case. Unlimited if not given.")
    ] = None,
    method: Annotated[Literal["jonswap", "smb"], typer.Option(help="The growth law.")] = "jonswap",
    wind_height: Annotated[float, typer.Option(metavar="M", help="Of the anemometer above the water.")] = 10.0,
    out: Annotated[Path | None, typer.Option(metavar="F", help="Write the CSV here, not to standard output.")] = None,
    output: options.Output = "table",
    config: Annotated[Path | None, typer.Option(metavar="F", help="The configuration that has --station.")] = None,
    station: Annotated[str | None, typer.Option(metavar="NAME", help="Calibrate against this station.")] = None,
    store: options.Store = None,
    keep_overlap: Annotated[
        bool, typer.Option("--keep-overlap", help="Also give the times that the station has measured.")
    ] = False,
    calibrate: Annotated[bool, typer.Option(help="Fit to the station, or to the wind record's own heights.")] = True,
    columns: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="The column of time, wind_speed, wind_direction, hm0."),
    ] = None,
    units: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="As wind_speed=knots.")] = None,
    missing: Annotated[list[float] | None, typer.Option(metavar="NUMBER", help="A further fill value.")] = None,
    timezone: Annotated[str | None, typer.Option(metavar="ZONE", help="Of stamps that carry none.")] = None,
    date_order: Annotated[str | None, typer.Option(metavar="ORDER", help="dmy, mdy or ymd.")] = None,
) -> None:
    """Give the sea that a wind raises: one case, or a series from a wind record.

    Example: swellbook hindcast --wind 20 --fetch 100 --duration 6
    """
    keys = options.station_keys(
        {"columns": columns, "units": units, "missing": missing, "timezone": timezone, "date_order": date_order}
    )
    if not files:
        if wind is None:
            raise ConfigError("give a wind record, or one case as --wind 20 --fetch 100 --duration 6")
        if keys or out or config or station or store or keep_overlap:
            raise ConfigError("one case takes only --wind, --fetch, --duration, --method, --wind-height and --output")
        _print_case(_case(wind, fetch, duration, method, wind_height), output)
        return
    if wind is not None or duration is not None:
        raise ConfigError("--wind and --duration are for one case; leave them out with a wind record")

    from swellbook.ingest.config import settings_from
    from swellbook.study.hindcast.fetch import parse_fetch
    from swellbook.study.hindcast.series import hindcast_series
    from swellbook.study.hindcast.wind import load_wind

    if out and out.exists() and not _is_hindcast(out):
        raise ConfigError(f"--out: {out} exists and is not a hindcast; choose another name")
    fetches, measured = parse_fetch(fetch or []), _measured(config, station, store)
    record, remarks = load_wind(files, settings_from(keys), wind_height)
    for remark in remarks:
        display.warn(remark)
    _deliver(*hindcast_series(record, fetches, method, measured, calibrate, keep_overlap), out, output)


def _case(wind: float, fetch: list[str] | None, hours: float | None, method: str, height: float) -> dict[str, Any]:
    from swellbook.core.clock import HOUR
    from swellbook.study.hindcast.fetch import parse_fetch
    from swellbook.study.hindcast.laws import one_case
    from swellbook.study.hindcast.wind import STRONGEST_WIND, factor_to_10m

    if not 0 <= wind <= STRONGEST_WIND:
        raise ConfigError(f"--wind must be from 0 to {STRONGEST_WIND:g} m/s")
    if hours is not None and not hours >= 0:
        raise ConfigError("--duration must be 0 hours or more")
    fetches = parse_fetch(fetch or ["inf"])
    if not fetches.is_uniform:
        raise ConfigError("one case has no direction; give one --fetch in km")
    seconds = math.inf if hours is None else hours * HOUR
    return one_case(method, wind * factor_to_10m(height), fetches.lengths[0], seconds)


def _print_case(case: dict[str, Any], output: str) -> None:
    if output == "json":
        _print_json(case)
        return
    significant = f", Ts {display.number(case['ts'])} s" if "ts" in case else ""
    display.say(f"Hm0 {case['hm0']:.2f} m, Tp {display.number(case['tp'])} s{significant}")
    state = case["limited_by"] if case["limited_by"] == "fully developed" else f"limited by {case['limited_by']}"
    display.say(f"The sea is {state}. This wind raises all that it can in {case['hours_to_grow']:.2f} h.")


def _print_json(found: dict[str, Any]) -> None:
    print(json.dumps(json.loads(json.dumps(found), parse_constant=lambda _: None), indent=1))


def _is_hindcast(path: Path) -> bool:
    """Or empty. Anything else may be a raw file, and is never written over."""
    from swellbook.study.hindcast.series import HEADER

    if not path.is_file():
        return False
    with path.open(errors="replace") as file:
        return file.readline(len(HEADER)) in (HEADER, "")


def _measured(config: Path | None, station: str | None, store: Path | None) -> "Rows | None":
    from swellbook.ingest.config import load_config
    from swellbook.study.hindcast.measured import measured_seas

    if config and station:
        return measured_seas(options.station_store(load_config(config, store), station).require_current())
    if config or station or store:
        raise ConfigError("to calibrate against a station, give both --config and --station")
    return None


def _deliver(seas: "Rows", report: dict[str, Any], out: Path | None, output: str) -> None:
    from swellbook.store.files import replacing
    from swellbook.study.hindcast.series import records, write_csv

    if out:
        with replacing(out.absolute()) as staged, staged.open("w", encoding="ascii") as file:
            write_csv(seas, file)
    if output == "json":
        _print_json(report if out else report | {"sea_states": records(seas)})
        return
    if not out:
        write_csv(seas, sys.stdout)
    left_out = (f"; left out {count} {_LEFT_OUT[name]}" for name, count in report["left_out"].items() if count)
    display.warn(f"{report['count']} sea states{''.join(left_out)}")
    for line in _calibration_lines(report["calibration"]):
        display.warn(line)


def _calibration_lines(found: dict[str, Any]) -> list[str]:
    if not found["calibrated"]:
        return [f"not calibrated: {found['reason']}"]
    values = ", ".join(f"{name} {display.number(value)}" for name, value in found["parameters"].items())
    lines = [
        f"fitted to {found['pairs_fitted']} heights: {values}",
        f"skill on {found['pairs_held_out']} others, from every third week:",
    ]
    for name, stages in found["held_out"].items():
        unit = "m" if name == "hm0" else "s"
        lines += [
            f"  {name:3} {stage:6}  bias {skill['bias']:+.2f} {unit}  RMSE {skill['rmse']:.2f} {unit}  "
            f"scatter index {skill['scatter_index']:.2f}"
            for stage, skill in stages.items()
        ]
    lines += [f"{name} is at its limit; check --fetch, --wind-height and --units" for name in found["at_bounds"]]
    if (heights := found["held_out"]["hm0"])["after"]["rmse"] > heights["before"]["rmse"]:
        lines.append("the fit made those weeks worse; consider --no-calibrate")
    return lines
