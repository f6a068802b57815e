from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simulated_seas import TIME, from_head, measured, sea
from swellbook.core.samples import Instrument
from swellbook.core.variables import GROUPS, VARIABLES


def test_a_sine_gives_every_variable():
    found = measured("heave", np.cos(2 * np.pi * TIME / 8) + TIME / 500, depth=10, latitude=50, longitude=-4)
    expected = {"hm0": 2 * np.sqrt(2), "tp": 8, "h13": 2, "tz": 8, "n_waves": 224, "kurtosis": 1.5, "end": 1800}
    expected |= {"power": 1025 * 9.81 * 7.1795 / 2, "qc": 1, "coverage": 1, "depth": 10, "sample_rate": 2}
    assert {name: found.rows[name][0] for name in expected} == pytest.approx(expected, rel=1e-3)
    assert found.waves["wave_start"] == pytest.approx(2 + 8 * np.arange(224), abs=0.01)
    assert set(found.waves) == {name for name, v in VARIABLES.items() if v.shape == "wave"}
    own = (v for group in ("from moments", "wave by wave", "pressure") for v in GROUPS[group])
    unset = {v.name for v in own if np.isnan(found.rows[v.name][0])}
    assert unset == {"h01pct", "cutoff", "tail_share"}


@pytest.mark.parametrize(("rate", "smoothing"), [(1.28, 1), (1.2799, 3), (1.333, 1), (4, 2)])
def test_the_stored_spectrum_holds_hm0_and_stops_with_the_instrument(rate, smoothing):
    rows = measured("heave", sea(2, 9), rate, Instrument(band=(0.025, 0.58)), smoothing=smoothing).rows
    assert 4 * np.sqrt(np.nansum(rows["efth"]) * 0.005 * smoothing) == pytest.approx(rows["hm0"][0], rel=1e-5)
    assert np.isfinite(rows["efth"][0, : 108 // smoothing]).all()
    assert np.isnan(rows["efth"][0, 113 // smoothing :]).all()


def test_the_limits_hold_the_true_height_and_clean_seas_pass():
    rows = measured("heave", sea(3, 10, 1000)).rows
    assert 0.92 <= np.mean((rows["hm0_lower"] < 3) & (rows["hm0_upper"] > 3)) <= 0.98
    assert (rows["qc"] == 1).all()


def test_gaps():
    heave = np.repeat(sea(2, 10), 6, axis=0)
    heave[1, 500:504] = heave[1, 0] = heave[2, 1000:1400] = heave[3, :1900] = np.nan
    heave[4, np.arange(3600) % 300 < 5] = np.nan
    heave[5, :2700][np.arange(2700) % 300 < 5] = np.nan
    rows = measured("heave", heave).rows
    assert rows["qc_gaps"].tolist() == [1, 1, 3, 4, 4, 3]
    assert rows["coverage"][2] == pytest.approx(8 / 9)
    assert rows["dof"][0] == rows["dof"][1] > rows["dof"][2]
    assert rows["hm0"][1] == pytest.approx(rows["hm0"][0], rel=0.002)


@pytest.mark.parametrize(
    "analyse", [from_head, *(partial(measured, name) for name in ("heave", "range", "acceleration"))]
)
@pytest.mark.parametrize("rate", [0.01, 2])
@pytest.mark.parametrize("size", [1, 8, 399, 3600])
def test_records_without_waves_fail_with_nan(analyse, rate, size):
    values = np.array([np.full(size, fill) for fill in (0, 5, np.nan, np.inf, 5)])
    values[4] += np.random.default_rng(1).normal(0, 0.01, size)
    found = analyse(values, rate=rate)
    assert (found.rows["qc"] == 4).all()
    assert all(np.isnan(found.rows[name]).all() for name in ("hm0", "efth", "n_waves", "power", "cutoff"))
    assert found.wave_offsets.tolist() == [0] * 6


@settings(max_examples=6)
@given(st.integers(0, 1000), st.booleans())
def test_a_record_does_not_depend_on_its_batch(seed, pressure):
    values = np.vstack([sea(1 + i / 4, 6 + 2 * i, seed=seed + i, depth=5 + 3 * i) for i in range(5)])
    values[1, seed : seed + 90] = values[3] = np.nan
    values += np.random.default_rng(seed).normal(0, 0.003, values.shape)

    def analyse(part):
        return from_head(part, noise=0) if pressure else measured("heave", part)

    batch = analyse(values)
    for i, record in enumerate(values):
        alone = analyse(record)
        for name in set(alone.rows) - {"time", "end"}:
            np.testing.assert_array_equal(batch.rows[name][i], alone.rows[name][0], name)
        for name, waves in alone.waves.items():
            np.testing.assert_array_equal(batch.waves[name][slice(*batch.wave_offsets[i : i + 2])], waves)
