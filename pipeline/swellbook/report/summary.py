"""The opening section: the figures, how sure they are, and what they rest on."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from swellbook.climate.extremes_warnings import methods
from swellbook.climate.table import remarks
from swellbook.core.clock import YEAR, duration
from swellbook.core.phrases import counted
from swellbook.report.caveats import estimated_share, modelled_shares
from swellbook.report.climate_sections import PARAMETERS
from swellbook.report.concerns import about_flags, ranked_concerns
from swellbook.report.extremes import height, interval
from swellbook.report.history import History
from swellbook.report.page import NOTHING, Section, Table, Tile, for_client, number, percent, significant

Row = tuple[str, str, str, str]


def headline(history: History, climate: xr.Dataset) -> Section:
    caption = (
        "Hm0 is the significant wave height, Te the energy period, and power the energy that passes each metre of "
        "wave crest in a second. Means are weighted so that gaps and changes of sampling favour no month. "
        "± is one standard deviation."
    )
    rows = [*_resource_rows(climate), *_yield_rows(climate), *_design_rows(climate), *_waiting_rows(climate)]
    if any("†" in cell for row in rows for cell in row):
        caption += " † marks a figure that reaches or passes what the depth allows."
    return Section(
        f"{about_flags(history)}\n\n{caption}",
        tiles=list(_tiles(climate)),
        lead=Table(["Figure", "Value", "Uncertainty", "Rests on"], rows, "The main figures", words=True),
        concerns=ranked_concerns(history, climate),
        notes=[for_client(note) for key in ("warnings", "notes") for note in remarks(climate, key)],
    )


def _marks(climate: xr.Dataset, name: str) -> str:
    """How much of a parameter is not measured, in a word or two."""
    shares = {"estimated": estimated_share(climate, name), **modelled_shares(climate)}
    return ", ".join(word if share > 0.999 else f"partly {word}" for word, share in shares.items() if share)


def _tiles(climate: xr.Dataset) -> Iterator[Tile]:
    for name, label in (("hm0", "Mean Hm0"), ("te", "Mean period, Te"), ("power", "Mean power")):
        if f"{name}_mean" in climate:
            _, unit, shown = PARAMETERS[name]
            yield Tile(label, shown(float(climate[f"{name}_mean"])), unit, _marks(climate, name))
    if "return_hm0" in climate:
        at = climate.sel(return_period=100)
        yield Tile("100-year Hm0", height(at, "return_hm0"), "m", f"95 %: {interval(at, 'return_hm0')}")
    else:
        yield Tile("Highest Hm0", number(climate["hm0_maximum"]), "m", _marks(climate, "hm0"))
    if "p50_energy" in climate:
        p90 = f"P90: {significant(climate['p90_energy'] / 1e3)}" if "p90_energy" in climate else "no P90"
        yield Tile("Yield, P50", significant(climate["p50_energy"] / 1e3), "MWh/yr", p90)
    yield Tile("Coverage", percent(climate["coverage"]), "", counted(int(climate["sea_states"]), "sea state"))


def _record(climate: xr.Dataset) -> str:
    length = duration(float(climate["observed_years"]) * YEAR)
    if "correction_years" in climate:
        return f"{length} of a model, corrected to {float(climate['correction_years']):.1f} measured years"
    return f"{length}, {_marks(climate, 'hm0') or 'measured'}"


def _resource_rows(climate: xr.Dataset) -> Iterator[Row]:
    if "power_mean" not in climate:
        return
    uncertainty = "not known from under two years"
    if "interannual_variability" in climate:
        years = int(climate["complete_years"])
        uncertainty = f"± {percent(climate['interannual_variability'] / np.sqrt(years))} from a sample of {years} years"
    if "correction_uncertainty" in climate:
        uncertainty += f"; ± {percent(climate['correction_uncertainty'])} from the correction"
    basis = _record(climate)
    if estimated_share(climate, "power") > 0.5:
        basis += "; power is estimated from height and period"
    yield "Mean wave power", f"{significant(climate['power_mean'] / 1e3)} kW/m", uncertainty, basis


def _yield_rows(climate: xr.Dataset) -> Iterator[Row]:
    if "p50_energy" not in climate:
        return
    gross, net = float(climate["annual_energy"]), float(climate["p50_energy"])
    losses = f"less losses of {percent(1 - net / gross)}" if "loss_share" in climate and gross else "and no losses"
    uncertainty = (
        f"± {percent(climate['yield_uncertainty'])}" if "p90_energy" in climate else "not known: too few years"
    )
    yield (
        "Yield, P50",
        f"{significant(net / 1e3)} MWh/yr",
        uncertainty,
        f"a gross {significant(gross / 1e3)} MWh, {losses}",
    )
    if "p90_energy" in climate:
        in_one_year = significant(climate["energy_exceeded_in_one_year"].sel(yield_level=90) / 1e3)
        yield (
            f"Yield, P90 over {counted(int(climate['project_years']), 'year')}",
            f"{significant(climate['p90_energy'] / 1e3)} MWh/yr",
            f"{in_one_year} MWh for any one year",
            f"{int(climate['yield_years'])} years' yields, and {climate.sizes['uncertainty']} terms of uncertainty",
        )


def _design_rows(climate: xr.Dataset) -> Iterator[Row]:
    if "return_period" not in climate.dims:
        return
    at = climate.sel(return_period=100)
    if "return_hm0" in at:
        others = sorted(list(methods(at))[1:], key=lambda n: float(at[n]))
        spread = f"{height(at, others[0])} to {height(at, others[-1])} m by other methods"
        storms = f"{counted(int(at['storm_count']), 'storm')}, the highest of {number(at['storm_hm0'].max(), 1)} m"
        yield "100-year Hm0", f"{height(at, 'return_hm0')} m", f"95 %: {interval(at, 'return_hm0')} m; {spread}", storms
        wave = f"{height(at, 'return_wave_height')} m, {height(at, 'return_crest')} m"
        depth = f"a depth of {float(at['design_depth']):.3g} m" if "design_depth" in at else "deep water, assumed"
        yield (
            "100-year wave, crest",
            wave,
            f"95 %: {interval(at, 'return_wave_height')} m for the wave",
            f"whole storms, and {depth}",
        )
    if "contour_hm0" in at:
        top = at.sel(contour_angle=0)
        value = f"{height(top, 'contour_hm0')} m at {number(top['contour_period'], 1)} s"
        outside = f"{counted(int(at['contour_outside_rough']), 'rough sea state')} on record outside it"
        yield (
            "100-year contour, top",
            value,
            outside,
            f"Hm0 and {at.attrs['contour_period_name'].capitalize()} of all sea states",
        )


def _waiting_rows(climate: xr.Dataset) -> Iterator[Row]:
    if "wait_mean" in climate:
        p90 = number(climate["wait_p90"], 0)
        spread = f"over {p90} h one time in ten" if p90 != NOTHING else NOTHING
        yield "Mean wait for a job", f"{number(climate['wait_mean'], 0)} h", spread, climate.attrs["job"]
