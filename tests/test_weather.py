"""One day's weather, written as each service exports it, always gives the same cloud; and other years stand in."""

import json
import random
import subprocess
import sys
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from support import PROGRAM, SHARED, json_of, needs_shared, refusal_of, sets

# Berlin's clocks go forward at 01:00 UTC on this day.
START = datetime(2027, 3, 27, 18, tzinfo=UTC)
OKTAS = random.Random(4).choices([0, 2, 6, 8], k=30)
HOURS = [(START + timedelta(hours=hour), oktas) for hour, oktas in enumerate(OKTAS)]
INDIA = timezone(timedelta(hours=5.5))
LAYERS = {0: "CLR", 2: "FEW", 6: "BKN", 8: "OVC"}
SCENARIO = """time = { start = 2027-03-27T18:00:00Z, duration_s = 39600, slot_s = 1800 }
constellation.shells = [{ planes = 1, satellites_per_plane = 1 }]
ground.stations = [
  { name = "Heath", latitude_deg = 52.4, longitude_deg = 13.1 },
  { name = "Marsh", latitude_deg = -33.9, longitude_deg = -70.7 },
]
"""


def lines(header, line):
    return header + "\n" + "".join(line(time, oktas) + "\n" for time, oktas in HOURS)


def open_meteo(time):
    return f"{time.astimezone(timezone(timedelta(hours=-4))):%Y-%m-%dT%H:%M}"


LAYOUTS = {
    "open-meteo": lines(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "52.38,13.12,40.0,-14400,America/New_York,GMT-4\n\ntime,cloud_cover_high (%),cloud_cover (%)",
        lambda t, n: f"{open_meteo(t)},3,{n * 12.5}",
    ),
    "open-meteo as JSON": json.dumps(
        {
            "latitude": 52.38,
            "longitude": 13.12,
            "utc_offset_seconds": -14400,
            "hourly_units": {"time": "iso8601", "cloud_cover": "%"},
            "hourly": {"time": [open_meteo(t) for t, _ in HOURS], "cloud_cover": [n * 12.5 for n in OKTAS]},
        }
    ),
    "era5": lines("valid_time,t2m,tcc,latitude,longitude", lambda t, n: f"{t:%Y-%m-%d %H:%M:%S},280.1,{n / 8},52.5,13"),
    "dwd": lines(
        "STATIONS_ID;MESS_DATUM;QN_8;V_N_I; V_N;eor",
        lambda t, n: f"   Heath;{t:%Y%m%d%H};    1;   P;  {-1 if n == 8 else n};eor",
    ),
    "metar columns": lines(
        "station,valid,skyc1,skyc2", lambda t, n: f"Heath,{t:%Y-%m-%d %H:%M},{'FEW' if n else 'M'},{LAYERS[n]}"
    ),
    "metar reports": lines(
        "station,valid,metar",
        lambda t, n: f"Heath,{t:%Y-%m-%d %H:%M},EDDB {t:%d%H%M}Z 24008KT 9999 {LAYERS[n]}030 Q1012 TEMPO OVC004",
    ),
    "nasa power in solar time": lines(
        "-BEGIN HEADER-\nDates (month/day/year): 03/27/2027 through 03/29/2027 in LST\n"
        "Location: Latitude  52.4   Longitude 13.1\n-END HEADER-\nYEAR,MO,DY,HR,CLOUD_AMT",
        lambda t, n: f"{t + timedelta(hours=1):%Y,%-m,%-d,%-H},{n * 12.5}",
    ),
    "meteostat": lines(
        "station,year,month,day,hour,temp,cldc", lambda t, n: f"Heath,{t:%Y,%-m,%-d,%-H},4,{9 if n == 8 else n}"
    ),
    "a named zone through a change of the clocks": lines(
        "time,timezone,station,cover",
        lambda t, n: f"{t.astimezone(ZoneInfo('Europe/Berlin')):%Y-%m-%d %H:%M},Europe/Berlin,Heath,{n / 8}",
    ),
    "an offset in the heading": lines(
        "Time (UTC+05:30);Station;Cover (oktas)", lambda t, n: f"{t.astimezone(INDIA):%d.%m.%Y %H:%M};Heath;{n}"
    ),
    "a zone in a remark": lines(
        "# fetched 2027-04-01 09:00 UTC\n# All times are JST\ntime,station,cover",
        lambda t, n: f"{t + timedelta(hours=9):%Y-%m-%d %H:%M},Heath,{n / 8}",
    ),
    "a zone that was left behind": lines(
        "# times converted from UTC+9 to UTC\ntime,station,cover", lambda t, n: f"{t:%Y-%m-%d %H:%M},Heath,{n / 8}"
    ),
    "a spreadsheet's date and time": lines(
        "date,time,station,cover", lambda t, n: f"{t.timestamp() // 86400 + 25569:.0f},{t.hour / 24:.6f},Heath,{n / 8}"
    ),
    "spells within a day": lines(
        "station,date,from,to,cover", lambda t, n: f"Heath,{t:%Y-%m-%d,%H:%M},{t.hour + 1}:00,{n / 8}"
    ),
    "a date and a time": lines("date,time,station,cover_tenths", lambda t, n: f"{t:%Y-%m-%d,%H:%M},Heath,{n * 1.25}"),
    "unix seconds": lines("time,station,cover", lambda t, n: f"{t.timestamp():.0f},Heath,{n / 8}"),
    "unix milliseconds": lines("timestamp,station,cover", lambda t, n: f"{1000 * t.timestamp():.0f},Heath,{n / 8}"),
    "packed digits": lines("time,station,cover", lambda t, n: f"{t:%Y%m%d%H%M},Heath,{n / 8}"),
    "spreadsheet days": lines("time,station,cover", lambda t, n: f"{t.timestamp() / 86400 + 25569:.6f},Heath,{n / 8}"),
    "a column for each station": lines("time,Marsh (%),Heath (%)", lambda t, n: f"{t.isoformat()},5,{n * 12.5}"),
    "spells with ends": "station,start,end,cover\n"
    + "".join(f"Heath,{t.isoformat()},{(t + timedelta(hours=1)).isoformat()},{n / 8}\n" for t, n in HOURS if n > 4),
}


