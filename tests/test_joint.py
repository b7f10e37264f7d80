"""Joint planning, against an integer program in HiGHS and against geometry that is worked out here."""

import collections
import dataclasses
import itertools
import json
import statistics

import pytest

import quesat
from bench.joint_cases import SLOT_S, random_case
from bench.joint_program import solve_slot
from support import EXAMPLES, PAPER, SHARED, needs_shared, refusal_of, rows_of, tables_in, without_timing

JOINT, REFINED = "planner.provisioning=joint", "planner.provisioning=refined"
QUICK = "planner.effort=0.1"
CHAIN = """
    time.duration_s = 60
    constellation.shells = [{ planes = 36, satellites_per_plane = 40, altitude_km = 550, inclination_deg = 53, phasing = 1 }]
    constellation.lens_loss = 0.02
    optics = { model = "physical", aperture_m = 0.8 }
    ground = { stations = ["London", "Istanbul", "Delhi", "Beijing", "Tokyo"], min_elevation_deg = 25 }
    fibre.topology = "none"
    lightpaths = { source_rate = 1e9, max_paths = 1 }
    demand.pairs = [["London", "Tokyo"]]
    planner = { provisioning = "joint", objective = "throughput" }
"""  # noqa: E501


@pytest.fixture
def chain(write):
    return write("chain.toml", CHAIN)


def in_ebits(summary, objective):
    unit = summary["pairs"][0]["asked_per_slot"] if objective == "fair" else 1
    return summary["joint"]["value"] * unit, summary["joint"]["bound"] * unit


@needs_shared
@pytest.mark.parametrize("name", ["eight-stations", "far-pair", "small-lenses", "sparse-shell", "atlantic-downlinks"])
def test_the_reference_cases_reach_their_optima(run, name):
    best = json.loads((SHARED / "cases" / "joint" / "answers.json").read_text())[name]["best"]
    summary = run(SHARED / "cases" / "joint" / f"{name}.toml", JOINT)
    value, bound = in_ebits(summary, "throughput" if name == "eight-stations" else "fair")
    assert 0.99 * best <= value <= 1.006 * best
    assert best <= bound <= 1.02 * best


@pytest.mark.parametrize("seed", range(16))
def test_random_cases_reach_the_optimum_of_highs(run, write, seed):
    case = random_case(seed, most_stations=7)
    value, bound = in_ebits(run(write("case.toml", case.toml())), case.objective)
    optima = [solve_slot(case, slot, value or 1) for slot in range(case.slots)]
    best = statistics.mean(one.best for one in optima)
    assert 0.97 * best <= value <= 1.001 * statistics.mean(one.bound for one in optima)
    assert bound >= best * (1 - 1e-5)


@pytest.mark.parametrize(("seed", "telescopes", "setup_s"), [(0, 1, 20), (1, 2, 20), (2, 2, 0), (5, 3, 10)])
def test_the_table_of_lightpaths_keeps_every_limit(run, write, seed, telescopes, setup_s):
    case = dataclasses.replace(random_case(seed, most_stations=7), slots=24, telescopes=telescopes)
    keys = ["constellation.lens_sets=3", "lightpaths.max_paths=2", f"lightpaths.setup_s={setup_s}"]
    run(write("case.toml", case.toml()), QUICK, "planner.objective=throughput", "planner.period_s=100", *keys)
    links = {frozenset(link) for link in case.links()}
    rows = rows_of(run.out / "lightpaths.csv")
    assert {float(row["lit_from_s"]) - float(row["start_s"]) for row in rows} == {setup_s}
    most_tracked = 0
    for slot in range(case.slots):
        lenses, paths, hops, tracked = collections.Counter(), collections.Counter(), [], collections.defaultdict(set)
        for row in (row for row in rows if float(row["start_s"]) <= SLOT_S * slot < float(row["end_s"])):
            satellites = [int(name[1:]) for name in row["satellites"].split()]
            ends = int(row["from"][1:]), int(row["to"][1:])
            lenses.update(satellites)
            paths[frozenset(ends)] += 1
            hops += [(frozenset(ends), frozenset(hop)) for hop in itertools.pairwise(satellites)]
            tracked[ends[0]].add(satellites[0])
            tracked[ends[1]].add(satellites[-1])
        assert max(lenses.values(), default=0) <= 3
        assert max(paths.values(), default=0) <= 2
        assert len(set(hops)) == len(hops)
        assert {hop for _, hop in hops} <= links
        assert all(own <= case.views(station, slot).keys() for station, own in tracked.items())
        most_tracked = max([most_tracked, *map(len, tracked.values())])
    assert min(telescopes, 2) <= most_tracked <= telescopes


