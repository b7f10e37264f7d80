"""What a noisy case can deliver, worked out apart from quesat: by its best chain, and by trying every choice.

A link's `haze` is -ln of its Werner parameter, so hazes add along a chain. Rates are per slot.
"""

import dataclasses
import functools
import heapq
import itertools
import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import optimize, special

from bench.joint_cases import LENS_SURVIVAL, SLOT_S, SOURCE_RATE, WAVELENGTH_M, Floats
from bench.joint_program import Program
from bench.measure import WORK, Rows, run
from bench.noisy_cases import NoisyCase, far_pair_case, small_case

Indices = NDArray[np.intp]
LIGHT_KM_PER_S = 299792.458
MEAN_EARTH_KM = 6371.0088
WINDOW = 1e-9 / SLOT_S
DARK = 400.0 * SLOT_S
# The night's radiance through the default efficiency, filter, ground aperture and view.
SKY = SLOT_S * 0.5 * 1e-8 * 5 * (np.pi / 4) * (np.pi * 50e-6**2) * WAVELENGTH_M / 1.986446e-25
ERROR_CORRECTION = 1.16
# The steps in which a chain's spare haze is shared among its links, and how near each program is solved.
STEPS, TOLERANCE = 512, 1e-3
# How far under the optimum those two leave `best_choice`. It is most for a key with few modes, whose peak is sharp.
GRID_ERROR = 0.01


def key_of(haze: Floats | float) -> Floats:
    """Bits of a long key for each ebit, of which half are sifted. Negative where there is none."""
    errors = (1 - np.exp(-haze)) / 2
    entropy = (special.entr(errors) + special.entr(1 - errors)) / np.log(2)
    return np.asarray((1 - (1 + ERROR_CORRECTION) * entropy) / 2)


def most_haze(case: NoisyCase) -> float:
    """Of an ebit that is worth anything."""
    under_floor = -math.log((4 * (case.floor or 0.5) - 1) / 3)
    return min(under_floor, optimize.brentq(key_of, 0.01, 1)) if case.counts_key else under_floor


def worth_of(case: NoisyCase, haze: Floats) -> Floats:
    """Of an ebit within `most_haze`."""
    return np.maximum(key_of(haze), 0) if case.counts_key else np.ones_like(haze)


@dataclass(frozen=True)
class Links:
    """Every link that could stand in a slot, one to a row. A power is the pairs that a source makes in a slot."""

    stations: Indices
    satellites: Indices
    survivals: Floats
    noise: Floats
    source_haze: Floats
    fading: Floats
    ceiling: Floats

    def __getitem__(self, rows: Indices | NDArray[np.bool_] | list[int]) -> "Links":
        return Links(*(getattr(self, field.name)[rows] for field in dataclasses.fields(self)))

    def measured_at_once(self, rows: NDArray[np.bool_] | bool = True) -> "Links":
        fading, ceiling = np.where(rows, 0, self.fading), np.where(rows, np.inf, self.ceiling)
        return dataclasses.replace(self, fading=fading, ceiling=ceiling)

    @functools.cached_property
    def terms(self) -> tuple[Floats, Floats, Floats, Floats]:
        """At the power B there are t B true ebits, and a B² + b B + c with the accidental ones: t, a, b and c."""
        true = self.survivals.prod(axis=1)
        crossed = (self.survivals * self.noise[:, ::-1]).sum(axis=1)
        return true, WINDOW * true, true + WINDOW * crossed, WINDOW * self.noise.prod(axis=1)

    @functools.cached_property
    def cleanest(self) -> Floats:
        _, a, _, c = self.terms
        return np.minimum(np.sqrt(c / a), SOURCE_RATE)

    def made(self, power: Floats | float) -> Floats:
        _, a, b, c = self.terms
        return np.asarray((a * power + b) * power + c)

    def rate(self, power: Floats | float) -> Floats:
        """The modes put a ceiling on the true ebits, and the accidental ones come in proportion."""
        return np.asarray(self.made(power) * np.minimum(1, self.ceiling / (self.terms[0] * power)))

    def haze(self, power: Floats) -> Floats:
        return np.asarray(self.source_haze + self.fading + np.log(self.made(power) / (self.terms[0] * power)))

    def haze_at(self, rate: Floats | float) -> Floats:
        """At the cleanest power that gives this rate; infinite if none does."""
        _, a, b, c = self.terms
        excess = np.maximum(rate - c, 0)
        power = np.maximum(2 * excess / (b + np.sqrt(b**2 + 4 * a * excess)), self.cleanest)
        over_ceiling = self.source_haze + self.fading + np.log(np.maximum(rate / self.ceiling, 1))
        return np.where(rate <= self.rate(SOURCE_RATE), np.maximum(self.haze(power), over_ceiling), np.inf)

    def rate_within(self, haze: Floats) -> Floats:
        """At the highest power that is this clean. The haze must be no less than at the cleanest."""
        true, a, b, c = self.terms
        half = (true * np.exp(haze - self.source_haze - self.fading) - b) / 2
        return self.rate(np.minimum((half + np.sqrt(np.maximum(half**2 - a * c, 0))) / a, SOURCE_RATE))


