from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from quesat import _core
from quesat._bridge import FilePath, Progress, Stage, interruptible, through_json
from quesat._results import Result, written_to
from quesat._scenario import Scenario

if TYPE_CHECKING:
    import pandas


def run(
    scenario: Scenario | FilePath,
    keys: Mapping[str, object] | None = None,
    *,
    out: FilePath | None = None,
    threads: int = 0,
    report: bool = True,
    provision: Stage | None = None,
    distribute: Stage | None = None,
    progress: Progress | None = None,
) -> Result:
    """Plans and simulates a scenario, like `quesat run`. Other threads go on meanwhile, and Ctrl-C stops it.

    Args:
        scenario: A scenario, or its file.
        keys: Dotted keys to set for this run only.
        out: The result folder. With none, the files last as long as the result.
        threads: The most to use; 0 is one for each core.
        report: Whether to write report.html.
        provision: Your own stage one. It is called once, with the instance of the whole run, and returns a list of
            `{"request": id, "satellites": [id, ...]}`.
        distribute: Your own stage two. It is called with an instance whenever lightpaths or demands change, and returns
            `{"deliveries": [...], "generation": [...], "swaps": [...]}`.
        progress: Called with the share done.

    Raises:
        InputError: The scenario is bad, or your own stage broke a limit.
    """
    settings = (scenario if isinstance(scenario, Scenario) else Scenario(scenario)).changed(keys or {})
    stages = through_json(provision), through_json(distribute)

    def write(folder: Path) -> str:
        return interruptible(lambda stop: _core.run(settings._core, folder, threads, report, progress, *stages, stop))

    return written_to(out, Result, write)


def compare(
    scenario: Scenario | FilePath,
    keys: Mapping[str, object] | None = None,
    *,
    provision: Stage | None = None,
    distribute: Stage | None = None,
) -> pandas.DataFrame:
    """Runs your own stage, as `run` takes it, and each built-in planner, on the same pairs, demand and weather.

    Returns a row for each, with the metrics, the lightpaths' `value`, and the least `bound` that any planner proved.
    The built-in rows have the optimal stage two.
    """
    import pandas

    results = {}
    if provision is not None or distribute is not None:
        results["yours"] = run(scenario, keys, report=False, provision=provision, distribute=distribute).summary
    for planner in ("refined", "deterministic", "randomized", "none"):
        results[planner] = run(scenario, {**(keys or {}), "planner.provisioning": planner}, report=False).summary
    metrics = ["planned_per_slot", "delivered_per_slot", "satisfaction", "served_share", "least_share"]
    table = pandas.DataFrame(
        [[summary[name] for name in metrics] for summary in results.values()], index=list(results), columns=metrics
    )
    table["value"] = [summary["provisioning"]["value"] for summary in results.values()]
    table["bound"] = min(summary["provisioning"]["bound"] for summary in results.values())
    return table
