"""Times the program, and HiGHS on the programs that it writes."""

import json
import os
import resource
import statistics
import subprocess
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import highspy

from bench.families import Document

Rows = Iterator[tuple[str, str]]
ROOT = Path(__file__).resolve().parent.parent
PROGRAM = ROOT / "build" / "bin" / "quesat"
WORK = ROOT / "build" / "bench" / str(os.getpid())
PAPER = ROOT / "examples" / "paper.toml"
SHARED = ROOT.parent / "shared"
SEEDS = range(1, 6)


@dataclass
class Measured:
    seconds: float
    processor_seconds: float
    megabytes: float
    result: Document


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def quesat(*words: object, repeats: int = 1, program: Path = PROGRAM) -> Measured:
    """The whole process: the median time, and the peak memory."""
    times, processor_times = [], []
    for _ in range(repeats):
        began, used = time.perf_counter(), children_seconds()
        done = subprocess.run(
            ["/usr/bin/time", "-f", "%M", program, *map(str, words), "--json"],
            capture_output=True,
            text=True,
            check=True,
        )
        times.append(time.perf_counter() - began)
        processor_times.append(children_seconds() - used)
    megabytes = int(done.stderr.split()[-1]) / 1024
    return Measured(statistics.median(times), statistics.median(processor_times), megabytes, json.loads(done.stdout))


def run(scenario: Path, *assignments: str, repeats: int = 1, program: Path = PROGRAM) -> Measured:
    sets = [word for assignment in assignments for word in ("--set", assignment)]
    return quesat("run", scenario, "--out", WORK / "results", *sets, repeats=repeats, program=program)


def distribute_in_process(instance: Path) -> float:
    command = [str(PROGRAM.with_name("quesat_perf")), "--benchmark_format=json", str(instance)]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return float(report["benchmarks"][0]["real_time"]) / 1000


def save(name: str, instance: Document) -> Path:
    path = WORK / f"{name}.json"
    path.write_text(json.dumps(instance))
    return path


def highs(*words: object) -> tuple[float, float]:
    """The solve time of HiGHS's faster method on a command's program, reading it excluded; and the optimum."""
    quesat(*words, "--write-program", WORK / "program.mps")
    best = (1e9, 0.0)
    for method in ("ipm", "simplex"):
        solver = highspy.Highs()  # type: ignore[no-untyped-call]
        solver.setOptionValue("output_flag", False)
        solver.readModel(str(WORK / "program.mps"))
        solver.setOptionValue("solver", method)
        solver.setOptionValue("time_limit", best[0])
        began = time.perf_counter()
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            best = min(best, (time.perf_counter() - began, solver.getObjectiveValue()))
    if best[0] == 1e9:
        raise RuntimeError(f"HiGHS found no optimum for {words}")
    remark = (WORK / "program.mps").read_text()[:300].splitlines()[1]
    return best[0], best[1] / (float(remark.split()[-1]) if remark.startswith("*") else 1)
