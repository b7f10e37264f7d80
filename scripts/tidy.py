"""Runs clang-tidy on every C++ file of the build.

Most of its time goes on the standard headers, so the files of a folder are checked together, as one unit; names
private to a file must therefore be unique in its folder. A unit is checked again only when it, a header or the
configuration has changed.
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "tidy"


def flags_by_file() -> dict[Path, list[str]]:
    entries = json.loads((ROOT / "build" / "compile_commands.json").read_text())
    flags = {}
    for entry in entries:
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags[Path(entry["file"])] = [word for word in words if word.startswith(("-I", "-D", "-isystem", "-std"))]
    return {path: words for path, words in flags.items() if path.suffix == ".cc"}


def check(name: str, files: list[Path], flags: list[str], headers: bytes) -> str:
    unit = WORK / f"{name}.cc"
    stamp = unit.with_suffix(".passed")
    digest = hashlib.sha256(b"".join([headers, *(path.read_bytes() for path in files)])).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return ""
    unit.write_text("".join(f'#include "{path}"  // NOLINT(bugprone-suspicious-include)\n' for path in files))
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(unit), "--", *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        return done.stdout or done.stderr
    stamp.write_text(digest)
    return ""


def main() -> int:
    WORK.mkdir(exist_ok=True)
    flags = flags_by_file()
    units: dict[str, list[Path]] = defaultdict(list)
    for path in sorted(flags):
        units["_".join(path.parent.relative_to(ROOT).parts) + "".join(path.suffixes[:-1]).replace(".", "_")].append(
            path
        )
    shared = [ROOT / ".clang-tidy", *sorted(ROOT.glob("include/**/*.h")), *sorted(ROOT.glob("src/**/*.h"))]
    headers = b"".join(path.read_bytes() for path in shared)

    def check_unit(name: str) -> str:
        unit_flags = list(dict.fromkeys(flag for path in units[name] for flag in flags[path]))
        return check(name, units[name], unit_flags, headers)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        findings = "".join(pool.map(check_unit, units))
    print(findings or f"clang-tidy: {len(flags)} files are clean")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
