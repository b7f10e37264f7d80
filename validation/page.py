"""Lays the comparisons out as the manual's page."""

import textwrap
from collections.abc import Iterable, Sequence

from validation.chain import CROSSING_S, LINK_FIDELITY, LINK_KM, LOSS_DB_PER_KM, MEMORY_HZ, Chain
from validation.chain_in_quesat import DURATION_S
from validation.comparison import LIMIT_DB, LIMIT_SHARE, Comparison, Kind, Section
from validation.repeaters import Match

WIDTH = 120


def paragraph(text: str, marker: str = "") -> str:
    words = " ".join(text.split())
    return textwrap.fill(
        words, WIDTH, initial_indent=marker, subsequent_indent=" " * len(marker), break_on_hyphens=False
    )


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    head, *body = ("| " + " | ".join(map(str, row)) + " |" for row in (headings, *rows))
    return "\n".join([head, "|---" * len(headings) + "|", *body])


def opening() -> list[str]:
    return [
        "# Validation",
        "<!-- Written by `make validation`. -->",
        paragraph(
            f"""How near is quesat to what has been measured? `make validation` runs it beside published results and
            beside SeQUeNCe, and writes this page, in about three minutes. It reads the measured passes from
            `../shared/data/measured`, which lists their sources and is no part of quesat. It fails if a difference of
            over {LIMIT_DB} dB or {LIMIT_SHARE:.0%} has no explanation."""
        ),
        table(
            ("Kind or mark", "Meaning"),
            [
                ("Prediction", "Nothing was fitted to this experiment"),
                ("Calibration", "A value was fitted to this experiment, so agreement proves little"),
                ("Formula", "Both sides start from the same inputs, so it tests the arithmetic and not the physics"),
                ("†", "Repeated by others, and **not seen** in the paper itself"),
                ("‡", "At second hand, from a public repository that quotes the paper or holds its data"),
            ],
        ),
    ]


def cells(row: Comparison, notes: list[str]) -> list[str]:
    unit = f" {row.unit}".rstrip()
    theirs = (row.printed or f"{row.theirs:.{row.digits}f}") + unit + row.source
    note = f" (note {notes.index(row.explanation) + 1})" if row.is_wide else ""
    return [row.what, theirs, f"{row.ours:.{row.digits}f}{unit}", row.difference + note, row.kind]


def published(sections: list[Section]) -> list[str]:
    notes = list(dict.fromkeys(row.explanation for section in sections for row in section.rows if row.is_wide))
    misses = [
        abs(row.ours - row.theirs)
        for section in sections
        for row in section.rows
        if row.kind == Kind.PREDICTION and row.unit == "dB" and not row.is_ceiling
    ]
    near = sum(miss < 1.5 for miss in misses)
    verdict = f"""**Of {len(misses)} predictions of a measured loss, {near} are within 1.5 dB, and the worst misses by
        {max(misses):.0f} dB.** Those for Micius all use the optics that were fitted at one station, and its papers do
        not always say whether a loss includes the detectors, which is 3 dB. Three things still miss: Micius's lowest
        passes, its rate in 2020, and the level of its uplink. Single passes scatter by more, so
        leave a margin with `optics.extra_loss_db`."""
    blocks = ["## Published results", paragraph(verdict)]
    for section in sections:
        rows = [cells(row, notes) for row in section.rows]
        headings = ("Figure", "Published", "quesat", "Difference", "Kind")
        blocks += [
            f"### {section.title}",
            paragraph(section.setting),
            *filter(None, [section.picture]),
            table(headings, rows),
        ]
    return [*blocks, "### Notes", "\n".join(paragraph(note, f"{place}. ") for place, note in enumerate(notes, 1))]


def ageing(chain: Chain) -> str:
    if chain.coherence_s:
        return f"Fades in {1000 * chain.coherence_s:g} ms"
    return f"Cut off at {1000 * chain.cutoff_s:g} ms" if chain.cutoff_s else "None"


def times(ours: float, theirs: float) -> str:
    return f"{ours:,.0f} (×{ours / theirs:.1f})"


def rates(matches: list[Match]) -> list[str]:
    ratios = [one.ours.per_s / one.sequence.delivery.per_s for one in matches]
    rows = [
        (
            one.chain.name,
            one.chain.links,
            one.chain.memories,
            f"{one.chain.swap_success:g}" if one.chain.links > 1 else "",
            ageing(one.chain),
            f"{one.sequence.delivery.per_s:.0f} ± {one.sampling_error:.0%}",
            times(one.ours.per_s, one.sequence.delivery.per_s),
            f"{one.sequence.crossings_per_attempt:.1f} t",
            f"{one.fitted.ours:.0f} ({one.fitted.difference})",
        )
        for one in matches
    ]
    headings = (
        "Chain",
        "Links",
        "Memories",
        "Swap success",
        "Ageing",
        "SeQUeNCe",
        "quesat",
        "Its attempt",
        "quesat then",
    )
    return [
        "### Rate",
        paragraph(
            f"""In ebits a second, with ± one standard error of the count. **quesat predicts {min(ratios):.1f} to
            {max(ratios):.1f} times SeQUeNCe's rate**, because its attempts are quicker. Light crosses a link in t =
            {1e6 * CROSSING_S:.0f} µs, and in quesat an attempt takes 2t, for the photon and the answer. SeQUeNCe spends
            3t on pairing the memories and agreeing when to emit, and t on the photons and the answer. Barrett–Kok takes
            3t more if its first round succeeds."""
        ),
        paragraph(
            """The column "Its attempt" is that time as measured on SeQUeNCe's memories. The last column is a
            calibration, which gives quesat the same time. It still tests loss, swaps, the cut-off, and how long an ebit
            that waits keeps its memory from trying again."""
        ),
        table(headings, rows),
    ]


def fidelities(matches: list[Match]) -> list[str]:
    rows = [(one.chain.name, f"{one.sequence.delivery.fidelity:.4f}", f"{one.ours.fidelity:.4f}") for one in matches]
    return [
        "### Fidelity",
        table(("Chain", "SeQUeNCe", "quesat"), rows),
        paragraph(
            """quesat's are predictions. A swap multiplies fidelities in SeQUeNCe, and Werner parameters in quesat.
            In B, SeQUeNCe's photons meet in the middle, so it stores both halves for t. quesat sends from one end, and
            stores them for 3t in all. SeQUeNCe's fading states cannot be swapped in this release, so fading across a
            swap is not compared."""
        ),
    ]


def repeater_chains(matches: list[Match], version: str) -> list[str]:
    return [
        f"## SeQUeNCe {version}",
        paragraph(
            f"""SeQUeNCe simulates each photon and message. Both programs get chains of {LINK_KM} km fibres at
            {LOSS_DB_PER_KM} dB/km, links of fidelity {LINK_FIDELITY}, perfect detectors and gates, and
            {MEMORY_HZ // 1000} kHz memories, counted at each end of each link. SeQUeNCe runs its own routers with
            Barrett–Kok generation, or in B its single-heralded protocol, with its coherence time at 4/3 of quesat's
            for the same fading. Both protocols herald half of the pairs that arrive, so
            `fibre.source_efficiency` is 0.5. quesat runs {DURATION_S} s under [continuous timing](memory.md), with a
            mode for each memory."""
        ),
        *rates(matches),
        *fidelities(matches),
    ]


def page(sections: list[Section], matches: list[Match], sequence_version: str) -> str:
    return "\n\n".join([*opening(), *published(sections), *repeater_chains(matches, sequence_version)]) + "\n"