@pytest.mark.parametrize("handover", ["sampled", "exact"])
def test_it_beats_refined_where_lenses_are_scarce_and_set_up_takes_time(run, handover):
    keys = [
        "time.duration_s=1800",
        "constellation.lens_sets=4",
        "lightpaths.setup_s=20",
        f"lightpaths.handover={handover}",
    ]
    assert run(PAPER, JOINT, QUICK, *keys)["planned_per_slot"] > 1.03 * run(PAPER, REFINED, *keys)["planned_per_slot"]


@pytest.mark.parametrize("architecture", ["relay", "dual_downlink"])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_it_is_never_worse_where_there_is_little_to_choose(run, write, seed, architecture):
    scenario = write("two.toml", 'ground.stations = ["London", "Rome"]\nplanner.objective = "throughput"')
    keys = [f"seed={seed}", "time.duration_s=4000", "planner.period_s=900", "lightpaths.setup_s=60"]
    keys.append(f"lightpaths.architecture={architecture}")
    refined = run(scenario, *keys)["planned_per_slot"]
    assert run(scenario, JOINT, QUICK, *keys)["planned_per_slot"] >= refined * (1 - 1e-8) > 0


@pytest.mark.parametrize("seed", range(1, 7))
@pytest.mark.parametrize(("objective", "metric"), [("fair", "least_share"), ("demand", "planned_per_slot")])
def test_demand_aware_is_never_worse_than_its_start(run, seed, objective, metric):
    keys = [f"seed={seed}", REFINED, f"planner.objective={objective}", "time.duration_s=900", "planner.period_s=300"]
    keys += ["optics.model=physical", "optics.aperture_m=2", "lightpaths.source_rate=1e5", "lightpaths.handover=exact"]
    keys += ["constellation.lens_sets=2", "fibre.topology=none", "lightpaths.setup_s=10"]
    assert run(PAPER, *keys, "planner.demand_aware=true")[metric] >= run(PAPER, *keys)[metric] * (1 - 1e-8)


@pytest.mark.parametrize("objective", ["throughput", "demand", "fair", "least_load", "least_cost"])
def test_each_objective_is_reported_under_its_bound(run, chain, objective):
    summary = run(chain, f"planner.objective={objective}", "demand.total_per_hour=3600")
    joint = summary["joint"]
    assert joint["gap"] == pytest.approx(1 - joint["value"] / joint["bound"])
    assert 0 <= joint["gap"] < 0.5
    if objective in ("throughput", "demand"):
        assert joint["value"] == pytest.approx(summary["planned_per_slot"])
    else:
        assert summary["least_share"] == 1
        assert joint["value"] > 1 if objective != "fair" else joint["value"] == 1


def test_least_cost_takes_a_direct_lightpath_where_one_is_enough(run, chain):
    run(chain, "planner.objective=least_cost", "demand.total_per_hour=3.6")
    assert {row["stations"] for row in rows_of(run.out / "chains.csv")} == {"London > Tokyo"}


def test_under_fair_a_pair_left_dark_counts(run, write):
    scenario = write("three.toml", 'ground = { stations = ["London", "Cairo", "Tokyo"], swap_success = 0 }')
    keys = [JOINT, QUICK, "planner.objective=fair", "fibre.topology=none", "time.duration_s=30"]
    summary = run(scenario, *keys, "constellation.lens_sets=1")
    assert summary["planned_per_slot"] > 0 == summary["joint"]["value"]
    assert run(scenario, *keys, "constellation.lens_sets=2")["joint"]["value"] > 0


def test_a_longer_set_up_makes_handovers_fewer(run, chain):
    keys = [QUICK, "time.duration_s=1200"]
    free, slow = run(chain, *keys), run(chain, *keys, "lightpaths.setup_s=20")
    assert 0 < slow["handovers"] < 0.7 * free["handovers"]
    assert 0.4 * free["planned_per_slot"] < slow["planned_per_slot"] < free["planned_per_slot"]


