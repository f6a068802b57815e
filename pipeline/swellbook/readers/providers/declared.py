"""What a provider's declaration says of each column of one file."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from swellbook.core.provider import Legend, Provider
from swellbook.core.settings import Reading
from swellbook.readers.providers import fits


@dataclass(frozen=True)
class Declared:
    # None leaves it to the title, and "" is for a column that is not to be read.
    channel: str | None = None
    # Its unit and sense, as the `units` key would give them.
    unit: str = ""
    # It fills in where the channel's own column has no value.
    is_fallback: bool = False
    doubt: str = ""
    legend: Legend | None = None
    # The title of the column that its flags are about. Empty for whole rows.
    flags_of: str = ""
    needs_no_notice: bool = False
    # Whether it is H1/3, though it is stored as hm0.
    is_h13: bool = False

    def meaning(self, by_title: str | None) -> str | None:
        return by_title if self.channel is None else self.channel or None


def declare(provider: Provider, titles: Sequence[str]) -> list[Declared]:
    seen: Counter[str] = Counter()
    found = []
    for title in titles:
        found.append(replace(_declared(provider, title, seen[title]), is_h13=bool(_closest(title, provider.h13))))
        seen[title] += 1
    return found


def _declared(provider: Provider, title: str, repeat: int) -> Declared:
    for table in (provider.columns, provider.fallbacks):
        if pattern := _closest(title, table):
            channel, _, unit = "".join(table[pattern][repeat : repeat + 1]).strip().partition(" ")
            return Declared(channel, unit, is_fallback=table is provider.fallbacks, needs_no_notice=True)
    if pattern := _closest(title, provider.doubts):
        return Declared("", doubt=provider.doubts[pattern])
    if pattern := _closest(title, provider.flags):
        flags = Declared("", legend=provider.flags[pattern])
        return replace(flags, flags_of=title.rpartition(pattern[1:])[0]) if pattern.startswith("*") else flags
    return Declared(needs_no_notice=bool(_closest(title, provider.unread)))


def _closest(title: str, patterns: Iterable[str]) -> str:
    """The longest that fits, so that the order of a declaration's lines is of no account."""
    return max(sorted(pattern for pattern in patterns if fits(title, pattern)), key=len, default="")


def under_keys(provider: Provider, titles: Sequence[str], settings: Reading) -> Reading:
    """The settings, with the provider's fill values, and its columns of time unless the user names others."""
    time = provider.time if set(provider.time) <= set(titles) else ()
    columns = {"time": time if len(time) > 1 else time[0]} if time else {}
    return settings.model_copy(
        update={"missing": settings.missing + provider.missing, "columns": columns | settings.columns}
    )
