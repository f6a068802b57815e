"""Simulated SBE 26plus files, and two real uploads."""

import numpy as np
import pytest

from damaging import assert_survives_damage
from reading import START, read_back
from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.settings import Reading
from swellbook.readers.registry import read_blocks

PSI = 6894.757293168
SINCE_2000 = int(START) - 946_684_800
TIMES = np.concatenate([START + 3600 * burst + np.arange(16) / 4 for burst in range(3)])
COUNTS = 8_000_000 + 100 * np.arange(48)
# With these, U is 0 and psia = 1000 W (1 - 0.1 W) + 2, where W = 1 - (30 µs × frequency)².
CALIBRATION = dict.fromkeys(["C2", "C3", "D2", "T2", "T3", "T4"], 1) | {"U0": 6.25, "C1": 1000, "D1": 0.1}
CALIBRATION |= {"T1": 30, "OFFSET": 2}
W = 1 - (30e-6 * COUNTS / 256) ** 2
PSIA = {"wb": 20 + np.arange(48) / 100, "hex": 1000 * W * (1 - 0.1 * W) + 2}


def lines_of(form):
    if form == "wb":
        lines = ["SBE 26plus"]
        for burst, rows in enumerate(PSIA["wb"].reshape(3, 4, 4)):
            lines += [f"* {burst} {SINCE_2000 + 3600 * burst} 0.25 16"]
            lines += [" ".join(f"{value:.6f}" for value in row) for row in rows]
        return lines
    lines = ["*Sea-Bird SBE 26plus Data File:", *(f"*    {name} = {value:e}" for name, value in CALIBRATION.items())]
    lines += ["FFFFFFFFFBFFFFFFFF", f"{SINCE_2000:08X}0000000000", "0E1000010000000000", "FFFFFFFFFCFFFFFFFF"]
    for burst, rows in enumerate(COUNTS.reshape(3, 8, 2)):
        lines += ["02CE38436C1BEFFE73", "0" * 18, f"{SINCE_2000 + 3600 * burst:08X}0000000000"]
        lines += [f"{160_000 * 256:08X}1000000000", *(f"{a:06X}{b:06X}" for a, b in rows), "F" * 18]
    return lines


def text(lines):
    return "\r\n".join(lines) + "\r\n"


# A line of the second burst, and the samples that it holds.
SECOND_BURST = {"wb": (8, slice(20, 24)), "hex": (34, slice(18, 20))}
both = pytest.mark.parametrize("form", ["wb", "hex"])


@both
def test_bursts_are_absolute_pressure_on_the_loggers_clock(tmp_path, form):
    block = read_back(tmp_path, text(lines_of(form)), timezone="+02:00")
    np.testing.assert_array_equal(block.time, TIMES - 7200)
    np.testing.assert_allclose(block.channels["pressure"], PSIA[form] * PSI)
    instrument = block.instrument
    assert (instrument.rate, instrument.bursts, instrument.pressure_reference) == (4, True, "absolute")
    assert block.damaged_rows == 0


@both
def test_a_damaged_line_keeps_its_place(tmp_path, form):
    lines, (line, samples), expected = lines_of(form), SECOND_BURST[form], PSIA[form] * PSI
    lines[line], expected[samples] = "2?.1", np.nan
    block = read_back(tmp_path, text(lines))
    np.testing.assert_allclose(block.channels["pressure"], expected)
    assert block.damaged_rows == 1


@both
@pytest.mark.parametrize("fault", ["lost line", "repeated line", "header"])
def test_a_burst_that_cannot_be_timed_costs_only_itself(tmp_path, form, fault):
    lines, line = lines_of(form), SECOND_BURST[form][0]
    if fault == "header":
        lines[line - 2] = "garbled"
    else:
        lines[line : line + 1] = [lines[line]] * (2 if fault == "repeated line" else 0)
    block = read_back(tmp_path, text(lines))
    np.testing.assert_array_equal(block.time, np.delete(TIMES, slice(16, 32)))
    assert block.damaged_rows


@pytest.mark.parametrize(("form", "cut", "kept"), [("wb", 5, 44), ("hex", 25, 46)])
def test_a_cut_off_line_costs_only_itself(tmp_path, form, cut, kept):
    block = read_back(tmp_path, text(lines_of(form))[:-cut])
    pressure = block.channels["pressure"]
    np.testing.assert_allclose(pressure[np.isfinite(pressure)], PSIA[form][:kept] * PSI)
    assert block.damaged_rows == 1


def test_missing_values(tmp_path):
    pressure = read_back(tmp_path, text(lines_of("wb")), missing=20.01).channels["pressure"]
    assert np.flatnonzero(np.isnan(pressure)).tolist() == [1]


@pytest.mark.parametrize(
    ("lines", "fault", "reason"),
    [
        (lines_of("wb")[1:], UnreadableFile, "year 2000"),
        ([line for line in lines_of("hex") if "C1" not in line], UnreadableFile, "lacks the quartz sensor's C1"),
        ([*lines_of("hex")[:1], "*strain gauge pressure sensor"], UnreadableFile, "strain gauge"),
        (lines_of("hex")[:17], NoWaves, "no wave bursts"),
    ],
)
def test_refusals(tmp_path, lines, fault, reason):
    with pytest.raises(fault, match=reason):
        read_back(tmp_path, text(lines))


@both
def test_any_damage_gives_data_or_a_refusal(tmp_path, form):
    (path := tmp_path / f"a.{form}").write_text(text(lines_of(form)))
    assert_survives_damage(path, "seabird", trials=200)


def test_a_real_upload_in_air(real):
    blocks = list(read_blocks(real / "samples/seabird/presf_abc_test_3.hex", Reading()))
    means = [block.channels["pressure"].mean() / PSI for block in blocks]
    assert means == pytest.approx([14.623, 14.691, 14.667, 14.712], abs=5e-4)
