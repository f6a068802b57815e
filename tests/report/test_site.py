import base64
import html
import inspect
import os
import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pytest
import tomli_w
import xarray as xr

import swellbook
from browser import CHROMIUM, open_tab
from ready_files import HOUR0, cdip
from sites import Site, cli
from swellbook.core.choices import Choices
from swellbook.core.clock import DAY, duration
from swellbook.core.errors import ConfigError
from swellbook.core.variables import Origin
from swellbook.explorer.layout import explorer_page
from swellbook.ingest.config import load_config
from swellbook.report import concerns, history_sections
from swellbook.report.history import History
from swellbook.report.morning import write_morning_page
from swellbook.report.page import cell_text
from swellbook.report.site import write_reports
from swellbook.store.layout import StationStore
from swellbook.upkeep.assessment import read_series

MARKED_UP = "<b>Bay & $x^$ #1? 50% 湾"
MATRIX = "Hm0 (m) \\ Te (s) (power in kW),6,8,10\n1,10,20,30\n3,40,50,60\n5,70,80,100\n"


def write_table(site, time, name="waves.csv", **columns):
    stamps = np.asarray(time).astype("datetime64[s]")
    rows = zip(stamps, *(np.broadcast_to(values, stamps.shape) for values in columns.values()), strict=True)
    lines = [",".join([f"{stamp}Z", *(f"{value:.3f}" for value in values)]) for stamp, *values in rows]
    (site.raw / name).write_text("\n".join([",".join(["time", *columns]), *lines, ""]))


def report(site, out=None, **choices):
    config = load_config(site.config)
    return write_reports(config, config.select([site.name]), Choices(**choices), out)


def sections(written):
    """The HTML of each section of the one page, by its title."""
    assert not written.faults
    (path,) = written.pages.values()
    parts = html.unescape(path.read_text(encoding="utf-8")).replace("\u00a0", " ").split("<h2>")[1:]
    return dict(part.split("</h2>", 1) for part in parts)


def empty(page):
    return {title for title, text in page.items() if 'class="empty"' in text}


def history(site, **choices):
    record = read_series(site.station, StationStore(site.store, site.name).require_current())
    return History.of(record, Choices(**choices))


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    """Four simulated years of parameters, some hindcast or transformed, and then a few spectra."""
    site = Site(tmp_path_factory.mktemp("full"), MARKED_UP)
    site.configure(
        files=str(site.raw / "*"), exclude=[{"start": "2016-01-01", "end": "2016-01-09", "reason": "<i>ice"}]
    )
    random, time = np.random.default_rng(1), HOUR0 - DAY * np.arange(4 * 1461, 0, -1) / 4
    hm0 = np.exp(np.convolve(random.normal(0, 0.2, time.size), np.ones(5), "same")) * 1.5
    origin = np.full(time.size, Origin.PARAMETERS)
    origin[:500], origin[500:700] = Origin.HINDCAST, Origin.TRANSFORMED
    write_table(site, time, "<img src=x>.csv", hm0=hm0, te=6 + hm0, dm=random.normal(270, 20, time.size), origin=origin)
    cdip(site.raw / "spectra.nc", flags=(1, 1, 1))
    site.run()
    (matrix := site.folder / "<u>.csv").write_text(MATRIX)
    return site, report(site, power_matrix=matrix, losses={"a <s>cable": 3}, job_hours=24, job_limit={"hm0": 1.5})


def test_a_long_record_fills_every_section_with_its_coverage(full):
    page = sections(full[1])
    assert not empty(page)
    pictured = {title: text for title, text in page.items() if "<img alt" in text}
    assert len(pictured) == 16
    assert all("Coverage: " in text for text in pictured.values())
    assert ">estimated, partly transformed, partly hindcast<" in page["Headline figures"]
    assert "Hindcast, not measured" in page["Return levels"]
    assert full[1].pages[MARKED_UP].with_name("climate.nc").exists()


def test_users_text_stays_text_and_no_folder_is_named(full):
    site, written = full
    text = written.pages[MARKED_UP].read_text(encoding="utf-8")
    for given in (MARKED_UP, "<img src=x>.csv", "<i>ice", "<u>.csv", "<s>cable"):
        assert given not in text and given in html.unescape(text)
    assert site.folder.name not in text and "IEC" not in re.sub('src="[^"]*"', "", text)
    (link,) = re.findall('<a href="([^"]*)"', written.index.read_text(encoding="utf-8"))
    assert written.index.parent / unquote(link) == written.pages[MARKED_UP]


