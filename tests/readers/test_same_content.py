"""The same content has one meaning, whatever holds it."""

import gzip
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import swellbook
from reading import START, outcome

HOURS = pd.date_range("2024-03-15T12:00", periods=6, freq="h")
STAMPS = list(HOURS.strftime("%Y-%m-%dT%H:%M"))
HEIGHTS, PERIODS = [1.5, 1.625, 1.75, 2.0, 1.875, 1.25], [8.5, 9.0, 9.5, 9.0, 8.0, 7.5]
FRAME = pd.DataFrame({"time": HOURS, "Hs": HEIGHTS, "Tp": PERIODS})
ROWS = [list(row) for row in zip(STAMPS, HEIGHTS, PERIODS, strict=True)]
RECORDS = [dict(zip(FRAME.columns, row, strict=True)) for row in ROWS]
IN_CM = [100 * height for height in HEIGHTS]
LONG = FRAME.melt("time", var_name="parameter").sort_values("time", kind="stable")
DOCUMENTS = {
    "records": RECORDS,
    "nested": {"meta": {"count": 6}, "result": {"data": RECORDS}},
    "columns": {"time": STAMPS, "Hs": HEIGHTS, "Tp": PERIODS},
    "units": {"units": {"Hs": "cm"}, "hourly": {"time": STAMPS, "Hs": IN_CM, "Tp": PERIODS}},
    "units further in": {"meta": {"units": {"Hs": "cm"}}, "data": {"time": STAMPS, "Hs": IN_CM, "Tp": PERIODS}},
    "described": {"variables": [{"name": "Hs", "unit": "cm"}], "data": {"time": STAMPS, "Hs": IN_CM, "Tp": PERIODS}},
    "other units": {"depth": {"value": 30, "unit": "ft"}, "sensor": {"units": "cm"}, "data": RECORDS},
    "units by kind": {"units": {"height": "cm"}, "data": {"time": STAMPS, "Hs": IN_CM, "Tp": PERIODS}},
    "series": [
        {
            "parameter": name,
            "unit": unit,
            "values": [{"time": t, "value": x} for t, x in zip(STAMPS, values, strict=True)],
        }
        for name, unit, values in (("Hs", "cm", IN_CM), ("Tp", "s", PERIODS))
    ],
    "values": {"time": STAMPS, "Hs": {"unit": "cm", "values": IN_CM}, "Tp": {"unit": "s", "values": PERIODS}},
    "header row": [["time", "Hs", "Tp"], *ROWS],
    "erddap": {"table": {"columnNames": ["time", "Hs", "Tp"], "columnUnits": ["UTC", "m", "s"], "rows": ROWS}},
    "fields": {"fields": [{"name": "time"}, {"name": "Hs", "unit": "m"}, {"name": "Tp"}], "data": ROWS},
    "features": {"type": "FeatureCollection", "features": [{"properties": each} for each in RECORDS]},
    "own units": [{"time": t, "Hs": {"value": 100 * h, "unit": "cm"}, "Tp": {"value": p}} for t, h, p in ROWS],
    "texts": [{key: str(value) for key, value in each.items()} for each in RECORDS],
    "long": json.loads(LONG.to_json(orient="records", date_format="iso")),
    "local": {
        "utc_offset_seconds": 3600,
        "data": [x | {"time": str(t)} for x, t in zip(RECORDS, HOURS.shift(1), strict=True)],
    },
}


def parquet(frame):
    frame.to_parquet(content := io.BytesIO())
    return content.getvalue()


def workbook_formatted_to_its_last_row():
    book = openpyxl.Workbook()
    for row in [list(FRAME), *FRAME.itertuples(index=False)]:
        book.active.append(list(row))
    book.active["Z1048576"].number_format = "0.00"
    book.save(content := io.BytesIO())
    return content.getvalue()


