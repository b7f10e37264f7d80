"""Past a limit comes a refusal, within a cap on memory and time; odd scenarios give numbers; faults are told truly."""

import ctypes
import json
import math
import os
import resource
import signal
import subprocess

import pytest

from support import EXAMPLES, PAPER, PROGRAM, ROOT, call, json_of, rows_of, sets, tables_in, text_of

BRIEF = sets("time.duration_s=600")


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


def stations(count):
    return "name,lat,lon\n" + "".join(f"s{index},{index % 80},{index % 179}\n" for index in range(count))


def instance_with(count):
    names = [{"id": str(index), "swap_success": 1} for index in range(count)]
    return json.dumps({"format": "quesat.distribution/1", "stations": names, "links": [], "demands": []})


HUGE_GRID = "".join(f"grid.{key} = {list(range(1, 1001))}\n" for key in ("demand.pairs", "fibre.channels"))
PAST_A_LIMIT = {
    "json nesting": ("distribute", "a.json", "[" * 10**6, "nested"),
    "toml nesting": ("run", "a.toml", "seed = " + "[" * 10**6, "nest"),
    "toml keys": ("run", "a.toml", "a." * 10**6 + "a = 1", "nested"),
    "xml nesting": ("check", "a.graphml", "<graphml>" + "<a>" * 10**5 + "</a>" * 10**5 + "</graphml>", "nested"),
    "satellites": (
        "run",
        "a.toml",
        "constellation.shells = [{ planes = 1000, satellites_per_plane = 1000 }]",
        "limit of 100000",
    ),
    "stations": ("run", "a.toml", 'ground.stations = "2001.csv"', "limit of 2000"),
    "stations of an instance": ("distribute", "a.json", instance_with(2001), "limit of 2000"),
    "pairs": ("run", "a.toml", 'ground.stations = "2000.csv"\ndemand.pairs = "all"', "limit of 20000"),
    "slots": ("run", "a.toml", "time = { duration_s = 1e9, slot_s = 0.001 }", "limit of 100000000"),
    "runs": ("sweep", "a.toml", f'scenario = "{PAPER}"\nseeds = 1000\n{HUGE_GRID}', "limit of 1000000"),
}


@pytest.mark.parametrize("size", PAST_A_LIMIT)
def test_past_a_limit_comes_a_refusal(write, tmp_path, size):
    command, name, text, message = PAST_A_LIMIT[size]
    for count in (2000, 2001):
        write(f"{count}.csv", stations(count))
    done = call(command, write(name, text), cwd=tmp_path, preexec_fn=capped)
    assert done.returncode == 2, done.stderr
    assert message in done.stderr
    assert name in done.stderr or ".csv" in done.stderr


@pytest.mark.parametrize("command", ["run", "sweep", "check", "provision", "distribute"])
def test_an_endless_file_is_refused(command):
    done = call(command, "/dev/zero", preexec_fn=capped)
    assert (done.returncode, "/dev/zero: larger than the limit of 256 MB" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    "keys",
    [
        ["ground.min_elevation_deg=90"],
        ["constellation.shells.planes=1"],
        ["constellation.shells.planes=1", "constellation.shells.satellites_per_plane=1"],
        ["constellation.shells=[]", "fibre.topology=none"],
        ["constellation.lens_loss=1"],
        ["demand.total_per_hour=0"],
        ["demand.total_per_hour=0", "planner.objective=fair"],
        ["demand.total_per_hour=0", "planner.objective=least_load"],
        ["fibre.distance_scale=0"],
        ["ground.swap_success=0"],
        ["ground.cloud_fraction=1"],
        ["lightpaths.source_rate=0", "fibre.channels=0"],
        ["memory.size=0", "memory.coherence_s=1e-9"],
        ["time.duration_s=605"],
    ],
    ids=" ".join,
)
@pytest.mark.parametrize("sky", [[], ["lightpaths.handover=exact", "optics.model=physical"]], ids=["paper", "real"])
def test_a_degenerate_scenario_gives_numbers_and_reasons(run, sky, keys):
    summary = run(PAPER, "time.duration_s=1200", *sky, *keys)
    assert all(pair.get("reason") for pair in summary["pairs"] if pair["delivered_per_slot"] == 0)
    for record in (summary, summary["provisioning"], *summary["pairs"]):
        assert {name for name, value in record.items() if value is None} <= {"fidelity", "reason"}
    for table in ("timeseries.csv", "pair_periods.csv"):
        for row in rows_of(run.out / table):
            assert all(math.isfinite(float(cell)) for name, cell in row.items() if name not in ("from", "to"))


