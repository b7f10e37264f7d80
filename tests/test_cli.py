import json
import os
import pty
import re
import resource
import signal
import subprocess
import time

import pytest

from support import EXAMPLES, PAPER, PROGRAM, call, json_of, refusal_of, rows_of, sets, text_of

BRIEF = sets("time.duration_s=600")


def contents_of(folder):
    return {path.relative_to(folder): path.read_bytes() if path.is_file() else None for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[time]\nslot_s = -1", "bad.toml:2: time.slot_s: -1 is outside"),
        ("[time]\n\nduration_s = nan", "bad.toml:3: time.duration_s: nan is not a finite number"),
        ("[time]\nduration_s = 5", "bad.toml:2: time.duration_s: a run of 5 s is shorter than one slot"),
        (
            "[constellation]\nlens_set = 4",
            "bad.toml:2: constellation.lens_set: unknown key; did you mean 'constellation.lens_sets'?",
        ),
        ("[fiber]\nchannels = 4", "did you mean 'fibre'?"),
        ("[ground]\nlens_sets = 4", "did you mean 'constellation.lens_sets'?"),
        ("[constellation]\nlens_sets = 2.5", "expected a whole number"),
        ("[memory]\nsize = 2.5", "expected a whole number"),
        ("[constellation]\nlens_loss = [0.5, 0.1]", "the low end 0.5 is above the high end 0.1"),
        (
            "[constellation]\nshells = [{ plains = 3 }]",
            "constellation.shells[0].plains: unknown key; did you mean 'planes'?",
        ),
        (
            "[constellation]\nshells = []\ncatalogue = 'x.tle'",
            "bad.toml:3: constellation.catalogue: this takes the place of",
        ),
        ("[constellation]\ncatalogue = 'x.tle'", "x.tle: cannot be read: No such file"),
        (
            "[ground]\nstations = ['Paris',\n 'Lodnon']",
            "bad.toml:3: ground.stations[1]: unknown city 'Lodnon'; did you mean 'London'?",
        ),
        ("[ground]\nstations = ['Paris', 'paris']", "listed twice"),
        ("[demand]\npairs = 46", "46 pairs are asked for, but 10 users make only 45"),
        ("[demand]\npairs = [['Paris', 'Rome']]", "'Rome' is not one of the scenario's stations"),
        ("[planner]\nobjective = 'fiar'", "'fiar' is not one of throughput"),
        ("[fibre]\ntopology = 'mash'", "did you mean 'mesh'?"),
        ("seed = 1\n[time", "bad.toml:2: not valid TOML"),
        ("format = 'quesat.scenario/9'", "expected 'quesat.scenario/1'"),
    ],
)
def test_a_bad_scenario_names_the_place_and_the_cause(write, tmp_path, text, message):
    assert message in refusal_of("run", write("bad.toml", text), "--out", tmp_path / "out")
    assert [path.name for path in tmp_path.iterdir()] == ["bad.toml"]


@pytest.mark.parametrize(
    ("command", "old", "new", "message"),
    [
        (
            "provision",
            '["west", "north"]',
            '["west", "nort"]',
            "bad.json:11: links[0][1]: there is no satellite 'nort'; did you mean 'north'?",
        ),
        ("provision", "0.97", "1.97", "bad.json:6: satellites[0].survival: 1.97 is outside 0..1"),
        ("provision", "0.97", "NaN", "bad.json:6: not valid JSON"),
        ("provision", '"end": 60', '"end": 0', "requests[0]: end 0 is not after start 0"),
        ("provision", '"id": "north"', '"id": "west"', "another satellite has the id 'west'"),
        ("provision", "provisioning/1", "distribution/1", "expected 'quesat.provisioning/1'"),
        (
            "distribute",
            '"to": "B", "capacity"',
            '"to": "Z", "capacity"',
            "bad.json:9: links[0].to: there is no station 'Z'",
        ),
        ("distribute", '"rate": 2.0', '"rat": 2.0', "demands[0].rat: unknown key; did you mean 'rate'?"),
        ("distribute", '"rate": 2.0', '"rate": 1e999', "bad.json:13: not valid JSON"),
        ("distribute", '"to": "C", "rate"', '"to": "A", "rate"', "it joins 'A' to itself"),
    ],
)
def test_a_bad_instance_names_the_place_and_the_cause(write, command, old, new, message):
    good = (EXAMPLES / {"provision": "provisioning.json", "distribute": "distribution.json"}[command]).read_text()
    assert message in refusal_of(command, write("bad.json", good.replace(old, new)))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "Subcommands"),
        (["run"], "SCENARIO is required"),
        (["run", "absent.toml"], "absent.toml: cannot be read"),
        (["run", PAPER, "--set", "seed"], "expected KEY=VALUE"),
        (["run", PAPER, "--set", "time.slot=5"], "--set: time.slot: unknown key; did you mean 'time.slot_s'?"),
        (["run", PAPER, "--set", "constellation.shells.3.planes=5"], "the list has no item 3"),
        (["provision", EXAMPLES / "provisioning.json", "--threshold", "nan"], "threshold: nan is not a finite number"),
        (["init", "nonsense"], "nonsense"),
    ],
)
def test_bad_usage(words, message):
    assert message in refusal_of(*words)


