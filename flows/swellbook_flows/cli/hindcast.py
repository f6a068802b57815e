"""`swellbook hindcast`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

import swellbook
from swellbook.core.errors import ConfigError
from swellbook_flows import display
from swellbook_flows.cli import options, study_text

if TYPE_CHECKING:
    import pandas as pd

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
        from swellbook.study.hindcast.laws import steady_case

        _print_case(steady_case(method, wind, fetch or ["inf"], duration, wind_height), output)
        return
    if wind is not None or duration is not None:
        raise ConfigError("--wind and --duration are for one case; leave them out with a wind record")
    with study_text.warnings_shown():
        made = swellbook.hindcast(
            files,
            fetch or [],
            method=method,
            wind_height=wind_height,
            calibrate=calibrate,
            config=config,
            station=station,
            store=store,
            keep_overlap=keep_overlap,
            out=out,
            **keys,
        )
    _deliver(*made, out, output)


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


def _deliver(seas: "pd.DataFrame", report: dict[str, Any], out: Path | None, output: str) -> None:
    from swellbook.study.hindcast.series import records, write_csv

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
    from swellbook.climate.basis import percent
    from swellbook.climate.seas import HM0_OVER_H13

    if not found["calibrated"]:
        return [f"not calibrated: {found['reason']}"]
    values = ", ".join(f"{name} {display.number(value)}" for name, value in found["parameters"].items())
    lines = [
        f"fitted to {found['pairs_fitted']} heights: {values}",
        f"skill on {found['pairs_held_out']} others, from every third week:",
        *study_text.skill_lines(found["held_out"]),
    ]
    if share := found["hm0_estimated_share"]:
        lines.append(f"Hm0 is estimated for {percent(share)} of those heights, as {HM0_OVER_H13} H1/3")
    lines += [f"{name} is at its limit; check --fetch, --wind-height and --units" for name in found["at_bounds"]]
    if (heights := found["held_out"]["hm0"])["after"]["rmse"] > heights["before"]["rmse"]:
        lines.append("the fit made those weeks worse; consider --no-calibrate")
    if (direction := found["held_out"].get("direction")) and abs(direction["after"]["bias"]) > 135:
        lines.append("the measured waves run against the wind; their directions may be those that they go to")
    if (power := found["held_out"].get("power")) and abs(bias := power["after"]["relative_bias"]) > 0.1:
        lines.append(
            f"the mean power is {100 * abs(bias):.0f} % too {'high' if bias > 0 else 'low'}; use it for no yield"
        )
    return lines
