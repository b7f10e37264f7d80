"""Loaded networks, where links are full and pairs are many. All times here are processor time."""

import itertools
import random
from pathlib import Path

import numpy as np

from bench import baseline
from bench.families import Document, direction
from bench.measure import PAPER, SEEDS, WORK, Rows, highs, quesat, run, save


def world_places(count: int, seed: int) -> list[tuple[float, float]]:
    """The paper's cities, and then towns within a few hundred kilometres of them."""
    run(PAPER, "time.duration_s=10")
    dice = random.Random(seed)
    cities = [baseline.place_of(row) for row in baseline.table("stations.csv")]
    towns = [(a + dice.uniform(-8, 8), b + dice.uniform(-8, 8)) for a, b in dice.choices(cities, k=count)]
    return (cities + towns)[:count]


def full_mesh(stations: int, pairs: int, seed: int) -> Document:
    """Fibre at a fiftieth of the distances between cities, a few lightpaths, and demands far above capacity."""
    dice = random.Random(seed)
    sites = direction(*np.radians(world_places(stations, seed)).T)
    every_two = list(itertools.combinations(range(stations), 2))
    links = [(a, b, 10 ** (-0.02 * 0.02 * 6371 * float(np.arccos(sites[a] @ sites[b])))) for a, b in every_two]
    links += [(a, b, dice.uniform(0.06, 0.09)) for a, b in dice.sample(every_two, 10)]
    return {
        "format": "quesat.distribution/1",
        "stations": [{"id": f"g{i}", "swap_success": dice.uniform(0.85, 0.98)} for i in range(stations)],
        "links": [{"from": f"g{a}", "to": f"g{b}", "capacity": 10, "success": success} for a, b, success in links],
        "demands": [
            {"from": f"g{a}", "to": f"g{b}", "rate": dice.uniform(100, 400)} for a, b in dice.sample(every_two, pairs)
        ],
    }


def beside_highs(path: Path, objective: str) -> tuple[float, str]:
    """How many times faster than HiGHS, and the figures."""
    theirs, optimum = highs("distribute", path, "--objective", objective)
    ours = quesat("distribute", path, "--objective", objective, repeats=3)
    difference = abs(ours.result["least_share" if objective == "fair" else "total_rate"] / optimum - 1)
    ratio = theirs / ours.processor_seconds
    return (
        ratio,
        f"{ours.processor_seconds:.2f} s against {theirs:.1f} s: {ratio:.1f}×; optima differ by {difference:.0e}",
    )


def full_links() -> Rows:
    paths = [save(f"full-50-50-{seed}", full_mesh(50, 50, seed)) for seed in SEEDS]
    for objective in ("throughput", "fair"):
        worst = min(beside_highs(path, objective) for path in paths)
        yield f"50 stations, 50 pairs, every link full, `{objective}`, worst of 5 seeds", worst[1]


def scattered_scenario(stations: int) -> Path:
    dice = random.Random(1)
    rows = [f"g{i},{np.degrees(np.arcsin(dice.uniform(-0.8, 0.9)))},{dice.uniform(-180, 180)}" for i in range(stations)]
    (WORK / f"scattered-{stations}.csv").write_text("\n".join(["name,latitude,longitude", *rows]))
    (path := WORK / f"scattered-{stations}.toml").write_text(
        f'time.duration_s = 7200\nground.stations = "scattered-{stations}.csv"\ndemand.pairs = 15'
    )
    return path


def ten_times() -> Rows:
    for what, stations, keys, common in (
        ("pairs, `demand`", 35, ["demand.pairs=150"], []),
        ("pairs, `fair`", 35, ["demand.pairs=150"], ["planner.objective=fair"]),
        ("planes", 35, ["constellation.shells.planes=100"], []),
        ("stations", 350, [], []),
    ):
        ratios = []
        for seed in SEEDS:
            small = run(scattered_scenario(35), *common, f"seed={seed}")
            large = run(scattered_scenario(stations), *common, *keys, f"seed={seed}")
            ratios.append((large.processor_seconds / small.processor_seconds, large.megabytes / small.megabytes))
        times, memories = zip(*ratios, strict=True)
        yield (
            f"Ten times the {what}, worst of 5 seeds",
            f"{max(times):.0f}× the time (the best {min(times):.0f}×), {max(memories):.1f}× the memory",
        )
