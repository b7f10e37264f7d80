"""`run --explain`, and the guess in `limited_by` against it."""

import random

import pytest

import quesat
from support import EXAMPLES, PAPER, json_of, sets, text_of

CAUSES = {"cloud": "coverage", "night": "coverage", "setup": "coverage", "aperture": "loss", "telescopes": "lenses"}


def test_each_gain_is_that_of_a_run_with_the_limit_lifted(run, tmp_path):
    keys = ["time.duration_s=7200", "ground.cloud_fraction=0.5", "lightpaths.setup_s=60", "memory.size=20"]
    keys += ["ground.night_only=true"]
    explained = json_of("run", PAPER, "--explain", "--out", tmp_path / "explained", *sets(*keys))
    lifted = {
        "cloud": "ground.cloud_fraction=0",
        "night": "ground.night_only=false",
        "setup": "lightpaths.setup_s=0",
        "lenses": "constellation.lens_sets=32",
        "aperture": "lightpaths.ground_survival=0.4",
        "memory": "memory.size=default",
        "demand": "demand.scale=4",
    }
    limits = explained["explain"]["limits"]
    assert [lift["gain_per_slot"] for lift in limits] == sorted(
        (lift["gain_per_slot"] for lift in limits), reverse=True
    )
    assert {lift["limit"] for lift in limits} == set(lifted)
    assert explained["pairs"] == run(PAPER, *keys)["pairs"]
    for lift in limits:
        other = run(PAPER, *keys, lifted[lift["limit"]])
        assert explained["delivered_per_slot"] + lift["gain_per_slot"] == pytest.approx(other["delivered_per_slot"])
        for before, after, pair in zip(explained["pairs"], other["pairs"], explained["explain"]["pairs"], strict=True):
            (gain,) = (one["gain_per_slot"] for one in pair["limits"] if one["limit"] == lift["limit"])
            assert before["delivered_per_slot"] + gain == pytest.approx(after["delivered_per_slot"])


def test_a_stations_own_values_are_lifted_too(tmp_path):
    stations = "[{ name = 'London', cloud_fraction = 1 }, { name = 'Tokyo', telescopes = 1 }]"
    keys = sets("time.duration_s=300", f"ground.stations={stations}", "demand.pairs=1", "planner.provisioning=joint")
    shown = text_of("run", EXAMPLES / "catalogue" / "scenario.toml", "--explain", "--out", tmp_path, *keys)
    assert quesat.load(tmp_path).explanation.loc["all"].idxmax() == "cloud"
    assert "twice the telescopes" in shown


def guesses_and_gains(seed, planner):
    dice = random.Random(seed)
    keys = {
        "seed": seed,
        "time": {"duration_s": 7200 if planner == "refined" else 2400, "slot_s": 10 if planner == "refined" else 60},
        "ground.cloud_fraction": dice.choice([0, 0.3, 0.6]),
        "ground.cloud_spell_s": 600,
        "constellation.lens_sets": dice.choice([1, 2, 8]),
        "demand.pairs": dice.choice([2, 6]),
        "demand.total_per_hour": dice.choice([300, 3000, 30000]),
        "planner": {
            "provisioning": planner,
            "effort": 0.1,
            "objective": dice.choice(["demand", "demand", "throughput"]),
        },
    }
    result = quesat.run(quesat.Scenario(), keys, explain=True, report=False)
    for guess, (_, gains) in zip(result.pairs["limited_by"], result.explanation.iloc[1:].iterrows(), strict=True):
        assert guess != "demand" or keys["planner"]["objective"] != "throughput"
        # More demand always brings more ebits where a link has room now and then, so it counts only if it is the guess.
        causes = gains.drop("demand", errors="ignore") if guess != "demand" else gains
        yield guess, causes.groupby(lambda limit: CAUSES.get(limit, limit)).max()


@pytest.mark.parametrize(("planner", "seeds"), [("refined", 30), ("joint", 30)])
def test_the_limit_that_is_guessed_is_one_that_helps_about_the_most(planner, seeds):
    judged = [pair for seed in range(seeds) for pair in guesses_and_gains(seed, planner)]
    judged = [(guess, gains) for guess, gains in judged if gains.max() > 0.1]  # less is the chance of the protocol
    misses = [(guess, gains.idxmax()) for guess, gains in judged if gains.get(guess, 0) < 0.5 * gains.max()]
    assert len(misses) <= 0.1 * len(judged), (len(misses), len(judged), misses)


def test_a_pair_whose_lightpaths_were_all_clouded_does_not_blame_other_pairs(run):
    pairs = run(PAPER, "time.duration_s=3600", "ground.cloud_fraction=0.5")["pairs"]
    assert {pair["cause"] for pair in pairs if "lightpaths dark" in (pair["reason"] or "")} == {"cloud"}
