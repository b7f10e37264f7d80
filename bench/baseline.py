"""The paper's day as the paper solves it: Programs (3) and (4), as printed, once for each sample."""

import csv
import itertools
import statistics

import numpy as np

from bench.families import Document, Family, direction, provisioning_instance
from bench.measure import PAPER, WORK, highs, run, save

SAMPLES = 144
SAMPLES_SOLVED = range(5, SAMPLES, 24)


def table(name: str) -> list[dict[str, str]]:
    with (WORK / "results" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def place_of(station: dict[str, str]) -> tuple[float, float]:
    return float(station["latitude_deg"]), float(station["longitude_deg"])


def ground_at(seconds: float) -> Document:
    """Stage two of the last run at one time, from its tables."""

    def standing(name: str) -> list[dict[str, str]]:
        return [row for row in table(name) if float(row["start_s"]) <= seconds < float(row["end_s"])]

    stations = table("stations.csv")
    links = [(row["from"], row["to"], float(row["survival"])) for row in standing("lightpaths.csv")]
    for a, b in itertools.combinations(stations, 2):
        angle = np.arccos(direction(*np.radians(place_of(a))) @ direction(*np.radians(place_of(b))))
        links.append((a["name"], b["name"], float(10 ** (-0.02 * 0.1 * 6371 * angle))))
    return {
        "stations": [{"id": row["name"], "swap_success": float(row["swap_success"])} for row in stations],
        "links": [{"from": a, "to": b, "capacity": 10, "success": success} for a, b, success in links],
        "demands": [
            {"from": row["from"], "to": row["to"], "rate": float(row["asked_per_slot"])}
            for row in standing("pair_periods.csv")
        ],
    }


def seconds_for_the_day() -> tuple[float, float]:
    """HiGHS's time for each stage, scaled up from six of the samples."""
    run(PAPER)
    stations = table("stations.csv")
    names = [row["name"] for row in stations]
    pairs = [(names.index(row["from"]), names.index(row["to"])) for row in table("pairs.csv")]
    day = provisioning_instance(Family(sampled=True, lens_sets=8), 1, [place_of(row) for row in stations], pairs)
    first, second = [], []
    for sample in SAMPLES_SOLVED:
        requests = [request for request in day["requests"] if request["start"] <= 60 * sample < request["end"]]
        as_printed = ["--algorithm", "none", "--relaxation", "arc", "--lens-count", "link"]
        first.append(highs("provision", save("sample", day | {"requests": requests}), *as_printed)[0])
        second.append(highs("distribute", save("sample", ground_at(600 * sample)))[0])
    return SAMPLES * statistics.mean(first), SAMPLES * statistics.mean(second)
