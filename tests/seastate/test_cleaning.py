import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import detrend
from scipy.special import ellipj, ellipk

from simulated_seas import TIME, from_head, jonswap_seas, measured, sea, traced
from swellbook.core.samples import Instrument, Records
from swellbook.core.thresholds import Quality
from swellbook.seastate.cleaning import clean, clean_horizontal

LIMITS = Quality()


def highest_wave(heave):
    level = detrend(heave)
    falls = np.flatnonzero((level[:-1] > 0) & (level[1:] < 0)) + 1
    return (np.maximum.reduceat(level, falls) - np.minimum.reduceat(level, falls))[:-1].max()


@pytest.mark.parametrize(("rate", "decimals"), [(1.28, 12), (1.28, 2), (2.5, 12), (2.5, 2)])
def test_a_thousand_clean_seas_pass_untouched(rate, decimals):
    random = np.random.default_rng(decimals)
    hm0, steepness = random.uniform(0.5, 8, 1000), random.uniform(0.01, 0.06, 1000)
    tp = np.minimum(np.sqrt(2 * np.pi * hm0 / (9.81 * steepness)) / 0.7774, 20)
    heave = jonswap_seas(hm0, tp, rate).round(decimals)
    rows = measured("heave", heave, rate).rows
    assert np.mean(rows["qc"] != 1) < 0.01
    assert rows["n_spikes"].sum() == rows["n_stuck"].sum() == 0
    assert rows["hmax"] == pytest.approx([highest_wave(record) for record in heave], rel=1e-6)


@pytest.mark.parametrize(
    ("rate", "size", "width"), [(1.28, 1, 1), (2.5, 1, 1), (2.5, -1.5, 3), (1.28, -3, 2), (1.28, 99, 6)]
)
def test_a_spike_in_a_one_metre_sea_is_mended(rate, size, width):
    heave = jonswap_seas(np.ones(100), 8, rate).round(2)
    spiked = heave.copy()
    spiked[:, 1000 : 1000 + width] += size
    rows, truth = (measured("heave", values, rate).rows for values in (spiked, heave))
    assert np.mean(rows["n_spikes"] == width) >= 0.97
    assert np.mean(np.isclose(rows["hmax"], truth["hmax"], rtol=0.01)) >= 0.95
    assert (rows["qc"] == 1).all()


@pytest.mark.parametrize("size", [2, 50])
@pytest.mark.parametrize(("share", "flag"), [(0.002, 1), (0.02, 3), (0.08, 4)])
def test_many_spikes_are_counted_and_flagged(size, share, flag):
    heave, random = jonswap_seas(np.ones(10), 8, 1.28), np.random.default_rng(0)
    hit = random.random(heave.shape).argsort() < share * heave.shape[1]
    rows = measured("heave", heave + hit * random.choice([-size, size], heave.shape), 1.28).rows
    assert (rows["qc_spikes"] == flag).all()
    if flag < 4:
        assert rows["n_spikes"] == pytest.approx(hit.sum(axis=1), abs=2)
        assert rows["hm0"] == pytest.approx(measured("heave", heave, 1.28).rows["hm0"], rel=0.02)


@settings(max_examples=25)
@given(st.sampled_from([0, 1, 2, 499, 510, 511, 1700, 3598, 3599]), st.floats(10, 9999), st.sampled_from([-1, 1]))
def test_a_gross_outlier_is_found_even_beside_an_end_or_a_gap(place, size, sign):
    heave = sea(1, 9)
    heave[0, 500:510], heave[0, place] = np.nan, sign * size
    assert np.flatnonzero(clean(heave, 2, LIMITS).spikes).tolist() == [place]


