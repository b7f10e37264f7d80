import contextlib
import os
import tomllib
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from quesat import _core
from quesat._algorithm import Algorithm
from quesat._bridge import FilePath, Progress, interruptible, warn
from quesat._cluster import client_at, run_on
from quesat._progress import ProgressOption, part_of, shown
from quesat._results import DesignResult, StudyResult, written_to
from quesat._scenario import Scenario
from quesat._values import to_setting


def _run_here(
    campaign: _core.Campaign, runs: list[int], threads: int, progress: Progress, algorithms: Mapping[str, Algorithm]
) -> None:
    own = [run for run in runs if algorithms and campaign.task(run).algorithm]
    # The caller's functions hold Python's lock, so their runs go one at a time.
    for index, run in enumerate(own):
        task = campaign.task(run)
        campaign.save(run, algorithms[task.algorithm]._execute(task, threads))
        part_of(progress, index, len(runs))(1)
    if built_in := sorted(set(runs) - set(own)):

        def report(share: float) -> object:
            return progress((len(own) + share * len(built_in)) / len(runs))

        interruptible(lambda stop: campaign.execute(built_in, threads, report, stop))


def _carry_out(
    campaign: _core.Campaign, client: Any, threads: int, progress: ProgressOption, algorithms: Mapping[str, Algorithm]
) -> str:
    connection = client_at(client) if isinstance(client, str) else contextlib.nullcontext(client)
    with connection as cluster, shown(progress) as show:

        def report(share: float) -> object:
            return show(campaign.progress(share))

        while runs := campaign.next_runs():
            if cluster is None:
                _run_here(campaign, runs, threads, report, algorithms)
            else:
                run_on(campaign, runs, cluster, report, algorithms)
    return campaign.finish()


def _assignments(keys: Mapping[str, object] | None) -> list[tuple[str, str]]:
    return [(key, to_setting(key, value)) for key, value in (keys or {}).items()]


def _source_of(study: FilePath | Mapping[str, object]) -> tuple[FilePath, str]:
    """A file, or else the text of one."""
    if isinstance(study, str | os.PathLike):
        return study, ""
    if not isinstance(study, Mapping):
        raise _core.InputError(f"study: expected a file or a dictionary, found {type(study).__name__}")
    plain = {key: tomllib.loads(one.to_toml()) if isinstance(one, Scenario) else one for key, one in study.items()}
    return "", "".join(f"{key} = {to_setting(key, value)}\n" for key, value in plain.items())


def _versions(algorithms: Mapping[str, Algorithm]) -> list[tuple[str, str]]:
    for name, algorithm in algorithms.items():
        if not name or not isinstance(algorithm, Algorithm):
            raise _core.InputError(f"algorithms: {name!r} must be a name for a quesat.Algorithm(provision=...)")
    return [(name, str(algorithm.version or uuid.uuid4())) for name, algorithm in algorithms.items()]


def sweep(
    study: FilePath | Mapping[str, object],
    keys: Mapping[str, object] | None = None,
    *,
    out: FilePath | None = None,
    client: Any = None,
    threads: int = 0,
    report: bool = True,
    progress: ProgressOption = None,
    algorithms: Mapping[str, Algorithm] | None = None,
) -> StudyResult:
    """Does a study's runs, like `quesat sweep`. A run that fails is recorded in the result, and draws a warning.

    Args:
        study: The study's file, or what it would hold as a dictionary. Its `scenario` may then be a `Scenario` too.
        keys: Dotted keys to set in its base scenario.
        out: The result folder. Runs that it already has are not done again. With none, nothing can be resumed.
        client: A `distributed.Client`, or a scheduler's address, to do the runs on Dask. Input files travel with them.
        threads: The most threads to use without a client; 0 is one for each core.
        report: Whether to write report.html.
        progress: Called with the share done. By default a terminal or a notebook shows a bar; False hides it.
        algorithms: Your own, by name. Each plans the study's variant of that name, or else becomes a new variant.
    """
    own = algorithms or {}

    def write(folder: Path) -> str:
        campaign = _core.Sweep(_source_of(study), _assignments(keys), _versions(own), folder, report)
        return _carry_out(campaign, client, threads, progress, own)

    result = written_to(out, StudyResult, write)
    warn([*result.summary["warnings"], *result.summary["failures"]])
    return result


def design(
    study: FilePath | Mapping[str, object],
    keys: Mapping[str, object] | None = None,
    *,
    out: FilePath | None = None,
    client: Any = None,
    threads: int = 0,
    report: bool = True,
    progress: ProgressOption = None,
    algorithms: Mapping[str, Algorithm] | None = None,
) -> DesignResult:
    """Finds the cheapest design in a study's grid that meets its requirements, like `quesat design`.

    The arguments are those of `sweep`.
    """
    own = algorithms or {}

    def write(folder: Path) -> str:
        campaign = _core.Design(_source_of(study), _assignments(keys), _versions(own), folder, report)
        return _carry_out(campaign, client, threads, progress, own)

    result = written_to(out, DesignResult, write)
    warn(result.summary["warnings"])
    return result
