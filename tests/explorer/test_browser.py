"""The explorer in a real browser, on one small store of simulated stations."""

import io
import json
import re
import shutil
from urllib.parse import urlencode

import numpy as np
import pandas as pd
import pytest
import tomli_w

from browser import CHROMIUM, open_tab
from exploring import Explorer
from servers import web_server
from sites import SHORT, T0, Site, cli, waves
from spectral_seas import swan
from swellbook.core.clock import to_iso
from swellbook.explorer.layout import explorer_page
from swellbook.readers.decisions import read_verdicts
from swellbook.store.archive import read_columns
from swellbook.store.layout import StationStore

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no Chromium here")

BAY = '=bay </script><img src=x onerror="alert(1)"> é#'
FILE, REASON = "@<b>x&amp;.csv", '-1, "</script><i>compass'
HOUR, DAY = 3600, 86400
# The bay has a sea state every three hours for 480 days, and these are places in its table.
TIME = T0 + HOUR + 3 * HOUR * np.arange(-3600, 240)
STORM, LEAP, COMPASS, OUTAGE, MISSING = 1002, 2003, slice(3610, 3620), slice(1400, 1640), 3004
HM0 = 2 + 0.3 * np.sin(np.arange(TIME.size) / 5) + 4 * np.exp(-(((np.arange(TIME.size) - STORM) / 4) ** 2))
HM0[STORM], HM0[LEAP] = 6.4, 9.5
HM0 = HM0.round(3)
SPECTRA = T0 + HOUR * np.arange(1, 4)
RED, BLUE, GREEN, GREY = [193, 18, 31], [0, 96, 160], [0, 135, 90], [135, 148, 160]


@pytest.fixture(scope="module")
def explored(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("explored"))
    wander = np.sin(np.arange(TIME.size) / 5)
    table = pd.DataFrame({"time": TIME, "Hs (m)": HM0, "Tp (s)": 12 + wander, "Dp (deg)": 270 + 9 * wander})
    table.drop([*table.index[OUTAGE], MISSING]).to_csv(site.raw / FILE, index=False, float_format="%.3f")
    (site.raw / "model.sp2").write_text(swan(times=pd.to_datetime(SPECTRA, unit="s")))
    site.write("samples.csv", *waves(3000))
    verdicts = {"start": [to_iso(TIME[COMPASS.start])], "end": to_iso(TIME[COMPASS.stop]), "what": "directions"}
    pd.DataFrame(verdicts | {"verdict": "failed", "reason": REASON}).to_csv(site.folder / "review.csv", index=False)
    (site.folder / "model.csv").write_text(f"start,end,what,verdict\n{to_iso(SPECTRA[2])},2025-01-01,directions,failed")
    stations = {
        BAY: {"files": str(site.raw / FILE), "decisions": "review.csv"},
        "explore": {"files": "raw/model.sp2", "decisions": "model.csv"},
        "overlapping": {"files": "raw/samples.csv", "record_interval": 200, "summaries": False, **SHORT},
    }
    site.config.write_text(tomli_w.dumps({"stations": stations}))
    for command in (("run", site.config, "--direct", "--workers", 1), ("explore", site.config)):
        done = cli(*command)
        assert done.returncode == 0, done.stderr
    return site


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with open_tab(tmp_path_factory.mktemp("profile")) as tab:
        # Times must stay in UTC, whatever the zone of whoever looks.
        tab._call("Emulation.setTimezoneOverride", timezoneId="America/New_York")
        yield Explorer(tab)


@pytest.fixture
def page(explored, browser):
    """Opens a station from the disk, at a view that is given as in the address."""

    def opened(station=BAY, view=(), **screen):
        given = {key: value if isinstance(value, str) else to_iso(value) for key, value in dict(view).items()}
        browser.open(f"{explorer_page(explored.store, station).as_uri()}#{urlencode(given)}", **screen)
        return browser

    yield opened
    assert browser.tab.complaints() == []


def around(time, days):
    return {"from": time - days * DAY, "to": time + days * DAY}


def when(time):
    return f"{pd.Timestamp(time, unit='s'):%-d %b %Y, %H:%M}"