# Stations, satellites, survivals, noise, the seconds for which halves fade, and the most true ebits a second a mode.
Candidate = tuple[tuple[int, int], tuple[int, int], tuple[float, float], tuple[float, float], float, float]


def lightpaths(case: NoisyCase, slot: int) -> Iterator[Candidate]:
    stations, middle = range(len(case.places_deg)), SLOT_S * (slot + 0.5)
    views = [case.views(station, slot) for station in stations]
    ranges = [case.sight(station, middle)[0] for station in stations]
    seen = sorted(set().union(*views))
    row_of = {satellite: row for row, satellite in enumerate(seen)}
    (sky, before), positions = case.ways(seen, slot), case.satellites(middle)
    lengths, at = np.zeros((len(seen),) * 2), np.tile(np.array(seen, int), (len(seen), 1))
    while ((step := np.take_along_axis(before, at, axis=1)) >= 0).any():
        step = np.where(step >= 0, step, at)
        lengths += np.linalg.norm(positions[step] - positions[at], axis=2)
        at = step
    for i, j in itertools.combinations(stations, 2):
        for (a, (up_a, down_a)), (b, (up_b, down_b)) in itertools.product(views[i].items(), views[j].items()):
            # Every station counts the same noise, so the end with less loss is the better source at every fidelity.
            survival = sky[row_of[a], b] * max(up_a * down_b, up_b * down_a)
            seconds = (ranges[i][a] + lengths[row_of[a], row_of[b]] + ranges[j][b]) / LIGHT_KM_PER_S
            if survival > 1e-12:
                yield (i, j), (a, b), (1, survival), (DARK, DARK + SKY), 3 * seconds, survival / (2 * seconds)


def downlinks(case: NoisyCase, slot: int) -> Iterator[Candidate]:
    views = [case.views(station, slot) for station in range(len(case.places_deg))]
    for i, j in itertools.combinations(range(len(views)), 2):
        (north_i, east_i), (north_j, east_j) = np.radians([case.places_deg[i], case.places_deg[j]])
        cosine = np.sin(north_i) * np.sin(north_j) + np.cos(north_i) * np.cos(north_j) * np.cos(east_i - east_j)
        seconds = MEAN_EARTH_KM * math.acos(cosine) / LIGHT_KM_PER_S
        for satellite in sorted(views[i].keys() & views[j].keys()):
            first, second = (math.sqrt(LENS_SURVIVAL) * views[end][satellite][1] for end in (i, j))
            noise = DARK + SKY, DARK + SKY
            yield (i, j), (satellite, satellite), (first, second), noise, 2 * seconds, min(first, second) / seconds


