"""Plans of entanglement for the finite key of each period."""

import math

import pytest

from support import rows_of

BASE = """
defaults = "flown"
time = { start = 2027-03-01T00:00:00Z, duration_s = 432000, slot_s = 20 }
constellation.shells = [
{ planes = 1, satellites_per_plane = 1, altitude_km = 550, inclination_deg = "sun_synchronous", node_local_time_h = 0 },
]
ground = { stations = ["Paris", "Berlin"], night_only = true, min_elevation_deg = 20 }
fibre.topology = "none"
lightpaths = { architecture = "dual_downlink", setup_s = 0 }
optics = { ground_aperture_m = 0.5, extra_loss_db = 3 }
demand = { unit = "finite_key_bits", total_per_hour = 1e6, period_s = 432000 }
"""
MANY = (
    'ground.stations=["Paris", "Berlin", "Vienna", "Brussels", "Rome"]',
    "demand.pairs=all",
    "ground.swap_success=0",
)


@pytest.fixture
def mission(write):
    return write("mission.toml", BASE)


def test_a_brighter_source_never_lowers_it_though_it_lowers_that_of_a_plan_for_the_long_key(run, mission):
    keys = [run(mission, f"lightpaths.pairs_per_s={rate}")["finite_key_bits"] for rate in (1e7, 3e7, 1e8, 1e9, 1e10)]
    assert keys[-1] > 0
    for index, key in enumerate(keys):
        assert key >= max(keys[: index + 1]) - 10 * math.sqrt(key)
    long = run(mission, "lightpaths.pairs_per_s=1e10", "demand.unit=key_bits", "demand.due=period")
    assert long["finite_key_bits"] < 0.9 * keys[-1]
    assert any('set demand.unit = "finite_key_bits"' in warning for warning in long["warnings"])


def test_a_modest_demand_is_met_and_stays_what_was_asked(run, mission):
    most = run(mission, "lightpaths.pairs_per_s=1e8", "optics.extra_loss_db=1")["finite_key_bits"]
    summary = run(
        mission, "lightpaths.pairs_per_s=1e8", "optics.extra_loss_db=1", f"demand.total_per_hour={most / 3 / 120}"
    )
    assert summary["served_share"] > 0.95
    assert summary["asked_per_slot"] * summary["slots"] == pytest.approx(most / 3)
    assert float(rows_of(run.out / "pair_periods.csv")[0]["asked_per_slot"]) == pytest.approx(summary["asked_per_slot"])
    assert summary["joint"]["value"] <= summary["joint"]["bound"] <= summary["asked_per_slot"] * (1 + 1e-9)


@pytest.mark.parametrize("objective", ["demand", "throughput"])
def test_it_gives_the_passes_to_pairs_whose_blocks_are_long_enough(run, mission, objective):
    keys = (*MANY, "lightpaths.pairs_per_s=1e8", "optics.extra_loss_db=2.5", f"planner.objective={objective}")
    finite, long = run(mission, *keys), run(mission, *keys, "demand.unit=key_bits", "demand.due=period")
    assert finite["finite_key_bits"] > 1.1 * long["finite_key_bits"] > 0
    for pair in finite["pairs"]:
        assert pair["finite_key_bits"] > 0 or (pair["cause"] in ("block", "contention", "fidelity") and pair["reason"])


@pytest.mark.parametrize("bits_an_hour", [0.01, 1])
def test_a_demand_for_a_few_bits_gets_a_block_that_is_long_enough(run, mission, bits_an_hour):
    keys = ('ground.stations=["Paris", "Berlin", "Brussels"]', "optics.extra_loss_db=0", "lightpaths.pairs_per_s=1e8")
    assert run(mission, *keys, f"demand.total_per_hour={bits_an_hour}")["served_share"] == 1


@pytest.mark.parametrize("seed", range(1, 5))
def test_no_pair_is_left_out_for_the_weather_of_a_rehearsal(run, mission, seed):
    keys = (
        *MANY,
        f"seed={seed}",
        "time.duration_s=90000",
        "ground.cloud_fraction=0.5",
        "optics.extra_loss_db=0",
        "optics.ground_aperture_m=1",
    )
    long = run(mission, *keys, "demand.unit=key_bits", "demand.due=period")
    assert run(mission, *keys)["finite_key_bits"] >= 0.9 * long["finite_key_bits"]


def test_each_period_is_its_own_block(run, mission):
    whole = run(mission, "lightpaths.pairs_per_s=1e8", "optics.extra_loss_db=0")
    daily = run(mission, "lightpaths.pairs_per_s=1e8", "optics.extra_loss_db=0", "demand.period_s=86400")
    assert 0 < daily["finite_key_bits"] < 0.9 * whole["finite_key_bits"]
    assert daily["periods"]["count"] * daily["periods"]["mean"] == pytest.approx(daily["finite_key_bits"])
    assert daily["periods"]["least"] < daily["periods"]["mean"] < daily["periods"]["most"]
