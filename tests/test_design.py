"""The search for the cheapest design, against a full sweep of the same grid."""

import json
import signal
import subprocess
import time

import pytest

import quesat
from support import PROGRAM, call, json_of, refusal_of, rows_of, text_of

BASE = """
time = { duration_s = 600, slot_s = 60 }
constellation = { lens_loss = 0.02, shells = [{ planes = 12, satellites_per_plane = 20, altitude_km = 900 }] }
ground = { stations = ["London", "Cairo", "Delhi"], swap_success = 0.9 }
fibre.topology = "none"
lightpaths.source_rate = 1e9
optics.model = "physical"
memory.modes = 1000000
planner.objective = "throughput"
"""
GRID = """
[grid]
constellation.shells.planes = [8, 10, 12, 15, 18, 22]
constellation.shells.satellites_per_plane = [12, 15, 18, 22, 26, 30]
optics.aperture_m = [0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.35, 1.5, 1.7, 2.0]
"""
SMALL = "[grid]\noptics.aperture_m = [0.6, 0.8, 1.0, 1.2, 1.5, 2.0]\nconstellation.shells.planes = [10, 14]\n"


@pytest.fixture
def study(write):
    write("base.toml", BASE)
    return lambda text: write("study.toml", 'scenario = "base.toml"\n' + text)


def cost_of(row):
    planes, seats = (float(row[f"constellation.shells.{key}"]) for key in ("planes", "satellites_per_plane"))
    return planes * seats * (1 + 8 * 0.5 * float(row["optics.aperture_m"]) ** 2.5)


def test_it_finds_the_cheapest_of_a_sweep_in_an_eighth_of_the_runs(study, tmp_path):
    text_of("sweep", study(GRID), "--out", tmp_path / "all")
    rows = rows_of(tmp_path / "all" / "runs.csv")
    rates = sorted(float(row["planned_per_slot"]) for row in rows)
    for rank in (130, 250, 330, 400):
        needed = 0.9 * rates[rank]
        found = json_of("design", study(f"require.planned_per_slot = {needed}{GRID}"), "--out", tmp_path / "out")
        cheapest = min(cost_of(row) for row in rows if float(row["planned_per_slot"]) >= needed)
        assert found["best"]["cost"] == pytest.approx(cost_of(found["best"]["settings"]))
        assert found["best"]["cost"] == pytest.approx(cheapest, rel=0.01)
        assert found["runs"] <= len(rows) / 8
        tried = rows_of(tmp_path / "out" / "designs.csv")
        for place, row in enumerate(tried):
            assert all(float(row["cost"]) < float(old["cost"]) for old in tried[:place] if old["passes"] == "true")
        front = [(one["cost"], one["metrics"]["planned_per_slot"]) for one in found["front"]]
        assert front == sorted(front) == sorted(front, key=lambda point: point[1])


def test_the_winner_reruns_and_a_second_search_does_no_run(study, tmp_path):
    path = study("require.worst_pair.planned_per_slot = 10\n" + SMALL)
    found = json_of("design", path, "--out", tmp_path / "out", "--threads", 1)
    again = json_of("run", tmp_path / "out" / "best.toml", "--out", tmp_path / "run")
    worst = min(pair["planned_per_slot"] for pair in again["pairs"])
    assert worst == pytest.approx(found["best"]["metrics"]["worst_pair_planned_per_slot"])
    assert (found["proof"], "proven over the grid" in found["answer"]) == ("monotone", True)
    assert "0 runs done now" in text_of("design", path, "--out", tmp_path / "out")
    assert quesat.design(path, threads=7).summary == found == quesat.load(tmp_path / "out").summary


def test_a_design_that_only_just_passes_gets_more_seeds(study):
    only = "[grid]\noptics.aperture_m = [1.0]"
    rate = quesat.sweep(study(only)).runs["planned_per_slot"][0]
    seeds = [quesat.design(study(f"require.planned_per_slot = {s * rate}\n{only}")).best["seeds"] for s in (0.5, 0.99)]
    assert seeds == [1, 3]


def test_if_nothing_passes_it_gives_the_nearest_and_what_that_lacks(study):
    found = quesat.design(study("require = { planned_per_slot = 1e12, gap.at_most = 1 }\n" + SMALL))
    assert found.best is None
    assert found.summary["nearest"]["metrics"]["planned_per_slot"] == found.designs["planned_per_slot"].max()
    assert "the planned rate is" in found.summary["answer"]
    assert "the gap is" not in found.summary["answer"]
    assert found.scenario["optics.aperture_m"] == found.summary["nearest"]["settings"]["optics.aperture_m"]


