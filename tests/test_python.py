import copy
import datetime
import gc
import json
import os
import re
import runpy
import signal
import subprocess
import sys
import threading

import networkx
import numpy as np
import pytest

import quesat
from support import EXAMPLES, PAPER, ROOT, json_of, refusal_of, sets, text_of, without_timing

HOUR = {"time.duration_s": 3600}
SKY = json.loads((EXAMPLES / "provisioning.json").read_text())
GROUND = json.loads((EXAMPLES / "distribution.json").read_text())


def test_a_run_is_the_programs_run_and_loads_again(run, tmp_path):
    result = quesat.run(PAPER, HOUR, out=tmp_path / "python")
    assert without_timing(result.summary) == without_timing(run(PAPER, "time.duration_s=3600"))
    assert result.timeseries["delivered_per_slot"].sum() == result.summary["ledger"]["delivered"]
    assert list(result.pairs["planned_per_slot"]) == [pair["planned_per_slot"] for pair in result.summary["pairs"]]
    assert (len(result.lightpaths), len(result.stations), len(result.pair_periods)) == (
        result.summary["provisioning"]["lightpaths"],
        35,
        15,
    )
    assert quesat.load(run.out).pairs.equals(result.pairs)
    assert quesat.run(result.scenario).summary["pairs"] == result.summary["pairs"]
    assert re.fullmatch(r"<iframe [^<>]*World map[^<>]*></iframe>", result._repr_html_())
    assert text_of("--version") == f"quesat {quesat.__version__}\n"
    assert f'version = "{quesat.__version__}"' in (ROOT / "pyproject.toml").read_text()


def test_a_scenario_is_built_in_code_and_odd_names_survive():
    names = ["NA", "=1+1", '007 "x"']
    scenario = quesat.Scenario().changed(
        {"time": {"duration_s": np.int64(600), "start": datetime.datetime(2030, 5, 1, 12)}}
    )
    scenario["ground.stations"] = [
        {"name": name, "latitude_deg": np.float64(i), "longitude_deg": 5} for i, name in enumerate(names)
    ]
    other = copy.deepcopy(scenario)
    other["constellation.lens_loss"] = (0.1, 0.2)
    assert (scenario["constellation.lens_loss"], other["constellation.lens_loss"]) == ([0.02, 0.05], [0.1, 0.2])
    assert (scenario["time.start"], scenario["memory.size"]) == ("2030-05-01T12:00:00Z", None)
    assert other.changed({"constellation.lens_loss": None}).to_toml() == scenario.to_toml()
    result = quesat.run(scenario)
    assert list(result.stations["name"]) == names
    folder = result.folder
    del result
    gc.collect()
    assert not folder.exists()


def test_errors_are_exceptions_with_the_programs_messages(write, tmp_path):
    bad = write("bad.toml", "[time]\nslot = 1")
    for call, words in [
        (lambda: quesat.run(bad), [bad]),
        (lambda: quesat.run(PAPER, {"time.slot_s": float("nan")}), [PAPER, *sets("time.slot_s=nan")]),
        (lambda: quesat.run(PAPER, {"demand.pairs": 99}), [PAPER, *sets("demand.pairs=99")]),
    ]:
        with pytest.raises(quesat.InputError) as raised:
            call()
        assert f"quesat: {raised.value}\n" == refusal_of("run", *words, "--out", tmp_path / "out").replace(
            "--set: ", ""
        )
    with pytest.raises(quesat.InputError, match="not a result folder"):
        quesat.load(tmp_path)
    with pytest.raises(quesat.InputError, match=r"instance: demands\[0\].rate: nan is not a finite"):
        quesat.distribute(GROUND | {"demands": [{"from": "A", "to": "B", "rate": float("nan")}]})
    with pytest.raises(OSError, match="cannot be written"):
        quesat.run(PAPER, HOUR, out="/proc/quesat")


