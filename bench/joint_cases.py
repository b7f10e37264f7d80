"""Seeded cases for joint planning, and their geometry and optics worked out apart from quesat's."""

import itertools
import json
import random
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special
from scipy.sparse import csgraph

Floats = NDArray[np.float64]
EARTH_KM = 6378.137
SLOT_S = 10
SOURCE_RATE = 1e9
LENS_SURVIVAL = 0.98
WAVELENGTH_M = 810e-9


@dataclass(frozen=True)
class Case:
    """No set-up time, no turbulence, one lightpath for two stations and lenses to spare."""

    places_deg: tuple[tuple[float, float], ...]
    pairs: tuple[tuple[int, int], ...]
    planes: int
    seats: int
    altitude_km: float
    inclination_deg: float
    aperture_m: float
    mask_deg: float
    objective: str
    swap_success: float = 0.9
    telescopes: int = 1
    is_relay: bool = True
    asked_per_slot: float = 1e12
    slots: int = 2
    phasing: int = 1

    def toml(self) -> str:
        stations = ", ".join(
            f'{{ name = "g{i}", latitude_deg = {latitude}, longitude_deg = {longitude} }}'
            for i, (latitude, longitude) in enumerate(self.places_deg)
        )
        shell = f"planes = {self.planes}, satellites_per_plane = {self.seats}, altitude_km = {self.altitude_km}"
        all_pairs = len(self.places_deg) * (len(self.places_deg) - 1) / 2
        return f"""
            time.duration_s = {self.slots * SLOT_S}
            constellation.shells = [{{ {shell}, inclination_deg = {self.inclination_deg}, phasing = {self.phasing} }}]
            constellation.lens_loss = {1 - LENS_SURVIVAL}
            constellation.lens_sets = 100
            optics = {{ model = "physical", aperture_m = {self.aperture_m}, fried_length_cm = 1e6 }}
            ground.stations = [{stations}]
            ground.swap_success = {self.swap_success}
            ground.min_elevation_deg = {self.mask_deg}
            ground.telescopes = {self.telescopes}
            fibre.topology = "none"
            lightpaths.source_rate = {SOURCE_RATE}
            lightpaths.max_paths = 1
            lightpaths.architecture = "{"relay" if self.is_relay else "dual_downlink"}"
            demand.pairs = {json.dumps([[f"g{a}", f"g{b}"] for a, b in self.pairs])}
            demand.population = 100
            demand.total_per_hour = {self.asked_per_slot * all_pairs * 3600 / SLOT_S / 1e3}
            demand.scale = 1e3
            planner = {{ provisioning = "joint", objective = "{self.objective}" }}
        """

    def satellites(self, seconds: float) -> Floats:
        """Earth-fixed, in kilometres, this long after 2026-01-01T00:00Z."""
        radius, tilt = EARTH_KM + self.altitude_km, np.radians(self.inclination_deg)
        plane, seat = np.divmod(np.arange(self.planes * self.seats), self.seats)
        phase = 2 * np.pi * (seat + plane * self.phasing / self.planes) / self.seats
        phase = phase + seconds * np.sqrt(398600.4418 / radius**3)
        sidereal = np.radians(280.46061837 + 360.98564736629 * (9496.5 + seconds / 86400) + 0.000387933 * 0.26**2)
        node = 2 * np.pi * plane / self.planes - sidereal
        across = np.sin(phase) * np.cos(tilt)
        x = np.cos(node) * np.cos(phase) - np.sin(node) * across
        y = np.sin(node) * np.cos(phase) + np.cos(node) * across
        return np.asarray(radius * np.stack([x, y, np.sin(phase) * np.sin(tilt)], -1))

    def sight(self, station: int, seconds: float) -> tuple[Floats, Floats]:
        """Each satellite's range in kilometres, and the sine of its elevation."""
        latitude, longitude = np.radians(self.places_deg[station])
        up = np.array([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)])
        squared_eccentricity = 0.00669437999014
        site = EARTH_KM / np.sqrt(1 - squared_eccentricity * up[2] ** 2) * up * [1, 1, 1 - squared_eccentricity]
        lines = self.satellites(seconds) - site
        ranges = np.linalg.norm(lines, axis=1)
        return ranges, lines @ up / ranges

    def views(self, station: int, slot: int) -> dict[int, tuple[float, float]]:
        """The survival up to and down from each satellite that is above the mask for the whole slot."""
        lowest = np.minimum(*(self.sight(station, SLOT_S * edge)[1] for edge in (slot, slot + 1)))
        ranges, sines = self.sight(station, SLOT_S * (slot + 0.5))
        return {
            int(i): (
                ground_survival(1, self.aperture_m, ranges[i], sines[i]),
                ground_survival(self.aperture_m, 1, ranges[i], sines[i]),
            )
            for i in np.flatnonzero(lowest >= np.sin(np.radians(self.mask_deg)))
        }

    def links(self) -> list[tuple[int, int]]:
        """The +Grid: the next seat in the plane, and the nearest in phase in the next plane."""
        count = self.planes * self.seats
        ring = [(i, i - i % self.seats + (i + 1) % self.seats) for i in range(count)]
        across = [(i, i + self.seats) for i in range(count - self.seats)]
        return ring + across + [(count - self.seats + i, (i + self.phasing) % self.seats) for i in range(self.seats)]

    def sky(self, sources: list[int], slot: int) -> Floats:
        """The best survival from each of these satellites to every other, with the lenses of both."""
        return self.ways(sources, slot)[0]

    def ways(self, sources: list[int], slot: int) -> tuple[Floats, NDArray[np.int32]]:
        """That survival, and the last satellite but one on each way; a negative number where there is none."""
        first, second = np.transpose(self.links())
        is_clear = np.ones(len(first), bool)
        for seconds in SLOT_S * (slot + np.array([0, 1, 0.5])):
            positions = self.satellites(seconds)
            is_clear &= np.linalg.norm(positions[first] + positions[second], axis=1) / 2 >= EARTH_KM + 80
        lengths_km = np.linalg.norm(positions[first] - positions[second], axis=1)
        losses = -np.log(LENS_SURVIVAL * diffraction(self.aperture_m**2 / 4 / (WAVELENGTH_M * 1e3 * lengths_km)))
        graph = sparse.coo_array((losses[is_clear], (first[is_clear], second[is_clear])), (len(positions),) * 2)
        least, before = csgraph.dijkstra(graph.tocsr(), directed=False, indices=sources, return_predecessors=True)
        return LENS_SURVIVAL * np.exp(-least), before