def painted(explorer, panel, colour, time, values, reach=2):
    """Whether a panel's canvas has the colour within some pixels of a time, between two values of its axis."""
    pixels = explorer.evaluate(f"""(() => {{
        const {{plot}} = shown.panels.find((panel) => panel.root.id == "{panel}");
        const [top, bottom] = {json.dumps(values)}.map((y) => plot.valToPos(y, "y", true)).sort((a, b) => a - b);
        const left = plot.valToPos({time}, "x", true) - {reach};
        const copy = new OffscreenCanvas({2 * reach + 1}, bottom - top + 1).getContext("2d");
        copy.drawImage(plot.ctx.canvas, -Math.floor(left), -Math.floor(top));
        return [...copy.getImageData(0, 0, copy.canvas.width, copy.canvas.height).data];
    }})()""")
    pixels = np.reshape(pixels, (-1, 4))
    return bool(((abs(pixels[:, :3] - colour).max(axis=1) < 40) & (pixels[:, 3] > 60)).any())


def test_the_whole_record_keeps_its_peak_flags_and_gaps_and_loads_no_month(page):
    explorer = page()
    assert "highest and lowest" in explorer.text("#detail")
    assert not [each for each in explorer.tab.requests() if re.search(r"/\d{4}-\d\d\.", each)]
    assert painted(explorer, "height", BLUE, TIME[STORM], [6.3, 6.5])
    assert painted(explorer, "height", RED, TIME[LEAP], [9.3, 9.7])
    assert not painted(explorer, "height", BLUE, TIME[LEAP], [3, 9.7])
    assert painted(explorer, "height", BLUE, TIME[OUTAGE.start - 100], [1, 3])
    assert not painted(explorer, "height", BLUE, TIME[OUTAGE.start + 100], [0, 9])
    # From the top, the rows of flags are: suspect, failed, direction, verdict and gap.
    for colour, place, row in ((RED, LEAP, 1), (RED, COMPASS.start, 2), (GREY, MISSING, 4)):
        assert painted(explorer, "flags", colour, TIME[place], [row + 0.3, row + 0.7])
        assert not painted(explorer, "flags", colour, TIME[place + 100], [row + 0.3, row + 0.7])
    explorer.move(explorer.spot_of(TIME[STORM]))
    assert explorer.text("#pointed") == f"{when(TIME[STORM])} good" and "Hm0 6.40 m" in explorer.text("#height")


def test_a_drag_zooms_every_panel_and_the_address_gives_the_view_again(page):
    explorer = page(view=around(TIME[MISSING], 30))
    explorer.drag(explorer.spot_of(TIME[MISSING - 16]), explorer.spot_of(TIME[MISSING + 16]))
    view = explorer.view()
    assert view == pytest.approx([TIME[MISSING - 16], TIME[MISSING + 16]], abs=2 * HOUR)
    assert explorer.evaluate("shown.panels.map(({plot}) => [plot.scales.x.min, plot.scales.x.max])") == [view] * 4
    assert painted(explorer, "height", BLUE, TIME[MISSING - 2], [1, 3])
    assert not painted(explorer, "height", BLUE, TIME[MISSING], [0.1, 2.4])
    explorer.move(explorer.spot_of(TIME[MISSING] + HOUR))
    assert explorer.text("#pointed").startswith("No sea state")
    explorer.click(explorer.spot_of(TIME[MISSING + 3]))
    explorer.open(explorer.address())
    assert explorer.view() == view
    assert f"{when(TIME[MISSING + 3])}: good Hm0 {HM0[MISSING + 3]:.2f} m" in explorer.text("#facts")


def test_the_lists_lead_to_the_storm_and_to_the_failed_sea_state_with_its_reason(page):
    explorer = page()
    assert explorer.text("#storms li").startswith(f"6.40 m {when(TIME[STORM])}")
    explorer.click("#storms li button")
    assert f"{when(TIME[STORM])}: good Hm0 6.40 m" in explorer.text("#facts")
    explorer.click("#review li button")
    assert explorer.view()[0] < TIME[LEAP] < explorer.view()[1] < TIME[LEAP] + 2 * DAY
    assert f"{when(TIME[LEAP])}: failed" in explorer.text("#facts")
    assert re.search(r"Outlier test, failed, since .*: .*over the limit of", explorer.text("#facts ul"))
    assert "1 sea state (1 flagged)" in explorer.text("#marking")


