"""Runs a chain through SeQUeNCe's own routers and protocols, and watches its memories."""

import json
import statistics
import tempfile
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations, pairwise
from typing import Any
from unittest.mock import patch

from sequence.app.request_app import RequestApp
from sequence.entanglement_management.generation import EntanglementGenerationA, EntanglementGenerationB
from sequence.entanglement_management.swapping import EntanglementSwappingA
from sequence.resource_management import action_condition_set
from sequence.topology.router_net_topo import RouterNetTopo

from validation.chain import (
    CROSSING_S,
    LIGHT_KM_PER_S,
    LINK_FIDELITY,
    LINK_KM,
    LOSS_DB_PER_KM,
    MEMORY_HZ,
    Chain,
    Delivery,
)

PS_PER_S = 10**12
START_S = 0.01  # leaves time for the reservation
LEAST_FIDELITY = 0.01  # so low that nothing is purified


@dataclass(frozen=True)
class Observed:
    delivery: Delivery
    ebits: int
    attempts_per_s: float  # of one memory
    held_share: float  # of a memory's time, in which it holds an ebit and so makes no attempt

    @property
    def crossings_per_attempt(self) -> float:
        return (1 - self.held_share) / self.attempts_per_s / CROSSING_S


@dataclass
class Watch:
    """Counts what the routers' memories do, and changes nothing."""

    attempts: int = 0
    held_ps: int = 0
    held_since: dict[str, int] = field(default_factory=dict)

    def follow(self, router: Any) -> None:
        manager = router.resource_manager.memory_manager
        manager.update = partial(self.note_state, manager.update)
        for memory in manager.memory_array:
            memory.update_state = partial(self.note_attempt, memory.update_state)

    def note_attempt(self, prepare: Any, state: Any) -> None:
        self.attempts += 1
        prepare(state)

    def note_state(self, update: Any, memory: Any, state: str) -> None:
        now = memory.timeline.now()
        if state == "ENTANGLED":
            self.held_since.setdefault(memory.name, now)
        elif state == "RAW":
            self.held_ps += now - self.held_since.pop(memory.name, now)
        update(memory, state)


def hardware(chain: Chain) -> dict[str, Any]:
    memory: dict[str, Any] = {"fidelity": LINK_FIDELITY, "frequency": MEMORY_HZ, "efficiency": 1}
    if chain.cutoff_s:
        memory["coherence_time"] = chain.cutoff_s
    if chain.coherence_s:
        # SeQUeNCe's time is that between Pauli errors, in which a Werner parameter falls by e^(4/3).
        memory |= {"coherence_time": chain.coherence_s * 4 / 3, "cutoff_flag": False}
    detectors = {"detectors": [{"efficiency": 1, "count_rate": 1e12}] * 2}
    return {
        "MemoryArray": memory,
        "encoding_type": "single_heralded" if chain.coherence_s else "single_atom",
        "SingleAtomBSM": detectors,
        "SingleHeraldedBSM": detectors,
    }


def network(chain: Chain) -> dict[str, Any]:
    # Rising names make the router that answers a request the one that opens the negotiation, which saves a crossing.
    names = [f"r{place}" for place in range(chain.links + 1)]
    ends = (names[0], names[-1])
    return {
        "stop_time": round((START_S + chain.sequence_s) * PS_PER_S) + 1,
        "formalism": "bell_diagonal" if chain.coherence_s else "ket_vector",
        "templates": {"hardware": hardware(chain)},
        "nodes": [
            {
                "name": name,
                "type": "QuantumRouter",
                "seed": seed,
                "memo_size": chain.memories * (1 if name in ends else 2),
                "template": "hardware",
            }
            for seed, name in enumerate(names)
        ],
        "qconnections": [
            {
                "node1": left,
                "node2": right,
                "type": "meet_in_the_middle",
                "distance": LINK_KM * 1000,
                "attenuation": LOSS_DB_PER_KM / 1000,
                "seed": seed,
                "template": "hardware",
            }
            for seed, (left, right) in enumerate(pairwise(names), start=len(names))
        ],
        "cconnections": [
            {"node1": left, "node2": right, "delay": round((j - i) * CROSSING_S * PS_PER_S)}
            for (i, left), (j, right) in combinations(enumerate(names), 2)
        ],
    }


def build(chain: Chain) -> Any:
    for side in (EntanglementGenerationA, EntanglementGenerationB):
        side.set_global_type("single_heralded" if chain.coherence_s else "barret_kok")
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(network(chain), file)
        file.flush()
        topology = RouterNetTopo(file.name)
    for channel in topology.get_qchannels():
        channel.light_speed = LIGHT_KM_PER_S * 1000 / PS_PER_S
    return topology


def simulate(chain: Chain) -> Observed:
    topology = build(chain)
    routers = topology.get_nodes_by_type("QuantumRouter")
    watch = Watch()
    for router in routers:
        watch.follow(router)

    asker, _ = RequestApp(routers[0]), RequestApp(routers[-1])
    fidelities: list[float] = []
    consume = asker.get_memory

    def receive(info: Any) -> None:
        if info.state == "ENTANGLED" and info.remote_node == routers[-1].name:
            fidelities.append(info.memory.get_bds_fidelity() if chain.coherence_s else info.fidelity)
        consume(info)

    asker.get_memory = receive
    timeline = topology.get_timeline()
    timeline.init()
    start, end = (round(seconds * PS_PER_S) for seconds in (START_S, START_S + chain.sequence_s))
    asker.start(routers[-1].name, start, end, chain.memories, LEAST_FIDELITY)
    # The rule that makes swaps passes on no parameters, so they are bound to the class that it calls.
    swap = partial(EntanglementSwappingA, success_prob=chain.swap_success, degradation=1)
    with patch.object(action_condition_set, "EntanglementSwappingA", swap):
        timeline.run()

    memory_s = 2 * chain.links * chain.memories * chain.sequence_s
    return Observed(
        Delivery(asker.memory_counter / chain.sequence_s, statistics.fmean(fidelities)),
        ebits=asker.memory_counter,
        attempts_per_s=watch.attempts / memory_s,
        held_share=watch.held_ps / PS_PER_S / memory_s,
    )