def cloudy_hours(summary):
    return [station["time_under_cloud_s"] / 3600 for station in summary["stations"]]


@needs_shared
def test_the_shared_cases():
    command = [sys.executable, SHARED / "cases" / "check.py", PROGRAM, SHARED / "cases" / "records"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_cloud_at_the_same_hours(run, write, layout):
    scenario, file = write("scenario.toml", SCENARIO), write("weather.txt", LAYOUTS[layout])
    for hours in (3, 6, 9, 11, 20):
        summary = run(scenario, f"ground.cloud_file={file}", f"time.duration_s={3600 * hours}")
        assert cloudy_hours(summary) == [sum(oktas >= 4 for oktas in OKTAS[:hours]), 0]


def test_check_gives_each_stations_span_gaps_and_cloudy_share(write):
    covers = {"Heath": [8, 0, -999, -999, 8, 8], "Marsh": [0, 1, 9, 0]}
    rows = [f"{name},2027-01-05T{h:02}:00Z,{n}" for name, own in covers.items() for h, n in enumerate(own)]
    found = json_of("check", write("cloud.csv", "\n".join(["station,time,cover_oktas", *rows])))
    assert [
        [one[fact] for fact in ("from_utc", "to_utc", "gap_count", "gap_s", "cloudy_share")]
        for one in found["stations"]
    ] == [
        ["2027-01-05T00:00:00Z", "2027-01-05T06:00:00Z", 1, 7200, 0.75],
        ["2027-01-05T00:00:00Z", "2027-01-05T04:00:00Z", 0, 0, 0.25],
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("local time,station,cover\n2027-03-27 10:00,Heath,1", "in what time zone"),
        ("time (IST),station,cover\n2027-03-27 10:00,Heath,1", "'IST' is not clear"),
        ("time,station,cover_percent\n0,Heath,0.9\n3600,Heath,0.2", "look like shares"),
        ("# times in IST\ntime,station,cover\n2027-03-27 10:00,Heath,1", "'IST' is not clear"),
        ("latitude,longitude,time,humidity (%)\n52.4,13.1,2027-03-27 10:00,93", "no column holds the total cloud"),
        ("month,Heath,clear_fraction\n1,0.2,0.8", "share of clear sky"),
        ("time,Heath (%),Marsh\n0,80,0.9", "different units"),
        ("station,start,end,sky\nHeath,0,60,clear", "'sky' may say otherwise"),
        ("station,start,end\nHeath,2027-03-27,2027-03-27", "has no length"),
        ("station,valid,metar\nDSM,2027-03-01 00:54,KDSM 010654Z 10SM CLR", "not that of its report"),
        ("start,end,station,cover\n2027-03-27T10:00,2027-03-27T09:00,Heath,1", "the end is before the start"),
    ],
)
def test_what_is_unclear_is_refused(write, text, words):
    assert words in refusal_of("check", write("cloud.csv", text), "--kind", "cloud")


