"""Kinds of file that could give a wrong number with no word of it, and refusals whose advice must be able to help."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from reading import START, outcome
from swellbook.core.variables import Flag
from swellbook.readers import rawfile
from swellbook.readers.interpret.flags import by_description

FOOT = 0.3048


def table(titles="Hs", cells=("1.5", "2.5"), above=""):
    stamps = (START + 3600 * np.arange(len(cells))).astype("M8[s]")
    return f"{above}\ntime,{titles}\n" + "".join(f"{stamp},{row}\n" for stamp, row in zip(stamps, cells, strict=True))


@pytest.mark.parametrize(
    ("title", "line", "factor"),
    [
        ("Hs", "# Hs in feet (20 min records)", FOOT),
        ("Hs", "# Wave heights in feet - 2024 deployment", FOOT),
        ("Hs", "# Heights are in feet, not metres", FOOT),
        ("Hs", "# Alturas en centímetros", 0.01),
        ("Hs", "# Wellenhöhe in cm", 0.01),
        ("heave", "# Surface elevation in feet above chart datum", FOOT),
        ("Hs", "# Units: feet", FOOT),
        ("Hs", "# Wave height accuracy (cm): 2\n# Wave data from a 70 cm Waverider", 1),
        ("heave", "# Elevation in cm (tide removed)", 0.01),
        ("Hs", "# Sensor height in feet\n# Buoy diameter 90 cm\n# ELEVATION [ft]: 12", 1),
    ],
)
def test_a_plain_sentence_with_a_unit_is_obeyed(tmp_path, title, line, factor):
    found = outcome(tmp_path, table(title, above=line))
    assert (next(iter(found.block.channels.values()))[0], found.told) == (1.5 * factor, "")


@pytest.mark.parametrize(
    "line",
    [
        "# Hs in feet until 2019",
        "# Heights were originally in feet",
        "# Heights are not in feet",
        "# Tide-corrected heights in cm",
        "# Heights and depths in feet",
        "# 20 min averages of height in feet",
        "# Highest wave height: 12 ft",
        "# Hs in tenths of a metre",
        "# Hs in 0.01 m",
        "# Water levels are in feet above MLLW",
        "# Heights in metres x 100",
    ],
)
def test_any_other_sentence_with_a_unit_is_told_and_not_obeyed(tmp_path, line):
    found = outcome(tmp_path, table(above=line))
    assert found.block.channels["hm0"][0] == 1.5 and "`units`" in found.told


def test_a_column_of_missing_values_is_no_unit(tmp_path):
    assert outcome(tmp_path, table("Hs,Tp", ["1.5,MM", "2.5,MM"])).block.channels["hm0"].tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    ("line", "is_fill", "is_told"),
    [
        ("Missing data are indicated by -5", True, False),
        ("_FillValue = -5.0", True, False),
        ("Valor nulo: -5", True, False),
        ("-5 = no data", True, False),
        ("Gaps filled by buoy WR-5", False, False),
        ("Data missing on 2024-03-5", False, False),
        ("Missing values: 3", False, False),
        ("Missing samples are written as 3", False, True),
        ("NoData=3", False, True),
        ("Missing whenever the air was below -5", False, True),
    ],
)
def test_a_number_in_a_sentence_is_a_fill_value_only_if_it_is_said_to_be(tmp_path, line, is_fill, is_told):
    found = outcome(tmp_path, table("heave (cm)", ["-5", "3"], f"# {line}"))
    assert (np.isnan(found.block.channels["heave"][0]), "`missing" in found.told) == (is_fill, is_told)


@pytest.mark.parametrize(
    ("meaning", "verdict"),
    [
        *((each, Flag.FAILED) for each in ("not_accepted", "did_not_pass", "non-valid", "NotGood", "unacceptable")),
        *((each, Flag.FAILED) for each in ("no_good", "bad_data_not_correctable", "qc_not_passed", "not_correct")),
        *((each, Flag.NOT_EVALUATED) for each in ("no_qc_performed", "not_evaluated", "not_yet_checked", "unverified")),
        *((each, Flag.GOOD) for each in ("no_errors", "not_rejected", "not_suspect", "probably_good_data")),
        ("probably_bad", Flag.SUSPECT),
        ("not_approved", None),
        ("good_but_not_calibrated", None),
    ],
)
def test_a_negated_word_is_never_matched_by_its_remainder(meaning, verdict):
    assert by_description(meaning) is verdict


def test_negated_flags_in_cells_and_in_titles(tmp_path):
    found = outcome(tmp_path, table("Hs,status", ["1,accepted", "2,not accepted"]))
    assert found.block.channels["qc"].tolist() == [1, 4]
    assert "provider_flags" in outcome(tmp_path, table("Hs,not_valid", ["1,1", "2,1"])).told


def test_a_negated_sense_is_not_obeyed(tmp_path):
    found = outcome(tmp_path, table("Hs,Dp", ["1,70", "2,80"], "# Directions are not going to"))
    assert (found.block.channels["dp"][0], found.told) == (70, "")
    assert "otherwise" in outcome(tmp_path, table("Hs,Dp", ["1,70", "2,80"], "# Directions are not coming from")).told


def dated(times, forms):
    return "time,Hs\n" + "".join(f"{time:{form}} {time:%H:%M},1.5\n" for time, form in zip(times, forms, strict=True))


def seconds(times):
    return times.values.astype("M8[s]").astype(float)


@settings(max_examples=25)
@given(st.integers(0, 365), st.integers(45, 75), st.integers(15, 30), st.booleans(), st.sampled_from([3, 12]))
def test_a_date_order_that_changes_is_followed(tmp_path_factory, first_day, days, change, day_first, hours):
    times = pd.date_range(
        pd.Timestamp(2018, 1, 1) + pd.Timedelta(days=first_day), periods=24 // hours * days, freq=f"{hours}h"
    )
    forms = np.where((np.arange(times.size) < 24 // hours * change) == day_first, "%d/%m/%Y", "%m/%d/%Y")
    found = outcome(tmp_path_factory.mktemp("dates"), dated(times, forms))
    assert_array_equal(found.block.time, seconds(times))
    assert "day first and month first" in found.told


@pytest.mark.parametrize(
    "forms",
    [
        lambda times: np.where(times.year < 2019, "%m/%d/%Y", "%d/%m/%Y"),
        lambda times: np.where(times.year < 2019, "%Y-%m-%d", "%d.%m.%Y"),
        # A spreadsheet that expects the month first swaps the dates that it can, and keeps the others as text.
        lambda times: np.where(times.day <= 12, "%m/%d/%Y", "%d/%m/%Y"),
        lambda times: np.where(times.day <= 12, "%Y-%d-%m", "%d/%m/%Y"),
        lambda times: np.where(times.day <= 12, "%Y-%d-%m", "%Y-%m-%d"),
    ],
)
@pytest.mark.parametrize("piece", [1 << 23, 40_000])
def test_other_ways_in_which_dates_change(tmp_path, monkeypatch, forms, piece):
    monkeypatch.setattr(rawfile, "PIECE_CHARACTERS", piece)
    times = pd.date_range("2018-10-14", "2019-01-09", freq="20min")
    assert_array_equal(outcome(tmp_path, dated(times, forms(times))).block.time, seconds(times))


def test_a_gap_or_a_monthly_record_is_no_change_of_order(tmp_path):
    gap = pd.date_range("2019-01-02", "2019-03-20", freq="6h").drop(
        pd.date_range("2019-01-05", "2019-02-04", freq="6h")
    )
    year = pd.date_range("2019", "2020", freq="6h")
    firsts, monthly = year[year.day == 1], pd.date_range("2019-01-01", periods=30, freq="MS")
    for times, form, keys in ((gap, "%m/%d/%Y", {}), (monthly, "%m/%d/%Y", {"date_order": "mdy"}), (firsts, "%F", {})):
        found = outcome(tmp_path, dated(times, [form] * times.size), **keys)
        assert (found.block.time.tolist(), found.told) == (seconds(times).tolist(), "")


@pytest.mark.parametrize("later", ["day 74 12:00,1.5", "2024-04-01 12:00,1.5,9,270", '2024-04-01 12:00,"1,50"'])
def test_a_third_of_a_file_is_never_just_called_damaged(tmp_path, later):
    assert outcome(tmp_path, table(cells=["1.25"] * 300) + f"{later}\n" * 20).block.damaged_rows == 20
    assert "150 of its 450 rows" in outcome(tmp_path, table(cells=["1.25"] * 300) + f"{later}\n" * 150).refusal


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ([355, 362.5, 10], [355, 2.5, 10]),
        ([400, 450, 500], [40, 90, 140]),
        ([350, 361, 361], [350, np.nan, np.nan]),
        ([350, 555, 999], [350, np.nan, np.nan]),
    ],
)
def test_directions_past_north(tmp_path, written, read):
    assert_array_equal(outcome(tmp_path, table("Hs,Dp", [f"1,{each}" for each in written])).block.channels["dp"], read)


def test_radians_are_told_until_the_unit_is_given(tmp_path):
    content = table("Hs,Dp", [f"1,{each:.4f}" for each in np.radians([250, 260, 270, 280])])
    assert "radians" in outcome(tmp_path, content).told
    for found in (outcome(tmp_path, content, units={"dp": "rad"}), outcome(tmp_path, f"# Angles in radians{content}")):
        assert_allclose(found.block.channels["dp"], [250, 260, 270, 280], atol=0.01)
        assert not found.told


@pytest.mark.parametrize(("rows", "kept"), [(slice(20, 24), 46), (slice(0, 4), 50)])
def test_a_few_rows_decades_from_the_others_are_told(tmp_path, rows, kept):
    lines = table(cells=["1.5"] * 50).splitlines(keepends=True)[2:]
    lines[rows] = [line.replace("2024", "1980") for line in lines[rows]]
    found = outcome(tmp_path, "time,Hs\n" + "".join(lines))
    assert found.block.time.size == kept and "1980" in found.told


@pytest.mark.parametrize(
    "line",
    [
        *("All times in Hawaii time", "Recorded 10 hours ahead of UTC", "Add 8 hours to get UTC", "Tijd in MET"),
        "All times are UTC. Local time is UTC+10.",
    ],
)
def test_a_zone_in_other_words_is_told(tmp_path, line):
    found = outcome(tmp_path, table(above=line))
    assert found.block.time[0] == START and "`timezone`" in found.told


@pytest.mark.parametrize("line", ["9.99 = missing", "Missing: 9.99", "Valeur manquante : 9,99"])
def test_a_small_fill_value_of_nines(tmp_path, line):
    assert_array_equal(
        outcome(tmp_path, table(cells=["9.99", "7"], above=f"# {line}")).block.channels["hm0"], [np.nan, 7]
    )


def test_a_list_of_units_and_the_name_of_a_place(tmp_path):
    found = outcome(tmp_path, table("Hs,Tp,Dp", ["1,9,70", "2,9,80"], "# Data from West Bay\n# Units: feet, s, deg"))
    assert ([each[0] for each in found.block.channels.values()], found.told) == ([FOOT, 9, 70], "")


def test_directions_in_tenths_of_a_degree_are_told(tmp_path):
    assert "tenths" in outcome(tmp_path, table("Hs,Dp", [f"1,{2000 + 10 * row}" for row in range(6)])).told


@pytest.mark.parametrize(
    "times", [pd.date_range("2023", periods=200), pd.date_range("2023-03-12", periods=48, freq="h")]
)
def test_daily_rows_and_a_single_day_that_a_spreadsheet_has_swapped(tmp_path, times):
    found = outcome(tmp_path, dated(times, np.where(times.day <= 12, "%m/%d/%Y", "%d/%m/%Y")))
    assert_array_equal(found.block.time, seconds(times))


def test_a_date_in_parts_beside_a_clock(tmp_path):
    found = outcome(tmp_path, "Year,m,d,Time,Time zone,Hs\n2024,3,15,12:00,UTC,1.5\n2024,3,15,13:00,UTC,1.6\n")
    assert (found.block.time.tolist(), found.told) == ([START, START + 3600], "")


def test_a_written_utc_overrules_the_files_zone(tmp_path):
    found = outcome(tmp_path, table(above="Time zone: UTC+10"), timezone="UTC")
    assert (found.block.time[0], found.receipt.conventions["time zone"]) == (START, "UTC, set by the user")
    assert not outcome(tmp_path, "0,1,2,3\n" * 9, "a}2024-03-15T12h00Z.raw", timezone="UTC").told


def test_h13_that_is_stored_as_hm0_is_told(tmp_path):
    content = table(above="# Hs: mean of the highest third of the waves")
    assert "H1/3" in outcome(tmp_path, content).told
    found = outcome(tmp_path, content, columns={"h13": "Hs"})
    assert (list(found.block.channels), found.told) == (["h13"], "")


@pytest.mark.parametrize("line", ["# a long story of this deployment", "coefficients of the sensor: 1.5 2.5"])
def test_a_header_of_any_length(tmp_path, line):
    found = outcome(tmp_path, table(above="# Hs in feet\n" + f"{line}\n" * 4000))
    assert found.block.channels["hm0"].tolist() == [1.5 * FOOT, 2.5 * FOOT]


def test_a_grid_cell_of_zeros_is_land(tmp_path):
    heights = (("time", "lat", "lon"), np.tile([[0.0, 1.5]], (3, 1, 1)))
    grid = xr.Dataset(
        {"hs": heights}, {"time": pd.date_range("2024", periods=3, freq="h"), "lat": [50], "lon": [1, 1.1]}
    )
    found = outcome(tmp_path, bytes(grid.to_netcdf(engine="scipy")), latitude=50, longitude=1)
    assert found.block.channels["hm0"].tolist() == [1.5] * 3 and "land" in found.told


@pytest.mark.parametrize(
    "above",
    [
        "Start time: 2024-03-15 12:00:00 UTC\nSample rate: 2 Hz",
        "# start = 2024-03-15T22:00:00+10:00\n# Sampling interval: 500 ms",
        "Start date: 15/03/2024\nStart time: 13:00:00\nTime zone: CET\nSampling frequency (Hz): 2",
    ],
)
@pytest.mark.parametrize("rows", ["heave (m)\n0.1\n0.2\n0.3\n", "t (s),heave\n0,0.1\n0.5,0.2\n1,0.3\n"])
def test_a_start_and_a_rate_above_the_header(tmp_path, above, rows):
    found = outcome(tmp_path, f"{above}\n{rows}")
    assert ((found.block.time - START).tolist(), found.told) == ([0, 0.5, 1], "")


def test_a_key_overrules_the_start_or_rate_of_a_file_with_a_notice(tmp_path):
    content = "Start: 15/03/2024 12:00\nSample rate,2,Hz\n0.1\n0.2\n0.3\n"
    assert outcome(tmp_path, content, columns={"heave": 1}).block.time.tolist() == [START, START + 0.5, START + 1]
    found = outcome(tmp_path, content, columns={"heave": 1}, sample_rate=4, start_time="2024-03-15T13:00Z")
    assert found.block.time[1] == START + 3600.25 and "`sample_rate`" in found.told and "`start_time`" in found.told


def test_each_burst_counts_from_its_own_start(tmp_path):
    bursts = "".join(f"Start time: 2024-03-15 {hour}:00:00\nheave (m)\n0.1\n0.2\n" for hour in (12, 13, 14))
    found = outcome(tmp_path, f"Sample rate: 2 Hz\n{bursts}")
    assert (found.block.time - START).tolist() == [0, 0.5, 3600, 3600.5, 7200, 7200.5]


@pytest.mark.parametrize("titles", ["time,Hs", "time,Hs,Tp,Tz"])
def test_a_zone_in_a_small_table_above(tmp_path, titles):
    above = "latitude,longitude,utc_offset_seconds,timezone\n52.5,4.1,3600,Europe/Berlin\n\n"
    rows = "".join(f"2024-07-01T{hour}:00{',2' * titles.count(',')}\n" for hour in (12, 13))
    found = outcome(tmp_path, f"{above}{titles}\n{rows}")
    assert (found.block.time[0], found.told) == (pd.Timestamp("2024-07-01T11:00").timestamp(), "")


@pytest.mark.parametrize(
    "titles",
    [
        "Fecha (GMT);Altura Signif. del Oleaje(m);Periodo de Pico(s);Direcc. Media de Proced.(0=N,90=E);Hmax",
        "Date;Hauteur significative (m);Période de pic (s);Direction moyenne (°);Hauteur maximale (m)",
        "Data;Altura significativa (m);Período de pico (s);Direção média (graus);Altura máxima (m)",
        "Zeit;Signifikante Wellenhöhe [m];Peakperiode [s];Mittlere Wellenrichtung [Grad];Maximale Wellenhöhe [m]",
        "Tijd;Significante golfhoogte (m);Piekperiode (s);Gemiddelde golfrichting (graden);Maximale golfhoogte (m)",
    ],
)
@pytest.mark.parametrize("rest", ["", " 00", " 00 00"])
def test_the_titles_of_other_languages_and_stamps_with_blanks(tmp_path, titles, rest):
    found = outcome(tmp_path, f"{titles}\n2024 03 15 12{rest};1.5;9;270;2.5\n2024 03 15 13{rest};1.6;9;270;2.6\n")
    assert {name: values[0] for name, values in found.block.channels.items()} == {
        "hm0": 1.5,
        "hmax": 2.5,
        "tp": 9,
        "dm": 270,
    }
    assert (found.block.time.tolist(), found.told) == ([START, START + 3600], "")


@pytest.mark.parametrize(
    ("content", "has", "lacks"),
    [
        ("0.1\n0.2\n0.3\n", "{ heave = 1 }", "time ="),
        ("heave\n0.1\n0.2\n", "`start_time`", "`columns`"),
        ("".join(f"BLOCK {n} 12\n1 2 3 4 5\n6 7 8\n0.5 0.25\n" for n in range(30)), "not known", "`columns`"),
        ("<data>\n" + "<row> 1 2 </row>\n" * 20 + "</data>\n", "XML", "`columns`"),
        (b"\x00\x01\x02\x03" * 99, "none of the known formats", "`columns`"),
    ],
)
def test_a_refusal_advises_only_what_could_help(tmp_path, content, has, lacks):
    refusal = outcome(tmp_path, content).refusal
    assert has in refusal and lacks not in refusal
