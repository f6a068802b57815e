import numpy as np

from swellbook.archive.neighbour_flags import with_neighbour_flags
from swellbook.core.rows import blank_rows
from swellbook.core.settings import Settings
from swellbook.core.station import Period


def review(hm0, hours=None, **quality):
    rows = blank_rows(len(hm0), 1)
    rows["time"][:] = 3600 * np.asarray(np.arange(len(hm0)) / 2 if hours is None else hours)
    rows["hm0"][:] = hm0
    return with_neighbour_flags(rows, [Period(-np.inf, np.inf, Settings(quality=quality))])


STEADY = list(2 + 0.1 * np.sin(np.arange(30)))


def test_a_departure_and_a_jump_are_suspect_and_never_failed():
    rows = review([*STEADY, 9])
    assert (rows["qc_departure"][-1], rows["qc_jump"][-1], rows["qc"][-1]) == (3, 3, 3)
    assert (rows["qc"][1:-1] == 1).all()


def test_a_gap_is_not_taken_for_a_fault():
    rows = review([*STEADY, 7, 7.1], hours=[*np.arange(30) / 2, 22, 22.5])
    assert (rows["qc"] < 3).all()


def test_three_equal_values_are_suspect_and_five_failed():
    assert review([1, 2, 2, 2, 2, 2, 2.1])["qc_flat_line"].tolist() == [2, 1, 1, 3, 3, 4, 1]


def test_thresholds_are_settings():
    assert review([1, 2], jump=0.5)["qc_jump"].tolist() == [2, 3]
