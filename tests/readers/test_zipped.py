import gzip
import io
import tempfile
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from damaging import assert_survives_damage
from reading import START, outcome
from sites import T0, Site
from swellbook.readers.containers import zip as members

FLT = "millis,GPS_Epoch_Time(s),outx(mm),outy(mm),outz(mm)\n" + "".join(
    f"{row},{START + 0.4 * row:.2f},1.00,2.00,{row}.00,\n" for row in range(30)
)
LOC = f"GPS_Epoch_Time(s),lat(deg),lat(min*1e5),long(deg),long(min*1e5)\n{START},48,3000000,-5,0\n"


def packed(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def table(hours, height=1.0):
    return "time,hm0 (m)\n" + "".join(f"{T0 + 3600 * hour},{height + hour / 100:.2f}\n" for hour in hours)


def test_members_go_by_their_names_and_find_their_companions(tmp_path):
    files = {"card/0001_FLT.CSV": FLT, "card/0001_LOC.CSV.gz": gzip.compress(LOC.encode()), "card/._0001_FLT.CSV": "x"}
    found = outcome(tmp_path, packed(files), "card.zip")
    assert not found.told and set(found.block.channels["latitude"]) == {48.5}
    raw = packed({"a}2024-03-15T12h00Z.raw": "0, 10, 20, 30\n" * 50})
    assert outcome(tmp_path, raw, "a.zip", format="datawell", clock_offset=5).block.time[0] == START + 5


def test_no_name_decides_where_anything_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(scratch := tmp_path / "one/two"))
    scratch.mkdir(parents=True)
    names = ["../../up.csv", f"{tmp_path}/absolute.csv", "..\\..\\back.csv", "x" * 400, "up.csv/below.csv"]
    (tmp_path / "a.zip").write_bytes(packed({name: table([hour]) for hour, name in enumerate(names)}))
    with members.unpacked_members(members.RawFile(tmp_path / "a.zip")):
        assert sorted(path.name for path in tmp_path.rglob("*") if path.is_file()) == [*"01234", "a.zip"]
    assert outcome(tmp_path, (tmp_path / "a.zip").read_bytes(), "a.zip").block.time.size == 5
    assert not list(scratch.iterdir())


def test_a_bad_member_costs_only_itself(tmp_path):
    files = {"a.csv": table([0, 1]), "b.csv": table([2, 3], 7), "c.zip": packed({"d.csv": table([4])})}
    found = outcome(tmp_path, packed(files, zipfile.ZIP_STORED).replace(b"7.02", b"7.12"), "a.zip")
    assert_array_equal(found.block.channels["hm0"], [1, 1.01])
    assert "`b.csv` is not read: it is damaged" in found.told and "zip within a zip" in found.told


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (packed({}), "no files"),
        (packed({"a.csv": "x,y\n1,2\n3,4\n", "readme.txt": "Hello"}), "`a.csv`: no column"),
        (packed({"a.csv": table([0])})[:-30], "cut short"),
        (packed({"a.csv": table([0])}, zipfile.ZIP_BZIP2), "another method"),
        (packed({"a.csv": bytes(40 << 20)}), "200 times"),
        (packed(dict.fromkeys("abcde", gzip.compress(bytes(8 << 20)))), "200 times"),
        (packed(dict.fromkeys("abcdefg", "")), "over 6 members"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, monkeypatch, content, cause):
    monkeypatch.setattr(members, "MAX_MEMBERS", 6)
    assert cause in outcome(tmp_path, content, "a.zip").refusal


def test_two_places_are_never_merged(tmp_path):
    content = packed({"north/a.csv": table(range(9)), "south/a.csv": table(range(9), 2)})
    assert 'select = { member = "north/*" }' in outcome(tmp_path, content, "a.zip").refusal
    assert outcome(tmp_path, content, "a.zip", select={"member": "south/*"}).block.channels["hm0"][0] == 2
    assert not outcome(tmp_path, packed({"a.csv": table(range(9)), "b.csv": table(range(4, 12))}), "a.zip").told


def test_packing_again_with_more_members_harms_nothing(tmp_path):
    site, files = Site(tmp_path), {"m.csv": table([3, 4, 5])}
    for more in ({}, {"z.csv": table([6, 7])}, {"a.csv": table([0, 1, 2])}, {"n.txt": "x,y\n1,2\n3,4\n"}):
        (site.raw / "a.zip").write_bytes(packed(files := more | files))
        tally = site.run()
        assert not (tally.replaced or tally.removed or tally.rejected)
    expected = {hour: round(1 + hour / 100, 3) for hour in range(8)}
    assert site.heights() == expected and "`n.txt` is not read" in "".join(tally.notices)
    (site.raw / "a.zip").write_bytes(packed(files | {"other.csv": table(range(8), 3)}))
    assert site.run().rejected and site.heights() == expected
    (site.raw / "a.zip").write_bytes(packed({"z.csv": files["z.csv"]}))
    site.run()
    assert site.heights() == expected and np.all(site.archive().origin == 3)


def test_damage(tmp_path):
    (tmp_path / "a.zip").write_bytes(packed({"a.csv": table(range(9)), "b.csv": table(range(9, 20))}))
    assert_survives_damage(tmp_path / "a.zip", None)