def test_every_command_has_help_and_speaks_to_people_and_programs(tmp_path):
    assert text_of("--version").startswith("quesat 0.")
    for words, kind, phrase in [
        (["run", PAPER, *BRIEF, "--out", tmp_path / "out"], "summary", "Fibre alone"),
        (["init"], "init", "[planner]"),
        (["keys"], "keys", "lens_sets"),
        (["check", PAPER], "check", "150 satellites"),
        (["passes", PAPER, *BRIEF], "passes", "station,satellite,rise_utc,set_utc,peak_elevation_deg"),
        (["provision", EXAMPLES / "provisioning.json"], "lightpaths", "west north east"),
        (["distribute", EXAMPLES / "distribution.json"], "plan", "short of demand"),
    ]:
        assert "--json" in text_of(words[0], "--help")
        assert json_of(*words)["format"] == f"quesat.{kind}/1"
        assert phrase in text_of(*words)


def test_set_reaches_into_shells_and_replaces_rival_keys():
    assert json_of("check", PAPER, *sets("constellation.shells[0].planes=4"))["satellite_count"] == 60
    assert json_of("check", PAPER, *sets(f"constellation.catalogue={EXAMPLES / 'catalogue' / 'sky.tle'}"))["shells"]


def test_a_rerun_replaces_its_own_files_and_no_others(tmp_path):
    text_of("run", EXAMPLES / "catalogue" / "scenario.toml", *BRIEF, "--out", tmp_path)
    (tmp_path / "figure.png").write_text("mine")
    summary = json_of("run", PAPER, *BRIEF, "--out", tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted([*summary["files"], "figure.png"])


@pytest.mark.parametrize("name", ["scenario.toml", "summary.json", "pairs.csv"])
def test_a_file_that_is_not_ours_is_never_overwritten(write, tmp_path, name):
    write(name, '{"mine": true}')
    assert "left alone" in refusal_of("run", PAPER, *BRIEF, "--out", tmp_path)
    assert "is a file" in refusal_of("run", PAPER, *BRIEF, "--out", tmp_path / name)
    assert list(contents_of(tmp_path).values()) == [b'{"mine": true}']


def test_a_failed_write_keeps_earlier_results(tmp_path):
    text_of("run", PAPER, *BRIEF, "--out", tmp_path / "out")
    before = contents_of(tmp_path)
    done = call(
        "run",
        PAPER,
        "--out",
        tmp_path / "out",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50000, 50000)),
    )
    assert (done.returncode, "cannot be written" in done.stderr) == (1, True)
    assert contents_of(tmp_path) == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_nothing(tmp_path, number):
    command = [PROGRAM, "run", PAPER, *sets("time.duration_s=1e8"), "--out", tmp_path / "out"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as process:
        while process.poll() is None and not list(tmp_path.rglob("timeseries.csv")):
            time.sleep(0.01)
        process.send_signal(number)
        assert process.wait() == -number
    assert contents_of(tmp_path) == {}


def test_progress_shows_on_a_terminal_only(tmp_path):
    words = ["run", PAPER, *BRIEF, "--out", tmp_path, "--json"]
    assert call(*words).stderr == ""
    screen, terminal = pty.openpty()
    done = subprocess.run([PROGRAM, *words], stdout=subprocess.PIPE, stderr=terminal, check=True)
    assert b"#] 100%" in os.read(screen, 10000)
    assert json.loads(done.stdout)["slots"] == 60


def test_a_strange_name_stays_text(run, write):
    names = ["=1+1", 'a,"b"\\']
    stations = [f"{{ name = '{name}', latitude_deg = {i}, longitude_deg = 0 }}" for i, name in enumerate(names)]
    summary = run(write("odd.toml", f"[time]\nduration_s = 600\n[ground]\nstations = [{', '.join(stations)}]"))
    assert [row["name"] for row in rows_of(run.out / "stations.csv")] == ["'=1+1", names[1]]
    assert run(run.out / "scenario.toml")["pairs"] == summary["pairs"]


def test_the_library_example_runs():
    done = subprocess.run([PROGRAM.with_name("quesat_example")], capture_output=True, text=True, check=True)
    assert "planned over A-B-C: 4.5" in done.stdout


def test_every_key_can_be_put_back_to_its_default():
    lines = re.findall(r"^(?:\[(\w+)\]|(# )?(\w+) = (.*))$", text_of("init"), flags=re.MULTILINE)
    section, keys, examples = "", [], []
    for heading, is_unset, name, value in lines[1:]:
        section = f"{heading}." if heading else section
        keys += [section + name] if name else []
        examples += [f"{section}{name}={value}"] if is_unset else []
    assert keys == [key["name"] for key in json_of("keys")["keys"]]
    assert len(examples) > 10
    assert text_of("init", "micius", *sets(*examples, *(f"{key}=default" for key in keys))) == text_of("init")
