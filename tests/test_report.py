"""The report in a real browser, with the network off."""

import csv
import math
import shutil
import statistics
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect, sync_playwright

from support import EXAMPLES, PAPER, SHARED, call, json_of, needs_shared, rows_of, text_of

HOSTILE = ["</script><b>x", "=1+1"]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking", "--disable-quic"]
        )


@pytest.fixture
def visit(browser):
    """Opens a folder's report, and fails the test if the page logs anything or asks for any other file."""
    noise, context = [], browser.new_context(offline=True)

    def open_report(folder, width=1280, theme="light"):
        address = (folder / "report.html").as_uri()
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.emulate_media(color_scheme=theme)
        page.on("console", lambda message: noise.append(message.text))
        page.on("pageerror", lambda error: noise.append(str(error)))
        page.on("request", lambda request: request.url == address or noise.append(request.url))
        page.goto(address)
        expect(page.locator("figure svg").first).to_be_visible()
        expect(page.locator("figure > div:empty")).to_have_count(0)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert not any(word in page.locator("main").inner_html() for word in ("NaN", "undefined", "Infinity"))
        return page

    yield open_report
    context.close()
    assert noise == []


def saved(page, kind, title):
    with page.expect_download() as download:
        page.get_by_label(f"Save as {kind}: {title}", exact=True).click()
    return download.value.path().read_text()


def saved_rows(page, title):
    return list(csv.reader(saved(page, "CSV", title).splitlines()))[1:]


def test_the_numbers_equal_the_tables(run, visit):
    summary = run(PAPER)
    assert (run.out / "report.html").stat().st_size < 5e6
    page = visit(run.out)
    expect(page.locator(".lead")).to_contain_text(f"{summary['delivered_per_slot']:.4g} ebits a slot")
    shown = page.get_by_role("region", name="Pairs").locator("tbody tr").all()
    for row, pair in zip(shown, rows_of(run.out / "pairs.csv"), strict=True):
        name, *rates, _, limit = row.locator("td").all_inner_texts()
        assert (name, limit) == (f"{pair['from']} – {pair['to']}", pair["limited_by"])
        expected = [float(pair[f"{key}_per_slot"]) for key in ("asked", "planned", "delivered", "fibre_alone")]
        assert [float(rate) for rate in rates] == pytest.approx(expected, rel=5e-4, abs=0)
    slots = [float(row["delivered_per_slot"]) for row in rows_of(run.out / "timeseries.csv")]
    drawn = [float(row[2]) for row in saved_rows(page, "Ebits, over all pairs") if row[0] == "Delivered"]
    assert drawn == pytest.approx([statistics.mean(slots[start : start + 30]) for start in range(0, 8640, 30)])
    first = [row for row in rows_of(run.out / "lightpaths.csv") if row["start_s"] == "0"]
    assert int(saved_rows(page, "Lens use")[0][2]) == sum(len(row["satellites"].split()) for row in first)
    drawing = ElementTree.fromstring(saved(page, "SVG", "Ebits, over all pairs"))
    assert "var(" not in ElementTree.tostring(drawing, encoding="unicode")
    assert {"Ebits a slot", "Time from the start (h)", "Planned"} <= set(drawing.itertext())


def test_the_slider_the_globe_and_a_pair_work_from_the_keyboard(run, visit):
    run(PAPER, "time.duration_s=7200", "lightpaths.handover=exact")
    page = visit(run.out, width=380)
    page.get_by_label("Time", exact=True).fill("299")
    page.get_by_label("Time", exact=True).press("ArrowRight")
    standing = [
        row for row in rows_of(run.out / "lightpaths.csv") if float(row["start_s"]) <= 3000 < float(row["end_s"])
    ]
    expect(page.locator("output")).to_have_text(f"2026-01-01 00:50:00 UTC · {len(standing)} lightpaths lit")
    assert [row[5] for row in saved_rows(page, "World map")] == [row["satellites"] for row in standing]

    ends = standing[0]["from"], standing[0]["to"]
    page.get_by_role("button", name=" – ".join(ends), exact=True).press("Enter")
    own = [row["satellites"].replace(" ", " → ") for row in standing if (row["from"], row["to"]) == ends]
    expect(page.locator("#pair td:last-child")).to_have_text(own)
    expect(page.locator("#pair")).to_contain_text("Limited by")
    assert tuple(saved_rows(page, "Its swap trees")[0][3:5]) == ends
    assert page.locator("path.chosen").first.get_attribute("d")

    globe = page.get_by_role("application")
    before = globe.inner_html()
    globe.press("ArrowLeft")
    assert globe.inner_html() != before
    page.get_by_role("button", name="Play").click()
    expect(page.locator("output")).not_to_contain_text("00:50:00")


