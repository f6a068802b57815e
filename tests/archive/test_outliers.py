import numpy as np
import pytest

from swellbook.archive.neighbour_flags import NEEDED, NEIGHBOUR_FLAGS, REACH, with_neighbour_flags
from swellbook.core.rows import take
from swellbook.core.station import Exclusion
from swellbook.core.variables import Origin
from swellbook.simulation.history import parameters, simulate_history
from tabled_seas import always, flagged, tabled, where

STEPS = [0.5, 1, 3, 6, 12, 24]


def swell(count=60):
    return 2 + 0.5 * np.sin(np.arange(count) / 4)


@pytest.fixture(scope="module")
def weather():
    """Two simulated years, every three hours."""
    found = parameters(simulate_history(np.arange(0, 730 * 86400, 10800.0), seed=1))
    return {name: found[name] for name in ("hm0", "tp", "tm02", "dp")}


@pytest.mark.parametrize("step", STEPS)
def test_one_false_height_fails_and_its_neighbours_stay_good(step):
    hm0 = swell()
    hm0[30] = 19
    rows = flagged(hm0=hm0, step=step)
    assert (where(rows["qc"], 4), where(rows["qc"], 3)) == ([30], [])


@pytest.mark.parametrize("step", [0.5, 1, 3])
@pytest.mark.parametrize("false", [[30, 31], [30, 31, 32, 33], [30, 32]])
def test_a_few_false_heights_together_fail(step, false):
    hm0 = swell()
    hm0[false] = 9 + np.arange(len(false))
    assert where(flagged(hm0=hm0, step=step)["qc"], 4) == false


@pytest.mark.parametrize(
    ("step", "storm"),
    [
        (1, [3, 5.5, 8.1, 11.8, 11.2, 8.4, 6, 4]),
        (0.5, [0.2, 1.4, 2.1, 1.3, 0.5]),
        (3, [3, 7, 14, 7, 4]),
        (6, [2.5, 6, 17, 8, 3]),
        (24, [1.5, 10, 1.5]),
    ],
)
def test_a_sharp_storm_never_fails_even_as_it_arrives(step, storm):
    hm0 = np.concatenate([storm[0] * swell() / 2, storm, storm[-1] * swell() / 2])
    for count in range(60, 75):
        assert not where(flagged(hm0=hm0[:count], step=step)["qc"], 4)


def test_dropouts_are_flagged_and_do_not_condemn_the_sea_between_them():
    hm0 = 3 * swell()
    hm0[[29, 31]] = 0, 0.1
    rows = flagged(hm0=hm0)
    assert (where(rows["qc_outlier"], 3), where(rows["qc"], 4)) == ([29, 31], [29])


def test_a_blow_to_the_buoy_fails_and_the_onset_of_a_long_swell_does_not():
    hm0, tp = np.full(60, 4.0) + 0.05 * np.sin(np.arange(60)), np.full(60, 10.0)
    hm0[[10, 11]], tp[[10, 11]] = (5.5, 5.2), 25
    hm0[30:], tp[30:] = hm0[30:] + 1.2, np.linspace(22, 16, 30)
    assert where(flagged(hm0=hm0, tp=tp, step=0.5)["qc"], 4) == [10, 11]


def test_a_rise_is_no_departure_but_a_blip_is():
    hm0 = np.where(np.arange(120) < 80, 2, 3) + 0.05 * np.sin(np.arange(120))
    hm0[40] = 2.7
    assert where(flagged(hm0=hm0)["qc_departure"], 3) == [40]


@pytest.mark.parametrize("step", STEPS)
def test_a_stuck_feed_fails_after_its_first_value_despite_holes(step):
    count = int(240 / step)
    hm0, tp = swell(count + 40), 9 + swell(count + 40)
    hm0[20:-20], tp[20:-20] = 1.7, 9.1
    tp[22:-22:3] = np.nan
    flags = flagged(hm0=hm0, tp=tp, dp=250, step=step)["qc_flat_line"]
    assert (flags[:21] < 3).all() and (flags[-20:] == 1).all()
    stuck = flags[21:-20][~np.isnan(tp[21:-20])]
    assert (stuck >= 3).all() and (stuck == 4).mean() > 0.8


def test_a_height_that_sticks_while_the_period_moves_is_suspect():
    assert (flagged(hm0=1.73, tp=9 + swell(100))["qc_flat_line"][1:] == 3).all()


@pytest.mark.parametrize(
    "columns",
    [
        {"hm0": np.full(500, 0.1)},
        {"hm0": np.r_[0.2, 0.1, np.zeros(180), 0.1, 0.2], "tp": 0, "dp": 0},
        {"hm0": np.full(72, 0.2), "tp": 3, "dp": 270},
        {"hm0": np.full(72, 2 * 0.3048), "tp": 8},
        {"hm0": 0.1, "tp": swell(500).round(1)},
        {"hm0": swell().repeat(3), "tp": (9 + swell()).repeat(3)},
    ],
    ids=["calm", "ice", "coarse calm", "whole feet", "moving period", "each row thrice"],
)
def test_rounded_and_repeated_values_are_no_stuck_feed(columns):
    assert (flagged(**columns)["qc_flat_line"] < 3).all()


@pytest.mark.parametrize("origin", [Origin.TRANSFORMED, Origin.HINDCAST])
def test_models_are_not_compared_with_their_neighbours(origin):
    assert (flagged(hm0=[*[1.73] * 100, 12, 1.73], tp=11.1, origin=origin)["qc"] == 1).all()


def test_clean_weather_is_seldom_flagged(weather):
    flags = flagged(step=3, **weather)["qc"]
    assert (flags == 3).mean() < 0.003
    assert not where(flags, 4)


def test_clean_flags_do_not_change_as_neighbours_arrive(weather):
    rows = take(tabled(step=3, **weather), slice(150))
    final = with_neighbour_flags(rows, always())
    for count in range(1, 150, 3):
        so_far = with_neighbour_flags(take(rows, slice(count)), always())
        assert all((so_far[name] == final[name][:count]).all() for name in NEIGHBOUR_FLAGS)


@pytest.mark.parametrize("seed", range(12))
def test_no_flag_depends_on_anything_beyond_the_reach(seed):
    random = np.random.default_rng(seed)
    hours = np.cumsum(random.choice([[0.5, 1, 3], [1, 3, 6, 29], [12, 24, 30, 31]][seed % 3], 500))
    held = np.maximum.accumulate(np.arange(500) * (np.sin(np.arange(500) / 25 + seed) < 0.5))
    hm0 = (random.uniform(1, 1.3, 500) * random.choice([1, 0, 2, 15], 500, p=[0.8, 0.02, 0.08, 0.1])).round(1)
    tp = np.where(random.random(500) < 0.2, np.nan, random.choice([12.5, 13.5, 25], 500)[held])
    rows, exclusions = tabled(hours=hours, hm0=hm0[held], tp=tp), [Exclusion(*3600 * hours[[200, 205]], "ashore")]
    whole, time = with_neighbour_flags(rows, always(), exclusions), rows["time"]
    assert {3, 4} <= set(whole["qc"])
    for index in random.choice(500, 15):
        near = abs(time - time[index]) <= REACH
        around = (take({n: rows[n] for n in NEEDED}, near & side) for side in (time < time[index], time > time[index]))
        alone = with_neighbour_flags(take(rows, [index]), always(), exclusions, *around)
        assert [alone[name][0] for name in NEIGHBOUR_FLAGS] == [whole[name][index] for name in NEIGHBOUR_FLAGS]
