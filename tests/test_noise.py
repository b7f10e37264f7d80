"""Noise, keys, purification, light time and volumes in whole runs, against the formulas worked out here."""

import math

import pytest

from support import EXAMPLES, PAPER, json_of, refusal_of, rows_of, sets, text_of, without_timing

# Midnight near Greenwich, and a ring of satellites that always serves both stations.
NIGHT = """
time.duration_s = 300
constellation = { shells = [{ planes = 1, satellites_per_plane = 60, inclination_deg = 0 }], lens_loss = 0 }
ground.stations = [
  { name = "A", latitude_deg = 0, longitude_deg = 0 },
  { name = "B", latitude_deg = 0, longitude_deg = 18 },
]
fibre.topology = "none"
lightpaths = { source_rate = 1e9, ground_survival = 1e-3, max_paths = 1 }
fidelity.source = 0.99
demand.total_per_hour = 1e12
"""
CHAIN = """
time.duration_s = 1000
ground.stations = [
  { name = "A", latitude_deg = 0, longitude_deg = 0 },
  { name = "R", latitude_deg = 0, longitude_deg = 1 },
  { name = "B", latitude_deg = 0, longitude_deg = 2 },
]
ground.swap_success = 0.8
fibre = { topology = "chain.csv", channels = 1000000 }
demand = { pairs = [["A", "B"]], total_per_hour = 1e12 }
planner.provisioning = "none"
"""
NOISE = "noise.enabled=true"
JOINT = "planner.provisioning=joint"
KEY = "planner.objective=key"


@pytest.fixture
def night(write):
    return write("night.toml", NIGHT)


@pytest.fixture
def chain(write):
    write("chain.csv", "from,to,length_km\nA,R,50\nR,B,50\n")
    return write("chain.toml", CHAIN)


def coincidences(pairs_per_s, survival=1e-3):
    """Ebits a slot and their fidelity, for a source on the ground under a dark sky."""
    true = pairs_per_s * survival
    accidental = (pairs_per_s + 400) * (true + 1028.82) * 1e-9
    return 10 * (true + accidental), (1 + (4 * 0.99 - 1) * true / (true + accidental)) / 4


def key_of(rate, fidelity):
    errors = 2 * (1 - fidelity) / 3
    return rate / 2 * max(0, 1 + 2.16 * (errors * math.log2(errors) + (1 - errors) * math.log2(1 - errors)))


def balances(ledger):
    made, spent = ("generated", "made_by_swaps"), ("used_in_swaps", "delivered", "discarded", "stored")
    return sum(map(ledger.get, made)) == sum(map(ledger.get, spent))


@pytest.mark.parametrize("planner", ["refined", "joint"])
def test_noise_adds_accidentals_and_takes_fidelity(run, night, planner):
    summary = run(night, NOISE, f"planner.provisioning={planner}")
    rate, fidelity = coincidences(1e8)
    assert summary["planned_per_slot"] == pytest.approx(rate, rel=1e-6)
    assert summary["delivered_per_slot"] == pytest.approx(rate, rel=1e-3)
    pair = summary["pairs"][0]
    assert (pair["fidelity"], pair["planned_fidelity"]) == pytest.approx((fidelity, fidelity), abs=1e-6)
    assert json_of("link", night, "--from", "A", "--to", "B", *sets(NOISE))["fidelity"] == pytest.approx(fidelity)


def test_a_source_is_turned_down_to_meet_a_floor(run, night):
    best = max(rate for step in range(1, 20000) for rate, fidelity in [coincidences(step * 5e3)] if fidelity >= 0.97)
    summary = run(night, NOISE, "fidelity.floor=0.97")
    assert summary["planned_per_slot"] == pytest.approx(best, rel=1e-3)
    assert summary["ledger"]["under_floor"] == 0


@pytest.mark.parametrize("planner", ["refined", "joint"])
def test_the_key_objective_finds_the_best_power(run, night, planner):
    best = max(key_of(*coincidences(step * 1e6)) for step in range(1, 1000))
    summary = run(night, NOISE, KEY, "lightpaths.source_rate=1e10", f"planner.provisioning={planner}")
    assert 0.98 * best < summary["key_bits_per_slot"] < 1.001 * best
    assert 0.8 < summary["pairs"][0]["finite_key_bits"] / (30 * summary["key_bits_per_slot"]) < 1