def test_satellites_are_drawn_where_they_are(run, write, visit):
    stations = (
        "[{ name = 'A', latitude_deg = 47, longitude_deg = 8 }, { name = 'B', latitude_deg = 47.1, longitude_deg = 8 }]"
    )
    sky = EXAMPLES / "catalogue" / "sky.tle"
    text = f'time.duration_s = 2000000\nconstellation.catalogue = "{sky}"\nground.stations = {stations}'
    run(write("near.toml", text), "ground.min_elevation_deg=40", "constellation.links=none", "time.slot_s=30")
    page = visit(run.out)
    page.get_by_role("button", name="Whole world").click()
    reaches = []
    for frame in range(700, 1400, 10):
        page.get_by_label("Time", exact=True).fill(str(frame))
        reaches.append(page.locator("path.lit").first.evaluate("path => path.getBBox().height"))
    # A satellite 40° up is under 10° of latitude away, and the map has about 2.3 pixels to a degree.
    assert 5 < max(reaches) < 26


def test_hostile_names_stay_text(run, write, visit, tmp_path):
    stations = ", ".join(
        f"{{ name = '{name}', latitude_deg = {30 * i}, longitude_deg = 170 }}" for i, name in enumerate(HOSTILE)
    )
    scenario = write("<i>.toml", f"time.duration_s = 600\nground.stations = [{stations}]")
    run(scenario)
    page = visit(run.out)
    page.get_by_role("button", name=" – ".join(HOSTILE)).click()
    expect(page.locator("#pair h2")).to_have_text(" – ".join(HOSTILE))
    expect(page.locator("b, i")).to_have_count(0)
    assert saved_rows(page, "World map")[0][1:3] == [HOSTILE[0], "'=1+1"]
    assert HOSTILE[0] in ElementTree.fromstring(saved(page, "SVG", "World map")).itertext()

    text_of(
        "sweep",
        write("study.toml", "scenario = '<i>.toml'\n" + "".join(f"[variants.'{name}']\n" for name in HOSTILE)),
        "--out",
        tmp_path / "study",
    )
    page = visit(tmp_path / "study")
    expect(page.locator("td:first-child")).to_have_text(HOSTILE)
    assert [row["variant"] for row in rows_of(tmp_path / "study" / "runs.csv")] == [HOSTILE[0], "'=1+1"]


@pytest.mark.parametrize("keys", [["constellation.shells=[]"], ["demand.total_per_hour=0"], ["time.duration_s=10"]])
def test_a_run_with_little_to_show_still_has_a_page(run, visit, keys):
    summary = run(PAPER, "time.duration_s=600", *keys)
    page = visit(run.out)
    page.locator("td button").first.click()
    reason = summary["pairs"][0]["reason"] or "Limited by"
    expect(page.locator("#pair")).to_contain_text(reason.removeprefix("no lightpath: "))


def test_a_study_draws_its_means_against_each_key(write, visit, tmp_path):
    grid = "fibre.distance_scale = [0.001, 0.03, 1]\ndemand.pairs = [3, 99]\nplanner.objective = ['demand', 'fair']"
    study = write(
        "study.toml", f"scenario = '{PAPER}'\nseeds = 2\nseries_s = 200\nset.time.duration_s = 600\n[grid]\n{grid}"
    )
    assert call("sweep", study, "--out", tmp_path / "out").returncode == 1
    page = visit(tmp_path / "out", width=380)
    expect(page.locator(".lead")).to_contain_text("12 failed")
    expect(page.locator(".effects li").first).to_contain_text("fibre.distance_scale takes the ebits delivered")
    assert page.locator("figure").count() <= 4
    section = page.locator("details", has_text="Every metric against fibre.distance_scale")
    section.locator("summary").click()
    section.get_by_label("planner.objective", exact=False).select_option("fair")
    means = [
        row
        for row in rows_of(tmp_path / "out" / "means.csv")
        if (row["metric"], row["planner.objective"]) == ("fibre_alone_per_slot", "fair")
    ]
    title = "Fibre alone against fibre.distance_scale"
    drawn = [[float(cell) for cell in row[1:]] for row in saved_rows(page, title)]
    assert drawn == [[float(row[key]) for key in ("fibre.distance_scale", "mean", "low", "high")] for row in means]
    expect(page.get_by_label(f"Logarithmic axis: {title}")).to_have_attribute("aria-pressed", "true")


def test_the_report_can_be_switched_off(tmp_path):
    assert (
        "report.html"
        not in json_of("run", PAPER, "--set", "time.duration_s=60", "--no-report", "--out", tmp_path)["files"]
    )
    assert not (tmp_path / "report.html").exists()


