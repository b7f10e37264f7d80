"""Chains of fibres under continuous timing, and a simulation of them that shares nothing with quesat."""

import csv
import heapq
import itertools
import json
import math
import random
import statistics
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from bench.families import Document
from bench.measure import PROGRAM, Rows

LIGHT_KM_PER_S = 299_792.458 / 1.468
Row = dict[str, str]


@dataclass(frozen=True)
class Chain:
    """Each fibre loses what leaves it its rate, in ebits a second, if modes are no limit."""

    rates: tuple[float, ...]
    keys: dict[str, Any] = field(default_factory=dict)
    km: float = 1e-6
    attempts_per_s: float = 1e12

    def with_keys(self, changes: dict[str, Any]) -> "Chain":
        return Chain(self.rates, self.keys | changes, self.km, self.attempts_per_s)

    def run(self, program: Path = PROGRAM) -> tuple[Document, list[Row]]:
        """The summary, and the rows of waits.csv."""
        keys = {
            "time.duration_s": 1000,
            "time.slot_s": 1,
            "time.series_step_s": 1e9,
            "memory.timing": "continuous",
            "fibre.topology": "fibres.csv",
            "fibre.attempts_per_s": self.attempts_per_s,
            "ground.swap_success": 1,
            "planner.provisioning": "none",
            "planner.objective": "throughput",
            "planner.period_s": 1e9,
            "demand.pairs": [["r0", f"r{len(self.rates)}"]],
            "demand.period_s": 1e9,
        } | self.keys
        fibres = "".join(
            f"r{place},r{place + 1},{self.km},{10 * math.log10(self.attempts_per_s / rate)}\n"
            for place, rate in enumerate(self.rates)
        )
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "fibres.csv").write_text("from,to,length_km,loss_db\n" + fibres)
            (folder / "chain.toml").write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()))
            words: list[str | Path] = [program, "run", folder / "chain.toml", "--out", folder / "out", "--no-report"]
            done = subprocess.run([*words, "--json"], capture_output=True, text=True, check=False)
            if done.returncode != 0:
                raise RuntimeError(f"{done.stderr} from {self}")
            waits = folder / "out" / "waits.csv"
            return json.loads(done.stdout), list(
                csv.DictReader(waits.read_text().splitlines())
            ) if waits.exists() else []


@dataclass(eq=False)
class Node:
    ends: tuple[int, int]
    wait_s: float
    link_share: float
    inputs: list["Node"]
    parent: "Node | None" = None
    #: Each as the time at which it came, and its Werner parameter then.
    queue: list[tuple[float, float]] = field(default_factory=list)

    def is_purified_later(self) -> bool:
        return self.parent is not None and (len(self.parent.inputs) == 1 or self.parent.is_purified_later())


def tree_of(rows: list[Row]) -> list[Node]:
    """The rows of a chain list each step after its inputs."""
    nodes: list[Node] = []
    unspent: list[Node] = []
    for row in rows:
        inputs = [unspent.pop() for _ in range(("link", "purification", "swap").index(row["made_by"]))]
        left, right = sorted(int(row[end][1:]) for end in ("ebit_from", "ebit_to"))
        nodes.append(Node((left, right), float(row["wait_s"]), float(row["link_share"]), inputs))
        unspent.append(nodes[-1])
        for one in inputs:
            one.parent = nodes[-1]
    return nodes


class Simulation:
    """One tree in its turn. It takes from quesat only the order of the steps, their waits and their shares of links."""

    def __init__(self, chain: Chain, rows: list[Row], seed: int) -> None:
        self.chain, self.nodes, self.dice = chain, tree_of(rows), random.Random(seed)
        self.coherence_s = chain.keys.get("memory.coherence_s", math.inf)
        self.delivered: list[float] = []

    def stored_ends(self, node: Node) -> list[int]:
        measures = self.chain.keys.get("demand.unit") == "key_bits" and not node.is_purified_later()
        return [end for end in node.ends if not (measures and end in (0, len(self.chain.rates)))]

    def free_modes(self, link: Node) -> float:
        held = Counter[int]()
        for node in self.nodes:
            for side in (0, 1):
                if node.ends[side] == link.ends[side] and node.ends[side] in self.stored_ends(node):
                    held[side] += len(node.queue)
        modes: float = self.chain.keys["memory.modes"]
        return math.floor(modes * link.link_share + 1e-6) - max(held.values(), default=0)

    def rate_of(self, link: Node) -> float:
        free = self.free_modes(link) if "memory.modes" in self.chain.keys else math.inf
        # A sender that measures its half waits for no answer.
        most = free * LIGHT_KM_PER_S / (2 * self.chain.km) if len(self.stored_ends(link)) == 2 else math.inf
        return self.chain.rates[link.ends[0]] * min(link.link_share, most / self.chain.attempts_per_s) * (free > 0)

    def arrive(self, node: Node, now: float, werner: float) -> None:
        step = node.parent
        if step is None:
            return self.delivered.append(werner)
        other = step.inputs[0] if step.inputs[-1] is node else step.inputs[-1]
        if not other.queue:
            return node.queue.append((now, werner))
        since, partner = other.queue.pop(0)
        partner *= math.exp(-len(self.stored_ends(other)) * (now - since) / self.coherence_s)
        if other is node:
            success = (1 + werner * partner) / 2
            message_s = (node.ends[1] - node.ends[0]) * self.chain.km / LIGHT_KM_PER_S
            werner = (
                (werner + partner + 4 * werner * partner) / 6 / success * math.exp(-2 * message_s / self.coherence_s)
            )
        else:
            success, werner = self.chain.keys.get("ground.swap_success", 1), werner * partner
        return self.arrive(step, now, werner) if self.dice.random() < success else None

    def run(self, ebits: int, most_events: int = 10**6) -> tuple[float, float]:
        """Ebits a second, and their mean fidelity."""
        links = [node for node in self.nodes if not node.inputs]
        rates = [self.rate_of(link) for link in links]
        source = (4 * self.chain.keys.get("fidelity.source", 1) - 1) / 3
        faded = source * math.exp(-3 * self.chain.km / LIGHT_KM_PER_S / self.coherence_s)
        coming = sorted((self.dice.expovariate(rate), index) for index, rate in enumerate(rates))
        for _ in itertools.takewhile(lambda _: len(self.delivered) < ebits, range(most_events)):
            now, index = coming[0]
            heapq.heapreplace(coming, (now + self.dice.expovariate(rates[index]), index))
            for node in self.nodes:
                while node.queue and node.queue[0][0] + node.wait_s < now:
                    node.queue.pop(0)
            link = links[index]
            if self.dice.random() * rates[index] < self.rate_of(link):
                self.arrive(link, now, faded if len(self.stored_ends(link)) == 2 else source)
        # A tree that takes the last sliver of its links may deliver none.
        return len(self.delivered) / now, (3 * statistics.fmean(self.delivered or [0]) + 1) / 4


