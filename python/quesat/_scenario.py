import json
from collections.abc import Mapping
from typing import Any

from quesat import _core
from quesat._bridge import FilePath
from quesat._values import to_setting


class Scenario:
    """The settings of a run, read and changed by dotted key: `scenario["constellation.lens_sets"] = 4`.

    With no file, every key is at its default; `None` puts one back. A wrong key or value raises `InputError` at once.
    """

    __iter__ = None  # or Python would try the keys 0, 1...

    def __init__(self, file: FilePath | None = None) -> None:
        self._core = _core.Scenario.preset("default") if file is None else _core.Scenario.load(file)

    @classmethod
    def preset(cls, name: str) -> "Scenario":
        """Returns one of the scenarios that `quesat init` prints, such as "paper"."""
        scenario = cls()
        scenario._core = _core.Scenario.preset(name)
        return scenario

    def __getitem__(self, key: str) -> Any:
        """The key's value as plain data; None if it is not set, or "none" if a named set would have set it."""
        return json.loads(self._core.get(key))

    def __setitem__(self, key: str, value: object) -> None:
        self._core.set(key, to_setting(key, value))

    def changed(self, keys: Mapping[str, object]) -> "Scenario":
        """Returns a copy with these dotted keys set."""
        other = Scenario()
        other._core = _core.Scenario(self._core)
        for key, value in keys.items():
            other[key] = value
        return other

    def __getstate__(self) -> object:
        return self._core.freeze()

    def __setstate__(self, frozen: "_core.Frozen") -> None:
        self._core = _core.Scenario.thaw(frozen)

    def __copy__(self) -> "Scenario":
        return self.changed({})

    def __deepcopy__(self, _memo: object) -> "Scenario":
        return self.changed({})

    def to_toml(self) -> str:
        """Returns the text of a scenario file that has every key, with its meaning as a comment."""
        return self._core.to_toml()