CONTENTS = {
    **{f"json {name}": json.dumps(document, indent=1) for name, document in DOCUMENTS.items()},
    **{
        f"pandas {orient}": FRAME.set_index("time").to_json(orient=orient, date_format="iso")
        for orient in ("split", "index", "columns", "table")
    },
    "json lines": FRAME.to_json(orient="records", date_format="iso", lines=True),
    "packed json": gzip.compress(json.dumps(RECORDS).encode()),
    "parquet": parquet(FRAME),
    "parquet index": parquet(FRAME.set_index(HOURS.tz_localize("UTC").tz_convert("Asia/Tokyo")).drop(columns="time")),
    "long parquet": parquet(LONG),
    "long": LONG.to_csv(index=False),
    "long by parameter": LONG.sort_values("parameter", kind="stable").to_csv(index=False, sep=";", decimal=","),
    "long units": LONG.assign(
        value=LONG.value * np.where(LONG.parameter == "Hs", 100, 1), unit=LONG.parameter.map({"Hs": "cm", "Tp": "s"})
    ).to_csv(index=False),
    "long changing units": LONG.assign(value=[150, *LONG.value[1:]], unit=["cm", *["s", "m"] * 5, "s"]).to_csv(
        index=False
    ),
    "workbook": workbook_formatted_to_its_last_row(),
    "netcdf with text for time": bytes(FRAME.assign(time=STAMPS).to_xarray().to_netcdf(engine="scipy")),
}


@pytest.mark.parametrize("name", CONTENTS)
def test_one_table_in_any_container(tmp_path, name):
    found = outcome(tmp_path, CONTENTS[name], "a.xlsx" if name == "workbook" else "a.dat")
    assert not found.told
    assert_array_equal(found.block.time, START + 3600 * np.arange(6))
    assert_allclose([found.block.channels["hm0"], found.block.channels["tp"]], [HEIGHTS, PERIODS])


def test_the_keys_above_a_value_are_part_of_its_title(tmp_path):
    found = outcome(tmp_path, json.dumps([{"time": t, "swell": {"Hs": 1}, "Hs": h} for t, h, _ in ROWS])).block
    assert (found.channels["hm0"].tolist(), found.channels["hm0_swell"][0]) == (HEIGHTS, 1)


def test_a_series_in_json_takes_the_name_unit_and_zone_around_it(tmp_path):
    series = {"name": "Hs", "unit": "cm", "data": list(zip(STAMPS, IN_CM, strict=True))}
    found = outcome(tmp_path, json.dumps({"meta": {"site": {"timezone": "Asia/Tokyo"}}, "series": [series]}))
    assert (found.block.time[0], found.block.channels["hm0"].tolist(), found.told) == (START - 9 * 3600, HEIGHTS, "")


def test_the_tables_of_two_places_in_json_are_never_merged(tmp_path):
    content = json.dumps({"north": RECORDS, "south": [each | {"Hs": 3} for each in RECORDS]})
    assert 'select = { table = "north" }' in outcome(tmp_path, content).refusal
    assert outcome(tmp_path, content, select={"table": "south"}).block.channels["hm0"].tolist() == [3] * 6


def test_json_that_is_cut_short(tmp_path):
    assert "cut short" in outcome(tmp_path, json.dumps(RECORDS, indent=1)[:-30]).refusal
    block = outcome(tmp_path, CONTENTS["json lines"][:-9]).block
    assert (block.channels["hm0"].tolist(), block.damaged_rows) == (HEIGHTS[:5], 1)


def test_a_long_table_keeps_its_places_and_flags_apart(tmp_path):
    flags = np.where((LONG.parameter == "Tp") & (LONG.time == HOURS[1]), "bad", "good")
    both = pd.concat([LONG.assign(station="A", flag=flags), LONG.assign(station="B", flag="good", value=3)])
    assert "select" in outcome(tmp_path, both.to_csv(index=False)).refusal
    found = outcome(tmp_path, both.to_csv(index=False), select={"station": "A"})
    assert_array_equal(found.block.channels["hm0"], HEIGHTS)
    assert_array_equal(np.isnan(found.block.channels["tp"]), np.arange(6) == 1)


def test_one_key_names_the_flags_of_every_parameter(tmp_path):
    content = LONG.assign(code=[4, 1, 1, 4, *[1] * 8]).to_csv(index=False)
    found = outcome(tmp_path, content, provider_flags={"column": "code", "failed": [4]})
    assert (found.block.channels["qc"][0], np.isnan(found.block.channels["tp"][1]), found.told) == (4, True, "")


