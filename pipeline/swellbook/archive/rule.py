"""The archive's rule, in the order in which docs/store.md states it."""

import math
from dataclasses import dataclass

import numpy as np

from swellbook.archive.candidates import Place
from swellbook.archive.corrections import cut_out, overwritten
from swellbook.archive.facts import Facts
from swellbook.archive.ranking import Ranking, merits, own_merits
from swellbook.archive.rivals import Rivals, find_rivals, has_rival
from swellbook.core.arrays import Ints, Mask, Rows
from swellbook.core.intervals import inside, within
from swellbook.core.rows import for_each_value
from swellbook.core.variables import Flag, Origin
from swellbook.store.history import Fate


@dataclass(frozen=True)
class Verdict:
    fate: Ints
    # Those that the history is to hold.
    in_history: Mask
    # Those whose place a fuller one takes.
    grown: Mask
    rivals: Rivals

    def standing(self, rows: Rows) -> Ints:
        """In the order of time."""
        chosen = np.flatnonzero(self.fate == Fate.STANDS)
        return chosen[np.argsort(rows["time"][chosen])]


def apply_rule(rows: Rows, facts: Facts) -> Verdict:
    """Of candidates: the stored sea states around a change, and those that were just made."""
    just_made, held, fate = rows["place"] == Place.JUST_MADE, facts.holds(rows), rows["fate"].copy()
    # The history has a say only where the files have changed.
    is_open = (fate == Fate.STANDS) | ((fate <= Fate.WITHDRAWN) & facts.is_remade(rows))

    # 1. Content, not names: one whose content has been read again gives way to what was made of it.
    read_again = is_open & ~just_made & held & was_remade(rows, facts, just_made)
    fate[read_again & ~_lost_its_barometer(rows, just_made) & ~_between_deployments(rows, facts)] = Fate.READ_AGAIN

    # 2. Nothing leaves because a file no longer has it, unless it lay in a hole that was cut out.
    fate[is_open & ~held & cut_out(rows, facts)] = Fate.CORRECTED

    return rank_and_keep(rows, facts, fate, is_open)


def rank_and_keep(rows: Rows, facts: Facts, fate: Ints, is_open: Mask, unwanted: Mask | bool = False) -> Verdict:
    """The rest of the rule, for the open candidates that `fate` has not ruled out. `unwanted` ones need no history."""
    just_made, mark = rows["place"] == Place.JUST_MADE, facts.marks.of_source
    withdrawn = for_each_value(rows["source"], lambda source: mark(source).withdrawn)
    stood = (rows["fate"] == Fate.STANDS) & ~just_made & ~withdrawn
    rivals = find_rivals(rows, facts.periods, together=np.where(stood, rows["place"], 0))
    gave_way = stood & (fate == Fate.READ_AGAIN)

    # One that was outranked does not return because its rival has moved: its own time is then in doubt too.
    staying = (stood | just_made) & (fate == Fate.STANDS)
    left_behind = (fate == Fate.OUTRANKED) & has_rival(gave_way, rivals) & ~has_rival(staying, rivals)
    fate = np.where(left_behind, Fate.READ_AGAIN, fate).astype(np.int8)

    # 3. One ranking: first among those that the files give, and then those that are only kept challenge them.
    in_play = is_open & (fate <= Fate.WITHDRAWN)
    present = just_made | (stood & (rows["carried_over"] == 0) & facts.holds(rows))
    given, kept = in_play & ~withdrawn & present, in_play & ~withdrawn & ~present
    preference = for_each_value(rows["source"], lambda source: mark(source).preference, int)
    presence = np.select([present, stood], [Place.JUST_MADE, rows["place"]], Place.HISTORY)
    ranking = Ranking(rows, merits(rows, preference, presence), rivals)
    ranking.admit(given)
    ranking.challenge(kept, stood)
    # Where a record has fallen to a shorter one, others fill in for the rest of it.
    ranking.admit(given)
    ranking.admit(gave_way & has_rival(given & ~ranking.stands, rivals))
    fate[in_play] = np.where(withdrawn, Fate.WITHDRAWN, Fate.OUTRANKED)[in_play]
    fate[kept & overwritten(rows, facts, rivals, ranking.best_first)] = Fate.CORRECTED
    fate[ranking.stands] = Fate.STANDS

    # 4. Nothing is destroyed: what does not stand goes to the history, once, unless it has merely grown fuller.
    grown = _grown(rows, gave_way & (fate != Fate.STANDS), fate, rivals)
    in_history = _once_each(rows, fate, ranking.best_first, (fate != Fate.STANDS) & ~(grown | unwanted))
    return Verdict(fate, in_history, grown, rivals)


def was_remade(rows: Rows, facts: Facts, made: Mask) -> Mask:
    """One that was carried over may be cut otherwise. It needs the same record, or all that could overlap it."""
    longest = max(period.settings.record_length for period in facts.periods)
    reach = np.where(rows["origin"] == Origin.SAMPLES, longest - 1, 0)
    surrounded = inside(rows["time"] - reach, np.maximum(rows["end"] - 1, rows["time"]), facts.touched)
    record = rows["time"] + 1j * rows["end"]
    return facts.is_remade(rows) & ((rows["carried_over"] == 0) | surrounded | np.isin(record, record[made]))


def _lost_its_barometer(rows: Rows, just_made: Mask) -> Mask:
    """A barometer's readings are no part of a sea state's content, but it must not lose them with their file."""
    without = rows["time"][just_made & (rows["qc_atmosphere"] == Flag.SUSPECT)]
    return (rows["qc_atmosphere"] == Flag.GOOD) & np.isin(rows["time"], without)


def _between_deployments(rows: Rows, facts: Facts) -> Mask:
    """Nothing is read there. What a shortened deployment leaves out stays until it is reprocessed."""
    idle = [(period.start, math.nextafter(period.end, -math.inf)) for period in facts.periods if not period.files]
    return within(rows["time"], idle) & (rows["carried_over"] == 0)


def _grown(rows: Rows, gave_way: Mask, fate: Ints, rivals: Rivals) -> Mask:
    grown = gave_way & (rows["carried_over"] == 0)
    fullness = np.array(list(own_merits(rows).values()), float).T
    for index in np.flatnonzero(grown).tolist():
        successors = [rival for rival in rivals.get(index, ()) if fate[rival] == Fate.STANDS]
        grown[index] = any(fullness[rival].tolist() > fullness[index].tolist() for rival in successors)
    return grown


def _once_each(rows: Rows, fate: Ints, best_first: Ints, among: Mask) -> Mask:
    """Of those with the same values, none if one stands, and else the best of those most able to stand again."""
    if not among.any():
        return among
    prints = rows["fingerprint"]
    order = best_first[(among & ~np.isin(prints, prints[fate == Fate.STANDS]))[best_first]]
    order = order[np.argsort(fate[order], kind="stable")]
    chosen = np.zeros_like(among)
    chosen[order[np.unique(prints[order], return_index=True)[1]]] = True
    return chosen
