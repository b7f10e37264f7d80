"""Prints each measurement as a row of Markdown. Name some parts to run only those: `python -m bench day refined`."""

import shutil
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bench import baseline
from bench.design import design_search, large_design
from bench.earlier import beside_release
from bench.families import FAMILIES, distribution_instance, provisioning_instance
from bench.joint import joint_families, joint_optima, starlink
from bench.laws import more_hardware
from bench.loaded import full_links, ten_times
from bench.measure import PAPER, SEEDS, SHARED, WORK, Rows, distribute_in_process, highs, quesat, run, save
from bench.noisy_search import noisy_optima
from bench.physics import everything_on
from bench.risk import risky_designs
from bench.trusted import trusted_optima, trusted_years
from bench.waiting import waiting_chains, waiting_cost

HONEST = ("lightpaths.handover=exact", "planner.provisioning=refined")


def day() -> Rows:
    first, second = baseline.seconds_for_the_day()
    paper, honest = run(PAPER, repeats=9), run(PAPER, *HONEST, repeats=5)
    yield (
        "The paper's day by HiGHS",
        f"{first + second:.0f} s ({first:.0f} s for Program (3), {second:.0f} s for Program (4))",
    )
    yield (
        "The paper's day",
        f"{paper.seconds:.2f} s, {paper.megabytes:.0f} MB: {(first + second) / paper.seconds:.0f}× faster; "
        f"{paper.processor_seconds:.2f} s of processor time: {(first + second) / paper.processor_seconds:.0f}×",
    )
    yield (
        "With exact handover and `refined`",
        f"{honest.seconds:.2f} s: {honest.seconds / paper.seconds:.1f}× the paper's day",
    )


def duration() -> Rows:
    for name, keys in (("sampled", ()), ("exact", HONEST)):
        one, ten = run(PAPER, *keys, repeats=5), run(PAPER, *keys, "time.duration_s=864000", repeats=3)
        yield (
            f"Ten days, {name}",
            f"{ten.seconds / one.seconds:.1f}× the time, {ten.megabytes / one.megabytes:.2f}× the memory",
        )


def refined() -> Rows:
    run(PAPER, "time.duration_s=10")
    places = [baseline.place_of(row) for row in baseline.table("stations.csv")]
    for name, family in FAMILIES.items():
        plans = [quesat("provision", save(name, provisioning_instance(family, seed, places))) for seed in SEEDS]
        worst, slowest = max(plan.result["gap"] for plan in plans), max(plan.seconds for plan in plans)
        yield f"`refined`, {name}, worst of 5 seeds", f"{1 - worst:.2%} of its bound, {slowest:.1f} s"
        if (path := SHARED / "cases" / "bench" / f"{name}.json").exists():
            plan, rounded = quesat("provision", path), quesat("provision", path, "--algorithm", "deterministic")
            figures = f"{plan.result['value']:,.0f}: {1 - plan.result['gap']:.2%} of its bound, {plan.seconds:.1f} s"
            yield (
                f"`refined`, {path.name}",
                f"{figures} (`deterministic` {1 - rounded.result['gap']:.1%}, {rounded.seconds:.1f} s)",
            )


def against_highs(path: Path) -> tuple[float, str]:
    theirs, optimum = highs("distribute", path)
    ours, whole = distribute_in_process(path), quesat("distribute", path, repeats=5)
    difference = abs(whole.result["total_rate"] / optimum - 1)
    speed = f"{1000 * ours:.1f} ms against {theirs:.1f} s: {theirs / ours:.0f}×"
    speed += f" ({theirs / whole.seconds:.0f}× as a whole process)"
    return theirs / ours, f"{speed}; optima differ by {difference:.0e}"


def distribute() -> Rows:
    scattered = (save("scattered", distribution_instance(35, 15, seed=seed, side_km=400)) for seed in SEEDS)
    yield "`distribute`, 35 scattered stations, 15 pairs, worst of 5 seeds", min(map(against_highs, scattered))[1]
    sparse = (save("sparse", distribution_instance(200, 100, seed=seed, side_km=600, neighbours=3)) for seed in SEEDS)
    slowest = max(quesat("distribute", path).seconds for path in sparse)
    yield "`distribute`, 200 nodes on a sparse map, 100 pairs, worst of 5 seeds", f"{slowest:.2f} s"
    for path in (SHARED / "cases" / "distribute" / "mesh-35-15.json", SHARED / "cases" / "bench" / "mesh-100-100.json"):
        if path.exists():
            yield f"`distribute`, {path.name}", against_highs(path)[1]


def demand_aware() -> Rows:
    for objective, metric in (("demand", "served_share"), ("fair", "least_share")):
        means = []
        for keys in ((), ("planner.provisioning=refined", "planner.demand_aware=true")):
            runs = [run(PAPER, f"seed={seed}", f"planner.objective={objective}", *keys) for seed in range(1, 11)]
            means.append(statistics.mean(one.result[metric] for one in runs))
        figures = f"`{metric}` {means[1]:.3f} against {means[0]:.3f}: {means[1] / means[0] - 1:+.1%}"
        yield (
            f"Demand-aware against `deterministic`, `{objective}`, 10 seeds",
            f"{figures}; {runs[-1].processor_seconds:.1f} s of processor time a day",
        )


# These give times by the clock, so each has the machine to itself.
ALONE = (
    day,
    duration,
    refined,
    distribute,
    starlink,
    joint_optima,
    everything_on,
    waiting_cost,
    trusted_years,
    large_design,
)
# These give values or processor times, and run two at a time, the longest first.
PAIRED = (
    beside_release,
    risky_designs,
    more_hardware,
    noisy_optima,
    trusted_optima,
    design_search,
    waiting_chains,
    full_links,
    joint_families,
    ten_times,
    demand_aware,
)
PARTS = {part.__name__: part for part in ALONE + PAIRED}


def measure(name: str) -> None:
    WORK.mkdir(parents=True, exist_ok=True)
    print(f"{time.strftime('%H:%M:%S')} {name}", file=sys.stderr)
    for work, measured in PARTS[name]():
        print(f"| {work} | {measured} |", flush=True)
    shutil.rmtree(WORK)


def main() -> int:
    if len(sys.argv) > 1:
        for name in sys.argv[1:]:
            measure(name)
        return 0
    print("| Work | Measured |\n|---|---|", flush=True)
    statuses: list[int] = []
    for parts, at_once in ((ALONE, 1), (PAIRED, 2)):
        with ThreadPoolExecutor(at_once) as pool:
            statuses += pool.map(subprocess.call, ([sys.executable, "-m", "bench", part.__name__] for part in parts))
    return int(any(statuses))


if __name__ == "__main__":
    sys.exit(main())
