"""Memory in real time, against closed forms and against a simulation event by event."""

import math

import pytest

from bench.laws import near_the_edge, with_more_hardware
from bench.waiting import LIGHT_KM_PER_S, Chain, compare
from support import EXAMPLES, PROGRAM, json_of, rows_of, sets, without_timing

KEY = {"demand.unit": "key_bits"}
CONTINUOUS = "memory.timing=continuous"
GEOSTATIONARY = """
time.duration_s = 100
constellation.shells = [{ planes = 1, satellites_per_plane = 12, altitude_km = 35786, inclination_deg = 0 }]
ground.stations = [
  { name = "A", latitude_deg = 0, longitude_deg = 0 },
  { name = "B", latitude_deg = 0, longitude_deg = 1 },
]
fibre.topology = "none"
lightpaths = { pairs_per_s = 1000, max_paths = 1 }
demand.total_per_hour = 1e9
memory.timing = "continuous"
"""
STAR = """
time = { duration_s = 4000, slot_s = 1 }
fibre = { topology = "star.csv", attempts_per_s = 1000 }
ground.swap_success = 1
demand = { pairs = [["A", "B"], ["B", "C"], ["A", "C"]], users = ["A", "B", "C"], population = 1, period_s = 4000 }
planner = { provisioning = "none", objective = "fair" }
memory = { timing = "continuous", cutoff_s = 0.02 }
"""


def summary_of(chain):
    return chain.run(PROGRAM)[0]


def balances(ledger):
    made = ledger["generated"] + ledger["made_by_swaps"]
    return made == ledger["used_in_swaps"] + ledger["delivered"] + ledger["discarded"] + ledger["stored"]


def closed_form(a, b, longest, fade):
    def grown(x):
        return math.expm1(x * longest) / x if x else longest

    both = grown(a - b) + grown(b - a)
    rate = a * b * both / (1 + a * grown(a - b) + b * grown(b - a))
    return rate, (grown(a - b - fade) + grown(b - a - fade)) / both


@pytest.mark.parametrize("slot_s", [0.02, 1, 100])
@pytest.mark.parametrize(("a", "b", "cutoff_s"), [(10, 10, 0.1), (10, 10, 1), (10, 30, 0.1), (1000, 1000, 0.01)])
def test_two_links_match_the_closed_form_at_any_slot(a, b, cutoff_s, slot_s):
    keys = {"memory.coherence_s": 1, "memory.cutoff_s": cutoff_s, "time.slot_s": slot_s, "time.duration_s": 2e5 / a}
    summary = summary_of(Chain((a, b), keys))
    rate, werner = closed_form(a, b, cutoff_s, 2)
    assert summary["planned_per_slot"] / slot_s == pytest.approx(rate, rel=1e-6)
    assert summary["pairs"][0]["planned_fidelity"] == pytest.approx((3 * werner + 1) / 4, rel=1e-6)
    assert summary["delivered_per_slot"] / slot_s == pytest.approx(rate, rel=0.01)
    assert summary["fidelity"] == pytest.approx((3 * werner + 1) / 4, abs=0.01)
    assert balances(summary["ledger"])


@pytest.mark.parametrize("slot_s", [0.1, 100])
@pytest.mark.parametrize(("rate", "fade", "best"), [(1, 2, 0.0345), (10, 2, 1.62), (10, 1, 2.16), (1000, 2, 433)])
def test_the_plan_waits_as_long_as_gives_the_most_key(rate, fade, best, slot_s):
    keys = KEY | {"memory.coherence_s": 1 / fade, "time.slot_s": slot_s, "time.duration_s": 2e5 / rate}
    assert summary_of(Chain((rate, rate), keys))["key_bits_per_slot"] / slot_s == pytest.approx(best, rel=0.03)