@pytest.mark.parametrize(
    "keys", [{"time.duration_s": 1e8}, {"time.duration_s": 1e6, "planner.period_s": 1e6, "planner.effort": 1000}]
)
def test_other_threads_run_and_ctrl_c_stops_a_run(tmp_path, keys):
    def interrupt_once_it_has_begun():
        while not list(tmp_path.rglob("timeseries.csv")):
            threading.Event().wait(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_it_has_begun, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        quesat.run(quesat.Scenario(), keys, out=tmp_path / "out")
    signal.signal(signal.SIGINT, before)
    assert list(tmp_path.iterdir()) == []


def test_the_stages_take_files_data_and_graphs():
    assert (
        quesat.provision(SKY)
        == quesat.provision(EXAMPLES / "provisioning.json")
        == json_of("provision", EXAMPLES / "provisioning.json")
    )
    assert quesat.distribute(GROUND, objective="fair") == json_of(
        "distribute", EXAMPLES / "distribution.json", "--objective", "fair"
    )

    sky = networkx.grid_2d_graph(2, 2)
    networkx.set_node_attributes(sky, {node: {"lens_sets": 2, "survival": 0.9} for node in sky})
    sky.edges[(0, 0), (0, 1)]["survival"] = 0.5
    plan = quesat.provision(sky, [{"from": (0, 0), "to": (1, 1), "start": 0, "end": 5, "ground_survival": 0.1}])
    assert plan["value"] == pytest.approx(5 * 0.9**3 * 1.5)
    assert plan["lightpaths"][0]["satellites"] == [(0, 0), (1, 0), (1, 1)]

    ground = networkx.MultiGraph()
    ground.add_nodes_from(range(3), swap_success=0.9)
    ground.add_edges_from([(0, 1), (0, 1), (1, 2), (1, 2)], capacity=10, success=0.1)
    assert quesat.distribute(ground, {(0, 2): 9})["swaps"] == [{"at": 1, "from": 0, "to": 2, "rate": pytest.approx(2)}]
    ground.add_edge("x", 2, capacity=-1, success=1)
    with pytest.raises(quesat.InputError, match=r"^graph: node 'x': 'swap_success' is missing"):
        quesat.distribute(ground, {(0, 2): 9})
    ground.nodes["x"]["swap_success"] = 1
    with pytest.raises(quesat.InputError, match=r"^graph: edge \(2, 'x', 0\): capacity: -1"):
        quesat.distribute(ground, {(0, 2): 9})


@pytest.mark.parametrize("keys", [{}, {"lightpaths.handover": "exact", "lightpaths.setup_s": 20}])
def test_the_built_in_stages_brought_from_outside_give_the_same_run(keys):
    keys = keys | {"time.duration_s": 1800, "planner.provisioning": "refined"}
    inside = quesat.run(PAPER, keys).summary
    outside = quesat.run(PAPER, keys, provision=quesat.provision, distribute=quesat.distribute).summary
    assert outside["provisioning"] == pytest.approx(inside["provisioning"], rel=0.01, abs=0.002)
    assert outside["planned_per_slot"] == pytest.approx(inside["planned_per_slot"], rel=0.01)
    assert outside["delivered_per_slot"] == pytest.approx(outside["planned_per_slot"], rel=0.05)


@pytest.mark.parametrize(
    ("paths", "message"),
    [
        (["west east"], "no link between 'west' and 'east'"),
        (["west north"], "must run between 'west' and 'east'"),
        (["west north west south east"], "passes 'west' twice"),
        (["west south east", "east south west"], "another lightpath of the request uses the link"),
        (["west nowhere east"], "there is no satellite 'nowhere'"),
    ],
)
def test_a_lightpath_that_breaks_a_limit_is_named(paths, message):
    with pytest.raises(quesat.InputError, match=message):
        quesat.provision(SKY, algorithm=lambda _: [{"request": "across", "satellites": path.split()} for path in paths])


def test_lenses_paths_and_outages_are_limits_too():
    both = [{"request": "across", "satellites": ["west", side, "east"]} for side in ("north", "south")]
    detour = {"request": "along", "satellites": ["south", "west", "north", "east"]}
    out = {"from": "west", "to": "north", "outages": [{"start": 59, "end": 70}]}
    assert quesat.provision(SKY, algorithm=lambda _: both)["value"] == pytest.approx(60 * 0.97 * 0.96 * (0.98 + 0.95))
    for instance, answer, message in [
        (SKY, [*both, detour], r"lightpaths\[2\], of request 'along' in slots 30 to 80: 'west' has too few of its 2"),
        (SKY | {"max_paths": 1}, both, "has 1 already"),
        (SKY | {"links": [*SKY["links"], out]}, both, "is out from slot 59 to 70"),
    ]:
        with pytest.raises(quesat.InputError, match=message):
            quesat.provision(instance, algorithm=lambda _, answer=answer: answer)


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        ("generation", {"rate": 5.1}, "whose links make only 5"),
        ("generation", {"rate": -1}, "-1 is out of range"),
        ("swaps", {"rate": 0.5}, "but swaps and deliveries take"),
        ("swaps", {"at": "A"}, "names 'A' twice"),
        ("deliveries", {"rate": 2.1}, "who ask for only 2"),
        ("deliveries", {"from": "B"}, "'B' and 'C' have no demand"),
    ],
)
def test_a_plan_that_breaks_a_limit_is_named(part, change, message):
    plan = quesat.distribute(GROUND)
    assert quesat.distribute(GROUND, algorithm=lambda _: plan) == plan
    plan[part][0] |= change
    with pytest.raises(quesat.InputError, match=message):
        quesat.distribute(GROUND, algorithm=lambda _: plan)


def rates(*rows):
    return [{"from": start, "to": end, "rate": rate} for start, end, rate in rows]


