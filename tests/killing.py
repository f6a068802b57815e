"""Kill a real process at a chosen step of its work."""

import itertools
import multiprocessing
import os
import signal
import sys

import pytest

from swellbook.store.ledger import Ledger

needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="needs fork")


def killed_after(renames, work):
    """Do the work in a child that dies just after this many renames. With none, it dies just before its first commit.

    Says whether the child got that far, or finished first.
    """

    def die(*_):
        os.kill(os.getpid(), signal.SIGKILL)

    def target():
        replace, done = os.replace, itertools.count(1)

        def counted_replace(old, new):
            replace(old, new)
            if next(done) == renames:
                die()

        os.replace = counted_replace
        if not renames:
            Ledger.commit = die
        work()

    child = multiprocessing.get_context("fork").Process(target=target)
    child.start()
    child.join()
    assert child.exitcode in (0, -signal.SIGKILL)
    return child.exitcode != 0
