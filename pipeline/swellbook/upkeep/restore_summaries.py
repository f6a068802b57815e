"""Write summaries again from the archive or the history, with their single waves wherever those can be proven whole."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from swellbook.archive.publish import Publisher
from swellbook.core.arrays import Floats, Rows
from swellbook.core.rows import take
from swellbook.store.checksums import FileChecksum, file_checksum, proven_waves
from swellbook.store.contents import has_contents_among
from swellbook.store.files import damaged_folder, make_folder, set_aside
from swellbook.store.layout import Part, Version
from swellbook.store.migration import ARCHIVE_IS_SURER
from swellbook.store.summary import stage_summaries, waves_from_bytes
from swellbook.store.years import read_archive_and_history
from swellbook.upkeep.verify import Fault, Problem


def restore_summaries(
    publisher: Publisher, versions: Sequence[Version], year: int, problems: Sequence[Problem]
) -> None:
    """Mend the summaries of one year that the raw files have not mended. `versions` are all those of the station."""
    version, transaction = publisher.version, publisher.transaction
    rows, names = read_archive_and_history(transaction, year, publisher.grid)
    index_of, relatives = {Path(name): index for index, name in enumerate(names)}, _summaries_by_start(versions, year)
    # The raw files of these sea states have just been read, so the archive is right about them.
    is_confirmed = has_contents_among(rows, publisher.ledger.contents.held())
    make_folder(version.work)
    for path, fault, *_ in problems:
        checksum, index = transaction.checksum(path), index_of.get(path)
        if fault == Fault.UNLISTED:
            publisher.ledger.published.set(version.name_of(path), file_checksum(path))
            continue
        if fault == Fault.DIFFERS and checksum and not (is_confirmed[index] or publisher.ledger.fact(ARCHIVE_IS_SURER)):
            continue
        if path.exists():
            set_aside(path, version.path, leave_in_place=True)
        if index is None:
            transaction.remove(path)
        else:
            _write(publisher, take(rows, [index]), _whole_waves(relatives[_start_of(path)], checksum), path)


def _write(publisher: Publisher, row: Rows, waves: dict[str, Floats], path: Path) -> None:
    (staged,) = stage_summaries(row, [waves], publisher.version.work, publisher.grid, publisher.attributes)
    publisher.transaction.put(staged, path)


def _summaries_by_start(versions: Sequence[Version], year: int) -> defaultdict[str, list[Path]]:
    """Every summary of a year in any version, damaged ones included, by the start of its sea state."""
    found = defaultdict[str, list[Path]](list)
    for version in versions:
        for folder in (damaged_folder(version.path), *(version.summary_folder(part, year) for part in Part)):
            for path in folder.rglob("*Z*.nc*"):
                found[_start_of(path)].append(path)
    return found


def _start_of(summary: Path) -> str:
    """The name up to the end of its time stamp, which all the summaries of one time share."""
    return summary.name.rpartition("Z")[0]


def _whole_waves(summaries: Sequence[Path], checksum: FileChecksum | None) -> dict[str, Floats]:
    for path in summaries:
        if checksum and (waves := proven_waves(path.read_bytes(), checksum)):
            return waves_from_bytes(waves)
    return {}
