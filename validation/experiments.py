"""Comparisons with the entanglement and the uplink of the Micius satellite."""

from validation.comparison import Comparison, Kind, Section, Source, require
from validation.geometry import steady_downlinks
from validation.micius import DELINGHA, ENTANGLED_DOWNLINK, LIJIANG, NANSHAN, downlink_db, three_nights
from validation.program import loss_db, run


def loss_row(
    what: str, theirs: float, ours: float, source: Source = Source.CHECKED, explanation: str = ""
) -> Comparison:
    return Comparison(what, theirs, ours, "dB", Kind.PREDICTION, source, printed=f"{theirs:g}", explanation=explanation)


def entanglement() -> Section:
    def both_db(delingha_km: float, lijiang_km: float) -> float:
        return downlink_db(delingha_km, ENTANGLED_DOWNLINK, 1.2) + downlink_db(lijiang_km, ENTANGLED_DOWNLINK, 1.8)

    low = (
        "The long arm is at 10°. Jinan-1 follows quesat's law down to that height, so the excess belongs to Micius's "
        "links. Seeing that overfills the receiver's fibre would fit it, but **the cause is not proved**."
    )
    later = three_nights(ENTANGLED_DOWNLINK, DELINGHA, NANSHAN)
    improved = (
        "This allows for the factor of 2 that the paper gives for its better receivers. Our passes give "
        f"{2 * later.means_per_s[0]:.1f} to {2 * later.means_per_s[-1]:.1f} a second, and which ones the experiment "
        "used is not known. **The miss is not explained.**"
    )
    rows = [
        *(
            loss_row(f"One downlink, at {km:,} km", db, downlink_db(km, ENTANGLED_DOWNLINK, 1.2))
            for km, db in ((530, 29), (1000, 36))
        ),
        loss_row("2017: the least loss of two", 64, both_db(800, 800), Source.REPEATED),
        loss_row("2017: their greatest", 82, both_db(700, 1700), Source.REPEATED, low),
        Comparison(
            "2017: pairs a second",
            1.1,
            three_nights(ENTANGLED_DOWNLINK, DELINGHA, LIJIANG).pairs_per_s,
            "",
            Kind.PREDICTION,
            Source.REPEATED,
            digits=2,
        ),
        Comparison("2020: pairs a second", 2.2, 2 * later.pairs_per_s, "", Kind.PREDICTION, explanation=improved),
    ]
    setting = (
        "Yin et al. (2017 and 2020) sent 5.9 million‡ pairs a second at 810 nm‡. We assume receivers of 1.2 m, and 1.8 "
        "m at Lijiang, and the split of the two arms in 2017: 800 + 800 km, and 700 + 1,700 km. Rates are means over "
        "the passes of an ideal orbit in three nights, above 10°."
    )
    return Section("Micius: entanglement", setting, rows)


def key_of_block(error_rate: float, security: float) -> tuple[float, float]:
    """The asymptotic bits a second and the finite key, from 3,100 sifted bits at 1.1 a second."""
    keys = steady_downlinks(2, 1) | {
        "time.duration_s": 3100,
        "fidelity.source": 1 - 1.5 * error_rate,
        "fidelity.error_correction": 1.19,
        "fidelity.key_security": security,
    }
    pair = run(keys).summary["pairs"][0]
    return 1.1 * pair["key_bits_per_slot"], pair["finite_key_bits"]


def key_rows() -> list[Comparison]:
    asymptotic, strict = key_of_block(0.0451, 1e-10)
    _, loose = key_of_block(0.0455, 1e-6)
    require(strict == 0, "The block gives a key at 1e-10, where Lim et al. get none")
    require(0 < loose <= 6, "The key at 1e-6 is not a few bits under that of Lim et al.")
    other_bound = (
        "quesat uses the later bound of Lim, Xu, Pan and Ekert (2021), who also get no key from this block at 10⁻¹⁰."
    )
    plain_search = "quesat fixes two of the bound's free parameters, which Lim et al. search. That costs a few bits."
    return [
        Comparison("Asymptotic key, bits a second", 0.43, asymptotic, "", Kind.FORMULA, digits=2),
        Comparison("Finite key at ε = 10⁻¹⁰, bits", 372, strict, "", Kind.FORMULA, digits=0, explanation=other_bound),
        Comparison(
            "Lim et al.'s at ε = 10⁻⁶ and 4.55% of errors",
            6,
            loose,
            "",
            Kind.FORMULA,
            Source.SECOND_HAND,
            digits=0,
            explanation=plain_search,
        ),
    ]


def keys() -> Section:
    setting = (
        "From the block that Yin et al. (2020) measured: 3,100‡ sifted bits at 1.1 a second, 4.5% of errors, "
        "and f = 1.19."
    )
    return Section("Micius: keys", setting, key_rows())


def uplink_db(range_km: float, elevation_deg: float, changes: dict[str, object]) -> float:
    keys = {"defaults": "flown", "optics.wavelength_nm": 780, "optics.ground_aperture_m": 0.13} | changes
    return loss_db(keys, "--uplink-km", range_km, "--elevation-deg", elevation_deg, "--height-m", 5100)


def uplink() -> Section:
    no_optics = (
        "No source that we found gives this link's optics or detectors, so **its level cannot be predicted**. One "
        "fixed loss brings both ranges within the limit, and `flown` takes its `uplink_efficiency` from that."
    )
    # An uplink in quesat ends in a lens, and this one ended in detectors.
    detectors_db = 2.2
    rows = []
    for km, elevation, db in ((500, 76, 41), (1400, 14.5, 52)):
        bare = uplink_db(km, elevation, {"optics.uplink_efficiency": 1})
        fitted = uplink_db(km, elevation, {}) + detectors_db
        rows += [
            loss_row(f"Loss at {km:,} km, beam and air alone", db, bare, explanation=no_optics),
            Comparison(
                "The same, with flown optics and detectors", db, fitted, "dB", Kind.CALIBRATION, printed=f"{db}"
            ),
        ]
    setting = (
        "Ren et al. (2017) sent photons at 780 nm‡ from Ngari, 5,100 m‡ high, up to Micius. We assume a sender of 0.13 "
        "m, elevations of 76° and 14.5°, and otherwise the `flown` defaults."
    )
    return Section("Micius: the uplink", setting, rows)
