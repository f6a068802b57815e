"""Random histories of files, keys, versions, kills and damage, against a model of the archive's rule.

For a longer search than the suite's own, SWELLBOOK_HISTORIES sets their number, SWELLBOOK_MOVES their greatest
length and SWELLBOOK_SEED their seed.
"""

import gzip
import os
import shutil
import tempfile
from functools import cache, partial

import h5py
import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test

from archive.rule_model import Version
from damaging import STORE_DAMAGE
from killing import killed_after, needs_fork
from sites import T0, Site
from swellbook.core.errors import StoreError
from swellbook.store.ledger import open_ledger
from swellbook.upkeep.examine import examine
from swellbook.upkeep.versions import promote, reprocess, rollback

# Seconds in half a record, and between records. In some histories the third record starts a new year.
HALF, STEPS = 64, {"samples": 128, "bursts": 1200, "parameters": 3600}
NEW_YEAR = T0 + 3600
NAMES, HEIGHTS = st.sampled_from("abcd"), st.sampled_from([1.0, 1.5, 2.2])
PICK = st.integers(0, 11)
# The rename after which a command is killed, if it is.
KILL = st.none() | st.integers(0, 12)


@cache
def text_of(kind, origin, atom):
    record, half, height = atom
    start = origin + record * STEPS[kind] + half * HALF
    if not height:
        return f"{start}" + "\0" * 512 + "\n"
    if kind == "parameters":
        return f"{start},{height}\n"
    heave = height / 8**0.5 * np.cos(2 * np.pi * (np.arange(HALF) + 0.5) / 8)
    return "".join(f"{start + second},{value:.4f}\n" for second, value in enumerate(heave))


