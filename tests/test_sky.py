"""Passes and lightpaths against Skyfield, which has its own SGP4, frames and ellipsoid."""

import csv
import itertools
from collections import Counter, defaultdict
from datetime import datetime

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.sgp4lib import TEME

from support import EXAMPLES, SHARED, json_of, needs_shared, rows_of, sets, text_of

TIMESCALE = load.timescale()
SCENARIO = EXAMPLES / "catalogue" / "scenario.toml"
OWN = EXAMPLES / "catalogue" / "sky.tle"
TLE = SHARED / "data" / "tle"
CITIES = SHARED / "data" / "ground" / "ground_stations_cities_sorted_by_estimated_2025_pop_top_100.basic.txt"


def real(name, *more):
    return pytest.param(TLE / name, *more, marks=needs_shared, id=name)


def satellites_in(path):
    lines = path.read_text().splitlines()
    return {
        str(int(one[2:7])): EarthSatellite(one, two, ts=TIMESCALE)
        for one, two in zip(lines[1::3], lines[2::3], strict=True)
    }


def sites_of(stations):
    return {
        row["name"]: wgs84.latlon(*(float(row[key]) for key in ("latitude_deg", "longitude_deg", "height_m")))
        for row in stations
    }


@pytest.mark.parametrize(
    ("catalogue", "step"), [(OWN, 9), real("iridium-NEXT.tle", 7), real("oneweb.tle", 60), real("starlink.tle", 700)]
)
def test_rise_and_set_match_skyfield_to_a_second(catalogue, step):
    satellites = dict(list(satellites_in(catalogue).items())[:-1:step])
    keys = sets(
        f"constellation.catalogue={catalogue}",
        f"constellation.names=[{','.join(satellites)}]",
        "ground.min_elevation_deg=10",
    )
    facts = json_of("check", SCENARIO, *keys)
    start = TIMESCALE.from_datetime(datetime.fromisoformat(facts["start_utc"]))
    ours, peaks = defaultdict(list), []
    for row in csv.DictReader(text_of("passes", SCENARIO, *keys).splitlines()):
        rise, fall = (
            (datetime.fromisoformat(row[key]) - start.utc_datetime()).total_seconds() for key in ("rise_utc", "set_utc")
        )
        ours[row["station"], row["satellite"]] += [time for time in (rise, fall) if 0 < time < 21600]
        peaks.append((row, rise, fall))
    sites = sites_of(facts["stations"])
    for (name, site), (number, satellite) in itertools.product(sites.items(), satellites.items()):
        times, events = satellite.find_events(site, start, start + 0.25, 10)
        assert ours[name, number] == pytest.approx(list((times[events != 1] - start) * 86400), abs=1), (name, number)
    assert len(peaks) > 20
    for row, rise, fall in peaks[:10]:
        sight = (satellites[row["satellite"]] - sites[row["station"]]).at(start + np.linspace(rise, fall, 1000) / 86400)
        assert float(row["peak_elevation_deg"]) == pytest.approx(sight.altaz()[0].degrees.max(), abs=0.05)


@pytest.mark.parametrize(
    ("catalogue", "stations", "range_km"),
    [
        (OWN, "stations.csv", 3400),
        real("iridium-NEXT.tle", CITIES, 1e5),
        real("oneweb.tle", CITIES, 1e5),
        real("starlink.tle", CITIES, 1e5),
    ],
)
def test_no_lightpath_goes_through_the_earth_or_under_the_mask(run, catalogue, stations, range_km):
    keys = [
        f"constellation.catalogue={catalogue}",
        f"ground.stations={stations}",
        f"constellation.link_range_km={range_km}",
    ]
    summary = run(SCENARIO, *keys, "time.duration_s=6600", "demand.pairs=15", "ground.min_elevation_deg=10")
    assert summary["sky"]["largest_network"] >= 0.95 * summary["sky"]["satellites"]
    assert summary["delivered_per_slot"] > 0

    start = TIMESCALE.from_datetime(datetime.fromisoformat(json_of("check", catalogue)["start_utc"]))
    seconds = np.arange(0, 6601, 5)
    times = start + seconds / 86400
    midnight = np.full(len(seconds), start.utc_datetime().toordinal() + 1721424.5)
    clock = start.utc_datetime()
    fractions = (clock.hour * 3600 + clock.minute * 60 + clock.second + seconds) / 86400
    paths, satellites = rows_of(run.out / "lightpaths.csv"), satellites_in(catalogue)
    used = {number for path in paths for number in path["satellites"].split()}
    tracks = {number: satellites[number].model.sgp4_array(midnight, fractions)[1] for number in used}
    grounds = {}
    for name, site in sites_of(rows_of(run.out / "stations.csv")).items():
        if any(name in (path["from"], path["to"]) for path in paths):
            above = wgs84.latlon(site.latitude.degrees, site.longitude.degrees, site.elevation.m + 1000)
            here = site.at(times).frame_xyz(TEME).km.T
            grounds[name] = here, above.at(times).frame_xyz(TEME).km.T - here

    lenses = Counter()
    for path in paths:
        span = slice(int(path["start_s"]) // 5, int(path["end_s"]) // 5 + 1)
        numbers = path["satellites"].split()
        lenses.update(itertools.product(numbers, range(span.start, span.stop - 1, 2)))
        for name, number in ((path["from"], numbers[0]), (path["to"], numbers[-1])):
            sight = tracks[number][span] - grounds[name][0][span]
            sines = (sight * grounds[name][1][span]).sum(1) / np.linalg.norm(sight, axis=1)
            assert np.degrees(np.arcsin(sines.min())) > 10 - 0.01
        for first, second in itertools.pairwise(numbers):
            a, along = tracks[first][span], tracks[second][span] - tracks[first][span]
            nearest = a + np.clip(-(a * along).sum(1) / (along * along).sum(1), 0, 1)[:, None] * along
            assert np.linalg.norm(nearest, axis=1).min() > 6378.137 + 80 - 0.01
            assert np.linalg.norm(along, axis=1).max() < range_km + 0.01
    assert max(lenses.values()) <= 8


@needs_shared
def test_one_object_in_four_forms_has_the_same_passes():
    files = (SHARED / "data" / "omm" / "same-object").glob("25544.*")
    outputs = [text_of("passes", SCENARIO, *sets(f"constellation.catalogue={path}")) for path in files]
    assert (len(outputs), len(set(outputs))) == (4, 1)
    assert outputs[0].count("\n") > 3


@pytest.mark.parametrize("spacing", [89.99, 90, 90.01])
def test_four_planes_have_a_whole_grid_however_their_spacing_rounds(write, spacing):
    header = "NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY\n"
    rows = [
        f"{100 * plane + seat + 1},2026-01-01T00:00,12.6,0.0001,20,{10 + spacing * plane},0,{15 * seat + 3 * plane}\n"
        for plane in range(4)
        for seat in range(24)
    ]
    assert json_of("check", write("four.csv", header + "".join(rows)))["link_count"] == 2 * 96
