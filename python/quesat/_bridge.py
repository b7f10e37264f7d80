"""Takes Python's values and functions to the core, and keeps Ctrl-C working while the core runs."""

import datetime
import json
import math
import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeAlias, TypeVar

from quesat import _core

Document: TypeAlias = dict[str, Any]
FilePath: TypeAlias = str | os.PathLike[str]
Progress: TypeAlias = Callable[[float], object]
Stage: TypeAlias = Callable[[Document], Any]
T = TypeVar("T")


def _plain(value: object) -> object:
    """Paths, numpy's values, data frames and any other iterable as text, numbers and lists."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        return value.to_dict("records")
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable):
        return list(value)
    raise _core.InputError(f"{value!r} is not a number, a text, a list or a dictionary")


def _to_toml(value: object) -> str:
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, bool | int | float | str):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_to_toml(str(key))} = {_to_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_to_toml, value)) + "]"
    return _to_toml(_plain(value))


def to_setting(value: object) -> str:
    return "default" if value is None else _to_toml(value)


def _place_of_nan(value: object, place: str) -> str | None:
    if isinstance(value, float):
        return None if math.isfinite(value) else f"{place.lstrip('.')}: {value} is not a finite number"
    if isinstance(value, dict):
        return next(filter(None, (_place_of_nan(item, f"{place}.{key}") for key, item in value.items())), None)
    if isinstance(value, list | tuple):
        return next(filter(None, (_place_of_nan(item, f"{place}[{i}]") for i, item in enumerate(value))), None)
    return None


def to_json(value: object, name: str) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except ValueError as error:
        raise _core.InputError(f"{name}: {_place_of_nan(value, '') or error}") from None


def through_json(stage: Stage | None) -> Callable[[str], str] | None:
    if stage is not None and not callable(stage):
        raise _core.InputError(f"your own stage must be a function, not {stage!r}; keys choose the built-in planners")
    return None if stage is None else lambda instance: to_json(stage(json.loads(instance)), "your answer")


def interruptible(work: Callable[[_core.Stop], T]) -> T:
    """Only the main thread hears Ctrl-C, so it waits while another does the work."""
    stop = _core.Stop()
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(work, stop)
            while not wait([future], timeout=0.1).done:
                pass
        finally:
            stop.request()
    return future.result()
