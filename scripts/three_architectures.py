"""What does a relay buy over trusted satellites or dual downlinks, at equal cost?

Each architecture spends the same budget, at the default prices of `quesat design`, on each of a few shells. The best
finite key of two clear days in March is printed.
"""

import itertools
import json
import subprocess
import tempfile
from pathlib import Path

PROGRAM = Path(__file__).resolve().parent.parent / "build" / "bin" / "quesat"
BUDGET = 100
APERTURES_M = {"flown": 0.3, "projected": 1.2}
NEEDS = (["Paris", "Rome"], ["London", "New York"])
#: The share of a lens set's price that a satellite's telescopes cost.
ARCHITECTURES = {"trusted": 0.5, "dual_downlink": 1, "relay": 1}
DAYS = """
time = { start = 2027-03-20T12:00:00Z, duration_s = 172800, slot_s = 20 }
constellation = { lens_sets = 1, shells = [{ inclination_deg = 55, phasing = 1 }] }
ground.night_only = true
fibre.topology = "none"
lightpaths = { max_paths = 1, downlink_receivers = 1 }
demand = { unit = "key_bits", period_s = 172800 }
planner.objective = "throughput"
"""


def key_bits(scenario: Path, keys: dict[str, object]) -> float:
    sets = [f"--set={key}={json.dumps(value)}" for key, value in keys.items()]
    words = [str(PROGRAM), "run", str(scenario), *sets, "--out", str(scenario.parent / "out"), "--no-report", "--json"]
    return float(json.loads(subprocess.run(words, capture_output=True, check=True).stdout)["finite_key_bits"])


def main() -> None:
    print("hardware, stations, architecture, bits, planes, seats, altitude km")
    with tempfile.TemporaryDirectory() as folder:
        (scenario := Path(folder) / "days.toml").write_text(DAYS)
        for hardware, stations, architecture in itertools.product(APERTURES_M, NEEDS, ARCHITECTURES):
            satellites = int(BUDGET / (1 + ARCHITECTURES[architecture] * 0.5 * APERTURES_M[hardware] ** 2.5))
            keys = {
                "defaults": hardware,
                "ground.stations": stations,
                "lightpaths.architecture": architecture,
                "decoy.optimise": True,
            }
            found = []
            for planes, altitude_km in itertools.product((3, 6), (550, 1500, 4000)):
                shell = {"planes": planes, "satellites_per_plane": satellites // planes, "altitude_km": altitude_km}
                found.append(
                    (
                        key_bits(scenario, keys | {f"constellation.shells.{key}": one for key, one in shell.items()}),
                        *shell.values(),
                    )
                )
            print(
                hardware,
                " - ".join(stations),
                architecture,
                f"{max(found)[0]:.2g}",
                *max(found)[1:],
                sep=", ",
                flush=True,
            )


main()
