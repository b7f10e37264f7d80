import math
from datetime import datetime

import numpy as np
import pytest
from skyfield.api import load

from support import EXAMPLES, PAPER, json_of, refusal_of, rows_of, sets, text_of, without_timing

SHORT = "time.duration_s=7200"
EXACT = "lightpaths.handover=exact"
MICIUS = EXAMPLES / "micius.toml"
CHAIN = EXAMPLES / "relay-chain.toml"
LINE = """
time.duration_s = 20000
ground = { stations = ["Rome", "Paris"], swap_success = 1 }
fibre.topology = "line.csv"
demand = { pairs = [["Rome", "Paris"]], total_per_hour = 1e6 }
planner.provisioning = "none"
"""


def spans(row, start="lit_from_s"):
    return float(row[start]), float(row["end_s"])


def test_with_everything_switched_off_the_result_is_the_papers(run):
    off = ["fidelity.source=1", "fidelity.floor=0.99", "ground.cloud_fraction=0", "optics.model=fixed"]
    always_night = ["ground.night_only=true", "ground.night_sun_elevation_deg=90"]
    paper = run(PAPER, SHORT)
    assert without_timing(run(PAPER, SHORT, *off, *always_night)) == without_timing(paper)
    roomy = run(PAPER, SHORT, "memory.size=1e9", "memory.cutoff_s=1e9", "memory.coherence_s=1e30")
    assert (roomy["planned_per_slot"], roomy["ledger"]["discarded"], roomy["fidelity"]) == (
        paper["planned_per_slot"],
        0,
        1,
    )
    assert roomy["delivered_per_slot"] == pytest.approx(paper["delivered_per_slot"], rel=0.04)


def test_physical_optics_without_losses_equal_fixed_ones(run):
    lossless = [
        "wavelength_nm=100",
        "aperture_m=1000",
        "ground_aperture_m=1000",
        "zenith_transmittance=1",
        "adaptive_optics=1",
    ]
    lossless += ["uplink_jitter_urad=0", "downlink_jitter_urad=0", "uplink_efficiency=1", "downlink_efficiency=1"]
    keys = ["time.duration_s=1200", EXACT, "demand.pairs=1"]
    physical = run(PAPER, *keys, "optics.model=physical", *(f"optics.{key}" for key in lossless))
    # A beam whose waist is the aperture's radius keeps 1 - 1/e² of its light, going up and coming down.
    fixed = run(PAPER, *keys, f"lightpaths.ground_survival={(1 - math.exp(-2)) ** 2}")
    assert physical["provisioning"]["value"] == pytest.approx(fixed["provisioning"]["value"], rel=1e-6)
    assert physical["planned_per_slot"] == pytest.approx(fixed["planned_per_slot"], rel=1e-6)


def test_the_summary_gives_the_aperture_that_fixed_losses_imply(run, tmp_path):
    sky = run(PAPER, SHORT)["sky"]
    assert sky["longest_hop_km"] == pytest.approx(2 * 6938.137 * math.sin(math.radians(18)), rel=1e-3)
    hop = json_of("link", "--hop-km", sky["longest_hop_km"], "--aperture-m", sky["implied_aperture_m"])
    assert hop["diffraction_survival"] == pytest.approx(1 - 0.035)
    assert "implies apertures of 2.9" in text_of("run", run.out / "scenario.toml", "--out", tmp_path / "again")


def test_the_planner_trades_long_hops_against_short_ones(run):
    def mean_satellites(*keys):
        run(CHAIN, "time.duration_s=300", *keys)
        return np.mean([len(row["satellites"].split()) for row in rows_of(run.out / "lightpaths.csv")])

    assert mean_satellites() > 2.5 * mean_satellites("optics.aperture_m=1.5")


def test_the_source_goes_to_the_better_end_and_each_slot_has_its_own_loss(run):
    keys = ["time.duration_s=600", 'demand.pairs=[["Quito", "Nairobi"]]', "planner.provisioning=refined"]
    summary = run(
        CHAIN,
        *keys,
        "noise.enabled=false",
        "constellation.shells.satellites_per_plane=24",
        "optics.aperture_m=3",
        "ground.min_elevation_deg=5",
    )
    assert {row["from"] for row in rows_of(run.out / "lightpaths.csv")} == {"Quito", "Nairobi"}
    assert summary["delivered_per_slot"] == pytest.approx(summary["planned_per_slot"], rel=0.01)
    series = rows_of(run.out / "timeseries.csv")
    ratios = [
        float(row["delivered_per_slot"]) / float(row["planned_per_slot"])
        for row in series
        if float(row["planned_per_slot"]) > 1000
    ]
    assert max(ratios) > 2 * min(ratios)


