"""A station's own mask, aperture and air; cloud from a file; and orbits as designers state them."""

import datetime
import math

import pytest

from support import json_of, refusal_of, sets, without_timing

RING = """
time.duration_s = 14400
constellation.shells = [{ planes = 1, satellites_per_plane = 60, inclination_deg = 0 }]
ground.stations = [
  { name = "A", latitude_deg = 0, longitude_deg = 0 },
  { name = "B", latitude_deg = 0, longitude_deg = 18 },
]
optics.model = "physical"
lightpaths.source_rate = 1e9
"""
CLOUD = "time,station,cover\n0,A,0.9\n3600,A,0.2\n7200,A,0.5\n10800,A,0\n"


@pytest.fixture
def ring(write):
    return write("ring.toml", RING)


@pytest.mark.parametrize("planner", ["refined", "joint"])
@pytest.mark.parametrize(
    ("own", "common"),
    [
        ("min_elevation_deg=65", "ground.min_elevation_deg=65"),
        ("aperture_m=2", "optics.ground_aperture_m=2"),
        ("fried_length_cm=20", "optics.fried_length_cm=20"),
    ],
)
def test_a_stations_own_value_acts_as_the_scenarios_does(run, ring, planner, own, common):
    keys = ("time.duration_s=300", f"planner.provisioning={planner}", "planner.objective=throughput")
    rates = [run(ring, *keys, key)["planned_per_slot"] for key in ("seed=1", common, f"ground.stations.{own}")]
    assert rates[2] == rates[1] != rates[0]
    assert run(run.out / "scenario.toml")["planned_per_slot"] == rates[2]


def test_a_mask_is_one_stations_alone(ring):
    passes = json_of("passes", ring, *sets("ground.stations[1].min_elevation_deg=60", "time.duration_s=600"))["passes"]
    counts = [sum(one["station"] == name for one in passes) for name in "AB"]
    assert counts[0] > counts[1] + 4


def test_a_station_file_gives_the_same_values(write):
    months = ",".join(f"cloud_{datetime.date(2026, month, 1):%b}" for month in range(1, 13))
    header = f"name,lat,lon,min_elevation_deg,aperture_m,fried_length_cm,{months}"
    file = write("sites.csv", f"{header}\nA,0,0,25,1.8,15{',0.25' * 12}\nB,0,9{',' * 15}\n")
    first, second = json_of("check", file)["stations"]
    assert (first["min_elevation_deg"], first["aperture_m"], first["fried_length_cm"]) == (25, 1.8, 15)
    assert first["cloud_fraction"] == [0.25] * 12
    assert "cloud_fraction" not in second


def test_the_profile_gives_the_fried_length():
    def loss(*words):
        return json_of("link", "--uplink-km", 600, *words)["loss_db"]

    profile = sets("optics.fried_length_cm=profile", "optics.ground_turbulence=3e-15")
    assert loss(*profile, "--height-m", 3000) == pytest.approx(loss(*sets("optics.fried_length_cm=22.1323")), abs=1e-4)


def test_monthly_cloud_needs_the_regional_model(run, ring):
    january = "ground.cloud_fraction=[1,0,0,0,0,0,0,0,0,0,0,0]"
    assert 'cloud_model = "regional"' in refusal_of("run", ring, *sets(january))
    summary = run(ring, january, "ground.cloud_model=regional", "time.start=2026-01-31T23:00:00Z")
    assert [station["time_under_cloud_s"] for station in summary["stations"]] == [3600, 3600]


@pytest.mark.parametrize(
    "text",
    [
        CLOUD,
        "Station;Time (UTC);Cloud cover (%)\n"
        + "".join(f"a;2026-01-01 0{hour}:00;{cover}\n" for hour, cover in [(3, 0), (0, 90), (1, "20,5"), (2, 50)]),
        "hour,site,oktas\n0,A,8\n1,A,1\n2,A,4\n3,A,0\n0,Elsewhere,3\n",
    ],
)
def test_a_cloud_file_blinds_its_stations(run, ring, write, text):
    summary = run(ring, f"ground.cloud_file={write('cloud.csv', text)}")
    assert [station["time_under_cloud_s"] for station in summary["stations"]] == [7200, 0]
    assert any("no rows for B" in warning for warning in summary["warnings"])
    assert without_timing(run(run.out / "scenario.toml"))["pairs"] == summary["pairs"]
    assert json_of("check", ring.parent / "cloud.csv")["kind"] == "cloud"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLOUD.replace("0.9", "90"), "cloud.csv:2: cover 90 is over the whole sky"),
        (CLOUD.replace("10800,A,0\n", ""), "but the run is from"),
        (CLOUD + "0,A,0.1\n", "cloud.csv:6: A already has another cover"),
        ("date,time,station,cover\n2026-01-01,00:00,A,1\n", "but the run is from"),
        (CLOUD.replace("A", "Z"), "names none of the scenario's stations"),
    ],
)
def test_a_bad_cloud_file_is_refused(ring, write, text, message):
    assert message in refusal_of("run", ring, *sets(f"ground.cloud_file={write('cloud.csv', text)}"))


@pytest.mark.parametrize("start", ["2026-01-01T00:00:00Z", "2026-08-17T15:20:00Z"])
def test_a_sun_synchronous_plane_keeps_its_local_time(write, start):
    shell = 'planes=1,satellites_per_plane=1,altitude_km=705,inclination_deg="sun_synchronous",node_local_time_h=22.5'
    scenario = write("sun.toml", f"constellation.shells = [{{{shell}}}]")
    keys = ("ground.stations=[{name='A',latitude_deg=0,longitude_deg=45}]", "ground.min_elevation_deg=80")
    passes = json_of("passes", scenario, *sets(*keys, f"time.start={start}", "time.duration_s=31536000"))["passes"]
    times = [datetime.datetime.fromisoformat(one["rise_utc"]) for one in passes]
    hours = [(time.hour + time.minute / 60 + 3) % 12 for time in times]
    assert len(hours) > 30
    assert all(math.isclose(hour, 10.5, abs_tol=0.12) for hour in hours)
    assert {(time.hour + 3) % 24 for time in times} == {10, 22}


def test_no_high_orbit_is_sun_synchronous(ring):
    shell = 'constellation.shells=[{altitude_km=7000,inclination_deg="sun_synchronous"}]'
    assert "no orbit at 7000 km is sun-synchronous" in refusal_of("run", ring, *sets(shell))
