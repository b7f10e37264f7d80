"""Studies that draw their dates and hardware, and designs that must pass with a chance."""

import datetime
import statistics

import numpy as np
import pytest
from scipy import stats

import quesat
from bench import risk
from support import json_of, refusal_of, text_of

# One slot of a dual downlink from far above: its rate is 1e4 × the survival, so a draw's result has a closed form.
STEADY = {
    "time.duration_s": 10,
    "constellation": {
        "shells": [
            {"planes": 1, "satellites_per_plane": 1, "altitude_km": 35786, "inclination_deg": 0, "first_node_deg": 100}
        ],
        "lens_loss": 0,
    },
    "ground.stations": ["London", "Paris"],
    "fibre.topology": "none",
    "lightpaths": {"architecture": "dual_downlink", "source_rate": 100000},
    "planner.objective": "throughput",
}
LOSS = {"optics.extra_loss_db": {"mean": 3, "sd": 2}}


def test_draws_follow_their_distributions_and_are_the_same_for_every_variant():
    first = datetime.datetime(2026, 1, 1, 20, tzinfo=datetime.UTC)
    vary = LOSS | {
        "fidelity.source": [0.9, 0.95],
        "lightpaths.downlink_sources": [1, 3],
        "time.start": {"from": first, "to": first + datetime.timedelta(days=3), "step_s": 86400},
    }
    study = quesat.sweep(
        {"scenario": STEADY, "seeds": 300, "vary": vary, "grid": {"constellation.lens_loss": [0, 0.5]}}
    )
    runs, others = study.runs[:300], study.runs[300:]
    assert list(study.runs.columns[-4:]) == list(vary)
    assert (runs[list(vary)].to_numpy() == others[list(vary)].to_numpy()).all()
    assert stats.kstest(runs["fidelity.source"], stats.uniform(0.9, 0.05).cdf).pvalue > 0.01
    losses = runs["optics.extra_loss_db"]
    assert (losses.min(), losses.median()) == (0, pytest.approx(3, abs=0.4))
    assert stats.kstest(losses[losses > 0], stats.truncnorm(-1.5, 9, 3, 2).cdf).pvalue > 0.01
    assert set(runs["lightpaths.downlink_sources"]) == {1, 2, 3}
    assert set(runs["time.start"]) == {f"2026-01-0{day}T20:00:00Z" for day in (1, 2, 3, 4)}


def test_a_sweep_gives_percentiles_and_the_draw_that_matters_most():
    study = quesat.sweep({"scenario": STEADY, "seeds": 60, "vary": {"fidelity.swap": [0.9, 1]} | LOSS})
    runs = study.runs
    assert runs["planned_per_slot"].to_numpy() == pytest.approx(
        1e4 * 10 ** (-runs["optics.extra_loss_db"].to_numpy() / 5)
    )
    row = study.means.set_index("metric").loc["planned_per_slot"]
    assert list(study.means.columns[-3:]) == ["p05", "p50", "p95"]
    assert list(row[-3:]) == pytest.approx(np.percentile(runs["planned_per_slot"], [5, 50, 95]))
    first, second = study.summary["uncertainties"]
    assert (first["key"], first["share"] > 0.8, second["share"] < 0.1) == ("optics.extra_loss_db", True, True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("vary.optics.aperture_m = [2, 1]", "study.toml:2: vary.optics.aperture_m: its first end is past its second"),
        ("vary.optics.aperture_m = [-1, 1]", "study.toml:2"),
        ("vary.optics.aperture_m = 1", "expected [low, high]"),
        ("vary.optics.aperture = [1, 2]", "did you mean"),
        ("vary.optics.aperture_m = { mean = 1 }", "sd"),
        ("vary.time.start = [1, 2]", "from"),
        ("vary.seed = [1, 2]", "drawn already"),
        ("vary.optics.aperture_m = [1, 2]\ngrid.optics.aperture_m = [1, 2]", "sets this key too"),
        ("require.throughput = 1\nvary.optics.aperture_m = [1, 2]", "this changes the cost"),
        ("require.throughput.chance = 0.9", "a chance goes with a limit"),
        ("require.throughput = { at_least = 1, chance = 90 }", "90 is outside"),
        ("require.throughput = 1\ncost.memory = 1", "set memory.size"),
    ],
)
def test_a_bad_draw_or_chance_is_refused(write, tmp_path, text, words):
    write("base.toml", "time.duration_s = 10")
    assert words in refusal_of(
        "design", write("study.toml", f'scenario = "base.toml"\n{text}'), "--out", tmp_path / "out"
    )


