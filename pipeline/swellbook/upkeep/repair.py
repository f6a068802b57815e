"""Mend what `verify` finds wrong with a version.

Each step is committed whole, and leaves in the ledger what remains to be done. So a repair that is cut off loses
nothing, and can simply be started again.
"""

from collections.abc import Sequence

from swellbook.archive.losses import is_unidentified, records_of
from swellbook.core.clock import HOUR, Interval, year_span
from swellbook.core.grid import Grid
from swellbook.core.intervals import merged
from swellbook.core.phrases import counted
from swellbook.core.rows import take
from swellbook.core.station import Station
from swellbook.ingest import plan
from swellbook.ingest.opening import publishing
from swellbook.ingest.run import Run, update
from swellbook.store.files import damaged_folder, set_aside
from swellbook.store.layout import Part, StationStore, Version
from swellbook.store.ledger import Ledger, open_ledger
from swellbook.store.recipe import Recipe, load_recipe, own_station, save_recipe
from swellbook.store.transaction import Transaction
from swellbook.store.writer import open_for_writing
from swellbook.upkeep.copies import Copies
from swellbook.upkeep.restore_summaries import restore_summaries
from swellbook.upkeep.restore_years import rebuild_year, recover_year
from swellbook.upkeep.verify import Fault, Problem, verify

# The number of sea states in the archive and the history of some years.
_Counts = dict[tuple[Part, int], int]


def repair(configured: Station, home: StationStore, version: Version, problems: Sequence[Problem], run: Run) -> None:
    """The caller holds the version's lock. Only the current version reads raw files; another does when switched to."""
    is_current, years = version == home.current(), sorted({problem.year for problem in problems if problem.year})
    _set_aside_damaged(version, problems, run)
    with open_for_writing(version) as transaction:
        counts_before = _counts(transaction.ledger, years)
        recipe = _restore_texts(transaction, configured, problems)
        _rebuild_years(home, transaction, recipe, years, run)
        _forget_doubtful_times(transaction.ledger, problems)
    station = own_station(version, configured)
    if is_current:
        update(station, version, run)
    _recover_lost(station, home, version, counts_before, run)
    if is_current and (still_lost := _lost_records(version)):
        # A rival that a lost sea state had outranked may now stand in its place.
        update(station, version, run, again=plan.around(still_lost, station.periods))
    _restore_summaries(station, home, version, verify(station, version, run.workers, years, compare=is_current))
    if damaged_folder(version.path).exists():
        run.tally.notes.append(f"whatever was replaced is kept in {damaged_folder(version.path)}")


def _set_aside_damaged(version: Version, problems: Sequence[Problem], run: Run) -> None:
    """Yearly files stay for now, since their whole sea states have yet to be taken out of them."""
    year_files = {version.year_file(part, problem.year) for problem in problems if problem.year for part in Part}
    for problem in problems:
        if problem.fault == Fault.DAMAGED and problem.path not in year_files:
            set_aside(problem.path, version.path)
        if problem.path == version.ledger:
            run.tally.notes.append(
                "the ledger was made anew: the yearly files were checked against the checksums within them, and the "
                "single waves in the summaries were taken on trust"
            )


def _restore_texts(transaction: Transaction, configured: Station, problems: Sequence[Problem]) -> Recipe:
    """Write the recipe and the lineage again if they need it, and give the recipe."""
    version = transaction.version
    for path in {version.recipe, version.lineage} & {problem.path for problem in problems}:
        if text := transaction.copy_of_text(path):
            transaction.write_text(path, text)
        else:
            transaction.remove(path)
    transaction.commit()
    whole_years = [year for year in version.years() if transaction.is_whole(version.archive(year))]
    recipe = load_recipe(version, whole_years) or Recipe.of(configured)
    if not version.recipe.exists():
        save_recipe(transaction, recipe)
    return recipe


def _rebuild_years(
    home: StationStore, transaction: Transaction, recipe: Recipe, years: Sequence[int], run: Run
) -> None:
    grid, attributes = Grid.of(recipe.settings), recipe.file_attributes(home.station)
    for year in years:
        if written := rebuild_year(transaction, Copies(home, transaction, grid), year, grid, attributes):
            run.tally.notes.append(f"{counted(written, 'sea state')} of {year} came from copies with their checksums")
        _forget(transaction.ledger, records_of(transaction.ledger.lost.rows(year_span(year))))
        transaction.commit()


def _forget_doubtful_times(ledger: Ledger, problems: Sequence[Problem]) -> None:
    """A summary that is made from its raw files has its single waves, and settles a difference from the archive."""
    _forget(ledger, [(each.time, each.time) for each in problems if each.time is not None])


def _forget(ledger: Ledger, records: Sequence[Interval]) -> None:
    """Have these sea states made again from their raw files, if those are still there."""
    for start, end in merged(records, slack=HOUR):
        ledger.forget(start, end + HOUR)


def _recover_lost(station: Station, home: StationStore, version: Version, counts_before: _Counts, run: Run) -> None:
    with publishing(station, version) as publisher:
        ledger, copies = publisher.ledger, Copies(home, publisher.transaction, publisher.grid)
        for year in ledger.lost.years():
            if carried := recover_year(publisher, copies, year):
                run.tally.notes.append(
                    f"{counted(carried, 'sea state')} of {year} had a whole copy only in another version, under its "
                    "settings; `carried_over` marks them"
                )
            publisher.transaction.commit()
        # A sea state that the ledger could only count is taken to be back when its year has gained one.
        for (part, year), count in _counts(ledger, sorted({year for _, year in counts_before})).items():
            lost, gained = ledger.lost.rows(year_span(year), part), max(count - counts_before[part, year], 0)
            ledger.lost.remove(take(take(lost, is_unidentified(lost)), slice(gained)))


def _counts(ledger: Ledger, years: Sequence[int]) -> _Counts:
    return {(part, year): ledger.stored.rows(year_span(year), part)["time"].size for part in Part for year in years}


def _lost_records(version: Version) -> list[Interval]:
    with open_ledger(version.ledger, write=False) as ledger:
        return records_of(ledger.lost.rows(part=Part.ARCHIVE))


def _restore_summaries(station: Station, home: StationStore, version: Version, problems: Sequence[Problem]) -> None:
    mendable = [
        p for p in problems if (p.time is not None or p.fault == Fault.STRAY) and p.fault != Fault.WITHOUT_WAVES
    ]
    versions = [version, *home.other_versions(version)]
    with publishing(station, version) as publisher:
        for year in sorted({problem.year for problem in mendable if problem.year}):
            restore_summaries(publisher, versions, year, [problem for problem in mendable if problem.year == year])
            publisher.transaction.commit()