@pytest.mark.parametrize("words", [["keys"], ["passes", PAPER], ["provision", EXAMPLES / "provisioning.json"]])
def test_output_that_cannot_be_written_is_a_failure(words):
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, *words], stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, "cannot be written" in done.stderr) == (1, True), done.stderr


def test_a_closed_pipe_is_quiet_and_loses_no_result(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    words = [PROGRAM, "run", PAPER, *BRIEF, "--out", tmp_path]
    done = subprocess.run(words, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")
    assert json.loads((tmp_path / "summary.json").read_text())["slots"] == 60


def test_a_folder_that_cannot_be_made_is_named(write):
    out = write("file", "") / "results"
    done = call("run", PAPER, *BRIEF, "--out", out)
    assert (done.returncode != 0, str(out) in done.stderr) == (True, True)


def test_a_sweep_on_a_full_disk_stops_and_then_resumes(write, tmp_path):
    study = write("study.toml", f'scenario = "{PAPER}"\nseeds = 2\nset.time.duration_s = 600')
    words = ["sweep", study, "--out", tmp_path / "out"]
    done = call(*words, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert (done.returncode, "cannot be written" in done.stderr) == (1, True)
    text_of(*words)
    assert [row["error"] for row in rows_of(tmp_path / "out" / "runs.csv")] == ["", ""]


def test_a_search_that_is_cut_short_proves_nothing():
    words = ["provision", ROOT / "tests" / "data" / "needs_branching.json", "--algorithm", "exact", "--effort", 0.1]
    optimum = json_of(*words)["value"]
    for step in range(30):
        plan = json_of(*words, "--time-limit-s", 0.01 * 1.12**step)
        assert plan["bound"] >= optimum * (1 - 1e-9)
        assert plan["warnings"] or plan["value"] == pytest.approx(optimum)


def without_roots_right_to_write():
    drop_from_bounding_set, override_permissions = 24, 1
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(drop_from_bounding_set, override_permissions, 0, 0, 0)


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_a_read_only_folder_is_named_and_keeps_its_results(write, tmp_path, command):
    source = PAPER if command == "run" else write("study.toml", f'scenario = "{PAPER}"')
    out = tmp_path / "out"
    text_of(command, source, *BRIEF, "--out", out)
    before = tables_in(out)
    out.chmod(0o555)
    if subprocess.run(["test", "-w", out], preexec_fn=without_roots_right_to_write, check=False).returncode == 0:
        pytest.skip("this user can write anywhere")
    done = call(command, source, *sets("time.duration_s=60"), "--out", out, preexec_fn=without_roots_right_to_write)
    assert (done.returncode, done.stdout, done.stderr) == (
        1,
        "",
        f"quesat: {out}: cannot be written: Permission denied\n",
    )
    assert tables_in(out) == before


@pytest.fixture
def with_idle(write, tmp_path):
    """An environment in which one function of the solvers returns at once, with nothing solved."""

    def environment(symbol):
        source = write("idle.cc", f'extern "C" int {symbol}() {{ return -1; }}')
        subprocess.run(["c++", "-shared", "-fPIC", source, "-o", tmp_path / "idle.so"], check=True)
        return os.environ | {"LD_PRELOAD": str(tmp_path / "idle.so")}

    return environment


def test_a_solver_that_fails_gives_no_result_and_keeps_the_earlier(with_idle, write, tmp_path):
    failing = with_idle("_ZN10ClpSimplex12initialSolveER8ClpSolve")
    keys = sets("time.duration_s=60", "planner.relaxation=arc", "demand.pairs=2")
    out = tmp_path / "out"
    text_of("run", PAPER, *keys, "--out", out)
    before = tables_in(out)
    done = call("run", PAPER, *keys, "--out", out, env=failing)
    assert (done.returncode, done.stdout, "Clp found no optimum" in done.stderr) == (1, "", True)
    assert tables_in(out) == before

    study = write("study.toml", f'scenario = "{PAPER}"\ngrid.planner.provisioning = ["deterministic", "none"]')
    assert call("sweep", study, *keys, "--out", tmp_path / "sweep", env=failing).returncode == 1
    failed, fine = rows_of(tmp_path / "sweep" / "runs.csv")
    assert ("Clp found no optimum" in failed["error"], failed["throughput"], fine["error"]) == (True, "", "")


def test_a_search_that_gives_up_proves_nothing(with_idle):
    words = ["provision", ROOT / "tests" / "data" / "needs_branching.json", "--algorithm", "exact", "--json"]
    plan = json.loads(call(*words, env=with_idle("_ZN8CbcModel14branchAndBoundEi")).stdout)
    assert "before it had proof" in plan["warnings"][0]
    assert plan["bound"] > json_of(*words[:-1])["bound"] >= plan["value"]
