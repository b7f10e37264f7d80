"""Reads the measured data, which is not part of the project."""

import csv

from validation.comparison import require
from validation.program import ROOT

FOLDER = ROOT.parent / "shared" / "data" / "measured"


def rows_of(name: str) -> list[dict[str, str]]:
    require((FOLDER / name).exists(), f"The measured data is not in {FOLDER}")
    with (FOLDER / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def column(rows: list[dict[str, str]], name: str) -> list[float]:
    return [float(row[name]) for row in rows]
