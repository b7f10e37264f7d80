"""Trusted satellites: their keys, their schedule, and the account of every bit."""

import itertools
import json
import random
from collections import Counter, defaultdict

import pytest

import quesat
from bench import trusted
from support import EXAMPLES, json_of, refusal_of, rows_of, sets, tables_in, text_of

MISSION = EXAMPLES / "small-mission.toml"
WEEK = ("time.duration_s=604800", "demand.period_s=604800")
CLEAR = "ground.cloud_fraction=0"


def test_each_contacts_key_is_that_of_its_seconds(run, tmp_path):
    scenario = trusted.write_case(trusted.small_case(2), tmp_path)
    run(scenario)
    passes = trusted.survivals_by_pass(scenario)
    contacts = [row for row in rows_of(run.out / "contacts.csv") if float(row["key_bits"]) > 1e5]
    assert len(contacts) > 3
    for row in contacts:
        start, end = round(float(row["start_s"])), round(float(row["end_s"]))
        rise = max(key[2] for key in passes if key[:2] == (row["satellite"], row["station"]) and key[2] <= start + 1)
        survivals = passes[row["satellite"], row["station"], rise][max(0, start - rise) : end - rise]
        assert float(row["key_bits"]) == pytest.approx(trusted.decoy_key(survivals), rel=0.03)
        assert float(row["mean_survival"]) == pytest.approx(sum(survivals) / len(survivals), rel=0.01)
        assert float(row["noise_per_s"]) == pytest.approx(1000)


@pytest.mark.parametrize("seed", range(6))
def test_under_a_clear_sky_the_schedule_is_within_2_per_cent_of_highs(seed):
    value, bound, best = trusted.against_the_program(seed)
    assert 0.98 * best <= value <= bound
    assert best > 0
    assert best <= 1.01 * bound


def random_keys(seed):
    dice = random.Random(seed)
    return {
        "seed": seed,
        "time.duration_s": dice.choice([30000, 200000]),
        "time.slot_s": dice.choice([10, 600]),
        "constellation.shells": [
            {
                "planes": dice.randint(1, 3),
                "satellites_per_plane": dice.randint(1, 4),
                "altitude_km": dice.choice([500, 1500, 20000]),
            }
        ],
        "constellation.failure_fraction": dice.choice([0, 0.2]),
        "ground.stations": dice.sample([*trusted.CITIES, "Tokyo", "Sydney"], dice.randint(3, 6)),
        "ground.cloud_fraction": dice.choice([0, 0.4]),
        "ground.night_only": dice.random() < 0.3,
        "ground.telescopes": dice.randint(1, 2),
        "ground.swap_success": dice.choice([0, 0.5]),
        "lightpaths.setup_s": dice.choice([0, 45]),
        "optics.model": dice.choice(["physical", "physical", "fixed"]),
        "optics.aperture_m": dice.choice([0.1, 1]),
        "noise.enabled": dice.random() < 0.6,
        "decoy.direction": dice.choice(["down", "down", "up"]),
        "decoy.optimise": dice.random() < 0.5,
        "decoy.block": dice.choice(["pass", "period"]),
        "demand.pairs": dice.randint(1, 3),
        "demand.period_s": dice.choice([3600, 50000, 1e6]),
        "demand.total_per_hour": dice.choice([10, 1e6, 1e12]),
        "planner.objective": dice.choice(["demand", "fair", "throughput"]),
        "planner.effort": 0.3,
    }


@pytest.mark.parametrize("seed", range(40))
def test_nothing_is_in_two_places_and_no_bit_is_spent_twice_or_before_it_is_made(seed):
    keys = random_keys(seed)
    result = quesat.run(MISSION, keys, report=False)
    held = defaultdict(list)
    changes = []
    for contact in result.contacts.itertuples():
        for holder in (contact.satellite, contact.station):
            held[holder] += [(contact.start_s - keys["lightpaths.setup_s"] + 1e-6, 1), (contact.end_s, -1)]
        changes.append((contact.end_s, 0, (contact.satellite, contact.station), contact.key_bits))
    for holder, steps in held.items():
        most = max(itertools.accumulate(step for _, step in sorted(steps)))
        assert most <= (keys["ground.telescopes"] if holder in keys["ground.stations"] else 1)
    received = Counter()
    for _, join in result.joins.iterrows():
        stations = join["stations"].split(" > ")
        assert len(stations) == 2 or keys["ground.swap_success"] > 0
        received[join["from"], join["to"]] += join["key_bits"]
        for satellite, ends in zip(join["satellites"].split(), itertools.pairwise(stations), strict=True):
            changes += [(join["time_s"], 1, (satellite, end), -join["key_bits"]) for end in ends]
    stores = Counter()
    for *_, store, bits in sorted(changes):
        stores[store] += bits
        assert stores[store] >= 0
    summary, ledger = result.summary, result.summary["key_ledger"]
    assert sum(stores.values()) == ledger["stored_bits"] == result.stores["left_bits"].sum()
    assert ledger["made_bits"] == 2 * summary["finite_key_bits"] + ledger["relayed_bits"] + ledger["stored_bits"]
    for pair in summary["pairs"]:
        assert pair["finite_key_bits"] == received[pair["from"], pair["to"]]
        assert (pair["reason"] is None) == (pair["finite_key_bits"] > 0)
    if keys["planner.objective"] != "throughput":
        periods = result.pair_periods
        asked = periods["asked_per_slot"] * (periods["end_s"] - periods["start_s"]) / keys["time.slot_s"]
        assert (periods["finite_key_bits"] < asked + 1).all()