def test_a_downlinks_rate_is_the_link_budget_of_each_slot(run):
    run(MICIUS)
    path = max(rows_of(run.out / "lightpaths.csv"), key=lambda row: float(row["survival"]))
    start, end = spans(path)
    times = start + (end - start) * (np.arange(20) + 0.5) / 20
    budgets = [json_of("link", MICIUS, "--from", "Delingha", "--to", "Lijiang", "--at", time) for time in times]
    assert np.mean([budget["survival"] for budget in budgets]) == pytest.approx(float(path["survival"]), rel=0.01)
    assert 68 < min(budget["loss_db"] for budget in budgets) < 74
    assert "has no satellite" in json_of("link", MICIUS, "--from", "Delingha", "--to", "Lijiang")["remarks"][0]


def test_link_itemises_and_finds_the_aperture_for_a_target():
    hop = json_of("link", "--hop-km", 100, "--aperture-m", 0.4, "--wavelength-nm", 800)
    assert hop["diffraction_survival"] == pytest.approx(0.90729258, abs=1e-8)
    assert json_of("link", MICIUS, "--downlink-km", 800, "--altitude-km", 500)["loss_db"] == pytest.approx(
        31.93 + 3.01, abs=0.01
    )
    question = ["link", PAPER, "--from", "London", "--to", "Tokyo", *sets("optics.model=physical"), "--aperture-m"]
    budget = json_of(*question, 3, "--target-loss-db", 60)
    assert sum(item["loss_db"] for item in budget["items"]) == pytest.approx(budget["loss_db"])
    assert json_of(*question, budget["aperture_for_target_m"])["loss_db"] <= 60.001
    assert json_of("link", "--uplink-km", 900, "--target-loss-db", 1)["aperture_for_target_m"] is None
    route = ["link", PAPER, "--from", "London", "--to", "Tokyo", "--at"]
    assert json_of(*route, "01:10:30") == json_of(*route, 4230) != json_of(*route, 0)
    assert "fixed optics have no aperture" in refusal_of(*route, 0, "--aperture-m", 2)
    assert "this goes with --uplink-km" in refusal_of("link", "--hop-km", 5, "--altitude-km", 500)
    assert "give one of" in refusal_of("link")
    assert "--hop-km: -5 is outside" in refusal_of("link", "--hop-km=-5")


def sun_elevation_deg(latitude, longitude, time):
    """The almanac's low-precision formula, good to 0.01°."""
    days = time.ut1 - 2451545
    anomaly = math.radians(357.528 + 0.9856003 * days)
    along = math.radians(280.460 + 0.9856474 * days + 1.915 * math.sin(anomaly) + 0.02 * math.sin(2 * anomaly))
    tilt, latitude = math.radians(23.436), math.radians(latitude)
    declination = math.asin(math.sin(tilt) * math.sin(along))
    hour = math.radians(15 * time.gmst + longitude) - math.atan2(math.cos(tilt) * math.sin(along), math.cos(along))
    return math.degrees(
        math.asin(
            math.sin(latitude) * math.sin(declination) + math.cos(latitude) * math.cos(declination) * math.cos(hour)
        )
    )


def test_night_only_stations_have_no_lightpath_by_day(run):
    summary = run(PAPER, "ground.night_only=true")
    places = {
        row["name"]: (float(row["latitude_deg"]), float(row["longitude_deg"]))
        for row in rows_of(run.out / "stations.csv")
    }
    start = load.timescale().from_datetime(datetime.fromisoformat("2026-01-01T00:00:00Z"))
    rows = rows_of(run.out / "lightpaths.csv")
    elevations = [
        sun_elevation_deg(*places[row[end]], start + time / 86400)
        for row in rows
        for end in ("from", "to")
        for time in spans(row)
    ]
    assert -6.05 < max(elevations) < -5.97
    london = next(station for station in summary["stations"] if station["name"] == "London")
    assert london["time_closed_by_daylight_s"] == pytest.approx(9.27 * 3600, rel=0.01)


@pytest.mark.parametrize("handover", ["exact", "sampled"])
def test_plans_avoid_a_known_outage(run, handover):
    keys = [SHORT, f"lightpaths.handover={handover}"]
    before = run(PAPER, *keys)
    busy = next(
        row["satellites"].split()[0] for row in rows_of(run.out / "lightpaths.csv") if float(row["start_s"]) > 2000
    )
    after = run(PAPER, *keys, f'constellation.outages=[{{ satellite = "{busy}", start_s = 1500, end_s = 5000 }}]')
    for row in rows_of(run.out / "lightpaths.csv"):
        start, end = spans(row, "start_s")
        assert busy not in row["satellites"].split() or end <= 1500 or start >= 5000
    assert after["planned_per_slot"] > 0.9 * before["planned_per_slot"]


