"""`swellbook climate`."""

import calendar
import json
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from swellbook_flows import display
from swellbook_flows.cli import options

if TYPE_CHECKING:
    import xarray as xr

    from swellbook.climate.assessment import Choices

ExcludeSuspect = Annotated[
    bool, typer.Option("--exclude-suspect", help="Leave out suspect sea states too, which may remove storms.")
]
Threshold = Annotated[
    float | None, typer.Option(metavar="M", help="Hm0 above which a sea is a storm. Chosen if not given.")
]
PowerMatrix = Annotated[
    Path | None, typer.Option(metavar="F", help="A converter's power or capture-width matrix, CSV or xlsx.")
]
MatrixPeriod = Annotated[
    Literal["te", "tp", "tm02"] | None,
    typer.Option(case_sensitive=False, help="The period that the matrix is against."),
]
MatrixRows = Annotated[
    Literal["hm0", "period"] | None, typer.Option(case_sensitive=False, help="What runs down the side of the matrix.")
]
MatrixUnit = Annotated[
    Literal["W", "kW", "MW", "m"] | None, typer.Option(help="The unit of its cells; m for a capture width.")
]
RatedPower = Annotated[
    float | None, typer.Option(metavar="KW", help="The converter's highest output. From the matrix if not given.")
]

# The title, the factor to its unit, and the decimals.
_PARAMETERS = {
    "hm0": ("Hm0, m", 1, 2),
    "te": ("Te, s", 1, 2),
    "power": ("power, kW/m", 1e-3, 1),
    "epsilon0": ("spectral width", 1, 2),
    "power_direction": ("power from, degrees", 1, 0),
    "directionality": ("directionality", 1, 2),
}
_MAIN = ("hm0", "te", "power")


def climate(
    config: options.ConfigFile,
    station: options.StationName,
    store: options.Store = None,
    start: options.From = None,
    end: options.To = None,
    exclude_suspect: ExcludeSuspect = False,
    threshold: Threshold = None,
    power_matrix: PowerMatrix = None,
    matrix_period: MatrixPeriod = None,
    matrix_rows: MatrixRows = None,
    matrix_unit: MatrixUnit = None,
    rated_power: RatedPower = None,
    output: options.Output = "table",
) -> None:
    """Assess the wave climate, the energy resource and the extremes of a station.

    Example: swellbook climate stations.toml harbour --power-matrix converter.csv
    """
    from swellbook.climate.headline import headline
    from swellbook.ingest.config import load_config
    from swellbook.upkeep.assessment import assess, publish_climate

    matrix = matrix_period, matrix_rows, matrix_unit
    choices = chosen(start, end, exclude_suspect, threshold, power_matrix, matrix, rated_power)
    loaded = load_config(config, store)
    version = options.station_store(loaded, station).require_current()
    dataset = assess(loaded.station(station), version, choices)
    try:
        written = str(publish_climate(version, dataset))
    except OSError as fault:
        written = None
        display.warn(f"the figures could not be saved in the store: {fault}")
    found = {"station": station, **headline(dataset), "file": written}
    if output == "json":
        print(json.dumps(found, indent=1))
        return
    _print_basis(found)
    _print_parameters(dataset)
    _print_months(found)
    _print_converter(found["converter"])
    _print_extremes(found)
    _print_remarks(found)


def chosen(
    start: str | None,
    end: str | None,
    exclude_suspect: bool,
    threshold: float | None,
    power_matrix: Path | None,
    hints: tuple[MatrixPeriod, MatrixRows, MatrixUnit],
    kilowatts: float | None,
) -> "Choices":
    """From the flags that `climate` and `report` share."""
    from swellbook.climate.assessment import Choices
    from swellbook.climate.matrix import MatrixHints
    from swellbook.core.clock import interval_between

    within, watts = interval_between(start, end), kilowatts and kilowatts * 1e3
    return Choices(within, exclude_suspect, threshold, power_matrix, MatrixHints(*hints), watts)


def _percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.1f} %"


def _shown(name: str, value: float | None) -> str:
    _, factor, digits = _PARAMETERS[name]
    return display.number(value and value * factor, digits)


def _title(name: str, estimated_share: float) -> str:
    return _PARAMETERS[name][0] + (
        " (estimated)" if estimated_share > 0.999 else " (part estimated)" if estimated_share else ""
    )