def test_a_second_telescope_sets_the_next_lightpath_up_in_time(run, write):
    scenario = write("two.toml", 'ground.stations = ["London", "Tokyo"]\ndemand.total_per_hour = 100')
    keys = [JOINT, QUICK, "time.duration_s=3000", "lightpaths.setup_s=20"]
    one, two = run(scenario, *keys), run(scenario, *keys, "ground.telescopes=2")
    assert one["satisfaction"] < 0.97
    assert 1 - two["satisfaction"] < 0.4 * (1 - one["satisfaction"])


def test_a_stations_own_telescopes_count_and_other_planners_say_that_they_ignore_them(run, chain, write):
    write(
        "sites.csv",
        "name,lat,lon,telescopes\nLondon,51.5,0,\nIstanbul,41,29,2\nDelhi,28.6,77,2\nTokyo,35.7,140,1\nX,0,0,0",
    )
    own = run(chain, "ground.stations=sites.csv")
    assert [station["name"] for station in own["stations"]] == ["London", "Istanbul", "Delhi", "Tokyo"]
    write("sites.csv", "name,lat,lon,telescopes\nLondon,51.5,0,a\nIstanbul,41,29,b\nDelhi,28.6,77,c\nTokyo,35.7,140,d")
    assert own["planned_per_slot"] > 1.1 * run(chain, "ground.stations=sites.csv")["planned_per_slot"]
    assert "ground.telescopes has no effect" in run(chain, REFINED, "ground.telescopes=2")["warnings"][0]


def test_a_clear_station_takes_over_by_fibre_from_a_clouded_one(run, write):
    stations = (
        '[{ name = "London", cloud_fraction = 1 }, { name = "Near", latitude_deg = 51.6, longitude_deg = 0 }, "Tokyo"]'
    )
    scenario = write("near.toml", f'ground.stations = {stations}\ndemand.pairs = [["London", "Tokyo"]]')
    assert run(scenario, "time.duration_s=100")["planned_per_slot"] < 1e-9
    assert run(scenario, "time.duration_s=100", JOINT, QUICK)["planned_per_slot"] > 1
    assert {row["stations"] for row in rows_of(run.out / "chains.csv")} == {"London > Near > Tokyo"}
    assert all(row["satellites"].startswith("fibre > s") for row in rows_of(run.out / "chains.csv"))


def test_cloud_is_not_known_beforehand(run, write):
    def begun_before(seconds):
        rows = rows_of(run.out / "lightpaths.csv")
        return [(row["start_s"], row["satellites"]) for row in rows if float(row["lit_from_s"]) < seconds]

    scenario = write("cloud.toml", 'ground.stations = ["London", "Cairo", "Tokyo"]\nground.cloud_spell_s = 1000')
    keys = [JOINT, QUICK, "time.duration_s=3000", "lightpaths.setup_s=20", "seed=3"]
    run(scenario, *keys, "ground.cloud_fraction=1e-9")
    clear, lightpaths_if_clear = rows_of(run.out / "timeseries.csv"), begun_before(3000)
    run(scenario, *keys, "ground.cloud_fraction=0.2")
    cloudy = rows_of(run.out / "timeseries.csv")
    first = next(float(a["time_s"]) for a, b in zip(clear, cloudy, strict=True) if a["lightpaths"] != b["lightpaths"])
    assert first > 100
    assert set(begun_before(first)) <= set(lightpaths_if_clear)


def test_python_has_the_chain_of_stations_satellites_and_swaps(chain):
    result = quesat.run(chain)
    slots = (result.chains["end_s"] - result.chains["start_s"]) / SLOT_S
    assert (result.chains["planned_per_slot"] * slots).sum() / 6 == pytest.approx(
        result.summary["planned_per_slot"], 0.1
    )
    for row in result.chains.itertuples():
        stations, links = row.stations.split(" > "), row.satellites.split(" > ")
        assert sorted(row.swaps.split(" > ") if row.swaps else []) == sorted(stations[1:-1])
        standing = result.lightpaths.query("start_s <= @row.start_s < end_s")
        laid = {(one["from"], one["to"], one["satellites"]) for _, one in standing.iterrows()}
        for (a, b), link in zip(itertools.pairwise(stations), links, strict=True):
            assert laid & {(a, b, link), (b, a, " ".join(link.split()[::-1]))}
    assert result.chains["swaps"].str.contains("Delhi").any()
    with pytest.raises(quesat.InputError, match="only under"):
        _ = quesat.run(chain, {"planner.provisioning": "refined"}).chains


