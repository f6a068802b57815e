"""Open a version for writing."""

from collections.abc import Iterator
from contextlib import contextmanager

from swellbook.store.layout import Version
from swellbook.store.ledger import open_ledger
from swellbook.store.migration import take_checksums
from swellbook.store.transaction import Transaction, finish_last_commit, has_journal


@contextmanager
def open_for_writing(version: Version) -> Iterator[Transaction]:
    """Give a transaction on a version of the present format, and commit it if the block ends well.

    The caller holds the station's `writing` lock for the current version, and its `revising` lock for any other.
    """
    try:
        with open_ledger(version.ledger) as ledger:
            finish_last_commit(version, ledger)
            version.clear_work()
            transaction = Transaction(version, ledger)
            take_checksums(transaction)
            yield transaction
            transaction.commit()
    finally:
        if not has_journal(version):
            version.clear_work()


def finish_interrupted_commit(version: Version) -> None:
    """Complete the commit of a writer that was killed, if there is one. The caller holds the version's lock."""
    if has_journal(version):
        with open_ledger(version.ledger, write=False) as ledger:
            finish_last_commit(version, ledger)
