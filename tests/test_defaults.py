"""The named sets of defaults, the optics that they need, and measured passes."""

import math
import tomllib

import pytest

from support import EXAMPLES, PAPER, ROOT, json_of, needs_shared, refusal_of, sets, text_of, without_timing
from validation import passes

DOWN = ("link", "--downlink-km", 1000, "--elevation-deg", 30)
UP = ("link", "--uplink-km", 1000, "--elevation-deg", 30)
NIGHT = """
time = { start = 2026-01-15T22:00:00Z, duration_s = 600 }
constellation.shells = [{ planes = 12, satellites_per_plane = 20, altitude_km = 800, inclination_deg = 53 }]
ground.stations = ["London", "Rome"]
fibre.topology = "none"
lightpaths.architecture = "dual_downlink"
demand.unit = "key_bits"
planner.objective = "throughput"
"""


def loss_db(question, *keys, height_m=0):
    return json_of(*question, "--height-m", height_m, *sets(*keys))["loss_db"]


def resolved(*keys):
    return tomllib.loads(text_of("init", *sets(*keys)))


def warns(text, summary):
    return sum(text in warning for warning in summary["warnings"])


def test_a_released_set_never_changes():
    now = {key["name"]: [key["flown"], key["projected"]] for key in json_of("keys")["keys"] if "flown_because" in key}
    assert now == tomllib.loads((ROOT / "tests" / "data" / "named_defaults.toml").read_text())


def test_a_key_that_is_given_wins_in_any_order():
    for keys in (
        ("defaults=flown", "optics.aperture_m=2"),
        ("optics.aperture_m=2", "defaults=projected", "defaults=flown"),
    ):
        optics = resolved(*keys)["optics"]
        assert (optics["aperture_m"], optics["beam_quality"]) == (2, 2.5)
    assert resolved("defaults=flown", "optics.aperture_m=2", "optics.aperture_m=default")["optics"]["aperture_m"] == 0.3
    assert resolved("defaults=flown", "defaults=ideal") == resolved()
    assert "ideal" in refusal_of("init", *sets("defaults=flow"))


@pytest.mark.parametrize(
    ("given", "unset"),
    [
        ("lightpaths.source_rate=5", "lightpaths.pairs_per_s"),
        ("fibre.channels=5", "fibre.attempts_per_s"),
        ("optics.zenith_transmittance=0.5", "optics.visibility_km"),
        ("memory.modes=none", "memory.modes"),
    ],
)
def test_a_set_gives_way_to_the_key_that_its_own_stands_in_for(write, given, unset):
    section, name = unset.split(".")
    saved = text_of("init", *sets("defaults=flown", given))
    assert tomllib.loads(saved)[section][name] == "none"
    origins = json_of("check", write("saved.toml", saved))["origins"]
    assert next(one["value"] for one in origins if one["key"] == unset) == "none"


def test_check_says_where_each_value_came_from(write):
    scenario = write("s.toml", 'defaults = "projected"\noptics.aperture_m = 2\nlightpaths.source_rate = 7')
    origins = {one["key"]: one["from"] for one in json_of("check", scenario)["origins"]}
    assert [origins[key] for key in ("optics.aperture_m", "optics.model", "lightpaths.pairs_per_s")] == [
        "given",
        "projected",
        "ideal",
    ]
    assert "projected" in text_of("check", scenario)


@pytest.mark.parametrize("defaults", ["flown", "projected"])
def test_a_saved_scenario_keeps_its_meaning_and_draws_no_warning_of_the_sets_own_keys(run, write, defaults):
    first = run(write("night.toml", NIGHT), f"defaults={defaults}", "memory.coherence_s=none")
    saved = run.out / "scenario.toml"
    assert first["key_bits_per_slot"] > 0
    assert [one for one in first["warnings"] if "blocks" not in one] == []
    assert without_timing(run(saved)) == without_timing(first)
    other = run(saved, f"defaults={'flown' if defaults == 'projected' else 'projected'}")
    assert other["pairs"] == first["pairs"]
    assert warns("as the scenario gives the set's keys itself", other)


def test_the_papers_relay_delivers_with_projected_hardware_and_not_with_flown(run, write):
    scenario = write(
        "relay.toml", 'time.duration_s = 600\nground.stations = ["London", "New York"]\ndemand.unit = "key_bits"'
    )
    assert run(scenario, "defaults=projected")["key_bits_per_slot"] > 10
    (pair,) = run(scenario, "defaults=flown")["pairs"]
    assert (pair["delivered_per_slot"], pair["cause"]) == (0, "fidelity")


def test_an_ideal_physical_run_says_once_how_much_better_than_flown_it_is(run, write):
    scenario = write("night.toml", NIGHT)
    each = loss_db(DOWN, "defaults=flown", "optics.aperture_m=0.6") - loss_db(DOWN)
    assert warns(f"are {2 * each:.0f} dB better", run(scenario, "optics.model=physical")) == 1
    assert not warns("dB better", run(scenario))
    assert not warns("dB better", run(scenario, "optics.model=physical", "optics.extra_loss_db=10"))


