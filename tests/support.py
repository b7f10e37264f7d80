import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("QUESAT_PROGRAM", ROOT / "build" / "bin" / "quesat"))
EXAMPLES = ROOT / "examples"
PAPER = EXAMPLES / "paper.toml"
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.exists(), reason="the public data in ../shared is absent")


def call(*words, **options):
    return subprocess.run([PROGRAM, *map(str, words)], capture_output=True, text=True, check=False, **options)


def text_of(*words):
    done = call(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def json_of(*words):
    return json.loads(text_of(*words, "--json"))


def refusal_of(*words):
    done = call(*words)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    return done.stderr


def sets(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def without_timing(summary):
    return {key: value for key, value in summary.items() if key != "timing"}


def tables_in(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}
