"""Demand, stations, maps and archives as their sources write them."""

import csv
import gzip
import json
import zipfile

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, wgs84

from support import call, json_of, refusal_of, text_of

SCENARIO = """time = { start = 2027-05-04T06:00:00Z, duration_s = 7200, slot_s = 60 }
planner.provisioning = "none"
ground.stations = ["Lisbon", "Madrid", "Paris"]
"""
# Lisbon and Madrid ask for 120 ebits a slot on average in each.
DEMANDS = {
    "a date and a time": "date,time,from,to,rate\n2027-05-04,07:00,Lisbon,Madrid,240",
    "a date and an hour": "date,hour,from,to,rate\n2027-05-04,7,Lisbon,Madrid,240",
    "unix time": "time,from,to,rate\n1809414000,Lisbon,Madrid,240",
    "local time": "time (UTC-3),from,to,rate\n2027-05-04 04:00,Lisbon,Madrid,240",
    "spells that overlap": "from,to,rate,start_min,end_min\nLisbon,Madrid,120,0,90\nLisbon,Madrid,120,60,90",
    "kbit/s": "from,to,rate (kbit/s)\nLisbon,Madrid,0.002",
    "Mbps in a cell": "from,to,rate\nLisbon,Madrid,0.000002 Mbps",
    "bytes": "from,to,rate (B/s)\nLisbon,Madrid,0.25",
    "a unit in the corner": "ebits/min,Lisbon,Madrid\nLisbon,0,120\nMadrid,120,0",
    "a unit in the title": "Demand in ebits per hour\n,Lisbon,Madrid\nLisbon,0,7200\nMadrid,7200,0",
    "another unit in a remark": "# demand for a source of 100 MHz, at 60 per hour\nfrom,to,rate\nLisbon,Madrid,120",
    "a unit in the corner's name": "rate_kB_per_s,Lisbon,Madrid\nLisbon,0,0.00025\nMadrid,0.00025,0",
    "a duration in the start's unit": "from,to,rate,start_h,duration\nLisbon,Madrid,240,0.5,1",
    "seconds that could be a spreadsheet's days": "from,to,rate,time\nLisbon,Madrid,120,0\nLisbon,Madrid,0,36001",
    "a triangle": ",Lisbon,Madrid\nLisbon,NA,120\nMadrid,NA,NA",
    "a last digit": ",Lisbon,Madrid\nLisbon,0,120.0001\nMadrid,120,0",
}
PLACES = [("Crag", -24.5, -70.25, 2400), ("Dune", 35.25, 139.5, 15)]
FIELDS = ("name", "latitude_deg", "longitude_deg", "height_m")
STATION_LISTS = {
    "kml": '<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>Sites</name>'
    + "".join(
        f"<Placemark><name>{name}</name><Point><coordinates> {east},{north},{up} </coordinates></Point></Placemark>"
        for name, north, east, up in PLACES
    )
    + "</Folder></kml>",
    "a list": json.dumps([dict(zip(("name", "lat", "lng", "altitude"), one, strict=True)) for one in PLACES]),
    "by name": json.dumps({"sites": {n: {"lat": y, "lon": x, "height_km": z / 1000} for n, y, x, z in PLACES}}),
}


def places_in(path):
    return [tuple(station[field] for field in FIELDS) for station in json_of("check", path)["stations"]]


@pytest.mark.parametrize("form", DEMANDS)
def test_every_form_of_a_demand_asks_for_the_same(run, write, form):
    summary = run(write("scenario.toml", SCENARIO), f"demand.file={write('demand.csv', DEMANDS[form])}")
    assert summary["asked_per_slot"] == pytest.approx(120, rel=1e-5)


def test_what_would_be_read_in_part_is_refused(write):
    assert "kbit/month' is not known" in refusal_of(
        "check", write("demand.csv", "Demand in kbit/month\n,A,B\nA,0,2\nB,2,0")
    )
    groups = {side: [{"name": side, "lat": 1, "lon": 2}] for side in ("east", "west")}
    assert "second group" in refusal_of("check", write("sites.json", json.dumps(groups)))


def test_directions_that_really_differ_are_added(run, write):
    demand = write("demand.csv", ",Lisbon,Madrid\nLisbon,0,61\nMadrid,59,0")
    assert run(write("scenario.toml", SCENARIO), f"demand.file={demand}")["asked_per_slot"] == pytest.approx(120)


@pytest.mark.parametrize("form", STATION_LISTS)
def test_every_form_of_a_station_list_gives_the_same_places(write, form):
    assert places_in(write("sites.txt", STATION_LISTS[form])) == PLACES


def test_heights_that_look_like_kilometres_draw_a_warning(write):
    assert "height_km" in call("check", write("sites.csv", "name,lat,lon,height\nCrag,1,2,2.4\nDune,3,4,4.2")).stderr