def test_each_new_loss_is_where_it_belongs():
    assert loss_db(DOWN, "optics.detector_efficiency=0.5") - loss_db(DOWN) == pytest.approx(10 * math.log10(2))
    assert loss_db(UP, "optics.detector_efficiency=0.5") == loss_db(UP)
    for question in (UP, DOWN):
        assert loss_db(question, "optics.extra_loss_db=3") - loss_db(question) == pytest.approx(3)
    limit_urad = 810e-3 / (math.pi * 0.3)
    wide = loss_db(DOWN, f"optics.downlink_divergence_urad={3 * limit_urad}")
    assert loss_db(DOWN, "optics.beam_quality=3") == pytest.approx(wide)
    assert loss_db(DOWN, "optics.beam_quality=9", f"optics.downlink_divergence_urad={3 * limit_urad}") == pytest.approx(
        wide
    )


@pytest.mark.parametrize("planner", ["refined", "joint"])
@pytest.mark.parametrize("model", ["fixed", "physical"])
def test_a_run_pays_the_margin_on_both_links(run, write, model, planner):
    keys = (write("night.toml", NIGHT), f"optics.model={model}", f"planner.provisioning={planner}")
    assert run(*keys, "optics.extra_loss_db=5")["planned_per_slot"] == pytest.approx(
        run(*keys)["planned_per_slot"] / 10, rel=0.01
    )


def test_the_air_follows_wavelength_height_and_a_stations_own_visibility(run, write):
    def air_db(wavelength_nm, height_m, visibility_km):
        haze = 3.912 / visibility_km * (wavelength_nm / 550) ** -1.3 * 2 * math.exp(-height_m / 2000)
        return 2 * (0.008735 * (wavelength_nm / 1000) ** -4.08 * math.exp(-height_m / 8400) + haze) * 10 / math.log(10)

    for wavelength_nm, height_m in ((810, 0), (1550, 0), (810, 4200)):
        keys = (f"optics.wavelength_nm={wavelength_nm}",)
        clear = loss_db(DOWN, *keys, "optics.zenith_transmittance=1")
        assert loss_db(DOWN, *keys, "optics.visibility_km=20", height_m=height_m) - clear == pytest.approx(
            air_db(wavelength_nm, height_m, 20)
        )

    write("sites.csv", "name,lat,lon,visibility (m)\nLondon,51.5,0,5000\nRome,41.9,12.5,5000\n")
    scenario = write("night.toml", NIGHT.replace('["London", "Rome"]', '"sites.csv"'))
    own = run(scenario, "optics.model=physical")["planned_per_slot"]
    write("sites.csv", "name,lat,lon\nLondon,51.5,0\nRome,41.9,12.5\n")
    assert run(scenario, "optics.model=physical", "optics.visibility_km=5")["planned_per_slot"] == pytest.approx(own)
    assert warns("absorbs at 940", run(scenario, "defaults=flown", "optics.wavelength_nm=940"))


@pytest.mark.parametrize(
    ("words", "is_doubted"),
    [
        (["--height-m", 3000], True),
        (["--wavelength-nm", 1550], True),
        (["--height-m", 200], False),
        (["--height-m", 3000, "--set", "optics.visibility_km=20"], False),
        (["--height-m", 3000, "--set", "optics.zenith_transmittance=0.6"], False),
    ],
)
def test_the_default_air_is_doubted_where_it_does_not_fit(words, is_doubted):
    assert warns("transmittance", json_of("link", "--downlink-km", 600, *words)) == is_doubted


def test_detectors_dim_the_sky_as_they_do_the_signal(write):
    question = ("link", write("night.toml", NIGHT), "--from=London", "--to=Rome")
    keys = ("defaults=flown", "optics.detector_efficiency=1", "optics.downlink_efficiency=0.24")
    assert json_of(*question, *sets("defaults=flown"))["fidelity"] == pytest.approx(
        json_of(*question, *sets(*keys))["fidelity"]
    )


def test_micius_has_its_detectors():
    budget = json_of("link", EXAMPLES / "micius.toml", "--downlink-km", 800, "--altitude-km", 500)
    assert budget["loss_db"] == pytest.approx(31.93 + 3.01, abs=0.01)


def test_a_set_up_that_is_rounded_up_far_is_said(run):
    assert warns("darkens a whole slot", run(PAPER, "time.duration_s=600", "lightpaths.setup_s=1"))
    assert not warns("darkens a whole slot", run(PAPER, "time.duration_s=600", "lightpaths.setup_s=10"))


@needs_shared
def test_flown_defaults_follow_the_whole_pass_of_jinan_1():
    measured, ours = passes.jinan_seconds()
    assert max(abs(passes.db(theirs / own)) for theirs, own in zip(measured, ours, strict=True)) < 1.5


@needs_shared
def test_the_air_is_near_modtran():
    rows = passes.air_losses(90)
    assert len(rows) == 12
    assert max(abs(theirs - ours) for _, theirs, ours in rows) < 0.3
