"""Long joint runs beside release 0.2, which is built from the history. All times here are processor time."""

import subprocess
from pathlib import Path

from bench.joint import JOINT, PHYSICAL, PHYSICAL_DAY, starlink_orbit
from bench.measure import PAPER, PROGRAM, ROOT, SEEDS, SHARED, Rows, run

COMMIT = "09b2adc"
SOURCE = ROOT / "build" / "release-0.2"
DAY_S = 86400
# Five seeds of the runs that take the release longer than this would double the whole benchmark.
LONGEST_REPEATED_S = 100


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
        runs = []
        for seed in SEEDS:
            then, now = (run(scenario, *keys, f"seed={seed}", program=program) for program in (earlier, PROGRAM))
            runs.append((then, now))
            if runs[0][0].processor_seconds > LONGEST_REPEATED_S:
                break
        then, now = min(runs, key=lambda both: both[0].processor_seconds / both[1].processor_seconds)
        value = min(new.result["joint"]["value"] / old.result["joint"]["value"] for old, new in runs)
        yield (
            f"{name}, {f'worst of {len(runs)} seeds' if len(runs) > 1 else 'one seed'}",
            f"{now.processor_seconds:.1f} s against {then.processor_seconds:.0f} s: "
            f"{then.processor_seconds / now.processor_seconds:.1f}× faster, with {value:.1%} of the value; "
            f"{now.processor_seconds / now.seconds:.1f} cores, {now.megabytes:.0f} MB, "
            f"gap {now.result['joint']['gap']:.0%}",
        )
