"""Comparisons with published simulations."""

from validation.comparison import Comparison, Kind, Section, require
from validation.geometry import ENDS, ring, source_midway, two_stations
from validation.program import link, loss_db

HOPS = 167  # of 120 km, a degree each at 500 km
CHAIN_OPTICS: dict[str, object] = {"optics.model": "physical", "optics.wavelength_nm": 800, "optics.aperture_m": 0.6}


def between_satellites_db(jitter_urad: float) -> float:
    keys = {
        **CHAIN_OPTICS,
        **ring(360, 500, first_longitude_deg=-HOPS / 2),
        **two_stations(HOPS),
        "ground.min_elevation_deg": 85,
        "constellation.lens_loss": 0.02,
        "optics.hop_jitter_urad": jitter_urad,
    }
    budget = link(keys, *ENDS)
    require(len(budget["satellites"]) == HOPS + 1, f"The lightpath does not have {HOPS} hops")
    return float(sum(item["loss_db"] for item in budget["items"] if not item["part"].startswith(("up ", "down "))))


def lens_chain() -> Section:
    chain = between_satellites_db(0)
    downlinks = 2 * loss_db(CHAIN_OPTICS, "--downlink-km", 500)
    steady = 2 * loss_db(CHAIN_OPTICS | {"optics.downlink_jitter_urad": 0}, "--downlink-km", 500)
    require(chain + steady < 30, "Pointing does not explain the loss of the chain with its downlinks")
    pointing = (
        "The downlinks have quesat's defaults, not the paper's values. Without their 1 µrad of jitter the total is "
        f"{chain + steady:.1f} dB."
    )
    rows = [
        Comparison(what, 30, db, "dB", Kind.PREDICTION, printed="under 30", is_ceiling=True, explanation=pointing)
        for what, db in (("Hops and lenses", chain), ("With two downlinks from the zenith", chain + downlinks))
    ]
    setting = (
        f"Goswami and Dhara (2023) simulate 20,000 km of 60 cm telescopes, 120 km apart, that lose 2% each. Here "
        f"that is {HOPS} hops, for which we assume 800 nm, a source in orbit, and perfect pointing. An "
        f"error of 0.1 µrad would add {between_satellites_db(0.1) - chain:.1f} dB, and one of 0.3 µrad "
        f"{between_satellites_db(0.3) - chain:.0f} dB."
    )
    return Section("A chain of lenses", setting, rows)


def both_downlinks_db(apart_km: float, altitude_km: float, aperture_m: float) -> float:
    keys = source_midway(apart_km, altitude_km) | {
        "optics.model": "physical",
        "optics.wavelength_nm": 810,
        "optics.aperture_m": aperture_m,
        "optics.ground_aperture_m": 1.5,
        "optics.zenith_transmittance": 0.5,
        "optics.downlink_divergence_urad": 10.3132,
        "optics.downlink_jitter_urad": 0,
        "optics.downlink_efficiency": 1,
    }
    return loss_db(keys, *ENDS)


def dual_downlink() -> Section:
    clipped = (
        "Their Gaussian beam has no edge. quesat lets no beam beat the best that its two apertures allow, and that cap "
        "binds here, where the telescope's radius is the beam's waist."
    )
    cases = (
        ("Loss, 1,000 km apart under a 500 km orbit", 42.9745, both_downlinks_db(1000, 500, 0.1), ""),
        ("Loss, 2,000 km apart under a 1,000 km orbit", 55.9193, both_downlinks_db(2000, 1000, 0.1), ""),
        ("The same, from a 5 cm telescope", 55.9193, both_downlinks_db(2000, 1000, 0.05), clipped),
    )
    rows = [
        Comparison(what, theirs, ours, "dB", Kind.FORMULA, digits=2, explanation=explanation)
        for what, theirs, ours, explanation in cases
    ]
    setting = (
        "Khatri et al. (2021) simulate a source midway between two stations. Their figures are worked out with the "
        "values in a copy of their program: 810 nm, a waist of 2.5 cm, receivers of 1.5 m and a zenith transmittance "
        "of 0.5. quesat sends the same beam from a 10 cm telescope."
    )
    return Section("Dual downlink", setting, rows)