@needs_shared
def test_starlink_is_thinned_to_a_small_page(run, visit):
    run(
        PAPER,
        f"constellation.catalogue={SHARED / 'data' / 'tle' / 'starlink.tle'}",
        "time.start=2026-04-27",
        "time.duration_s=1200",
    )
    assert (run.out / "report.html").stat().st_size < 5e6
    expect(visit(run.out).locator("main")).to_contain_text("The slider moves in steps of")


def test_a_pairs_chain_shows_its_stations_satellites_and_swaps(run, visit):
    ideal = ("defaults=ideal", "optics={model='physical', aperture_m=1.5}", "lightpaths.source_rate=1e9")
    run(
        EXAMPLES / "dense-shell.toml",
        *ideal,
        "time.duration_s=60",
        "ground.cloud_fraction=0",
        "planner.provisioning=joint",
    )
    chain = next(row for row in rows_of(run.out / "chains.csv") if row["swaps"] and row["start_s"] == "0")
    page = visit(run.out)
    expect(page.get_by_text("of the bound for plans that swap as the links are made")).to_be_visible()
    page.get_by_role("button", name=f"{chain['from']} – {chain['to']}", exact=True).click()
    page.get_by_label("Time", exact=True).fill("0")
    expect(page.locator("#pair")).to_contain_text(f"swap at {chain['swaps'].split(' > ')[-1]}")
    expect(page.get_by_role("img", name="Its swap trees")).to_contain_text(chain["satellites"].split()[0])


KINDS = {
    "day": (PAPER, []),
    "national": (EXAMPLES / "national" / "scenario.toml", ["time.duration_s=3600"]),
    "year": (PAPER, ["time.duration_s=31536000", "time.slot_s=600", "demand.pairs=2", "ground.night_only=true"]),
    "fibre": (PAPER, ["time.duration_s=600", "planner.provisioning=none"]),
    "starlink": (
        PAPER,
        [f"constellation.catalogue={SHARED / 'data/tle/starlink.tle'}", "time={start=2026-04-27,duration_s=600}"],
    ),
}


@pytest.mark.parametrize("kind", [*list(KINDS)[:-1], pytest.param("starlink", marks=needs_shared)])
def test_each_kind_of_run_reads_on_a_desktop_and_on_a_dark_phone(run, visit, kind):
    run(KINDS[kind][0], *KINDS[kind][1])
    for width, theme, background in ((1280, "light", "rgb(245, 247, 250)"), (380, "dark", "rgb(17, 22, 29)")):
        page = visit(run.out, width, theme)
        expect(page.locator("body")).to_have_css("background-color", background)
        page.locator("td button").first.click()
        expect(page.locator("#pair")).to_contain_text("mean fidelity")
        assert page.evaluate("[...document.querySelectorAll('.scroll')].every(t => t.scrollWidth <= t.clientWidth)")
        if kind == "fibre":
            assert "satellite" not in page.locator("main").inner_text().lower()
        else:
            expect(page.locator("output")).not_to_contain_text(" 0 lightpaths")
    if kind == "year":
        rows = [row for row in saved_rows(page, "Ebits, over all pairs") if row[0] == "Planned"]
        assert float(rows[1][1]) == 2
        assert all(float(low) <= float(mean) <= float(high) for _, _, mean, low, high in rows)


def test_a_fibre_only_run_speaks_of_no_sky_in_the_terminal(tmp_path):
    keys = ["--set", "time.duration_s=60", "--set", "planner.provisioning=none"]
    shown = text_of("run", EXAMPLES / "national" / "scenario.toml", *keys, "--out", tmp_path)
    assert not any(word in shown for word in ("satellite", "gap", "handover"))


def test_night_and_cloud_are_on_the_map_and_behind_the_charts(run, write, visit):
    stations = "[{ name = 'London', cloud_fraction = 1 }, 'Tokyo', 'Sydney']"
    run(write("a.toml", f"time.duration_s = 43200\nground.stations = {stations}\nground.night_only = true"))
    page = visit(run.out)
    assert page.locator("path.cloud").first.get_attribute("d").count("M") == 1
    assert page.locator("figure", has_text="Ebits, over all pairs").locator(".backdrop").count() == 2
    # At midnight in Greenwich the night is over the middle of the map, and at noon it is round the edges.
    is_dark_in_the_middle = "path => { const b = path.ownerSVGElement.width.baseVal.value; "
    is_dark_in_the_middle += "return path.isPointInFill(new DOMPoint(b / 2, b / 4)); }"
    for frame, is_dark in (("0", True), ("1439", False)):
        page.get_by_label("Time", exact=True).fill(frame)
        assert page.locator("path.night").first.evaluate(is_dark_in_the_middle) == is_dark


