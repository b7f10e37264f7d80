"""A stage one of your own: one shortest path for each request, first come, first served."""

from collections import Counter
from typing import Any

import networkx

import quesat


def shortest_paths(instance: dict[str, Any]) -> list[dict[str, Any]]:
    lens_sets = {satellite["id"]: satellite["lens_sets"] for satellite in instance["satellites"]}
    in_use: Counter[tuple[str, int]] = Counter()
    lightpaths = []
    for request in instance["requests"]:
        slots = range(request["start"], request["end"])
        sky = networkx.Graph()
        sky.add_nodes_from(name for name, most in lens_sets.items() if all(in_use[name, slot] < most for slot in slots))
        for link in instance["links"]:
            is_out = any(out["start"] < slots.stop and slots.start < out["end"] for out in link["outages"])
            if link["from"] in sky and link["to"] in sky and not is_out:
                sky.add_edge(link["from"], link["to"])
        try:
            path = networkx.shortest_path(sky, request["from"], request["to"])
        except networkx.NetworkXException:
            continue
        in_use.update((name, slot) for name in path for slot in slots)
        lightpaths.append({"request": request["id"], "satellites": path})
    return lightpaths


if __name__ == "__main__":
    print(quesat.compare(quesat.Scenario.preset("paper"), {"time.duration_s": 7200}, provision=shortest_paths))
