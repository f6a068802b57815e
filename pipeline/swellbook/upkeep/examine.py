"""The work of `verify` on one station: check its link and each version, repair them if asked, and tell of losses."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from swellbook.archive.losses import is_unidentified
from swellbook.core.arrays import Rows
from swellbook.core.clock import to_iso, year_span
from swellbook.core.errors import Damaged
from swellbook.core.phrases import counted, first_of
from swellbook.core.rows import decode_sources
from swellbook.core.station import Station
from swellbook.ingest.run import Run
from swellbook.store.current_link import link_fault, mend_link
from swellbook.store.files import damaged_folder
from swellbook.store.layout import PATIENCE, Busy, Part, StationStore, Version
from swellbook.store.ledger import open_ledger
from swellbook.store.writer import finish_interrupted_commit, open_for_writing
from swellbook.upkeep.repair import repair as repair_version
from swellbook.upkeep.verify import Fault, Problem, verify

# The problems that were found, and those that are left.
Findings = tuple[list[Problem], list[Problem]]


def examine(station: Station, run: Run, *, repair: bool, accept_losses: bool = False) -> Findings:
    """Runs are held up only if there seems to be a problem."""
    home = StationStore(run.store, station.name)
    found, left = _examine_link(home, run, repair=repair)
    if left:
        return found, left
    run.tally.results, current = home.link, home.require_current()
    findings = [(found, left), _examine_version(station, home, current, run, repair=repair)]
    for version in reversed(home.other_versions(current)):
        # A version that is being built cannot be checked until that is done.
        with suppress(Busy):
            findings.append(_examine_version(station, home, version, run, repair=repair))
            # What another version has lost is no fault of the archive, but it is told.
            run.tally.notes += [f"{loss.path} {loss.fault}" for loss in _losses(version)]
    if accept_losses:
        _accept_losses(home, run)
    losses = list(_losses(current))
    found, left = ([problem for problems in each for problem in problems] for each in zip(*findings, strict=True))
    return found or losses, left + losses


def _examine_link(home: StationStore, run: Run, *, repair: bool) -> Findings:
    if not link_fault(home):
        return [], []
    # A first run makes its version before its link, so we look again with no run going on.
    with home.writing(PATIENCE):
        broken = [Problem(home.link, fault)] if (fault := link_fault(home)) else []
        if not (broken and repair):
            return broken, broken
        run.tally.notes += mend_link(home)
    return broken, []


def _examine_version(station: Station, home: StationStore, version: Version, run: Run, *, repair: bool) -> Findings:
    is_current = version == home.current()
    check = partial(verify, station, version, run.workers, compare=is_current)
    at_first = check()
    found = left = _faults(at_first)
    to_recover = list(_losses(version)) if repair else []
    years = {problem.year for problem in found + to_recover if problem.year}
    latest = [problem for problem in at_first if problem.year not in years]
    if found or to_recover:
        # A writer at work looks like damage, and so does one that was killed, until its commit is completed.
        with home.writing(PATIENCE) if is_current else home.revising():
            if is_current != (version == home.current()):
                raise Busy(f"station `{station.name}` has just switched to another version; try again")
            with suppress(Damaged):
                finish_interrupted_commit(version)
            found = _faults(checked := check(years))
            if repair and (found or to_recover):
                found += to_recover
                repair_version(station, home, version, found, run)
                checked = check(years)
        left, latest = _faults(checked), latest + checked
    if paths := [str(problem.path) for problem in latest if problem.fault == Fault.WITHOUT_WAVES]:
        run.tally.notes.append(
            f"{first_of(paths[0], len(paths))}: the single waves are lost, and nothing else; they come back if the raw "
            "files do"
        )
    return found, left


def _faults(problems: list[Problem]) -> list[Problem]:
    """A summary that was rebuilt without its single waves is told of, but leaves nothing to mend."""
    return [problem for problem in problems if problem.fault != Fault.WITHOUT_WAVES]


def _losses(version: Version) -> Iterator[Problem]:
    with suppress(Damaged), open_ledger(version.ledger, write=False) as ledger:
        for year in ledger.lost.years():
            for part in Part:
                if (lost := ledger.lost.rows(year_span(year), part))["time"].size:
                    yield Problem(version.year_file(part, year), _loss_message(version, lost, year), year)


def _loss_message(version: Version, lost: Rows, year: int) -> str:
    what = f"{counted(lost['time'].size, 'sea state')} of {year}"
    if is_unidentified(lost).any():
        what = f"at least {what}"
    else:
        first, last = to_iso(lost["time"][0]), to_iso(lost["time"][-1])
        what += f", at {first}" if first == last else f", from {first} to {last}"
    if files := sorted({name for source in set(lost["source"].tolist()) for name in decode_sources(source)}):
        what += f", made from {first_of(files[0], len(files))}"
    return (
        f"has lost {what}; put the raw files back, or a backup of this file into {damaged_folder(version.path)}, "
        "and use `verify --repair`; if there is neither, `verify --accept-losses` ends this message"
    )


def _accept_losses(home: StationStore, run: Run) -> None:
    with home.revising(), home.writing(PATIENCE):
        for version in map(home.version, home.numbers()):
            if any(_losses(version)):
                with open_for_writing(version) as transaction:
                    count = transaction.ledger.lost.rows()["time"].size
                    transaction.ledger.lost.clear()
                run.tally.notes.append(
                    f"the loss of {counted(count, 'sea state')} from version {version.number} is accepted"
                )