def test_under_the_key_objective_demand_is_in_bits(run, night):
    summary = run(night, NOISE, KEY, "demand.total_per_hour=3.6e6")
    assert summary["key_bits_per_slot"] == pytest.approx(1e4, rel=0.01)
    assert summary["planned_per_slot"] > 2e4
    assert (summary["satisfaction"], summary["served_share"]) == pytest.approx((1, 1), abs=0.01)


@pytest.mark.parametrize("planner", ["refined", "joint"])
def test_daylight_leaves_no_link_and_says_so(run, night, planner):
    summary = run(night, NOISE, "time.start=2026-01-01T12:00:00Z", f"planner.provisioning={planner}")
    assert (summary["delivered_per_slot"], summary["key_bits_per_slot"]) == (0, 0)
    assert summary["pairs"][0]["cause"] == "daylight"
    assert "only by day" in summary["pairs"][0]["reason"]


@pytest.mark.parametrize(("start", "in_daylight"), [("03:00", "B"), ("17:00", "A")])
def test_joint_planning_puts_the_source_in_the_daylight(run, night, start, in_daylight):
    summary = run(night, NOISE, JOINT, "ground.stations[1].longitude_deg=60", f"time.start=2026-01-01T{start}:00Z")
    assert summary["planned_per_slot"] == pytest.approx(coincidences(1e8)[0])
    assert {row["from"] for row in rows_of(run.out / "lightpaths.csv")} == {in_daylight}


@pytest.mark.parametrize("start", ["04:45", "18:00"])
def test_other_planners_receive_at_the_darker_end(run, night, start):
    keys = ("optics.model=physical", "optics.aperture_m=3", "ground.stations[1].longitude_deg=25")
    run(night, NOISE, *keys, f"time.start=2026-01-01T{start}:00Z")
    assert {row["from"] for row in rows_of(run.out / "lightpaths.csv")} == {"B" if start == "04:45" else "A"}


@pytest.mark.parametrize("planner", ["refined", "joint"])
def test_a_source_too_poor_for_a_key_is_named(run, night, planner):
    pair = run(night, KEY, "fidelity.source=0.8", f"planner.provisioning={planner}")["pairs"][0]
    assert (pair["limited_by"], pair["reason"]) == ("fidelity", "fidelity.source is too low to give a key")


def test_night_begins_later_with_noise_on(run, night):
    assert "\nnight_sun_elevation_deg = -12\n" in text_of("init", "micius")
    dusk = ("ground.night_only=true", "time.start=2026-01-01T18:35:00Z")
    assert run(night, *dusk)["stations"][0]["time_closed_by_daylight_s"] == 0
    assert run(night, *dusk, NOISE)["stations"][0]["time_closed_by_daylight_s"] == 300
    assert (
        run(night, *dusk, NOISE, "ground.night_sun_elevation_deg=-6")["stations"][0]["time_closed_by_daylight_s"] == 0
    )


def test_purification_meets_a_floor_above_the_source(run, night):
    keys = ("fidelity.source=0.85", "fidelity.floor=0.88")
    assert run(night, *keys)["delivered_per_slot"] == 0
    summary = run(night, *keys, "fidelity.purification_rounds=3")
    assert summary["delivered_per_slot"] == pytest.approx(1e6 * 0.82 / 2, rel=2e-3)
    assert summary["fidelity"] == pytest.approx(0.884146, abs=1e-6)
    assert summary["ledger"]["purifications"] == summary["ledger"]["generated"] // 2
    assert balances(summary["ledger"])


def test_purification_is_used_only_where_it_is_needed(run, chain):
    keys = ("fidelity.source=0.95", "fidelity.purification_rounds=2")
    assert run(chain, *keys, "fidelity.floor=0.9")["ledger"]["purifications"] == 0
    summary = run(chain, *keys, "fidelity.floor=0.925")
    assert summary["planned_per_slot"] == pytest.approx(1e5 * 0.935556 / 2 * 0.8, rel=1e-5)
    assert summary["delivered_per_slot"] == pytest.approx(summary["planned_per_slot"], rel=0.005)
    assert balances(summary["ledger"])


