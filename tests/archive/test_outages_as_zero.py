"""An outage that was written as zero is no sea state, and a calm is one."""

import itertools

import numpy as np
import pandas as pd
import pytest

import swellbook
from sites import Site
from swellbook.archive.evidence import evidence
from swellbook.archive.neighbour_flags import NEEDED, REACH, with_neighbour_flags
from swellbook.core.grid import Grid
from swellbook.core.rows import take
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Settings
from swellbook.core.variables import Origin
from swellbook.seastate.hints import hints
from swellbook.seastate.ready_spectra import from_spectra
from tabled_seas import always, flagged, tabled, where


def sea(mean=1.5, count=600):
    row = np.arange(count)
    return (mean * (1 + 0.3 * np.sin(row / 17)) + 0.03 * (row % 2)).round(2)


def lake(highest, hours, decimals, step=1):
    """The positive halves of a sine of this period, so that the water is flat for half of the time."""
    return np.maximum(highest * np.sin(2 * np.pi * np.arange(0, 600, step) / hours), 0).round(decimals)


@pytest.mark.parametrize("outage", [[0], [300], [599], range(40), range(100, 500), range(350, 600)], ids=str)
@pytest.mark.parametrize("written", [0, 0.001, 0.01])
def test_an_outage_fails_wherever_it_lies_and_however_long(outage, written):
    for step, mean, period in itertools.product([0.5, 6, 24], [0.4, 2], [np.nan, 0, 9]):
        hm0, tp = sea(mean), np.where(np.isnan(period), np.nan, 9 + sea())
        hm0[outage], tp[outage] = written, period
        assert where(flagged(hm0=hm0, tp=tp, step=step)["qc"], 4) == list(outage)


@pytest.mark.parametrize("name", ["hm0", "h13"])
def test_a_constant_floor_is_an_outage_too(name):
    height = sea()
    height[100:500] = 0.05
    assert where(flagged(**{name: height})["qc"], 4) == list(range(100, 500))


def test_an_outage_that_begins_in_a_low_sea_is_known_by_its_end():
    hm0 = np.r_[np.linspace(1, 0.1, 20), np.zeros(30), sea(2, 20)]
    assert where(flagged(hm0=hm0)["qc"], 4) == list(range(20, 50))


def test_records_that_an_outage_cuts_short_are_no_gentle_fall():
    assert where(flagged(hm0=[2, 2.1, 2, 0.1, 0, 0, 0, 0.2, 1.9, 2], step=0.5)["qc"], 4) == [4, 5, 6]


@pytest.mark.parametrize(
    "columns",
    [
        {"hm0": lake(0.6, 24, 2)},
        {"hm0": lake(1.5, 100, 1), "tp": 0},
        {"hm0": lake(0.3, 300, 2)[:450]},
        {"hm0": lake(1, 72, 2, step=3), "step": 3},
        {"hm0": 0.3048 * lake(4, 100, 0)},
        {"hm0": lake(0.04, 100, 2)},
        {"hm0": np.r_[np.zeros(30), np.linspace(0, 1, 20), np.linspace(1, 0, 20), np.zeros(30)]},
        {"hm0": np.r_[0.5, 0.3, 0.1, np.zeros(30), 0.7, 1]},
        {"hm0": 0.005 + 0.002 * np.sin(np.arange(200))},
    ],
    ids=["breeze", "coarse", "six days", "three-hourly", "feet", "harbour", "at both ends", "squall", "tank"],
)
@pytest.mark.parametrize("origin", [Origin.PARAMETERS, Origin.HINDCAST])
def test_a_calm_stays_usable(columns, origin):
    rows = flagged(origin=origin, **columns)
    assert (rows["qc_flat_line"] < 3).all() and (rows["qc"] < 4).all()
    assert not any("zero" in hint for hint in hints(rows))


@pytest.mark.parametrize("origin", [Origin.PARAMETERS, Origin.HINDCAST])
@pytest.mark.parametrize("count", [1, 600])
def test_a_series_of_zeros_fails_and_is_told_as_land_or_an_outage(origin, count):
    rows = flagged(hm0=np.zeros(count), origin=origin)
    assert (rows["qc"] == 4).all()
    for told in (*hints(rows), evidence(rows, 0, always())["qc_flat_line"]):
        assert "land" in told and "outage" in told
    assert len(hints(rows)) == 1


