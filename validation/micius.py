"""The hardware and the orbit that the comparisons with Micius share."""

import statistics
from dataclasses import dataclass
from itertools import groupby

from validation.program import loss_db, run

ALTITUDE_KM = 500
PAIRS_PER_S = 5_900_000
EFFICIENCY = 0.08
DOWNLINK: dict[str, object] = {
    "optics.model": "physical",
    "optics.wavelength_nm": 848.6,
    "optics.aperture_m": 0.3,
    "optics.ground_aperture_m": 1,
    "optics.zenith_transmittance": 0.7,
    "optics.downlink_divergence_urad": 10,
    "optics.downlink_jitter_urad": 1.2,
    "optics.downlink_efficiency": EFFICIENCY,
}
ENTANGLED_DOWNLINK = DOWNLINK | {"optics.wavelength_nm": 810}

DELINGHA = {"name": "Delingha", "latitude_deg": 37.38, "longitude_deg": 97.73, "height_m": 3150, "aperture_m": 1.2}
LIJIANG = {"name": "Lijiang", "latitude_deg": 26.69, "longitude_deg": 100.03, "height_m": 3230, "aperture_m": 1.8}
NANSHAN = {"name": "Nanshan", "latitude_deg": 43.47, "longitude_deg": 87.18, "height_m": 2030, "aperture_m": 1.2}


@dataclass(frozen=True)
class Passes:
    """The pairs that arrive in each second of each pass that both stations see."""

    rates: list[list[float]]

    @property
    def pairs_per_s(self) -> float:
        return statistics.fmean(rate for one in self.rates for rate in one)

    @property
    def means_per_s(self) -> list[float]:
        return sorted(statistics.fmean(one) for one in self.rates)


def downlink_db(range_km: float, optics: dict[str, object], receiver_m: float) -> float:
    keys = optics | {"optics.ground_aperture_m": receiver_m}
    return loss_db(keys, "--downlink-km", range_km, "--altitude-km", ALTITUDE_KM)


def three_nights(optics: dict[str, object], *stations: object) -> Passes:
    orbit = {
        "planes": 1,
        "satellites_per_plane": 1,
        "altitude_km": ALTITUDE_KM,
        "inclination_deg": 97.4,
        "first_node_deg": 281,
    }
    keys = optics | {
        "time.duration_s": 3 * 86_400,
        "time.slot_s": 1,
        "constellation.shells": [orbit],
        "constellation.j2_drift": True,
        "constellation.lens_loss": 0,
        "ground.stations": list(stations),
        "ground.min_elevation_deg": 10,
        "ground.night_only": True,
        "fibre.topology": "none",
        "lightpaths.architecture": "dual_downlink",
        "lightpaths.source_rate": PAIRS_PER_S,
        "planner.objective": "throughput",
        "planner.replan_s": 1,
    }
    return Passes([list(rates) for lit, rates in groupby(run(keys).planned_per_slot, key=bool) if lit])
