"""Comparisons with whole passes of Jinan-1 and Micius, and with MODTRAN's air."""

import math
import statistics

from validation.charts import chart
from validation.comparison import Comparison, Kind, Section, Source
from validation.measured import column, rows_of
from validation.micius import DOWNLINK
from validation.program import link, loss_db

JINAN: dict[str, object] = {
    "defaults": "flown",
    "optics.wavelength_nm": 850,
    "optics.aperture_m": 0.2,
    "optics.ground_aperture_m": 0.28,
}
JINAN_ALTITUDE_KM = 496
#: Pulses a second, times their mean number of photons.
JINAN_PHOTONS_PER_S = 6.25e8 * (0.5 * 0.8 + 0.25 * 0.1 + 0.25 * 0.001)
MICIUS_PHOTONS_PER_S = 1e8 * (0.5 * 0.8 + 0.25 * 0.1)
#: Signal pulses alone are sifted, and half of those are kept.
MICIUS_SIFTED_PER_S = 1e8 * 0.5 * 0.8 / 2


def db(ratio: float) -> float:
    return 10 * math.log10(ratio)


def survival(keys: dict[str, object], *options: object) -> float:
    return float(link(keys, "--downlink-km", *options)["survival"])


def jinan_seconds() -> tuple[list[float], list[float]]:
    """The detections in each second, as measured and by quesat. The last row is a part of a second."""
    rows = rows_of("jinan1_2022-09-25.csv")[:-1]
    ours = [survival(JINAN, km, "--altitude-km", JINAN_ALTITUDE_KM) for km in column(rows, "range_km")]
    return column(rows, "detections_per_s"), [JINAN_PHOTONS_PER_S * share for share in ours]


def jinan() -> Section:
    measured, ours = jinan_seconds()
    misses = [db(theirs / own) for theirs, own in zip(measured, ours, strict=True)]
    peak = measured.index(max(measured))
    rows = [
        Comparison(
            what,
            db(JINAN_PHOTONS_PER_S / theirs),
            db(JINAN_PHOTONS_PER_S / own),
            "dB",
            Kind.CALIBRATION,
            Source.SECOND_HAND,
        )
        for what, theirs, own in (
            ("Loss over the whole pass", statistics.fmean(measured), statistics.fmean(ours)),
            ("At its start, at 10°", measured[0], ours[0]),
            ("At its best, at 34°", measured[peak], ours[peak]),
        )
    ]
    setting = (
        'Jinan-1 to Jinan on 25 September 2022 (Li et al. 2025). The scenario is `defaults = "flown"` with 850 nm, a '
        "sender of 0.2 m and a receiver of 0.28 m. That set's beam and efficiencies come from this link, so the level "
        f"is a calibration. The shape is not: second by second, quesat's loss is between {-min(misses):.1f} dB "
        f"under the measured one and {max(misses):.1f} dB over it."
    )
    labels = ("Jinan-1's pass, second by second", "Seconds", "Detections a second")
    return Section("Jinan-1: one pass", setting, rows, chart("jinan-pass", range(len(ours)), measured, ours, labels))


def micius_pass() -> Section:
    bins = rows_of("micius_2016-12-19_loss.csv")
    # That curve leaves out the detectors, which pass half.
    measured = [loss + db(2) for loss in column(bins, "loss_db")]
    ours = [loss_db(DOWNLINK, "--downlink-km", km, "--altitude-km", 500) for km in column(bins, "range_km")]
    track = rows_of("micius_2016-12-19_track.csv")
    shares = [survival(DOWNLINK, row["range_km"], "--elevation-deg", row["elevation_deg"]) for row in track]
    detections = 273 * MICIUS_PHOTONS_PER_S * statistics.fmean(shares)
    rows = [
        Comparison(
            f"Loss at {float(bins[at]['range_km']):,.0f} km",
            measured[at],
            ours[at],
            "dB",
            Kind.CALIBRATION,
            Source.SECOND_HAND,
        )
        for at in (0, -1)
    ]
    rows.append(
        Comparison(
            "Detections, in millions", 3.551136, detections / 1e6, "", Kind.CALIBRATION, Source.SECOND_HAND, digits=2
        )
    )
    worst = max(abs(own - theirs) for own, theirs in zip(ours, measured, strict=True))
    setting = (
        "Micius to Xinglong on 19 December 2016 (Liao et al. 2017), with the optics of `examples/micius.toml`. Their "
        f"efficiency of 0.08 is published, and their beam is fitted to this pass. All {len(bins)} of its ranges are "
        f"within {worst:.1f} dB. The next two sections use these optics with nothing more fitted."
    )
    return Section("Micius: the pass that is fitted", setting, rows)


