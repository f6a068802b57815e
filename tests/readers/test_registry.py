import gzip

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from reading import START, heave_table, read_back
from swellbook.core.settings import Reading
from swellbook.readers import NoWaves, UnreadableFile, registry

TABLE = heave_table(START + np.arange(5))
PLUG_IN = """
import numpy as np
from swellbook.readers import Block, Reader

READER = Reader(
    "staff",
    lambda file: file.head.startswith(b"STAFF"),
    lambda file, settings: iter([Block(np.array([5.0, np.nan, 1e10]), {"heave": np.arange(3.0)})]),
    lambda path: [path.with_suffix(".hdr")],
)
"""


@pytest.fixture
def plug_ins(tmp_path, monkeypatch):
    (tmp_path / "staff_reader.py").write_text(PLUG_IN)
    info = tmp_path / "staff-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: staff\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[swellbook.readers]\nbroken = absent:READER\nstaff = staff_reader:READER\n")
    monkeypatch.syspath_prepend(tmp_path)
    registry._readers.cache_clear()
    yield
    registry._readers.cache_clear()


def test_a_plug_in_reads_beside_a_broken_one(tmp_path, plug_ins):
    names = registry.reader_names()
    assert names.index("staff") < min(map(names.index, ("zip", "efth", "netcdf"))) and names[-1] == "table"
    block = read_back(tmp_path, "STAFF", clock_offset=2)
    assert_array_equal(block.time, [7])
    assert block.damaged_rows == 2
    assert registry.companions(tmp_path / "samples.csv", Reading()) == [tmp_path / "samples.hdr"]


@pytest.mark.parametrize("content", ["", "\r\n", "\ufeff", "time,heave\n", "time,heave"])
def test_empty_and_header_only_files_hold_no_waves(tmp_path, content):
    with pytest.raises(NoWaves):
        read_back(tmp_path, content)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: bytes(range(256)) * 9, "none of the known formats"),
        (lambda: gzip.compress(TABLE.encode())[:14], "gzip"),
        (lambda: gzip.compress(TABLE.encode())[:-8] + bytes(8), "gzip"),
        (lambda: TABLE + "1" * 1_100_000, "characters"),
        (lambda: "1," * 2500 + "\n", "2000 columns"),
    ],
)
def test_refusals_name_their_cause(tmp_path, make, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read_back(tmp_path, make())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("b}2024-03-15T12h00Z.raw", " 0,  -27,   21,  162\r\n" * 12),
        ("a.csv", "POSIXt,frac.seconds,Pressure.mbar\n" + "".join(f"171050400{n},25,1020.5\n" for n in range(9))),
        ("b.csv", heave_table(f"15/03/2024 12:00:0{n // 2}" for n in range(20))),
        ("c.csv", heave_table((f"2024;3;15;12;0;{n}" for n in range(9)), "year;month;day;hour;minute;second")),
        ("d.csv", '"time","P (kPa)"\n' + "".join(f'"2024-03-15T12:00:0{n}Z",120.5\n' for n in range(9))),
    ],
    ids=["datawell", "owhl", "local", "split", "quoted"],
)
def test_cut_and_corrupted_files_give_data_or_a_refusal(tmp_path, name, text):
    random, read = np.random.default_rng(7), 0
    for _ in range(100):
        content = bytearray(text.encode()[: random.integers(1, 2 * len(text))])
        for at in random.integers(len(content), size=random.integers(4)):
            content[at] = random.choice(list(b'\0\n\xff"-.,;: 09e#'))
        try:
            block = read_back(tmp_path, bytes(content), name)
        except UnreadableFile:
            continue
        read += 1
        assert np.isfinite(block.time).all()
        assert all(
            values.shape == block.time.shape and not np.isinf(values).any() for values in block.channels.values()
        )
    assert read > 30


@pytest.mark.parametrize("start", [TABLE.encode(), b"CDF\x01"], ids=["table", "netcdf"])
def test_a_gzip_file_may_not_grow_without_limit(tmp_path, start):
    comments = (b"#" + b"-" * 100_000 + b"\n") * 350
    with pytest.raises(UnreadableFile, match="200 times"):
        read_back(tmp_path, gzip.compress(start + comments, 6))


def test_a_small_gzip_file_may_grow_by_any_factor(tmp_path):
    block = read_back(tmp_path, gzip.compress((TABLE + ("#" + "-" * 100_000 + "\n") * 10).encode()))
    assert_array_equal(block.channels["heave"], np.arange(5))