def test_a_pairs_loss_budget_adds_up_to_its_lightpaths_loss(run, write, visit):
    text = "time.duration_s = 10\nground.stations = ['London', 'Tokyo']\nlightpaths.max_paths = 1\n"
    run(write("a.toml", text + "optics = { model = 'physical', aperture_m = 2, hop_jitter_urad = 0.3 }"))
    (path,) = rows_of(run.out / "lightpaths.csv")
    page = visit(run.out)
    page.locator("td button").click()
    total = -10 * math.log10(float(path["survival"]))
    losses = dict(saved_rows(page, f"Loss by cause, London – Tokyo: {total:.1f} dB"))
    assert sum(map(float, losses.values())) == pytest.approx(total, abs=0.05)
    assert 0.08 < float(losses["Lenses"]) / len(path["satellites"].split()) < 0.23


KEY_RUNS = {
    "trusted": (
        EXAMPLES / "small-mission.toml",
        ["demand.period_s=604800"],
        "Key made with each station, pass by pass",
    ),
    "dual_downlink": (
        EXAMPLES / "micius.toml",
        ["time.slot_s=10", "optics.aperture_m=1", "optics.downlink_divergence_urad=2", "lightpaths.pairs_per_s=1e8"],
        "Key, pass by pass",
    ),
    "relay": (EXAMPLES / "atlantic-key.toml", ["time.duration_s=7200", "ground.cloud_fraction=0"], "Key, pass by pass"),
}


@pytest.mark.parametrize("architecture", KEY_RUNS)
def test_a_key_run_leads_with_its_key_and_draws_it_accumulating(run, visit, architecture):
    scenario, keys, title = KEY_RUNS[architecture]
    summary = run(scenario, *keys)
    for width in (380, 1280):
        page = visit(run.out, width)
        expect(page.locator(".lead")).to_have_text(summary["headline"])
        expect(page.locator("main")).to_contain_text(summary["trust"])
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert (page.locator("figure", has_text="Lens use").count() > 0) == (architecture == "relay")
    total = saved_rows(page, "Key received" if architecture == "trusted" else title)[-1][2]
    assert math.log10(summary["finite_key_bits"] / float(total)) / 3 == pytest.approx(
        round(math.log10(summary["finite_key_bits"] / float(total)) / 3)
    )
    expect(page.get_by_role("img", name=title)).to_be_visible()


def test_a_sweep_that_draws_shows_the_spread_and_fits_a_phone(write, visit, tmp_path):
    text = f"scenario = '{EXAMPLES / 'small-mission.toml'}'\nset.time.duration_s = 259200\nseeds = 12\n"
    study = write("study.toml", text + "grid.optics.aperture_m = [0.1, 0.2]\nvary.optics.extra_loss_db = [0, 8]")
    found = json_of("sweep", study, "--out", tmp_path / "out")
    page = visit(tmp_path / "out", width=380)
    expect(page.locator(".lead")).to_contain_text(found["effects"][0]["sentence"])
    expect(page.locator(".lead")).to_contain_text("Mbit")
    expect(page.locator("main")).to_contain_text(found["uncertainties"][0]["sentence"])
    assert page.evaluate("[...document.querySelectorAll('.scroll')].every(t => t.scrollWidth <= t.clientWidth)")
    assert page.evaluate("[...document.querySelectorAll('td')].every(t => t.scrollWidth <= t.clientWidth + 1)")
    drawn = [
        [float(cell) for cell in row[2:]] for row in saved_rows(page, "Spread: Finite key against optics.aperture_m")
    ]
    assert drawn == [
        [one["p50"], one["p05"], one["p95"]] for one in found["means"] if one["metric"] == "finite_key_bits"
    ]


def test_a_design_has_a_page_with_its_answer_and_its_front(write, visit, tmp_path):
    grid = "grid.constellation.lens_sets = [1, 2, 3, 4, 8]\nrequire.served_share = 0.3"
    study = write("study.toml", f"scenario = '{PAPER}'\nset.time.duration_s = 600\n{grid}")
    found = json_of("design", study, "--out", tmp_path / "out")
    page = visit(tmp_path / "out", width=380)
    expect(page.locator(".lead")).to_have_text(found["answer"])
    expect(page.locator("main")).to_contain_text(found["assurance"])
    drawn = [float(row[1]) for row in saved_rows(page, "Served against cost") if row[0] == "The front"]
    assert drawn == [one["cost"] for one in found["front"]]
