"""What does the paper's relay need, beyond hardware that has flown, to make key between London and New York?

Each step turns some keys from "flown" to "projected", and keeps those of the steps before. It gains by lowering the
loss of the night's best lightpath, or by raising the loss at which noise ends the key.
"""

import json
import math
import subprocess
import tempfile
from pathlib import Path
from typing import Any

PROGRAM = Path(__file__).resolve().parent.parent / "build" / "bin" / "quesat"
NIGHT = """
defaults = "flown"
time = { start = 2026-01-01T00:00:00Z, duration_s = 18000, slot_s = 10 }
ground.stations = ["London", "New York"]
fibre.topology = "none"
demand.unit = "key_bits"
planner.objective = "throughput"
"""
STEPS = {
    "Satellite aperture": ["optics.aperture_m"],
    "Pointing between satellites": ["optics.hop_jitter_urad"],
    "Adaptive optics": ["optics.adaptive_optics"],
    "Optics, lenses and detectors": [
        "optics.uplink_efficiency",
        "optics.downlink_efficiency",
        "optics.detector_efficiency",
        "constellation.lens_loss",
    ],
    "Beams and tracking from the ground": [
        "optics.beam_quality",
        "optics.uplink_jitter_urad",
        "optics.downlink_jitter_urad",
    ],
    "Filter, window and source fidelity": ["noise.filter_nm", "noise.window_ns", "fidelity.source"],
    "Source rate and set-up time": ["lightpaths.pairs_per_s", "lightpaths.setup_s"],
}


def answer(*words: object) -> Any:
    return json.loads(subprocess.run([PROGRAM, *map(str, words), "--json"], capture_output=True, check=True).stdout)


def key_bits(scenario: Path, sets: list[str]) -> float:
    summary = answer("run", scenario, *sets, "--out", scenario.parent / "out", "--no-report")
    return float(summary["joint"]["value"] * summary["slots"])


def least_loss_db(scenario: Path, sets: list[str]) -> float:
    budgets = [
        answer("link", scenario, *sets, "--from=London", "--to=New York", "--at", at) for at in range(0, 18000, 120)
    ]
    return float(min(budget["loss_db"] or math.inf for budget in budgets))


def bearable_loss_db(scenario: Path, sets: list[str]) -> float:
    steady = ["optics.model=fixed", "constellation.lens_loss=0", "lightpaths.setup_s=0", "time.duration_s=10"]
    # The loss includes the detectors, which fixed optics would count again.
    detectors = [float(key.split("=")[-1]) for key in sets if "detector_efficiency" in key] or [0.6]
    low, high = 10.0, 100.0
    while high - low > 0.05:
        middle = (low + high) / 2
        keys = [*steady, f"lightpaths.ground_survival={10 ** (-middle / 10) / detectors[0]}"]
        low, high = (middle, high) if key_bits(scenario, sets + [f"--set={key}" for key in keys]) > 0 else (low, middle)
    return low


def main() -> None:
    projected = {key["name"]: key["projected"] for key in answer("keys")["keys"]}
    sets: list[str] = []
    print("step, least loss dB, bearable loss dB, key bits")
    with tempfile.TemporaryDirectory() as folder:
        (scenario := Path(folder) / "night.toml").write_text(NIGHT)
        for step, keys in {"Flown": [], **STEPS}.items():
            sets += [f"--set={key}={projected[key]}" for key in keys]
            losses = least_loss_db(scenario, sets), bearable_loss_db(scenario, sets)
            print(f"{step}, {losses[0]:.1f}, {losses[1]:.1f}, {key_bits(scenario, sets):.2g}", flush=True)


main()
