import itertools
import json
import math
import random
import shutil
import subprocess
from collections import Counter

import pytest

from support import EXAMPLES, PAPER, PROGRAM, ROOT, json_of, rows_of, sets, text_of, without_timing

SHORT = "time.duration_s=7200"
EXACT = "lightpaths.handover=exact"
TWO_STATIONS = """
[time]
duration_s = 3600
[ground]
stations = [{ name = "A", latitude_deg = 0, longitude_deg = 0 }, { name = "B", latitude_deg = 0, longitude_deg = 90 }]
"""


def test_the_papers_day(run):
    summary = run(PAPER)
    assert summary["slots"] == 8640
    assert summary["asked_per_slot"] == pytest.approx(40000 / 360 * 15 / 45, rel=0.05)
    assert summary["planned_per_slot"] == pytest.approx(21, rel=0.1)
    assert summary["delivered_per_slot"] == pytest.approx(summary["planned_per_slot"], rel=0.02)
    assert summary["planned_per_slot"] > 5 * summary["fibre_alone_per_slot"]
    assert run(PAPER, "planner.provisioning=randomized")["planned_per_slot"] == pytest.approx(
        summary["planned_per_slot"], rel=0.03
    )
    ledger = summary["ledger"]
    assert ledger["generated"] + ledger["made_by_swaps"] == sum(
        ledger[key] for key in ("used_in_swaps", "delivered", "discarded", "stored")
    )


@pytest.mark.parametrize(
    "keys",
    [
        [],
        [SHORT, EXACT, "planner.provisioning=refined"],
        [SHORT, EXACT, "planner.provisioning=randomized", "planner.objective=fair"],
        ["time.duration_s=3000", EXACT, "planner.demand_aware=true"],
    ],
)
def test_threads_change_nothing(run, keys):
    one, first = without_timing(run(PAPER, *keys, threads=1)), run.out
    assert without_timing(run(PAPER, *keys, threads=2)) == one
    for table in first.glob("*.csv"):
        assert table.read_bytes() == (run.out / table.name).read_bytes()


def test_the_metrics_follow_from_the_tables(run):
    summary = run(PAPER, SHORT, EXACT, "lightpaths.setup_s=25", "demand.period_s=2500")
    assert json.loads((run.out / "summary.json").read_text()) == summary
    assert sorted(path.name for path in run.out.iterdir()) == sorted(summary["files"])
    series = rows_of(run.out / "timeseries.csv")
    for column in ("asked_per_slot", "planned_per_slot", "delivered_per_slot", "satisfaction"):
        assert sum(float(row[column]) for row in series) / 720 == pytest.approx(summary[column])
    assert summary["throughput"] == pytest.approx(summary["delivered_per_slot"] / 15)
    served = asked = 0
    for row in rows_of(run.out / "pair_periods.csv"):
        seconds = float(row["end_s"]) - float(row["start_s"])
        asked += seconds * float(row["asked_per_slot"])
        served += seconds * min(float(row["asked_per_slot"]), float(row["delivered_per_slot"]))
    assert served / asked == pytest.approx(summary["served_share"])
    paths = rows_of(run.out / "lightpaths.csv")
    assert {float(row["lit_from_s"]) - float(row["start_s"]) for row in paths} == {30}
    worth = sum(float(row["rate_per_slot"]) * (float(row["end_s"]) - float(row["lit_from_s"])) / 10 for row in paths)
    assert worth == pytest.approx(summary["provisioning"]["value"])
    for row in series[::37]:
        assert int(row["lightpaths"]) == sum(
            float(path["lit_from_s"]) <= float(row["time_s"]) < float(path["end_s"]) for path in paths
        )


