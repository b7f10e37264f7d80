"""Seeded cases for joint planning under noise, where the hardware is only just enough."""

import dataclasses
import itertools
import math
import random
import textwrap
import tomllib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bench.joint import case_of
from bench.joint_cases import SLOT_S, Case

DOWNLINK_SHELLS = [(24, 24, 1000, 80), (18, 22, 1100, 55), (20, 20, 1200, 65)]
# Trying every choice takes time in proportion to these.
MOST_CHOICES, MOST_DOWNLINKS = 250, 12


@dataclass(frozen=True)
class NoisyCase(Case):
    """The default noise under a sky with no Sun, perfect swaps, and no purification."""

    source_fidelity: float = 0.99
    floor: float | None = None
    in_key_bits: bool = False
    modes: int | None = None
    coherence_s: float = math.inf
    sources: int = 1
    receivers: int = 4

    @property
    def counts_key(self) -> bool:
        return self.in_key_bits or self.objective == "key"

    def toml(self) -> str:
        lines = ["noise = { enabled = true, sun_radiance = [0, 0, 0, 0, 0] }"]
        lines.append(f"fidelity.source = {self.source_fidelity}")
        if self.floor is not None:
            lines.append(f"fidelity.floor = {self.floor}")
        if self.in_key_bits:
            lines.append('demand.unit = "key_bits"')
        if self.modes is not None:
            lines.append(f"memory = {{ size = 0, modes = {self.modes}, coherence_s = {self.coherence_s} }}")
        if not self.is_relay:
            lines.append(f"lightpaths.downlink_sources = {self.sources}")
            lines.append(f"lightpaths.downlink_receivers = {self.receivers}")
        return textwrap.dedent(super().toml()).lstrip() + "\n".join(lines) + "\n"


