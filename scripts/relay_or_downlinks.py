"""From what distance do lightpaths beat dual downlinks that have the same sources and telescopes?

Every station has two telescopes, a telescope serves one source, and a satellite carries one lightpath or one source.
The stations stand on the equator, round midnight.
"""

import quesat

KM_PER_DEGREE = 111.32
BOTH = {
    "time.duration_s": 60,
    "lightpaths.setup_s": 0,
    "ground.min_elevation_deg": 10,
    "ground.swap_success": 0.9,
    "fibre.topology": "none",
}
RELAY = {"ground.telescopes": 2, "constellation.lens_sets": 1, "lightpaths.max_paths": 2}
DESIGNS: dict[str, dict[str, float | str]] = {
    "relay": {**RELAY},
    "adaptive optics": {**RELAY, "optics.adaptive_optics": 0.8},
    "dual downlink": {
        "lightpaths.architecture": "dual_downlink",
        "lightpaths.downlink_receivers": 2,
        "lightpaths.max_paths": 4,
    },
}


def planned(design: dict[str, float | str], distance_km: float, links: int) -> float:
    stations = [
        {"name": f"g{index}", "latitude_deg": 0, "longitude_deg": distance_km / KM_PER_DEGREE * (index / links - 0.5)}
        for index in range(links + 1)
    ]
    keys = {**BOTH, **design, "ground.stations": stations, "demand.pairs": [["g0", f"g{links}"]]}
    return float(quesat.run(quesat.Scenario.preset("relay-chain"), keys).summary["planned_per_slot"])


print("distance_km", "links", *DESIGNS, sep=", ")
for distance_km in (1000, 2000, 3000, 4000, 8000, 16000):
    for links in sorted({1, max(1, distance_km // 2000), distance_km // 1000}):
        print(distance_km, links, *(f"{planned(one, distance_km, links):.2g}" for one in DESIGNS.values()), sep=", ")