def test_no_part_of_an_archive_vanishes(tmp_path):
    parts = [b"name,lat,lon,height_m\nCrag,-24.5,-70.25,2400\n", b"Dune,35.25,139.5,15\n"]
    (tmp_path / "sites.gz").write_bytes(bytes(700).join(map(gzip.compress, parts)))
    assert places_in(tmp_path / "sites.gz") == PLACES
    for other in ("README.txt", "licensed_sites.csv"):
        with zipfile.ZipFile(tmp_path / f"{other}.zip", "w") as archive:
            archive.writestr("sites.csv", b"".join(parts))
            archive.writestr(other, parts[0])
    assert places_in(tmp_path / "README.txt.zip") == PLACES
    assert "licensed_sites.csv" in refusal_of("check", tmp_path / "licensed_sites.csv.zip")


def test_hebrew_keeps_its_last_letter(tmp_path):
    names = ["ירושלים", "באר שבע", "מצפה רמון", "קריית שמונה", "ראשון לציון", "פתח תקווה", "נצרת", "אשקלון"]
    names = [f"{first} {second}" for first in names[:3] for second in names[3:]]
    text = "lat,lon,name\n" + "\n".join(f"{30 + row / 4},35,{name}" for row, name in enumerate(names))
    (tmp_path / "sites.csv").write_bytes(text.encode("cp1255"))
    assert [place[0] for place in places_in(tmp_path / "sites.csv")] == names


def test_entities_and_prefixes_in_maps(write):
    nodes = 'node [ id 0 label "Besan&ccedil;on" ] node [ id 1 label "&#197;re &amp; &#x141;eba" ]'
    gml = json_of("check", write("map.gml", f"graph [ {nodes} edge [ source 0 target 1 length 70 ] ]"))
    assert {gml["fibres"][0][end] for end in ("from", "to")} == {"Besançon", "Åre & Łeba"}
    elements = [{"uid": uid, "type": "topo:Roadm"} for uid in "PQ"]
    elements.append({"uid": "span", "type": "topo:Fiber", "params": {"length": 63, "length_units": "km"}})
    joins = [{"from_node": "P", "to_node": "span"}, {"from_node": "span", "to_node": "Q"}]
    gnpy = json_of("check", write("map.json", json.dumps({"elements": elements, "connections": joins})))
    assert [fibre["length_km"] for fibre in gnpy["fibres"]] == [63]


@pytest.mark.parametrize(
    ("start", "kind"),
    [
        (b"CDF\x01\0\0\0\0", "NetCDF"),
        (b"GRIB\0\0\0\x02", "GRIB"),
        (b"CCSDS_OEM_VERS = 2.0\n", "ephemeris"),
        (b"<!DOCTYPE html>\n<html>", "web page"),
    ],
)
def test_a_kind_that_is_not_read_is_named(tmp_path, start, kind):
    (tmp_path / "data").write_bytes(start)
    assert kind in refusal_of("check", tmp_path / "data")


@pytest.mark.parametrize("longitude", [-150, -60, 25, 110])
def test_the_peak_of_a_transfer_orbit_is_skyfields(write, longitude):
    elements = [
        "1 90200U          27124.25000000  .00000000  00000-0  00000-0 0  9990",
        "2 90200   5.0000  40.0000 7250000 170.0000   0.0000  2.28000000    10",
    ]
    write("orbit.tle", "\n".join(elements))
    text = f"""time = {{ start = 2027-05-04T06:00:00Z, duration_s = 172800 }}
    constellation = {{ catalogue = "orbit.tle", ignore_checksums = true }}
    ground.stations = [{{ name = "Reef", latitude_deg = 2, longitude_deg = {longitude} }}]"""
    passes = list(csv.DictReader(text_of("passes", write("scenario.toml", text)).splitlines()))
    assert passes
    view = EarthSatellite(*elements) - wgs84.latlon(2, longitude)

    def elevations(seconds):
        return view.at(load.timescale().utc(2027, 5, 4, 0, 0, seconds)).altaz()[0].degrees

    for one in passes:
        rise, end = (
            np.datetime64(one[column][:19]) - np.datetime64("2027-05-04") for column in ("rise_utc", "set_utc")
        )
        seconds = np.linspace(rise.astype(int), end.astype(int), 1000)
        highest = seconds[elevations(seconds).argmax()]
        # Near perigee the satellite crosses the sky in a minute or two.
        seconds = np.r_[seconds[0] + np.arange(600), seconds[-1] - np.arange(600), highest + np.arange(-60, 60)]
        seen = elevations(seconds.clip(rise.astype(int), end.astype(int))).max()
        assert float(one["peak_elevation_deg"]) == pytest.approx(seen, abs=0.3)
