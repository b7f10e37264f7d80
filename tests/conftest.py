import itertools
import os

import pytest

from support import ROOT, json_of, sets

# For the Python processes that tests start.
os.environ["PYTHONPATH"] = str(ROOT / "build" / "python")


@pytest.fixture
def write(tmp_path):
    def write_file(name, text):
        path = tmp_path / name
        path.write_text(text, encoding="utf-8")
        return path

    return write_file


@pytest.fixture
def run(tmp_path):
    """Runs a scenario with some keys set. The result folder of the last run is `run.out`."""
    numbers = itertools.count()

    def run_scenario(scenario, *assignments, threads=0):
        run_scenario.out = tmp_path / f"out{next(numbers)}"
        return json_of("run", scenario, "--out", run_scenario.out, "--threads", threads, *sets(*assignments))

    return run_scenario
