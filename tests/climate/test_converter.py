from pathlib import Path

import numpy as np
import pytest

from climates import seas_of, times
from swellbook.climate.converter import converter
from swellbook.climate.matrix import MatrixHints, read_matrix

EXAMPLE = Path(__file__).parents[2] / "config" / "invented_power_matrix.csv"


def yielded(folder, title, rated=None, **columns):
    (folder / "m.csv").write_text(f"{title},6,8\n1,10,20\n2,,80\n")
    states = {"hm0": [1, 2.4, 2, 3], "te": [7, 8, 6, 8], "power": [4e3, 2e4, 1e4, 4e4]} | columns
    seas = seas_of(times(365), **{name: np.tile(values, 2190) for name, values in states.items()})
    return converter(seas, read_matrix(folder / "m.csv", MatrixHints()), rated)


def test_a_case_worked_by_hand(tmp_path):
    # A quarter of the time each at 20 kW, at 80 kW, in an empty cell and above the matrix.
    found = yielded(tmp_path, "kW Hs/Te")
    assert found.annual_energy == pytest.approx(25 * 8766)
    assert found.capacity_factor == pytest.approx(25 / 80)
    assert [found.outside_time_share, found.outside_energy_share] == pytest.approx([0.5, 50 / 74])
    assert found.converter_energy_by_month[0] == pytest.approx(25 * 744)
    assert "outside the matrix" in found.warnings


def test_a_capture_width_multiplies_each_sea_states_power_up_to_the_rating(tmp_path):
    assert yielded(tmp_path, "capture width Hs/Te").converter_mean_power == pytest.approx((8e4 + 16e5) / 4)
    assert yielded(tmp_path, "capture width Hs/Te", 1e6).capacity_factor == pytest.approx((8e4 + 1e6) / 4e6)


def test_a_matrix_against_tp_is_entered_with_tp(tmp_path):
    assert yielded(tmp_path, "kW Hs/Tp", tp=[6, 6, 8, 8]).converter_mean_power == pytest.approx(9e4 / 4)
    assert "Tp for the matrix is estimated" in yielded(tmp_path, "kW Hs/Tp").notes


@pytest.mark.parametrize("unit", ["kW", "m"])
def test_annual_energy_agrees_with_mhkit(unit):
    peer = pytest.importorskip("mhkit").wave.performance
    random, time = np.random.default_rng(1), times(365)
    hm0, te = random.uniform(0.55, 4.4, time.size).round(4), random.uniform(7.05, 14.9, time.size).round(4)
    flux = 490.6 * hm0**2 * te
    matrix = read_matrix(EXAMPLE, MatrixHints(unit=unit))
    bins = matrix.hm0.centres, matrix.period.centres
    mean_flux, often = (peer.wave_energy_flux_matrix(hm0, te, flux, how, *bins) for how in ("mean", "frequency"))
    width = mean_flux * 0 + matrix.values if unit == "m" else 1e3 * matrix.values / mean_flux
    expected = float(peer.mean_annual_energy_production_matrix(width, mean_flux, often)) / 1e3
    assert converter(seas_of(time, hm0=hm0, te=te), matrix).annual_energy == pytest.approx(expected, rel=0.005)
