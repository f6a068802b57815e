"""The sections that need only the archive."""

import numpy as np

from swellbook.core.clock import duration
from swellbook.core.phrases import counted
from swellbook.core.rows import fires
from swellbook.core.variables import TESTS, Flag
from swellbook.report import history_figures
from swellbook.report.history import History
from swellbook.report.page import MODELLED, Section, Tile, covering, minute, number, percent, significant
from swellbook.report.style import picture

NONE_USABLE = "No sea state of this period is usable: each one failed its quality tests, was left out or has no height."
# The first that is known of each group.
_LATEST = (
    (("hm0", "Height, Hm0", "m", 2), ("h13", "Height, H1/3", "m", 2)),
    (("hmax", "Highest wave", "m", 2),),
    (("tp", "Peak period, Tp", "s", 1),),
    (("te", "Energy period, Te", "s", 1), ("tm02", "Mean period, Tm02", "s", 1), ("tz", "Mean period, Tz", "s", 1)),
    (("dp", "Peak waves from", "°", 0), ("dm", "Waves from", "°", 0)),
)


def latest(history: History, future_from: float) -> Section:
    """Sea states that are stamped after `future_from` come from a wrong clock, and are never the latest."""
    count = int(history.time.searchsorted(future_from, "right"))
    usable = np.flatnonzero(np.isfinite(history.seas["hm0"][:count]))
    if not usable.size:
        return Section(why_empty=NONE_USABLE if count else "Every sea state is stamped in the future.")
    state = {name: column[usable[-1]] for name, column in history.rows.items()}
    tiles = []
    for group in _LATEST:
        known = [
            Tile(label, number(state[n], digits), unit) for n, label, unit, digits in group if np.isfinite(state[n])
        ]
        tiles += known[:1]
    if np.isfinite(state["power"]):
        tiles.append(Tile("Wave power", significant(state["power"] / 1e3), "kW/m"))
    warnings = []
    if word := MODELLED.get(state["origin"]):
        warnings.append(f"These values are {word}, not measured.")
    if fired := "; ".join(test.long_name for name, test in TESTS.items() if fires(state[name])):
        is_passed = state["qc"] < Flag.SUSPECT
        warnings.append(
            f"A person has passed it despite: {fired}." if is_passed else f"It is flagged as suspect by: {fired}."
        )
    if later := count - 1 - usable[-1]:
        warnings.append(
            f"{counted(later, 'later sea state')}, up to {minute(history.time[count - 1])}, could not be used."
        )
    if ahead := history.time.size - count:
        warnings.append(
            f"The record also holds {counted(ahead, 'sea state')} stamped in the future, as by a wrong clock."
        )
    caption = f"The last usable record of the period began on {minute(state['time'])}."
    return Section(caption, tiles=tiles, warnings=warnings)


def _covering(history: History) -> str:
    count, share = int(history.used.sum()), history.coverage(history.used)
    return f"Coverage: {percent(share)} of the period, from {counted(count, 'sea state')}."


def time_series(history: History) -> Section:
    fate = "left out of" if history.choices.exclude_suspect else "kept in"
    caption = (
        "Hm0 is close to the mean height of the highest third of the waves. Sea states that the quality tests found "
        f"suspect are marked, and {fate} the statistics; failed ones are ticked along the foot, and left out."
    )
    notes = [_covering(history)]
    if share := history.seas.estimated_share("hm0"):
        notes.append(f"Hm0 is estimated from H1/3 for {percent(share)} of the time.")
    if history.time.size > history_figures.MOST_DOTS:
        notes.append("The line keeps every storm's peak; the dots are an even sample of the record.")
    return Section(caption, picture(history_figures.time_series(history)), notes=notes)


def spectrogram(history: History) -> Section:
    if not history.used.any():
        return Section(why_empty=NONE_USABLE)
    if (binned := history.spectrogram()) is None:
        return Section(why_empty="The sources give wave parameters alone, and no spectra.")
    caption = (
        "How the energy of the sea is spread over frequency: darker is more, and grey is no data. "
        "Long swell lies low in the chart, and short waves from the local wind lie high."
    )
    width = binned.time_edges[1] - binned.time_edges[0]
    note = f"{covering(history.coverage(binned.present))} Each column spans {duration(width)}."
    origins = history.rows["origin"][binned.present]
    marks = [f"It includes {word} spectra." for kind, word in MODELLED.items() if kind in origins]
    return Section(caption, picture(history_figures.spectrogram(binned)), notes=[note, *marks])


def coverage(history: History) -> Section:
    caption = "The share of each day that usable sea states stand for. Days before and after the record are blank."
    drawn = picture(history_figures.coverage_calendar(*history.daily_coverage()))
    return Section(caption, drawn, notes=[_covering(history)])