@pytest.mark.parametrize("planner", ["refined", "deterministic", "exact"])
def test_lightpaths_are_kept_across_planning_periods(run, planner):
    keys = ["time.duration_s=1500", EXACT, "constellation.lens_sets=3", "demand.pairs=8"]
    whole = run(PAPER, *keys, "planner.provisioning=refined")["provisioning"]
    cut = run(PAPER, *keys, f"planner.provisioning={planner}", "planner.period_s=170")["provisioning"]
    assert cut["requests"] == whole["requests"]
    assert cut["bound"] >= whole["value"]
    assert 0.8 * whole["value"] < cut["value"] <= whole["bound"]
    spans = [(range(int(row["start_s"]), int(row["end_s"]), 10), row) for row in rows_of(run.out / "lightpaths.csv")]
    assert any(span.start // 170 != span[-1] // 170 for span, _ in spans)
    assert (
        max(
            Counter((name, time) for span, row in spans for time in span for name in row["satellites"].split()).values()
        )
        == 3
    )


@pytest.mark.parametrize(
    "scenario",
    sorted(path for path in EXAMPLES.rglob("*.toml") if path.parent.name != "studies"),
    ids=lambda path: str(path.relative_to(EXAMPLES)),
)
def test_an_example_delivers_and_its_result_folder_reruns_anywhere(run, tmp_path, scenario):
    summary = run(scenario)
    assert summary["delivered_per_slot"] > 0 or summary["finite_key_bits"] > 0
    moved = shutil.move(run.out, tmp_path / "moved")
    again = run(moved / "scenario.toml")
    assert without_timing(again) | {"warnings": []} == without_timing(summary) | {"warnings": []}
    assert (run.out / "scenario.toml").read_text() == (moved / "scenario.toml").read_text()


def test_the_planner_changes_no_draw_and_none_is_fibre_alone(run):
    keys = [SHORT, "demand.pairs=45"]
    hybrid, stations = run(PAPER, *keys), rows_of(run.out / "stations.csv")
    fibre = run(PAPER, *keys, "planner.provisioning=none")
    assert rows_of(run.out / "stations.csv") == stations
    assert [pair["asked_per_slot"] for pair in fibre["pairs"]] == [pair["asked_per_slot"] for pair in hybrid["pairs"]]
    assert fibre["planned_per_slot"] == pytest.approx(hybrid["fibre_alone_per_slot"], rel=1e-6)
    assert fibre["provisioning"]["bound"] >= hybrid["provisioning"]["value"]


def test_a_fibre_follows_equations_one_and_two(run, write):
    keys = [
        "planner.provisioning=none",
        "fibre.distance_scale=0.005",
        "fibre.source_efficiency=0.4",
        "fibre.attempts=3",
    ]
    survival = 10 ** (-0.2 * 0.005 * 6371.0088 * math.pi / 2 / 10)
    summary = run(write("two.toml", TWO_STATIONS), *keys)
    assert summary["planned_per_slot"] == pytest.approx(10 * (1 - (1 - 0.4 * survival) ** 3))


def test_only_endpoints_swap_in_the_first_scenario(run):
    keys = [SHORT, "planner.provisioning=none", 'demand.pairs=[["London", "Cairo"]]']
    assert (
        run(PAPER, *keys)["planned_per_slot"]
        > 1e3 * run(PAPER, *keys, "ground.repeaters=endpoints")["planned_per_slot"]
        > 0
    )


def test_looking_at_demand_serves_more_of_it(run):
    keys = ["time.duration_s=14400", "seed=2"]
    blind, aware = run(PAPER, *keys), run(PAPER, *keys, "planner.demand_aware=true")
    assert aware["planned_per_slot"] > 1.04 * blind["planned_per_slot"]
    keys.append("planner.objective=fair")
    assert run(PAPER, *keys, "planner.demand_aware=true")["least_share"] > 1.2 * run(PAPER, *keys)["least_share"]


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        (["planner.provisioning=none"], 'planner.provisioning is "none"'),
        (["planner.provisioning=none", "fibre.topology=none"], "there is no fibre"),
        (["planner.provisioning=none", "fibre.distance_scale=0.1"], "so lossy"),
        (["ground.min_elevation_deg=90"], "A never has a satellite above its 90° mask"),
        (["constellation.shells=[]"], "there are no satellites"),
        (["constellation.links=none"], "no chain of usable links"),
        (["constellation.link_range_km=100"], "blocked 100% of the time"),
        (["constellation.lens_sets=0"], "lens_sets is 0"),
        (["lightpaths.setup_s=3000"], "within the set-up time"),
        (["demand.total_per_hour=0"], "it asks for nothing"),
        (["ground.stations.1.telescope=false", "fibre.topology=none"], "B has no telescope"),
    ],
)
def test_a_pair_that_gets_nothing_is_told_why(run, write, tmp_path, keys, reason):
    (pair,) = run(write("two.toml", TWO_STATIONS), *keys)["pairs"]
    assert pair["delivered_per_slot"] == 0
    assert reason in pair["reason"]
    assert reason in text_of("run", run.out / "scenario.toml", "--out", tmp_path / "again")