def test_it_notices_when_more_aperture_hurts(study):
    """With a poor aim, a wide lens narrows the beam until it misses."""
    grid = "[grid]\noptics.aperture_m = [0.5, 1, 2, 4, 8, 12, 16, 20]"
    keys = {"lightpaths.architecture": "dual_downlink", "ground.stations": ["London", "Paris"]}
    rates = quesat.sweep(study(grid), keys).runs["planned_per_slot"]
    assert rates.iloc[-1] < 0.5 * rates.max()
    found = quesat.design(study(f"require.planned_per_slot = {0.9 * rates.max()}\n{grid}"), keys)
    assert found.best["metrics"]["planned_per_slot"] == rates[rates >= 0.9 * rates.max()].iloc[0]
    assert "more of optics.aperture_m was seen to hurt" in found.summary["warnings"][-1]


def test_it_picks_only_the_sites_that_are_needed(write):
    stations = ", ".join(f"{{ name = '{name}', latitude_deg = 0, longitude_deg = {at} }}" for name, at in ("A0", "B2"))
    write("base.toml", f"time.duration_s = 60\nplanner.provisioning = 'none'\nground.stations = [{stations}]")
    sites = ", ".join(f"{{ name = 'S{at + 1}', latitude_deg = 0, longitude_deg = {at} }}" for at in (-1, 1, 3))
    for price in (0, 5):
        text = f"scenario = 'base.toml'\ncandidate_sites = [{sites}]\ncost.telescope = {price}\n"
        found = quesat.design(write("study.toml", text + "require.planned_per_slot = 0.03"))
        assert found.best["sites"] == ["S2"]
        assert found.best["cost"] == pytest.approx(150 * (1 + 4 * 0.6**2.5) + 3 * price)
        assert len(quesat.run(found.scenario).pairs) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "a design needs a requirement"),
        ("require.delivered = 5", "study.toml:2: require.delivered: 'delivered' is no metric; did you mean"),
        ("require.served_share = 90", "study.toml:2: require.served_share: 90 is out of range"),
        ("require.throughput = 'many'", "expected a number"),
        ("require.throughput = nan", "study.toml:2"),
        ("require.throughput = 1\ncost.satelite = 1", "study.toml:3: cost.satelite: unknown key; did you mean"),
        ("require.throughput = 1\ncost.lens_set = -1", "study.toml:3: cost.lens_set: -1 is outside"),
        ("require.throughput = 1\ncost = { satellite = 0, lens_set = 0 }", "every price is 0"),
        ("require.throughput = 1\ncandidate_sites = ['Cairo']", "'Cairo' is a station or a candidate already"),
        (f"require.throughput = 1\ncandidate_sites = {[f'c{i}' for i in range(17)]}", "the limit of 16"),
    ],
)
def test_a_bad_brief_is_refused_before_any_run(study, tmp_path, text, message):
    assert message in refusal_of("design", study(text), "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_search_that_is_stopped_resumes(study, tmp_path, how):
    path = study("require.planned_per_slot = 1000\nset.time.duration_s = 3600" + GRID)
    words = [PROGRAM, "design", path, "--out", tmp_path / "out"]
    with subprocess.Popen(words, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
        while len(list((tmp_path / "out" / "runs").glob("*.json"))) < 3:
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(how)
    assert (process.returncode, (tmp_path / "out" / "design.json").exists()) == (-how, False)
    kept = {record: record.stat().st_mtime_ns for record in (tmp_path / "out" / "runs").glob("*.json")}
    assert json_of("design", path, "--out", tmp_path / "out") == json_of("design", path, "--out", tmp_path / "whole")
    assert kept == {record: record.stat().st_mtime_ns for record in kept}


def test_designs_that_cannot_run_are_named_and_prove_nothing(study, tmp_path):
    done = call("design", study("require.throughput = 1e12\ngrid.demand.pairs = [1, 9]"), "--out", tmp_path, "--json")
    assert (done.returncode, json.loads(done.stdout)["proof"]) == (0, "none")
    assert "1 design could not be run" in done.stderr
    assert "(demand.pairs = 9)" in done.stderr


def test_of_what_costs_nothing_it_takes_the_least_that_passes(study):
    grid = "grid.optics.ground_aperture_m = [4, 0.25, 0.5, 1, 2]\nset.lightpaths.architecture = 'dual_downlink'\n"
    grid += "set.ground.stations = ['London', 'Paris']\n"
    rates = quesat.sweep(study(grid)).runs.set_index("optics.ground_aperture_m")["planned_per_slot"]
    found = quesat.design(study(grid + f"require.planned_per_slot = {0.8 * rates[0.5]}"))
    assert found.best["settings"] == {"optics.ground_aperture_m": 0.5}