@pytest.mark.parametrize("seed", range(12))
def test_weaker_hardware_never_passes_the_bound(seed):
    keys = random_keys(seed) | {"planner.objective": "throughput"}
    strong = quesat.run(MISSION, keys, report=False).summary["joint"]
    for weaker in ({"optics.extra_loss_db": 1}, {"decoy.pulses_per_s": 4e8}, {"ground.telescopes": 1}):
        assert quesat.run(MISSION, keys | weaker, report=False).summary["joint"]["value"] <= strong["bound"]


def test_the_slot_and_the_threads_change_nothing(run):
    first = run(MISSION, *WEEK, CLEAR, "planner.effort=0.1", threads=1)
    tables = tables_in(run.out)
    run(MISSION, *WEEK, CLEAR, "planner.effort=0.1", threads=7)
    assert tables_in(run.out)["contacts.csv"] == tables["contacts.csv"]
    assert run(MISSION, *WEEK, CLEAR, "planner.effort=0.1", "time.slot_s=3600")["finite_key_bits"] == pytest.approx(
        first["finite_key_bits"], rel=0.01
    )


def test_it_does_not_see_tomorrows_cloud(run, write):
    def contacts_before_day_3(later_cover):
        rows = "".join(
            f"Paris,{at},{cover}\n"
            for at, cover in ((0, 0), (90000, 1), (120000, 0), (259200, later_cover), (604800, 0))
        )
        run(MISSION, *WEEK, f"ground.cloud_file={write('cloud.csv', 'station,time_s,cover' + chr(10) + rows)}")
        return [row for row in rows_of(run.out / "contacts.csv") if float(row["end_s"]) < 250000]

    assert contacts_before_day_3(0) == contacts_before_day_3(1) != []


def test_fair_shares_and_throughput_each_win_at_their_own_game(run):
    keys = (*WEEK, "demand.total_per_hour=1e9")
    fair, most = run(MISSION, *keys), run(MISSION, *keys, "planner.objective=throughput")
    assert fair["least_share"] > most["least_share"]
    assert most["finite_key_bits"] > fair["finite_key_bits"]


def test_a_relay_joins_two_satellites_and_must_be_trusted(run, write):
    places = [{"name": name, "latitude_deg": 0, "longitude_deg": at} for name, at in (("A", 0), ("R", 60), ("B", 120))]
    shells = [
        {"planes": 1, "satellites_per_plane": 1, "altitude_km": 35786, "inclination_deg": 0, "first_node_deg": at}
        for at in (130, 190)
    ]
    keys = {
        "ground.stations": places,
        "constellation.shells": shells,
        "lightpaths.architecture": "trusted",
        "demand.pairs": [["A", "B"]],
        "planner.objective": "throughput",
        "ground.cloud_fraction": 1e-9,
    }
    scenario = trusted.write_case(keys, write("x", "").parent)
    relayed = run(scenario)
    assert "R, which relayed key" in relayed["trust"]
    assert relayed["key_ledger"]["relayed_bits"] == 2 * relayed["finite_key_bits"]
    # The relay's one telescope serves both satellites, so each has half its time.
    assert relayed["finite_key_bits"] == pytest.approx(relayed["key_ledger"]["made_bits"] / 4, rel=0.25)
    assert "no station that may relay" in run(scenario, "ground.repeaters=endpoints")["pairs"][0]["reason"]


@pytest.mark.parametrize("block", ["pass", "period"])
def test_two_stations_under_one_satellite_share_even_a_single_window(run, block):
    shell = "{planes=1, satellites_per_plane=1, altitude_km=35786, inclination_deg=0, first_node_deg=160}"
    keys = ("optics.model=fixed", "noise.enabled=false", "time.duration_s=300", "ground.cloud_fraction=1e-9")
    ledger = run(
        MISSION,
        *keys,
        f"constellation.shells=[{shell}]",
        'ground.stations=["London", "Paris"]',
        f"decoy.block={block}",
        "planner.objective=throughput",
    )["key_ledger"]
    assert ledger["stored_bits"] < 0.2 * ledger["made_bits"]