def links_of(case: NoisyCase, slot: int) -> Links:
    """Without those that are too noisy even alone."""
    rows = list((lightpaths if case.is_relay else downlinks)(case, slot))
    stations, satellites, survivals, noise = (np.array([row[k] for row in rows]).reshape(-1, 2) for k in range(4))
    stored_s, for_a_mode = (np.array([row[k] for row in rows]) for k in (4, 5))
    source_haze = np.full(len(rows), -math.log((4 * case.source_fidelity - 1) / 3))
    ceiling = SLOT_S * (case.modes or np.inf) * for_a_mode
    links = Links(stations, satellites, survivals, noise, source_haze, stored_s / case.coherence_s, ceiling)
    return links[links.haze(links.cleanest) - links.fading < most_haze(case)]


def describe(links: Links) -> str:
    return ", ".join(f"g{i}/s{a} - g{j}/s{b}" for (i, j), (a, b) in zip(links.stations, links.satellites, strict=True))


@dataclass(frozen=True)
class Plan:
    """In the objective's unit, for one slot."""

    value: float
    links: str = ""


# A tree of swaps, as its links in order, each with the number of swaps above it.
Tree = tuple[tuple[int, int], ...]


class Trees:
    """The best trees of one pair, if each visit to a station or satellite could use its hardware afresh."""

    def __init__(self, case: NoisyCase, links: Links) -> None:
        self.case, self.links, self.most_haze = case, links, most_haze(case)
        # A downlink asks nothing of its stations' other links, so there a stop is just a station.
        ends = np.stack([links.stations, links.satellites * case.is_relay], axis=-1).reshape(-1, 2)
        stops, numbers = np.unique(ends, axis=0, return_inverse=True)
        self.count, (self.first, self.second) = len(stops), numbers.reshape(-1, 2).T
        self.starts, self.ends = (np.flatnonzero(stops[:, 0] == station) for station in case.pairs[0])

    def cleanest(self, rate: float) -> Tree:
        """That delivers this rate; empty if none is clean enough."""
        levels: list[tuple[Floats, Floats]] = []
        for depth in reversed(range(len(self.case.places_deg) - 1)):
            hazes = self.links.haze_at(rate / self.case.swap_success**depth)
            least = np.full((self.count, self.count), np.inf)
            np.minimum.at(least, (self.first, self.second), hazes)
            least = np.minimum(least, least.T)
            if levels:
                below = levels[0][1]
                least = np.minimum(least, (below[:, None, :] + below[None, :, :]).min(axis=2))
            levels.insert(0, (hazes, least))

        def unfold(a: int, b: int, depth: int) -> Tree:
            hazes, least = levels[depth]
            joins = (self.first == min(a, b)) & (self.second == max(a, b))
            if (direct := np.flatnonzero(joins & (hazes == least[a, b]))).size:
                return ((int(direct[0]), depth),)
            below = levels[depth + 1][1]
            middle = int(np.argmin(below[a] + below[b]))
            return unfold(a, middle, depth + 1) + unfold(middle, b, depth + 1)

        haze, a, b = min((levels[0][1][a, b], a, b) for a in self.starts for b in self.ends)
        return unfold(int(a), int(b), 0) if haze <= self.most_haze else ()

    def value(self, tree: Tree) -> float:
        """At its best rate, on a grid that closes in on it."""
        links = self.links[[link for link, _ in tree]]
        gains = self.case.swap_success ** np.array([depth for _, depth in tree])
        high = (links.rate(SOURCE_RATE) * gains).min()
        low = high * 1e-9
        for _ in range(4):
            rates = np.geomspace(low, high, 100)
            hazes = np.minimum(links.haze_at(rates[:, None] / gains).sum(axis=1), 10)
            values = rates * worth_of(self.case, hazes) * (hazes <= self.most_haze)
            best = int(values.argmax())
            low, high = rates[max(best - 1, 0)], rates[min(best + 1, 99)]
        return float(values[best])

    def best(self) -> tuple[float, Tree]:
        if not (self.starts.size and self.ends.size):
            return 0, ()
        low, high = 1e-6, 1.001 * self.links.rate(SOURCE_RATE).max()
        if not (tree := self.cleanest(low)):
            return 0, ()
        while high > 1.001 * low:
            middle = math.sqrt(low * high)
            low, high, tree = (middle, high, found) if (found := self.cleanest(middle)) else (low, middle, tree)
        values = {tree: self.value(tree)}
        # Key has a peak for each tree. Going down, no peak is left once the rate is too low even at this fidelity.
        most_worth = float(key_of(self.least_haze(self.cleanest(1e-6))))
        while self.case.counts_key and low * most_worth > max(values.values()) > 0:
            low /= 1.08
            if (tree := self.cleanest(low)) not in values:
                values[tree] = self.value(tree)
        return max((value, tree) for tree, value in values.items())

    def least_haze(self, tree: Tree) -> float:
        links = self.links[[link for link, _ in tree]]
        return float(links.haze(links.cleanest).sum())


