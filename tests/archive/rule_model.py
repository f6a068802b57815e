"""The archive's rule on toy files, decided afresh at every run.

A content is a tuple of (record, half, height). A height of 0 stands for rows that are garbled.
"""

from collections import namedtuple
from itertools import pairwise

# `place` is 0 in the history, 1 in the archive, 2 in another version's archive, and 3 if the files give it.
State = namedtuple("State", "time atoms names contents place carried withdrawn", defaults=[3, False, False])


def begins(content, others):
    return any(other[: len(content)] == content for other in others)


class Version:
    def __init__(self, shift, keys):
        self.shift, self.keys, self.states, self.seen, self.gone = shift, keys, [], {}, {}
        self.corrected, self.formers, self.read, self.matched = set(), set(), set(), set()
        self.taken_over = set()

    def marks(self, names):
        letters = {name[0] for name in (*names, *(old for new, old in self.formers if new in names))}
        return self.keys["withdraw"] in letters, self.keys["prefer"] in letters

    def holds(self, state, names=None):
        return all(begins(content, [self.live.get(n, ()) for n in names or self.live]) for content in state.contents)

    def run(self, files):
        before, staying = self.gone | self.seen, {name: self.seen[name] for name in self.seen if name in files}
        self.gone |= {name: before[name] for name in self.seen.keys() - files if before[name] not in staying.values()}
        for name, content in sorted(files.items()):
            self.gone.pop(name, None)
            for old, lost in self.gone.items():
                if staying.get(name) != content and begins(lost, [content]) and not begins(lost, staying.values()):
                    self.formers |= {(name, old), *((name, older) for new, older in self.formers if new == old)}
        self.seen, self.live = dict(files), {name: files[name] for name in files if not self.marks([name])[0]}
        self.read |= set(self.live.values())
        made = [state for record in {atom[0] for c in self.live.values() for atom in c} for state in self.make(record)]
        wrong = [s for name in self.live.keys() & before for s in self.corrections(before[name], files[name], made)]
        self.corrected |= {(state.time, state.names) for state in wrong if state[:2] not in [new[:2] for new in made]}
        still_given = {s[:2]: s for s in self.states if {*s.names} <= self.live.keys() and self.holds(s, s.names)}
        self.rank(
            made + [s for s in self.states if not self.holds(s) and s not in wrong], filter(self.holds, self.states)
        )
        for index, new in enumerate(self.states):
            old = still_given.get(new[:2], new)
            if (len(old.names), self.marks(old.names)) == (len(new.names), self.marks(new.names)):
                self.states[index] = new._replace(names=old.names, contents=old.contents)

    def make(self, record):
        own = {
            name: {half: height for r, half, height in content if r == record and height}
            for name, content in self.live.items()
        }
        order = sorted(filter(own.get, own), key=lambda name: (len(own[name]), self.marks([name]), name), reverse=True)
        told = set()
        for leader in (name for name in order if name not in told):
            halves, names = own[leader], [leader]
            for name in order:
                if all(halves.get(half, height) == height for half, height in own[name].items()):
                    names += [name] * bool(own[name].keys() - halves)
                    halves, told = halves | own[name], told | {name}
            atoms, contents = tuple(sorted(halves.items())), {self.live[name] for name in names}
            yield State(record + self.shift, atoms, tuple(sorted(names)), contents)

    def corrections(self, before, now, made):
        live, made = self.live.values(), [state for state in made if now in state.contents]
        lost = [s for s in self.states if any(begins(c, [before]) and not begins(c, live) for c in s.contents)]
        yield from (s for s in lost for new in made if self.rivals(s, new) and self.merits(new) > self.merits(s))
        gave = [s for s in self.states if any(begins(content, [before]) for content in s.contents)]
        gave = sorted(s for s in gave if all(begins(content, [before, *live]) for content in s.contents))
        pairs = [*pairwise(now), *pairwise(now[::-1])]
        beside_damage = [atom[0] + self.shift for atom, other in pairs if atom[2] and not other[2]]
        steps = [later.time - state.time for state, later in pairwise(gave)]
        usual = sorted(filter(None, steps))[(sum(map(bool, steps)) - 1) // 2] if any(steps) else 0
        for left, right in pairwise(index for index, s in enumerate(gave) if s[:2] in [m[:2] for m in made]):
            is_damaged = any(gave[left].time <= time <= gave[right].time for time in beside_damage)
            if max(steps[left], steps[right - 1]) <= 1.5 * usual and not is_damaged:
                yield from (state for state in gave[left + 1 : right] if not self.holds(state))

    def merits(self, state):
        withdrawn, preferred = self.marks(state.names)
        return not withdrawn, len(state.atoms), preferred, state.place, ";".join(state.names)

    def rivals(self, one, other):
        return one.time == other.time and (not self.keys["bursts"] or dict(one.atoms).keys() & dict(other.atoms))

    def rank(self, candidates, read_again):
        self.states, moved = [], list(read_again)
        for state in sorted(candidates, key=self.merits, reverse=True):
            faced = [any(self.rivals(state, s) for s in some if s.place) for some in (self.states, candidates, moved)]
            allowed, left_behind = self.merits(state)[0], faced[2] and not (faced[1] or state.place or state.withdrawn)
            if not left_behind and state[:2] not in [other[:2] for other in self.states]:
                self.states.append(state._replace(place=int(allowed and not faced[0]), withdrawn=not allowed))

    def match(self, other):
        self.matched |= {s[:2] for s in other.states if all(begins(content, self.read) for content in s.contents)}
        return [state for state in other.states if state[:2] in self.matched]

    def carry(self, donor):
        unread = {name for name, content in (donor.gone | donor.seen).items() if not begins(content, self.read)}
        own = [s._replace(place=3) if s.place and not s.carried and self.holds(s) else s for s in self.states]
        own = [s for s in own if self.holds(s) or not (unread & {*s.names} and (s.time, s.names) in donor.corrected)]
        self.corrected, read = self.corrected | donor.corrected, self.match(donor)
        self.rank(own + [s._replace(place=2 * s.place, carried=True) for s in donor.states if s not in read], read)
        self.taken_over |= donor.read | donor.taken_over

    def carry_unpromoted(self, donor):
        known, stored = self.read | self.taken_over, [s[:2] for s in self.states]
        own = [s._replace(place=3) if s.place and not s.carried and self.holds(s) else s for s in self.states]
        new = [s for s in donor.states if s[:2] not in stored and not all(begins(c, known) for c in s.contents)]
        self.rank(own + [s._replace(place=2 * s.place, carried=True) for s in new], [])
        self.taken_over |= donor.read | donor.taken_over
