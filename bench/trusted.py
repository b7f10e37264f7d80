"""Trusted satellites: their speed, and their schedule against an integer program that shares only the orbits."""

import itertools
import json
import math
import random
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from bench.measure import ROOT, Rows, quesat, run

CITIES = ["Paris", "Berlin", "Vienna", "Madrid", "Rome", "Athens", "Brussels", "Amsterdam", "London", "Warsaw"]
SMALL_MISSION = ROOT / "examples" / "small-mission.toml"
PULSES_PER_S = 1e8
NOISE = 5e-7
INTENSITIES, SHARES, KEY_BASIS = (0.65, 0.15, 0.0), (0.75, 0.18, 0.07), 0.8
HARDWARE: dict[str, Any] = {
    "time.slot_s": 1,
    "lightpaths.architecture": "trusted",
    "ground.min_elevation_deg": 15,
    "optics": {"model": "physical", "aperture_m": 0.2, "downlink_divergence_urad": 10, "downlink_jitter_urad": 0},
    "noise": {"enabled": True, "dark_counts_per_s": 1000, "filter_nm": 0},
    "decoy": {"intensities": INTENSITIES, "shares": SHARES, "key_basis": KEY_BASIS},
    "fidelity.key_security": 1e-9,
    "demand.population": 1,
}


def entropy(share: float) -> float:
    return -share * math.log2(share) - (1 - share) * math.log2(1 - share) if share > 0 else 0


def decoy_key(survivals: list[float]) -> int:
    """Of a block with one survival for each second, by Lim's bounds."""
    arrives = [-np.expm1(-intensity * np.array(survivals)) for intensity in INTENSITIES]
    clicks = [1.001 * (one + 2 * NOISE * (1 - one)) for one in arrives]
    counts = [PULSES_PER_S * share * one.sum() for share, one in zip(SHARES, clicks, strict=True)]
    wrong = [
        PULSES_PER_S * share * (NOISE + 0.005 * one + 0.0005 * click).sum()
        for share, one, click in zip(SHARES, arrives, clicks, strict=True)
    ]
    odds = math.log(21 / 1e-9)
    signal, decoy, _ = INTENSITIES
    empty, single = (sum(p * math.exp(-m) * m**j for p, m in zip(SHARES, INTENSITIES, strict=True)) for j in (0, 1))

    def bound(k: int, count: float, margin: float) -> float:
        return (
            math.exp(INTENSITIES[k])
            / SHARES[k]
            * (count + margin * odds + math.copysign(math.sqrt(2 * odds * count + (margin * odds) ** 2), margin))
        )

    def least(share: float) -> tuple[float, float]:
        none = max(0, bound(2, share * counts[2], -0.5))
        rest = bound(1, share * counts[1], -0.5) - bound(2, share * counts[2], 1)
        rest -= (decoy / signal) ** 2 * (bound(0, share * counts[0], 1) - none)
        return empty * none, max(0, single * signal * rest / (signal * decoy - decoy**2))

    in_test = (1 - KEY_BASIS) ** 2
    (none, ones), (_, tested) = least(KEY_BASIS**2), least(in_test)
    if ones == 0 or tested == 0:
        return 0
    errors = single * (bound(1, in_test * wrong[1], 1) - bound(2, in_test * wrong[2], -0.5)) / decoy
    rate, sampling = min(0.5, min(errors, in_test * sum(wrong)) / tested), 1 / tested + 1 / ones
    variance = rate * (1 - rate)
    phase = rate + math.sqrt(sampling * variance / math.log(2) * math.log2(sampling * 21**2 / variance / 1e-18))
    leak = 1.16 * KEY_BASIS**2 * sum(counts) * entropy(sum(wrong) / sum(counts))
    bits = none + ones * (1 - entropy(min(0.5, phase))) - leak - 6 * math.log2(21e9) - math.log2(2e15)
    return max(0, math.floor(bits))


