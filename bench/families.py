"""Instances of the benchmark's kinds, from a seed and a simple geometry of its own."""

import itertools
import random
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Document = dict[str, Any]
Floats = NDArray[np.float64]
EARTH_KM = 6378.137


@dataclass(frozen=True)
class Family:
    planes: int = 10
    seats: int = 15
    inclination_deg: float = 96.9
    mask_deg: float = 0
    stations: int = 35
    pairs: int = 15
    slots: int = 8640
    sampled: bool = False
    lens_sets: int = 4


FAMILIES = {
    "sampled-day": Family(sampled=True),
    "handover-day": Family(),
    "crowded-orbit": Family(pairs=60, slots=570),
    "large-shell": Family(planes=72, seats=22, inclination_deg=53, mask_deg=25, pairs=100, slots=90),
    # Harder than the reference instances, whose pairs are drawn from 35 cities.
    "sampled-day among 10 cities": Family(stations=10, sampled=True),
    "handover-day among 10 cities": Family(stations=10),
}


def direction(latitude: Floats, longitude: Floats) -> Floats:
    return np.stack([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)], -1)


def elevation_sines(family: Family, sites: Floats, slot: int) -> Floats:
    """By station, then satellite."""
    radius, tilt, seconds = EARTH_KM + 560, np.radians(family.inclination_deg), 10.0 * slot
    plane, seat = np.divmod(np.arange(family.planes * family.seats), family.seats)
    phase = 2 * np.pi * seat / family.seats + seconds * np.sqrt(398600.44 / radius**3)
    along = np.arctan2(np.sin(phase) * np.cos(tilt), np.cos(phase))
    longitude = 2 * np.pi * plane / family.planes + along - 7.2921e-5 * seconds
    cosines = sites @ direction(np.arcsin(np.sin(phase) * np.sin(tilt)), longitude).T
    return np.asarray(
        (radius * cosines - EARTH_KM) / np.sqrt(radius**2 + EARTH_KM**2 - 2 * radius * EARTH_KM * cosines)
    )


def access_by_slot(family: Family, sites: Floats) -> list[list[int]]:
    """Each station takes its highest satellite: at each sample, or when its own has set. -1 is none."""
    mask, held, table = np.sin(np.radians(family.mask_deg)), np.full(len(sites), -1), []
    for slot in range(family.slots):
        if not family.sampled or slot % 60 == 0:
            sines = elevation_sines(family, sites, slot)
            stays = (held >= 0) & (sines[np.arange(len(sites)), held] >= mask) & (not family.sampled)
            held = np.where(stays, held, np.where(sines.max(1) >= mask, sines.argmax(1), -1))
        table.append(held.tolist())
    return table


def provisioning_instance(
    family: Family, seed: int, places_deg: list[tuple[float, float]], pairs: list[tuple[int, int]] | None = None
) -> Document:
    """With no `pairs`, they are drawn among the first of the places."""
    dice = random.Random(seed)
    if pairs is None:
        places_deg = dice.sample(places_deg[: family.stations], family.stations)
        pairs = dice.sample(list(itertools.combinations(range(family.stations), 2)), family.pairs)
    access = access_by_slot(family, direction(*np.radians(places_deg).T))
    requests: list[Document] = []
    for a, b in pairs:
        start = 0
        for (first, last), stretch in itertools.groupby((row[a], row[b]) for row in access):
            end = start + len(list(stretch))
            if min(first, last) >= 0:
                ends = {"from": f"s{first}", "to": f"s{last}", "start": start, "end": end}
                requests.append({"id": f"r{len(requests)}", **ends, "ground_survival": 0.1})
            start = end
    count, seats = family.planes * family.seats, family.seats
    return {
        "format": "quesat.provisioning/1",
        "source_rate": 10,
        "max_paths": 4,
        "satellites": [
            {"id": f"s{i}", "lens_sets": family.lens_sets, "survival": dice.uniform(0.95, 0.98)} for i in range(count)
        ],
        "links": [
            [f"s{i}", f"s{j}"] for i in range(count) for j in (i - i % seats + (i + 1) % seats, (i + seats) % count)
        ],
        "requests": requests,
    }


def distribution_instance(
    stations: int, pairs: int, seed: int, side_km: float, neighbours: int | None = None
) -> Document:
    """Stations scattered over a square, with a fibre between every two, or from each to its nearest few."""
    dice = random.Random(seed)
    points = [complex(dice.uniform(0, side_km), dice.uniform(0, side_km)) for _ in range(stations)]
    fibres = set()
    for a, point in enumerate(points):
        nearest = sorted((abs(other - point), b) for b, other in enumerate(points) if b != a)
        fibres |= {(min(a, b), max(a, b), km) for km, b in nearest[:neighbours]}
    chosen = dice.sample(list(itertools.combinations(range(stations), 2)), pairs)
    return {
        "format": "quesat.distribution/1",
        "stations": [{"id": f"g{i}", "swap_success": dice.uniform(0.85, 0.98)} for i in range(stations)],
        "links": [
            {"from": f"g{a}", "to": f"g{b}", "capacity": 10, "success": 10 ** (-0.02 * km)}
            for a, b, km in sorted(fibres)
        ],
        "demands": [{"from": f"g{a}", "to": f"g{b}", "rate": dice.uniform(0.5, 4)} for a, b in chosen],
    }
