"""Long joint runs beside release 0.2, which is built from the history. All times here are processor time."""

import subprocess
from pathlib import Path

from bench.joint import JOINT, PHYSICAL, PHYSICAL_DAY, starlink_orbit
from bench.measure import PAPER, ROOT, SHARED, Rows, run

COMMIT = "09b2adc"
SOURCE = ROOT / "build" / "release-0.2"
DAY_S = 86400


def build_release() -> Path:
    program = SOURCE / "build" / "bin" / "quesat"
    if not program.exists():
        SOURCE.mkdir(exist_ok=True)
        archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x"], cwd=SOURCE, input=archive, check=True)
        subprocess.run(["make", "build"], cwd=SOURCE, capture_output=True, check=True)
    return program


def long_runs() -> dict[str, tuple[Path, *tuple[str, ...]]]:
    atlantic = SOURCE / "examples" / "atlantic-key.toml"
    runs: dict[str, tuple[Path, *tuple[str, ...]]] = {
        "The Atlantic key, a week": (atlantic, f"time.duration_s={7 * DAY_S}"),
        "The Atlantic key, a year": (atlantic, f"time.duration_s={365 * DAY_S}"),
        "35 stations and 1,440 satellites, two hours": (PAPER, *PHYSICAL_DAY, JOINT, "time.duration_s=7200"),
        "35 stations and 1,440 satellites, a day": (PAPER, *PHYSICAL_DAY, JOINT),
    }
    if orbit := starlink_orbit():
        runs["Starlink and 100 stations, an orbit"] = (*orbit, *PHYSICAL, JOINT, "demand.total_per_hour=1e12")
    if (capitals := SHARED / "cases" / "missions" / "eight-capitals.toml").exists():
        runs["One satellite and eight stations, a year"] = (capitals, f"time.duration_s={365 * DAY_S}")
    return runs


def beside_release() -> Rows:
    earlier = build_release()
    for name, (scenario, *keys) in long_runs().items():
        then, now = run(scenario, *keys, program=earlier), run(scenario, *keys)
        yield (
            name,
            f"{now.processor_seconds:.1f} s against {then.processor_seconds:.0f} s: "
            f"{then.processor_seconds / now.processor_seconds:.1f}× faster, with "
            f"{now.result['joint']['value'] / then.result['joint']['value']:.1%} of the value; "
            f"{now.processor_seconds / now.seconds:.1f} cores, {now.megabytes:.0f} MB, "
            f"gap {now.result['joint']['gap']:.0%}",
        )