def survival(range_km: float, elevation_deg: float) -> float:
    """A Gaussian beam of 10 µrad from 0.2 m into 1 m, through the default air and optics."""
    caught = -math.expm1(-1 / (2 * (0.1**2 + (1e-2 * range_km) ** 2)))
    return 0.5 * caught * math.pow(0.75, 1 / math.sin(math.radians(elevation_deg)))


@dataclass(frozen=True)
class Option:
    satellite: str
    station: str
    held_from: int
    end: int
    bits: int


def toml_of(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml_of(one)}" for key, one in value.items()) + "}"
    return "[" + ", ".join(map(toml_of, value)) + "]" if isinstance(value, list) else json.dumps(value)


def small_case(seed: int) -> dict[str, Any]:
    dice = random.Random(seed)
    stations = dice.sample(CITIES, dice.randint(3, 5))
    pairs = [list(pair) for pair in itertools.combinations(stations, 2)]
    shell = {"planes": dice.choice([1, 1, 2]), "satellites_per_plane": 1, "altitude_km": 550, "inclination_deg": 97}
    hours = dice.choice([12, 24, 48])
    return HARDWARE | {
        "time.duration_s": 3600 * hours,
        "constellation.shells": [shell | {"first_node_deg": dice.uniform(0, 360)}],
        "ground.stations": stations,
        "ground.swap_success": dice.choice([0, 1]),
        "lightpaths.setup_s": dice.choice([0, 30]),
        "demand.pairs": dice.sample(pairs, dice.randint(2, len(pairs))),
        "demand.total_per_hour": dice.choice([3e5, 1e6, 1e7]),
        "demand.period_s": 3600 * hours // dice.choice([1, 2]),
        "planner.objective": ("demand", "fair", "throughput")[seed % 3],
    }


def write_case(keys: dict[str, Any], folder: Path) -> Path:
    (path := folder / "trusted.toml").write_text("".join(f"{key} = {toml_of(one)}\n" for key, one in keys.items()))
    return path


def survivals_by_pass(scenario: Path) -> dict[tuple[str, str, int], list[float]]:
    """By satellite, station and first second."""
    sys.path.append(str(ROOT / "build" / "python"))
    from quesat import Sky

    sky = Sky(scenario)
    found = {}
    for row in sky.passes.to_dict("records"):
        seen = [
            next(one for one in sky.visible(row["station"], second) if one["satellite"] == row["satellite"])
            for second in range(row["start"], row["end"])
        ]
        found[row["satellite"], row["station"], row["start"]] = [
            survival(one["range_km"], one["elevation_deg"]) for one in seen
        ]
    return found


