"""Random scenarios whose hardware is only just enough, and the laws that joint planning must keep on them."""

import dataclasses
import json
import random
import subprocess
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.families import Document
from bench.measure import PROGRAM, Rows

Place = tuple[str, float, float]


@dataclass(frozen=True)
class Scenario:
    places: tuple[Place, ...]
    pairs: tuple[tuple[str, str], ...]
    keys: dict[str, Any]
    fibres: tuple[tuple[str, str, float], ...] = ()

    def with_keys(self, changes: dict[str, Any]) -> "Scenario":
        return dataclasses.replace(self, keys=self.keys | changes)

    def write(self, folder: Path) -> Path:
        stations = ", ".join(f'{{name="{name}", latitude_deg={y}, longitude_deg={x}}}' for name, y, x in self.places)
        keys = self.keys | {
            "demand.pairs": self.pairs,
            "demand.users": sorted({name for pair in self.pairs for name in pair}),
            "fibre.topology": "fibres.csv" if self.fibres else "none",
        }
        lines = [f"{key} = {json.dumps(value).replace(':', ' =')}" for key, value in keys.items()]
        (folder / "fibres.csv").write_text(
            "from,to,length_km\n" + "".join(f"{a},{b},{km}\n" for a, b, km in self.fibres)
        )
        (folder / "scenario.toml").write_text("\n".join([f"ground.stations = [{stations}]", *lines, ""]))
        return folder / "scenario.toml"

    def summary(self, program: Path = PROGRAM) -> Document:
        with tempfile.TemporaryDirectory() as folder:
            words: list[str | Path] = [
                program,
                "run",
                self.write(Path(folder)),
                "--out",
                Path(folder) / "out",
                "--no-report",
                "--json",
            ]
            done = subprocess.run([*words, "--threads=1"], capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RuntimeError(f"{done.stderr} from {self}")
        result: Document = json.loads(done.stdout)
        return result


def random_scenario(seed: int) -> Scenario:
    """A mix of every feature, with an aperture that is still to be chosen."""
    dice = random.Random(seed)
    is_relay = dice.random() < 0.7
    count = dice.randint(3, 7)
    west, latitude, step = dice.uniform(-60, 0), dice.uniform(-30, 35), dice.uniform(7, 15 if is_relay else 11)
    places = tuple(
        (f"g{i}", round(latitude + dice.uniform(-8, 8), 2), round(west + step * (i + dice.uniform(-0.4, 0.4)), 2))
        for i in range(count)
    )
    far = [(f"g{a}", f"g{b}") for a in range(count) for b in range(a + count // 2, count)]
    planes, seats, altitude_km = dice.choice([(12, 16, 1400), (18, 22, 1100), (24, 30, 700 if is_relay else 1000)])
    keys: dict[str, Any] = {
        "seed": seed,
        "time.duration_s": 20,
        "constellation.shells": [
            {"planes": planes, "satellites_per_plane": seats, "altitude_km": altitude_km, "inclination_deg": 60}
        ],
        "optics.model": "physical",
        "optics.fried_length_cm": dice.choice([20, 1e6]),
        "ground.min_elevation_deg": dice.choice([20, 25, 30]),
        "ground.swap_success": dice.choice([0.6, 0.9, 0.9]),
        "lightpaths.source_rate": dice.choice([2e8, 1e9, 5e9]),
        "noise.enabled": True,
        "fidelity.source": dice.choice([0.97, 0.99, 1]),
        "fidelity.swap": dice.choice([0.99, 1, 1]),
        "fidelity.purification_rounds": dice.choice([0, 0, 1]),
        "demand.population": 100,
        "demand.total_per_hour": dice.choice([1e5, 1e12, 1e12]),
        "demand.unit": dice.choice(["ebits", "key_bits"]),
        "planner.provisioning": "joint",
        "planner.objective": dice.choice(["throughput", "demand", "fair"]),
    }
    if keys["demand.unit"] == "ebits" or dice.random() < 0.2:
        keys["fidelity.floor"] = dice.choice([0.8, 0.85, 0.9])
    if dice.random() < 0.3:
        keys |= {"memory.modes": dice.choice([1000, 100000]), "memory.coherence_s": dice.choice([2, 10])}
    if dice.random() < 0.15:
        keys |= {"demand.due": "period", "demand.period_s": 20}
    if is_relay:
        keys |= {
            "ground.telescopes": dice.choice([1, 1, 2]),
            "constellation.lens_sets": dice.choice([2, 3, 8]),
            "lightpaths.max_paths": dice.choice([1, 1, 2]),
        }
    else:
        keys |= {
            "lightpaths.architecture": "dual_downlink",
            "lightpaths.downlink_sources": dice.choice([1, 2]),
            "lightpaths.downlink_receivers": dice.choice([2, 2, 3]),
        }
    pairs = tuple(sorted(dice.sample(far, min(len(far), dice.choice([1, 1, 2, 3])))))
    fibres = ((places[0][0], places[1][0], dice.randint(100, 250)),) if dice.random() < 0.2 else ()
    return Scenario(places, pairs, keys | {"fibre.channels": 10**8}, fibres)


def near_the_edge(
    seed: int, program: Path = PROGRAM, changes: dict[str, Any] | None = None
) -> tuple[Scenario, Document] | None:
    """The aperture grows by a sixth until something is planned. None if nothing ever is.

    Under `fair` a pair that gains a route joins the least share, and rightly lowers it. So there the aperture grows
    until every pair gets something in every slot.
    """
    scenario = random_scenario(seed).with_keys(changes or {})
    least_m = 0.08 if "lightpaths.architecture" in scenario.keys else 0.4
    for step in range(12):
        scenario = scenario.with_keys({"optics.aperture_m": round(least_m * (7 / 6) ** step, 3)})
        summary = scenario.summary(program)
        if summary["joint"]["value"] > 0 and (
            scenario.keys["planner.objective"] != "fair" or serves_all(scenario, summary, program)
        ):
            return scenario, summary
    return None


def serves_all(scenario: Scenario, summary: Document, program: Path) -> bool:
    first_slot = scenario.with_keys({"time.duration_s": 10}).summary(program)
    return all(
        0 < first["planned_per_slot"] < 1.999 * both["planned_per_slot"]
        for first, both in zip(first_slot["pairs"], summary["pairs"], strict=True)
    )


def with_more_hardware(scenario: Scenario) -> Iterator[tuple[str, Scenario]]:
    dice = random.Random(scenario.keys["seed"])
    one, other = dice.sample(scenario.places, 2)
    between = ("new", round((one[1] + other[1]) / 2 + 1, 2), round((one[2] + other[2]) / 2, 2))
    yield "a station", dataclasses.replace(scenario, places=(*scenario.places, between))
    if {one[0], other[0]} != {"g0", "g1"}:
        fibre = (one[0], other[0], dice.randint(150, 300))
        yield "a fibre", dataclasses.replace(scenario, fibres=(*scenario.fibres, fibre))
    for key in (
        "ground.telescopes",
        "constellation.lens_sets",
        "lightpaths.max_paths",
        "lightpaths.downlink_sources",
        "lightpaths.downlink_receivers",
        "fidelity.purification_rounds",
    ):
        if key in scenario.keys:
            yield key, scenario.with_keys({key: scenario.keys[key] + 1})
    yield (
        "a brighter source",
        scenario.with_keys({"lightpaths.source_rate": 3 * scenario.keys["lightpaths.source_rate"]}),
    )
    yield (
        "a lower mask",
        scenario.with_keys({"ground.min_elevation_deg": scenario.keys["ground.min_elevation_deg"] - 5}),
    )


def compare(seed: int, program: Path = PROGRAM) -> list[tuple[str, float, float]]:
    """For each kind of added hardware: the value and the bound, as multiples of the value without it."""
    edge = near_the_edge(seed, program)
    if edge is None:
        return []
    value = edge[1]["joint"]["value"]
    more = [(name, stronger.summary(program)["joint"]) for name, stronger in with_more_hardware(edge[0])]
    return [(name, joint["value"] / value, joint["bound"] / value) for name, joint in more]


def more_hardware() -> Rows:
    scenarios = 1000
    found: list[list[tuple[str, float, float]]] = []
    with ThreadPoolExecutor(2) as pool:
        for first in range(0, 10 * scenarios, 50):
            found += filter(None, pool.map(compare, range(first, first + 50))) if len(found) < scenarios else []
    _, values, bounds = zip(*(one for all_kinds in found[:scenarios] for one in all_kinds), strict=True)
    yield (
        f"More hardware, on {scenarios} scenarios near the edge",
        f"{sum(value < 0.95 for value in values)} of {len(values)} comparisons lose over 5%, and the worst loses "
        f"{1 - min(values):.1%}; {sum(bound < 1 - 1e-9 for bound in bounds)} bounds are under the weaker plan",
    )
