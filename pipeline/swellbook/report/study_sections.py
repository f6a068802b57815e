"""The sections on a model's correction, on the net yield and on waiting times."""

import calendar

import xarray as xr

from swellbook.climate.years import LEAST_YEAR_SHARE
from swellbook.core.phrases import counted
from swellbook.report import study_figures
from swellbook.report.caveats import caveats, warnings_of
from swellbook.report.page import Section, Table, covering, for_client, number, percent, significant
from swellbook.report.style import picture

# The heading, the factor to its unit, and the decimals.
_COMPARED = {
    "hm0": ("Hm0 (m)", 1, 2),
    "te": ("Te (s)", 1, 2),
    "direction": ("Direction (°)", 1, 1),
    "power": ("Power (kW/m)", 1e-3, 2),
}


def _skill_table(fit: xr.Dataset) -> Table:
    rows = []
    for name, (title, factor, digits) in _COMPARED.items():
        for at, stage in enumerate(("model", "corrected") if f"{name}_skill_bias" in fit else ()):
            bias, share, rmse, index, r = (
                fit[f"{name}_skill_{key}"].values[at] for key in ("bias", "relative_bias", "rmse", "scatter_index", "r")
            )
            errors = number(bias * factor, digits), number(100 * share, 1), number(rmse * factor, digits)
            rows.append([f"{title}, {stage}", *errors, number(index), number(r)])
    return Table(["On pairs kept out of the fit", "Bias", "Bias (%)", "RMSE", "Scatter index", "r"], rows)


def correction(fit: xr.Dataset) -> Section:
    told = fit.attrs
    caption = (
        f"These sea states go back to the model “{told['correction_reference']}”, corrected to the mean and the "
        f"variance that “{told['correction_measured']}” measured. The plots show pairs that were kept out of the fit; "
        "a perfect model would lie on the line."
    )
    notes = [
        f"Coverage: {float(fit['correction_years']):.1f} years of overlap. {told['correction_basis']}",
        "The bias is the model less the measurement, and the scatter index is the RMSE over the measured mean.",
    ]
    formulae = [[line] for line in told["correction_formulae"].splitlines()]
    tables = [_skill_table(fit), Table(["The correction, in m and s. A prime marks the model's value"], formulae)]
    drawn = picture(study_figures.correction(fit)) if "hm0_pairs" in fit else ""
    return Section(caption, drawn, tables=tables, notes=notes, warnings=warnings_of(fit, "correction"))


def _term(name: str) -> str:
    """Our own terms come in brackets."""
    return name[1:-1].capitalize() if name.startswith("(") else name[0].upper() + name[1:]


def _loss_table(climate: xr.Dataset) -> Table:
    energy = float(climate["annual_energy"]) / 1e3
    rows = [["Gross yield", "", significant(energy)]]
    for name, share in zip(climate["loss_name"].values, climate["loss_share"].values, strict=True):
        energy *= 1 - share
        rows.append([_term(name), percent(share), significant(energy)])
    rows.append(["Net yield, P50", percent(1 - (1 - climate["loss_share"]).prod()), significant(energy)])
    return Table(["Losses", "Share lost", "Left (MWh a year)"], rows)


def _uncertainty_tables(climate: xr.Dataset) -> list[Table]:
    p50 = float(climate["p50_energy"]) / 1e3
    terms = [*zip(map(_term, climate["uncertainty_name"].values), climate["uncertainty_share"].values, strict=True)]
    terms.append(("All together, as independent", float(climate["yield_uncertainty"])))
    budget = [[name, percent(share), significant(share * p50)] for name, share in terms]
    spans = {
        f"Mean of {counted(int(climate['project_years']), 'year')}": "energy_exceeded",
        "Any one year": "energy_exceeded_in_one_year",
    }
    levels = [[span, *map(significant, climate[name].values / 1e3)] for span, name in spans.items()]
    return [
        Table(["Budget of uncertainties", "Standard deviation", "MWh a year"], budget),
        Table(["Net yield (MWh a year)", *(f"P{level}" for level in climate["yield_level"].values)], levels),
    ]


def net_yield(climate: xr.Dataset) -> Section:
    caption = (
        "The yield after losses. P50 is as likely to be exceeded as not, and P90 is exceeded nine times in ten. "
        "Each bar is what a year of the record would have yielded."
    )
    notes = [covering(climate["converter_coverage"])]
    tables = [_loss_table(climate)] if "loss_share" in climate else []
    if not tables:
        notes.append("No downtime or other loss was given, so none is taken off.")
    if "p90_energy" in climate:
        tables += _uncertainty_tables(climate)
        years, spread = int(climate["yield_years"]), percent(climate["yield_variability"])
        notes.append(f"The yields of {years} years have a standard deviation of {spread}; errors are taken as normal.")
    else:
        notes.append(for_client(climate.attrs["why_no_p90"]))
    notes.append(
        f"A year with gaps is made up to a whole one if {100 * LEAST_YEAR_SHARE:.0f} % of its usual yield was seen."
    )
    drawn, warnings = picture(study_figures.yearly_yield(climate)), warnings_of(climate, "yield")
    return Section(caption, drawn, tables=tables, notes=notes + caveats(climate, "hm0", "te"), warnings=warnings)


def waiting(climate: xr.Dataset) -> Section:
    caption = (
        f"How long a job of {climate.attrs['job']} waits for its weather, from any moment. Half of the waits are no "
        "longer than P50, and nine in ten no longer than P90."
    )

    def row(label: str, figures: xr.Dataset, ending: str, jobs: float) -> list[str]:
        waits = (number(figures[f"wait_{name}{ending}"], 0) for name in ("mean", "p50", "p90"))
        shares = (percent(figures[f"job_{name}{ending}"]) for name in ("chance", "calm_share"))
        return [label, *waits, *shares, number(jobs, 1)]

    jobs = climate["job_windows_by_month"].values
    rows = [
        row(month, climate.isel(month=at), "_by_month", jobs[at]) for at, month in enumerate(calendar.month_name[1:])
    ]
    rows.append(row("All", climate, "", jobs.sum()))
    header = ["Month", "Mean wait (h)", "P50 (h)", "P90 (h)", "No wait", "Within the limits", "Jobs that fit"]
    notes = [covering(climate["job_coverage"]), "Gaps of up to 6 h are bridged. The forecast is taken to be perfect."]
    return Section(
        caption,
        picture(study_figures.waiting(climate)),
        tables=[Table(header, rows)],
        notes=notes + caveats(climate, "hm0"),
        warnings=warnings_of(climate, "waiting"),
    )