def test_a_models_sudden_zero_is_only_suspect():
    hm0 = sea()
    hm0[100:150] = 0
    rows = flagged(hm0=hm0, origin=Origin.HINDCAST)
    assert (where(rows["qc"], 3), where(rows["qc"], 4)) == (list(range(100, 150)), [])


def spectra(heights, **given):
    """One hump of these heights, in bands that are 0.01 Hz wide."""
    freq, edges = np.arange(5, 40) / 100, np.arange(4.5, 40) / 100
    hump = np.exp(-(((freq - 0.2) / 0.04) ** 2))
    channels = {"efth": (heights[:, None] / 4) ** 2 * hump / (0.01 * hump.sum()), **given}
    block = Block(3600.0 * np.arange(heights.size), channels, Instrument(freq=tuple(freq), edges=tuple(edges)))
    return with_neighbour_flags(from_spectra(block, Settings(), Grid.of(Settings())), always())


def test_ready_spectra():
    outage, calms = sea(count=60), lake(0.6, 24, 4)[:60]
    outage[20:40] = 0
    assert where(spectra(outage)["qc"], 4) == where(spectra(outage, hm0=outage)["qc"], 4) == list(range(20, 40))
    assert where(spectra(np.maximum(outage, 0.001))["qc"], 4) == list(range(20, 40))
    assert not where(spectra(calms, hm0=calms)["qc"], 4)
    assert "land" in hints(spectra(np.zeros(5)))[0]


@pytest.mark.parametrize("origin", [Origin.PARAMETERS, Origin.HINDCAST])
def test_no_flag_depends_on_anything_beyond_the_reach(origin):
    random = np.random.default_rng(0)
    hm0 = random.choice([0, 0.01, 0.03, 0.1, 0.25, 0.6, 2], 60).repeat(random.choice([1, 2, 8, 30], 60))
    rows = tabled(hours=np.cumsum(random.choice([1, 6, 31], hm0.size)), hm0=hm0, origin=origin)
    whole, time = with_neighbour_flags(rows, always())["qc_flat_line"], rows["time"]
    for index in random.choice(np.flatnonzero(hm0 < 0.05), 60):
        near = abs(time - time[index]) <= REACH
        around = (take({n: rows[n] for n in NEEDED}, near & side) for side in (time < time[index], time > time[index]))
        assert with_neighbour_flags(take(rows, [index]), always(), (), *around)["qc_flat_line"] == whole[index]


def test_files_may_come_in_any_order(tmp_path):
    """The zeros come first, and are a calm or an outage by the files that follow."""
    site = Site(tmp_path)
    site.table("b.csv", range(10, 20), 0), site.table("d.csv", range(30, 40), 0)
    site.run()
    assert "land" in site.status()["hints"][0]
    site.table("c.csv", range(20, 30), np.linspace(0.1, 1.5, 10))
    site.run()
    assert where(site.column("qc").values, 4) == list(range(20, 30))
    assert "10 of 30 sea states" in site.status()["hints"][0]


def test_analyze_tells_of_a_cell_on_land(tmp_path):
    path = Site(tmp_path).table("a.csv", range(48), 0)
    with pytest.warns(match="land"):
        assert (swellbook.analyze(path, modelled=True).qc == 4).all()


def test_real_zeros_fail_and_the_real_calms_of_a_strait_do_not(real):
    table = pd.read_csv(real / "providers/meds/C44131.CSV.gz", index_col=False).dropna(subset="VCAR")
    table["hours"] = (pd.to_datetime(table.DATE, format="%m/%d/%Y %H:%M") - pd.Timestamp(0)) / pd.Timedelta(hours=1)
    table = table[table.Q_FLAG == 1].drop_duplicates("hours").sort_values("hours")
    failed = flagged(hours=table.hours, hm0=table.VCAR)["qc_flat_line"] == 4
    assert failed[table.VCAR == 0].all()
    assert failed[table.VCAR > 0].mean() < 0.001
