"""Read files in a worker: hash each, spool its values and say what became of it."""

import errno
import json
import os
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from swellbook.core.clock import Interval
from swellbook.core.errors import NeedsSetting, NoWaves, UnreadableFile
from swellbook.core.intervals import merged
from swellbook.core.kernels import expect_many_records
from swellbook.core.receipt import Receipt
from swellbook.core.samples import BAROMETER_REACH, Block
from swellbook.core.settings import Barometer, Reading
from swellbook.core.station import Period
from swellbook.ingest.discover import Source, Use, companions_signature, signature, size_of
from swellbook.ingest.hashing import identify
from swellbook.ingest.spans import Kind, between, in_order, kind_of, stretches
from swellbook.ingest.spool import Spool, SpooledSpan
from swellbook.ingest.usable import usable
from swellbook.readers import RawFile, registry
from swellbook.readers.extras import NeedsLibrary
from swellbook.store.contents import Content
from swellbook.store.files import stamp_of
from swellbook.store.ledger import Entry, Outcome

_PASSING_ERRORS = {errno.EIO, errno.ESTALE, errno.ETIMEDOUT, errno.EAGAIN, errno.EBUSY, errno.EINTR}
_PAUSES = (0.2, 1.0)
_BYTES_OF_A_FEW_RECORDS = 200_000


class Scanned(NamedTuple):
    entry: Entry
    spooled: list[SpooledSpan]
    needs_setting: bool = False
    # Empty, and shared, for a file that could not be opened.
    receipt: Receipt = Receipt()
    # None if no samples were found in it.
    content: Content | None = None
    # The times of the rows beside which its reader met damage.
    damaged: tuple[Interval, ...] = ()


class _Unexplained(UnreadableFile):
    """A fault of the system or the program and perhaps not of the content, so the next run tries again."""

    def __init__(self, fault: Exception) -> None:
        if isinstance(fault, OSError):
            super().__init__(f"it could not be opened ({fault.strerror or fault}); check its permissions and its disk")
        else:
            super().__init__(f"its reader failed ({type(fault).__name__}: {fault}); check `format`")
        self.passing = getattr(fault, "errno", None) in _PASSING_ERRORS


def scan_files(sources: Sequence[Source], periods: Sequence[Period], folder: Path) -> list[Scanned]:
    if sum(map(size_of, sources)) > _BYTES_OF_A_FEW_RECORDS:
        expect_many_records()
    with closing(Spool(folder)) as spool:
        scanner = _Scanner(periods, spool)
        return [scanner.scan(source) for source in sources]


@contextmanager
def _blaming_the_file() -> Iterator[None]:
    """Wraps reading alone: a full disk under the spool is no reason to reject a file."""
    try:
        yield
    except UnreadableFile:
        raise
    except Exception as fault:
        raise _Unexplained(fault) from None