def test_a_design_for_a_chance_has_the_chance_and_the_margin_of_the_closed_form():
    sources = [int(1e5 * 2**step) for step in range(8)]
    variants = {
        f"v{index}": {"lightpaths.source_rate": rate, "optics.aperture_m": 1 + index}
        for index, rate in enumerate(sources)
    }
    need = {"planned_per_slot": {"at_least": 1e4, "chance": 0.9}}
    found = quesat.design({"scenario": STEADY, "variants": variants, "vary": LOSS, "require": need})
    bearable_db = 5 * np.log10(found.best["settings"]["lightpaths.source_rate"] / 1e5)
    assert 0.9 < stats.norm(3, 2).cdf(bearable_db) < 0.995
    assert found.best["margin_db"] == pytest.approx(bearable_db - stats.norm(3, 2).ppf(0.9), abs=0.6)
    chance = found.best["chance"]
    assert chance["low"] == pytest.approx(
        stats.beta(chance["passed"], chance["tried"] - chance["passed"] + 1).ppf(0.05)
    )
    spread = found.best["spread"]["planned_per_slot"]
    assert spread["p50"] / 1.5 < quesat.run(found.scenario).summary["planned_per_slot"] < 1.5 * spread["p50"]


def test_draws_prove_nothing_and_each_chance_has_its_own_count():
    study = {"scenario": STEADY, "vary": {"optics.extra_loss_db": [0, 10]}}
    lost = quesat.design(study | {"require": {"planned_per_slot": {"at_least": 300, "chance": 0.9}}})
    assert (lost.best, "proven" in lost.summary["answer"]) == (None, False)
    need = {"planned_per_slot": {"at_least": 300, "chance": 0.5}, "throughput": {"at_least": 50, "chance": 0.9}}
    assert "must hold in 90% of draws 60 times" in quesat.design(study | {"require": need}).summary["assurance"]
    assert quesat.sweep(study).summary["seeds"] == 20


def test_a_key_with_no_effect_is_seldom_said_to_matter():
    vary = {"fidelity.swap": [0.9, 1], "fibre.loss_db_per_km": [0.1, 0.3], "optics.hop_jitter_urad": [0, 1]}
    study = {"scenario": STEADY | {"ground.cloud_fraction": 0.3}, "vary": vary}
    sweeps = [quesat.sweep(study | {"seeds": list(range(first, first + 10))}) for first in range(0, 200, 10)]
    assert sum("matters most" in str(one.summary["uncertainties"]) for one in sweeps) <= 1


def test_the_margin_of_a_mean_is_the_loss_that_just_fails_it():
    found = quesat.design({"scenario": STEADY, "require": {"planned_per_slot": 1e3}})
    assert 4.8 <= found.best["margin_db"] <= 5


@pytest.mark.parametrize("seed", [0, 1])
def test_a_winner_holds_on_fresh_draws_and_no_cheaper_design_is_plainly_enough(tmp_path, seed):
    checked = risk.check_search(seed, tmp_path)
    assert checked.winner_share >= 0.85
    assert checked.best_cheaper_share < 0.97
    assert checked.share_of_sweep < 0.1


def test_a_winner_that_fits_only_its_own_start_or_seeds_draws_a_warning():
    lucky = STEADY | {"ground.cloud_fraction": 0.4}
    found = quesat.design({"scenario": lucky, "seeds": 12, "require": {"planned_per_slot": 1e3}})
    assert found.best["chance"]["passed"] < 0.7 * found.best["chance"]["tried"]
    assert "often fails on other seeds and start times" in found.summary["warnings"][-1]
    assert not quesat.design({"scenario": STEADY, "require": {"planned_per_slot": 1e3}}).summary["warnings"]