def test_a_small_demand_is_met_from_blocks_of_a_period(run):
    keys = (
        "decoy.block=period",
        "demand.period_s=86400",
        'demand.pairs=[["Paris", "Berlin"]]',
        "demand.total_per_hour=100",
    )
    assert run(MISSION, WEEK[0], CLEAR, *keys)["served_share"] > 0.8


def test_a_pair_that_cannot_be_served_takes_nothing_from_the_others(run, write):
    stations = (
        "['Paris', 'Brussels', 'Amsterdam', {name = 'X', latitude_deg = 10, longitude_deg = 10, telescope = false}]"
    )
    rows = "from,to,rate\nParis,Amsterdam,1e6\n"
    alone, beside = (
        run(MISSION, f"ground.stations={stations}", f"demand.file={write('demand.csv', text)}")["finite_key_bits"]
        for text in (rows, rows + "Brussels,X,1e6\n")
    )
    assert beside == pytest.approx(alone, rel=0.02)


def test_optimising_and_longer_blocks_each_give_more(run):
    keys = (
        *WEEK,
        CLEAR,
        'ground.stations=["Paris", "Tokyo"]',
        "planner.objective=throughput",
        "optics.extra_loss_db=5",
    )
    given = run(MISSION, *keys, "decoy.optimise=false")["finite_key_bits"]
    optimised = run(MISSION, *keys)["finite_key_bits"]
    assert 0 < 1.5 * given < optimised < run(MISSION, *keys, "decoy.block=period")["finite_key_bits"] / 1.1


def test_an_uplink_has_its_own_loss_and_the_satellites_detectors(run):
    keys = ("decoy.direction=up", "optics.uplink_efficiency=1", "optics.adaptive_optics=0.8")
    run(MISSION, *WEEK, *keys, "optics.detector_efficiency=1", "decoy.optimise=false")
    peak = json_of("link", MISSION, *sets(*keys), "--uplink-km", 550, "--elevation-deg", 90)["survival"]
    assert peak / 30 < max(float(row["mean_survival"]) for row in rows_of(run.out / "contacts.csv")) < peak


@pytest.mark.parametrize(
    ("keys", "cause", "words"),
    [
        (["ground.cloud_fraction=1"], "cloud", "cloud spoils every pass"),
        (["constellation.shells.node_local_time_h=6", "time.start=2027-06-15"], "daylight", "only by day"),
        (["constellation.shells.inclination_deg=0"], "coverage", "never has a satellite"),
        ([CLEAR, "constellation.failure_fraction=1"], "coverage", "satellites have failed"),
        (["decoy.optimise=false", "decoy.intensities=[5, 0.1, 0]"], "fidelity", "at the settings given"),
        (["lightpaths.setup_s=900"], "coverage", "set-up time"),
        (["optics.extra_loss_db=40"], "fidelity", "too much loss"),
        (["decoy.pulses_per_s=1e4"], "block", "too short a block"),
        (["decoy.pulses_per_s=1e3", "decoy.block=period"], "block", "too short a block"),
        (["demand.total_per_hour=0"], "demand", "asks for nothing"),
    ],
)
def test_a_zero_has_its_cause(run, keys, cause, words):
    pair = run(MISSION, *WEEK, *keys)["pairs"][0]
    assert (pair["finite_key_bits"], pair["cause"]) == (0, cause)
    assert words in pair["reason"]


def test_explain_lifts_what_applies_to_it(tmp_path):
    found = json_of("run", MISSION, *sets(*WEEK, "planner.objective=throughput"), "--explain", "--out", tmp_path)
    gains = {lift["limit"]: lift["gain_per_slot"] for lift in found["explain"]["limits"]}
    assert min(gains["cloud"], gains["aperture"], gains["source"], gains["block"]) > 0
    assert not {"lenses", "memory"} & set(gains)


def test_every_result_says_whom_to_trust(run, tmp_path, write):
    assert "only their own" in run(EXAMPLES / "paper.toml", "time.duration_s=10")["trust"]
    assert "must trust the satellite" in text_of("run", MISSION, *sets(*WEEK), "--out", tmp_path / "run")
    study = write(
        "study.toml",
        f"scenario = {json.dumps(str(MISSION))}\nrequire.finite_key_bits = 1\nset.time.duration_s = 604800",
    )
    for command in ("sweep", "design"):
        assert "must trust the satellites" in text_of(command, study, "--out", tmp_path / command)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("decoy.intensities=[0.1, 0.8, 0]", "the first must be more"),
        ("decoy.intensities=[0.8, 0.1]", "three numbers"),
        ("decoy.shares=[0.5, 0.3, 0.3]", "add up to 1.1"),
        ("planner.objective=least_load", "a finite key needs"),
    ],
)
def test_bad_settings_are_refused(tmp_path, key, words):
    assert words in refusal_of("run", MISSION, *sets(key), "--out", tmp_path / "out")
