"""Runs every comparison, and writes docs/validation.md. The variable QUESAT names another program to run."""

from importlib.metadata import version

from validation import experiments, passes, simulations, trusted
from validation.chain import CHAINS
from validation.page import page
from validation.program import ROOT
from validation.repeaters import match

PAGE = ROOT / "docs" / "validation.md"
SECTIONS = (
    passes.jinan,
    passes.air,
    passes.micius_pass,
    passes.micius_passes,
    trusted.decoy_keys,
    experiments.entanglement,
    experiments.keys,
    experiments.uplink,
    simulations.lens_chain,
    simulations.dual_downlink,
)


def main() -> None:
    print("Published results", flush=True)
    sections = [section() for section in SECTIONS]
    matches = []
    for chain in CHAINS:
        print(f"Chain {chain.name}", flush=True)
        matches.append(match(chain))
    PAGE.write_text(page(sections, matches, version("sequence")), encoding="utf-8")
    print(f"Wrote {PAGE.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