def ways_out(case: NoisyCase, links: Links, tree: Tree) -> list[NDArray[np.bool_]]:
    """If the tree breaks a limit, sets of links of which any real chain must do without one."""
    used = [link for link, _ in tree]
    if case.is_relay:
        tracked: dict[int, int] = {}
        for station, satellite in zip(links.stations[used].flat, links.satellites[used].flat, strict=True):
            if (other := tracked.setdefault(int(station), int(satellite))) != satellite:
                return [((links.stations == station) & (links.satellites == s)).any(axis=1) for s in (satellite, other)]
        return []
    for satellite, count in Counter(links.satellites[used, 0]).items():
        if count > case.sources:
            return [np.arange(len(links.stations)) == link for link in used if links.satellites[link, 0] == satellite]
    return []


def best_chain(case: NoisyCase, slot: int) -> Plan:
    """The most that one chain gives the case's one pair, each link at one power."""
    links = links_of(case, slot)
    is_direct = (links.stations == sorted(case.pairs[0])).all(axis=1)
    links = links.measured_at_once(is_direct & case.counts_key)
    if not case.is_relay and case.receivers < 2:
        links = links[is_direct]
    queue: list[tuple[float, int, Tree, NDArray[np.bool_]]] = []
    tried: set[bytes] = set()

    def add(allowed: NDArray[np.bool_]) -> None:
        if allowed.any() and allowed.tobytes() not in tried:
            tried.add(allowed.tobytes())
            value, tree = Trees(case, links[allowed]).best()
            rows = np.flatnonzero(allowed)
            heapq.heappush(queue, (-value, len(tried), tuple((rows[link], depth) for link, depth in tree), allowed))

    add(np.ones(len(is_direct), bool))
    while queue and queue[0][0] < 0:
        value, _, tree, allowed = heapq.heappop(queue)
        if not (bans := ways_out(case, links, tree)):
            return Plan(-value, describe(links[[link for link, _ in tree]]))
        for ban in bans:
            add(allowed & ~ban)
    return Plan(0)


@functools.cache
def swap_orders(count: int) -> list[tuple[int, ...]]:
    """The swaps above each of so many links in a row, for every tree."""
    if count == 1:
        return [(0,)]
    return [
        tuple(depth + 1 for depth in left + right)
        for split in range(1, count)
        for left, right in itertools.product(swap_orders(split), swap_orders(count - split))
    ]


