"""Fails if a folder of src/ includes from a folder that comes after it, or a public header from any."""

import re
import sys
from pathlib import Path

LAYERS = [
    "core",
    "orbit",
    "optics",
    "network",
    "provision",
    "distribute",
    "protocol",
    "formats",
    "scenario",
    "study",
    "report",
    "cli",
]
ROOT = Path(__file__).resolve().parent.parent


def upward_includes(path: Path, allowed: list[str]) -> list[str]:
    folders = re.findall(r'^#include "(\w+)/', path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return [
        f"{path.relative_to(ROOT)}: includes from {folder}/" for folder in folders if folder not in ["quesat", *allowed]
    ]


def main() -> int:
    faults = [fault for path in (ROOT / "include").rglob("*.h") for fault in upward_includes(path, [])]
    for path in sorted((ROOT / "src").rglob("*.*")):
        if ".test." not in path.name and ".perf." not in path.name:
            layer = path.relative_to(ROOT / "src").parts[0]
            faults += upward_includes(path, LAYERS[: LAYERS.index(layer) + 1])
    print("\n".join(faults) or "includes run one way")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
