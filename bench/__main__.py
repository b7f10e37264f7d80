"""Prints each measurement as a row of Markdown. Name some parts to run only those: `python -m bench day refined`."""

import shutil
import statistics
import sys
from pathlib import Path

from bench import baseline
from bench.design import design_search, large_design
from bench.families import FAMILIES, distribution_instance, provisioning_instance
from bench.joint import joint_families, joint_optima, joint_scale
from bench.laws import more_hardware
from bench.loaded import full_links, ten_times
from bench.measure import PAPER, SHARED, WORK, Rows, distribute_in_process, highs, quesat, run, save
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
        plans = [quesat("provision", save(name, provisioning_instance(family, seed, places))) for seed in range(1, 6)]
        worst, slowest = max(plan.result["gap"] for plan in plans), max(plan.seconds for plan in plans)
        yield f"`refined`, {name}, worst of 5 seeds", f"{1 - worst:.2%} of its bound, {slowest:.1f} s"
        if (path := SHARED / "cases" / "bench" / f"{name}.json").exists():
            plan, rounded = quesat("provision", path), quesat("provision", path, "--algorithm", "deterministic")
            figures = f"{plan.result['value']:,.0f}: {1 - plan.result['gap']:.2%} of its bound, {plan.seconds:.1f} s"
            yield (
                f"`refined`, {path.name}",
                f"{figures} (`deterministic` {1 - rounded.result['gap']:.1%}, {rounded.seconds:.1f} s)",
            )


def against_highs(path: Path) -> tuple[str, str]:
    theirs, optimum = highs("distribute", path)
    ours, whole = distribute_in_process(path), quesat("distribute", path, repeats=5)
    difference = abs(whole.result["total_rate"] / optimum - 1)
    speed = f"{1000 * ours:.1f} ms against {theirs:.1f} s: {theirs / ours:.0f}×"
    speed += f" ({theirs / whole.seconds:.0f}× as a whole process)"
    return f"`distribute`, {path.name}", f"{speed}; optima differ by {difference:.0e}"


def distribute() -> Rows:
    yield against_highs(save("scattered-35-15", distribution_instance(35, 15, seed=1, side_km=400)))
    sparse = quesat("distribute", save("sparse", distribution_instance(200, 100, seed=1, side_km=600, neighbours=3)))
    yield "`distribute`, 200 nodes on a sparse map, 100 pairs", f"{sparse.seconds:.2f} s"
    for path in (SHARED / "cases" / "distribute" / "mesh-35-15.json", SHARED / "cases" / "bench" / "mesh-100-100.json"):
        if path.exists():
            yield against_highs(path)


def starlink() -> Rows:
    catalogue = SHARED / "data" / "tle" / "starlink.tle"
    if not catalogue.exists():
        yield "Starlink", f"skipped: there is no {catalogue}"
        return
    cities = next((SHARED / "data" / "ground").glob("*top_100.basic.txt"))
    (scenario := WORK / "orbit.toml").write_text(
        "time.duration_s = 5700\ndemand = { pairs = 200, total_per_hour = 4e6 }"
    )
    orbit = run(scenario, f"constellation.catalogue={catalogue}", f"ground.stations={cities}")
    gap = orbit.result["provisioning"]["gap"]
    yield (
        "Starlink, 100 stations, 200 pairs, one orbit",
        f"{orbit.seconds:.1f} s ({orbit.processor_seconds:.1f} s of processor time), "
        f"{orbit.megabytes:.0f} MB, gap {gap:.2%}",
    )


def demand_aware() -> Rows:
    for objective, metric in (("demand", "served_share"), ("fair", "least_share")):
        means = []
        for keys in ((), ("planner.provisioning=refined", "planner.demand_aware=true")):
            runs = [run(PAPER, f"seed={seed}", f"planner.objective={objective}", *keys) for seed in range(1, 11)]
            means.append(statistics.mean(one.result[metric] for one in runs))
        figures = f"`{metric}` {means[1]:.3f} against {means[0]:.3f}: {means[1] / means[0] - 1:+.1%}"
        yield (
            f"Demand-aware against `deterministic`, `{objective}`, 10 seeds",
            f"{figures}; {runs[-1].seconds:.1f} s a day",
        )


ALL = (
    day,
    duration,
    refined,
    distribute,
    full_links,
    ten_times,
    starlink,
    demand_aware,
    joint_optima,
    noisy_optima,
    more_hardware,
    waiting_chains,
    waiting_cost,
    joint_families,
    joint_scale,
    everything_on,
    trusted_optima,
    trusted_years,
    design_search,
    large_design,
    risky_designs,
)
PARTS = {part.__name__: part for part in ALL}


def main() -> None:
    shutil.rmtree(WORK, ignore_errors=True)
    WORK.mkdir()
    print("| Work | Measured |\n|---|---|")
    for name in sys.argv[1:] or PARTS:
        for work, measured in PARTS[name]():
            print(f"| {work} | {measured} |", flush=True)


if __name__ == "__main__":
    main()