def test_failed_directions_are_shown_as_such_and_users_words_stay_text(page):
    explorer = page(view=around(TIME[COMPASS.start], 3) | {"at": TIME[COMPASS.start]})
    assert painted(explorer, "direction", RED, TIME[COMPASS.start + 2], [250, 290])
    assert not painted(explorer, "direction", BLUE, TIME[COMPASS.start + 2], [250, 290])
    assert painted(explorer, "direction", BLUE, TIME[COMPASS.stop], [250, 290])
    facts = explorer.text("#facts")
    assert "good, directions failed" in facts and REASON in facts and f"From {FILE}." in facts
    assert explorer.text("h1") == BAY and explorer.of("img, #facts i", "it.tagName") == []


def test_a_chosen_sea_state_has_its_spectrum_and_its_directional_spectrum(page):
    explorer = page("explore", {"at": SPECTRA[1]})
    # The simulated spectrum is a bell of height 5 m²/Hz at 0.1 Hz, and its waves come from 240°.
    freq, density = np.array(explorer.evaluate("spectrumPlot.data"), float)
    assert (freq[np.nanargmax(density)], np.nanmax(density)) == pytest.approx((0.1, 5), rel=0.06)
    east, north = explorer.evaluate("""(() => {
        const canvas = document.querySelector("#directional canvas"), size = canvas.width;
        const {data} = canvas.getContext("2d").getImageData(0, 0, size, size), middle = [0, 0];
        for (let i = 0; i < size * size; i++) {
            if (data[4 * i] > 40 || data[4 * i + 3] < 255) continue;
            middle[0] += i % size + 0.5 - size / 2;
            middle[1] += size / 2 - Math.floor(i / size) - 0.5;
        }
        return middle;
    })()""")
    assert np.degrees(np.arctan2(east, north)) % 360 == pytest.approx(240, abs=5)
    assert "flagged" not in explorer.text("#directional") and "hindcast" in explorer.text("#facts")
    explorer.click("#next")
    assert "These directions are flagged as failed" in explorer.text("#directional")
    darkest = [20, 15, 75]
    assert painted(explorer, "spectrogram", darkest, SPECTRA[2] + 600, [0.095, 0.105])
    assert not painted(explorer, "spectrogram", darkest, SPECTRA[2] + 600, [0.2, 0.3])


def test_from_a_file_server_a_second_station_is_laid_over_and_saved_with_the_first(explored, browser, tmp_path):
    shutil.copytree(explored.store / "explore/swellbook-explorer", tmp_path / "site/pages/swellbook-explorer")
    shutil.copy(explored.store / "explore/index.html", tmp_path / "site/pages")
    with web_server(tmp_path / "site") as server:
        browser.open(f"{server.url}/pages/index.html#from={to_iso(TIME[3599])}&to={to_iso(TIME[COMPASS.start])}")
        browser.fill("#second", "explore")
        saved = browser.download("#save", tmp_path / "saved")
        assert painted(browser, "height", GREEN, SPECTRA[1], [1.9, 2.2])
        assert "with=explore" in browser.address() and browser.tab.complaints() == []
        assert all(each.startswith((server.url, "blob:")) for each in browser.tab.requests())
    table = pd.read_csv(saved)
    bay, second = table[table.station == f"'{BAY}"], table[table.station == "explore"]
    assert bay.time.tolist() == [to_iso(time) for time in TIME[3599:3611]] and len(table) == 12 + 3
    assert bay.hm0.tolist() == HM0[3599:3611].tolist() and bay.qc_direction.tolist()[-2:] == [2, 4]
    assert set(bay.files) == {f"'{FILE}"} and bay.reasons.iloc[-1].endswith(REASON)
    exported = pd.read_csv(io.StringIO(cli("export", explored.config, "explore").stdout))
    assert second[["time", "hm0", "tp", "dp"]].values.tolist() == exported[["time", "hm0", "tp", "dp"]].values.tolist()


def covered_by_the_line(explorer, site, station, folder):
    explorer.fill("#lines", "")
    explorer.fill("[name=verdict]", "failed")
    explorer.fill("[name=reason]", REASON)
    explorer.click("#add-line")
    saved = explorer.download("#save-lines", folder)
    (verdict,), faults = read_verdicts(saved, station, None)
    assert (faults, verdict.reason, verdict.what, verdict.flag) == ([], REASON, "all", 4)
    assert read_verdicts(saved, "another", None) == ([], [])
    assert not [cell for cell in pd.read_csv(saved, dtype=str).dropna(axis=1).iloc[0] if cell[0] in "=+-@"]
    rows = read_columns(StationStore(site.store, station).require_current(), ["end"])
    return rows["time"][verdict.covers(rows)].tolist()


