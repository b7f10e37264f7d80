"""Takes Python's functions to the core, brings its warnings back, and keeps Ctrl-C working while it runs."""

import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeAlias, TypeVar

from quesat import _core
from quesat._values import to_json

Document: TypeAlias = dict[str, Any]
FilePath: TypeAlias = str | os.PathLike[str]
Progress: TypeAlias = Callable[[float], object]
Stage: TypeAlias = Callable[..., Any]
T = TypeVar("T")


class QuesatWarning(UserWarning):
    """Something that a result assumed, skipped or left out. The result's `summary["warnings"]` has it too."""


def warn(messages: Iterable[str]) -> None:
    """At the line of the caller's own code."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == "quesat":
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, QuesatWarning, stacklevel=level)


def through_json(stage: Stage | None) -> Callable[[str], str] | None:
    if stage is not None and not callable(stage):
        raise _core.InputError(f"your own stage must be a function, not {stage!r}; keys choose the built-in planners")
    return None if stage is None else lambda instance: to_json(stage(json.loads(instance)), "your answer")


def interruptible(work: Callable[[_core.Stop], T]) -> T:
    """Only the main thread hears Ctrl-C, so it waits while another does the work."""
    stop = _core.Stop()
    with ThreadPoolExecutor(1) as pool:
        # A pool does not wait for a thread whose start was interrupted, so start it before it has work.
        pool.submit(lambda: None).result()
        try:
            future = pool.submit(work, stop)
            while not wait([future], timeout=0.1).done:
                pass
        finally:
            stop.request()
    return future.result()
