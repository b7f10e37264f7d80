"""What programs can rely on, one item on each line, and the rates that some scenarios plan.

At a release, `python tests/surface.py CHECKOUT tests/releases/VERSION` records both from that built checkout.
"""

import ast
import csv
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

STUDY = 'scenario = "{}"\nseeds = 2\nseries_s = 60\nset.time.duration_s = 120\ngrid.demand.pairs = [1, 2]'
DESIGN = (
    'scenario = "{}"\nset.time.duration_s = 120\ngrid.constellation.lens_sets = [1, 8]\nrequire.planned_per_slot = 1'
)


def output_of(checkout, *words):
    return subprocess.run([checkout / "build/bin/quesat", *words], capture_output=True, text=True, check=True).stdout


def fields_of(value, path=""):
    if isinstance(value, dict):
        return {path}.union(*(fields_of(item, f"{path}.{key}") for key, item in value.items()))
    return {path}.union(*(fields_of(item, path) for item in value)) if isinstance(value, list) else {path}


def flags(checkout):
    for command in re.findall(r"^  ([a-z]+) ", output_of(checkout, "--help").split("Subcommands:")[1], re.MULTILINE):
        if command != "quesat":
            for names in re.findall(r"^  (-\S+)", output_of(checkout, command, "--help"), re.MULTILINE):
                yield from (f"flag {command} {name}" for name in names.split(","))


def keys(checkout):
    for key in json.loads(output_of(checkout, "keys", "--json"))["keys"]:
        yield f"key {key['name']} = {json.dumps(key['default'])}"
        yield from (f"value {key['name']} {word}" for word in re.findall(r'"\w+"', key["accepts"]))


def outputs(checkout, folder):
    examples = checkout / "examples"
    paper, brief = examples / "paper.toml", "--set=time.duration_s=600"
    (folder / "study.toml").write_text(STUDY.format(paper))
    (folder / "design.toml").write_text(DESIGN.format(paper))
    joint = ["--set=time.duration_s=20", "--set=planner.provisioning=joint", "--set=planner.effort=0.1", "--explain"]
    checked = ["paper.toml", "catalogue/sky.tle", "catalogue/stations.csv", "national/fibres.csv"]
    checked += ["national/demand.csv", "provisioning.json", "distribution.json", folder / "study.toml"]
    commands = [
        ["run", paper, brief, "--set=demand.pairs=all", "--out", folder / "run"],
        ["sweep", folder / "study.toml", "--out", folder / "sweep"],
        ["run", paper, *joint, "--out", folder / "joint"],
        ["design", folder / "design.toml", "--out", folder / "design"],
        ["keys"],
        ["passes", paper, brief],
        ["link", "--hop-km=900", "--target-loss-db=3"],
        ["link", "--uplink-km=900"],
        ["link", "--downlink-km=900"],
        ["link", paper, "--from=London", "--to=Tokyo", "--set=optics.model=physical"],
        ["provision", examples / "provisioning.json"],
        ["distribute", examples / "distribution.json"],
        *(["check", examples / name] for name in checked),
    ]
    for words in commands:
        document = json.loads(output_of(checkout, *words, "--json"))
        kind = " ".join(filter(None, (document["format"], document.get("kind"))))
        # The members of `skipped` are whatever reasons the file gave.
        yield from (f"field {kind} {field}" for field in fields_of(document) if field and ".skipped." not in field)
    (folder / "passes.csv").write_text(output_of(checkout, "passes", paper, brief))
    for table in folder.rglob("*.csv"):
        columns = next(csv.reader(table.read_text().splitlines()))
        yield from (f"column {table.relative_to(folder)} {column}" for column in columns)


def python_names_in(body, owner):
    for node in body:
        name = getattr(node, "name", None) or getattr(getattr(node, "target", None), "id", "_")
        if name.startswith("_") and not name.startswith("__"):
            continue
        yield f"python {owner}{name}"
        if isinstance(node, ast.ClassDef):
            yield from python_names_in(node.body, f"{name}.")
        elif isinstance(node, ast.FunctionDef):
            yield from (f"python {owner}{name}({at}: {one.arg})" for at, one in enumerate(node.args.args))
            yield from (f"python {owner}{name}({one.arg}=)" for one in node.args.kwonlyargs)


def python_names(checkout):
    package = checkout / "python" / "quesat"
    public = ast.literal_eval((package / "__init__.py").read_text().split("__all__ = ")[1])
    yield from (f"python {name}" for name in public)
    for module in package.glob("*.py"):
        yield from python_names_in(
            [node for node in ast.parse(module.read_text()).body if getattr(node, "name", None) in public], ""
        )


def declarations(checkout):
    """Members of structs and enums have their positions, on which brace initialisers rely."""
    for header in (checkout / "include" / "quesat").glob("*.h"):
        text = re.sub(r"//.*|#.*|namespace quesat \{", "", header.read_text())
        types = re.compile(
            r"^(struct|enum class|class) (\w+)[^{;]*\{(.*?)(?<!\{)\};$(?=\n\n)", re.MULTILINE | re.DOTALL
        )
        for kind, name, body in types.findall(re.sub(r"\n\n(?= )|\n +(?=\n)", "\n", text).replace("\n\n ", "\n ")):
            members = filter(str.strip, body.split("," if kind == "enum class" else ";"))
            for at, member in enumerate(members):
                yield f"c++ {header.name} {name}{'' if kind == 'class' else f' {at}'}: {' '.join(member.split())}"
        for free in re.findall(r"^(?!struct|enum|class)\w[^;]*;", text, re.MULTILINE):
            yield f"c++ {header.name}: {' '.join(free.split())}"


def surface_of(checkout):
    with tempfile.TemporaryDirectory() as folder:
        listed = {*flags(checkout), *keys(checkout), *outputs(checkout, Path(folder))}
    return listed | {*python_names(checkout), *declarations(checkout)}


def rates_of(checkout, scenario, *changes):
    with tempfile.TemporaryDirectory() as folder:
        summary = json.loads(output_of(checkout, "run", scenario, "--out", folder, "--json", *changes))
    if "joint" in summary:
        return {"asked_per_slot": summary["asked_per_slot"], "joint_value": summary["joint"]["value"]}
    return {name: summary[name] for name in ("asked_per_slot", "planned_per_slot", "fibre_alone_per_slot")}


if __name__ == "__main__":
    released, record = (Path(word).resolve() for word in sys.argv[1:])
    (record / "surface.txt").write_text("".join(f"{line}\n" for line in sorted(surface_of(released))))
    rates = {path.stem: rates_of(released, path) for path in sorted((record / "scenarios").glob("*.toml"))}
    (record / "rates.json").write_text(json.dumps(rates, indent=2) + "\n")
