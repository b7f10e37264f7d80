"""Fails if a folder of src/ includes from one that comes after it, or opens a namespace that is not its own."""

import re
import sys
from pathlib import Path

LAYERS = [
    "core",
    "lp",
    "orbit",
    "optics",
    "network",
    "provisioning",
    "distribution",
    "protocol",
    "formats",
    "settings",
    "world",
    "planning",
    "trusted",
    "engine",
    "output",
    "study",
    "inspect",
    "api",
    "cli",
]
WITHOUT_NAMESPACE = ("main.cc", "vectorised.h")
ROOT = Path(__file__).resolve().parent.parent


def upward_includes(path: Path, allowed: list[str]) -> list[str]:
    folders = re.findall(r'^#include "(\w+)/', path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return [
        f"{path.relative_to(ROOT)}: includes from {folder}/" for folder in folders if folder not in ["quesat", *allowed]
    ]


def foreign_namespaces(path: Path, layer: str) -> list[str]:
    """`quesat` itself is for what the public headers name."""
    opened = re.findall(
        r"^(?:namespace quesat::|inline namespace )(\w+)", path.read_text(encoding="utf-8"), flags=re.MULTILINE
    )
    if not opened and layer != "api" and path.name not in WITHOUT_NAMESPACE:
        return [f"{path.relative_to(ROOT)}: is not in the namespace quesat::{layer}"]
    return [f"{path.relative_to(ROOT)}: opens the namespace quesat::{name}" for name in opened if name != layer]


def main() -> int:
    faults = [fault for path in (ROOT / "include").rglob("*.h") for fault in upward_includes(path, [])]
    for path in sorted((ROOT / "src").rglob("*.*")):
        if ".test." not in path.name and ".perf." not in path.name:
            layer = path.relative_to(ROOT / "src").parts[0]
            faults += upward_includes(path, LAYERS[: LAYERS.index(layer) + 1]) + foreign_namespaces(path, layer)
    print("\n".join(faults) or "includes run one way, and namespaces match folders")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