def options_of(scenario: Path, setup_s: int) -> list[Option]:
    """Each pass in twelfths."""
    options = []
    for (satellite, station, rise), survivals in survivals_by_pass(scenario).items():
        cuts = sorted({setup_s + (len(survivals) - setup_s) * cut // 12 for cut in range(13)})
        for first, last in itertools.combinations(cuts if len(survivals) > setup_s else [], 2):
            if bits := decoy_key(survivals[first:last]):
                options.append(Option(satellite, station, rise + first - setup_s, rise + last, bits))
    return options


def routes_of(keys: dict[str, Any], pair: list[str], satellites: list[str]) -> list[list[tuple[str, str]]]:
    """With two satellites, a route has at most one relay."""
    routes = [[(one, end) for end in pair] for one in satellites]
    relays = [station for station in keys["ground.stations"] if station not in pair and keys["ground.swap_success"]]
    for (up, down), relay in itertools.product(itertools.permutations(satellites, 2), relays):
        routes.append([(up, pair[0]), (up, relay), (down, relay), (down, pair[1])])
    return routes


def best_by_highs(keys: dict[str, Any], scenario: Path) -> float:
    """In bits; under `fair`, the least share."""
    options = options_of(scenario, keys["lightpaths.setup_s"])
    model = highspy.Highs()  # type: ignore[no-untyped-call]
    model.silent()
    model.setOptionValue("mip_rel_gap", 0.002)
    model.setOptionValue("time_limit", 30)
    is_made = [model.addBinary() for _ in options]
    holders: dict[str, list[int]] = defaultdict(list)
    for index, option in enumerate(options):
        holders[option.satellite].append(index)
        holders[option.station].append(index)
    for own in holders.values():
        for time in {options[index].held_from for index in own}:
            model.addConstr(model.qsum(is_made[i] for i in own if options[i].held_from <= time < options[i].end) <= 1)

    objective, duration_s, period_s = keys["planner.objective"], keys["time.duration_s"], keys["demand.period_s"]
    stores = {(option.satellite, option.station) for option in options}
    megabits_per_s = keys["demand.total_per_hour"] / 3.6e9 / math.comb(len(keys["ground.stations"]), 2)
    spent: dict[tuple[str, str], list[Any]] = defaultdict(list)
    received: dict[int, list[Any]] = defaultdict(list)
    for due_s in range(period_s, duration_s + 1, period_s):
        for index, pair in enumerate(keys["demand.pairs"]):
            routes = [
                route for route in routes_of(keys, pair, sorted({one for one, _ in stores})) if stores.issuperset(route)
            ]
            flows = [model.addVariable() for _ in routes]
            for route, flow in zip(routes, flows, strict=True):
                received[index].append(flow)
                for store in route:
                    spent[store].append(flow)
            if flows and objective != "throughput":
                model.addConstr(model.qsum(flows) <= megabits_per_s * period_s)
        for store, flows in spent.items():
            made = [
                one.bits / 1e6 * used
                for one, used in zip(options, is_made, strict=True)
                if (one.satellite, one.station) == store and one.end <= due_s
            ]
            model.addConstr(model.qsum(flows) - model.qsum(made) <= 0)
    if not received:
        return 0
    if objective != "fair":
        model.maximize(model.qsum(itertools.chain(*received.values())))
        return 1e6 * model.getObjectiveValue()
    level = model.addVariable()
    for flows in received.values():
        model.addConstr(level - model.qsum(flows) <= 0)
    model.maximize(level)
    return float(model.getObjectiveValue() / (megabits_per_s * duration_s))


def against_the_program(seed: int) -> tuple[float, float, float]:
    """quesat's value and bound, and the program's optimum."""
    keys = small_case(seed)
    with tempfile.TemporaryDirectory() as name:
        scenario = write_case(keys, Path(name))
        summary = quesat("run", scenario, "--out", Path(name) / "out", "--no-report").result
        size = 1 if keys["planner.objective"] == "fair" else summary["slots"]
        return size * summary["joint"]["value"], size * summary["joint"]["bound"], best_by_highs(keys, scenario)


def trusted_optima() -> Rows:
    shares = [ours / best for ours, _, best in map(against_the_program, range(30)) if best > 0]
    yield (
        f"Trusted schedules against HiGHS, {len(shares)} small cases",
        f"{min(shares):.1%} of its optimum at worst, and {sum(shares) / len(shares):.1%} on average",
    )


def trusted_years() -> Rows:
    year = ("time.duration_s=31536000", "demand.period_s=86400")
    dice = random.Random(1)
    places = [
        {
            "name": f"G{index}",
            "latitude_deg": math.degrees(math.asin(dice.uniform(-0.7, 0.87))),
            "longitude_deg": dice.uniform(-180, 180),
        }
        for index in range(100)
    ]
    shell = {"planes": 10, "satellites_per_plane": 10, "altitude_km": 550, "inclination_deg": 70, "phasing": 1}
    large = (
        f"ground.stations={toml_of(places)}",
        f"constellation.shells=[{toml_of(shell)}]",
        "demand.pairs=200",
        "demand.total_per_hour=1e11",
    )
    for name, keys in (
        ("One trusted satellite and 10 stations", (f"ground.stations={json.dumps(CITIES)}",)),
        ("100 and 100", large),
    ):
        done = run(SMALL_MISSION, *year, *keys)
        yield (
            f"{name}, for a year",
            f"{done.seconds:.1f} s, {done.megabytes:.0f} MB; {1 - done.result['joint']['gap']:.0%} of its bound",
        )
