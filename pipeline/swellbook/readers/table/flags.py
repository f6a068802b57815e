"""A provider's own flags: which values they are about, and what each code means."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from swellbook.core.arrays import Floats, Mask
from swellbook.core.provider import Legend
from swellbook.core.receipt import Receipt
from swellbook.core.settings import ProviderFlags
from swellbook.core.variables import Flag
from swellbook.readers.table.looks import title_words
from swellbook.readers.table.source import Column, Piece, plain_code

# The verdict on a code, or None if its meaning is not known.
Judge = Callable[[str], Flag | None]

# The first that fits decides.
_VERDICTS = {
    r"no (?:qc|quality)\w*|not (?:evaluated|checked|applied|tested)|unchecked|unknown|provisional": Flag.NOT_EVALUATED,
    r"no (?:bad|errors?|problems?|faults?)": Flag.GOOD,
    r"suspect|suspicious|questionable|doubtful|dubious|uncertain|indeterminate|probably bad|inconsistent": Flag.SUSPECT,
    r"bad|fail\w*|erroneous|error|invalid|rejected|missing|wrong|unusable|not (?:good|valid|ok|usable)": Flag.FAILED,
    r"good|pass\w*|ok|valid\w*|accept\w*|approved|verified|checked|correct\w*|changed|nominal|interpolated": Flag.GOOD,
}
_QARTOD = {"1": Flag.GOOD, "2": Flag.NOT_EVALUATED, "3": Flag.SUSPECT, "4": Flag.FAILED, "9": Flag.NOT_EVALUATED}
# A column with one code throughout condemns no row, unless its title makes that code a verdict, as 0 under `valid`.
_QUIET = {"0": r"\b(?:valid|good|ok|usable|accept)", "1": r"\b(?:invalid|bad|err|fault|reject|suspect)", "2": r"\bbad"}
_MOST_CODES = 256


def by_description(description: str) -> Flag | None:
    """For the entries of a legend, such as `probably_good_data`."""
    words = re.sub(r"[\W_]+", " ", description.lower())
    return next((flag for pattern, flag in _VERDICTS.items() if re.search(rf"\b(?:{pattern})\b", words)), None)


def by_word(code: str) -> Flag | None:
    """For cells, which must say nothing more: `bad weather` is no verdict."""
    words = re.sub(r"[\W_]+", " ", code).removesuffix(" data").replace("probably good", "good")
    return next((flag for pattern, flag in _VERDICTS.items() if re.fullmatch(pattern, words)), None)


def by_our_codes(code: str) -> Flag | None:
    return _QARTOD.get(code) or by_word(code)


def by_key(key: ProviderFlags) -> Judge:
    verdicts = {plain_code(code): Flag.SUSPECT for code in key.suspect}
    verdicts |= {plain_code(code): Flag.FAILED for code in key.failed}
    return lambda code: verdicts.get(code, Flag.GOOD)


def by_legend(legend: Legend) -> Judge:
    listed = {
        Flag.GOOD: (*legend.good, *legend.spoils),
        Flag.NOT_EVALUATED: legend.unchecked,
        Flag.SUSPECT: legend.suspect,
        Flag.FAILED: legend.failed,
    }
    return {plain_code(code): flag for flag, codes in listed.items() for code in codes}.get


@dataclass
class Flags:
    column: Column
    judge: Judge
    # The channels that they are about. Empty for whole rows.
    channels: tuple[str, ...] = ()
    # From a code to the only channels that it fails.
    spoils: Mapping[str, Sequence[str]] = field(default_factory=dict)
    _seen: set[str] = field(default_factory=set, init=False)

    def verdicts(self, piece: Piece, has_value: Mask) -> Floats:
        """Good, suspect or failed for each row, and NaN where there is no verdict."""
        codes, which = piece.codes(self.column)
        # The code of a row without a value cannot change a number.
        self._seen.update(codes[at] for at in np.flatnonzero(np.bincount(which[has_value]))[: _MOST_CODES + 1])
        if len(codes) > _MOST_CODES and self.judge is by_word:
            return np.full(which.size, np.nan)
        found = (self.judge(code) if code else None for code in codes)
        return np.array([np.nan if flag in (None, Flag.NOT_EVALUATED) else flag for flag in found], float)[which]

    def spoil(self, piece: Piece, values: dict[str, Floats]) -> None:
        codes, which = piece.codes(self.column)
        for code, channels in self.spoils.items():
            rows = np.array([each == plain_code(code) for each in codes], bool)[which]
            values |= {name: np.where(rows, np.nan, values[name]) for name in channels if name in values}

    def account(self, receipt: Receipt, part: str) -> None:
        unknown = {code for code in self._seen if code and self.judge(code) is None}
        words = title_words(self.column.title)
        if unknown and not any(self._seen == {code} and not re.search(said, words) for code, said in _QUIET.items()):
            receipt.notice(
                f"{self.column.label} looks like a provider's flags, and has codes whose meaning is not known, so bad "
                f"values may pass as good; say which are bad, like `provider_flags = {{ column = {self.column.as_key}, "
                "failed = [4], suspect = [3] }`, or list it in `ignore`",
                about=self.column.name,
            )
        about = " and ".join(self.channels) or "each row"
        receipt.account(part, f"flags of {about}, obeyed where their meaning is known")


def apply_flags(
    flags: Sequence[Flags], piece: Piece, values: dict[str, Floats], sea_states: bool, receipt: Receipt
) -> None:
    """A failed sample or parameter becomes missing. A sea state whose height fails is kept, with that verdict."""
    lead = next(iter(values))
    for each in flags:
        verdicts = each.verdicts(piece, np.isfinite(values[lead]))
        if each.spoils:
            each.spoil(piece, values)
        if sea_states and each.channels:
            # The flag of a missing value says nothing of the rest of its row.
            verdicts[np.isnan([values.get(name, verdicts) for name in each.channels]).all(axis=0)] = np.nan
        if np.isnan(verdicts).all():
            continue
        failed = verdicts == Flag.FAILED
        if not sea_states or (each.channels and lead not in each.channels):
            for name in each.channels or list(values):
                values[name] = np.where(failed, np.nan, values[name])
            verdicts = np.where(verdicts == Flag.SUSPECT, verdicts, np.nan)
        if sea_states:
            values["qc"] = np.fmax(values.get("qc", np.nan), verdicts)
        elif np.isfinite(verdicts).any():
            receipt.notice(
                f"{each.column.label} marks samples as suspect, and they are kept; to leave them out, list their "
                "code as failed in `provider_flags`, or else list the column in `ignore`",
                about=each.column.name,
            )
