"""Runs clang-tidy on every C++ unit of the build. A unit is checked again only when something that it includes from
the project, or the configuration, has changed. If files are named, it checks only the smallest unit that has each."""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "tidy"


def flags_by_unit() -> dict[Path, list[str]]:
    entries = json.loads((ROOT / "build" / "compile_commands.json").read_text())
    flags = {}
    for entry in entries:
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags[Path(entry["file"])] = [word for word in words if word.startswith(("-I", "-D", "-isystem", "-std"))]
    return {path: words for path, words in flags.items() if path.suffix == ".cc"}


@cache
def with_includes(path: Path) -> frozenset[Path]:
    names = re.findall(r'^#include "(.+?)"', path.read_text(), re.MULTILINE)
    places = (folder / name for name in names for folder in (path.parent, ROOT / "src", ROOT / "include"))
    return frozenset([path]).union(*(with_includes(place) for place in places if place.exists()))


def check(unit: Path, flags: list[str]) -> str:
    stamp = WORK / "_".join(unit.relative_to(ROOT).with_suffix(".passed").parts)
    inputs = [ROOT / ".clang-tidy", *sorted(with_includes(unit))]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return ""
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(unit), "--", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        return done.stdout or done.stderr
    stamp.write_text(digest)
    return ""


def main() -> int:
    WORK.mkdir(exist_ok=True)
    flags = flags_by_unit()
    if named := [ROOT / name for name in sys.argv[1:]]:
        smallest_first = sorted(flags, key=lambda unit: len(with_includes(unit)))
        chosen = {next((unit for unit in smallest_first if path in with_includes(unit)), None) for path in named}
        flags = {unit: words for unit, words in flags.items() if unit in chosen}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        findings = "".join(pool.map(check, flags, flags.values()))
    print(findings or f"clang-tidy: {len(flags)} units are clean")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