@pytest.mark.parametrize(
    "keys",
    [
        ["ground.cloud_fraction=0.3", "ground.cloud_spell_s=300"],
        ["constellation.failure_fraction=0.1", "constellation.failure_spell_s=300"],
    ],
)
def test_surprises_darken_lightpaths_and_swaps_are_planned_round_them(run, keys):
    clear, troubled = run(PAPER), run(PAPER, *keys)
    assert troubled["provisioning"] == clear["provisioning"]
    rows = rows_of(run.out / "lightpaths.csv")
    expected = np.mean([1 - (0.7**2 if "cloud" in keys[0] else 0.9 ** len(row["satellites"].split())) for row in rows])
    assert sum(float(row["time_dark_s"]) for row in rows) / (600 * len(rows)) == pytest.approx(expected, abs=0.05)
    assert troubled["delivered_per_slot"] == pytest.approx(troubled["planned_per_slot"], rel=0.03)
    assert troubled["planned_per_slot"] < 0.8 * clear["planned_per_slot"]


def test_a_floor_rules_out_long_trees_and_fidelity_gives_the_key_rate(run, write):
    write("line.csv", "from,to,length_km\nRome,a,1\na,b,1\nb,c,1\nc,Paris,1\nRome,d,50\nd,Paris,50\n")
    scenario, keys = write("line.toml", LINE), ["fidelity.source=0.95", "fidelity.error_correction=1"]
    assert run(scenario, *keys)["planned_per_slot"] == pytest.approx(1 + 10 * 10**-0.02)
    summary = run(scenario, *keys, "fidelity.floor=0.9")
    (pair,) = summary["pairs"]
    assert (pair["planned_per_slot"], pair["fidelity"]) == pytest.approx((1, 0.903333), abs=1e-6)
    assert summary["ledger"]["under_floor"] == 0
    errors = 2 * (1 - pair["fidelity"]) / 3
    secret = 1 + 2 * (errors * math.log2(errors) + (1 - errors) * math.log2(1 - errors))
    assert pair["key_bits_per_slot"] == pytest.approx(pair["delivered_per_slot"] / 2 * secret)
    (faded,) = run(scenario, *keys, "fidelity.floor=0.9", "memory.coherence_s=100")["pairs"]
    assert (faded["limited_by"], faded["delivered_per_slot"] < 0.7) == ("memory", True)
    assert "at most 1 links" in run(scenario, *keys, "fidelity.floor=0.91")["pairs"][0]["reason"]


def test_no_mix_of_planned_trees_falls_under_the_floor(run):
    summary = run(
        PAPER, SHORT, "fibre.distance_scale=0.01", "fidelity.source=0.97", "fidelity.floor=0.91", "demand.scale=20"
    )
    assert (summary["ledger"]["made_by_swaps"] > 1000, summary["ledger"]["under_floor"]) == (True, 0)


def test_dual_downlink_serves_only_stations_that_see_one_satellite(run):
    pairs = 'demand.pairs=[["London", "Paris"], ["London", "Cairo"], ["London", "Sydney"]]'
    summary = run(
        PAPER,
        pairs,
        "lightpaths.architecture=dual_downlink",
        "lightpaths.downlink_sources=2",
        "fibre.topology=none",
        "ground.swap_success=0",
        "planner.objective=throughput",
    )
    near, middle, far = summary["pairs"]
    assert near["delivered_per_slot"] > 5 * middle["delivered_per_slot"] > 0
    assert "no satellite is ever in view of both" in far["reason"]
    assert summary["provisioning"]["gap"] == pytest.approx(0, abs=1e-9)


FADING = """
time.duration_s = 3600
ground.stations = ["London", "Paris"]
fibre.topology = "none"
optics = { model = "physical", aperture_m = 2 }
lightpaths = { source_rate = 1e9, max_paths = 1 }
planner.objective = "throughput"
"""


def test_replanning_follows_each_slots_loss_and_keeps_the_total(run, write):
    scenario = write("a.toml", FADING)
    whole, by_slot = run(scenario), run(scenario, "planner.replan_s=10")
    assert by_slot["planned_per_slot"] == pytest.approx(whole["planned_per_slot"], rel=1e-6)


def test_a_fading_link_is_used_only_as_much_as_is_planned(run, write):
    summary = run(write("a.toml", FADING), "planner.objective=demand", "demand.total_per_hour=36000")
    assert summary["delivered_per_slot"] == pytest.approx(summary["planned_per_slot"], rel=0.03)
    assert summary["planned_per_slot"] > 10


def test_each_lens_takes_its_share_under_physical_optics(run, write):
    survivals = []
    for loss in (0, 0.5):
        run(write("a.toml", FADING), f"constellation.lens_loss={loss}")
        rows = rows_of(run.out / "lightpaths.csv")
        survivals.append({(row["start_s"], row["satellites"]): float(row["survival"]) for row in rows})
    clear, lossy = survivals
    assert clear.keys() & lossy.keys()
    for path in clear.keys() & lossy.keys():
        assert lossy[path] / clear[path] == pytest.approx(0.5 ** path[1].count("s"))