class Chain:
    """Some links in a row, at every order of swaps and every way to share out the haze that they have to spare."""

    def __init__(self, case: NoisyCase, links: Links, rows: tuple[int, ...], limit: float) -> None:
        self.rows, own = list(rows), links[list(rows)]
        own = own.measured_at_once(len(rows) == 1 and case.counts_key)
        least = own.haze(own.cleanest)
        self.is_usable = least.sum() < limit
        extra = np.linspace(0, max(limit - least.sum(), 0), STEPS + 1)
        # By link and step, the share of a slot that an ebit takes; and by all the steps together, what one is worth.
        self.times = 1 / own.rate_within(least + extra[:, None]).T
        self.worths = np.maximum(worth_of(case, least.sum() + extra), 1e-30)
        self.needs = case.swap_success ** -np.array(swap_orders(len(rows)), float)

    def least_price(self, prices: Floats) -> float:
        """Quick, and no more than that of `cheapest`."""
        return float((self.needs @ (prices[self.rows] * self.times[:, -1])).min() / self.worths[0])

    def cheapest(self, prices: Floats) -> tuple[float, Floats]:
        """The price of a unit of worth, and the share of a slot that it takes on each link."""
        costs = (self.needs * prices[self.rows])[:, :, None] * self.times
        totals = [costs[:, 0]]
        for link in range(1, len(self.rows)):
            padded = np.concatenate([np.full((len(costs), STEPS), np.inf), totals[-1]], axis=1)
            totals.append((sliding_window_view(padded, STEPS + 1, axis=1) + costs[:, link, None, ::-1]).min(axis=2))
        order, left = divmod(int((totals[-1] / self.worths).argmin()), STEPS + 1)
        worth, steps = self.worths[left], []
        for link in range(len(self.rows) - 1, 0, -1):
            steps.append(int((totals[link - 1][order, left::-1] + costs[order, link, : left + 1]).argmin()))
            left -= steps[-1]
        shares = self.needs[order] * self.times[range(len(self.rows)), [left, *steps[::-1]]] / worth
        return float(shares @ prices[self.rows]), shares


def choices(case: NoisyCase, links: Links) -> Iterator[list[int]]:
    """Every set of links that can stand together. One more never harms, so only full sets are given."""
    if case.is_relay:
        stations = range(len(case.places_deg))
        for tracked in itertools.product(
            *(sorted(set(links.satellites[links.stations == i])) or [-1] for i in stations)
        ):
            yield np.flatnonzero((np.array(tracked)[links.stations] == links.satellites).all(axis=1)).tolist()
        return

    def fits(rows: list[int]) -> bool:
        sent, received = Counter(links.satellites[rows, 0]), Counter(links.stations[rows].flat)
        return max(sent.values()) <= case.sources and max(received.values()) <= case.receivers

    every = range(len(links.stations))
    sets: list[list[int]] = [[]]
    for link in every:
        sets += [[*rows, link] for rows in sets if fits([*rows, link])]
    yield from (rows for rows in sets if not any(fits([*rows, link]) for link in every if link not in rows))


