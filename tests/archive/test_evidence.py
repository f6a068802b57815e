import numpy as np

from simulated_seas import from_head, measured, sea
from swellbook.archive.evidence import evidence
from swellbook.core.variables import TESTS
from tabled_seas import always, flagged


def test_a_test_on_parameters_gives_its_value_and_the_limit_that_set_its_flag():
    rows = flagged(hm0=[7.416, 4.684, 1], tm02=5, hours=[0, 100, 200])
    assert [evidence(rows, index, always()) for index in range(3)] == [
        {"qc_steepness": "steepness 0.19, over the limit of 0.143"},
        {"qc_steepness": "steepness 0.12, over the limit of 0.11"},
        {},
    ]


def test_a_test_against_neighbours_gives_the_limit_that_they_set():
    rows = flagged(hm0=[np.nan, 3, 3, 19, 3, 3], step=4)
    assert evidence(rows, 3, always()) == {"qc_outlier": "hm0 19 m, over the limit of 9 m that its neighbours set"}


def test_a_test_on_samples_gives_what_was_stored_or_the_limit_alone():
    heave = sea(1, 8)
    heave[0, :720] = np.nan
    assert evidence(measured("heave", heave).rows, 0, always()) == {"qc_gaps": "coverage 0.8, under the limit of 0.9"}
    dry = evidence(from_head(sea(0.01, 8)).rows, 0, always())
    assert dry["qc_dry"] == "over 2 % of the samples had under 0.05 m of water"


def test_every_flag_has_words_even_if_the_settings_have_changed_since():
    for flag in (3, 4):
        rows = flagged(hm0=[1, 1.1])
        for name in TESTS:
            rows[name][:] = flag
        found = evidence(rows, 1, always())
        assert found.keys() == TESTS.keys()
        assert all(found.values())
