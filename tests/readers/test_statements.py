"""What a file states is obeyed, and what it leaves open is told."""

import io
from datetime import date

import numpy as np
import openpyxl
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from reading import START, outcome
from swellbook.readers import rawfile

HOURS = START + 3600 * np.arange(2)
FOOT = 0.3048


def table(titles="Hs", *cells, above="", time="time"):
    cells = cells or ("1.5", "2.5")
    return f"{above}{time},{titles}\n" + "".join(f"2024-03-15 {12 + at}:00,{row}\n" for at, row in enumerate(cells))


@pytest.mark.parametrize(
    ("content", "hours_east"),
    [
        (table(time="Time (Australia/Brisbane)"), 10),
        (table(time="time_aest"), 10),
        (table(time="Time (UTC+5.5)"), 5.5),
        (table(time="Local time (UTC\N{MINUS SIGN}03:00)"), -3),
        (table(above="Time zone: UTC+10:00\n"), 10),
        (table(above="Timezone,Europe/Berlin\n"), 1),
        (table(above="# UTC offset: -5\n"), -5),
        (table(above="All times are Pacific Standard Time\n"), -8),
        (table(above="# Times in AEST\n", time="Time (local)"), 10),
        (table(above="Downloaded: 2024-04-01 09:30 EDT\n# Tz: zero-crossing period\n"), 0),
        (table("tz_cd,Hs", "EST,1", "EST,2"), -5),
        (table("Zone,Hs", "Asia/Tokyo,1", "Asia/Tokyo,2"), 9),
        (table("UTC offset,Hs", "9.5,1", "9.5,2"), 9.5),
        (table("Hs,Tz", "1,7", "2,8"), 0),
    ],
)
def test_a_stated_zone(tmp_path, content, hours_east):
    found = outcome(tmp_path, content)
    assert_array_equal(found.block.time, HOURS - 3600 * hours_east)
    assert not found.told


@pytest.mark.parametrize(
    "content",
    [
        table(time="Time (CST)"),
        table(time="Local time"),
        table(time="Time (Sydney)"),
        table(time="Time (EST/EDT)"),
        table(above="Times are local, not UTC\n"),
        table(above="Time zone: Lisbon\n"),
        table(above="Start time: 2024-03-15 12:00 AEST\n"),
        table("tz,Hs", "CST,1", "CST,2"),
    ],
)
def test_an_unclear_zone_is_told_until_the_key_settles_it(tmp_path, content):
    assert "`timezone`" in outcome(tmp_path, content).told
    found = outcome(tmp_path, content, timezone="+08:00")
    assert (found.block.time[0], found.told) == (START - 8 * 3600, "")


def test_timezone_overrules_a_label_but_not_a_stamp_and_both_are_told(tmp_path):
    labelled = outcome(tmp_path, table(time="time (UTC)"), timezone="+02:00")
    stamped = outcome(tmp_path, table().replace(":00,", ":00Z,"), timezone="+02:00")
    fixed = outcome(tmp_path, "0,1,2,3\n" * 9, "a}2024-03-15T12h00Z.raw", timezone="+02:00")
    assert [each.block.time[0] - START for each in (labelled, stamped, fixed)] == [-7200, 0, 0]
    assert all("`timezone`" in each.told for each in (labelled, stamped, fixed))
    assert not outcome(tmp_path, table(time="time (CET)"), timezone="Europe/Paris").told


@pytest.mark.parametrize(
    ("titles", "stamp"),
    [
        ("Date,Time,AM/PM", "03/15/2024,{}:00,{}"),
        ("year,month,day,hour,half", "2024,3,15,{},{}"),
        ("time", "3/15/2024 {}:00:00\N{NARROW NO-BREAK SPACE}{}"),
        ("Date Time AMPM", "03/15/2024 {}:00 {}"),
        ("date,hour,minute,half", "2024-03-15,{},0,{}"),
    ],
)
def test_morning_and_afternoon(tmp_path, titles, stamp):
    rows = [stamp.format(*each) + ",1\n" for each in ((12, "AM"), (11, "AM"), (12, "PM"), (1, "PM"))]
    text = f"{titles},Hs\n{''.join(rows)}"
    found = outcome(tmp_path, text.replace(",", " ") if " " in titles else text)
    assert ((found.block.time - START) / 3600).tolist() == [-12, -1, 0, 1] and not found.told


def test_a_year_of_two_digits_is_never_in_the_future(tmp_path):
    for year in (date.today().year, date.today().year - 98):
        time = outcome(
            tmp_path, f"time,Hs\n01-Jan-{year % 100:02} 00:00,1\n01-Jan-{year % 100:02} 01:00,2\n"
        ).block.time
        assert time[0] == np.datetime64(str(year), "s").astype(float)


