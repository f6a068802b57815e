"""The archive's rule, which decides which sea states stand. docs/store.md states it in the same four steps."""

from dataclasses import dataclass

import numpy as np

from swellbook.archive.contest import Contest
from swellbook.archive.context import Context
from swellbook.archive.corrections import cut_out
from swellbook.archive.keeping import completed, one_of_each
from swellbook.archive.rereading import read_again
from swellbook.archive.rivals import Rivals
from swellbook.core.arrays import Ints, Mask, Rows
from swellbook.store.history import Fate, may_stand


@dataclass(frozen=True)
class Ruling:
    """What the rule has made of each candidate."""

    fate: Ints
    # The candidates that the history is to hold.
    in_history: Mask
    # The candidates that give way to a fuller form of themselves, and so need no place in the history.
    completed: Mask
    rivals: Rivals

    def standing(self, rows: Rows) -> Ints:
        """The indices of the candidates that stand, in the order of time."""
        chosen = np.flatnonzero(self.fate == Fate.STANDS)
        return chosen[np.argsort(rows["time"][chosen])]


def apply_rule(rows: Rows, context: Context) -> Ruling:
    """Decide on candidates: the stored sea states around a change of the raw files, and those that were just made."""
    fate = rows["fate"].copy()
    # A sea state in the history is considered again only where the raw files have changed.
    considered = (fate == Fate.STANDS) | (may_stand(fate) & context.is_remade(rows))

    # Rule 1. A file is known by its content. When a content is read again, its new sea states replace its old ones.
    fate[considered & read_again(rows, context)] = Fate.READ_AGAIN

    # Rule 2. A sea state outlives its file, unless it was cut out of the middle of a file that reads cleanly there.
    fate[considered & cut_out(rows, context)] = Fate.CORRECTED

    return rank_and_keep(rows, context, fate, considered)


def rank_and_keep(rows: Rows, context: Context, fate: Ints, considered: Mask, unwanted: Mask | bool = False) -> Ruling:
    """Apply rules 3 and 4, given the `fate` of each candidate so far. The `unwanted` ones stay out of the history."""
    # Rule 3. One ranking decides between rivals.
    contest = Contest(rows, context, fate, considered)
    fate = contest.decide()

    # Rule 4. Nothing is destroyed. What does not stand goes to the history, unless it has merely been completed.
    was_completed = completed(rows, fate, contest.replaced, contest.rivals)
    leaving = (fate != Fate.STANDS) & ~was_completed & ~np.asarray(unwanted)
    return Ruling(fate, one_of_each(rows, fate, leaving, contest.best_first), was_completed, contest.rivals)