def test_light_time_caps_and_fades_each_fibre(run, chain):
    flight_s = 50 * 1.468 / 299792.458
    summary = run(chain, "memory.modes=20", "memory.coherence_s=0.1", "time.slot_s=1")
    assert summary["planned_per_slot"] == pytest.approx(0.8 * 0.1 * 20 / (2 * flight_s))
    assert summary["pairs"][0]["planned_fidelity"] == pytest.approx((1 + 3 * math.exp(-60 * flight_s)) / 4)


def test_halves_that_are_measured_at_once_take_no_mode(run, night):
    memory = ("memory.modes=10", "memory.coherence_s=1")
    assert run(night, *memory)["planned_per_slot"] < 10
    assert run(night, *memory, KEY)["planned_per_slot"] == pytest.approx(1e6)
    assert json_of("link", night, "--from", "A", "--to", "B", *sets(*memory, KEY))["rate_per_slot"] == pytest.approx(
        1e6
    )


@pytest.mark.parametrize("keys", [(), (JOINT,), (JOINT, KEY), ("planner.objective=fair",)])
def test_a_volume_is_served_while_there_is_light(run, night, keys):
    day = ("time.duration_s=86400", "time.slot_s=60", "demand.period_s=86400", "ground.night_only=true", *keys)
    day += ("demand.total_per_hour=3.6e6",)
    assert run(night, *day)["served_share"] < 0.5
    summary = run(night, *day, "demand.due=period")
    assert summary["served_share"] == pytest.approx(1, abs=0.002)
    assert (summary["satisfaction"], summary["least_share"], summary["shortfall_per_slot"]) == (1, 1, 0)
    assert summary["key_bits_per_slot" if KEY in keys else "delivered_per_slot"] == pytest.approx(6e4, rel=0.002)


@pytest.mark.parametrize("planner", ["refined", "joint"])
def test_a_volume_that_is_missed_is_not_owed_in_the_next_period(run, write, planner):
    text = "time = { start = 2026-01-01T07:00:00Z, duration_s = 10800, slot_s = 60 }\n"
    text += "ground = { stations = ['Tokyo', 'Seoul'], night_only = true }\nfibre.topology = 'none'\n"
    text += "demand = { total_per_hour = 6, due = 'period', period_s = 3600 }"
    # The Sun sets on Seoul at about 08:20, so two of the three hours can be served.
    summary = run(write("dusk.toml", text), f"planner.provisioning={planner}")
    assert summary["planned_per_slot"] * summary["slots"] == pytest.approx(12)


def test_the_bound_for_volumes_allows_for_serving_pairs_in_a_better_order(run, write):
    text = "time = { start = 2026-01-01T21:00:00Z, duration_s = 3600, slot_s = 60 }\nconstellation.lens_sets = 1\n"
    text += "ground.stations = ['London', 'Rome', { name = 'Tokyo', night_only = true }]\nfibre.topology = 'none'\n"
    text += "ground.swap_success = 0\nplanner.provisioning = 'joint'\n"
    scenario = write("dawn.toml", text + "demand = { file = 'demand.csv', due = 'period', period_s = 3600 }")

    def summary_for(*lines):
        write("demand.csv", "\n".join(["from,to,rate", *lines]))
        return run(scenario)

    # London has one lightpath. It could serve Tokyo until dawn there, and still have time for all that Rome asks.
    far, near = "London,Tokyo,5", "London,Rome,0.3"
    best = summary_for(far)["planned_per_slot"] + 0.3
    assert summary_for(far, near)["joint"]["bound"] >= best


def test_a_volume_changes_no_lightpath_of_a_planner_that_is_blind_to_demand(run):
    keys = (PAPER, "time.duration_s=1200", "constellation.lens_sets=2")
    assert run(*keys, "demand.due=period")["provisioning"] == run(*keys)["provisioning"]