@pytest.mark.parametrize(
    ("content", "factor"),
    [
        (table("Hs (in feet)"), FOOT),
        (table("Hs (wave height in ft)"), FOOT),
        (table(above=",ft\n"), FOOT),
        (table(above="Wave heights in feet, periods in seconds\n"), FOOT),
        (table(above="# Units: cm\n"), 0.01),
        (table(above="Units,cm\n"), 0.01),
        (table(above="# Hs: significant wave height [ft]\n"), FOOT),
        (table(above="# Hs,significant height,ft\n"), FOOT),
        (table(above="Water depth: 30 ft\nAnemometer height in feet\nFormat: yyyy-mm-dd hh:mm\n"), 1),
        (table("Hs,unit", "1.5,ft", "250,cm"), [FOOT, 1]),
        (table("Hs units,Hs", "mm,1.5", "mm,2.5"), 0.001),
    ],
)
def test_a_stated_unit(tmp_path, content, factor):
    found = outcome(tmp_path, content)
    assert_allclose(found.block.channels["hm0"], np.array([1.5, 2.5]) * factor)
    assert not found.told


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (table("Hs (m x100)"), {}),
        (table("Hs (dm)"), {}),
        (table(above="Scale factor: 0.01\n"), {}),
        (table("Hs (ft)") + table().replace("-15", "-16"), {}),
        (table("Hs,Dp (deg rel. to shore)", "1,70", "2,80"), {}),
        (table("Hs (m)", above="# Hs in feet\n"), {}),
        (table(above="Feet are used throughout\n"), {}),
        (table() + "# Heights are in feet\n", {}),
        (table("Hs (m)"), {"units": {"hm0": "ft"}}),
    ],
)
def test_a_unit_in_doubt_is_told(tmp_path, content, keys):
    assert "`units`" in outcome(tmp_path, content, **keys).told


@pytest.mark.parametrize(
    ("title", "above", "keys", "first"),
    [
        ("heave (m positive down)", "", {}, -1.5),
        ("heave (+ve down)", "", {}, -1.5),
        ("z", "# z is positive downwards\n", {}, -1.5),
        ("z", "# positive up, negative down\n", {}, 1.5),
        ("z", "# depth is positive down\n", {}, 1.5),
        ("z", "", {"units": {"heave": "cm positive down"}}, -0.015),
    ],
)
def test_which_way_is_up(tmp_path, title, above, keys, first):
    found = outcome(tmp_path, table(title, above=above), **keys)
    assert (found.block.channels["heave"][0], found.told) == (first, "")


@pytest.mark.parametrize(
    ("title", "above", "keys", "first"),
    [
        ("Dp (going to)", "", {}, 250),
        ("Dp", "Directions: degrees, going to\n", {}, 250),
        ("Dp", "# oceanographic convention\n", {}, 250),
        ("Dp", "# Wave direction is that from which they propagate; current direction is towards\n", {}, 70),
        ("Dp", "# Directions are relative to true north, rounded to whole degrees\n", {}, 70),
        ("angle", "", {"columns": {"dp": "angle"}, "units": {"dp": "degree cartesian towards"}}, 200),
    ],
)
def test_which_way_waves_go(tmp_path, title, above, keys, first):
    found = outcome(tmp_path, table(f"Hs,{title}", "1,70", "2,80", above=above), **keys)
    assert (found.block.channels["dp"][0], found.told) == (first, "")


@pytest.mark.parametrize(("title", "above"), [("Dp (deg CCW from East)", ""), ("Dp", "# directions anticlockwise\n")])
def test_an_angle_from_another_axis_is_left_out_and_told(tmp_path, title, above):
    found = outcome(tmp_path, table(f"Hs,{title}", "1,70", "2,80", above=above))
    assert "dp" not in found.block.channels and title in found.told


def test_fill_values(tmp_path):
    assert np.isnan(outcome(tmp_path, table("Hs,Dp", "1,-9.00", "2,80")).block.channels["dp"][0])
    assert outcome(tmp_path, table("Hs,Dp", "1,-9", "2,-80")).block.channels["dp"].tolist() == [351, 280]
    assert np.isnan(outcome(tmp_path, table("z", "-9.99", "1", above="# Missing: -9.99\n")).block.channels["heave"][0])


def test_attributes_state_things_too(tmp_path):
    variables = {"Hs": ("time", [1.0, 2]), "Dp": ("time", [70.0, 80], {"comment": "direction waves travel to"})}
    time = ("time", HOURS, {"units": "seconds since 1970-01-01"})
    xr.Dataset(variables, {"time": time}, {"time_zone": "AEST", "comment": "heights in cm"}).to_netcdf(tmp_path / "b")
    found = outcome(tmp_path, (tmp_path / "b").read_bytes())
    assert [found.block.time[0], *(each[0] for each in found.block.channels.values())] == [START - 36000, 0.01, 250]
    assert not found.told