@pytest.mark.skipif(not CHROMIUM, reason="no Chromium here")
def test_a_browser_shows_it_without_complaints_or_requests(full, tmp_path):
    decoded = "Promise.all([...document.images].map(image => image.decode().then(() => image.naturalWidth, () => 0)))"
    with open_tab(tmp_path) as tab:
        tab.open(index := full[1].index.as_uri())
        assert (tab.requests(), tab.complaints()) == ([index], [])
        tab.open(address := tab.evaluate("document.querySelector('a').href"))
        widths = tab.evaluate(decoded)
        assert len(widths) == 16 and all(widths)
        assert tab.evaluate("document.querySelector('h1').textContent") == MARKED_UP
        assert tab.evaluate("document.scripts.length") == 0
        assert tab.evaluate("document.querySelector('link[rel=icon]').href").startswith("data:")
        assert (tab.requests(), tab.complaints()) == ([address], [])
        tab._call("Emulation.setDeviceMetricsOverride", width=390, height=800, deviceScaleFactor=1, mobile=True)
        # The lettering of a figure is 9.5 points in a width of 8.4 inches.
        assert tab.evaluate("document.images[0].width") * 9.5 / (8.4 * 72) > 10
        assert tab.evaluate("document.querySelector('.picture + .caption').innerText").endswith(
            "sideways for the rest."
        )
        assert tab.evaluate("document.querySelector('.lead table').getBoundingClientRect().right") < 390
        for page in (address, index):
            tab.open(page)
            assert tab.evaluate("document.documentElement.scrollWidth") == 390


def test_one_sea_state_with_only_height_and_tz(site):
    write_table(site, [HOUR0], hm0=2, tz=6)
    site.run()
    page = sections(report(site))
    lacking = {"Spectrogram", "Wave roses", "Mean spectrum", "Exceedance", "Weather windows", "Return levels"}
    lacking |= {"Return levels by month", "Return levels by sector", "Environmental contours"}
    assert empty(page) == lacking | {"Converter yield", "P50 and P90", "Waiting times"}
    # Te is 1.2067 Tz in a Bretschneider sea, and the power 490.6 Hm0² Te.
    assert '<b>14.2</b> kW/m</dd><dd class="remark">estimated' in page["Headline figures"]
    assert "6 Feb 2019, 00:00 UTC" in page["Latest sea state"]
    assert all(re.search(r"there are \d+ minutes", page[each]) for each in ("Return levels", "Environmental contours"))
    drawn = base64.b64decode(re.search('base64,([^"]*)', page["Scatter table"])[1]).decode()
    assert "Share of time" in drawn and "Hours a year" not in drawn


def test_only_failed_sea_states_give_a_page_that_shows_why(site):
    write_table(site, HOUR0 + 3600 * np.arange(5), hm0=40, tz=6)
    site.run()
    page = sections(written := report(site))
    assert page.keys() - empty(page) == {"Time series", "Coverage", "Quality", "Settings and sources"}
    assert "5 failed" in page["Quality"] and "Parameter range test" in page["Quality"]
    assert "none is usable" in written.index.read_text()


def test_daily_coverage_leaves_out_gaps_and_failed_sea_states(site):
    hours = np.r_[12:24, 48:96]
    write_table(site, HOUR0 + 3600 * hours, hm0=np.where(hours >= 90, 40, 1 + hours / 100))
    site.run()
    days, covered = history(site).daily_coverage()
    np.testing.assert_array_equal(days, HOUR0 + DAY * np.arange(4))
    np.testing.assert_allclose(covered, [0.5, 0, 1, 0.75])


def test_the_spectrogram_keeps_the_energy_and_the_gaps(site):
    cdip(site.raw / "spectra.nc", flags=(1, 4, 1, 3))
    site.run()
    binned = history(site, exclude_suspect=True).spectrogram()
    # The simulated spectrum is a Gaussian hump, 8.37 high and 0.04 Hz wide. The chart ends at the last one in use.
    m0 = 8.37 * 0.04 * np.sqrt(np.pi)
    np.testing.assert_allclose(np.nan_to_num(binned.density) @ np.diff(binned.freq_edges), [m0, 0, m0], rtol=0.01)
    assert np.isnan(binned.density[1]).all()


def test_wrong_calls_write_no_page(site):
    write_table(site, [HOUR0], hm0=2)
    site.run()
    with pytest.raises(ConfigError, match="`out`"):
        report(site, site.config)
    with pytest.raises(ConfigError, match=r"absent\.csv"):
        report(site, power_matrix=site.folder / "absent.csv")
    assert "`start`" in report(site, start=2030).faults["bay"]
    assert not list(site.folder.rglob("report.html"))