@pytest.mark.parametrize("seed", range(20))
def test_a_random_chain_delivers_its_plan_and_what_a_simulation_does(seed):
    found = compare(seed, 2500, PROGRAM)
    for rate, fidelity in (found.short_slots, found.long_slots):
        for other_rate, other_fidelity in (found.planned, found.simulated):
            assert rate == pytest.approx(other_rate, rel=0.1)
            assert fidelity == pytest.approx(other_fidelity, abs=0.03)
    assert balances(found.summary["ledger"])
    assert found.summary["ledger"]["under_floor"] == 0
    assert (found.summary["ledger"]["purifications"] > 0) == (seed // 5 % 2 == 1)


@pytest.mark.parametrize("slot_s", [0.001, 1])
def test_a_mode_is_busy_until_its_half_is_swapped(slot_s):
    keys = {"memory.modes": 1, "time.slot_s": slot_s, "time.duration_s": 100}
    alone = 0.1 * LIGHT_KM_PER_S / (2 * 20)
    summary = summary_of(Chain((1e5, 1e5), keys, km=20, attempts_per_s=1e6))
    assert summary["delivered_per_slot"] / slot_s == pytest.approx(2 / 3 * alone, rel=0.02)


@pytest.mark.parametrize("size", [1, 4])
def test_the_plan_allows_for_a_full_memory(size):
    summary = summary_of(Chain((50, 50), {"memory.size": size}))
    assert summary["planned_per_slot"] == pytest.approx(50 * 2 * size / (2 * size + 1))
    assert summary["delivered_per_slot"] == pytest.approx(summary["planned_per_slot"], rel=0.02)


@pytest.mark.parametrize(("links", "size"), [(2, 0), (3, 1)])
def test_a_memory_too_small_for_the_chain_is_named(links, size):
    (pair,) = summary_of(Chain((50,) * links, {"memory.size": size}))["pairs"]
    assert (pair["delivered_per_slot"], pair["limited_by"]) == (0, "memory")
    assert "memory.size" in pair["reason"]


def test_a_user_who_measures_at_once_needs_no_modes_and_does_not_wait_for_light():
    chain = Chain((1e4, 1e4), {"memory.modes": 1000, "memory.coherence_s": 0.1}, km=100, attempts_per_s=1e9)
    assert summary_of(chain)["planned_per_slot"] < 1e-5 * 1000 * LIGHT_KM_PER_S / 200
    measured = summary_of(chain.with_keys(KEY))
    assert measured["planned_per_slot"] > 9000
    assert measured["fidelity"] > (3 * math.exp(-3 * 100 / LIGHT_KM_PER_S / 0.1) + 1) / 4


@pytest.mark.parametrize("planner", ["refined", "joint"])
def test_light_time_counts_towards_the_cut_off_along_the_real_path(run, write, planner):
    scenario, planned = write("geo.toml", GEOSTATIONARY), f"planner.provisioning={planner}"
    (pair,) = run(scenario, planned, "memory.cutoff_s=0.1")["pairs"]
    assert (pair["delivered_per_slot"], pair["limited_by"]) == (0, "memory")
    assert "memory.cutoff_s" in pair["reason"]
    assert run(scenario, planned, "memory.cutoff_s=0.6")["delivered_per_slot"] > 800
    assert run(scenario, planned, "memory.cutoff_s=0.1", "demand.unit=key_bits")["delivered_per_slot"] > 800
    link = json_of("link", scenario, "--from=A", "--to=B", *sets("memory.cutoff_s=0.1"))
    assert link["rate_per_slot"] == 0


@pytest.mark.parametrize("timing", ["slot", "continuous"])
@pytest.mark.parametrize("slot_s", [0.0015, 0.1, 10])
def test_hardware_by_the_second_is_the_same_at_any_slot(run, write, slot_s, timing):
    keys = (f"time.slot_s={slot_s}", "time.duration_s=150", "constellation.lens_loss=0", f"memory.timing={timing}")
    summary = run(write("geo.toml", GEOSTATIONARY), *keys, "memory.cutoff_s=1000")
    assert summary["planned_per_slot"] / slot_s == pytest.approx(100)
    assert summary["delivered_per_slot"] / slot_s == pytest.approx(100, rel=0.04)
    keys = {"time.slot_s": slot_s, "time.duration_s": 150, "memory.timing": timing}
    assert summary_of(Chain((100,), keys, attempts_per_s=250))["delivered_per_slot"] / slot_s == pytest.approx(
        100, rel=0.04
    )


@pytest.mark.parametrize("scale", [1, 1e5])
def test_chains_that_share_links_are_given_turns_that_fit(run, write, scale):
    """Every two of the three chains share a link, so half the time each would be too much."""
    write("star.csv", "from,to,length_km,loss_db\n" + "".join(f"{user},R,0.001,20\n" for user in "ABC"))
    summary = run(write("star.toml", STAR), f"fibre.attempts_per_s={1000 * scale}", "demand.total_per_hour=1e12")
    in_turn = closed_form(10 * scale, 10 * scale, 0.02, 0)[0] / 3
    at_once = closed_form(5 * scale, 5 * scale, 0.02, 0)[0]
    for pair in summary["pairs"]:
        assert pair["planned_per_slot"] == pytest.approx(max(in_turn, at_once), rel=0.01)
        assert pair["delivered_per_slot"] == pytest.approx(pair["planned_per_slot"], rel=0.06)
    assert len(rows_of(run.out / "waits.csv")) >= 9


def test_a_small_demand_is_met_in_short_turns_at_the_best_fidelity():
    chain = Chain((10, 10), KEY | {"memory.coherence_s": 1, "time.duration_s": 1e5, "demand.users": ["r0", "r2"]})
    summary = summary_of(chain.with_keys({"planner.objective": "demand", "demand.total_per_hour": 0.2 * 3600}))
    assert summary["satisfaction"] == 1
    assert summary["key_bits_per_slot"] == pytest.approx(0.2, rel=0.03)


def test_ebits_keep_waiting_when_the_plan_is_made_again():
    keys = {"memory.cutoff_s": 1, "time.slot_s": 0.1, "demand.period_s": 0.1, "time.duration_s": 1000}
    assert summary_of(Chain((5, 5), keys))["delivered_per_slot"] * 10 == pytest.approx(50 / 11, rel=0.05)


def test_memories_with_no_limits_give_the_same_under_either_timing(run):
    national = EXAMPLES / "national" / "scenario.toml"
    assert without_timing(run(national, CONTINUOUS)) == without_timing(run(national))


@pytest.mark.parametrize("seed", range(4))
def test_under_slot_timing_a_fading_memory_keeps_no_less_than_none(seed):
    keys = {"seed": seed, "memory.timing": "slot", "memory.coherence_s": 1, "fidelity.floor": 0.9}
    chain = Chain((100, 100, 100), keys)
    without = summary_of(chain.with_keys({"memory.size": 0}))["delivered_per_slot"]
    assert summary_of(chain)["delivered_per_slot"] == pytest.approx(without, rel=0.02)


@pytest.mark.parametrize("seed", [0, 3, 7, 10, 17, 26, 30, 39])
def test_joint_planning_keeps_its_laws_in_real_time(seed):
    changes = {"memory.timing": "continuous", "memory.coherence_s": 10, "memory.modes": 10**6, "time.duration_s": 10}
    scenario, summary = near_the_edge(seed, PROGRAM, changes | {"planner.objective": "throughput"})
    planned = summary["planned_per_slot"]
    assert summary["delivered_per_slot"] == pytest.approx(planned, rel=0.1, abs=5 * planned**0.5 + 2)
    assert balances(summary["ledger"])
    longer = scenario.with_keys({"memory.coherence_s": 100})
    for stronger in (longer, dict(with_more_hardware(scenario))["a brighter source"]):
        joint = stronger.summary(PROGRAM)["joint"]
        assert joint["value"] >= 0.95 * summary["joint"]["value"]
        assert joint["bound"] >= summary["joint"]["value"]


def test_a_run_says_where_its_result_rests_on_what_is_left_out(run):
    def warns(text, summary):
        return any(text in warning for warning in summary["warnings"])

    brief = Chain((10, 10), {"memory.timing": "slot", "memory.coherence_s": 9})
    assert warns("memory.timing", summary_of(brief))
    assert not warns("memory.timing", summary_of(brief.with_keys({"memory.coherence_s": 10})))
    assert not warns("memory.timing", summary_of(brief.with_keys({"memory.timing": "continuous"})))

    chain = (EXAMPLES / "relay-chain.toml", "time.duration_s=20", 'demand.pairs=[["Quito", "Singapore"]]')
    assert warns("ideal memories", run(*chain, "memory={coherence_s='none', modes='none'}"))
    assert not warns("ideal memories", run(*chain))

    paper = (EXAMPLES / "paper.toml", "time.duration_s=600")
    assert not warns("fibre source", run(*paper))
    assert warns("fibre source", run(*paper, "lightpaths.pairs_per_s=1e6"))
    assert not warns("fibre source", run(*paper, "lightpaths.pairs_per_s=1e6", "fibre.attempts_per_s=1e6"))


def on_fibres(run, write, rows, *keys):
    """Each row has a fibre's ends, its length, and its ebits a second."""
    fibres = "".join(f"{ends},{km},{10 * math.log10(1e4 / rate)}\n" for ends, km, rate in rows)
    write("star.csv", "from,to,length_km,loss_db\n" + fibres)
    usual = (
        "fibre.attempts_per_s=1e4",
        "memory.cutoff_s=default",
        "planner.objective=throughput",
        "demand.users=default",
    )
    return run(write("star.toml", STAR), *usual, 'demand.pairs=[["A", "B"]]', *keys)


MAIN_ROUTE = [("A,R", 0.001, 100), ("R,B", 0.001, 100)]


@pytest.mark.parametrize(
    ("more", "limit"),
    [
        ([("A,S", 0.001, 1), ("S,B", 0.001, 1)], "memory.size=1"),
        ([("A,S", 0.001, 1), ("S,B", 0.001, 1)], "memory.size=3"),
        ([("A,R", 0.001, 1e-6), ("R,B", 0.001, 1e-6)] * 5, "memory.modes=1"),
        ([("A,R", 1000, 0.01), ("R,B", 1000, 0.01)], "memory.cutoff_s=0.01"),
    ],
)
def test_fibres_that_make_next_to_nothing_change_next_to_nothing(run, write, more, limit):
    alone = on_fibres(run, write, MAIN_ROUTE, limit)["planned_per_slot"]
    assert on_fibres(run, write, MAIN_ROUTE + more, limit)["planned_per_slot"] == pytest.approx(alone, rel=0.01)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (['demand.pairs=[["A", "B"], ["A", "R"]]', "memory.size=1000", "memory.coherence_s=1000"], "contention"),
        (
            ["fidelity.source=0.8", "fidelity.floor=0.99", "fidelity.purification_rounds=1", "memory.coherence_s=1e9"],
            "fidelity",
        ),
        (["fidelity.source=0.45", "memory.size=1000"], "fidelity"),
        (["fidelity.source=0.9", "fidelity.floor=0.88", "fidelity.purification_rounds=2", "memory.modes=2"], "memory"),
        (["fidelity.floor=1", "memory.coherence_s=1"], "memory"),
    ],
)
def test_memory_is_blamed_for_a_zero_only_where_an_ideal_one_mends_it(run, write, keys, cause):
    pair = on_fibres(run, write, MAIN_ROUTE, "ground.swap_success=0.9", *keys)["pairs"][0]
    assert (pair["planned_per_slot"], pair["cause"]) == (0, cause)
    assert ("memory" in pair["reason"]) == (cause == "memory")