def diffraction(fresnel: Floats) -> Floats:
    """The square of the largest eigenvalue of the finite Hankel transform."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    nodes, weights = (nodes + 1) / 2, weights / 2
    c = 2 * np.pi * np.minimum(fresnel, 1.5)[:, None, None]
    kernel = c * special.j0(c * np.outer(nodes, nodes)) * np.sqrt(np.outer(weights * nodes, weights * nodes))
    return np.asarray(np.abs(np.linalg.eigvalsh(kernel)).max(axis=1) ** 2)


def air_mass(sine: float) -> float:
    """Under 14.5 degrees, Kasten and Young's formula, scaled to meet 1 / sine."""

    def curved(sine: float) -> float:
        return float(1 / (sine + 0.50572 * (np.degrees(np.arcsin(sine)) + 6.07995) ** -1.6364))

    return 1 / sine if sine >= 0.25 else 4 * curved(sine) / curved(0.25)


def ground_survival(sender_m: float, receiver_m: float, range_km: float, sine: float) -> float:
    """For the default optics."""
    waist, metres = sender_m / 2, 1e3 * range_km
    squared_radius = waist**2 + metres**2 * ((WAVELENGTH_M / np.pi / waist) ** 2 + 4e-12)
    most = diffraction(np.array([sender_m * receiver_m / 4 / (WAVELENGTH_M * metres)]))[0]
    return float(min(most, 1 - np.exp(-(receiver_m**2) / 2 / squared_radius)) * 0.75 ** air_mass(sine) * 0.5)


def random_case(seed: int, most_stations: int = 10) -> Case:
    """Stations scattered along a band of longitudes, with a few far pairs among them."""
    dice = random.Random(seed)
    is_relay = seed % 4 != 3
    count = dice.randint(most_stations // 2 + 1, most_stations)
    west, latitude = dice.uniform(-180, 20), dice.uniform(-35, 35)
    step, spread = (dice.uniform(9, 16), 13) if is_relay else (dice.uniform(6, 10), 7)
    places = tuple(
        (
            round(latitude + dice.uniform(-spread, spread), 2),
            round(max(-180, west + step * (i + dice.uniform(-0.4, 0.4))), 2),
        )
        for i in range(count)
    )
    far = [(a, b) for a, b in itertools.combinations(range(count), 2) if b - a >= count // 2]
    pairs = tuple(sorted(dice.sample(far, min(len(far), dice.randint(1, 3)))))
    shells = [(36, 40, 550, 53), (24, 30, 700, 60), (24, 24, 1000, 80), (18, 22, 1100, 55), (30, 36, 600, 70)]
    planes, seats, altitude_km, inclination_deg = dice.choice(shells if is_relay else shells[2:4])
    aperture_m = dice.choice([0.6, 0.8, 1.0, 1.2, 1.5] if is_relay else [0.3, 0.5])
    objective = dice.choice(["fair", "fair", "throughput", "demand"])
    return Case(
        places,
        pairs,
        planes,
        seats,
        altitude_km,
        inclination_deg,
        aperture_m,
        mask_deg=dice.choice([20, 25, 30]) if is_relay else 20,
        objective=objective,
        swap_success=dice.choice([0.6, 0.9, 0.9]),
        is_relay=is_relay,
        telescopes=2 if is_relay and dice.random() < 0.2 else 1,
        asked_per_slot=10 ** dice.uniform(3, 6) * aperture_m**6 if objective == "demand" else 1e12,
    )