def test_the_command_goes_on_after_a_fault_and_indexes_every_station(tmp_path):
    site = Site(tmp_path, "index")
    write_table(site, HOUR0 + 3600 * np.arange(3), hm0=[1, 1.25, 1.5])
    site.run()
    others = {name: {"files": "none/*"} for name in ("new", "unasked")}
    site.config.write_text(site.config.read_text() + tomli_w.dumps({"stations": others}))

    done = cli("report", site.config, "new", "index", "--out", "pages", "--to", "2019-02-06T01:00Z", cwd=tmp_path)

    page, index = tmp_path / "pages" / "%69ndex.html", tmp_path / "pages" / "index.html"
    assert (done.returncode, done.stdout.splitlines()) == (1, [str(page), str(index)])
    assert done.stderr.startswith("swellbook: new: ") and done.stderr.count("\n") == 1
    assert "<b>1.25</b> m" in page.read_text(encoding="utf-8")
    listed = index.read_text(encoding="utf-8")
    assert 'href="%2569ndex.html"' in listed and "<td>1.50</td>" in listed
    assert "unasked" in listed and listed.count("No sea states yet.") == 2


def test_the_cover_contents_and_numbers(site, tmp_path):
    cover = {"title": "Waves at <Bay>", "client": "Port & Co", "author": "Example", "opening": "One.\n\nTwo <i>."}
    site.configure({"defaults": {"report": {"author": cover.pop("author")}}}, report=cover)
    write_table(site, [HOUR0], hm0=2, tz=6)
    site.run()
    text = report(site, tmp_path / "out").pages["bay"].read_text()
    assert "<h1>Waves at &lt;Bay&gt;</h1>" in text and "Prepared for Port &amp; Co by Example" in text
    assert re.findall('class="opening">(.*?)<', text) == ["One.", "Two &lt;i&gt;."]
    assert re.findall('<li><a href="#section-.*?">(.*?)<', text) == re.findall("<h2>(.*?)<", text)
    for word, tag in (("Figure", "<img"), ("Table", "<table")):
        assert re.findall(rf"<b>{word} (\d+)\.", text) == [str(number + 1) for number in range(text.count(tag))]
    assert not re.search(r'href="(?!#|data:)', text)


def test_a_scatter_table_is_a_table_with_its_csv(site):
    # Three quarters of the time at 1.2 m and 6.4 s, and the rest at 2.3 m and 8.6 s.
    high = np.arange(40) >= 30
    write_table(site, HOUR0 + 3600 * np.arange(40), hm0=1.2 + 1.1 * high + np.arange(40) / 1e3, te=6.4 + 2.2 * high)
    site.run()
    scatter = sections(report(site))["Scatter table"]
    rows = [re.findall("<t[dh]>(.*?)</t", row) for row in re.findall("<tr>.*", scatter)]
    assert rows == [
        ["Hm0 (m)", "6.5", "7.5", "8.5", "All"],
        ["1.25", "75.0", "", "", "75.0"],
        ["1.75", "", "", "", ""],
        ["2.25", "", "", "25.0", "25.0"],
        ["All", "75.0", "", "25.0", "100.0"],
    ]
    saved = base64.b64decode(re.search('text/csv;base64,([^"]*)', scatter)[1])
    assert saved == (site.current / "climate/scatter_hours.csv").read_bytes()


def test_half_an_hour_a_year_is_not_shown_as_none():
    assert [cell_text(hours, 0) for hours in (0, 0.2, 0.5, 0.6, 12.4)] == ["", "<1", "<1", "1", "12"]
    assert [cell_text(share, 1) for share in (0.04, 0.06)] == ["<0.1", "0.1"]


def test_the_headline_tells_of_flags_and_ranks_its_warnings(site):
    hours = np.arange(400)
    hm0 = 1.5 + 0.2 * np.sin(hours / 3) + 3 * np.exp(-(((hours - 300) / 15) ** 2))
    write_table(
        site, HOUR0 + 3600 * hours, hm0=hm0, tp=12 + np.sin(hours), qc=np.select([hours < 200, hm0 > 3.9], [4, 3], 1)
    )
    site.run()
    headline, suspect = sections(report(site))["Headline figures"], (hm0[200:] > 3.9).sum() / 4
    assert f"Of 400 sea states, 50.0 % failed and are left out, and {suspect:.1f} % are suspect" in headline
    assert f"The highest sea, of {hm0.max():.1f} m on 18 Feb 2019, is suspect." in headline
    gravest = re.findall("<li>(.*?)</li>", headline.partition("Weigh these first")[2].partition("</ol>")[0])
    assert [each[:26] for each in gravest] == [
        "The record does not cover ",
        "50.0 % of the sea states f",
        "The highest sea that is us",
    ]