class History(RuleBasedStateMachine):
    kind = "samples"

    def __init__(self):
        super().__init__()
        self.site, self.halves = Site(tempfile.mkdtemp()), (0,) if self.kind == "parameters" else (0, 1)
        self.files, self.former_files = {}, []
        # The files that were written since the current version last ran.
        self.written = set()
        self.shift, self.keys = 0, {"withdraw": "", "prefer": "", "bursts": self.kind == "bursts"}
        self.current, self.waiting, self.replaced = Version(0, self.keys), None, None
        self.never_promoted, self.summaries = [], False
        self.configure()

    def teardown(self):
        shutil.rmtree(self.site.folder)

    def configure(self):
        self.site.configure(
            records="bursts" if self.kind == "bursts" else "clock",
            record_length=2 * HALF,
            record_offset=NEW_YEAR % (2 * HALF),
            segment_length=HALF,
            overlap=0,
            taper="none",
            band=[0.1, 0.15],
            summaries=self.summaries,
            clock_offset=self.shift * STEPS[self.kind],
            **{key: [f"raw/{letter}.csv" for letter in self.keys[key]] for key in ("withdraw", "prefer")},
        )

    def put(self, name, content):
        # A file needs a sound first row to be read at all.
        content = ((*content[0][:2], content[0][2] or 1.0), *content[1:])
        if name in self.files:
            self.former_files.append((name, self.files[name]))
        title = "hm0 (m)" if self.kind == "parameters" else "heave (m)"
        data = (f"time,{title}\n" + "".join(text_of(self.kind, self.origin, atom) for atom in content)).encode()
        (self.site.raw / name).write_bytes(gzip.compress(data, mtime=0) if name.endswith(".gz") else data)
        self.files[name] = content
        self.written.add(name)

    def remove(self, name):
        (self.site.raw / name).unlink()
        self.former_files.append((name, self.files.pop(name)))

    def chosen(self, pick):
        name = sorted(self.files)[pick % len(self.files)]
        return name, self.files[name]

    def records(self, first, count, height):
        return tuple((record, half, height) for record in range(first, first + count) for half in self.halves)

    @initialize(
        count=st.integers(3, 5),
        height=HEIGHTS,
        records_before_new_year=st.sampled_from([0, 0, 0, 2]),
        summaries=st.booleans(),
    )
    def begin(self, count, height, records_before_new_year, summaries):
        self.summaries = summaries
        self.configure()
        self.origin = NEW_YEAR - records_before_new_year * STEPS[self.kind]
        self.put("b.csv", self.records(0, count, height))
        self.run()

    @rule(name=NAMES, first=st.integers(0, 6), count=st.integers(1, 4), height=HEIGHTS, run=st.booleans())
    def add_or_overwrite(self, name, first, count, height, run):
        self.put(f"{name}.csv", self.records(first, count, height))
        self.maybe_run(run)

    @precondition(lambda self: self.files)
    @rule(pick=PICK, count=st.integers(1, 3), height=HEIGHTS, run=st.booleans())
    def append(self, pick, count, height, run):
        name, content = self.chosen(pick)
        record, half, last_height = content[-1]
        rest = [(record, later, last_height) for later in self.halves if later > half]
        self.put(name, (*content, *[*rest, *self.records(record + 1, 3, height)][:count]))
        self.maybe_run(run)

    @precondition(lambda self: self.files)
    @rule(pick=PICK, start=PICK, count=st.sampled_from([1, 2, 3, 99]), run=st.booleans())
    def cut(self, pick, start, count, run):
        name, content = self.chosen(pick)
        start %= len(content)
        self.put(name, content[:start] + content[start + count :] or content[:1])
        self.maybe_run(run)

    @precondition(lambda self: self.files)
    @rule(pick=PICK, place=PICK, height=HEIGHTS, run=st.booleans())
    def correct(self, pick, place, height, run):
        name, content = self.chosen(pick)
        wrong = content[place % len(content)][0]
        self.put(name, tuple((record, half, height if record == wrong else old) for record, half, old in content))
        self.maybe_run(run)

    @precondition(lambda self: self.files)
    @rule(pick=PICK, start=PICK, count=st.integers(1, 2), run=st.booleans())
    def garble(self, pick, start, count, run):
        name, content = self.chosen(pick)
        garbled = range(start % len(content), start % len(content) + count)
        self.put(name, tuple((*atom[:2], 0) if place in garbled else atom for place, atom in enumerate(content)))
        self.maybe_run(run)

    @precondition(lambda self: self.files)
    @rule(pick=PICK, to=NAMES | st.just("gzip"), run=st.booleans())
    def rename_or_gzip(self, pick, to, run):
        name, content = self.chosen(pick)
        self.remove(name)
        self.put(f"{name.removesuffix('.gz')}.gz" if to == "gzip" else f"{to}.csv", content)
        self.maybe_run(run)

    @precondition(lambda self: self.files)
    @rule(pick=PICK, run=st.booleans())
    def delete(self, pick, run):
        self.remove(self.chosen(pick)[0])
        self.maybe_run(run)

    @precondition(lambda self: self.former_files)
    @rule(pick=PICK, run=st.booleans())
    def restore(self, pick, run):
        self.put(*self.former_files[-1 - pick % len(self.former_files)])
        self.maybe_run(run)

    @rule(key=st.sampled_from(["withdraw", "withdraw", "prefer"]), letter=NAMES)
    def withdraw_or_prefer(self, key, letter):
        self.keys[key] = "" if self.keys[key] else letter
        self.configure()
        self.run()

    @rule(shift=st.sampled_from([0, 1, 20]), then_promote=st.booleans(), kill=KILL)
    def change_a_setting_and_reprocess(self, shift, then_promote, kill):
        self.shift = shift
        self.configure()
        self.command(reprocess, kill, promote=then_promote)
        self.waiting = Version(shift, self.keys)
        self.never_promoted.insert(0, self.waiting)
        self.bring_up(self.waiting)
        if then_promote:
            self.switch(self.waiting)
        self.check()

    @precondition(lambda self: self.waiting)
    @rule(kill=KILL)
    def promote(self, kill):
        self.command(promote, kill)
        self.switch(self.waiting)
        self.check()

    @precondition(lambda self: self.replaced and not self.waiting)
    @rule(put_back=st.booleans(), kill=KILL)
    def roll_back(self, put_back, kill):
        self.command(rollback, kill)
        self.switch(self.replaced)
        self.replaced = None
        if put_back:
            self.shift = self.current.shift
            self.configure()
        self.check()

    def command(self, work, kill, **options):
        """A command that is killed before it has switched versions is given again."""
        do, before = partial(self.site.run, work, **options), self.site.current.resolve()
        if kill is None or (killed_after(kill, do) and self.site.current.resolve() == before):
            do()

    def can_run(self):
        return self.shift == self.current.shift or self.waiting

    @precondition(can_run)
    @rule(renames=st.integers(0, 4))
    def kill_a_run(self, renames):
        """Later moves may change the raw files in any way before the next run."""
        before = self.last_commit()
        if not killed_after(renames, self.site.run) or self.last_commit() != before:
            self.run_model()

    def last_commit(self):
        with open_ledger(self.site.current / "ledger.sqlite", write=False) as ledger:
            return ledger.fact("last commit")

    @precondition(can_run)
    @rule(
        pick=st.integers(0, 99), damage=st.sampled_from(list(STORE_DAMAGE)), place=st.floats(0, 1), backup=st.booleans()
    )
    def damage_the_store_and_repair(self, pick, damage, place, backup):
        self.run()
        version, saved = self.site.current.resolve(), self.site.folder / "saved"
        shutil.copytree(self.site.store, saved, symlinks=True)
        files = [*version.glob("archive/*.nc"), *version.glob("history/*.nc"), version / "recipe.toml"]
        files = sorted(files) * 3 + sorted(version.glob("seastates/*/*/*.nc"))[:3]
        path = files[pick % len(files)]
        whole = path.read_bytes()
        path.unlink()
        if (damaged := STORE_DAMAGE[damage](whole, place)) is not None:
            path.write_bytes(damaged)
        self.site.run(examine, repair=False)
        assert [problem.path for problem in self.site.result[1]] == [path]
        if backup:
            (version / "damaged").mkdir(exist_ok=True)
            (version / "damaged" / path.name).write_bytes(whole)
        self.site.run(examine, repair=True)
        if backup or path.parent.name not in ("archive", "history"):
            assert self.site.result[1] == []
            self.check()
        else:
            self.check_that_losses_are_told()
            shutil.rmtree(self.site.store)
            shutil.copytree(saved, self.site.store, symlinks=True)
        shutil.rmtree(saved)

    def check_that_losses_are_told(self):
        """Whatever stands was a sea state, and wherever the model has one, it or a stand-in stands or is told lost."""
        archive = self.stored("archive")
        with open_ledger(self.site.current / "ledger.sqlite", write=False) as ledger:
            lost = {round(time - self.origin) for time in ledger.lost.rows()["time"]}
        assert bool(lost) == bool(self.site.result[1])
        known = {self.described(state)[:3] for state in self.current.states}
        assert all(row[:3] in known or row[3] for row in archive)
        for state in (self.described(state) for state in self.current.states if state.place):
            stand_ins = [row for row in archive if abs(row[0] - state[0]) <= HALF and (row[3] or row[:3] == state[:3])]
            assert stand_ins or state[0] in lost

    def bring_up(self, heir):
        if self.written & self.files.keys() & self.current.seen.keys():
            self.run_model()
        unpromoted = [version for version in self.never_promoted if version is not heir]
        for donor in (self.current, *unpromoted):
            staying = [content for name, content in donor.seen.items() if name in self.files]
            for name, content in (donor.gone | donor.seen).items():
                if not (name in self.files or name in heir.seen or content in staying):
                    heir.gone.setdefault(name, content)
            heir.formers |= donor.formers
        heir.run(self.files)
        heir.carry(self.current)
        for donor in unpromoted:
            heir.carry_unpromoted(donor)

    def run_model(self):
        self.current.run(self.files)
        self.written.clear()

    def switch(self, heir):
        self.bring_up(heir)
        self.never_promoted = [version for version in self.never_promoted if version is not heir]
        self.current.match(heir)
        self.current, self.waiting, self.replaced = heir, None, self.current
        self.written.clear()

    def maybe_run(self, run):
        if run:
            self.run()

    @rule()
    def run(self):
        if not self.can_run():
            with pytest.raises(StoreError, match="clock_offset"):
                self.site.run()
            return
        assert not self.site.run().rejected
        self.run_model()
        self.check()

    def check(self):
        """The archive is the model's, and all that the model could still bring back is in the history."""
        archive, history = self.stored("archive"), self.stored("history")
        assert archive == sorted(self.described(state) for state in self.current.states if state.place)
        assert {self.described(state)[:3] for state in self.current.states} <= {row[:3] for row in archive + history}

    def described(self, state):
        late = self.kind == "bursts" and state.atoms[0][0]
        height = np.sqrt(np.mean([height**2 for _, height in state.atoms]))
        return state.time * STEPS[self.kind] + late * HALF, round(float(height), 1), len(state.atoms), state.carried

    def stored(self, folder):
        found = []
        for path in sorted(self.site.current.glob(f"{folder}/*.nc")):
            with h5py.File(path) as file:
                start, end = file["time_bounds"][:].T
                halves = np.nan_to_num(np.rint(file["coverage"][:] * (end - start) / HALF), nan=1)
                columns = start - self.origin, file["hm0"][:], halves, file["carried_over"][:]
            found += [(int(t), round(float(h), 1), int(n), bool(c)) for t, h, n, c in zip(*columns, strict=True)]
        return found


@needs_fork
@pytest.mark.parametrize("kind", STEPS)
def test_any_history_gives_the_archive_of_the_model(kind):
    machine = seed(int(os.environ.get("SWELLBOOK_SEED", 0)))(type(kind, (History,), {"kind": kind}))
    search = settings(
        max_examples=int(os.environ.get("SWELLBOOK_HISTORIES", 5)),
        stateful_step_count=int(os.environ.get("SWELLBOOK_MOVES", 10)),
        derandomize=False,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(machine, settings=search)
