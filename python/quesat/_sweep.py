from collections.abc import Mapping
from pathlib import Path
from typing import Any

from quesat import _core
from quesat._bridge import FilePath, Progress, interruptible, to_setting
from quesat._cluster import run_at_address, run_on
from quesat._results import StudyResult, written_to


def sweep(
    study: FilePath,
    keys: Mapping[str, object] | None = None,
    *,
    out: FilePath | None = None,
    client: Any = None,
    threads: int = 0,
    report: bool = True,
    progress: Progress | None = None,
) -> StudyResult:
    """Does a study's runs, like `quesat sweep`. A run that fails is recorded in the result, and raises nothing.

    Args:
        study: The study's file.
        keys: Dotted keys to set in its base scenario.
        out: The result folder. Runs that it already has are not done again. With none, nothing can be resumed.
        client: A `distributed.Client`, or a scheduler's address, to do the runs on Dask. Input files travel with them.
        threads: The most to use without a client; 0 is one for each core.
        report: Whether to write report.html.
        progress: Called with the share done.
    """

    def write(folder: Path) -> str:
        work = _core.Sweep(study, [(key, to_setting(value)) for key, value in (keys or {}).items()], folder, report)
        if client is None:
            interruptible(lambda stop: work.execute(work.pending(), threads, progress, stop))
        else:
            (run_at_address if isinstance(client, str) else run_on)(work, work.pending(), client, progress)
        return work.finish()

    return written_to(out, StudyResult, write)