class _Scanner:
    def __init__(self, periods: Sequence[Period], spool: Spool) -> None:
        self._periods, self._spool = periods, spool
        self._readings: dict[tuple[Use, ...], list[tuple[Reading, list[Use]]]] = {}

    def scan(self, source: Source) -> Scanned:
        pauses = iter(_PAUSES)
        while True:
            try:
                return self._scan(source)
            except _Unexplained as fault:
                if not fault.passing or (pause := next(pauses, None)) is None:
                    return Scanned(Entry(source.name, "", "[]", 0, "", Outcome.REJECTED, _printable(str(fault))), [])
                time.sleep(pause)

    def _scan(self, source: Source) -> Scanned:
        readings = self._distinct_readings(source.uses)
        # Each stamp is taken before its file is read, so one that grows meanwhile is read again.
        source = source._replace(stamp=stamp_of(source.path))
        stamp, size, file = signature(source), size_of(source), RawFile(Path(source.path))
        if companions := _companions(file, readings[0][0]):
            stamp += companions_signature(source, companions)
        with _blaming_the_file():
            sha256, content = identify(file)
        spooled: list[SpooledSpan] = []
        faults: list[UnreadableFile] = []
        damaged = stamps = 0
        for reading, uses in readings:
            try:
                found, damaged_rows, count = self._read(source.name, file, reading, uses, faults)
            except _Unexplained:
                raise
            except UnreadableFile as fault:
                faults.append(fault)
            else:
                spooled += found
                damaged, stamps = max(damaged, damaged_rows), max(stamps, count)
        clipped = sum(each.rows for each in spooled) < stamps
        fault_shown = min(faults, key=lambda fault: isinstance(fault, NoWaves), default=None)
        if spooled:
            outcome, reason = Outcome.READ, f"part of it is left out: {fault_shown}" if fault_shown and clipped else ""
            reason = reason or "some of its members are left out" * bool(file.left_out)
        elif fault_shown:
            outcome, reason = (
                Outcome.NO_WAVES if isinstance(fault_shown, NoWaves) else Outcome.REJECTED,
                str(fault_shown),
            )
        else:
            outcome = Outcome.NO_WAVES
            reason = "its times are outside the `deployments` that name it" if stamps else "it holds no samples"
        if any(isinstance(fault, NeedsLibrary) for fault in (*faults, *file.left_out)):
            # Every run then tries again, and tells of it only if the outcome is another.
            stamp = ""
        entry = Entry(
            source.name, stamp, json.dumps(companions), size, sha256, outcome, _printable(reason), damaged, clipped
        )
        if spooled:
            entry = entry._replace(first=min(p.span.start for p in spooled), last=max(p.span.end for p in spooled))
        if not (spooled or (stamps and not fault_shown)):
            return Scanned(entry, spooled, isinstance(fault_shown, NeedsSetting), file.receipt)
        damage = tuple(merged(file.damaged_times))
        return Scanned(entry._replace(content=content.id), spooled, False, file.receipt, content, damage)

    def _distinct_readings(self, uses: tuple[Use, ...]) -> list[tuple[Reading, list[Use]]]:
        """Periods that read a file in the same way share one pass over it."""
        if uses not in self._readings:
            shared = defaultdict(list)
            for use in uses:
                settings = self._periods[use.period].settings
                keys = settings.atmosphere if use.barometer and isinstance(settings.atmosphere, Barometer) else settings
                shared[use.barometer, keys.model_dump_json(include=set(Reading.model_fields))].append((keys, use))
            self._readings[uses] = [(group[0][0], [use for _, use in group]) for group in shared.values()]
        return self._readings[uses]

    def _read(
        self, name: str, file: RawFile, reading: Reading, uses: list[Use], faults: list[UnreadableFile]
    ) -> tuple[list[SpooledSpan], int, int]:
        """The spans, and counts of damaged and of sound rows. A period that refuses its share adds to `faults`."""
        spooled: dict[Use, list[SpooledSpan]] = {use: [] for use in uses}
        damaged = stamps = 0
        for block in _blocks(file, reading, uses[0].barometer):
            damaged, stamps = damaged + block.damaged_rows, stamps + block.time.size
            ordered = in_order(block)
            for use in list(spooled):
                try:
                    spooled[use] += self._spool_share(name, ordered, use, file.receipt)
                except UnreadableFile as fault:
                    faults.append(fault)
                    del spooled[use]
            if not spooled:
                break
        return [each for found in spooled.values() for each in found], damaged, stamps

    def _spool_share(self, name: str, block: Block, use: Use, receipt: Receipt) -> list[SpooledSpan]:
        period, reach = self._periods[use.period], BAROMETER_REACH if use.barometer else 0
        block = between(block, period.start - reach, period.end + reach)
        if not block.time.size:
            return []
        kind = Kind.AIR if use.barometer else kind_of(block, period.settings)
        if not use.barometer:
            block = usable(block, period.settings, receipt)
        return [self._spool.add(name, kind, use.period, stretch) for stretch in stretches(block, kind)]


def _blocks(file: RawFile, reading: Reading, barometer: bool) -> Iterator[Block]:
    with _blaming_the_file():
        yield from (registry.read_barometer if barometer else registry.read_blocks)(file, reading)


def _companions(file: RawFile, reading: Reading) -> list[str]:
    try:
        with _blaming_the_file():
            return [os.path.relpath(companion, file.path.parent) for companion in registry.companions(file, reading)]
    except UnreadableFile:
        # Reading the file meets the same fault, and reports it.
        return []


def _printable(reason: str) -> str:
    """A reason may quote the file's own bytes."""
    return "".join(character if character.isprintable() else "?" for character in reason[:1000])
