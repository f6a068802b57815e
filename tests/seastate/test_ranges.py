import numpy as np
import pytest

from simulated_seas import TIME, from_head, jonswap_seas, measured, sea
from swellbook.core.grid import Grid
from swellbook.core.samples import Block, Instrument
from swellbook.core.settings import Settings
from swellbook.core.variables import Origin
from swellbook.seastate import REVISION, hints, mended_since
from swellbook.seastate.ready_spectra import from_spectra
from tabled_seas import tabled

# Deep-water waves of 5 s are 39.03 m long.
LENGTH = 9.81 * 25 / (2 * np.pi)


@pytest.mark.parametrize("period", ["tm02", "tz", "te", "tp"])
@pytest.mark.parametrize("height", ["hm0", "h13"])
def test_steepness_is_judged_by_whatever_height_and_period_there_are(height, period):
    rows = tabled(**{height: LENGTH * np.array([0.106, 0.12, 0.15, 0.15, 0.15]), period: [5, 5, 5, 0, np.nan]})
    assert rows["qc_steepness"].tolist() == [1, 3, 4, 2, 2]


def test_a_swell_under_a_short_peak_is_not_steep():
    assert tabled(hm0=3, tp=3.5, tm02=6)["qc_steepness"].tolist() == [1]


def test_heights_are_judged_against_the_depth():
    rows = tabled(hm0=[2.9, 3.1, 2.9, 10.5, 10.5], hmax=[3.9, 3.9, 4.1, 15, 15], depth=[5, 5, 5, 5, np.nan])
    assert rows["qc_depth"].tolist() == [1, 3, 3, 4, 2]


def test_heights_are_judged_against_one_another():
    hm0, hmax = np.transpose([(2, 3.2), (2, 1.5), (2, 0), (2, 3.2 / 0.3048), (0.24, 0.2), (0.03, 0), (2, np.nan)])
    assert tabled(hm0=hm0, hmax=hmax)["qc_heights"].tolist() == [1, 4, 3, 3, 1, 1, 2]
    assert tabled(hm0=2, h13=[1.9, 3])["qc_heights"].tolist() == [1, 3]


def test_a_model_is_at_worst_suspect_and_a_transformation_is_not_tested():
    rows = tabled(hm0=[9] * 3, tp=5, depth=4, origin=[Origin.PARAMETERS, Origin.HINDCAST, Origin.TRANSFORMED])
    assert rows["qc_steepness"].tolist() == rows["qc_depth"].tolist() == [4, 3, 2]


def test_regular_waves_that_can_stand_do_not_fail():
    rows = measured("heave", np.outer([0.05, 0.12, 0.2], LENGTH / 2 * np.cos(2 * np.pi * TIME / 5))).rows
    assert rows["qc_steepness"].tolist() == [1, 3, 4]
    assert rows["qc_heights"].tolist() == [1, 1, 1]
    assert np.isfinite(rows["hm0"]).all()


def test_ordinary_seas_pass_and_draw_no_hint():
    hm0 = np.random.default_rng(1).uniform(0.3, 8, 40)
    for rows in (
        measured("heave", jonswap_seas(hm0, 4.2 * np.sqrt(hm0) + 1, 2.5), 2.5, depth=40).rows,
        from_head(sea(1, 9, 10, depth=10)).rows,
    ):
        assert all((rows[name] == 1).all() for name in ("qc_steepness", "qc_depth", "qc_heights", "qc_outside_band"))
        assert not hints(rows)


def test_energy_above_the_band_is_measured_and_white_noise_is_not():
    time = np.arange(6000) / 10
    low, high = (0.02 * np.sin(2 * np.pi * freq * time) for freq in (0.5, 1.5))
    noise = np.random.default_rng(0).normal(0, 0.01, time.size)
    rows = measured("heave", [low + high, low + noise], 10).rows
    assert rows["share_above_band"] == pytest.approx([0.5, 0], abs=0.05)
    assert rows["qc_outside_band"].tolist() == [3, 1]
    assert "widen `band`" in hints(rows)[0]
    assert measured("heave", low + high, 10, band=(0.1, 3)).rows["qc_outside_band"].tolist() == [1]


def test_a_band_that_cuts_through_the_peak():
    assert measured("heave", sea(1, 10), band=(0.2, 0.8)).rows["qc_outside_band"].tolist() == [3]
    assert from_head(sea(1, 12, depth=6), band=(0.14, 0.5)).rows["qc_outside_band"].tolist() == [3]


def test_a_rare_fault_draws_no_hint():
    assert not hints(tabled(hm0=[*[2] * 20, 9], tp=5))
    assert "`depth`" in hints(tabled(hm0=[2, 3, 4], depth=4))[0]


def test_a_ready_spectrum_is_tested_at_its_own_ends_and_those_of_the_band():
    freq = np.arange(3, 41) / 100
    shapes = [np.exp(-(((freq - peak) / 0.03) ** 2)) for peak in (0.1, 0.45, 0.01, 0.3)]
    instrument = Instrument(gives="spectra", freq=tuple(freq), edges=tuple(np.arange(2.5, 41) / 100))
    block = Block(3600.0 * np.arange(4), {"efth": np.array(shapes)}, instrument)
    whole, narrowed = (from_spectra(block, keys, Grid.of(keys)) for keys in (Settings(), Settings(band=(0.025, 0.25))))
    assert (whole["qc_band"].tolist(), whole["qc_outside_band"].tolist()) == ([1, 3, 3, 1], [1, 1, 1, 1])
    assert narrowed["qc_outside_band"][[0, 3]].tolist() == [1, 3]


@pytest.mark.parametrize("holes", [slice(0, None, 2), slice(0, None, 6), slice(300, 500)])
def test_holes_do_not_hide_a_stuck_stretch(holes):
    heave = sea(2, 8)[0]
    stretch = heave[1000:2400]
    stretch[:], stretch[holes] = 0.25, np.nan
    rows = measured("heave", heave).rows
    assert rows["n_stuck"][0] == np.isfinite(stretch).sum()
    assert rows["qc_gaps"][0] >= 3


def test_a_rounded_calm_with_holes_is_not_stuck():
    heave = sea(0.05, 8, 20).round(2)
    heave[:, ::25] = np.nan
    assert not measured("heave", heave).rows["n_stuck"].any()


def test_only_older_revisions_have_something_to_mend():
    assert mended_since(REVISION - 1)
    assert not mended_since(REVISION)
