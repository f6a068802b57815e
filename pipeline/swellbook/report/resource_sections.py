"""The sections on the energy: where it lies by height, period, direction and month, and what a converter gets."""

import numpy as np
import xarray as xr

from swellbook.climate.seas import estimated_power
from swellbook.climate.weights import YEAR_HOURS
from swellbook.core.arrays import Floats
from swellbook.report import climate_figures
from swellbook.report.caveats import caveats, covers_year
from swellbook.report.history import History
from swellbook.report.page import Section, Tile, covering, number, percent, picture, significant
from swellbook.report.provenance import file_name


def scatter(climate: xr.Dataset, history: History) -> Section:
    depth, hours, energy = history.typical("depth"), climate["scatter_hours"], climate["scatter_energy"]

    def power_at_1m(te: Floats) -> Floats:
        return estimated_power(np.ones(te.size), te, np.full(te.size, depth), history.density)

    # Hours in a year would claim more than part of a year can show.
    time, label = (hours, "Hours a year") if covers_year(climate) else (hours * 100 / YEAR_HOURS, "Share of time (%)")
    figure = climate_figures.scatter(time, label, 100 * energy / (float(energy.sum()) or 1), power_at_1m)
    caption = (
        "How often each pairing of height and period occurs, and how much of the energy it brings. "
        "Along each curve the waves carry the same power."
    )
    water = f"{round(depth, 1):,g} m of water" if np.isfinite(depth) else "deep water"
    notes = [covering(climate["power_coverage"]), f"The curves are for a Bretschneider spectrum in {water}."]
    if covers_year(climate):
        notes.append(f"The mean year brings {significant(energy.sum() / 1e3)} MWh per metre of crest.")
    if "period_fit_alpha" in climate:
        alpha, beta, r2 = (number(climate[f"period_fit_{name}"]) for name in ("alpha", "beta", "r2"))
        notes.append(f"The fit Te = α Hm0^β gives α = {alpha} s and β = {beta}, with r² = {r2}.")
    return Section(caption, picture(figure), notes=notes + caveats(climate, "hm0", "te", "power"))


def roses(climate: xr.Dataset) -> Section:
    shares = climate["rose_time"].sum("hm0_bin")
    caption = (
        "Each petal points to where the waves come from, in sectors of 30° from true north. The most frequent sector "
        f"is centred on {float(shares.idxmax()):.0f}°, with {percent(shares.max())} of the time."
    )
    notes = [covering(climate["rose_coverage"]), *caveats(climate, "hm0", "power")]
    return Section(caption, picture(climate_figures.roses(climate)), notes=notes)


def monthly_power(climate: xr.Dataset) -> Section:
    caption = "Mean wave power in each calendar month. The power lies along the thin line for 80 % of the time."
    notes = [covering(climate["power_coverage"])]
    if "monthly_variability" in climate:
        spread = percent(climate["monthly_variability"])
        notes.append(f"The strongest and the weakest month differ by {spread} of the overall mean.")
    if "interannual_variability" in climate:
        years, spread = int(climate["complete_years"]), percent(climate["interannual_variability"])
        notes.append(f"The means of the {years} complete years have a standard deviation of {spread}.")
    return Section(caption, picture(climate_figures.monthly_power(climate)), notes=notes + caveats(climate, "power"))


def converter_yield(climate: xr.Dataset) -> Section:
    caption = (
        f"What the converter of {file_name(climate.attrs['power_matrix'])} would have yielded in these seas, with no "
        "downtime and no losses beyond those in its matrix. Seas outside the matrix yield nothing."
    )
    basis = "over 8766 h" if covers_year(climate) else "scaled up from part of a year"
    outside = f"of the time; {percent(climate['outside_energy_share'])} of the wave energy"
    tiles = [
        Tile("Annual energy", significant(climate["annual_energy"] / 1e3), "MWh", basis),
        Tile("Mean power", significant(climate["converter_mean_power"] / 1e3), "kW"),
        Tile("Rated power", significant(climate["rated_power"] / 1e3), "kW"),
        Tile("Capacity factor", percent(climate["capacity_factor"])),
        Tile("Outside the matrix", percent(climate["outside_time_share"]), "", outside),
    ]
    energy, coverage = climate["converter_energy_by_month"].values, climate["converter_coverage_by_month"].values
    figure, _ = climate_figures.monthly_bars(energy / 1e3, coverage, "Mean yield (MWh a month)")
    unit, period = climate.attrs["power_matrix_unit"], climate.attrs["power_matrix_period"].capitalize()
    reading = f"The matrix gives {'capture width' if unit == 'm' else 'power'} in {unit}, by Hm0 and {period}."
    notes = [covering(climate["converter_coverage"]), reading, *caveats(climate, "hm0", "te")]
    return Section(caption, picture(figure), tiles, notes=notes)
