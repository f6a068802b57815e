"""Stores remember these sums, so each must notice any change, and none may change with a release."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from damaging import falsify
from swellbook.archive.neighbour_flags import NEIGHBOUR_FLAGS
from swellbook.core.rows import blank_rows
from swellbook.core.variables import VARIABLES, Variable
from swellbook.store.checksums import AMENDABLE, sea_state_checksums
from swellbook.store.years import read_year_file

MEASURED = [name for name in blank_rows(0, 0) if name not in (*AMENDABLE, "source")]


def random_rows(seed):
    random, rows = np.random.default_rng(seed), blank_rows(3, 12)
    for name in MEASURED:
        rows[name][:] = random.uniform(0, 5, rows[name].shape)
        if rows[name].dtype == np.float32:
            rows[name][random.random(rows[name].shape) < 0.2] = np.nan
    return rows


@given(seed=st.integers(0, 99), name=st.sampled_from(MEASURED), bit=st.integers(0, 10_000))
def test_any_bit_of_any_value_changes_the_checksum_of_its_sea_state_alone(seed, name, bit):
    rows = random_rows(seed)
    before, old = sea_state_checksums(rows), rows[name].copy()
    stored = rows[name][1:2].view(np.uint8).reshape(-1)
    stored[bit // 8 % stored.size] ^= 1 << bit % 8
    with np.errstate(invalid="ignore"):
        is_changed = (
            not np.array_equal(old, rows[name], equal_nan=True)
            or (np.signbit(old) != np.signbit(rows[name]))[old == 0].any()
        )
    assert (sea_state_checksums(rows) != before).tolist() == [False, is_changed, False]


def test_two_bands_cannot_change_places_unseen():
    rows = blank_rows(2, 2)
    rows["efth"][:] = [[1, 2], [2, 1]]
    assert len(set(sea_state_checksums(rows))) == 2


def test_a_variable_that_a_later_release_adds_changes_no_checksum_while_it_is_missing(monkeypatch):
    rows = random_rows(0)
    before = sea_state_checksums(rows)
    monkeypatch.setitem(VARIABLES, "new", Variable("new", "m", "A new height"))
    monkeypatch.setitem(VARIABLES, "qc_new", VARIABLES["qc_gaps"])
    np.testing.assert_array_equal(sea_state_checksums(blank_rows(3, 12) | rows), before)


def test_every_flag_that_is_set_later_is_left_out_of_the_checksum():
    assert set(NEIGHBOUR_FLAGS) <= set(AMENDABLE)


def test_what_is_remembered_of_a_file_follows_its_bytes_and_is_not_shared(site):
    site.table("a.csv", [1, 2], [1.5, 2.5])
    site.run()
    path = site.current / "archive/bay_2024.nc"
    read_year_file(path).rows["hm0"][:] = 9
    assert read_year_file(path).rows["hm0"].tolist() == [1.5, 2.5]
    falsify(path)
    assert read_year_file(path).whole_rows().tolist() == [False, True]
