"""Read a converter's matrix: which side is the height, which period is meant, and in what unit the cells are."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from swellbook.climate.converter import Axis, Matrix
from swellbook.climate.matrix_cells import Found, Side, find_matrix
from swellbook.core.arguments import argument
from swellbook.core.choices import Choices
from swellbook.core.errors import ConfigError


@dataclass(frozen=True)
class MatrixHints:
    """What the user says of a matrix, which overrules its labels."""

    # te, tp or tm02.
    period: str | None = None
    # hm0 or period.
    rows: str | None = None
    # W, kW, MW, or m for a capture width.
    unit: str | None = None


def _word(pattern: str) -> str:
    return rf"(?<![a-z])(?:{pattern})(?![a-z])"


_PERIODS = {
    "te": _word(r"t[_ ]?e|tm-1,?0|energy[ _]period"),
    "tp": _word(r"t[_ ]?p|peak[ _](?:wave )?period"),
    "tm02": _word(r"t[_ ]?z|t_?m?02|zero[- ](?:up|down)?[- ]?crossing"),
}
_OTHER_PERIODS = _word(r"t_?m?01|t_?m(?![-\d])|mean (?:wave )?period")
_SIDES = {
    "hm0": _word(r"h[_ ]?(?:s|m0|mo|sig)|swh|heights?"),
    "period": "|".join([*_PERIODS.values(), _word("periods?")]),
}
_TICK_UNITS = {"hm0": r"\d\s*m\b", "period": r"\d\s*s(?:ec)?\b"}
# After a number, a unit belongs to a rating in the title and not to the cells.
_UNITS = {
    unit: rf"(?<!\d)(?<!\d[ -]){_word(pattern)}(?!\s*/)"
    for unit, pattern in {"W": "w|watts?", "kW": "kwe?|kilowatts?", "MW": "mwe?|megawatts?"}.items()
} | {"m": _word(r"capture[ _-](?:width|length)")}
_NOT_AN_AMOUNT = r"%|" + _word(r"(?:width|length)[ _-]ratio|cwr|efficiency|normali[sz]ed|[km]wh")
# The highest cell of a full-size converter in kW. Less may be MW or metres, and more may be W.
_KILOWATTS = (30, 20_000)
# Metres and seconds.
_HIGHEST, _LONGEST = 30, 50


def chosen_matrix(choices: Choices) -> Matrix | None:
    hints = MatrixHints(choices.matrix_period, choices.matrix_rows, choices.matrix_unit)
    return read_matrix(choices.power_matrix, hints) if choices.power_matrix else None


def read_matrix(path: Path, hints: MatrixHints) -> Matrix:
    try:
        found = find_matrix(path)
        if not (found.values > 0).any():
            raise ConfigError("no cell of the matrix is above 0; if the cells are formulas, save it with their values")
        # From the nearest to the numbers to the farthest.
        labels = "\n".join([found.corner, found.rows.label, found.columns.label, found.rows.ticks, found.columns.ticks])
        texts = [labels, found.titles, path.stem]
        assumed: list[str] = []
        heights_down = (hints.rows or _rows(found, assumed)) == "hm0"
        period, unit = hints.period or _period(texts, assumed), hints.unit or _unit(texts, found, assumed)
    except OSError as fault:
        raise ConfigError(f"{path}: {fault.strerror}; check {argument('power_matrix')}") from None
    except ConfigError as fault:
        raise ConfigError(f"{path}: {fault}") from None
    hm0, periods = (found.rows, found.columns) if heights_down else (found.columns, found.rows)
    if hm0.axis.centres[-1] > _HIGHEST or periods.axis.centres[-1] > _LONGEST:
        raise ConfigError(
            f"{path}: its axes reach {hm0.axis.centres[-1]:g} m and {periods.axis.centres[-1]:g} s, which no sea does; "
            "give them in metres and seconds, with no blank"
        )
    values = found.values if heights_down else found.values.T
    return Matrix(path.name, hm0.axis, periods.axis, period, values, unit, tuple(assumed))


def _named(patterns: Mapping[str, str], texts: Iterable[str]) -> list[str]:
    """What the first text that names anything names, in its order."""
    for text in texts:
        places = {key: match.start() for key, each in patterns.items() if (match := re.search(each, text, re.I))}
        if places:
            return sorted(places, key=places.__getitem__)
    return []


def _told(side: Side) -> str | None:
    named = _named(_TICK_UNITS, [side.ticks]) or _named(_SIDES, [side.ticks, side.label])
    return named[0] if len(named) == 1 else None


def _are_heights(one: Axis, other: Axis) -> bool:
    """Whether the numbers leave no doubt: periods lie above heights, and no converter's start below 2 s."""
    (low, high), (other_low, other_high) = one.centres[[0, -1]], other.centres[[0, -1]]
    return bool(low < 2 <= other_low or (low <= other_low and 1.5 * high <= other_high))


def _rows(found: Found, assumed: list[str]) -> str:
    mend = f"set {argument('matrix_rows')} to hm0 or period"
    opposite: dict[str | None, str] = {"hm0": "period", "period": "hm0"}
    down, across = found.rows.axis, found.columns.axis
    by_labels = {_told(found.rows), opposite.get(_told(found.columns))} - {None}
    by_numbers = {name for name, axes in (("hm0", (down, across)), ("period", (across, down))) if _are_heights(*axes)}
    # A corner such as Hs\Te names the rows first, though not everyone writes it so.
    by_corner = _named(_SIDES, [found.corner])
    answers = by_labels | by_numbers or set(by_corner[:1] if len(by_corner) == 2 else ())
    if len(answers) != 1:
        raise ConfigError(f"its labels and numbers do not settle whether the rows are heights or periods; {mend}")
    rows = str(answers.pop())
    if not by_labels and not (by_numbers and by_corner[:1] == [rows]):
        what, evidence = "heights" if rows == "hm0" else "periods", "numbers" if by_numbers else "corner"
        assumed.append(f"From its {evidence}, the rows of the matrix are taken to be {what}; if not, {mend}.")
    return rows


def _period(texts: list[str], assumed: list[str]) -> str:
    mend = f"set {argument('matrix_period')} to te, tp or tm02"
    named = _named(_PERIODS, texts)
    if len(named) > 1 or (not named and _named({"other": _OTHER_PERIODS}, texts)):
        raise ConfigError(f"its labels do not settle which period it is against; {mend}")
    if not named:
        assumed.append(f"The matrix names no period, so it is taken to be against Te; if not, {mend}.")
    return named[0] if named else "te"


def _unit(texts: list[str], found: Found, assumed: list[str]) -> str:
    mend = f"set {argument('matrix_unit')} to W, kW, MW, or m for a capture width"
    named = _named(_UNITS, texts)
    if named in ([], ["m"]) and _named({"other": _NOT_AN_AMOUNT}, texts):
        raise ConfigError(f"its cells seem to be shares or energies; give powers or capture widths, or {mend}")
    if len(named) == 1:
        return named[0]
    if named or not _KILOWATTS[0] <= np.nanmax(found.values) <= _KILOWATTS[1]:
        raise ConfigError(f"its labels do not settle the unit of its cells; {mend}")
    assumed.append(f"The matrix names no unit, so its cells are taken to be kW; if not, {mend}.")
    return "kW"