def test_a_volume_needs_an_objective_that_caps(night):
    assert "needs the objective" in refusal_of("run", night, *sets("demand.due=period", "planner.objective=least_load"))


@pytest.mark.parametrize(
    ("cause", "mend", "key"),
    [
        ((), NOISE, "noise.enabled"),
        ((NOISE, "optics.aperture_m=3", "lightpaths.source_rate=1e10"), "fidelity.floor=0.9", "fidelity.floor"),
        ((), "optics.hop_jitter_urad=0.1", "optics.hop_jitter_urad"),
        (("optics.adaptive_optics=0.9",), "optics.adaptive_optics=0.8", "optics.adaptive_optics"),
        (("memory.coherence_s=0.001",), "memory.modes=100", "memory.modes"),
        (("optics.wavelength_nm=1550",), "optics.fried_length_cm=profile", "optics.fried_length_cm"),
    ],
)
def test_what_is_left_out_draws_one_warning(run, night, cause, mend, key):
    keys = ("optics.model=physical", "ground.min_elevation_deg=30", *cause)
    assert sum(key in warning for warning in run(night, *keys)["warnings"]) == 1
    assert not any(key in warning for warning in run(night, *keys, mend)["warnings"])


def test_pointing_error_costs_a_run_what_the_link_budget_says(run, night):
    keys = (
        "optics.model=physical",
        "optics.aperture_m=1.5",
        "ground.min_elevation_deg=40",
        "time.duration_s=10",
        JOINT,
    )
    rates = [run(night, *keys, f"optics.hop_jitter_urad={jitter}")["planned_per_slot"] for jitter in (0, 1)]
    budget = json_of("link", night, "--from", "A", "--to", "B", "--at", 5, *sets(*keys, "optics.hop_jitter_urad=1"))
    assert rates[1] == pytest.approx(budget["rate_per_slot"], rel=1e-4)
    assert rates[1] < rates[0] / 10
    hop = ("optics.hop_jitter_urad=0.3", "optics.wavelength_nm=800")
    assert json_of("link", "--hop-km", 120, *sets(*hop))["survival"] == pytest.approx(0.957702, abs=1e-6)


def test_threads_change_nothing_with_everything_on(run):
    keys = ("time.duration_s=200", "fidelity.purification_rounds=1", "memory.modes=1e7", KEY, "demand.due=period")
    one, two = (without_timing(run(EXAMPLES / "dense-shell.toml", *keys, threads=count)) for count in (1, 2))
    assert one == two
    assert one["key_bits_per_slot"] > 0


@pytest.mark.parametrize("planner", ["refined", "joint"])
@pytest.mark.parametrize("fidelity", [0.9, 0.97, 0.99])
def test_a_floor_at_the_sources_fidelity_allows_one_link_of_key(run, night, planner, fidelity):
    keys = (KEY, f"planner.provisioning={planner}", f"fidelity.source={fidelity}", f"fidelity.floor={fidelity}")
    assert run(night, *keys)["key_bits_per_slot"] == pytest.approx(key_of(1e6, fidelity), rel=1e-2)


def test_light_takes_the_shorter_of_two_ways_that_lose_as_much(run, write):
    text = "time.duration_s = 20\nground.stations = ['London', 'Cairo']\nfibre.topology = 'none'\n"
    text += "constellation.shells = [{ planes = 24, satellites_per_plane = 30, altitude_km = 700 }]\n"
    text += "memory = { modes = 1000, coherence_s = 1 }\nfidelity.floor = 0.85\nlightpaths.source_rate = 1e6\n"
    scenario = write("far.toml", text + "planner = { provisioning = 'joint', objective = 'throughput' }")
    lossless, lossy = (run(scenario, f"constellation.lens_loss={loss}")["planned_per_slot"] for loss in (0, 1e-4))
    assert lossless >= 0.99 * lossy > 0


