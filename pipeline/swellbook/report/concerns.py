"""What a client must weigh before using a report's figures, the gravest first."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from swellbook.climate.extremes_storms import chosen_storms
from swellbook.climate.table import all_warnings
from swellbook.core.phrases import counted
from swellbook.core.rows import significant_height
from swellbook.core.variables import Flag
from swellbook.report.history import History
from swellbook.report.page import day, for_client, percent

_HIGHEST_STORMS = 5
_MUCH_FAILED = 0.25
_BY_GRAVITY: dict[str, str] = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def ranked_concerns(history: History, climate: xr.Dataset) -> list[str]:
    """A sentence for each. Warnings that have no place in the ranking only qualify one figure, and come last."""
    marks, ranked = list(_BY_GRAVITY), []
    for warning in (*_flag_warnings(history), *all_warnings(climate)):
        rank = next((rank for rank, mark in enumerate(marks) if mark in warning), len(marks))
        own_words = for_client(re.split(r"(?<=\.) ", warning)[0])
        ranked.append((rank, (rank < len(marks) and _BY_GRAVITY[marks[rank]]) or own_words))
    return list(dict.fromkeys(text for _, text in sorted(ranked, key=lambda pair: pair[0])))


def about_flags(history: History) -> str:
    """How much of the record failed or is suspect, and whether the highest storms are."""
    qc = history.rows["qc"]
    failed, suspect = (percent((qc == flag).mean()) for flag in (Flag.FAILED, Flag.SUSPECT))
    fate = "left out" if history.choices.exclude_suspect else "kept"
    said = [
        f"Of {counted(qc.size, 'sea state')}, {failed} failed and are left out, and {suspect} are suspect and {fate}."
    ]

    if history.seas.observed.any():
        said += _about_the_highest(history)
    return " ".join(said)


def _about_the_highest(history: History) -> Iterator[str]:
    """The storms are picked as the study picks them, but suspect sea states count even if it leaves them out."""
    qc, hm0, observed = history.rows["qc"], history.seas["hm0"], history.seas.observed
    highest = int(np.where(observed > 0, hm0, -1).argmax())
    storms = chosen_storms(history.time, hm0, observed, history.choices.threshold)
    peaks = sorted(storms.peaks, key=lambda at: -hm0[at])[:_HIGHEST_STORMS]
    doubted = [_height_and_day(history, at) for at in peaks if qc[at] == Flag.SUSPECT]
    if len(peaks) < 2:
        state = "suspect" if qc[highest] == Flag.SUSPECT else "not suspect"
        yield f"The highest sea, of {_height_and_day(history, highest)}, is {state}."
    elif doubted:
        yield f"Of the {len(peaks)} highest storms, these are suspect at their peak: {', '.join(doubted)}."
    else:
        yield f"None of the {len(peaks)} highest storms is suspect at its peak."
    stored = significant_height(history.rows)
    if higher := int(((qc == Flag.FAILED) & (stored > stored[highest])).sum()):
        yield f"The highest usable sea, of {hm0[highest]:.1f} m, is lower than {higher:,} of those that failed."


def _height_and_day(history: History, at: int) -> str:
    return f"{history.seas['hm0'][at]:.1f} m on {day(history.time[at])}"


def _flag_warnings(history: History) -> Iterator[str]:
    qc, used = history.rows["qc"], np.where(history.used, history.seas["hm0"], -1)
    if (share := (qc == Flag.FAILED).mean()) > _MUCH_FAILED:
        yield f"{percent(share)} of the sea states failed their quality tests, so the figures rest on the remainder."
    if qc[at := int(used.argmax())] == Flag.SUSPECT:
        yield f"The highest sea that is used is suspect ({_height_and_day(history, at)}), and should be confirmed."
