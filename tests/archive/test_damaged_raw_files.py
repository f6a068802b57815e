"""A raw file that is damaged in the middle has not been corrected there."""

import zipfile

import numpy as np
import pytest

from sites import T0, waves

HOURS = np.arange(600)
HEIGHTS = 2 + 0.3 * np.sin(HOURS / 5)
NDBC = "#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS  TIDE\n"
GARBAGE = {
    "zeros": bytes,
    "ones": lambda size: b"\xff" * size,
    "noise": lambda size: np.random.default_rng(size).bytes(size),
}


def ndbc_table():
    stamps = (np.datetime64(T0 + 3600 * int(hour), "s").item().strftime("%Y %m %d %H %M") for hour in HOURS)
    rest = " 120  5.0  6.0 {:5.2f}  9.00  6.00 250 1010.0  10.0  11.0   5.0 99.0 99.00\n"
    return NDBC + "".join(stamp + rest.format(height) for stamp, height in zip(stamps, HEIGHTS, strict=True))


TABLES = {
    "plain": lambda: "time,hm0 (m)\n" + "".join(f"{T0 + 3600 * h},{HEIGHTS[h]:.4f}\n" for h in HOURS),
    "newest first": lambda: "time,hm0 (m)\n" + "".join(f"{T0 + 3600 * h},{HEIGHTS[h]:.4f}\n" for h in HOURS[::-1]),
    # Zeros from one row's remark to another's leave a line of the right width, with the period of the wrong row.
    "with remarks": lambda: (
        "time,hm0 (m),remark,tp (s)\n"
        + "".join(f"{T0 + 3600 * h},{HEIGHTS[h]:.4f},{'x' * 200},{9 + h / 600:.3f}\n" for h in HOURS)
    ),
    "ndbc": ndbc_table,
}


@pytest.mark.parametrize("garbage", GARBAGE)
@pytest.mark.parametrize("layout", TABLES)
def test_a_block_of_garbage_takes_nothing_away(site, layout, garbage):
    path, text = site.raw / "a.txt", TABLES[layout]().encode()
    path.write_bytes(text)
    site.run()
    before = site.archive()
    path.write_bytes(text[:4096] + GARBAGE[garbage](4096) + text[8192:])
    tally = site.run()
    assert not tally.removed
    np.testing.assert_array_equal(site.archive().hm0, before.hm0)
    if garbage != "noise":
        np.testing.assert_array_equal(site.archive().tp, before.tp)
        assert tally.damaged_rows


def test_a_row_that_is_cut_out_far_from_the_damage_is_still_a_correction(site):
    lines = TABLES["plain"]().splitlines(keepends=True)
    (site.raw / "a.csv").write_text("".join(lines))
    site.run()
    lines[101], lines[201], lines[401] = "#" + lines[101], lines[201].replace(".", "?"), ""
    lines[301:311] = ["\0" * 200 + "\n"]
    (site.raw / "a.csv").write_text("".join(lines))
    site.run()
    assert sorted(set(HOURS) - set(site.heights())) == [100, 400]


def test_tidying_the_damage_away_later_is_no_correction_either(site):
    lines = TABLES["plain"]().splitlines(keepends=True)
    for middle in (lines[300:310], ["\0" * 200 + "\n"], []):
        (site.raw / "a.csv").write_text("".join([*lines[:300], *middle, *lines[310:]]))
        site.run()
    assert len(site.heights()) == 600


def test_a_whole_record_of_samples_that_is_garbled_stays(site):
    path = site.write("a.csv", *waves(1800))
    site.run()
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join([*lines[:1201], "\0" * 4096 + "\n", *lines[2401:]]))
    site.run()
    assert site.archive().coverage.values.tolist() == [1, 1, 1]


def test_damage_in_a_member_of_a_zip_counts_too(site):
    text = TABLES["plain"]()
    for member in (text, text[:4096] + "\0" * 4096 + text[8192:]):
        with zipfile.ZipFile(site.raw / "a.zip", "w") as packed:
            packed.writestr("a.csv", member)
        site.run()
    assert len(site.heights()) == 600
