"""What users stored with each format version still opens, and what is written now has all that it had."""

import json
import shutil
import tomllib

import pytest

import quesat
from support import ROOT, call, rows_of, text_of
from surface import fields_of

VERSIONS = sorted([*ROOT.glob("tests/stored/*"), *ROOT.glob("tests/releases/*/stored")])
DESIGNS = [version for version in VERSIONS if (version / "design").exists()]


def name_of(folder):
    return "-".join(folder.parts[-2:])


@pytest.mark.parametrize("version", VERSIONS, ids=name_of)
@pytest.mark.parametrize(
    ("command", "source", "folder", "index"),
    [
        ("run", "scenario.toml", "result", "summary.json"),
        ("run", "result/scenario.toml", "result", "summary.json"),
        ("sweep", "study.toml", "sweep", "study.json"),
    ],
)
def test_a_stored_folder_is_run_again_in_place_and_loses_no_field(tmp_path, version, command, source, folder, index):
    copy = shutil.copytree(version, tmp_path / "copy")
    text_of(command, copy / source, "--out", copy / folder)
    old, new = (json.loads((root / folder / index).read_text()) for root in (version, copy))
    assert fields_of(old) <= fields_of(new)
    for table in (version / folder).glob("*.csv"):
        assert set(rows_of(table)[0]) <= set(rows_of(copy / folder / table.name)[0])


@pytest.mark.parametrize("version", VERSIONS, ids=name_of)
def test_python_loads_a_stored_folder(version):
    result = quesat.load(version / "result")
    assert result.timeseries["delivered_per_slot"].sum() == result.summary["ledger"]["delivered"] > 0
    assert result.scenario["time.duration_s"] == 120
    variants = tomllib.loads((version / "study.toml").read_text())["variants"]
    assert list(quesat.load(version / "sweep").runs["variant"]) == [name for name in variants for _ in range(2)]


@pytest.mark.parametrize("version", VERSIONS, ids=name_of)
def test_runs_of_another_build_are_kept_and_done_again_with_a_word(tmp_path, version):
    copy = shutil.copytree(version, tmp_path / "copy")
    old = set((copy / "sweep" / "runs").iterdir())
    done = call("sweep", copy / "study.toml", "--out", copy / "sweep")
    assert f"{len(old)} stored runs from another build" in done.stderr
    assert len(set((copy / "sweep" / "runs").iterdir()) - old) == len(old)
    assert all(record.exists() for record in old)


@pytest.mark.parametrize("version", DESIGNS, ids=name_of)
def test_a_stored_design_opens_and_is_searched_again_in_place(tmp_path, version):
    old = json.loads((version / "design" / "design.json").read_text())
    assert quesat.load(version / "design").best["cost"] == old["best"]["cost"]
    copy = shutil.copytree(version, tmp_path / "copy")
    text_of("design", copy / "design.toml", "--out", copy / "design")
    new = json.loads((copy / "design" / "design.json").read_text())
    assert fields_of(old) <= fields_of(new)
    assert new["best"]["cost"] <= old["best"]["cost"]
    text_of("run", version / "design" / "best.toml", "--out", tmp_path / "best")