@pytest.mark.parametrize("rate", [1.28, 2.5, 10])
@pytest.mark.parametrize(("hm0", "tp"), [(0.5, 5), (2, 8), (8, 13)])
def test_a_smooth_rogue_wave_is_untouched(rate, hm0, tp):
    heave = jonswap_seas(np.full(20, hm0), tp, rate)
    time = np.arange(heave.shape[1]) / rate - 900 - np.linspace(0, 1, 20)[:, None]
    window = np.exp(-((time / (0.7 * tp)) ** 2))
    heave += window * (1.55 * hm0 * np.cos(2 * np.pi * time / tp) - heave)
    assert not clean(heave, rate, LIMITS).spikes.any()


@pytest.mark.parametrize("rate", [1.28, 2, 4, 10])
@pytest.mark.parametrize("m", [0.99, 0.9999, 1 - 1e-8])
def test_cnoidal_crests_are_untouched(rate, m):
    phase = np.arange(round(1800 * rate)) / rate / 11.7 % 1
    crests = ellipj(2 * ellipk(m) * (phase - 0.5), m)[1] ** 2
    heave = crests + np.array([[0], [0.003], [0.02]]) * np.random.default_rng(0).normal(size=phase.size)
    assert clean(heave, rate, LIMITS).spikes.sum(axis=1).tolist() == [0, 0, 0]


def test_a_wake_in_a_calm_is_untouched():
    wake = 0.4 * np.exp(-(((TIME - 900) / 10) ** 2)) * np.sin(2 * np.pi * TIME / 3.1)
    assert not clean(sea(0.05, 9, 20) + wake, 2, LIMITS).spikes.any()


@pytest.mark.parametrize("rate", [1.28, 4])
@pytest.mark.parametrize(("hm0", "tp"), [(0.02, 6), (0.05, 14), (0.15, 16), (0.4, 18)])
def test_rounded_calms_are_not_shredded(rate, hm0, tp):
    cleaned = clean(jonswap_seas(np.full(50, hm0), tp, rate).round(2), rate, LIMITS)
    assert not cleaned.spikes.any()
    assert cleaned.stuck.mean(axis=1).max() < 0.02


def test_stuck_stretches_become_gaps():
    heave = np.repeat(sea(2, 9).round(2), 4, axis=0)
    for record, length in zip(heave, (7, 12, 500, 2000), strict=True):
        record[1000 : 1000 + length] = record[1000]
    rows = measured("heave", heave).rows
    assert rows["n_stuck"].tolist() == [0, 12, 500, 2000]
    assert rows["coverage"] == pytest.approx(1 - rows["n_stuck"] / 3600)
    assert rows["qc_gaps"].tolist() == [1, 1, 3, 4]


def test_dropouts_of_pressure_change_neither_depth_nor_height():
    head = np.repeat(sea(1, 10, depth=10), 2, axis=0)
    head[1, 100::400] = 0
    rows = from_head(head).rows
    assert (rows["n_spikes"].tolist(), rows["qc"].tolist()) == ([0, 9], [1, 1])
    assert (rows["depth"][1], rows["hm0"][1]) == pytest.approx((rows["depth"][0], rows["hm0"][0]), rel=1e-3)


def test_horizontal_channels_are_cleaned_but_heading_is_not():
    values = sea(1, 9)
    values[0, 50], values[0, 100:200] = 300, 0
    channels = dict.fromkeys(("east", "u", "pitch", "heading"), values)
    cleaned = clean_horizontal(Records(np.zeros(1), 2, channels, Instrument(), np.zeros(1)), LIMITS).channels
    assert cleaned.pop("heading")[0, 50] == 300
    assert all(abs(found[0, 50]) < 1 and np.isnan(found[0, 100:200]).all() for found in cleaned.values())


def test_the_trace_marks_what_was_mended_even_in_a_failed_record():
    surface = np.cos(2 * np.pi * TIME / 8)
    distance = np.vstack([20 - surface] * 2)
    distance[:, 100], distance[:, 200], distance[1, 1000:] = 0, np.nan, np.nan
    found = traced("range", distance)
    assert [np.flatnonzero(marks).tolist() for marks in found.mended] == [[100, 200]] * 2
    assert found.elevation[:, :1000] == pytest.approx(np.vstack([surface[:1000]] * 2), abs=0.02)
