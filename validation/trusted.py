"""The keys that Micius and Jinan-1 made in one pass, beside whole runs with trusted satellites."""

import csv
import math
import tempfile
from pathlib import Path

from validation.comparison import Comparison, Kind, Section, Source
from validation.micius import DOWNLINK
from validation.passes import JINAN
from validation.program import answer

EQUATOR_KM, POLE_KM = 6378.137, 6356.752


def one_pass(keys: dict[str, object], altitude_km: float, least_range_km: float, duration_s: float) -> dict[str, str]:
    """The station is at the pole, where the Earth's turn does not move it, so an inclination gives the least range."""
    orbit_km = POLE_KM + altitude_km
    nearest = (orbit_km**2 + POLE_KM**2 - least_range_km**2) / (2 * orbit_km * POLE_KM)
    farthest = nearest * math.cos(math.sqrt(398600.4418 / orbit_km**3) * duration_s / 2)
    mask_deg = math.degrees(math.atan2(orbit_km * farthest - POLE_KM, orbit_km * math.sqrt(1 - farthest**2)))
    shell = {"planes": 1, "satellites_per_plane": 1, "altitude_km": orbit_km - EQUATOR_KM}
    mission = {
        "time.duration_s": 3000,
        "constellation.shells": [shell | {"inclination_deg": math.degrees(math.asin(nearest))}],
        "ground.stations": [
            {"name": name, "latitude_deg": at, "longitude_deg": 0} for name, at in (("N", 90), ("S", -90))
        ],
        "ground.min_elevation_deg": mask_deg,
        "lightpaths.architecture": "trusted",
        "lightpaths.setup_s": 0,
        "noise.enabled": True,
        "noise.filter_nm": 0,
        "decoy.afterpulse": 0,
        "fidelity.key_security": 1e-9,
    }
    with tempfile.TemporaryDirectory() as folder:
        answer("run", keys | mission, Path(folder), "--out", Path(folder) / "out", "--no-report")
        with (Path(folder) / "out" / "contacts.csv").open(encoding="utf-8") as file:
            return next(csv.DictReader(file))


def decoy_keys() -> Section:
    micius = one_pass(
        DOWNLINK | {"noise.dark_counts_per_s": 100, "noise.window_ns": 2, "decoy.intrinsic_error": 0.01}, 500, 645, 273
    )
    jinan = one_pass(
        JINAN | {"noise.dark_counts_per_s": 650, "noise.window_ns": 0.8, "decoy.intensities": [0.8, 0.1, 0.001]},
        496,
        824,
        360,
    )
    explanation = (
        "Both missions drew key from both bases, where this protocol draws it from one. Against that, Jinan-1 spent a "
        "tenth of its bits on a sample, used only two million of the rest, and made its key in four short blocks."
    )
    rows = [
        Comparison(what, theirs, ours, unit, Kind.CALIBRATION, Source.SECOND_HAND, digits, explanation=explanation)
        for what, theirs, ours, unit, digits in (
            ("Micius's key", 300.939, float(micius["key_bits"]) / 1000, "kbit", 0),
            ("Its errors", 1.1, 100 * float(micius["error_rate"]), "%", 1),
            ("Jinan-1's key", 406.784, float(jinan["key_bits"]) / 1000, "kbit", 0),
            ("Its errors", 1.0, 100 * float(jinan["error_rate"]), "%", 1),
        )
    ]
    setting = (
        "The two passes that are fitted above, as whole runs with [trusted satellites](trusted.md). Each has its "
        "published pulses, intensities, gate and noise, and an ideal orbit with its least range and its length. The "
        "loss is calibrated and the intrinsic errors are assumed, so what this tests is the step from light to key."
    )
    return Section("Keys from trusted satellites", setting, rows)
