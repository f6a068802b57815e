"""What a run did for one station."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from swellbook.core.arrays import Rows
from swellbook.core.rows import fired_tests
from swellbook.core.variables import Flag
from swellbook.ingest.rhythm import Rhythm
from swellbook.ingest.scan import Scanned
from swellbook.store.ledger import Outcome


@dataclass
class Tally:
    station: str
    results: Path | None = None
    files_found: int = 0
    files_read: int = 0
    files_without_waves: int = 0
    damaged_rows: int = 0
    written: int = 0
    suspect: int = 0
    failed: int = 0
    fired: Counter[str] = field(default_factory=Counter)
    # Newly rejected files, with their reasons.
    rejected: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # Set if clock records have gaps because the samples come in bursts.
    bursts: Rhythm | None = None
    # Why the station stopped, if it did.
    error: str = ""

    def remarks(self) -> list[str]:
        remarks = list(self.notes)
        if not self.files_found and not self.error:
            remarks.append("no file matches `files`; its paths start from the configuration file's folder")
        if self.bursts:
            remarks.append(
                f"the samples come in bursts of {self.bursts.seconds:.0f} s every {self.bursts.interval:.0f} s, which "
                'leave clock records with gaps; set `records = "bursts"` and use `swellbook reprocess --promote`'
            )
        if self.damaged_rows:
            remarks.append(f"{self.damaged_rows} damaged rows were left out; `swellbook status` names the files")
        return remarks

    def count_files(self, news: Iterable[Scanned]) -> None:
        for entry, *_ in news:
            self.files_read += entry.outcome == Outcome.READ
            self.files_without_waves += entry.outcome == Outcome.NO_WAVES
            self.damaged_rows += entry.damaged_rows
            if entry.outcome == Outcome.REJECTED:
                self.rejected[entry.file] = entry.reason
            elif entry.outcome == Outcome.READ and entry.reason:
                self.notes.append(f"{entry.file}: {entry.reason}")

    def count_sea_states(self, rows: Rows) -> None:
        self.written += rows["time"].size
        self.suspect += int((rows["qc"] == Flag.SUSPECT).sum())
        self.failed += int((rows["qc"] == Flag.FAILED).sum())
        self.fired += fired_tests(rows)