def test_a_solvers_noise_is_forgiven_and_never_counted():
    ground = {
        "stations": [{"id": name, "swap_success": 1} for name in "ABCDE"],
        "links": [
            {"from": a, "to": b, "capacity": rate, "success": 1}
            for a, b, rate in [("A", "B", 1e9), ("C", "D", 0.25), ("D", "E", 1)]
        ],
        "demands": rates(("A", "B", 1e9), ("C", "E", 1)),
    }
    answer = {
        "deliveries": ground["demands"],
        "generation": rates(("A", "B", 1e9), ("C", "D", 0.25), ("D", "E", 1), ("A", "E", -1e-17)),
        "swaps": [{"at": "D", "from": "C", "to": "E", "rate": 1}],
    }
    assert quesat.distribute(ground, objective="fair", algorithm=lambda _: answer)["least_share"] == 0.25


def test_two_demands_of_one_pair_keep_their_own_deliveries():
    ground = GROUND | {"demands": rates(("A", "B", 10), ("B", "A", 10))}
    plan = quesat.distribute(ground, objective="fair")
    assert quesat.distribute(ground, algorithm=lambda _: plan)["least_share"] == pytest.approx(0.25)


def test_a_link_with_two_survivals_is_refused():
    with pytest.raises(quesat.InputError, match="'north' and 'west' have a link already"):
        quesat.provision(SKY | {"links": [*SKY["links"], {"from": "north", "to": "west", "survival": 0.5}]})


def test_what_your_stage_cannot_see_draws_a_warning():
    keys = {"time.duration_s": 60, "optics.model": "physical", "fidelity.source": 0.95, "fidelity.floor": 0.94}
    result = quesat.run(PAPER, keys, provision=lambda _: [], distribute=quesat.distribute)
    first, second = (warning for warning in result.summary["warnings"] if "your own" in warning)
    assert ("mean survival over the run" in first, "at most 1 link in a chain" in second) == (True, True)


def test_a_fault_in_your_stage_stops_the_run_and_writes_nothing(tmp_path):
    with pytest.raises(ZeroDivisionError):
        quesat.run(PAPER, HOUR, out=tmp_path / "out", provision=lambda _: 1 / 0)
    with pytest.raises(quesat.InputError, match="at 0 s: your plan: between"):
        quesat.run(
            PAPER,
            HOUR,
            out=tmp_path / "out",
            distribute=lambda ground: {"deliveries": ground["demands"], "generation": []},
        )
    assert list(tmp_path.iterdir()) == []


def test_compare_scores_yours_beside_the_planners_and_the_bound():
    greedy = runpy.run_path(str(EXAMPLES / "python" / "own_stage_one.py"))["shortest_paths"]
    table = quesat.compare(PAPER, HOUR, provision=greedy)
    assert (
        table.loc["none", "value"]
        == 0
        < table.loc["yours", "value"]
        < table.loc["refined", "value"]
        <= table.loc["yours", "bound"]
    )


@pytest.mark.parametrize("script", sorted((EXAMPLES / "python").glob("*.py")), ids=lambda path: path.name)
def test_an_example_runs(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert "yours" in capsys.readouterr().out


def test_the_package_gives_the_command(tmp_path):
    command = [sys.executable, "-m", "quesat", "run", PAPER, *sets("time.duration_s=600"), "--out", tmp_path, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert without_timing(json.loads(done.stdout)) == without_timing(json_of(*command[3:-1]))
    assert subprocess.run([*command, "--set", "x=1"], capture_output=True, check=False).returncode == 2


def test_a_graph_that_would_be_misread_is_refused():
    chain = networkx.path_graph(3)
    with pytest.raises(quesat.InputError, match="undirected"):
        quesat.distribute(chain.to_directed(), {(0, 2): 1})
    with pytest.raises(quesat.InputError, match="needs its demands"):
        quesat.distribute(chain)
    with pytest.raises(quesat.InputError, match="needs its requests"):
        quesat.provision(chain)


def test_a_zero_from_your_own_stage_is_put_down_to_it():
    keys = {"time.duration_s": 600, "fibre.topology": "none"}
    assert "your own stage one" in quesat.run(PAPER, keys, provision=lambda _: []).pairs["reason"][0]
    nothing = {"deliveries": [], "generation": [], "swaps": []}
    assert quesat.run(PAPER, keys, distribute=lambda _: nothing).pairs["reason"].str.contains("own stage two").any()


def test_an_error_in_a_callback_stops_a_sweep_on_every_thread(write, tmp_path):
    study = write("study.toml", f'scenario = "{PAPER}"\nseeds = 40\nset.time.duration_s = 3600')
    errors = [ZeroDivisionError()]

    def fail_once(_share):
        if errors:
            raise errors.pop()

    with pytest.raises(ZeroDivisionError):
        quesat.sweep(study, out=tmp_path / "out", threads=2, progress=fail_once)
    assert len(list((tmp_path / "out").glob("runs/*"))) < 20