def test_stations_at_a_pole_across_the_date_line_and_at_one_place_are_ordinary(run, write):
    write("odd.csv", "name,lat,lon\nPole,90,0\nEast,10,179.99\nWest,10,-179.99\nTwin,10,179.99\n")
    summary = run(
        write("odd.toml", '[time]\nduration_s = 1205\n[ground]\nstations = "odd.csv"\n'), "constellation.lens_sets=24"
    )
    assert all(pair["delivered_per_slot"] > 0 for pair in summary["pairs"])
    assert "less than a slot" in summary["warnings"][0]


def test_a_user_with_no_telescope_is_served_through_a_station(run):
    scenario = EXAMPLES / "national" / "scenario.toml"
    delft = next(pair for pair in run(scenario)["pairs"] if {pair["from"], pair["to"]} == {"Delft", "Toronto"})
    assert delft["asked_per_slot"] == 1.5
    assert delft["delivered_per_slot"] > 0.5
    assert delft["fibre_alone_per_slot"] == 0
    assert {row[end] for row in rows_of(run.out / "lightpaths.csv") for end in ("from", "to")} == {
        "Amsterdam",
        "Brussels",
        "Toronto",
    }


def test_presets_and_the_key_reference_come_from_one_declaration(run, write):
    assert without_timing(run(write("paper.toml", text_of("init", "paper")), SHORT)) == without_timing(
        run(PAPER, SHORT)
    )
    assert json_of("check", write("default.toml", text_of("init")))["satellite_count"] == 150
    assert (ROOT / "docs" / "scenario.md").read_text().endswith(text_of("keys")), "run `make docs`"


def test_the_served_share_does_not_depend_on_how_finely_demand_is_written(run, write):
    shares = []
    for step in (3600, 10):
        rows = "".join(f"London,Tokyo,0.3,{time}\n" for time in range(0, 3600, step))
        demand = write("demand.csv", "from,to,rate,time\n" + rows)
        shares.append(run(write("a.toml", "time.duration_s = 3600"), f"demand.file={demand}")["served_share"])
    assert min(shares) > 0.8


def test_a_gateway_swaps_for_its_user_when_only_endpoints_do(run, write):
    reading = "{ name = 'Reading', latitude_deg = 51.45, longitude_deg = -0.97, telescope = false }"
    text = f"ground.stations = ['London', 'Tokyo', {reading}]\ndemand.pairs = [['Reading', 'Tokyo']]"
    rates = [
        run(write("a.toml", text), "time.duration_s=600", f"ground.repeaters={who}")["planned_per_slot"]
        for who in ("endpoints", "all")
    ]
    assert rates[0] == pytest.approx(rates[1])
    assert rates[0] > 0.1


@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        (["demand.total_per_hour=1"], "demand"),
        (["constellation.lens_sets=1"], "lenses"),
        (["constellation.lens_sets=1000"], "loss"),
        (["constellation.lens_sets=1000", "lightpaths.max_paths=50", "lightpaths.source_rate=100"], "loss"),
        (["ground.cloud_fraction=1"], "coverage"),
        (["fidelity.source=0.9", "fidelity.floor=0.95"], "fidelity"),
    ],
)
def test_what_limits_a_pair(run, write, keys, limit):
    text = "time.duration_s = 3600\nground.stations = ['London', 'Tokyo']\ndemand.total_per_hour = 1200"
    if limit == "loss":
        text += "00"
    assert run(write("a.toml", text), *keys)["pairs"][0]["limited_by"] == limit


def test_looking_at_demand_keeps_a_near_pair_from_taking_every_lens(run, write):
    demand = write("demand.csv", "from,to,rate\nLondon,Paris,100\nLondon,Cairo,100\n")
    keys = ["lightpaths.max_paths=8", "lightpaths.source_rate=1e12", "fibre.topology=none", f"demand.file={demand}"]
    scenario = write("a.toml", "time.duration_s = 3600\noptics.model = 'physical'")
    blind, aware = (run(scenario, *keys, f"planner.demand_aware={flag}") for flag in ("false", "true"))
    spare = run(scenario, *keys, "constellation.lens_sets=1000")
    assert blind["planned_per_slot"] < 0.9 * spare["planned_per_slot"]
    assert aware["planned_per_slot"] > 0.97 * spare["planned_per_slot"]


