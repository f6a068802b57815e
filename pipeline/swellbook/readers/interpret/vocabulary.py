"""Looks words up in `vocabulary.toml`."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path

_SECTIONS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def section(name: str) -> dict[str, str]:
    """The regular expression of each entry, with its parts filled in."""
    parts = _SECTIONS["parts"]
    return {entry: re.sub(r"<(\w+)>", lambda part: parts[part[1]], text) for entry, text in _SECTIONS[name].items()}


@lru_cache(maxsize=16)
def _any_entry(name: str) -> tuple[list[str], re.Pattern[str]]:
    entries = section(name)
    return list(entries), re.compile("|".join(f"({pattern})" for pattern in entries.values()))


def look_up(name: str, text: str) -> str | None:
    """The first entry of a section that fits the whole text."""
    entries, pattern = _any_entry(name)
    found = pattern.fullmatch(text)
    return entries[found.lastindex - 1] if found and found.lastindex else None


@lru_cache(maxsize=4096)
def english(text: str) -> str:
    """The text with no accents, and with English in the place of each foreign word that is known."""
    entries, pattern = _any_entry("english")
    # A word with no plain letter may be a symbol in a code page that was not guessed, and is left as it is.
    plain = re.sub(r"\w*[A-Za-z]\w*", lambda word: _without_accents(word[0]), unicodedata.normalize("NFKC", text))
    whole_words = rf"(?i)(?<![^\W_])(?:{pattern.pattern})(?![^\W_])"
    return re.sub(whole_words, lambda found: entries[(found.lastindex or 0) - 1], plain)


def _without_accents(word: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", word) if not unicodedata.combining(letter))


def affirmed(text: str) -> str:
    """The text without what it denies, so that `true, not magnetic` is never matched by the word `magnetic`."""
    negation = r"(?:not|non|never|\w+n['’]t|rather than|instead of|nicht|niet|nao)"
    return re.sub(rf"(?i)(?<![^\W_]){negation}(?![^\W_])(?:(?! but )[^,;()\[\]])*", "", text)