def test_the_headline_and_the_catalogue_agree_on_what_one_storm_is(site):
    hours = np.arange(2400)
    # The first storm lasts for a week, and has a second crest four days after its peak.
    crests = [(300, 4.0, 60), (396, 3.5, 60), (1200, 3.2, 15), (2000, 3.0, 15)]
    hm0 = (
        1.5 + 0.01 * np.sin(hours) + np.max([up * np.exp(-(((hours - at) / wide) ** 2)) for at, up, wide in crests], 0)
    )
    suspect = np.isin(hours // 12, [395 // 12, 396 // 12, 1199 // 12, 1200 // 12])
    write_table(site, HOUR0 + 3600 * hours, hm0=hm0, tp=12 + np.sin(hours), qc=np.where(suspect, 3, 1))
    site.configure(study={"threshold": 3})
    site.run()
    headline = sections(report(site))["Headline figures"]
    assert "Of the 3 highest storms, these are suspect at their peak: 4.7 m on 28 Mar 2019." in headline
    with xr.open_dataset(site.current / "climate/climate.nc") as climate:
        assert climate.storm_hm0.values.round(1).tolist() == [5.5, 4.7, 4.5]


def test_only_failed_seas_that_are_higher_are_said_to_be(site):
    hm0, qc = np.array([2.4, 2.7, 2.5, 2.7, 2.9, 2.3]), np.array([1, 1, 1, 4, 4, 1])
    write_table(site, HOUR0 + 3600 * np.arange(6), hm0=hm0, tp=8 + hm0, qc=qc)
    site.run()
    assert concerns.about_flags(history(site)).endswith("of 2.7 m, is lower than 1 of those that failed.")


def test_every_ranked_warning_is_one_that_can_be_given():
    sources = [
        path for path in Path(swellbook.__file__).parent.rglob("*.py") if path.parent.name in ("climate", "correlate")
    ]
    code = "".join(path.read_text() for path in sources) + inspect.getsource(concerns._flag_warnings)
    assert [mark for mark in concerns._BY_GRAVITY if mark not in code] == []


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(1800, "30 minutes"), (9000, "2.5 hours"), (40 * DAY, "40 days"), (365.25 * DAY, "1.0 years")],
)
def test_a_duration_is_in_a_unit_that_suits_it(seconds, words):
    assert duration(seconds) == words


def test_the_future_is_never_the_latest(site):
    write_table(site, [HOUR0, HOUR0 + 3600], hm0=[2, 2.1], tz=6)
    write_table(site, [4e9], "ahead.csv", hm0=3, tz=7)
    site.run()
    written = report(site, end="2020")
    assert "6 Feb 2019, 01:00 UTC" in written.index.read_text()
    section = history_sections.latest(history(site), future_from=HOUR0 + DAY)
    assert "6 Feb 2019, 01:00 UTC" in section.caption and "1 sea state stamped in the future" in section.warnings[0]


@pytest.mark.parametrize("years", ["2019", "*"])
def test_an_archive_that_has_lost_a_year_is_called_damaged(site, years):
    write_table(site, [HOUR0 - 100 * DAY, HOUR0], hm0=[2, 2.1], tz=6)
    site.run()
    for path in site.current.glob(f"archive/bay_{years}.nc"):
        path.unlink()
    written = report(site)
    assert "is missing; use `swellbook verify --repair`" in written.faults["bay"]
    assert "The archive is damaged" in written.index.read_text()
    assert "cannot be read" in write_morning_page(load_config(site.config)).read_text()


@pytest.mark.parametrize(
    "order", [("run", "report", "explore"), ("explore", "report", "run"), ("report", "run", "explore")]
)
def test_the_pages_lead_to_one_another_in_whatever_order_they_were_made(site, order, monkeypatch):
    # The figures have no part in this, and take most of the time.
    monkeypatch.setattr("swellbook.report.site._assessed", lambda *_: None)
    write_table(site, [HOUR0], hm0=2, tz=6)
    site.run()
    pages = {"run": ["morning.html"], "report": ["index.html", "bay/current/climate/report.html"], "explore": []}
    made = []
    for command in order:
        assert cli(command, site.config, *(["--direct", "--page"] if command == "run" else [])).returncode == 0
        made += [site.store / name for name in pages[command]] or [explorer_page(site.store, "bay")]
        for page in made:
            addresses = re.findall(r'<a href="([^"#]+\.html)"', page.read_text())
            targets = {Path(os.path.normpath(page.parent / unquote(each))) for each in addresses}
            assert all(target.is_file() for target in targets)
            assert {each for each in made if each != page and "explore" not in each.parts} <= targets
            assert page.name != "report.html" or ("explore" in order[: order.index(command) + 1]) == any(
                "explore" in x.parts for x in targets
            )