def simple_chains(links: Links, rows: list[int], pair: tuple[int, int]) -> Iterator[tuple[int, ...]]:
    onward = defaultdict(list)
    for row in rows:
        for here, there in itertools.permutations(links.stations[row].tolist()):
            onward[here].append((row, there))

    def extend(stations: tuple[int, ...], chain: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        if stations[-1] == pair[1]:
            yield chain
            return
        for row, there in onward[stations[-1]]:
            if there not in stations:
                yield from extend((*stations, there), (*chain, row))

    return extend(pair[:1], ())


def most_at_prices(case: NoisyCase, budget: float, unit_prices: list[float]) -> float:
    """A bound: no plan spends more than all the links' time is worth. In ebits or bits, also under `fair`."""
    asked = math.inf if case.objective == "throughput" else case.asked_per_slot
    if case.objective == "fair":
        return min(asked, budget / sum(unit_prices))
    total = 0.0
    for price in sorted(unit_prices):
        bought = min(asked, budget / price)
        total, budget = total + bought, max(budget - bought * price, 0)
    return total


def score(case: NoisyCase, chains: list[list[Chain]], count: int, to_beat: float) -> float:
    """The linear program over each pair's chains, by column generation. It stops once it cannot pass `to_beat`."""
    used = sorted({row for own in chains for chain in own for row in chain.rows})
    prices, program, value, bound, unit = np.zeros(count), Program(), 0.0, math.inf, 0.0
    prices[used] = 1
    for _ in range(500):
        columns, unit_prices = [], []
        for pair, own in enumerate(chains):
            least = math.inf
            for at_least, chain in sorted(((one.least_price(prices), one) for one in own), key=lambda one: one[0]):
                if at_least < least:
                    price, shares = chain.cheapest(prices)
                    least = min(least, price)
                    columns.append((pair, chain.rows, shares))
            unit_prices.append(least)
        bound = min(bound, most_at_prices(case, prices.sum(), unit_prices))
        if bound <= max(value, to_beat) * (1 + TOLERANCE):
            return value
        if not unit:
            # Rates run over many orders of magnitude, and HiGHS wants numbers near 1.
            unit = bound
            asked = np.inf if case.objective == "throughput" else case.asked_per_slot / unit
            common = program.variable(asked, gain=1) if case.objective == "fair" else None
            for _ in range(count):
                program.at_most({}, 1)
            for _ in chains:
                program.at_most({program.variable(asked, gain=1) if common is None else common: 1}, 0)
        for pair, rows, shares in columns:
            entries = np.append(shares * unit, -1)
            program.solver.addCol(0, 0, np.inf, len(entries), np.array([*rows, count + pair], np.int32), entries)
        program.solver.run()
        value = -unit * program.solver.getInfo().objective_function_value
        # A link that cost nothing would be run at its cleanest, however slow that is.
        duals = np.abs(program.solver.getSolution().row_dual)[used]
        prices[used] = duals + TOLERANCE / 10 * (duals.mean() or 1)
    raise RuntimeError(f"column generation stalled at {value}, under a bound of {bound}")


def best_choice(case: NoisyCase, slot: int) -> Plan:
    """The optimum, to `GRID_ERROR`. A link may share its time between trees and powers."""
    links, limit = links_of(case, slot), most_haze(case)
    chain_of = functools.cache(lambda rows: Chain(case, links, rows, limit))
    options = [
        (rows, [[c for c in map(chain_of, simple_chains(links, rows, pair)) if c.is_usable] for pair in case.pairs])
        for rows in choices(case, links)
    ]
    servable = [pair for pair in range(len(case.pairs)) if any(chains[pair] for _, chains in options)]
    best = Plan(0)
    for rows, chains in options:
        served = [own for own in chains if own]
        if served and (case.objective != "fair" or len(served) == len(servable)):
            value = score(case, served, len(links.stations), best.value)
            best = Plan(value, describe(links[rows])) if value > best.value else best
    return Plan(best.value / case.asked_per_slot, best.links) if case.objective == "fair" else best


def chain_value(case: NoisyCase) -> float:
    return statistics.mean(best_chain(case, slot).value for slot in range(case.slots))


def optimum(case: NoisyCase) -> float:
    return statistics.mean(best_choice(case, slot).value for slot in range(case.slots))


def noisy_optima() -> Rows:
    families = (
        ("one far pair", "one chain", [far_pair_case(seed) for seed in range(60)], chain_value),
        ("a few pairs", "the optimum", [small_case(seed) for seed in range(30)], optimum),
    )
    for (family, against, cases, oracle), is_relay in itertools.product(families, (True, False)):
        shares, bounds, slack = [], [], []
        for case in cases:
            if case.is_relay == is_relay and (best := oracle(case)) > 0:
                (scenario := WORK / "case.toml").write_text(case.toml())
                joint = run(scenario).result["joint"]
                shares.append(joint["value"] / best)
                bounds.append(joint["bound"] / best)
                slack.append(joint["bound"] / joint["value"] if joint["value"] else math.inf)
        yield (
            f"`joint` under noise, {len(shares)} random {'relays' if is_relay else 'dual downlinks'}, {family}",
            f"{min(shares):.1%} of {against} at worst, {statistics.mean(shares):.1%} on average; bounds from "
            f"{min(bounds):.1%} of it, and a median of {statistics.median(slack):.2f} times the value",
        )