def test_the_line_for_a_dragged_mark_covers_exactly_its_sea_states(page, explored, tmp_path):
    # The mark runs over the turn of the year, and so over two files.
    explorer = page(view=around(TIME[3600], 2))
    explorer.click("#mark-drag")
    explorer.drag(explorer.spot_of(TIME[3597] - HOUR), explorer.spot_of(TIME[3602] + HOUR))
    assert covered_by_the_line(explorer, explored, BAY, tmp_path / "saved") == TIME[3597:3603].tolist()


def test_keys_choose_and_mark_and_overlapping_records_are_left_out_or_told_of(page, explored, tmp_path):
    explorer = page("overlapping", {"at": T0 + 400})
    explorer.evaluate("!stage.focus()")
    explorer.press("ArrowRight", "[", "ArrowRight", "ArrowRight", "ArrowRight", "]")
    marked = [T0 + start for start in (600, 800, 1000, 1200)]
    assert covered_by_the_line(explorer, explored, "overlapping", tmp_path / "four") == marked
    explorer.evaluate("!stage.focus()")
    explorer.press("[")
    assert "also covers 2 others" in explorer.text("#marking")
    assert covered_by_the_line(explorer, explored, "overlapping", tmp_path / "one") == marked[1:]

    explorer.evaluate("!stage.focus()")
    whole = explorer.view()
    explorer.press("+")
    start, end = explorer.view()
    assert end - start == pytest.approx((whole[1] - whole[0]) / 2, abs=2)
    explorer.press("ArrowRight", shift=True)
    assert explorer.view()[0] == pytest.approx(start + (end - start) / 4, abs=2)
    explorer.press("Home")
    assert explorer.view() == whole


def test_a_phone_shows_it_all_and_works_by_touch(page):
    explorer = page(view=around(TIME[STORM], 4) | {"with": "explore"}, width=390, height=800, touch=True)
    assert explorer.evaluate("[innerWidth, document.documentElement.scrollWidth]") == [390, 390]
    assert min(explorer.of("body *", "parseFloat(getComputedStyle(it).fontSize)")) >= 12
    quarter, middle, three_quarters = (explorer.spot("#height .u-over", across) for across in (0.25, 0.5, 0.75))
    explorer.touch([middle])
    assert f"{when(TIME[STORM])}: good" in explorer.text("#facts")
    explorer.touch([middle], [quarter])
    assert explorer.view() == pytest.approx([TIME[STORM] - 2 * DAY, TIME[STORM] + 6 * DAY], abs=HOUR)
    explorer.touch([quarter, middle], [quarter, three_quarters])
    assert explorer.view() == pytest.approx([TIME[STORM] - DAY, TIME[STORM] + 3 * DAY], abs=HOUR)


def test_a_window_that_is_squeezed_to_nothing_and_widened_again_is_drawn_whole(page):
    explorer = page("explore", view={"at": SPECTRA[0]}, width=800)
    widths = explorer.of("canvas", "it.width")
    for width in (20, 800):
        explorer.tab._call(
            "Emulation.setDeviceMetricsOverride", width=width, height=1000, deviceScaleFactor=1, mobile=False
        )
        explorer.wait_for(
            f"innerWidth == {width} && (shown.width == byId('stage').clientWidth || !byId('fault').hidden)"
        )
        explorer.settle()
    assert explorer.of("#fault", "it.hidden") == [True]
    assert explorer.of("canvas", "it.width") == widths


def test_an_address_that_names_another_station_leads_there(page):
    explorer = page(view={"station": "explore", "at": SPECTRA[0], "from": "nonsense"})
    assert explorer.text("h1") == "explore" and when(SPECTRA[0]) in explorer.text("#facts")


def test_a_file_that_is_gone_is_named(explored, browser, tmp_path):
    pages = shutil.copytree(explored.store / "explore/swellbook-explorer", tmp_path / "pages")
    (gone,) = pages.glob("stations/explore/*.spectra.js")
    gone.unlink()
    browser.open(f"{(pages / 'stations/explore/index.html').as_uri()}#at={to_iso(SPECTRA[0])}")
    assert f"{gone.name} could not be read" in browser.text("#fault")
