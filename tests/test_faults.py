"""Joint planning and the design search under signals, a full disk, odd numbers of threads and sizes past a limit."""

import resource
import signal
import subprocess
import time

import pytest

from support import EXAMPLES, PAPER, PROGRAM, call, json_of, refusal_of, sets, tables_in, without_timing

JOINT = EXAMPLES / "dense-shell.toml"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_joint_planning_keeps_the_earlier_result(run, number):
    run(PAPER, "time.duration_s=60")
    before = tables_in(run.out)
    words = [PROGRAM, "run", JOINT, *sets("time.duration_s=1e6"), "--out", run.out]
    with subprocess.Popen(words, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        while process.poll() is None and len(list(run.out.rglob("timeseries.csv"))) < 2:
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait() == -number
    assert (tables_in(run.out), len(list(run.out.iterdir()))) == (before, len(before))


def test_a_search_on_a_full_disk_stops_and_then_resumes(write, tmp_path):
    text = f'scenario = "{PAPER}"\nset.time.duration_s = 600\ngrid.constellation.lens_sets = [1, 2, 4, 8]\n'
    words = ["design", write("study.toml", text + "require.planned_per_slot = 9"), "--out", tmp_path / "out"]
    done = call(*words, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert (done.returncode, "cannot be written" in done.stderr) == (1, True)
    assert not (tmp_path / "out" / "design.json").exists()
    assert json_of(*words) == json_of(*words[:-1], tmp_path / "fresh")


@pytest.mark.parametrize("architecture", ["relay", "dual_downlink"])
def test_one_two_and_seven_threads_plan_alike(run, architecture):
    keys = ["time.duration_s=300", "planner.effort=0.1", "ground.telescopes=2", "lightpaths.setup_s=10"]
    keys.append(f"lightpaths.architecture={architecture}")
    one, two, seven = (without_timing(run(JOINT, *keys, threads=count)) for count in (1, 2, 7))
    assert one == two == seven


@pytest.mark.parametrize(
    ("key", "message"), [("ground.telescopes=17", "1..16"), ("fidelity.purification_rounds=7", "0..6")]
)
def test_a_new_size_has_its_limit(key, message):
    assert message in refusal_of("run", JOINT, *sets(key))


def test_an_endless_cloud_file_is_refused():
    assert "limit of 256 MB" in refusal_of("run", PAPER, *sets("ground.cloud_file=/dev/zero"))