def noisy_case_of(path: Path) -> NoisyCase:
    """One of the shared cases."""
    keys = tomllib.loads(path.read_text())
    memory = keys.get("memory", {})
    return NoisyCase(
        **dataclasses.asdict(case_of(path)) | {"slots": keys["time"]["duration_s"] // 10},
        source_fidelity=keys["fidelity"]["source"],
        floor=keys["fidelity"].get("floor"),
        modes=int(memory["modes"]) if memory else None,
        coherence_s=memory.get("coherence_s", math.inf),
    )


def band(dice: random.Random, count: int, step_deg: float, spread_deg: float) -> tuple[tuple[float, float], ...]:
    """Stations from west to east, scattered about one latitude."""
    west, latitude = dice.uniform(-170, 20), dice.uniform(-35, 35)
    return tuple(
        (
            round(latitude + dice.uniform(-spread_deg, spread_deg), 2),
            round(west + step_deg * (i + dice.uniform(-0.35, 0.35)), 2),
        )
        for i in range(count)
    )


def with_few_modes(dice: random.Random, case: NoisyCase) -> NoisyCase:
    """About as many as would let the source run at its best. A dual downlink stores only the photons that arrive."""
    modes = 10 ** (dice.uniform(4, 5.3) if case.is_relay else dice.uniform(1, 2.7))
    return dataclasses.replace(case, modes=round(modes), coherence_s=dice.choice([5, 10] if case.is_relay else [1, 5]))


def far_pair_case(seed: int) -> NoisyCase:
    """The two ends of a band of 5 to 10 stations. Any twelve seeds in a row have every kind of case."""
    dice = random.Random(f"far pair {seed}")
    is_relay, is_key, has_few_modes = seed % 3 != 2, seed % 2 == 0, seed % 4 >= 2
    count = dice.randint(5, 10)
    step_deg = dice.uniform(85, 115) / (count - 1) if is_relay else dice.uniform(9, 13)
    # Longer steps need larger lenses.
    aperture_m = dice.uniform(0.62, 0.7) + 0.009 * step_deg if is_relay else dice.uniform(0.06, 0.15)
    shells = [(36, 40, 550, 53), (30, 40, 520, 56), (36, 36, 600, 56), (40, 30, 600, 60), (30, 30, 700, 60)]
    case = NoisyCase(
        band(dice, count, step_deg, 9 if is_relay else 5),
        ((0, count - 1),),
        *dice.choice(shells if is_relay else DOWNLINK_SHELLS),
        aperture_m=round(aperture_m, 2),
        mask_deg=25,
        objective="key" if is_key else "throughput",
        swap_success=dice.choice([0.6, 0.9, 0.9]),
        is_relay=is_relay,
        slots=dice.randint(1, 2),
        phasing=dice.randint(0, 7),
        floor=None if is_key else dice.choice([0.8, 0.85, 0.85, 0.88]),
        sources=dice.choice([1, 1, 2]),
        receivers=dice.choice([2, 2, 2, 4]),
    )
    return with_few_modes(dice, case) if has_few_modes else case


def is_small(case: NoisyCase, slot: int) -> bool:
    """Whether there is something to choose, and little enough to try it all."""
    # Most draws fail, so this leaves out the optics that `views` would work out.
    views = []
    for station in range(len(case.places_deg)):
        lowest = np.minimum(*(case.sight(station, SLOT_S * edge)[1] for edge in (slot, slot + 1)))
        views.append(set(np.flatnonzero(lowest >= np.sin(np.radians(case.mask_deg)))))
    if case.is_relay:
        return 4 <= math.prod(map(len, views)) <= MOST_CHOICES
    shared = {ends: len(views[ends[0]] & views[ends[1]]) for ends in itertools.combinations(range(len(views)), 2)}
    return sum(shared.values()) <= MOST_DOWNLINKS and all(shared[i, i + 1] for i in range(len(views) - 1))


def small_case(seed: int) -> NoisyCase:
    """Two or three pairs among 3 to 5 stations, drawn again until few satellites are in view."""
    dice = random.Random(f"small {seed}")
    objective, in_key_bits = ("throughput", "demand", "fair")[seed % 3], seed % 2 == 1
    is_relay, has_few_modes = seed % 5 not in (2, 4), seed % 4 >= 2
    count = dice.randint(3, 5)
    # The two ends are always a pair, so that a chain competes with shorter ones for its links.
    others = [ends for ends in itertools.combinations(range(count), 2) if ends != (0, count - 1)]
    pairs = tuple(sorted([(0, count - 1), *dice.sample(others, dice.randint(1, 2))]))
    shells = [(24, 36, 550, 53), (24, 30, 600, 60), (20, 36, 700, 70)]
    while True:
        case = NoisyCase(
            band(dice, count, dice.uniform(10, 17), 8) if is_relay else band(dice, count, dice.uniform(9, 14), 6),
            pairs,
            *dice.choice(shells if is_relay else DOWNLINK_SHELLS),
            aperture_m=round(dice.uniform(0.75, 0.95) if is_relay else dice.uniform(0.12, 0.3), 2),
            mask_deg=30,
            objective=objective,
            swap_success=dice.choice([0.6, 0.9, 0.9]),
            is_relay=is_relay,
            slots=dice.randint(1, 2),
            phasing=dice.randint(0, 7),
            floor=None if in_key_bits else dice.choice([0.8, 0.85, 0.9]),
            in_key_bits=in_key_bits,
            sources=dice.choice([1, 1, 2]),
            receivers=dice.choice([2, 2, 3]),
        )
        if all(is_small(case, slot) for slot in range(case.slots)):
            break
    if objective == "demand":
        # Between what a far pair and a near one can get, so that the cap decides who is served.
        asked = 10 ** (dice.uniform(4.5, 6) if is_relay else dice.uniform(3.7, 5)) / (10 if in_key_bits else 1)
        case = dataclasses.replace(case, asked_per_slot=round(asked))
    return with_few_modes(dice, case) if has_few_modes else case