def test_other_planners_warn_when_joint_planning_would_give_far_more(run, chain):
    summary = run(chain, REFINED)
    assert summary["provisioning"]["stage_one_only"] is True
    assert "joint" not in summary
    (warning,) = (one for one in summary["warnings"] if '"joint"' in one)
    assert float(warning.split()[-1]) == pytest.approx(run(chain)["planned_per_slot"], rel=0.3)
    met = run(chain, REFINED, "planner.objective=demand", "demand.total_per_hour=1e-9")
    assert not any('"joint"' in one for one in met["warnings"])


@pytest.mark.parametrize(
    ("key", "reason"),
    [
        ("constellation.lens_sets=0", "constellation.lens_sets is 0"),
        ("ground.min_elevation_deg=89.9", "never has a satellite"),
        ("ground.cloud_fraction=1", "cloud covers it whenever it has a route"),
        ("lightpaths.setup_s=600", "within the set-up time"),
        ("constellation.links=none", "that links join"),
        ("lightpaths.architecture=dual_downlink", "that another station sees too"),
    ],
)
def test_a_pair_that_gets_nothing_is_told_why(run, chain, key, reason):
    assert reason in run(chain, key)["pairs"][0]["reason"]


def test_a_satellite_in_transit_gives_two_lens_sets_when_they_are_counted_by_link(run):
    run(PAPER, JOINT, QUICK, "time.duration_s=10", "planner.lens_count=link", "constellation.lens_sets=3")
    paths = [row["satellites"].split() for row in rows_of(run.out / "lightpaths.csv")]
    used = collections.Counter(satellite for path in paths for satellite in [*path, *path[1:-1]])
    assert max(used.values()) == 3


def test_results_do_not_depend_on_the_threads(run):
    results = []
    for threads in (1, 2):
        summary = run(EXAMPLES / "dense-shell.toml", QUICK, "time.duration_s=600", threads=threads)
        results.append((without_timing(summary), tables_in(run.out) | {"summary.json": ""}))
    assert results[0] == results[1]


def test_what_joint_planning_cannot_do_is_refused(write):
    assert "needs a scenario" in refusal_of("provision", EXAMPLES / "provisioning.json", "--algorithm", "joint")
    write("many.csv", "name,lat,lon\n" + "".join(f"g{i},{i / 10},0\n" for i in range(301)))
    scenario = write("many.toml", 'ground.stations = "many.csv"\nplanner.provisioning = "joint"')
    assert "301 stations with telescopes" in refusal_of("check", scenario)


def test_a_lightpath_passes_a_hundred_idle_satellites_of_one_lens_set(run):
    stations = "[{name='A', latitude_deg=0, longitude_deg=-72}, {name='B', latitude_deg=0, longitude_deg=72}]"
    keys = [EXAMPLES / "relay-chain.toml", f"ground.stations={stations}", "time.duration_s=20", "fibre.topology=none"]
    assert run(*keys, "constellation.lens_sets=1")["planned_per_slot"] >= 0.999 * run(*keys)["planned_per_slot"] > 0


LARGE = (
    "constellation.shells=[{planes=24,satellites_per_plane=30,altitude_km=700,inclination_deg=53,phasing=1}]",
    "optics={model='physical',aperture_m=1.2}",
    "lightpaths.source_rate=1e9",
    "fibre.distance_scale=1",
    "demand.total_per_hour=1e10",
    "planner={provisioning='joint',effort=0.2}",
)


def test_a_slots_plan_does_not_depend_on_how_long_the_run_goes_on(run):
    planned = []
    for duration_s in (240, 600):
        run(PAPER, *LARGE, f"time.duration_s={duration_s}")
        planned.append([float(row["planned_per_slot"]) for row in rows_of(run.out / "timeseries.csv")][:18])
    assert planned[0] == planned[1]
    assert min(planned[0]) > 0


def test_a_large_plan_that_is_handed_over_passes_what_release_0_2_found_with_five_times_the_work(run):
    joint = run(PAPER, *LARGE, "planner.effort=0.6", "time.duration_s=1200")["joint"]
    assert 405970 < joint["value"] < joint["bound"] < 1.25 * 1480500


def test_slots_that_are_passed_over_keep_the_figures_for_links(run, write):
    scenario = write("s.toml", CHAIN)
    keys = (JOINT, QUICK, "time.duration_s=7200", "time.slot_s=60", "constellation.link_range_km=1150")
    clear, cloudy = (run(scenario, *keys, f"ground.cloud_fraction={share}")["sky"] for share in (0, 0.9))
    assert clear["blocked_link_share"] == cloudy["blocked_link_share"] > 0
