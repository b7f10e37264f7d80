"""The search for a design against full sweeps, on random grids and requirements."""

import csv
import math
import random
import shutil
from pathlib import Path

from bench.measure import WORK, Rows, quesat

BASE = """
time = { duration_s = 1200, slot_s = 120 }
constellation = { lens_loss = 0.02, shells = [{ planes = 12, satellites_per_plane = 20, altitude_km = 900 }] }
ground.swap_success = 0.9
demand.pairs = "all"
fibre.topology = "none"
lightpaths.source_rate = 1e9
optics.model = "physical"
planner.objective = "throughput"
"""
CITIES = ["London", "Cairo", "Delhi", "New York", "Tokyo", "Paris", "Beijing", "Los Angeles"]
KEYS: dict[str, list[float]] = {
    "constellation.shells.planes": [8, 9, 10, 12, 14, 16, 18, 20, 22, 24],
    "constellation.shells.satellites_per_plane": [12, 14, 16, 18, 20, 22, 24, 26, 28, 30],
    "optics.aperture_m": [0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.35, 1.5, 1.7, 2],
    "constellation.lens_sets": [1, 2, 4, 6],
    "constellation.shells.altitude_km": [600, 750, 900, 1050, 1200],
    "constellation.shells.inclination_deg": [53, 65, 75, 88],
}
# How many values each key has, in the order above.
SHAPES = [(6, 6, 12), (4, 4, 6, 4), (4, 4, 8, 1, 3), (3, 3, 5, 3, 3), (4, 3, 6, 1, 3, 2)]


def write_study(name: str, cities: list[str], grid: dict[str, list[float]], needed: float) -> Path:
    (WORK / "design-base.toml").write_text(BASE)
    keys = "".join(f"{key} = {values}\n" for key, values in grid.items())
    head = f'scenario = "design-base.toml"\nset.ground.stations = {cities}\nrequire.planned_per_slot = {needed}\n'
    (path := WORK / f"{name}.toml").write_text(f"{head}[grid]\n{keys}")
    return path


def cost_of(row: dict[str, str]) -> float:
    planes, seats, aperture_m, lens_sets = (float(row.get(key, 8)) for key in list(KEYS)[:4])
    return planes * seats * (1 + lens_sets * 0.5 * math.pow(aperture_m, 2.5))


def design_search() -> Rows:
    excesses, shares = [], []
    for seed, shape in enumerate(2 * SHAPES):
        dice = random.Random(seed)
        cities = dice.sample(CITIES, 3)
        grid = {key: sorted(dice.sample(KEYS[key], size)) for key, size in zip(KEYS, shape, strict=False) if size > 1}
        quesat("sweep", write_study("grid", cities, grid, 1), "--out", WORK / f"sweep{seed}")
        with (WORK / f"sweep{seed}" / "runs.csv").open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        shutil.copytree(WORK / f"sweep{seed}" / "runs", WORK / f"design{seed}" / "runs", dirs_exist_ok=True)
        rates = sorted(rate for row in rows if (rate := float(row["planned_per_slot"])) > 0)
        for _ in range(6):
            needed = dice.uniform(0.8, 1) * rates[int(dice.uniform(0.3, 0.97) * len(rates))]
            found = quesat("design", write_study("grid", cities, grid, needed), "--out", WORK / f"design{seed}").result
            cheapest = min(cost_of(row) for row in rows if float(row["planned_per_slot"]) >= needed)
            excesses.append(found["best"]["cost"] / cheapest - 1 if found["best"] else math.inf)
            shares.append(found["runs"] / len(rows))
            if excesses[-1] > 0.01:
                yield f"A search that was {excesses[-1]:.0%} too dear", found["answer"]
    within = sum(excess <= 0.01 for excess in excesses)
    yield (
        "`design` on random grids of about 400",
        f"{within} of {len(excesses)} within 1% of a sweep's cheapest, the worst {max(excesses):.0%} over; "
        f"{sum(shares) / len(shares):.1%} of the runs, and {max(shares):.1%} at most",
    )


def large_design() -> Rows:
    found = quesat("design", write_study("large", CITIES[:3], KEYS, 1e4), "--out", WORK / "large")
    result = found.result
    yield f"`design` on a grid of {result['designs']:,}", f"{result['runs']} runs, {found.seconds:.0f} s"