def test_a_spare_fibre_never_lowers_a_key(run, write):
    text = "planner = { provisioning = 'none', objective = 'key' }\nground.swap_success = 1\ntime.duration_s = 100\n"
    text += "fibre = { topology = 'line.csv', channels = 1e6 }\nmemory = { modes = 1e6, coherence_s = 0.008 }\n"
    scenario = write("line.toml", text + "demand = { pairs = [['A', 'C']], total_per_hour = 1e12 }")
    keys = []
    for spare in ("", "A,B,150"):
        write("line.csv", "from,to,length_km\nA,B,10\nB,C,10\n" + spare)
        keys.append(run(scenario, "fidelity.purification_rounds=1", "memory.size=0")["key_bits_per_slot"])
    assert keys[1] >= 0.995 * keys[0] > 0


def test_key_is_shared_fairly(run, chain):
    keys = ("demand.unit=key_bits", "fidelity.source=0.95", "demand.pairs=[['A', 'R'], ['A', 'B']]")
    near, far = run(chain, *keys, "planner.objective=fair", "demand.population=1")["pairs"]
    # The first fibre makes 1e5 ebits a slot, and an ebit for the far pair takes 1 / 0.8 of them.
    bits = 1e5 / (1 / key_of(1, 0.95) + 1 / 0.8 / key_of(1, 0.903333))
    assert (near["key_bits_per_slot"], far["key_bits_per_slot"]) == pytest.approx((bits, bits), rel=0.01)
    assert run(chain, *keys, "planner.objective=throughput")["key_bits_per_slot"] == pytest.approx(
        key_of(1e5, 0.95), rel=0.01
    )


def test_a_pair_that_needs_billions_of_ebits_for_a_bit_has_its_share(run, chain):
    keys = ("demand.unit=key_bits", "planner.objective=fair", "demand.pairs=[['A', 'R'], ['A', 'B']]", NOISE)
    shares = [run(chain, *keys, f"ground.swap_success={success}")["least_share"] for success in (1e-9, 1e-10)]
    assert shares[0] == pytest.approx(10 * shares[1], rel=0.01)
    assert shares[1] > 0


@pytest.mark.parametrize("due", ["slot", "period"])
@pytest.mark.parametrize("objective", ["demand", "fair"])
def test_the_bound_is_exactly_nothing_where_nothing_can_be_delivered(run, night, objective, due):
    keys = (NOISE, JOINT, f"planner.objective={objective}", f"demand.due={due}", "demand.unit=key_bits")
    for cause in ("time.start=2026-01-01T12:00:00Z", "ground.cloud_fraction=1", "fidelity.source=0.8"):
        joint = run(night, *keys, cause)["joint"]
        assert (joint["value"], joint["bound"], joint["gap"]) == (0, 0, 0)


def test_the_bound_on_fair_shares_of_volumes_is_near_the_plan(run, night):
    joint = run(night, NOISE, JOINT, "planner.objective=fair", "demand.due=period", "fidelity.floor=0.9")["joint"]
    assert 0 < joint["value"] <= joint["bound"] < 1.01 * joint["value"] < 1


def test_the_bound_holds_for_every_power(run, night):
    bound = run(night, NOISE, JOINT, KEY, "lightpaths.source_rate=1e10")["joint"]["bound"]
    best = max(key_of(*coincidences(step * 1e6)) for step in range(1, 1000))
    assert best <= bound < 1.01 * best


def test_least_cost_sets_up_a_lightpath_in_place_of_wasteful_swaps(run, night, write):
    write("chain.csv", "from,to,length_km\nA,R,50\nR,B,50\n")
    keys = ("fibre.topology=chain.csv", "fibre.channels=1e6", "ground.swap_success=0.5", "demand.total_per_hour=1e4")
    keys += ("demand.pairs=[['A', 'B']]", "fidelity.floor=0.9", "fidelity.purification_rounds=1")
    assert run(night, JOINT, "planner.objective=least_cost", *keys)["joint"]["value"] == pytest.approx(2)


def test_a_pair_that_has_light_but_no_key_is_limited_by_fidelity(run, night):
    pair = run(night, NOISE, JOINT, KEY, "lightpaths.ground_survival=3e-6")["pairs"][0]
    assert (pair["delivered_per_slot"], pair["limited_by"]) == (0, "fidelity")
