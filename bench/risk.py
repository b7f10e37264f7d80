"""The search for a design with a chance, against 200 fresh draws of its winner and of every cheaper design."""

import csv
import random
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from bench.measure import WORK, Rows, quesat

BASE = """
defaults = "flown"
time = { duration_s = 172800, slot_s = 60 }
constellation.shells = [{ planes = 1, altitude_km = 700, inclination_deg = 60 }]
ground = { cloud_model = "regional", swap_success = 0 }
lightpaths.architecture = "trusted"
planner = { objective = "throughput", effort = 0.1 }
"""
CITIES = ["London", "Cairo", "Delhi", "New York", "Tokyo", "Paris", "Beijing", "Los Angeles"]
GRID = ("constellation.shells.planes", "constellation.shells.satellites_per_plane", "optics.aperture_m")


@dataclass(frozen=True)
class Checked:
    winner_share: float
    best_cheaper_share: float
    share_of_sweep: float


def study_text(dice: random.Random) -> str:
    apertures = sorted(dice.sample([0.05, 0.06, 0.07, 0.08, 0.1, 0.12, 0.14, 0.17, 0.2, 0.25, 0.3, 0.4], 10))
    return f"""
scenario = "risk-base.toml"
set = {{ ground.stations = {dice.sample(CITIES, 2)}, ground.cloud_fraction = {dice.choice([0.05, 0.15, 0.25])} }}
cost = {{ satellite = 1, lens_set = {dice.choice([30, 100, 300])} }}
require.finite_key_bits = {{ at_least = {dice.choice([3e6, 1e7, 3e7])}, chance = 0.9 }}
[vary]
time.start = {{ from = 2026-01-01T00:00:00Z, to = 2026-12-01T00:00:00Z }}
optics.extra_loss_db = {{ mean = 3, sd = {dice.choice([1, 2])} }}
optics.downlink_jitter_urad = [0.5, 2]
[grid]
{GRID[0]} = [1, 2, 3, 4]
{GRID[1]} = [1, 2, 3]
{GRID[2]} = {apertures}
"""


def check_search(seed: int, folder: Path) -> Checked | None:
    """Nothing if no design passes."""
    (folder / "risk-base.toml").write_text(BASE)
    text = study_text(random.Random(seed))
    (study := folder / "risk.toml").write_text(text)
    found = quesat("design", study, "--out", folder / f"risk{seed}", "--no-report").result
    if not found["best"]:
        return None
    price = float(text.split("lens_set = ")[1].split()[0])
    head, apertures = text.split("[grid]")[0], [float(one) for one in text.split("[")[-1].strip("]\n").split(",")]
    winner = tuple(found["best"]["settings"][key] for key in GRID)
    designs = [winner]
    # Of each constellation, the widest aperture that is cheaper; a narrower one only loses light.
    for planes in range(1, 5):
        for seats in range(1, 4):
            cheaper = [
                one for one in apertures if planes * seats * (1 + price / 2 * one**2.5) < found["best"]["cost"] - 1e-6
            ]
            designs += [(planes, seats, max(cheaper))] if cheaper else []
    variants = "".join(
        f"v{index} = {{ {', '.join(f'{key} = {value}' for key, value in zip(GRID, design, strict=True))} }}\n"
        for index, design in enumerate(designs)
    )
    study.write_text(f"seeds = {list(range(5001, 5201))}{head}[variants]\n{variants}")
    quesat("sweep", study, "--out", folder / f"fresh{seed}", "--no-report")
    shares: dict[str, float] = defaultdict(float)
    with (folder / f"fresh{seed}" / "runs.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            shares[row["variant"]] += (float(row["finite_key_bits"]) >= found["requirements"][0]["at_least"]) / 200
    return Checked(shares.pop("v0"), max(shares.values(), default=0), found["runs"] / (60 * found["designs"]))


def risky_designs() -> Rows:
    checked = [one for seed in range(20) if (one := check_search(seed, WORK))]
    yield (
        f"`design` for a chance of 0.9, {len(checked)} random studies",
        f"the winner passes {min(one.winner_share for one in checked):.1%} of fresh draws at worst, and a cheaper "
        f"design {max(one.best_cheaper_share for one in checked):.1%} at best; "
        f"{sum(one.share_of_sweep for one in checked) / len(checked):.1%} of a sweep's runs, and "
        f"{max(one.share_of_sweep for one in checked):.1%} at most",
    )
