"""A zip of a card or a folder. Each member is read as it would be if it lay on disk."""

import re
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase

from swellbook.core.errors import NeedsSetting, NoWaves, UnreadableFile
from swellbook.core.keys import one_or_many
from swellbook.core.receipt import Receipt
from swellbook.core.samples import Block
from swellbook.core.settings import Reading
from swellbook.readers.containers.zip import Member, is_zip, unpacked_members
from swellbook.readers.extras import NeedsLibrary
from swellbook.readers.interpret import places
from swellbook.readers.rawfile import RawFile
from swellbook.readers.zipped.overlaps import Overlaps

_MOST_TOLD = 10

Read = Callable[[RawFile, Reading], Iterator[Block]]


def read_members(file: RawFile, settings: Reading, read: Read) -> Iterator[Block]:
    """A member that cannot be read draws a notice, and costs only itself."""
    if not is_zip(file):
        raise UnreadableFile("it is not a zip; check `format`")
    own = settings.model_copy(update={"select": {k: v for k, v in settings.select.items() if k != "member"}})
    faults: dict[str, UnreadableFile] = {}
    with unpacked_members(file) as members:
        wanted = _selected(members, settings, file.receipt)
        overlaps = Overlaps(lambda member: list(read(member.open(), own)))
        for member in wanted:
            try:
                # All at once, since a file that is refused halfway gives nothing.
                blocks = list(read(inner := member.open(), own))
            except UnreadableFile as fault:
                faults[member.name] = fault
                continue
            overlaps.check(member, blocks)
            _merge(inner.receipt, file.receipt)
            file.damaged_times += inner.damaged_times
            yield from blocks
    if len(faults) == len(wanted):
        raise _likeliest(faults)
    _tell_of(faults, file)


def _selected(members: list[Member], settings: Reading, receipt: Receipt) -> list[Member]:
    receipt.account("zip", "its members are read one by one")
    if "member" not in settings.select:
        return members
    patterns = [str(pattern) for pattern in one_or_many(settings.select["member"])]
    found = [each for each in members if any(each.name == x or fnmatchcase(each.name, x) for x in patterns)]
    if not found:
        raise places.no_such_place("member", patterns, [each.name for each in members])
    receipt.account("zip", f"only the members {', '.join(patterns)}, by `select`")
    return found


def _merge(inner: Receipt, outer: Receipt) -> None:
    """The format is that of the member at hand, since what is done with its blocks may depend on it."""
    outer.format = inner.format
    outer.parts |= inner.parts
    outer.conventions |= inner.conventions
    outer.drawn |= inner.drawn


def _likeliest(faults: dict[str, UnreadableFile]) -> UnreadableFile:
    if not faults:
        return NoWaves("it is a zip with no files in it")
    name, fault = max(
        faults.items(),
        key=lambda pair: (isinstance(pair[1], NeedsLibrary | NeedsSetting), not isinstance(pair[1], NoWaves)),
    )
    return type(fault)(f"{'none of its members is read; ' if len(faults) > 1 else ''}`{name}`: {fault}")


def _tell_of(faults: dict[str, UnreadableFile], file: RawFile) -> None:
    harmless = {re.sub(r"\d+", "#", name) for name, fault in faults.items() if isinstance(fault, NoWaves)}
    if harmless:
        file.receipt.account("members with no waves", places.listed(sorted(harmless)))
    lost = {name: fault for name, fault in faults.items() if not isinstance(fault, NoWaves)}
    for name in list(lost)[:_MOST_TOLD]:
        file.receipt.notice(f"the member `{name}` is not read: {lost[name]}; or list it in `ignore`", about=name)
    if len(lost) > _MOST_TOLD:
        file.receipt.notice(
            "more members are not read; unpack it to learn of each, or list `members` in `ignore`", about="members"
        )
    file.left_out = list(lost.values())
