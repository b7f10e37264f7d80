"""A stage two of your own: never swap, and give each pair what its own links make."""

from collections import defaultdict
from typing import Any

import quesat


def direct_links_only(instance: dict[str, Any]) -> dict[str, Any]:
    supply: dict[frozenset[str], float] = defaultdict(float)
    for link in instance["links"]:
        supply[frozenset((link["from"], link["to"]))] += link["capacity"] * link["success"]
    rates = [
        pair | {"rate": min(pair["rate"], supply[frozenset((pair["from"], pair["to"]))])}
        for pair in instance["demands"]
    ]
    return {"deliveries": rates, "generation": rates, "swaps": []}


if __name__ == "__main__":
    print(quesat.compare(quesat.Scenario.preset("paper"), {"time.duration_s": 7200}, distribute=direct_links_only))