def micius_passes() -> Section:
    passes = rows_of("micius_23_passes.csv")
    measured = column(passes, "peak_sifted_kbit_per_s")
    ours = []
    for row in passes:
        keys = DOWNLINK | {"optics.ground_aperture_m": 1.2 if row["station_by_orbit"] in ("Nanshan", "Delingha") else 1}
        ours.append(
            MICIUS_SIFTED_PER_S
            / 1000
            * survival(keys, row["least_range_km"], "--elevation-deg", row["max_elevation_deg"])
        )
    misses = [db(theirs / own) for theirs, own in zip(measured, ours, strict=True)]
    losses = [db(MICIUS_SIFTED_PER_S / 1000 / rate) for rate in measured]
    typical = statistics.median(losses)
    median = Comparison(
        "Loss at the peak of a typical pass",
        typical,
        typical + statistics.median(misses),
        "dB",
        Kind.PREDICTION,
        Source.SECOND_HAND,
    )
    setting = (
        f"The peak rates of {len(passes)} passes (Liao et al. 2017), one of which is that above. quesat is within 3 dB "
        f"on {sum(abs(miss) <= 3 for miss in misses)} of them, and {-min(misses):.1f} dB too hopeful at worst. Passes "
        "at one range differ by about 2 dB among themselves, which no fixed model can follow. The row gives the median "
        "loss and the median miss."
    )
    labels = (f"Micius's {len(passes)} passes", "Least range, km", "Peak sifted kbit a second")
    picture = chart("micius-passes", column(passes, "least_range_km"), measured, ours, labels)
    return Section("Micius: other passes", setting, [median], picture)


def air_losses(elevation_deg: int) -> list[tuple[str, float, float]]:
    """For each of MODTRAN's rows from 10 to 50 km: what it is, its loss, and quesat's."""
    found = []
    for row in rows_of("atmosphere_models.csv"):
        visibility_km = row["model"].removeprefix("Qrackling MODTRAN ").removesuffix("km")
        if visibility_km not in ("10", "20", "50"):
            continue
        keys = {"optics.visibility_km": int(visibility_km), "optics.wavelength_nm": int(row["wavelength_nm"])}
        items = link(keys, "--downlink-km", 1000, "--elevation-deg", elevation_deg)["items"]
        ours = next(item["loss_db"] for item in items if item["cause"] == "atmosphere")
        found.append(
            (f"{visibility_km} km and {row['wavelength_nm']} nm", -db(float(row[f"elevation_{elevation_deg}"])), ours)
        )
    return found


def air() -> Section:
    rows = []
    for elevation_deg in (90, 30, 10):
        what, theirs, ours = max(air_losses(elevation_deg), key=lambda one: abs(one[1] - one[2]))
        rows.append(Comparison(f"At {elevation_deg}°: {what}", theirs, ours, "dB", Kind.CALIBRATION, digits=2))
    setting = (
        "`optics.visibility_km` beside the MODTRAN tables of the program Qrackling, at sea level, for visibilities of "
        "10, 20 and 50 km and wavelengths of 780, 810, 850 and 1,550 nm. Each row is the worst of those twelve. The "
        "height of the haze was fitted to them, and how the loss falls with a station's height is not checked."
    )
    return Section("The air", setting, rows)