def test_reports_may_wrap_and_forecasts_do_not_count(write):
    text = """202703010020 METAR EDDB 010020Z 24008KT FEW010
        OVC020 Q1012=
    202703010120 METAR EDDB 010120Z 24008KT CLR INTER 0130/0200 OVC005=
    202703010130 TAF EDDB 010130Z 0106/0212 24008KT
        OVC010="""
    (found,) = json_of("check", write("reports.txt", text))["stations"]
    assert (found["rows"], found["mean_cover"]) == (2, 0.5)


def test_monthly_means_are_shares_of_the_time(write):
    rows = [f"2019-{month:02}-01,52.5,13,{month / 20}" for month in range(1, 13)]
    (found,) = json_of("check", write("era5.csv", "\n".join(["valid_time,latitude,longitude,tcc", *rows])))["stations"]
    assert found["by_month"] == pytest.approx([month / 20 for month in range(1, 13)])


def test_several_files_are_matched_by_place_or_by_owner(run, write):
    scenario = write("scenario.toml", SCENARIO)
    write("near.csv", LAYOUTS["era5"])
    write("south.csv", lines("valid_time,tcc,latitude,longitude", lambda t, _: f"{t.isoformat()},1,-34,289.25"))
    write("bare.csv", lines("time,cover", lambda t, _: f"{t.isoformat()},1"))
    expected = [sum(oktas >= 4 for oktas in OKTAS[:11]), 11]
    for files in ('["south.csv", "near.csv"]', '{ Heath = "near.csv", Marsh = "bare.csv" }'):
        assert cloudy_hours(run(scenario, f"ground.cloud_file={files}")) == expected
        assert cloudy_hours(run(run.out / "scenario.toml")) == expected
    assert (
        cloudy_hours(run(scenario, "ground.cloud_file.Heath=near.csv", "ground.cloud_file.Marsh=bare.csv")) == expected
    )
    assert "whose it is" in refusal_of("check", scenario, *sets("ground.cloud_file=bare.csv"))


@pytest.mark.parametrize("by_rows", [False, True])
def test_a_table_of_months_sets_each_months_share(run, write, by_rows):
    months = [f"{datetime(2027, month, 1, tzinfo=UTC):%B}" for month in range(1, 13)]
    shares = ["100" if month == "March" else "0" for month in months]
    text = (
        "\n".join(["month,Heath (%)", *map(",".join, zip(months, shares, strict=True))])
        if by_rows
        else f"station (%),{','.join(months)}\nHeath,{','.join(shares)}"
    )
    keys = [f"ground.cloud_file={write('months.csv', text)}", "ground.cloud_model=regional"]
    scenario = write("scenario.toml", SCENARIO)
    assert cloudy_hours(run(scenario, *keys)) == [11, 0]
    assert cloudy_hours(run(scenario, *keys, "time.start=2027-05-02T00:00:00Z")) == [0, 0]


def years(write):
    """Each day of 2019, 2020 and 2021 begins with 1, 2 or 3 cloudy hours; the first of March has ten more."""
    first = datetime(2019, 1, 1, tzinfo=UTC)
    times = [first + timedelta(hours=hour) for hour in range(24 * 1096)]
    rows = [f"{t.isoformat()},Heath,{int(t.hour < t.year - 2018 + 10 * ((t.month, t.day) == (3, 1)))}" for t in times]
    file = write("years.csv", "\n".join(["time,station,cover", *rows]))
    return write("scenario.toml", SCENARIO), f"ground.cloud_file={file}", "time.duration_s=86400"


def test_seeds_take_the_recorded_years_in_turn_by_the_day_of_the_year(run, write):
    keys = years(write)

    def hours(day, *more):
        return cloudy_hours(run(*keys, f"time.start={day}T00:00:00Z", *more))[0]

    assert [hours("2030-03-01", f"seed={seed}") for seed in (1, 2, 3, 4)] == [11, 12, 13, 11]
    assert [hours(day, "ground.cloud_year=2021") for day in ("2032-02-29", "2032-03-01", "2032-03-02")] == [3, 13, 3]
    assert hours("2030-12-31", "time.duration_s=172800", "seed=2") == 2 + 3
    assert [hours("2020-06-01", "seed=3"), hours("2020-06-01", "seed=3", "ground.cloud_year=drawn")] == [2, 3]


def test_days_that_no_year_has_are_refused(write):
    two_marches = LAYOUTS["era5"] + LAYOUTS["era5"].split("\n", 1)[1].replace("2027", "2028")
    for year in (2027, 2030):
        keys = sets(f"ground.cloud_file={write('days.csv', two_marches)}", f"time.start={year}-07-01T00:00:00Z")
        assert "no recorded year" in refusal_of("check", write("scenario.toml", SCENARIO), *keys)
