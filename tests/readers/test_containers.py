"""Workbooks, gzip files and files that are no data."""

import gzip
import io
import zipfile
import zlib
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from reading import START, heave_table, read_back
from swellbook.readers import NoWaves, UnreadableFile
from swellbook.readers.containers import workbook

NOON = datetime(2024, 3, 15, 12)
HOURLY = [["Time", "Hs (m)", "Tp"], *([NOON + timedelta(hours=row), 1.013, 8] for row in range(9))]


def xlsx(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("titles", "stamp"),
    [
        (["Time"], lambda row: [NOON + timedelta(seconds=row / 4)]),
        (["Time"], lambda row: [f"15.03.2024 12:00:{row / 4:05.2f}"]),
        (["Date", "Time"], lambda row: [datetime(2024, 3, 15), time(12, 0, row // 4, row % 4 * 250_000)]),
        (["Unix"], lambda row: [START + row / 4]),
    ],
)
def test_a_workbook_is_read_from_its_first_sheet_with_data(tmp_path, titles, stamp):
    rows = [["Pier, 2024"], [], [*titles, "Heave (m)", "Remark"], *([*stamp(row), 1.013 * row] for row in range(9))]
    block = read_back(tmp_path, xlsx([["Serial", "Firmware"], [12, 3]], rows), "a.xlsx")
    assert_allclose(block.time - START, np.arange(9) / 4)
    assert_allclose(block.channels["heave"], 1.013 * np.arange(9))
    assert block.damaged_rows == 0


def test_a_workbook_may_not_unpack_without_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(UnreadableFile, match="unpacks"):
        read_back(tmp_path, xlsx(HOURLY))


@pytest.mark.parametrize("rows", [100, 40_000])
def test_a_cut_gzip_file_gives_the_rows_before_the_cut(tmp_path, rows):
    packed = gzip.compress(heave_table(START + np.arange(rows)).encode())
    packed = packed[: len(packed) * 3 // 4]
    block = read_back(tmp_path, packed)
    whole_rows = zlib.decompressobj(31).decompress(packed).count(b"\n") - 1
    assert_array_equal(block.time - START, np.arange(whole_rows))
    assert block.channels["heave"][-1] == whole_rows - 1
    assert block.damaged_rows == 1


@pytest.mark.parametrize(
    ("content", "fault", "reason"),
    [
        (b"%PDF-1.4\n1 0 obj", NoWaves, "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0", NoWaves, "picture"),
        (b"[stations.pier]\ndepth = 12\nband = [0.05, 1]\n", NoWaves, "TOML"),
        (b"Deployed on 12 March in 14 m of water.\nRecovered after 3 weeks and 2 days.\n", NoWaves, "text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", UnreadableFile, "not named .xls"),
        (b"<!DOCTYPE html><title>404</title>", UnreadableFile, "web page"),
        (b"PK\x03\x04\0\0", UnreadableFile, "zip that is cut short"),
        (b"7z\xbc\xaf\0\0", UnreadableFile, "unpack"),
        (b"PAR1\x15\x04\0\0", UnreadableFile, "Parquet"),
        (b"GRIB\0\0\0\x02", UnreadableFile, "as NetCDF"),
    ],
)
def test_other_files_get_their_true_reason(tmp_path, content, fault, reason):
    with pytest.raises(fault, match=reason) as caught:
        read_back(tmp_path, content)
    assert caught.type is fault


def test_a_table_under_a_header_of_json_keeps_its_own_reason(tmp_path):
    with pytest.raises(UnreadableFile) as caught:
        read_back(tmp_path, b'{"site": "pier"}\ntime,battery\n2020-01-01 00:00,12.1\n2020-01-01 01:00,12.0\n')
    assert "JSON" not in str(caught.value)


def damaged(content, random):
    content = bytearray(content[: random.integers(1, 3 * len(content))])
    for at in random.integers(len(content), size=random.integers(3)):
        content[at] = random.choice(list(b'\0\n\xff"-.,;: 09e<'))
    return bytes(content)


def with_damaged_sheet(content, random):
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), random) if "sheet2" in name else source.read(name))
    return copy.getvalue()


def text():
    return "".join(",".join(map(str, row)) + "\n" for row in HOURLY).encode()


def classic_netcdf():
    stamps = ("time", np.arange(90.0), {"units": "hours since 2024-03-15"})
    return bytes(xr.Dataset({"hs": ("time", np.ones(90))}, {"time": stamps}).to_netcdf(engine="scipy"))


@pytest.mark.parametrize(
    ("make", "damage"),
    [
        (text, damaged),
        (lambda: gzip.compress(text(), mtime=0), damaged),
        (lambda: xlsx(HOURLY), damaged),
        (lambda: xlsx(HOURLY), with_damaged_sheet),
        (classic_netcdf, damaged),
    ],
    ids=["text", "gzip", "xlsx", "sheet", "netcdf"],
)
def test_damage_gives_data_or_a_refusal(tmp_path, make, damage):
    content, random, read = make(), np.random.default_rng(4), 0
    for _ in range(60):
        try:
            block = read_back(tmp_path, damage(content, random))
        except UnreadableFile:
            continue
        read += 1
        assert np.isfinite(block.time).all()
        assert all(each.shape == block.time.shape and not np.isinf(each).any() for each in block.channels.values())
    assert read > 5
