"""Joint planning under noise, against the best single chain and against a trial of every choice of satellites."""

import json
import statistics

import pytest

from bench.noisy_cases import far_pair_case, noisy_case_of, small_case
from bench.noisy_search import GRID_ERROR, chain_value, optimum
from support import SHARED, needs_shared

NOISY = SHARED / "cases" / "noisy"
# The oracle's optics and quesat's agree to this.
ROUNDING = 1e-4


def check_against_chains(results):
    """Takes each case's chain, and quesat's value and bound."""
    assert {name: one for name, one in results.items() if one["value"] < 0.95 * one["chain"]} == {}
    assert {name: one for name, one in results.items() if one["bound"] < (1 - ROUNDING) * one["chain"]} == {}
    assert statistics.median(one["bound"] / one["value"] for one in results.values() if one["chain"] > 0) <= 5


@needs_shared
def test_the_reference_cases_reach_their_chains(run):
    answers = json.loads((NOISY / "answers.json").read_text())
    assert len(answers) == 12
    check_against_chains(
        {name: run(NOISY / f"{name}.toml")["joint"] | {"chain": one["one_chain"]} for name, one in answers.items()}
    )


@needs_shared
@pytest.mark.parametrize("name", ["key-1", "floor-3", "floor-few-modes-1"])
def test_the_oracle_finds_the_reference_chains(name):
    answer = json.loads((NOISY / "answers.json").read_text())[name]["one_chain"]
    assert chain_value(noisy_case_of(NOISY / f"{name}.toml")) == pytest.approx(answer, rel=0.01)


def test_random_far_pairs_reach_their_best_chains(run, write):
    cases = {seed: far_pair_case(seed) for seed in range(24)}
    results = {
        seed: run(write("case.toml", case.toml()))["joint"] | {"chain": chain_value(case)}
        for seed, case in cases.items()
    }
    assert sum(one["chain"] > 0 for one in results.values()) >= 18
    check_against_chains(results)


@pytest.mark.parametrize("seed", range(30))
def test_small_cases_reach_the_best_of_every_choice(run, write, seed):
    case = small_case(seed)
    joint, best = run(write("case.toml", case.toml()))["joint"], optimum(case)
    assert 0.95 * best <= joint["value"] <= (1 + GRID_ERROR) * best
    assert joint["bound"] >= (1 - ROUNDING) * best
