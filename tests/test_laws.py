"""The laws that joint planning keeps, on random mixes of every feature where the answer is nearly zero."""

import dataclasses

import pytest

from bench.laws import compare, near_the_edge, random_scenario
from support import PROGRAM

TOLERANCE = 0.05


def edges(seeds, changes):
    found = [near_the_edge(seed, PROGRAM, changes) for seed in seeds]
    assert sum(map(bool, found)) > len(found) / 2
    return filter(None, found)


@pytest.mark.parametrize("seed", range(12))
def test_more_hardware_does_not_hurt_and_its_bound_is_over_the_weaker_plan(seed):
    changes = compare(seed, PROGRAM)
    assert changes
    assert [name for name, value, _ in changes if value < 1 - TOLERANCE] == []
    assert [name for name, _, bound in changes if bound < 1 - 1e-9] == []


def test_a_demand_under_what_the_hardware_gave_is_met_and_not_passed():
    changes = {"planner.objective": "fair", "time.duration_s": 10, "demand.total_per_hour": 1e12, "demand.due": "slot"}
    for scenario, summary in edges(range(12, 24), changes):
        for objective in ("demand", "fair", "least_load", "least_cost"):
            keys = {"demand.scale": 0.9 * summary["joint"]["value"], "planner.objective": objective}
            modest = scenario.with_keys(keys).summary(PROGRAM)
            assert (modest["satisfaction"], modest["shortfall_per_slot"]) == (1, 0)
            if scenario.keys["demand.unit"] == "ebits":
                assert modest["planned_per_slot"] == pytest.approx(modest["asked_per_slot"])
            elif objective == "demand":
                assert modest["joint"]["value"] == pytest.approx(modest["asked_per_slot"])


def test_the_order_of_stations_and_pairs_does_not_count():
    for scenario, summary in edges(range(24, 40), {"constellation.lens_loss": 0.03}):
        pairs = tuple(pair[::-1] for pair in scenario.pairs[::-1])
        turned = dataclasses.replace(scenario, places=scenario.places[::-1], pairs=pairs).summary(PROGRAM)
        assert turned["joint"]["value"] == pytest.approx(summary["joint"]["value"], rel=TOLERANCE)


def test_what_is_planned_is_delivered():
    for _, summary in edges(range(40, 60), {"demand.total_per_hour": 1e12}):
        for pair in summary["pairs"]:
            planned, delivered = (summary["slots"] * pair[f"{name}_per_slot"] for name in ("planned", "delivered"))
            assert delivered == pytest.approx(planned, abs=12 * planned**0.5 + 12)


WEATHER = {
    "a clear sky": {},
    "cloud": {"ground.cloud_fraction": 0.25, "ground.cloud_spell_s": 300},
    "failures": {"constellation.failure_fraction": 0.1},
    "volumes": {"demand.due": "period", "demand.period_s": 300, "planner.objective": "demand"},
}


@pytest.mark.parametrize("weather", WEATHER)
@pytest.mark.parametrize("seed", range(6))
def test_joint_planning_is_no_worse_than_refined(seed, weather):
    scenario = random_scenario(seed)
    is_relay = "lightpaths.architecture" not in scenario.keys
    scenario = scenario.with_keys(
        {
            "time.duration_s": 600,
            "time.slot_s": 20,
            "optics.model": "fixed" if seed % 3 == 2 else "physical",
            "optics.aperture_m": 1.6 if is_relay else 0.5,
            "noise.enabled": seed % 3 == 0,
            "lightpaths.setup_s": 20 * (seed % 2),
            "demand.unit": "ebits",
            "demand.due": "slot",
            "demand.total_per_hour": 1e9,
            "planner.objective": "demand" if seed % 4 else "throughput",
            "planner.effort": 0.1,
        }
        | WEATHER[weather]
    )
    refined = scenario.with_keys({"planner.provisioning": "refined", "planner.replan_s": 20}).summary(PROGRAM)
    joint = scenario.summary(PROGRAM)
    assert joint["planned_per_slot"] >= refined["planned_per_slot"] * (1 - 1e-3)
    assert joint["joint"]["bound"] >= refined["planned_per_slot"] * (1 - 1e-9)
