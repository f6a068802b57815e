import gzip

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import swellbook
from reading import START, read_back
from spotters import FLT_HEADER, LOC_HEADER, TIME, as_the_buoy_logs, flt_rows, skewed
from swellbook.core.errors import NoWaves, UnreadableFile
from swellbook.core.settings import Reading
from swellbook.readers import rawfile
from swellbook.readers.registry import companions

NAME = "0001_FLT.CSV"
RAMP = np.arange(30) / 10
FLT = FLT_HEADER + "".join(flt_rows(RAMP, -RAMP, 2 * RAMP))
LOC = LOC_HEADER + f"{START:.0f},-33,-3000000,0,-1500000\n{START + 10:.0f},-33,-4500000,0,-600000\n"
PARSED_HEADER = "# year,month,day,hour,min,sec,msec, x (m), y(m), z(m)\n"
PARSED = PARSED_HEADER + "".join(
    f"2024,3,15,12,0,{ms // 1000},{ms % 1000},0.1,0.2,0.3\n" for ms in range(93, 9000, 400)
)


def test_flt_with_flags_damage_and_a_cut_line(tmp_path):
    rows = flt_rows(RAMP, -RAMP, 2 * RAMP)
    rows[0], rows[1], rows[2] = (rows[n].replace(" ", flag) for n, flag in enumerate(("I", "V", "")))
    rows[5], rows[6], rows[-1] = rows[5][:12] + rows[5], rows[6].replace("-", "x"), rows[-1][:-7]
    block = read_back(tmp_path, FLT_HEADER + "".join(rows), NAME)
    kept = np.delete(np.arange(29), 5)
    assert block.time - START == pytest.approx(0.4 * kept, abs=1e-6)
    expected = np.where(np.isin(kept, [0, 6]), np.nan, kept / 10)
    for name, factor in {"east": 1, "north": -1, "heave": 2}.items():
        assert block.channels[name] == pytest.approx(factor * expected, nan_ok=True)
    assert block.damaged_rows == 3


@pytest.mark.parametrize("flag", ["", ",V"])
def test_a_newer_card_with_its_noise_column_and_diagnostics(tmp_path, flag):
    rows = "".join(f"{400 * row},{START + 0.4 * row:.2f},1.00,2.00,3.00,0.50{flag}\n" for row in range(9))
    flt = read_back(tmp_path, f"{FLT_HEADER.strip()},outn(mm)\n{rows}", NAME)
    parsed = read_back(tmp_path, PARSED.replace("z(m)", "z(m), n (m)").replace("0.3\n", "0.003,0.5\n"))
    for block in (flt, parsed):
        assert (set(block.channels["heave"]), block.damaged_rows) == ({0.003}, 0)
    with pytest.raises(NoWaves, match="GPS diagnostics"):
        read_back(tmp_path, "millis,noisePerMs,agcCnt\n43942,121,1248\n", "0001_GMN.csv")


def test_pieces_and_gzip_change_nothing(tmp_path, monkeypatch):
    text = FLT_HEADER + "".join(flt_rows(TIME / 100, TIME / 100, TIME / 100))
    monkeypatch.setattr(rawfile, "PIECE_CHARACTERS", 50_000)
    block = read_back(tmp_path, gzip.compress(text.encode()), NAME + ".gz")
    assert block.channels["heave"] == pytest.approx(TIME / 100)
    assert block.damaged_rows == 0


def test_a_lone_row_is_read_and_another_rate_is_refused(tmp_path):
    assert read_back(tmp_path, f"{FLT_HEADER}1,{START},0.00,0.00,0.00,I\n", NAME).time.tolist() == [START]
    with pytest.raises(UnreadableFile, match="1 s apart"):
        read_back(tmp_path, FLT_HEADER + "".join(flt_rows(RAMP, RAMP, RAMP, 10 * RAMP)), NAME)


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        (NAME, FLT_HEADER, "no whole row"),
        (NAME, FLT_HEADER[:20], "no whole row"),
        ("0001_LOC.csv", LOC, "positions"),
        ("0001_SPC.csv", "type,millis,t0_GPS_Epoch_Time(s),Szz_re\n", "spectra"),
        ("0001_SYS.CSV", "millis,type,message\n1,DEBUG,ready\n", "system log"),
        ("0001_SST.CSV", "millis,temperature(C)\n1,12.5\n", "water temperatures"),
        ("0001_MFLT.log", "9t [MFLT] [INFO] ready\n", "fault log"),
        ("0001_ORC.log", "2024-03-15T12:00:00.000Z [ORC] [INFO] ready\n", "log"),
    ],
)
def test_files_without_waves_say_why(tmp_path, name, text, reason):
    with pytest.raises(NoWaves, match=reason):
        read_back(tmp_path, text, name)


def test_a_table_with_a_name_like_the_cards_is_left_alone(tmp_path):
    block = read_back(tmp_path, f"time,heave\n{START},1\n{START + 1},2\n", "2024_GPS.csv")
    assert block.channels["heave"].tolist() == [1, 2]