def _print_basis(found: dict[str, Any]) -> None:
    start, end = (found[key][:16].replace("T", " ") for key in ("start", "end"))
    display.say(f"{found['station']}, {start} to {end} UTC")
    display.say(
        f"Sea states: {found['sea_states']} used ({found['sea_states_suspect']} suspect) and "
        f"{found['sea_states_left_out']} left out, covering {_percent(found['coverage'])} of the period"
    )


def _print_parameters(dataset: "xr.Dataset") -> None:
    rows = []
    for name in (name for name in _PARAMETERS if f"{name}_mean" in dataset):
        mean, plain, deviation, highest, coverage = (
            float(dataset[f"{name}_{each}"]) for each in ("mean", "plain_mean", "deviation", "maximum", "coverage")
        )
        values = [mean, plain, deviation, *dataset[f"{name}_percentile"].sel(percent=[10, 50, 90]).values, highest]
        title = _title(name, float(dataset.get(f"{name}_estimated_share", 0)))
        rows.append([title, *(_shown(name, value) for value in values), _percent(coverage)])
    display.say()
    display.table(["", "mean", "plain mean", "deviation", "10 %", "50 %", "90 %", "maximum", "coverage"], rows)


def _print_months(found: dict[str, Any]) -> None:
    converter, rows = found["converter"], []
    for month, figures in found["by_month"].items():
        if coverage := figures["parameter_coverage"]["hm0"]:
            means = [_shown(name, figures["mean"][name]) for name in _MAIN]
            energy = [_megawatt_hours(converter["monthly_energy_kwh"][month])] if converter else []
            rows.append([calendar.month_abbr[int(month)], *means, *energy, _percent(coverage)])
    display.say()
    titles = [_PARAMETERS[name][0] for name in _MAIN] + (["converter, MWh"] if converter else [])
    display.table(["mean", *titles, "coverage"], rows)
    lines = []
    if (fit := found["period_fit"])["alpha"] is not None:
        lines.append(f"Te = {fit['alpha']:.2f} Hm0^{fit['beta']:.3f}, with r2 = {display.number(fit['r2'])}")
    if (between_years := found["variability"]["interannual_variability"]) is not None:
        lines.append(f"Mean power varies by {_percent(between_years)} from year to year (standard deviation)")
    if lines:
        display.say("\n" + "\n".join(lines))


def _megawatt_hours(kilowatt_hours: float | None) -> str:
    return "-" if kilowatt_hours is None else display.number(kilowatt_hours / 1e3, 1 if kilowatt_hours >= 1e4 else 3)


def _print_converter(converter: dict[str, Any] | None) -> None:
    if not converter:
        return
    cells = "capture width in m" if converter["unit"] == "m" else f"power in {converter['unit']}"
    rated = display.number(converter["rated_power"] and converter["rated_power"] / 1e3, 1)
    display.say(f"\nConverter: {converter['matrix']}, {cells} by Hm0 and {converter['period'].capitalize()}")
    display.say(f"  mean annual energy  {_megawatt_hours(converter['annual_energy_kwh'])} MWh")
    display.say(f"  capacity factor     {_percent(converter['capacity_factor'])} of {rated} kW")
    display.say(
        f"  outside the matrix  {_percent(converter['outside_time_share'])} of the time, "
        f"{_percent(converter['outside_energy_share'])} of the wave energy"
    )


def _print_extremes(found: dict[str, Any]) -> None:
    if "extremes" in found["not_given"]:
        return
    storms = found["storms"]
    display.say(
        f"\nExtremes: {storms['storm_count']} storms over {storms['threshold']:.2f} m in "
        f"{found['observed_years']:.1f} observed years; shape {storms['pareto_shape']:.3f}, "
        f"scale {storms['pareto_scale']:.3f} m"
    )
    rows = [[years, *map(display.number, values.values())] for years, values in found["return_values"].items()]
    display.table(["return period, years", "Hm0, m", "95 % lower", "upper", "design wave, m"], rows, left=())


def _print_remarks(found: dict[str, Any]) -> None:
    lacking: dict[str, list[str]] = {}
    for name, reason in found["not_given"].items():
        lacking.setdefault(reason.rstrip("."), []).append(name.replace("_", " "))
    remarks = [f"Not given ({', '.join(names)}): {reason}." for reason, names in lacking.items()]
    remarks += [f"Note: {note}" for note in found["notes"]] + [f"WARNING: {text}" for text in found["warnings"]]
    display.say()
    for remark in remarks:
        display.say(textwrap.fill(remark, 110, subsequent_indent="  ", break_on_hyphens=False))
    if found["file"]:
        display.say(f"Saved, with CSV tables beside it: {found['file']}")
