"""Runs a chain through quesat."""

import tempfile
from itertools import pairwise
from pathlib import Path

from validation.chain import HERALDED_SHARE, LINK_FIDELITY, LINK_KM, LOSS_DB_PER_KM, MEMORY_HZ, Chain, Delivery
from validation.program import run

SLOT_S = 0.01
DURATION_S = 300
KM_PER_DEG = 112  # rounded up, so that no fibre is shorter than the ground it spans


def keys_of(chain: Chain, fibres: Path) -> dict[str, object]:
    names = [f"r{place}" for place in range(chain.links + 1)]
    fibres.write_text("from,to,length_km\n" + "".join(f"{a},{b},{LINK_KM}\n" for a, b in pairwise(names)))
    ageing = {"memory.cutoff_s": chain.cutoff_s, "memory.coherence_s": chain.coherence_s}
    return {
        "time.duration_s": DURATION_S,
        "time.slot_s": SLOT_S,
        "ground.stations": [
            {"name": name, "latitude_deg": 0, "longitude_deg": place * LINK_KM / KM_PER_DEG}
            for place, name in enumerate(names)
        ],
        "ground.swap_success": chain.swap_success,
        "fibre.topology": str(fibres),
        "fibre.loss_db_per_km": LOSS_DB_PER_KM,
        "fibre.attempts_per_s": chain.memories * MEMORY_HZ,
        "fibre.source_efficiency": HERALDED_SHARE,
        "fidelity.source": LINK_FIDELITY,
        "memory.timing": "continuous",
        "memory.modes": chain.memories,
        "demand.pairs": [[names[0], names[-1]]],
        "planner.provisioning": "none",
        "planner.objective": "throughput",
        **{key: seconds for key, seconds in ageing.items() if seconds},
    }


def deliver(chain: Chain, crossings_per_attempt: float = 2) -> Delivery:
    """An attempt takes longer than a round trip if the fibre is longer, and loses as much less in each kilometre."""
    stretch = crossings_per_attempt / 2
    slower = {"fibre.distance_scale": stretch, "fibre.loss_db_per_km": LOSS_DB_PER_KM / stretch}
    with tempfile.TemporaryDirectory() as folder:
        summary = run(keys_of(chain, Path(folder) / "fibres.csv") | slower).summary
    return Delivery(summary["delivered_per_slot"] / SLOT_S, summary["fidelity"])