@pytest.mark.parametrize("first_blank", [0, 1, 250])
def test_a_blank_in_a_column_of_fixed_width_is_missing(tmp_path, first_blank):
    header = "Date       Time        Hs     Tp     Tz  Remarks"
    times = (START + 3600 * np.arange(300)).astype("M8[s]")
    blank = (np.arange(300) >= first_blank) & (np.arange(300) % 3 != 2)
    rows = (
        f"{str(time)[:16].replace('T', ' ')}     1.85    {'   ' if lacks else 9.5}    7.5  {'hull wiped' * (at == 9)}\n"
        for at, (time, lacks) in enumerate(zip(times, blank, strict=True))
    )
    block = outcome(tmp_path, f"{header}\n{'-' * 48}\n{''.join(rows)}").block
    assert_array_equal(list(block.channels.values()), [[1.85] * 300, np.where(blank, np.nan, 9.5), [7.5] * 300])


def test_short_rows_that_stand_in_no_columns_are_told(tmp_path):
    text = "time Hs Tp Tz\n" + "".join(f"2024-03-15T{hour}:00 1.5 {'9.5 ' * (hour % 2)}7\n" for hour in range(10, 20))
    assert "fewer fields" in outcome(tmp_path, text).told


@pytest.mark.parametrize(
    ("later", "row", "hours_east"),
    [
        ("time,Tp,Hs", "9,2", 0),
        ("time,Hs (cm),Tp", "200,9", 0),
        ("time,Hs,Tp\n,cm,s", "200,9", 0),
        ("# time,Hmax,Tp,Hs", "3,9,2", 0),
        ("# Time zone: UTC-1\ntime,Hs,Tp", "2,9", -1),
        ("Export 2\ntime,Hs,Tp", "2,9", 0),
    ],
)
@pytest.mark.parametrize("count", [3, 6000])
def test_a_header_that_changes_on_the_way(tmp_path, monkeypatch, later, row, hours_east, count):
    times = START + 3600 * np.arange(count + 9)
    first = "time,Hs,Tp\n" + "".join(f"{time},2,9\n" for time in times[:count].astype("M8[s]"))
    monkeypatch.setattr(rawfile, "PIECE_CHARACTERS", len(first) + 2)
    stamps = (times[count:] + 3600 * hours_east).astype("M8[s]")
    found = outcome(tmp_path, f"{first}{later}\n" + "".join(f"{stamp},{row}\n" for stamp in stamps))
    assert_array_equal(found.block.time, times)
    assert (found.block.channels["hm0"] == 2).all() and (found.block.channels["tp"] == 9).all() and not found.told


@pytest.mark.parametrize("later", ["time,Periode", "Zeitpunkt,Periode"])
def test_a_later_header_that_is_not_understood_is_told(tmp_path, later):
    assert outcome(tmp_path, f"{table()}{later}\n2024-03-15 14:00,9\n").told


def test_titles_that_stand_beside_their_numbers(tmp_path):
    rows = (f"2024-03-15 {12 + at}:00      1.50      {'   ' if at % 2 else 9.5}       7.5\n" for at in range(4))
    block = outcome(tmp_path, "Date       Time   Hs        Tp        Tz\n" + "".join(rows)).block
    assert_array_equal(list(block.channels.values()), [[1.5] * 4, [9.5, np.nan] * 2, [7.5] * 4])


def test_a_bare_wave_height_is_read_and_told(tmp_path):
    found = outcome(tmp_path, table("Wave height (cm)"))
    assert found.block.channels["hm0"][0] == 0.015 and "significant" in found.told


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_sheets_that_follow_each_other_are_all_read(tmp_path):
    content = workbook(Notes="Heights in cm", March=table(), April=table().replace("-03-", "-04-"))
    found = outcome(tmp_path, content)
    assert (found.block.channels["hm0"].tolist(), found.told) == ([0.015, 0.025] * 2, "")


def test_select_may_find_its_rows_on_only_some_sheets(tmp_path):
    content = workbook(March=table("site,Hs", "A,1", "B,2"), April=table("site,Hs", "B,3", "B,4").replace("-03", "-04"))
    found = outcome(tmp_path, content, select={"site": "A"})
    assert (found.block.channels["hm0"].tolist(), found.told) == ([1], "")


def test_sheets_for_the_same_times_are_never_merged(tmp_path):
    content = workbook(North=table(), South=table("Hs", "3", "4"))
    assert 'select = { sheet = "North" }' in outcome(tmp_path, content).refusal
    assert outcome(tmp_path, content, select={"sheet": "south"}).block.channels["hm0"].tolist() == [3, 4]
    other = outcome(tmp_path, workbook(Buoy=table(), Model=table("SWH", "3", "4")))
    assert other.block.channels["hm0"].tolist() == [1.5, 2.5] and "`Model`" in other.told