def test_a_key_with_no_effect_is_named(run, write):
    demand = write("demand.csv", "from,to,rate\nLondon,Tokyo,1\n")
    scenario = write("a.toml", f"time.duration_s = 60\ndemand.file = '{demand}'")
    assert run(scenario)["warnings"] == []
    for key, setting in [("demand.total_per_hour", "demand.total_per_hour=5"), ("demand.file", "demand.pairs=1")]:
        (warning,) = run(scenario, setting)["warnings"]
        assert warning.startswith(f"{key} has no effect")
    resolved = write("resolved.toml", (run.out / "scenario.toml").read_text())
    assert run(resolved)["warnings"] == []
    assert run(resolved, "optics.uplink_jitter_urad=3")["warnings"] == [
        'optics.uplink_jitter_urad has no effect, as optics.model is "fixed"'
    ]


@pytest.mark.parametrize("keys", [[], ["planner.objective=fair", "time.duration_s=2400"]], ids=["demand", "fair"])
def test_a_congested_mesh_with_many_pairs_is_planned(run, write, keys):
    """Its programs are ill-conditioned, so some gains are lost in round-off."""
    draw = random.Random(1).uniform
    write(
        "many.csv", "name,lat,lon\n" + "".join(f"n{i},{draw(-50, 60):.2f},{draw(-180, 180):.2f}\n" for i in range(35))
    )
    summary = run(write("a.toml", 'time.duration_s = 7200\nground.stations = "many.csv"\ndemand.pairs = 150'), *keys)
    assert summary["fibre_alone_per_slot"] < summary["planned_per_slot"] <= summary["asked_per_slot"]
    assert all(pair["planned_per_slot"] <= pair["asked_per_slot"] * (1 + 1e-6) for pair in summary["pairs"])
    assert summary["delivered_per_slot"] == pytest.approx(summary["planned_per_slot"], rel=0.1)


def test_looking_at_demand_raises_a_small_least_share_as_it_does_a_large_one(run, write):
    scenario = write("a.toml", "time.duration_s = 600\nconstellation.lens_sets = 6\nplanner.objective = 'fair'")

    def gain(*keys):
        return run(scenario, *keys, "planner.demand_aware=true")["least_share"] / run(scenario, *keys)["least_share"]

    assert gain("seed=2", "demand.scale=1e4") == pytest.approx(gain("seed=2", "demand.scale=10"), rel=0.05)
    assert gain("seed=2", "demand.scale=1e4") > 2


def test_a_lone_request_has_no_gap_though_its_best_links_are_out(run, write):
    shell = "constellation.shells=[{planes=6,satellites_per_plane=20,inclination_deg=90}]"
    stations = 'ground.stations=["Quito","Nairobi","Singapore"]'
    summary = run(write("a.toml", "time.duration_s = 600"), shell, stations, "optics.model=physical")
    assert (summary["provisioning"]["requests"], summary["provisioning"]["gap"] < 1e-6) == (1, True)


def test_fair_says_when_a_useless_fibre_holds_it_down(run, write):
    scenario = write("a.toml", "time.duration_s = 600\nground.cloud_fraction = 0.4\nplanner.objective = 'fair'")
    (warning,) = run(scenario)["warnings"]
    assert "carry next to nothing" in warning
    assert run(scenario, "fibre.topology=none")["warnings"] == []


def test_the_time_series_may_have_longer_steps(run):
    run(PAPER, "time.duration_s=1000")
    slots = rows_of(run.out / "timeseries.csv")
    run(PAPER, "time.duration_s=1000", "time.series_step_s=300")
    steps = rows_of(run.out / "timeseries.csv")
    assert [row["time_s"] for row in steps] == ["0", "300", "600", "900"]
    for step, column in itertools.product(steps, list(slots[0])[2:]):
        within = [float(row[column]) for row in slots[int(step["slot"]) :][:30]]
        assert float(step[column]) == pytest.approx(sum(within) / len(within), rel=1e-5)


def test_a_large_time_series_is_announced_before_it_is_written(tmp_path):
    command = [PROGRAM, "run", PAPER, "--out", tmp_path / "year", *sets("time.duration_s=31536000")]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        first = process.stderr.readline()
        process.terminate()
    assert "about 158 MB; set time.series_step_s" in first
    assert not (tmp_path / "year" / "timeseries.csv").exists()
