"""Simulated binary files, with just the records that dolfyn needs."""

import struct
from datetime import UTC, datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

import swellbook
from reading import START, outcome

COUNT = 40
# Thousandths of a dbar.
PRESSURE = 5000 + 10 * np.arange(COUNT)


def moment(seconds):
    return datetime.fromtimestamp(START + seconds, UTC)


def nortek_record(kind, body):
    return struct.pack("<BBH", 0xA5, kind, (len(body) + 6) // 2) + body + b"\0\0"


def nortek_clock(seconds):
    return bytes.fromhex(f"{moment(seconds):%M%S%d%H%y%m}")


def vector(axes=1, status=0x30):
    """At 2 Hz, with X pointing east, and a flow of 0.1 m/s along X and 0.2 m/s along Y."""
    user = bytearray(506)
    struct.pack_into("<HH", user, 12, 256, 3)
    struct.pack_into("<H", user, 28, axes)
    struct.pack_into("<H", user, 68, 13700)
    matrix = struct.pack("<9h", *(4096 * np.eye(3, dtype=int).ravel()))
    head = (struct.pack("<3H", 7, 6000, 0) + bytes(20) + matrix).ljust(218, b"\0")
    records = [nortek_record(5, b"VEC 1234".ljust(42, b"\0")), nortek_record(4, head), nortek_record(0, bytes(user))]
    records.append(nortek_record(0x12, nortek_clock(0).ljust(36, b"\0")))
    for at, pressure in enumerate(PRESSURE):
        if at % 2 == 0:
            system = struct.pack("<3H3h2BH", 120, 15000, 900, 0, 0, 1000, 0, status, 0)
            records.append(nortek_record(0x11, nortek_clock(at / 2) + system))
        records.append(b"\xa5\x10" + struct.pack("<4B2H3h6BH", 0, at, 0, 0, pressure, 0, 100, 200, 0, *[90] * 6, 0))
    return b"".join(records)


def rdi(step=0.5, declination=0):
    """In earth coordinates, with 0.1 m/s east and 0.2 m/s north in the first of two cells."""
    fixed = bytearray(59)
    struct.pack_into("<4BH2x2B3H", fixed, 0, 0, 0, 50, 40, 0x41CB, 4, 2, 1, 100, 50)
    struct.pack_into("<4B2h", fixed, 22, 0, 0, 50, 0x1F, 0, 100 * declination)
    struct.pack_into("<H", fixed, 32, 150)
    ensembles = []
    for at, pressure in enumerate(PRESSURE):
        time, leader = moment(at * step), bytearray(65)
        clock = [time.year % 100, time.month, time.day, time.hour, time.minute, time.second, time.microsecond // 10_000]
        struct.pack_into("<2H7B", leader, 0, 0x80, at + 1, *clock)
        struct.pack_into("<I", leader, 48, pressure)
        struct.pack_into("<8B", leader, 57, 20, *clock)
        parts = [bytes(fixed), bytes(leader), struct.pack("<H8h", 0x100, 100, 200, 0, 0, 900, 900, 0, 0)]
        offsets = 12 + np.cumsum([0, *map(len, parts)])
        body = struct.pack("<2BH2B3H", 0x7F, 0x7F, offsets[-1] + 2, 0, 3, *offsets[:-1]) + b"".join(parts) + b"\0\0"
        ensembles.append(body + struct.pack("<H", sum(body) % 65536))
    return b"".join(ensembles)


def signature():
    """In its own axes, with X pointing east, and the flow of the Vector in the first of two cells."""
    settings = 'ID,STR="Signature1000",SN=1\r\nGETPLAN,BURST=1\r\nGETBURST,SR=2,NB=4\r\nGETXFBURST,ROWS=4,COLS=4,'
    settings += ",".join(f"M{row}{column}={int(row == column)}" for row in range(1, 5) for column in range(1, 5))
    settings += "".join(f"\r\nBEAMCFGLIST,BEAM={beam},THETA=25.00" for beam in range(1, 5))
    records = [(0xA0, b"\x10" + settings.encode() + b"\r\n\0")]
    for at, pressure in enumerate(PRESSURE):
        time = moment(at / 2)
        clock = [
            time.year - 1900,
            time.month - 1,
            time.day,
            time.hour,
            time.minute,
            time.second,
            time.microsecond // 100,
        ]
        body = struct.pack("<2BHI6BH", 3, 76, 0x2F, 1, *clock)
        body += struct.pack("<HhIH2h3H", 15000, 1000, pressure, 9000, 0, 0, 4 << 12 | 1 << 10 | 2, 500, 10)
        body += bytes(22) + struct.pack("<2b2h2H2I", -3, 0, 0, 0, 0, 0, 4 << 25, at + 1)
        records.append((0x15, body + struct.pack("<8h", 100, 900, 200, 900, 0, 0, 0, 0)))
    return b"".join(struct.pack("<4B3H", 0xA5, 10, kind, 0x10, len(body), 0, 0) + body for kind, body in records)


def assert_is_the_record(found, east, north):
    assert not found.told, found.told
    block = found.block
    assert block.time.size >= COUNT - 1 and block.instrument.pressure_reference == "gauge"
    assert_allclose(block.time - START, np.arange(block.time.size) / 2, atol=1e-3)
    assert_allclose(block.channels["pressure"], 10 * PRESSURE[: block.time.size], rtol=1e-6)
    assert_allclose([block.channels["u"][5], block.channels["v"][5]], [east, north], atol=1e-6)


@pytest.mark.parametrize(("axes", "status", "north"), [(0, 0x31, 0.2), (1, 0x30, 0.2), (1, 0x31, -0.2), (2, 0x30, 0.2)])
def test_a_vector_is_turned_to_east_and_north(tmp_path, capsys, axes, status, north):
    assert_is_the_record(outcome(tmp_path, vector(axes, status), "a.vec"), 0.1, north)
    assert not capsys.readouterr().out


def test_a_signature_is_read_with_nothing_written_beside_it(tmp_path):
    assert_is_the_record(outcome(tmp_path, signature(), "a.ad2cp"), 0.1, 0.2)
    assert [path.name for path in tmp_path.iterdir()] == ["a.ad2cp"]


def test_rdi(tmp_path):
    assert_is_the_record(found := outcome(tmp_path, rdi(), "a.000"), 0.1, 0.2)
    assert not found.block.instrument.true_north
    assert outcome(tmp_path, rdi(declination=12), "a.000").block.instrument.true_north
    assert outcome(tmp_path, rdi(), "a.000", timezone="+01:00").block.time[0] == START - 3600


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (rdi(600), "600 s apart"),
        (rdi(600) + b"\x7f\x79\x08\0" + bytes(6), "WavesMon"),
        (vector()[:784] + nortek_record(0x31, bytes(54)) + b"\xa5\x30", ".wad"),
        (vector()[:1206] + vector()[1586:], "cannot time"),
        (vector()[:300], "dolfyn cannot read it"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, content, cause):
    assert cause in outcome(tmp_path, content, "a.bin").refusal


def test_a_real_aquadopp_that_is_cut_short_gives_its_whole_samples(real, tmp_path):
    content = (real / "instruments/aquadopp/AQD_HR.prf").read_bytes()
    # After 784 bytes of settings, each sample takes 464.
    block = outcome(tmp_path, content[: 784 + 464 * 100 + 200], "a.prf").block
    assert (block.time.size, block.damaged_rows) == (100, 1)


def test_a_real_aquadopp_gives_what_its_conversion_gives(real):
    direct, converted = (
        swellbook.read(real / "instruments/aquadopp" / name) for name in ("AQD_HR.prf", "AQD_HR_cut.nc")
    )
    assert_allclose(direct.pressure, converted.pressure, rtol=1e-6)
    assert abs(direct.time.values - converted.time.values).max() < np.timedelta64(1, "ms")
