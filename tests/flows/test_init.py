import tomllib

import numpy as np
import pytest

import swellbook
from sites import T0, Site, cli, waves
from swellbook.core.errors import NoWaves
from swellbook.onboarding.draft import draft
from swellbook.onboarding.survey import survey


def bursts(count):
    return np.concatenate([waves(600, T0 + 3600 * number) for number in range(count)], axis=1)


def stations(site):
    text = draft(survey([str(site.raw)]), site.folder)
    return text, tomllib.loads(text)["stations"]


def test_the_configuration_runs_as_it_is_and_is_never_overwritten(site):
    site.write("b 1.csv", *bursts(3))
    (site.raw / "notes.txt").write_text("Deployed from the pier.\n")
    done = cli("init", "raw", cwd=site.folder)
    assert all(
        fact in done.stdout for fact in ("format table", "heave", "2 Hz", "2023-12-31T23:00:00Z", "every 3600 s")
    )
    assert "FILL IN" not in done.stdout
    assert cli("run", "swellbook.toml", "--direct", cwd=site.folder).returncode == 0
    assert swellbook.open_archive(site.folder / "swellbook.toml", "raw").coverage.values.tolist() == [1, 1, 1]
    assert cli("init", "raw", cwd=site.folder).returncode == 2


def test_instruments_become_stations_and_only_the_unknowable_is_marked(site):
    time, head = waves(3600)
    site.write("buoy_01.csv", time, head)
    site.write("logger_01.csv", time, 15 + head, "absolute pressure (dbar)")
    site.write("air.csv", [T0, T0 + 3600], [1000, 1001], "air pressure (hPa)")
    text, found = stations(site)
    assert found == {
        "raw": {"files": "raw/buoy_*.csv"},
        "raw-2": {"files": "raw/logger_*.csv", "atmosphere": "raw/air*.csv"},
    }
    assert text.count("FILL IN") == 1 and "# sensor_height =" in text


def test_an_open_unit_is_marked_with_its_key(site):
    site.write("p.csv", *waves(600), "pressure")
    assert "# units = " in stations(site)[0]


def test_a_folder_without_waves_gets_the_reasons(site):
    (site.raw / "a.csv").write_text("")
    with pytest.raises(NoWaves, match="empty"):
        stations(site)


def test_analyze_finds_bursts_by_itself_but_not_in_drop_outs(site):
    assert swellbook.analyze(site.write("a.csv", *bursts(3))).coverage.values.tolist() == [1, 1, 1]
    time, heave = waves(1800)
    kept = abs(time - T0 - 900) > 90
    assert swellbook.analyze(site.write("b.csv", time[kept], heave[kept])).coverage.item() == pytest.approx(
        0.9, abs=1e-3
    )


def test_run_says_when_clock_records_fail_for_being_bursts(tmp_path):
    site = Site(tmp_path, record_length=1800)
    site.write("a.csv", *bursts(3))
    assert 'records = "bursts"' in site.run().remarks()[0]


def test_whole_half_hours_with_others_missing_stay_on_the_clock(site):
    for number in (0, 2):
        site.write(f"{number}.csv", *waves(1799, T0 + 1800 * number))
    assert "records" not in stations(site)[1]["raw"]
