"""Notices and the keys that settle them, as `read`, `analyze` and `init` show them."""

import tomllib

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal
from typer.testing import CliRunner

import swellbook
from spotters import SECTIONS
from swellbook.core.errors import ConfigError
from swellbook.core.settings import Settings
from swellbook.onboarding.draft import draft
from swellbook.onboarding.survey import survey
from swellbook.store.recipe import _differences
from swellbook.theory.dispersion import pressure_response
from swellbook_flows.cli import app
from swellbook_flows.display import decimals_for

SECONDS = np.arange(3600) / 2
WAVE = 0.5 * np.cos(2 * np.pi * SECONDS / 8)
HM0, DBAR, AIR = 2**0.5, 1025 * 9.81 / 1e4, 10.1325
# Metres of water over a sensor 0.5 m above the bed, in 15 m.
HEAD = 14.5 + WAVE * pressure_response(1 / 8, 15.0, -14.5)
CODED = "time,site,Hs,Code\n" + "".join(
    f"2024-03-15 {hour}:00,{site},1.{hour},{7 * (hour == 13)}\n" for site in "AB" for hour in (12, 13, 14)
)


def samples(folder, columns):
    time = pd.Timestamp("2024-03-15 12:00") + pd.to_timedelta(SECONDS, "s")
    pd.DataFrame({"time": time, **columns}).to_csv(folder / "a.csv", index=False, float_format="%.4f")
    return folder / "a.csv"


def written(folder, text):
    (folder / "a.csv").write_text(text)
    return folder / "a.csv"


def test_python_gets_an_attribute_and_one_warning(tmp_path):
    path = written(tmp_path, CODED + "2024-03-1#,A,1,0\n")
    for function in (swellbook.read, swellbook.analyze):
        with pytest.warns(UserWarning, match="`Code`") as caught:
            lines = function(path, select={"site": "A"}).attrs["notices"].splitlines()
        assert len(caught) == 1 and len(lines) == 2 and "1 damaged row" in lines[1]
    assert "notices" not in swellbook.analyze(written(tmp_path, CODED), select={"site": "A"}, ignore="Code").attrs


def test_the_flags_of_analyze(tmp_path):
    command = ["analyze", str(written(tmp_path, CODED)), "--select", "site=A", "--output", "csv"]
    told = CliRunner().invoke(app, command)
    assert told.exit_code == 0 and "`Code`" in told.stderr and "Code" not in told.stdout
    assert not CliRunner().invoke(app, [*command, "--ignore", "Code"]).stderr
    settled = CliRunner().invoke(app, [*command, "--provider-flags", "column=Code,failed=4,7", "--modelled"])
    states = pd.read_csv(written(tmp_path, settled.stdout))
    assert (states.qc_provider.tolist(), set(states.origin), settled.stderr) == ([1, 4, 1], {5}, "")


def test_init_shows_the_receipt_and_drafts_the_keys(tmp_path):
    assert '# select = { site = "A" }' in draft(survey([str(written(tmp_path, CODED))]), tmp_path)
    text = draft(survey([str(written(tmp_path, CODED.partition("2024-03-15 12:00,B")[0]))]), tmp_path)
    assert all(part in text for part in ("column `Hs`: used as hm0", "# CHECK: `Code`", "# modelled = true"))
    assert text.count("# ignore = ") == text.count('# ignore = ["Code"]') == 1
    keys = tomllib.loads(text.replace("# provider_flags", "provider_flags"))["stations"].popitem()[1]
    assert keys["provider_flags"]["column"] == "Code"


def test_pressure_comes_before_a_level_that_was_made_from_it(tmp_path):
    path = samples(tmp_path, {"Sea pressure (dbar)": HEAD * DBAR, "Water level (m)": HEAD})
    assert swellbook.analyze(path, sensor_height=0.5).hm0.item() == pytest.approx(HM0, rel=0.01)
    with pytest.warns(UserWarning, match="`sensor_height`"):
        swellbook.analyze(path)
    with pytest.warns(UserWarning, match="`sensor_height` is set"):
        swellbook.analyze(samples(tmp_path, {"Water level (m)": HEAD}), sensor_height=0.5)


@pytest.mark.parametrize(("title", "air", "atmosphere"), [("Abs P (dbar)", 0, "gauge"), ("P gauge (dbar)", AIR, 1013)])
def test_depth_and_atmosphere_outweigh_a_label(tmp_path, title, air, atmosphere):
    path = samples(tmp_path, {title: HEAD * DBAR + air})
    for keys in ({"depth": 15}, {"atmosphere": atmosphere}):
        with pytest.warns(UserWarning, match="`atmosphere`"):
            assert swellbook.analyze(path, sensor_height=0.5, **keys).hm0.item() == pytest.approx(HM0, rel=0.01)


def test_a_logger_on_deck_is_not_taken_for_a_gauge_in_ten_metres(tmp_path):
    path = samples(tmp_path, {"Abs P (dbar)": AIR + np.random.default_rng(1).normal(0, 1e-3, SECONDS.size)})
    assert swellbook.analyze(path, sensor_height=0.5, depth=10).qc_dry.item() == 4


def test_declination_turns_only_what_is_magnetic(tmp_path):
    path = written(tmp_path, "time,Hs,Dp (deg magnetic),Dm (deg true)\n2024-03-15 12:00,1.1,250,250\n")
    states = swellbook.analyze(path, declination=15)
    assert (states.dp.item(), states.dm.item()) == (265, 250)
    with pytest.warns(UserWarning, match="`declination`"):
        swellbook.analyze(path)
    eastward = 0.5 * np.sin(2 * np.pi * SECONDS / 8) * np.array([[0.8], [0.6]])
    path = samples(tmp_path, {"heave": WAVE, "east (m, true)": eastward[0], "north (m, true)": eastward[1]})
    assert swellbook.analyze(path, declination=15).dp.item() == pytest.approx(180 + np.degrees(np.arctan2(8, 6)), abs=1)


def test_gps_has_false_long_waves_removed_in_any_format():
    noise = signal.sosfilt(SECTIONS, np.random.default_rng(1).normal(size=SECONDS.size).cumsum())
    heave = 0.5 * np.cos(2 * np.pi * SECONDS / 4) + 0.15 * noise / noise.std()
    dataset = xr.Dataset({"heave": ("time", heave)}, {"time": pd.to_datetime(SECONDS, unit="s")})
    assert swellbook.analyze(dataset).hm0.item() > 1.04 * HM0
    assert swellbook.analyze(dataset, gps=True).hm0.item() == pytest.approx(HM0, rel=0.015)


def test_modelled_is_not_passed_over_in_silence(tmp_path):
    with pytest.warns(UserWarning, match="`modelled` is not applied"):
        swellbook.analyze(samples(tmp_path, {"heave": WAVE}), modelled=True)


def test_ignore_is_no_change_of_recipe():
    assert _differences(Settings(), Settings(ignore="Remark", gps=True)) == {"gps": (False, True)}


def test_the_grid_has_a_limit(tmp_path):
    with pytest.raises(ConfigError, match="`segment_length`"):
        swellbook.analyze(tmp_path, segment_length=86400, band=(0, 50))


@pytest.mark.parametrize(("values", "decimals"), [([0.0663, 0.01], 4), ([0.02, 1.5], 2), ([0.4], 2), ([np.nan, 0], 2)])
def test_small_waves_get_more_digits(values, decimals):
    assert decimals_for(values) == decimals
