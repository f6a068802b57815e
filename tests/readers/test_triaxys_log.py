from functools import reduce
from operator import xor

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

import swellbook
from damaging import assert_survives_damage
from reading import START, outcome

SAMPLES = ("HA", "3,60.000,0.781,0,0.1,0.2,0.3,0.4,0.5,0.6,0.7,0.8,0.9")
SPECTRUM = ("NA", "5,0.080,0.010,0,5,15,5,0")
PARAMETERS = ("WA", "144,1.02,7.4,2.92,1.58,9.6,2.01,11.2,7.8,10.0,14.0,1.72,180.1,42.2")


def log(*sentences, hours=(12,), serial="05981"):
    bodies = [f"TSP{kind},20240315,{hour}0000,{serial},buoyID,,,{text}" for hour in hours for kind, text in sentences]
    return "".join(f"2024/03/15 12:23:02.260 ${body}*{reduce(xor, body.encode()):02X}\n" for body in bodies)


def test_samples_come_first(tmp_path):
    block = outcome(tmp_path, log(PARAMETERS, SPECTRUM, SAMPLES), timezone="+01:00").block
    assert_allclose(block.time - START, 60 - 3600 + np.arange(3) / 1.28, atol=1e-6)
    assert [block.channels[name][0] for name in ("heave", "north", "east")] == [0.1, 0.2, 0.3]


def test_without_samples_the_spectrum_or_the_parameters_are_taken(tmp_path):
    (tmp_path / "a.log").write_text(log(PARAMETERS, SPECTRUM))
    states = swellbook.analyze(tmp_path / "a.log")
    assert_allclose([states[name].item() for name in ("hm0", "hmax", "dm", "origin")], [2, 2.92, 180.1, 2], rtol=1e-6)
    assert outcome(tmp_path, log(PARAMETERS)).block.channels["hm0"] == 1.72


def test_a_wrong_checksum_costs_its_record_and_is_told(tmp_path):
    found = outcome(tmp_path, log(PARAMETERS, SAMPLES, hours=(12, 13)).replace("0.5,", "0.4,", 1))
    assert found.block.damaged_rows == 1 and found.block.time.size == 3 and "left out" in found.told


def test_two_buoys_are_kept_apart(tmp_path):
    text = log(SAMPLES) + log(SAMPLES, hours=[13], serial="7")
    assert "select" in outcome(tmp_path, text).refusal
    assert outcome(tmp_path, text, select={"serial": 7}).block.time[0] == START + 3660


def test_damage(tmp_path):
    (tmp_path / "a.log").write_text(log(PARAMETERS, SAMPLES, hours=(12, 13)))
    assert_survives_damage(tmp_path / "a.log", "triaxys-log")


def test_the_real_log_agrees_with_its_buoy(real):
    key = pd.read_csv(real / "instruments/triaxys/key.csv")
    states = swellbook.analyze(real / "instruments/triaxys/20150314.wavss.log")
    for name in ("hm0", "h13", "hmax"):
        assert np.sqrt(np.mean((states[name].values / key[name] - 1) ** 2)) < 0.03
    assert np.median(abs((states.dm.values - key.dm + 180) % 360 - 180)) < 10
