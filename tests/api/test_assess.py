import numpy as np
import pandas as pd
import pytest
import xarray as xr

import swellbook
from ready_files import cdip
from swellbook.core.errors import ConfigError

TIME = pd.date_range("2020-01-01", periods=240, freq="h", name="time")
SEAS = pd.DataFrame({"hm0": 2 + 0.5 * np.sin(np.arange(240) * np.pi / 12), "te": 8.0, "dm": 270.0}, TIME)
# 490.6 Hm0² Te in deep water, and the mean of Hm0² is 4 + 0.5²/2.
POWER = 490.6 * 4.125 * 8


def along_time(**attributes):
    dataset = SEAS.to_xarray()
    for name, attrs in attributes.items():
        dataset[name].attrs = attrs
    return dataset


@pytest.mark.parametrize(
    "table",
    [
        SEAS,
        SEAS.reset_index(),
        SEAS.tz_localize("UTC").tz_convert("Australia/Sydney"),
        pd.concat([SEAS[::-1], SEAS[:9]]),
        SEAS.assign(weather="calm").convert_dtypes(),
        SEAS.to_xarray().expand_dims(site=["A"]).chunk(time=50),
        SEAS.assign(te=pd.to_timedelta(SEAS.te, "s")),
        along_time(hm0={"units": "ft"}).pipe(lambda each: each.assign(hm0=each.hm0.copy(data=each.hm0 / 0.3048))),
    ],
)
def test_any_table_along_time(table):
    found = swellbook.assess(table)
    assert found.power_mean == pytest.approx(POWER, rel=1e-3)
    assert (found.time_coverage_start, found.sea_states) == ("2020-01-01T00:00:00Z", 240)


def test_directions_that_waves_go_to_are_turned():
    found = swellbook.assess(along_time(dm={"standard_name": "sea_surface_wave_to_direction"}))
    assert found.rose_time.sum("hm0_bin").idxmax() == 90


def test_a_table_goes_through_the_quality_tests_and_keeps_its_own_flags():
    table = SEAS.assign(qc=1)
    table.loc[TIME[5], "hm0"], table.loc[TIME[50], "qc"] = 40, 4
    found = swellbook.assess(table, start="2020-01-01", end=TIME[119], modelled=True, density=1000)
    assert (found.sea_states, found.sea_states_left_out, found.hm0_maximum, found.hindcast_share) == (118, 2, 2.5, 1)
    assert found.power_mean == pytest.approx(POWER * 1000 / 1025, rel=0.01)


def test_an_archive_gives_what_its_station_does(site):
    site.configure(density=1000)
    cdip(site.raw / "spectra.nc", flags=(1, 4, 1, 3))
    site.run()
    expected = swellbook.assess_station(site.config, site.name, exclude_suspect=True)
    with swellbook.open_archive(site.config, site.name) as archive:
        xr.testing.assert_equal(swellbook.assess(archive, exclude_suspect=True), expected)
        xr.testing.assert_equal(swellbook.assess(archive.where(archive.qc == 1)).hm0_mean, expected.hm0_mean)
    assert "efth_mean" in expected and expected.sea_states == 2
    xr.testing.assert_equal(xr.load_dataset(expected.encoding["source"]).power_mean, expected.power_mean)


def test_a_column_that_looks_useful_is_not_passed_over_in_silence():
    with pytest.warns(UserWarning, match="`period` looks like a wave quantity"):
        swellbook.assess(SEAS.assign(period=9.0))


@pytest.mark.parametrize(
    ("table", "choices", "message"),
    [
        ([1, 2], {}, "`sea_states` must be"),
        (SEAS.reset_index(drop=True), {}, "needs dates"),
        (SEAS.rename(columns={"hm0": "height"}), {}, "no column is known as .* wave height.* takes no such key"),
        (pd.concat([SEAS, SEAS + 1]), {}, "two values of `hm0` at 2020-01-01"),
        (SEAS.to_xarray().expand_dims(site=2), {}, r"`hm0` runs along \(site, time\)"),
        (SEAS.assign(te="long"), {}, "no row holds plain numbers in `te`;"),
        (along_time(hm0={"units": "fathoms"}), {}, "`hm0` has the unknown unit `fathoms`"),
        (SEAS.assign(power=POWER / 1000), {}, "give it in W/m"),
        (SEAS[:0], {}, "no row with a height"),
        (SEAS, {"depth": -1}, "`depth`"),
        (SEAS, {"threshold": np.nan}, "^`threshold`"),
        (SEAS, {"treshold": 3}, "did you mean `threshold`"),
        (SEAS, {"start": "soon"}, "`start`: `soon` is not a time"),
        (SEAS, {"start": 2021, "end": 2020}, "`end` is earlier than `start`"),
        (SEAS, {"power_matrix": "absent.csv"}, "check `power_matrix`"),
        (SEAS, {"availability": 0.95}, "`availability`: give it in per cent"),
        (SEAS, {"losses": {"=1+1": 2}}, "`losses`: .* no name"),
        (SEAS, {"job_hours": 6}, "both `job_hours` and `job_limit`"),
        (SEAS, {"job_limit": {"wind": 6}}, "`wind` cannot be limited"),
    ],
)
def test_a_wrong_call_names_its_argument(table, choices, message):
    with pytest.raises(ConfigError, match=message):
        swellbook.assess(table, **choices)