def random_chain(seed: int) -> Chain:
    """Two to six links, with a memory that matters."""
    dice = random.Random(seed)
    links = 2 + seed % 5
    keys: dict[str, Any] = {
        "seed": seed,
        "ground.swap_success": dice.choice([0.6, 0.9, 1]),
        "memory.coherence_s": links * 10 ** dice.uniform(-0.3, 1),
        "fidelity.source": 0.99,
    }
    if seed // 5 % 2 == 1:
        # Its links are too poor for the floor unless they are purified.
        unpurified = (3 * ((4 * 0.96 - 1) / 3) ** links + 1) / 4
        keys |= {"fidelity.source": 0.96, "fidelity.floor": unpurified + 0.001, "fidelity.purification_rounds": 2}
        keys["memory.coherence_s"] *= 20
    elif dice.random() < 0.3:
        keys["fidelity.floor"] = 0.8
    if dice.random() < 0.5:
        keys["demand.unit"] = "key_bits"
    if dice.random() < 0.4:
        keys["memory.cutoff_s"] = 10 ** dice.uniform(-1.3, 0)
    if dice.random() < 0.4:
        keys["memory.modes"] = dice.choice([1, 2, 3, 10] if "fidelity.purification_rounds" not in keys else [3, 5, 10])
    # So that light time limits a link with up to about five modes.
    return Chain(tuple(10 ** dice.uniform(1, 1.8) for _ in range(links)), keys, km=20, attempts_per_s=25_000)


@dataclass(frozen=True)
class Comparison:
    """Ebits a second and their mean fidelity, each way; and the summary of the run with short slots."""

    planned: tuple[float, float]
    short_slots: tuple[float, float]
    long_slots: tuple[float, float]
    simulated: tuple[float, float]
    summary: Document


def compare(seed: int, ebits: int, program: Path = PROGRAM) -> Comparison | None:
    """With about this many ebits delivered each way. None if nothing is planned."""
    chain = random_chain(seed)
    summary, rows = chain.run(program)
    planned = summary["planned_per_slot"]
    if planned < 1e-3 * min(chain.rates):
        return None
    duration_s = 100 * math.ceil(ebits / planned / 100)
    short, long = (
        chain.with_keys({"time.duration_s": duration_s, "time.slot_s": slot_s}).run(program)[0] for slot_s in (0.5, 100)
    )
    trees = [list(steps) for _, steps in itertools.groupby(rows, lambda row: row["chain"])]
    results = [(float(steps[0]["time_share"]), *Simulation(chain, steps, seed).run(ebits)) for steps in trees]
    rate = sum(share * rate for share, rate, _ in results)
    return Comparison(
        (planned, summary["pairs"][0]["planned_fidelity"]),
        (short["delivered_per_slot"] / 0.5, short["fidelity"]),
        (long["delivered_per_slot"] / 100, long["fidelity"]),
        (rate, sum(share * own * fidelity for share, own, fidelity in results) / rate),
        short,
    )


def waiting_chains() -> Rows:
    found = [one for seed in range(100) if (one := compare(seed, 10_000))]
    for name, pairs in (
        ("the plan", [(one.short_slots, one.planned) for one in found]),
        (
            "a simulation of its own",
            [(way, one.simulated) for one in found for way in (one.short_slots, one.long_slots)],
        ),
    ):
        rates = [abs(ours[0] / theirs[0] - 1) for ours, theirs in pairs]
        yield (
            f"Continuous timing on {len(found)} random chains, delivered against {name}",
            f"rate within {max(rates):.1%}, and {statistics.mean(rates):.1%} on average; fidelity within "
            f"{max(abs(ours[1] - theirs[1]) for ours, theirs in pairs):.3f}",
        )


def waiting_cost() -> Rows:
    """Timed without the plan, which is the same for a run of any length."""
    for rate in (0.1, 10, 70, 1e4, 1e9):
        chain = Chain((rate,) * 4, {"memory.coherence_s": 10 / rate, "demand.unit": "key_bits"})
        seconds = [
            chain.with_keys({"time.duration_s": slots}).run()[0]["timing"]["elapsed_s"] for slots in (1, 100_001)
        ]
        yield f"A slot of four links that each make {rate:g} ebits in it", f"{10 * (seconds[1] - seconds[0]):.1f} µs"