def test_position_is_the_nearest_whole_fix(tmp_path):
    (loc := tmp_path / "0001_LOC.csv").write_text(f"{LOC}{START + 2:.0f},0,0,0,0\n{START + 11:.0f},-33,-4500000,0,-6")
    block = read_back(tmp_path, FLT + flt_rows([0], [0], [0], [2000])[0], NAME)
    assert block.channels["latitude"][[0, 5, 29, 30]] == pytest.approx([-33.5, -33.5, -33.75, np.nan], nan_ok=True)
    assert block.channels["longitude"][[0, 29]] == pytest.approx([-0.25, -0.1])
    assert loc in companions(tmp_path / NAME, Reading())


def test_the_parsers_milliseconds_are_unpadded(tmp_path):
    block = read_back(tmp_path, PARSED + "2024,2,30,12,0,0,0,0.1,0.2,0.3\n", "displacement.csv")
    assert block.time - START == pytest.approx(np.arange(0.093, 9, 0.4), abs=1e-6)
    assert [block.channels[name][0] for name in ("east", "north", "heave")] == [0.1, 0.2, 0.3]
    assert (block.damaged_rows, block.instrument.filter_sections) == (1, ())


@pytest.fixture
def skewed_rows():
    east = as_the_buoy_logs(lambda time: np.sin(2 * np.pi * time / 6))
    return flt_rows(east, east, as_the_buoy_logs(skewed))


def test_phase_is_corrected_once_however_the_samples_arrive(tmp_path, skewed_rows):
    for number, rows in enumerate((skewed_rows, skewed_rows[:2001], skewed_rows[2001:])):
        (tmp_path / f"000{number}_FLT.CSV").write_text(FLT_HEADER + "".join(rows))
        (tmp_path / f"000{number}_LOC.CSV").write_text(f"{LOC_HEADER}{START + 900:.0f},48,3000000,-123,0\n")
    samples = swellbook.read(tmp_path / "0000_FLT.CSV")
    assert samples["heave"].values[50:-100] == pytest.approx(skewed(TIME)[50:-100], abs=0.03)
    whole, split = (swellbook.analyze(tmp_path / name) for name in ("0000_FLT.CSV", "000[12]_FLT.CSV"))
    assert whole.drop_vars("source").equals(split.drop_vars("source"))
    for found in (whole, swellbook.analyze(samples)):
        assert found["skewness"].item() == pytest.approx(0.1875 / 0.53125**1.5, abs=0.01)
        assert (found["dp"].item(), found["latitude"].item()) == pytest.approx((225, 48.5))
        assert found["spread_peak"].item() < 2


def test_stamps_that_slip_half_a_sample_cost_no_others(tmp_path):
    time = TIME + np.where(TIME > 1000, 3.0, 0) + np.random.default_rng(0).choice([0, 0.01], TIME.size)
    (tmp_path / NAME).write_text(FLT_HEADER + "".join(flt_rows(TIME * 0, TIME * 0, skewed(time), time)))
    assert swellbook.analyze(tmp_path / NAME)["coverage"][0] > 0.995


@pytest.mark.parametrize(("name", "text"), [(NAME, FLT), ("0001_LOC.CSV", LOC), ("displacement.csv", PARSED)])
@settings(max_examples=100)
@given(st.floats(0, 1), st.lists(st.tuples(st.floats(0, 1), st.binary(max_size=4)), max_size=4))
def test_damage_gives_data_or_a_clear_rejection(tmp_path_factory, name, text, kept, changes):
    folder, content = tmp_path_factory.mktemp("card"), bytearray(text.encode())
    for where, junk in changes:
        at = int(where * len(content))
        content[at : at + 2] = junk
    content = bytes(content[: int(kept * len(content))])
    if text is LOC:
        (folder / name).write_bytes(content)
        block = read_back(folder, FLT, NAME)
        assert block.channels["heave"] == pytest.approx(2 * RAMP)
        assert not np.any(abs(block.channels.get("latitude", 0)) > 90)
        return
    try:
        block = read_back(folder, content, name, format="spotter")
    except UnreadableFile as fault:
        assert len(str(fault)) > 10
        return
    assert np.isfinite(block.time).all()
    assert not (abs(block.channels["heave"]) > 500).any()
    if not changes and block.time.size > 2:
        true = (block.time - START) / 2 if text is FLT else 0.3
        assert not (abs(block.channels["heave"] - true) > 1e-6).any()


def test_no_file_of_a_real_card_is_rejected(real):
    read = 0
    for path in [*real.glob("spotter*/*"), real / "samples/spotter/displacement.csv"]:
        try:
            read += swellbook.read(path)["heave"].size > 1000
        except NoWaves:
            assert "_FLT" not in path.name or path.stat().st_size < 100
    assert read == 7