def test_cloud_on_other_seeds_is_not_taken_for_harm_from_aperture():
    cloudy = STEADY | {"ground.cloud_fraction": 0.3, "optics": {"model": "physical", "downlink_jitter_urad": 0}}
    grid = {"optics.aperture_m": [0.5, 0.52, 0.55, 0.6]}
    for seed in range(0, 40, 4):
        study = {"scenario": cloudy, "seeds": [seed + 1, seed + 2, seed + 3], "grid": grid}
        rates = quesat.sweep(study).runs.groupby("optics.aperture_m")["planned_per_slot"].mean()
        found = quesat.design(study | {"require": {"planned_per_slot": max(1e-9, statistics.mean(rates[:2]))}})
        assert not any("hurt" in warning for warning in found.summary["warnings"])


def test_a_design_that_fails_on_fidelity_rules_out_none_with_less_memory(write, tmp_path):
    write("line.csv", "from,to,length_km\nA,B,100\nB,C,100\n")
    write(
        "base.toml",
        'time.duration_s = 2000\nplanner = { provisioning = "none", objective = "throughput" }\n'
        'fibre = { topology = "line.csv", channels = 1000 }\ndemand.pairs = [["A", "C"]]\nmemory.coherence_s = 30',
    )
    study = {
        "scenario": tmp_path / "base.toml",
        "grid": {"memory.size": [0, 3, 10, 100, 1000], "constellation.shells.planes": [2, 3, 4, 5]},
    }
    rows = quesat.sweep(study).runs
    assert rows["fidelity"].min() < 0.97
    found = quesat.design(study | {"require": {"fidelity": 0.995, "delivered_per_slot": 5}})
    assert found.best["settings"] == {"memory.size": 0, "constellation.shells.planes": 2}


def test_each_architecture_pays_for_what_it_carries():
    prices = {
        "satellite": 100,
        "lens_set": 8,
        "source": 3,
        "trusted_source": 5,
        "telescope": 7,
        "ground_aperture": 2,
        "memory": 0.5,
        "mode": 0.25,
    }
    hardware = STEADY | {
        "optics": {"aperture_m": 4, "ground_aperture_m": 9},
        "memory": {"size": 10, "modes": 100},
        "lightpaths.downlink_sources": 2,
        "constellation.lens_sets": 3,
    }
    ground, memory = 2 * (7 + 2 * 243), 2 * (5 + 25)
    for architecture, cost in (
        ("relay", 3 * 256 + memory),
        ("dual_downlink", 2 * (3 + 256) + memory),
        ("trusted", 5 + 128),
    ):
        study = {
            "scenario": hardware,
            "set": {"lightpaths.architecture": architecture},
            "cost": prices,
            "require": {"asked_per_slot": 1},
        }
        assert quesat.design(study).best["cost"] == pytest.approx(100 + cost + ground)


def test_a_named_set_in_the_grid_changes_the_price():
    study = {"scenario": STEADY, "grid": {"defaults": ["flown", "projected"]}, "require": {"asked_per_slot": 1e9}}
    assert sorted(quesat.design(study).designs["cost"]) == pytest.approx([1 + 0.5 * size**2.5 for size in (0.3, 1.2)])


def test_a_run_of_several_periods_gives_the_worst(write, tmp_path):
    scenario = write("day.toml", "time.duration_s = 12600\nground.cloud_fraction = 0.5")
    periods = json_of("run", scenario, "--out", tmp_path / "out")["periods"]
    rows = quesat.load(tmp_path / "out").pair_periods.query("end_s <= 10800")
    ebits = 360 * rows.groupby("start_s")["delivered_per_slot"].sum()
    assert (periods["count"], periods["worst_start_s"]) == (3, ebits.idxmin())
    assert [periods[name] for name in ("least", "mean", "standard_deviation")] == pytest.approx(
        [ebits.min(), ebits.mean(), ebits.std()]
    )
    assert "the worst, from" in text_of("run", scenario, "--out", tmp_path / "out")
