"""A program written against a release keeps working, and its scenarios plan what they planned."""

import json
import math
import subprocess

import pytest

from support import ROOT
from surface import rates_of, surface_of

RELEASES = sorted((ROOT / "tests" / "releases").iterdir())
# Release 0.1 had 2.1 for √8 in the uplink's turbulence. A longer Fried length undoes exactly that correction.
AS_UNCORRECTED = {"0.1": [f"--set=optics.fried_length_cm={8.9 * math.sqrt(8) / 2.1}"]}


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_nothing_public_has_gone(release):
    recorded = (release / "surface.txt").read_text().splitlines()
    # A record cuts a last member's "= {}" short.
    assert {line + "}" * line.endswith("= {") for line in recorded} - surface_of(ROOT) == set()


@pytest.mark.parametrize("scenario", sorted(ROOT.glob("tests/releases/*/scenarios/*.toml")), ids=lambda path: path.stem)
def test_a_scenario_plans_the_same_rates(scenario):
    release = scenario.parent.parent
    then = json.loads((release / "rates.json").read_text())[scenario.stem]
    now = rates_of(ROOT, scenario, *AS_UNCORRECTED.get(release.name, []))
    # A joint plan may get better, and not worse.
    if "joint_value" in then:
        now["joint_value"] = min(now["joint_value"], then["joint_value"])
    # Lightpaths of equal worth to stage one may be chosen differently, which stage two feels slightly.
    assert now == pytest.approx(then, rel=1e-3, abs=0)


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_its_cpp_example_builds_against_an_installation(release, tmp_path):
    for words in (
        ["cmake", "--install", ROOT / "build", "--prefix", "prefix"],
        ["cmake", "-S", release / "example", "-B", "build", f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}"],
        ["cmake", "--build", "build"],
        ["build/example"],
    ):
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout == (release / "example" / "output.txt").read_text()
