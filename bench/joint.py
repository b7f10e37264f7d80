"""The benchmark's rows for joint planning."""

import statistics
import tomllib
from pathlib import Path

from bench import baseline
from bench.families import FAMILIES
from bench.joint_cases import Case, random_case
from bench.joint_program import solve_slot
from bench.measure import PAPER, SHARED, WORK, Rows, run

JOINT = "planner.provisioning=joint"
PHYSICAL = (
    "optics.model=physical",
    "optics.aperture_m=1.2",
    "lightpaths.source_rate=1e9",
    "ground.min_elevation_deg=25",
)
PHYSICAL_DAY = (
    "constellation.shells=[{planes=36,satellites_per_plane=40,altitude_km=550,inclination_deg=53,phasing=1}]",
    "fibre.distance_scale=1",
    "lightpaths.handover=exact",
    "demand.total_per_hour=1e10",
    *PHYSICAL,
)


def case_of(path: Path) -> Case:
    keys = tomllib.loads(path.read_text())
    shell, stations, pairs = keys["constellation"]["shells"][0], keys["ground"]["stations"], keys["demand"]["pairs"]
    names = [station["name"] for station in stations]
    every_pair = [(a, b) for a in range(len(names)) for b in range(a + 1, len(names))]
    return Case(
        tuple((station["latitude_deg"], station["longitude_deg"]) for station in stations),
        tuple(every_pair if pairs == "all" else [(names.index(a), names.index(b)) for a, b in pairs]),
        shell["planes"],
        shell["satellites_per_plane"],
        shell["altitude_km"],
        shell["inclination_deg"],
        keys["optics"]["aperture_m"],
        keys["ground"]["min_elevation_deg"],
        keys["planner"]["objective"],
        keys["ground"]["swap_success"],
        is_relay="architecture" not in keys["lightpaths"],
        slots=6,
        phasing=shell["phasing"],
    )


def beside_highs(case: Case) -> tuple[float, float, float, float]:
    """The value and the bound as shares of HiGHS's best; and the seconds a slot of a whole run, and of HiGHS."""
    (scenario := WORK / "case.toml").write_text(case.toml())
    results = [run(scenario).result for _ in range(3)]
    unit = case.asked_per_slot if case.objective == "fair" else 1
    value, bound = (unit * results[0]["joint"][name] for name in ("value", "bound"))
    optima = [solve_slot(case, slot, value or 1) for slot in range(case.slots)]
    best = statistics.mean(one.best for one in optima)
    ours = statistics.median(result["timing"]["elapsed_s"] for result in results) / case.slots
    shares = (value / best, bound / best) if best > 0 else (1, 1)
    return shares[0], shares[1], ours, statistics.mean(one.seconds for one in optima)


def joint_optima() -> Rows:
    for path in sorted((SHARED / "cases" / "joint").glob("*.toml")):
        value, bound, ours, theirs = beside_highs(case_of(path))
        speed = f"{1000 * ours:.0f} ms a slot against {theirs:.2f} s: {theirs / ours:.0f}×"
        yield f"`joint`, {path.stem}", f"{value:.1%} of the optimum, bound {bound:.1%}; {speed}"
    for name, is_relay in (("relays", True), ("dual downlinks", False)):
        cases = [case for case in map(random_case, range(60)) if case.is_relay == is_relay]
        values, bounds, own, others = zip(*(beside_highs(one) for one in cases), strict=True)
        yield (
            f"`joint`, {len(cases)} random {name}",
            f"{min(values):.1%} at worst, {statistics.mean(values):.1%} on average; bounds from {min(bounds):.1%} to "
            f"{max(bounds):.1%}; {sum(others) / sum(own):.0f}×",
        )


def joint_families() -> Rows:
    run(PAPER, "time.duration_s=10")
    names = [f'"{row["name"]}"' for row in baseline.table("stations.csv")]
    for name, family in FAMILIES.items():
        shell = f"planes={family.planes},satellites_per_plane={family.seats},inclination_deg={family.inclination_deg}"
        keys = [
            f"constellation.shells=[{{{shell}}}]",
            f"constellation.lens_sets={family.lens_sets}",
            f"ground.min_elevation_deg={family.mask_deg}",
            f"ground.stations=[{','.join(names[: family.stations])}]",
            f"lightpaths.handover={'sampled' if family.sampled else 'exact'}",
            f"time.duration_s={10 * family.slots}",
            f"demand.pairs={family.pairs}",
            "demand.users=all",
            "demand.total_per_hour=5e5",
            "lightpaths.setup_s=20",
        ]
        joint, refined = run(PAPER, *keys, JOINT), run(PAPER, *keys, "planner.provisioning=refined")
        ours, theirs = joint.result["planned_per_slot"], refined.result["planned_per_slot"]
        yield (
            f"`joint` against `refined`, {name}, 20 s of set-up",
            f"{ours:.1f} against {theirs:.1f}: {ours / theirs - 1:+.1%}",
        )


def starlink_orbit() -> tuple[Path, str, str] | None:
    """A scenario and its keys; nothing if the catalogue is not there."""
    if not (catalogue := SHARED / "data" / "tle" / "starlink.tle").exists():
        return None
    cities = next((SHARED / "data" / "ground").glob("*top_100.basic.txt"))
    (scenario := WORK / "orbit.toml").write_text(
        "time.duration_s = 5700\ndemand = { pairs = 200, total_per_hour = 4e6 }"
    )
    return scenario, f"constellation.catalogue={catalogue}", f"ground.stations={cities}"


def starlink() -> Rows:
    if (orbit := starlink_orbit()) is None:
        return
    for planner, gap_in in (("refined", "provisioning"), ("joint", "joint")):
        done = run(*orbit, f"planner.provisioning={planner}")
        yield (
            f"Starlink, 100 stations, 200 pairs, one orbit, `{planner}`",
            f"{done.seconds:.1f} s ({done.processor_seconds:.1f} s of processor time), "
            f"{done.megabytes:.0f} MB, gap {done.result[gap_in]['gap']:.2%}",
        )