def test_the_attributes_of_a_dataframe_and_of_its_parquet_file(tmp_path):
    frame = FRAME.assign(Hs=IN_CM)
    frame.attrs = {"units": {"Hs": "cm"}, "timezone": "Asia/Tokyo"}
    (tmp_path / "a.parquet").write_bytes(parquet(frame))
    for states in map(swellbook.analyze, (frame, tmp_path / "a.parquet")):
        assert (states.hm0.values.tolist(), states.time[0]) == (HEIGHTS, np.datetime64("2024-03-15T03"))


def test_a_flag_that_is_the_same_for_a_whole_parameter_is_kept(tmp_path):
    content = LONG.assign(quality=np.where(LONG.parameter == "Hs", "bad", "good")).to_csv(index=False)
    assert outcome(tmp_path, content).block.channels["qc"].tolist() == [4] * 6


def test_parameters_that_never_share_a_stamp_are_told(tmp_path):
    late = LONG.assign(time=LONG.time + pd.to_timedelta((LONG.parameter == "Tp") * 1, "min"))
    assert "never share a stamp" in outcome(tmp_path, late.to_csv(index=False)).told


def test_keys_that_read_a_long_table_as_it_is_go_on_working(tmp_path):
    found = outcome(tmp_path, CONTENTS["long"], columns={"hm0": "value"}, select={"parameter": "Hs"})
    assert found.block.channels["hm0"].tolist() == HEIGHTS


@pytest.mark.parametrize("is_lazy", [False, True])
def test_a_dataset_gives_what_its_file_gives(tmp_path, is_lazy):
    seconds = np.arange(3600) / 2
    is_bad = seconds >= 1700
    # The amplitude is 50 cm, so Hm0 is 4 · 0.5/√2 m.
    heave = np.where(seconds == 9, -7777, 50 * np.cos(2 * np.pi * seconds / 8) * np.where(is_bad, 3, 1))
    legend = {"flag_values": [0, 1], "flag_meanings": "accepted not_accepted"}
    attributes = {"units": "cm", "missing_value": -7777.0, "ancillary_variables": "state"}
    variables = {"elevation": ("time", heave, attributes), "state": ("time", is_bad.astype("i1"), legend)}
    dataset = xr.Dataset(variables, {"time": HOURS[0] + pd.to_timedelta(seconds, "s")}, {"time_zone": "UTC+10"})
    dataset.to_netcdf(tmp_path / "a.nc")
    found = swellbook.analyze(dataset.chunk(time=1000) if is_lazy else dataset)
    assert bool(found.hm0.chunks) == is_lazy
    assert found.hm0.values == pytest.approx([2**0.5], rel=0.03) and found.time[0] == np.datetime64("2024-03-15T02")
    xr.testing.assert_equal(found.hm0, swellbook.analyze(tmp_path / "a.nc").hm0)


def test_a_dataframe_gives_what_its_file_gives(tmp_path):
    frame = FRAME.set_axis(["time", "Hs (ft)", "tp"], axis=1).assign(tp=[99, *PERIODS[1:]])
    frame.to_csv(tmp_path / "a.csv", index=False)
    states = swellbook.analyze(frame)
    assert_allclose([states.hm0, states.tp], [0.3048 * np.array(HEIGHTS), [np.nan, *PERIODS[1:]]], rtol=1e-6)
    from_file = swellbook.assess(swellbook.analyze(tmp_path / "a.csv"))
    assert swellbook.assess(frame).power_mean == pytest.approx(from_file.power_mean)


def test_a_dataset_of_spectra_gives_their_sea_states():
    freq = np.linspace(0.05, 0.45, 41)
    # A Gaussian peak whose variance is 0.25 m², so Hm0 is 2 m.
    density = 0.25 * np.exp(-0.5 * ((freq - 0.15) / 0.02) ** 2) / (0.02 * np.sqrt(2 * np.pi))
    spectra = xr.Dataset(
        {"efth": (("time", "freq"), [density] * 2, {"units": "m2 s"})}, {"time": HOURS[:2], "freq": freq}
    )
    assert swellbook.analyze(spectra).hm0.values == pytest.approx([2, 2], rel=1e-3)
